"""Reports as a client gets them: in a browser, on paper, on a phone, in US units and as a workbook."""

import itertools
import re

import openpyxl
import pytest

import cosim
from cosim.results.wording import dual, label
from support import ROOT, geocosim, noisy_load, opened, plant_study

LABELS = "h1, h2, h3, caption, th, td:first-child, option, .legendtext, .xtitle, .ytitle, .cbtitle, #plant text"
TWO_YEARS = {"study.years": 2, "sizing.min_outlet_temperature": -1}
REPORTS = {
    "office": lambda: cosim.run("office-gshp", "out", overrides={"study.days": 40, "building.compare": True}),
    "solar": lambda: cosim.run("solar-gshp", "out", overrides=TWO_YEARS),
    "station": lambda: cosim.run("station-ground", "out", overrides=TWO_YEARS),
    "sweep": lambda: cosim.sweep("design-sweep", "out", overrides=TWO_YEARS, workers=1),
}


def crosses(line, box):
    """Say whether a line of right angles passes through the inside of a box."""
    left, top, width, height = box
    for (x1, y1), (x2, y2) in itertools.pairwise(line):
        assert x1 == x2 or y1 == y2
        if min(x1, x2) < left + width and max(x1, x2) > left and min(y1, y2) < top + height and max(y1, y2) > top:
            return True
    return False


@pytest.mark.parametrize("kind", REPORTS)
def test_a_report_has_the_design_the_months_the_limits_and_the_assumptions(kind):
    REPORTS[kind]()
    with opened("out/report.html") as page:
        order = ["answer", "design", "months", "long-term", "checks", "assumptions"]
        tops = [page.locator(f"#{name}").bounding_box()["y"] for name in order]
        assert tops == sorted(tops)
        assert len(re.findall(r"\.(?: [A-Z]|$)", page.inner_text("#answer"))) == 3
        assert re.search(r"\d boreholes? of \d+ m", page.inner_text("#answer"))
        assert 3 <= page.locator(".card").count() <= 6
        assert all(
            word in page.inner_text("#design") for word in ("conductivity", "freezes at", "Highest flow", "Pump")
        )
        assert page.locator("#by-month tr").count() >= (4 if kind == "office" else 14)
        assert ("Freezing point" if kind == "office" else "Lower limit") in page.locator(
            ".chart .legendtext"
        ).all_text_contents()
        assert {"given", "assumed"} == set(page.locator("#assumptions td:last-child").all_inner_texts())
        assert [text for text in page.locator(LABELS).all_text_contents() if re.search(r"_|[a-z]\.[a-z]", text)] == []

        lines = page.evaluate(
            "[...document.querySelectorAll('#plant polyline')].map(l => [...l.points].map(p => [p.x, p.y]))"
        )
        boxes = page.evaluate(
            "[...document.querySelectorAll('#plant rect')].map(r => r.getBBox()).map(b => [b.x, b.y, b.width, "
            "b.height])"
        )
        assert lines
        assert not any(crosses(line, box) for line in lines for box in boxes)

        assert 3 <= len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) <= 9
        page.set_viewport_size({"width": 380, "height": 700})
        page.wait_for_function("document.documentElement.scrollWidth <= 380")


def test_the_brine_that_is_shown_is_the_one_with_the_limits(tmp_path):
    study = plant_study(tmp_path, -noisy_load(25e3), years=3)
    results = cosim.run(study, "out", overrides={"sizing.min_mean_fluid_temperature": 4})
    coldest = results.hourly["field.mean_fluid_temperature"].min()
    assert f"mean fluid temperature is {coldest:.1f} C, against a limit of 4 C" in results.warnings[0]
    with opened("out/report.html") as page:
        assert f"Coldest brine as a mean\n\n{coldest:.1f} °C" in page.inner_text("#headlines")
        assert "Coldest brine leaving" not in page.inner_text("body")
        lowest = page.evaluate("document.querySelector('.chart').data[0].y")
        assert (len(lowest), min(lowest)) == (36, pytest.approx(coldest, abs=0.01))
        page.click("#units")
        assert f"{1.8 * round(coldest, 1) + 32:.1f} °F" in page.inner_text("#headlines")
        assert "6 boreholes of 394 ft" in page.inner_text("#answer")
        assert "kBtu of heating" in page.inner_text("#answer")
        assert "kWh of electricity" in page.inner_text("#answer")
        assert min(page.evaluate("document.querySelector('.chart').data[0].y")) == pytest.approx(
            1.8 * coldest + 32, abs=0.02
        )
        assert "°C" not in page.inner_text("body")


def test_the_workbook_has_the_tables_as_numbers(tmp_path):
    study = plant_study(tmp_path, -noisy_load(25e3))
    for flags, title, factor in (([], "Heating, kWh", 1), (["--us-units"], "Heating, kBtu", 3.412)):
        assert geocosim("run", study, "--workbook", *flags).returncode == 0
        book = openpyxl.load_workbook("out/tables.xlsx")
        rows = list(book["Month by month"].values)
        assert (rows[0][1], rows[13][1]) == (
            title,
            pytest.approx(factor * cosim.read_results("out").summary["overall"]["heating"], rel=1e-3),
        )
    assert ("Buried depth", "6.56 ft", "assumed") in book["Assumptions"].values
    cosim.run(study, "out")
    assert not (tmp_path / "out/tables.xlsx").exists()


def test_a_value_that_the_study_calls_assumed_is_marked_so():
    def origin(**overrides):
        rows = cosim.run(
            "shop-rooftop", overrides={"study.days": 1, "building.compare": False} | overrides
        ).design.assumptions["Field"]
        return {title: mark for title, _, mark in rows}

    assert (origin()["Ground conductivity"], origin()["Rows"]) == ("assumed", "given")
    assert origin(**{"components.field.ground_conductivity": 2.3})["Ground conductivity"] == "given"


def test_labels_and_amounts():
    assert label("heat_pump.heating_cop") == "Heat pump: heating COP"
    assert ">-4.0 to 50.0 °F, +3.6 °F, 3,412 kBtu and 5 min<" in dual("-20 to 10 °C, +2 K, 1,000 kWh and 5 min", "heat")
    assert dual("1,000 kWh <") == "1,000 kWh &lt;"


@pytest.mark.parametrize("name", [name for name in cosim.examples() if name != "response-test"])
def test_an_example_has_no_warning_or_says_why(name):
    text = (ROOT / "cosim/examples" / name / "study.toml").read_text(encoding="utf-8")
    assert bool(cosim.run(name).warnings) == bool(re.search("Its warnings? (is|are) the lesson", text))
