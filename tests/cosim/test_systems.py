"""A user's own system: the one of docs/slaves.md, and its mistakes."""

import pickle

import pytest

import cosim
from support import doc_blocks, geocosim

SLAVE, SYSTEM = doc_blocks("docs/slaves.md", "python")
STUDY = doc_blocks("docs/slaves.md", "toml")[0].replace(', air_temperature = "weather.air_temperature"', "")
ECONOMICS = """
[economics]
discount_rate = 0.05
electricity.price = 0.2
baselines.smaller.set."components.cooler.conductance" = 500
"""


def write(folder, system=SYSTEM, more=""):
    (folder / "cooler.py").write_text(f"{SLAVE}\n\n{system}")
    (folder / "study.toml").write_text(STUDY + more)
    return folder / "study.toml"


def test_it_adds_wiring_a_figure_a_price_a_check_and_a_section(tmp_path):
    results = cosim.run(write(tmp_path, more=ECONOMICS), "out", overrides={"study.years": 1})
    summary, heat = results.summary, results.hourly["cooler.heat"].sum() / 1000
    assert summary["settings"]["components"]["cooler"]["inputs"]["air_temperature"] == "weather.air_temperature"
    assert summary["overall"]["rejected_heat"] == summary["yearly"][0]["rejected_heat"] == pytest.approx(heat)
    assert summary["units"]["rejected_heat"] == "kWh"
    assert summary["economics"]["investment"] == {"cooler": 1.5 * 2000}
    assert summary["economics"]["extra_investment"] == 1.5 * (2000 - 500)
    assert f"The coolers rejected {heat:.0f} kWh, which chills the ground. Fit smaller ones." in results.warnings
    report = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "<h3>Rejected heat</h3>" in report
    assert "<h2>Coolers</h2>" in report


def test_its_check_is_silent_when_all_is_well_and_the_command_shows_its_figure(tmp_path):
    done = geocosim("run", write(tmp_path), "--set", "components.cooler.conductance=1")
    assert "Rejected heat" in done.stdout
    assert "coolers rejected" not in done.stderr


def test_a_sweep_ranks_by_its_figure(tmp_path):
    sweep = '[sweep]\nrank_by = "rejected_heat"\ngrid."components.cooler.conductance" = [100, 300, 200]\n'
    table = cosim.sweep(write(tmp_path, more=sweep), workers=1).table
    assert list(table["components.cooler.conductance"]) == [300, 200, 100]


def test_it_leaves_other_studies_alone_and_their_results_can_be_pickled(tmp_path):
    cosim.run(write(tmp_path))
    results = pickle.loads(pickle.dumps(cosim.run("borefield-sizing", overrides={"study.days": 1})))
    assert "rejected_heat" not in results.summary["overall"]


@pytest.mark.parametrize(
    ("right", "wrong", "error", "message"),
    [
        (".sum() / 1000", ".summ()", cosim.RunError, r"cooler.py, line \d+: AttributeError"),
        ("{overall[rejected_heat]", "{overall[rejected]", cosim.RunError, "Mend its braces"),
        ('Figure("rejected_heat"', 'Figure("heating"', cosim.InputError, 'a figure "heating" already'),
        ('"weather.air_temperature"', '"weather.air"', cosim.InputError, 'inputs.air_temperature: .* no output "air"'),
    ],
)
def test_a_mistake_in_it_is_named(tmp_path, right, wrong, error, message):
    assert right in SYSTEM
    with pytest.raises(error, match=message):
        cosim.run(write(tmp_path, SYSTEM.replace(right, wrong)))
