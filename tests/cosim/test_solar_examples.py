"""The solar examples, on the real engine, and what is asked of them."""

import functools
import tomllib

import numpy as np
import pytest

import cosim
from fmi_support import Running
from support import CHICAGO, PHOENIX, opened, write_csv, write_study

EXAMPLES = ["solar-gshp", "pvt-buried-tank", "dx-water-heater"]
YEAR = {"study.weather": CHICAGO, "study.years": 1, "economics": None}
NO_SOLAR = {"components.control.strategy": 0, "components.collectors.modules": 0}


def without_engine(folder, name, hourly):
    """Write an example whose building is a series of the demands in these results."""
    sections = tomllib.loads(cosim.examples(name, folder).read_text(encoding="utf-8"))
    for port in sections.pop("building")["load"]:
        demands = {f"{mode}_demand": hourly[f"{port}.{mode}_demand"] for mode in ("heating", "cooling")}
        write_csv(folder / f"{port}.csv", **demands)
        sections["components"][port] = {
            "type": "series",
            "file": f"{port}.csv",
            "signals": {key: key for key in demands},
        }
    return write_study(folder, {"study": sections.pop("study")}), sections


@pytest.fixture(scope="module")
def year_of(tmp_path_factory):
    """Return a function that runs a copy of an example for a year, once for each weather."""

    @functools.cache
    def run(name, weather):
        folder = tmp_path_factory.mktemp(name)
        return cosim.run(cosim.examples(name, folder), folder / "out", overrides=YEAR | {"study.weather": weather})

    return run


@pytest.mark.parametrize("weather", [CHICAGO, PHOENIX], ids=["Chicago", "Phoenix"])
@pytest.mark.parametrize("name", EXAMPLES)
def test_a_year_is_finite_balanced_and_converged(year_of, name, weather):
    results = year_of(name, weather)
    summary, hourly = results.summary, results.hourly
    assert len(hourly) == 8760
    assert np.isfinite(hourly.to_numpy()).all()
    assert summary["energy_balance_error"] < 1e-3
    assert summary["unconverged_steps"] == 0
    assert summary["overall"]["seasonal_performance_factor"] > 1
    assert all(item["destruction"] > -1e-6 for item in summary["exergy"]["components"].values())
    if "taps.heating_demand" in hourly:
        assert summary["overall"]["hot_water"] == pytest.approx(hourly["taps.heating_demand"].sum() / 1000)
        assert summary["overall"]["hot_water"] == pytest.approx(365 * 0.2 * 4.18 * 33 / 3.6, rel=0.01)


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_whole_plants_fmu_gives_what_the_master_gives(tmp_path, year_of, name):
    study, sections = without_engine(tmp_path, name, year_of(name, CHICAGO).hourly)
    overrides = sections | YEAR | {"study.years": None, "study.days": 30, "study.start": "04-20"}
    alone = cosim.run(study, overrides=overrides).hourly
    exported = cosim.export(study, overrides=overrides)
    unit, inputs = Running(exported.path), [key for key in exported.inputs if key in alone]
    stepped = [unit.step(3600, **row) for row in alone[inputs].to_dict("records")]
    for key in exported.outputs:
        assert [row[key] for row in stepped] == pytest.approx(alone[key].tolist(), rel=1e-5, abs=0.01), key
    coupled = Running(cosim.export(name).path)
    assert np.isfinite(list(coupled.step(3600).values())).all()


def test_the_sweep_of_the_buried_tank(tmp_path, year_of):
    study, sections = without_engine(tmp_path, "pvt-buried-tank", year_of("pvt-buried-tank", CHICAGO).hourly)
    table = cosim.sweep(study, overrides=sections | {"study.years": 2}, workers=1).table.set_index("name")
    assert (table["status"] == "ok").all()
    assert table.index[0] == "80_modules"
    assert table["mean_tank_temperature"][["granite", "base", "gravel"]].is_monotonic_increasing


@pytest.fixture
def assisted(tmp_path, year_of):
    return without_engine(tmp_path, "solar-gshp", year_of("solar-gshp", CHICAGO).hourly)


def test_the_report_shows_the_solar_fraction_and_the_exergy(year_of):
    results = year_of("solar-gshp", CHICAGO)
    with opened(results.folder / "report.html") as page:
        assert "Solar fraction" in page.inner_text("#headlines")
        rows = page.locator("#exergy tr").all_inner_texts()
    assert rows[1].startswith("Collectors")
    assert rows[-1].split()[-1] == f"{100 * results.summary['exergy']['efficiency']:.1f}"


def test_solar_recharge_slows_the_grounds_cooling(assisted):
    """In a field of 2 by 2 that only heats, the ground cools year after year, and more slowly with the collectors."""
    study, sections = assisted
    field = {"components.field.rows": 2, "components.field.columns": 2, "components.field.spacing": 5}
    field |= {"components.field.length": 45, "components.heat_pump.inputs.cooling_demand": 0}
    cooling = []
    for changes in (NO_SOLAR, {"components.control.strategy": 2}, {}):
        yearly = cosim.run(study, overrides=sections | field | changes | {"economics": None}).summary["yearly"]
        cooling.append([yearly[-1]["ground_drift"], yearly[-1]["ground_drift"] - yearly[0]["ground_drift"]])
    alone, all_year, in_winter = np.array(cooling)
    assert (alone < -1).all()
    assert (all_year > 0.5 * alone).all()
    assert (in_winter > 0.9 * alone).all()


def test_the_sweep_ranks_the_strategies_against_no_solar(assisted):
    study, sections = assisted
    table = cosim.sweep(study, overrides=sections | {"study.years": 2}, workers=1).table.set_index("name")
    assert (table["status"] == "ok").all()
    assert table["npv"].is_monotonic_decreasing
    assert table.loc["no_solar", ["npv", "length_saved", "solar_fraction"]].tolist() == pytest.approx(
        [0, 0, 0], abs=1e-6
    )
    assert (table["length"] + table["length_saved"]).tolist() == pytest.approx([table["length"]["no_solar"]] * 6)
    assert (
        table["length_saved"]["ground"] > table["length_saved"]["by_season"] > table["length_saved"]["hot_water"] == 0
    )
    assert (
        table["solar_fraction"]["hot_water"] > table["solar_fraction"]["by_season"] > table["solar_fraction"]["ground"]
    )
    saved = table["length_saved"]["ground"]
    assert table["extra_investment"]["ground"] == pytest.approx(4 * 900e3 - 160e3 * saved)
