"""The load coupling, with the real engine."""

import numpy as np
import pytest

import cosim
from support import CHICAGO, FIELD, engine_output, model_text, reporting, run_uncoupled, with_period, write_study

ZONES = [f"ZONE {number} Ideal Loads" for number in range(1, 6)]
AIR = ("SPACE1-1", "Zone Mean Air Temperature")


def served(folder, text, serves, capacity, start):
    (folder / "model.idf").write_text(text)
    demands = {"heating_demand": "loads.heating_demand", "cooling_demand": "loads.cooling_demand"}
    components = {
        "unit": {
            "type": "heat_pump",
            "heating_capacity": capacity,
            "cooling_capacity": capacity,
            "inputs": demands | {"source_inlet": "field.outlet", "source_mass_flow": 5.0},
        },
        "field": {"type": "borefield", **FIELD, "inputs": {"inlet": "unit.source_outlet"}},
    }
    load = {"loads": {"serves": serves, "inputs": {"heating": "unit.heating", "cooling": "unit.cooling"}}}
    study = {"days": 5, "start": start, "weather": str(CHICAGO)}
    sections = {"study": study, "building": {"model": "model.idf", "load": load}, "components": components}
    return cosim.run(write_study(folder, sections), folder / "out")


@pytest.mark.parametrize(("month", "mode", "sign"), [(1, "Heating", -1), (7, "Cooling", 1)])
def test_ideal_loads_are_unchanged_by_a_large_plant_and_held_to_a_small_one(tmp_path, month, mode, sign):
    rates = [(zone, f"Zone Ideal Loads Supply Air Total {mode} Rate") for zone in ZONES]
    text = reporting(
        with_period(model_text("5Zone_IdealLoadsAirSystems_ReturnPlenum"), (month, 12), (month, 8)), AIR, *rates
    )
    alone, coupled = run_uncoupled(text, tmp_path / "alone"), tmp_path / "out/energyplus"

    def total(folder):
        return sum(engine_output(folder, *rate) for rate in rates)

    large = served(tmp_path, text, ZONES, 1e6, f"{month}-08")
    assert np.allclose(large.hourly[f"unit.{mode.lower()}"], total(alone), rtol=1e-3, atol=5)

    small = served(tmp_path, text, ZONES, 2000, f"{month}-08")
    assert total(coupled).max() == pytest.approx(2000, rel=2e-3)
    assert (sign * (engine_output(coupled, *AIR) - engine_output(alone, *AIR))).max() > 2
    assert small.summary["overall"]["unmet_hours"] > 10
    assert small.summary["energy_balance_error"] <= 1e-3


def test_a_load_profile_gets_what_the_plant_can_give(tmp_path):
    rate = ("Load Profile 1", "Plant Load Profile Heat Transfer Rate")
    results = served(tmp_path, reporting(model_text("PlantLoadProfile"), rate), "Load Profile 1", 7000, "01-01")
    day = np.repeat([8000, 6000, 0, 6000, 10000], [4, 4, 1, 3, 12])  # The model's own schedule.
    assert np.allclose(results.hourly["loads.heating_demand"], np.tile(day, 5))
    assert np.allclose(engine_output(tmp_path / "out/energyplus", *rate), np.tile(day.clip(max=7000), 5))
    assert results.summary["energy_balance_error"] <= 1e-3
