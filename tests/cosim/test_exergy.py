"""The exergy analysis. Expected values are closed forms."""

import math

import pytest

import cosim
from support import CHICAGO, noisy_load, plant_study, write_study

DEAD = 283.15


def stream(flow, hot, cold):
    return flow * 4186 * (hot - cold - DEAD * math.log((hot + 273.15) / (cold + 273.15))) * 24 / 1000


def analyse(folder, components, dead_state=10):
    sections = {"study": {"days": 1}, "components": components, "exergy": {"dead_state": dead_state}}
    return cosim.run(write_study(folder, sections))


def test_an_exchanger_between_open_streams(tmp_path):
    sides = {"hot_inlet_temperature": 80, "hot_mass_flow": 1, "cold_inlet_temperature": 20, "cold_mass_flow": 2}
    exergy = analyse(tmp_path, {"part": {"type": "heat_exchanger", "effectiveness": 0.5, "inputs": sides}}).summary[
        "exergy"
    ]
    supplied, product = stream(1, 80, 50), stream(2, 35, 20)
    expected = {
        "supplied": supplied,
        "product": product,
        "destruction": supplied - product,
        "efficiency": product / supplied,
    }
    assert exergy["components"] == {"part": pytest.approx(expected)}
    assert exergy["efficiency"] == pytest.approx(product / supplied)


def test_mixing_destroys_exergy(tmp_path):
    def pump(**inputs):
        return {"type": "pump", "design_mass_flow": len(inputs.get("inlet", "1")), "design_power": 0, "inputs": inputs}

    pumps = {
        "hot": pump(inlet_temperature=70),
        "cold": pump(inlet_temperature=30),
        "both": pump(inlet=["hot.outlet", "cold.outlet"]),
    }
    exergy = analyse(tmp_path, pumps).summary["exergy"]
    assert exergy["destruction"] == pytest.approx(stream(1, 70, 50) - stream(1, 50, 30))
    assert list(exergy["components"]) == ["mixing of flows"]


def test_a_plants_destruction_is_its_work_less_its_products(tmp_path):
    results = cosim.run(
        plant_study(tmp_path, -noisy_load(25e3)), overrides={"exergy.dead_state": 11, "study.days": 300}
    )
    total, exergy = results.hourly.sum() / 1000, results.summary["exergy"]
    delivered = total["heat_pump.heating"] * (1 - 284.15 / 318.15) + total["heat_pump.cooling"] * (284.15 / 280.15 - 1)
    assert exergy["delivered"] == pytest.approx(delivered)
    assert exergy["supplied"] == pytest.approx(results.summary["overall"]["electricity"], rel=1e-6)
    assert next(iter(exergy["components"])) == "heat_pump"
    assert all(0 <= item["efficiency"] < 1 for item in exergy["components"].values())


@pytest.mark.parametrize("name", ["office-gshp", "year-round-ground"])
def test_other_couplings(name):
    period = {"study.start": "07-01", "study.days": 3, "study.weather": CHICAGO}
    results = cosim.run(name, overrides=period | {"exergy.dead_state": 35})
    exergy = results.summary["exergy"]
    assert 0 < exergy["delivered"] < exergy["supplied"]
    assert all(item["destruction"] > 0 for item in exergy["components"].values())


def test_a_heat_pump_better_than_carnot_is_reported(tmp_path):
    inputs = {"heating_demand": 5e3, "source_inlet_temperature": 0, "source_mass_flow": 1}
    unit = {"type": "heat_pump", "heating_capacity": 1e4, "heating_cop_curve": [9, 0, 0], "inputs": inputs}
    assert "unit gives more exergy than it takes" in analyse(tmp_path, {"unit": unit}).warnings[0]
    with pytest.raises(cosim.InputError, match=r"exergy\.dead_state: should be \"outdoor\""):
        analyse(tmp_path, {"unit": unit}, "outside")
