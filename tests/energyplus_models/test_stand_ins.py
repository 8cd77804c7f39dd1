"""A stand-in behaves as the equipment did. Each expected value is that of the same model in the engine alone."""

import re

import pytest

import cosim
from corpus.twins import FLOW, Twins
from support import CHICAGO, OFFICE, edit, engine_output, from_corpus, office_text, reporting, write_study

JANUARY, JULY = (1, 15, 3), (7, 15, 3)
PUMPS = "Pump Electricity Rate"


def twins_of(folder, text, *periods):
    (folder / "model.idf").write_text(text)
    return Twins(folder / "model.idf", periods, folder / "twins")


def two_chillers(capacity, sizing_factor):
    chillers = "".join(
        f"HVACTemplate:Plant:Chiller,{name},ElectricReciprocatingChiller,{capacity},3.2,AirCooled,{rank},{sizing_factor};"
        for rank, name in enumerate(("First", "Second"), 1)
    )
    return edit((OFFICE / "office.idf").read_text(), "HVACTemplate:Plant:Chiller", None) + chillers


def assert_alike(alone, coupled, *equipment, rel=0.005):
    assert len(alone.flows) > 0
    assert coupled.flows == pytest.approx(alone.flows, rel=1e-6)
    for name in equipment:
        assert abs(alone.heat(name)) > 10_000
        assert coupled.heat(name) == pytest.approx(alone.heat(name), rel=rel)
    assert coupled.missed_hours <= alone.missed_hours + 0.5
    assert coupled.severe_errors == 0


def test_trial_22_a_loop_is_sized_as_before(tmp_path):
    twins = twins_of(tmp_path, two_chillers("autosize", 0.5), JULY)
    alone, (coupled, _) = twins.alone(), twins.with_sources(["First"])
    pump = next(flow for name, flow in coupled.flows.items() if re.match("Pump.*CHILLED", name))
    assert pump == pytest.approx(1.33e-3, abs=5e-6)
    assert_alike(alone, coupled)
    assert coupled.heat("First", "Second") == pytest.approx(alone.heat("First", "Second"), rel=0.005)


@pytest.mark.parametrize("settings", [{"capacity": 20000}, {}])
def test_trial_23_a_chiller_in_parallel_keeps_its_flow(tmp_path, settings):
    twins = twins_of(tmp_path, two_chillers(20000, 1), (7, 15, 5))
    alone, (coupled, _) = twins.alone(), twins.with_sources(["First"], **settings)
    assert_alike(alone, coupled, "First", "Second", rel=0.02)
    assert coupled.total(FLOW, "Second ChW Outlet") == pytest.approx(alone.total(FLOW, "Second ChW Outlet"), rel=0.02)
    assert alone.total(FLOW, "Second ChW Outlet") > 10


def test_trial_24_a_set_point_scheme_with_autosized_flow(tmp_path):
    boiler = "Heat Pump Loop Supplemental Boiler"
    twins = Twins(from_corpus(tmp_path, "openstudio/honeybee_wshp_fluidcooler_boiler.idf"), [JANUARY], "twins")
    coupled, _ = twins.with_sources([boiler])
    assert_alike(twins.alone(), coupled, boiler)
    assert coupled.heat(boiler) == pytest.approx(155_000, rel=0.005)


def test_trial_24_a_chiller_in_series_with_an_ice_store(tmp_path):
    # As published, its chiller runs at its limit all day. With room to spare, only the coupling can make a difference.
    text = edit(from_corpus(tmp_path, "24.2/5ZoneIceStorage.idf").read_text(), "Chiller:Electric", {3: 150_000})
    twins = twins_of(tmp_path, text, JULY)
    assert_alike(twins.alone(), twins.with_sources(["Central Chiller"])[0], "Central Chiller")


@pytest.mark.parametrize("mode", ["ConstantFlow", "NotModulated", "LeavingSetpointModulated"])
def test_trial_25_the_pump_runs_as_the_flow_mode_had_it(tmp_path, mode):
    twins = twins_of(tmp_path, edit(office_text(), "Chiller:Electric:EIR", {23: mode}), JULY)
    assert twins.model.objects("Chiller:Electric:EIR")[0]["chiller_flow_mode"] == mode
    alone, (coupled, _) = twins.alone(), twins.with_sources(["Chiller"])
    assert_alike(alone, coupled, "Chiller", rel=0.02)  # The chiller itself reaches its limit in the afternoons.
    assert coupled.total(PUMPS) == pytest.approx(alone.total(PUMPS), rel=0.02)


def test_trial_26_a_boiler_on_no_list_that_a_changeover_scheme_fires(tmp_path):
    model = from_corpus(tmp_path, "24.2/PlantLoopHeatPump_EIR_LargeOffice-2-AWHP-AuxBoiler-Pri-Sec-4PipeBeam.idf")
    twins = Twins(model, [(1, 1, 14)], "twins")
    removed = "geocosim Replaced Heating Electricity Energy"
    twins.path.write_text(twins.path.read_text() + f"Output:Variable,*,{removed},Hourly;")
    coupled, _ = twins.with_sources(["Primary HW Aux Boiler"])
    assert coupled.heat("Primary HW Aux Boiler") == pytest.approx(15_084_000, rel=0.005)  # By itself.
    assert coupled.total(removed) / 3600 == pytest.approx(-15_084_000, rel=0.005)  # An electric boiler.


def test_trial_27_radiant_cooling(tmp_path):
    twins = Twins(from_corpus(tmp_path, "24.2/RadLoTempHydrHeatCool.idf"), [JULY], "twins")
    equipment = ["Little Chiller", "Big Chiller", "Purchased Cooling"]
    assert twins.with_sources(equipment)[0].heat(*equipment) == pytest.approx(-380_000, rel=0.02)  # By itself.


@pytest.mark.parametrize(
    ("name", "equipment"),
    [
        ("5ZoneCostEst", "Chiller Plant Chiller"),
        ("Fault_FoulingChillerBoiler_RefBldgLargeOfficeNew2004", "CoolSys1 Chiller 1"),
        ("IndirectAbsorptionChiller", "Big Chiller"),
        ("EMSPlantOperation_largeOff", "CoolSys1 Chiller 1"),
    ],
)
def test_trial_28_objects_that_refer_to_the_old_equipment_stay_valid(tmp_path, name, equipment):
    text = from_corpus(tmp_path, f"24.2/{name}.idf").read_text()
    twins = twins_of(tmp_path, edit(edit(text, "Building", {7: 1, 8: 1}), "Timestep", {1: 4}), (7, 17, 1))
    coupled, (results,) = twins.with_sources([equipment])
    assert coupled.heat(equipment) < -10_000
    assert coupled.total("Chiller Evaporator Cooling Rate", equipment) == 0
    assert results.summary["energy_balance_error"] <= 1e-3


def test_trial_30_a_period_with_no_load_is_a_note(tmp_path):
    twins = Twins(from_corpus(tmp_path, "24.2/HeatRecoveryElectricChiller.idf"), [JANUARY], "twins")
    coupled, (results,) = twins.with_sources(["Big Chiller"])
    assert 'building.plant.plant_1: "Big Chiller" had no load in the period of the study.' in results.summary["notes"]
    assert ["gave recovered heat" in warning for warning in results.warnings] == [True]
    assert coupled.total(PUMPS, "Heat Recovery Circ Pump") == 0


def test_trial_31_the_balance_holds_when_ideal_loads_pass_the_capacity(tmp_path):
    model = from_corpus(tmp_path, "24.2/RefrigeratedWarehouse.idf")
    text = edit(edit(model.read_text(), "SimulationControl", {4: "No"}), "Building", {7: 2, 8: 2})
    model.write_text(reporting(text))
    demands = {"heating_demand": "zones.heating_demand", "source_inlet_temperature": 10, "source_mass_flow": 50}
    sections = {
        "study": {"weather": CHICAGO.name, "start": "01-16", "days": 1},
        "building": {"model": model.name, "load": {"zones": {"serves": "*", "inputs": {"heating": "unit.heating"}}}},
        "components": {"unit": {"type": "heat_pump", "heating_capacity": 640e3, "inputs": demands}},
    }
    results = cosim.run(write_study(tmp_path, sections))
    assert results.summary["overall"]["unmet_load"] > 100
    assert results.summary["energy_balance_error"] <= 1e-3


def test_trial_32_a_building_with_no_components_gives_its_own_results(tmp_path):
    twins = twins_of(tmp_path, office_text(), JANUARY)
    coupled, (results,) = twins.with_sources([])
    assert_alike(twins.alone(), coupled, "Boiler", rel=1e-9)
    assert "setpoint_missed_hours" in results.summary["overall"]
    assert (results.folder / "report.html").exists()


def test_the_old_equipment_leaves_the_meters(tmp_path):
    text = edit(office_text(), "Boiler:HotWater", {18: 500})  # A pilot light.
    twins = twins_of(tmp_path, reporting(text), JANUARY)
    assert twins.model.objects("Boiler:HotWater")[0]["off_cycle_parasitic_fuel_load"] == "500"
    twins.path.write_text(twins.path.read_text() + "Output:Variable,*,Boiler Ancillary NaturalGas Rate,Hourly;")
    twins.path.write_text(twins.path.read_text() + "Output:Variable,*,Boiler NaturalGas Rate,Hourly;")
    _, (results,) = twins.with_sources(["Boiler"])
    for name in ("Boiler Ancillary NaturalGas Rate", "Boiler NaturalGas Rate"):
        assert not engine_output(results.folder / "energyplus", "Boiler", name).any()


def test_a_models_own_ems_watches_and_switches_the_stand_in(tmp_path):
    """The program holds the boiler off in each step after one in which it fired hard."""
    own = """EnergyManagementSystem:Sensor,Firing,Boiler,Boiler Part Load Ratio;
        EnergyManagementSystem:Sensor,Fuel,Boiler,Boiler NaturalGas Rate;
        EnergyManagementSystem:Actuator,Switch,Boiler,Plant Component Boiler:HotWater,On/Off Supervisory;
        EnergyManagementSystem:ProgramCallingManager,Watch,BeginTimestepBeforePredictor,Remember;
        EnergyManagementSystem:ProgramCallingManager,Act,InsideHVACSystemIterationLoop,Rest;
        EnergyManagementSystem:GlobalVariable,Last;
        EnergyManagementSystem:Program,Remember,SET Last = Firing;
        EnergyManagementSystem:Program,Rest,IF Last > 0.2,SET Switch = 0,ELSE,SET Switch = Null,ENDIF;"""
    free = twins_of(tmp_path, office_text(), JANUARY).alone()
    twins = twins_of(tmp_path, office_text() + own, JANUARY)
    alone, (coupled, (results,)) = twins.alone(), twins.with_sources(["Boiler"])
    assert alone.heat("Boiler") < 0.9 * free.heat("Boiler")
    assert coupled.total(PUMPS) == pytest.approx(alone.total(PUMPS), rel=0.02)
    assert coupled.heat("Boiler") == pytest.approx(alone.heat("Boiler"), rel=0.02)
    assert any('watches "Boiler" through Fuel.' in warning for warning in results.warnings)


def test_a_plant_in_the_place_of_a_pipe_works_from_the_set_point(tmp_path):
    text = edit(office_text(), "PlantEquipmentOperationSchemes", {4: "Never"}) + "Schedule:Constant,Never,Any,0;"
    usual = twins_of(tmp_path, office_text(), JANUARY).alone()
    _, (results,) = twins_of(tmp_path, text, JANUARY).with_sources(["Hot Water HW Supply Outlet Pipe"])
    assert results.hourly["plant_1.heat"].sum() == pytest.approx(usual.heat("Boiler"), rel=0.02)


def test_the_old_capacity_limits_the_plant_and_the_run_says_so(tmp_path):
    twins = twins_of(tmp_path, edit(office_text(), "Boiler:HotWater", {3: 5000}), JANUARY)
    coupled, (results,) = twins.with_sources(["Boiler"])
    assert coupled.heat("Boiler") == pytest.approx(twins.alone().heat("Boiler"), rel=0.005)
    assert any("Set `capacity` to allow more" in warning for warning in results.warnings)
    freed, (results,) = twins.with_sources(["Boiler"], capacity=200e3)
    assert freed.heat("Boiler") > 1.2 * coupled.heat("Boiler")
    assert not results.warnings
