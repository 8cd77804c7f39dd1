"""The flat-plate collector and the plane that it lies in."""

import warnings

import numpy as np
import pytest

import cosim
from fmu.slave import Instance
from fmu.solar import FlatPlateCollector
from support import CHICAGO, HOUSE, engine_output, reporting, run_uncoupled, write_study

SHEET = {"modules": 1, "optical_efficiency": 0.75, "linear_loss": 3.6, "quadratic_loss": 0.012, "test_mass_flow": 0.04}
SHEET["module_area"] = 2.3
NOON = {"irradiance": 800, "air_temperature": 20, "inlet_temperature": 40}


def gain(flow, inputs=NOON, **settings):
    return Instance(FlatPlateCollector(**SHEET | settings)).step(60, **inputs, mass_flow=flow)


def test_trial_21_from_no_flow_to_ten_times_the_tests():
    with pytest.warns(UserWarning, match="stagnated"):
        still = gain(0)
    assert still.heat == 0
    above = still.stagnation_temperature - 20
    assert 3.6 * above + 0.012 * above**2 == pytest.approx(0.75 * 800)
    with warnings.catch_warnings(action="error"):
        tenth, tested, tenfold = (gain(0.04 * times) for times in (0.1, 1, 10))
    assert tested.heat == pytest.approx(2.3 * (0.75 * 800 - 3.6 * 20 - 0.012 * 400))
    assert 0 < tenth.heat < tested.heat < tenfold.heat < 1.05 * tested.heat
    with warnings.catch_warnings(action="ignore"):
        flows = np.geomspace(1e-7, 0.4, 200)
        results = [gain(flow) for flow in flows]
    heat = np.array([item.heat for item in results])
    assert heat[0] < 0.1
    assert (np.diff(heat) > 0).all()
    assert (np.diff(heat, 2)[flows[1:-1] > 0.004] < 0).all()
    assert max(item.outlet_temperature for item in results) <= still.stagnation_temperature + 1e-9


@pytest.mark.parametrize("flow", [0.008, 0.2])
def test_the_flow_correction_of_duffie_and_beckman(flow):
    tested, rate = 0.04 * 4186 / 2.3, flow * 4186 / 2.3
    loss = -tested * np.log(1 - 3.6 / tested)
    ratio = rate * (1 - np.exp(-loss / rate)) / 3.6
    assert gain(flow, quadratic_loss=0).heat == pytest.approx(ratio * 2.3 * (0.75 * 800 - 3.6 * 20))


def test_coefficients_on_the_mean_temperature():
    result = gain(0.04, temperature_basis="mean")
    mean = (40 + result.outlet_temperature) / 2 - 20
    assert result.heat == pytest.approx(2.3 * (0.75 * 800 - 3.6 * mean - 0.012 * mean**2), rel=1e-9)


def test_the_modifier_is_pvlibs():
    from pvlib.iam import ashrae

    for angle in (0, 30, 60, 80, 88, 120):
        inputs = NOON | {"inlet_temperature": 20, "incidence_angle": angle}
        assert gain(0.04, inputs, incidence_coefficient=0.1).efficiency == pytest.approx(0.75 * ashrae(angle, 0.1))


def test_cold_fluid_gains_from_the_air_and_hot_fluid_loses_to_it():
    night = {"irradiance": 0, "air_temperature": 20}
    assert gain(0.04, night | {"inlet_temperature": 0}).heat == pytest.approx(2.3 * (72 + 4.8))
    assert gain(0.04, night | {"inlet_temperature": 40}).heat == pytest.approx(-2.3 * (72 + 4.8))


# A loop that holds the inlet of EnergyPlus's own collector, high above the house, at 40 C.
LOOP = """
Shading:Site:Detailed, Panel, , 4, 0, 0, 50, 2.3, 0, 50, 2.3, 0.70711, 50.70711, 0, 0.70711, 50.70711;
SolarCollectorPerformance:FlatPlate, Sheet, 2.3, Water, 4e-5, Inlet, 0.75, -3.6, -0.012, -0.12, -0.02;
SolarCollector:FlatPlate:Water, Collector, Sheet, Panel, Demand In, Demand Out, 4e-5;
Pump:VariableSpeed, Pump, Supply In, Pumped, 4e-5, 1, 0.01, 1, 0, 0, 1, 0, 0, 0, Intermittent;
PlantComponent:TemperatureSource, Source, Pumped, Supply Out, 4e-5, Constant, 40;
Branch, Supply, , Pump:VariableSpeed, Pump, Supply In, Pumped,
    PlantComponent:TemperatureSource, Source, Pumped, Supply Out;
Branch, Demand, , SolarCollector:FlatPlate:Water, Collector, Demand In, Demand Out;
BranchList, Supply Side, Supply;
BranchList, Demand Side, Demand;
PlantLoop, Solar, Water, , Schemes, Supply Out, 200, -50, 4e-5, 0, 0, Supply In, Supply Out, Supply Side, ,
    Demand In, Demand Out, Demand Side, , SequentialLoad;
PlantEquipmentOperationSchemes, Schemes, PlantEquipmentOperation:Uncontrolled, Scheme, Always;
PlantEquipmentOperation:Uncontrolled, Scheme, Sources;
PlantEquipmentList, Sources, PlantComponent:TemperatureSource, Source;
SetpointManager:Scheduled, Held, Temperature, Tap Temperature, Supply Out;
"""


def test_a_year_against_energyplus(tmp_path, evidence):
    from energyplus_models.idf import Model

    wanted = [("Collector", "Solar Collector Heat Transfer Rate"), ("Demand In", "System Node Temperature")]
    wanted.append(("Panel", "Surface Outside Face Incident Solar Radiation Rate per Area"))
    text = reporting(Model(HOUSE.read_text(), "house.idf").text() + LOOP, *wanted)
    folder = run_uncoupled(text, tmp_path / "alone")
    theirs, inlet, light = (engine_output(folder, *variable) for variable in wanted)
    assert inlet[24:] == pytest.approx(40, abs=0.01)

    names = ("irradiance", "sky_irradiance", "ground_irradiance", "incidence_angle")
    inputs = {name: f"roof.{name}" for name in names} | {"air_temperature": "weather.air_temperature"}
    collector = {"type": "flat_plate_collector", **SHEET, "tilt": 45, "cutoff_angle": 60}
    collector |= {"incidence_coefficient": 0.12, "second_incidence_coefficient": 0.02}
    collector["inputs"] = inputs | {"inlet_temperature": 40, "mass_flow": 0.04}
    components = {"roof": {"type": "plane", "tilt": 45}, "ours": collector, "uncut": collector | {"cutoff_angle": 90}}
    period = {"weather": str(CHICAGO), "step": 900}  # The engine's step. The cut-off is an edge, which an hour blurs.
    hourly = cosim.run(write_study(tmp_path, {"study": period, "components": components})).hourly
    check, gained = evidence("EnergyPlus 25.2", "peer"), theirs.clip(min=0).sum() / 1000
    check.close(
        "A year's light on a plane at 45 degrees in Chicago, kWh/m2",
        hourly["roof.irradiance"].sum() / 1000,
        light.sum() / 1000,
        rel=0.01,
    )
    check.close(
        "A flat-plate collector's yearly heat at an inlet of 40 C, kWh",
        hourly["ours.heat"].clip(lower=0).sum() / 1000,
        gained,
        rel=0.03,
    )
    check.close(
        "Its yearly loss, with the pump left running, kWh",
        hourly["ours.heat"].clip(upper=0).sum() / 1000,
        theirs.clip(max=0).sum() / 1000,
        rel=0.03,
    )
    reason = "EnergyPlus counts no light beyond 60 degrees. The comparison under Peer sets `cutoff_angle` to match."
    check.missed(
        "The collector's yearly heat with our default cut-off, kWh",
        hourly["uncut.heat"].clip(lower=0).sum() / 1000,
        gained,
        reason,
    )


def test_the_three_skies_and_the_flat_plane(tmp_path):
    planes = {sky: {"type": "plane", "tilt": 60, "sky_model": sky} for sky in ("isotropic", "hdkr", "perez")}
    planes |= {"flat": {"type": "plane", "tilt": 0}, "east": {"type": "plane", "tilt": 90, "azimuth": 90}}
    planes["probe"] = {
        "type": "pvt_collector",
        "inputs": NOON | {"irradiance": "weather.global_horizontal_irradiance", "mass_flow": 0},
    }
    hourly = cosim.run(write_study(tmp_path, {"study": {"weather": str(CHICAGO)}, "components": planes})).hourly
    total, horizontal = hourly.sum(), hourly["weather.global_horizontal_irradiance"].sum()
    assert total["flat.irradiance"] == pytest.approx(horizontal, rel=0.01)
    assert total["isotropic.sky_irradiance"] == pytest.approx(0.75 * total["flat.sky_irradiance"], rel=0.01)
    assert total["isotropic.ground_irradiance"] == pytest.approx(0.2 * 0.25 * horizontal)
    assert total["isotropic.irradiance"] < total["hdkr.irradiance"] < total["perez.irradiance"]
    assert hourly["east.irradiance"].groupby(hourly.index.hour).mean().idxmax() in (7, 8, 9)
