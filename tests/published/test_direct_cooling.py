"""The direct cooling system of Minaei and Maerefat (2016).

The first tests are exact checks, recomputed from their model. The others compare with their published results, which
rests on assumed inputs, and so shows consistency only.
"""

import functools
import math

import numpy as np
import pytest

import cosim
from fmu.ground import Borefield
from fmu.ground.design import borehole_resistance, ground_resistances
from fmu.hydronics import FanCoil
from fmu.slave import Instance
from support import TABRIZ, data_file, write_csv, write_study

SOURCE, DAY = "Minaei and Maerefat (2016)", 86400
TIMES = np.array([60, 600, 3600, 6 * 3600, DAY, 30 * DAY, 365 * DAY, 3650 * DAY], float)
BOREHOLE = Borefield(**TABRIZ).borehole()


def responses(times, stores_heat=True):
    fluid, wall = BOREHOLE.short_time_response(0.10368, 0.2, np.array(times, float), stores_heat)
    return fluid, wall / (2 * math.pi)


def test_the_table_of_responses():
    fluid, wall = responses(TIMES)
    close = functools.partial(pytest.approx, rel=1e-3, abs=5e-5)
    assert fluid == close([0.06340, 0.38215, 0.76977, 1.55696, 2.35466, 4.14602, 5.40078, 6.55266])
    assert wall == close([0.00002, 0.00287, 0.03530, 0.14388, 0.26485, 0.54795, 0.74759, 0.93091])
    assert responses(TIMES, False)[1] == close([0.01737, 0.05045, 0.10619, 0.19767, 0.28963, 0.54956, 0.74777, 0.93094])


def test_the_cylinder_source_and_the_limits_of_time():
    per_fourier = 0.065**2 * 1.504e6 / 1.08
    fluid, wall = responses(per_fourier * np.array([0.1, 1, 10, 100, 1000]), False)
    assert wall == pytest.approx([0.05001, 0.12767, 0.26275, 0.43336, 0.61443], rel=1e-3)
    assert fluid == pytest.approx(2 * math.pi * (1.08 * 0.10368 + wall), rel=1e-5)
    assert responses([1])[0] == pytest.approx(math.pi * 1.08 / 3001.0, rel=0.005)
    late = 2 * math.pi * 1.08 * 0.10368 + (np.log(4 * TIMES[-2:] / per_fourier) - 0.577216) / 2
    assert responses(TIMES[-2:])[0] == pytest.approx(late, rel=5e-4)


def test_the_resistances():
    field, pulses = Borefield(**TABRIZ | {"borehole_resistance": None}), (6 * 3600, 30 * DAY, 3650 * DAY)
    assert borehole_resistance(field, field.borehole(), 0.2, "multipole", False)["borehole"] == pytest.approx(
        0.10368, rel=1e-3
    )
    for response, expected in (("short_time", [0.13322, 0.37475, 0.35459]), ("cylinder", [0.18303, 0.32643, 0.35313])):
        assert ground_resistances(field, response, 0.10368, 0.2, pulses) == pytest.approx(expected, rel=1e-3)


def test_the_coil_at_full_flow():
    water = {"inlet_temperature": 15, "mass_flow": 0.2, "specific_heat": 4200}
    outputs = Instance(FanCoil()).step(600, cooling_demand=1e4, outdoor_temperature=30, **water)
    found = (outputs.heat / (0.2 * 1006 * 15), outputs.heat, outputs.supply_temperature, outputs.outlet_temperature)
    assert found == pytest.approx((0.91926, 2774.3, 16.211, 18.303), rel=1e-4)


def coil_and_borehole(folder, length, demand):
    write_csv(folder / "demand.csv", demand=np.tile(np.repeat([0, demand, 0], [8, 10, 6]), 123))
    inputs = {"cooling_demand": "day.demand", "outdoor_temperature": 32, "room_temperature": 32, "inlet": "pump.outlet"}
    components = {
        "day": {"type": "series", "file": "demand.csv", "signals": {"demand": "demand"}},
        "coil": {"type": "fan_coil", "inputs": inputs},
        "pump": {
            "type": "pump",
            "design_mass_flow": 0.2,
            "design_power": 0,
            "inputs": {"signal": "coil.pump_signal", "inlet": "field.outlet"},
        },
        "field": {"type": "borefield", **TABRIZ, "length": length, "inputs": {"inlet": "coil.outlet"}},
    }
    return cosim.run(write_study(folder, {"study": {"days": 123, "step": 600}, "components": components}))


@pytest.mark.parametrize(
    ("length", "first", "last", "season"),
    [(129, (2850, 16.59, 17.83), (2387, 19.09, 20.13), 3270), (56, (1986, 21.26, 22.13), (1495, 23.92, 24.57), 2215)],
)
def test_a_season_of_coil_and_borehole(tmp_path, length, first, last, season):
    results = coil_and_borehole(tmp_path, length, 1e4)
    hourly = results.hourly
    for day, (heat, outlet, supply) in ((0, first), (122, last)):
        # Hourly means of six steps stand for 17:35 and 16:35; carry their trend on to 18:00.
        before, during = (hourly.iloc[24 * day + hour] for hour in (16, 17))
        end = during + (during - before) * 25 / 60
        assert end["coil.heat"] == pytest.approx(heat, rel=0.015)
        assert (end["field.outlet_temperature"], end["coil.supply_temperature"]) == pytest.approx(
            (outlet, supply), abs=0.1
        )
    assert hourly["coil.heat"].sum() / 1000 == pytest.approx(season, rel=0.015)
    assert np.allclose(hourly["coil.air_heat"], hourly["coil.heat"], rtol=1e-6)
    assert np.allclose(hourly["field.heat_to_ground"], hourly["coil.heat"], rtol=1e-6)
    assert hourly["field.mean_fluid_temperature"].iloc[18:32].is_monotonic_decreasing


def test_with_no_load_the_fluid_stays_undisturbed(tmp_path):
    assert np.allclose(
        coil_and_borehole(tmp_path, 129, 0).hourly["field.mean_fluid_temperature"], 12, atol=1e-9, rtol=0
    )


def case(use, envelope, **more):
    """Return the example's overrides for one of their cases, which count no power for fan and pump."""
    overrides = {
        "building.use": use,
        "building.envelope": envelope,
        "study.weather": data_file("weather/IRN_Tabriz.407060_ITMY.epw.gz"),
    }
    overrides |= {"components.coil.fan_power": 0, "components.coil_pump.design_power": 0}
    return overrides | {key.replace("__", "."): value for key, value in more.items()}


def test_design_depths(evidence):
    def sized(use, envelope, **more):
        return cosim.size(
            "direct-cooling", overrides=case(use, envelope, study__days=1, study__start="07-15", **more)
        ).summary["sizing"]

    homes, offices = (
        {envelope: sized(use, envelope) for envelope in (1, 2, 3, 4)} for use in ("residential", "office")
    )
    home, office = ({envelope: sizing["length"] for envelope, sizing in use.items()} for use in (homes, offices))
    check = evidence(SOURCE, "consistent").close
    check("Depth for homes with envelopes 1, 2 and 4, m", [home[1], home[2], home[4]], [129, 118, 56], rel=0.15)
    check("Depth for offices with envelopes 1, 3 and 4, m", [office[1], office[3], office[4]], [125, 78, 64], rel=0.15)
    assert 1.02 <= sized("residential", 1, sizing__three_pulse__ground_response="cylinder")["length"] / home[1] <= 1.06
    assert 0.87 <= home[2] / home[1] <= 0.95
    assert 0.38 <= home[4] / home[1] <= 0.52
    assert 0.45 <= office[4] / office[1] <= 0.60
    assert 0.85 <= office[1] / home[1] <= 1.00
    assert 1.00 <= office[4] / home[4] <= 1.25
    for envelope in homes:
        at_home, at_work = homes[envelope]["pulses"], offices[envelope]["pulses"]
        assert at_work["heating_peak"] > at_home["heating_peak"]
        assert at_work["heating_month"] < at_home["heating_month"]
        assert -at_work["year"] < -at_home["year"]


def summer(use, envelope, length, **more):
    return cosim.run("direct-cooling", overrides=case(use, envelope, components__field__length=length, **more)).summary


@pytest.mark.parametrize(
    ("use", "envelope", "length", "hours"),
    [
        ("residential", 1, 129, 1655),
        ("residential", 2, 118, 1586),
        ("office", 1, 125, 869),
        ("office", 3, 78, 658),
        ("office", 4, 64, 593),
    ],
)
def test_designs_that_pass(use, envelope, length, hours, evidence):
    summary = summer(use, envelope, length)
    check, what = evidence(SOURCE, "consistent"), f"{use.capitalize()} use, envelope {envelope}:"
    tolerance = 0.35 if use == "office" else 0.2
    check.close(f"{what} operating hours", summary["overall"]["operating_hours"], hours, rel=tolerance)
    check.within(f"{what} hours of discomfort", summary["overall"]["discomfort_hours"], high=50, theirs="passes")
    assert summary["comfort"]["verdict"] == "pass"


def test_the_insulated_home_fails_until_it_is_deepened(evidence):
    shallow, deep = summer("residential", 4, 56), summer("residential", 4, 66)
    check, what = evidence(SOURCE, "consistent"), "Residential use, envelope 4:"
    check.close(f"{what} operating hours", shallow["overall"]["operating_hours"], 1163, rel=0.2)
    assert shallow["comfort"]["verdict"] == "fail"
    check.within(f"{what} hours of discomfort", shallow["overall"]["discomfort_hours"], 50, 160, "fails")
    assert 0.2 <= deep["overall"]["discomfort_hours"] / shallow["overall"]["discomfort_hours"] <= 0.7


def test_water_flow_hardly_matters():
    def heat(flow):
        changes = {"components__coil_pump__design_mass_flow": flow, "components__field__borehole_resistance": None}
        changes |= {"components__field__design_mass_flow": flow, "building__cooling_setpoint": 24}
        return summer("residential", 1, 129, **changes)["overall"]["heat_into_ground"]

    assert heat(0.1) == pytest.approx(heat(0.4), rel=0.05)
