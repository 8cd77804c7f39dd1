"""The plant coupling, with the real engine."""

import hashlib
import os
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import cosim
from support import (
    CHICAGO,
    data_file,
    edit,
    engine_output,
    model_text,
    office_text,
    reporting,
    run_uncoupled,
    with_period,
    write_study,
)

NODE = "System Node Temperature"


def office(folder, text=None, output=None, **overrides):
    """Run the example, or its study on a changed model. Double underscores in `overrides` stand for dots."""
    overrides = {key.replace("__", "."): value for key, value in overrides.items()}
    if text:
        (folder / "changed.idf").write_text(text)
        overrides["building.model"] = folder / "changed.idf"
    return cosim.run("office-gshp", output, overrides=overrides)


def started(folder, text):
    (folder / "model.idf").write_text(text)
    study = cosim.init(folder / "model.idf", CHICAGO, folder / "study.toml").study
    study.write_text(study.read_text().replace("compare = true", "compare = false"))
    return study


def loaded_ground_model():
    """GSHP-GLHE with 12 boreholes in place of 120, and a loop that may fall to 1 C."""
    text = edit(edit(model_text("GSHP-GLHE"), "GroundHeatExchanger:ResponseFactors", {3: 12}), "CondenserLoop", {7: 1})
    text = edit(text, "Output:SQLite", None)
    return reporting(text, ("GHE Outlet Node", NODE), ("GshpCLG", "Heat Pump Electricity Rate"))


def test_the_example_year(tmp_path):
    results = office(tmp_path, output="out")
    table = pd.read_csv("out/hourly.csv")
    assert len(table) == 8760
    assert "; 0 Severe Errors" in (tmp_path / "out/energyplus/eplusout.end").read_text()
    assert results.summary["energy_balance_error"] <= 1e-3
    assert not results.warnings
    assert 3 < results.summary["overall"]["seasonal_cop"] < 6


def test_a_year_against_the_engines_own_borefield(tmp_path, evidence):
    text = with_period(loaded_ground_model())
    theirs = engine_output(run_uncoupled(text, tmp_path / "alone"), "GHE Outlet Node", NODE)
    results = cosim.run(started(tmp_path, text), "out")
    ours = results.hourly["field.outlet_temperature"].to_numpy()
    rms = np.sqrt(np.mean((ours - theirs) ** 2))
    assert np.ptp(theirs) > 20
    what = f"A year of `GSHP-GLHE` cut to 12 boreholes, with an outlet from {ours.min():.0f} to {ours.max():.0f} C"
    evidence("EnergyPlus 25.2", "peer").within(f"{what}: RMS difference from its own borefield, K", rms, high=0.6)
    assert results.summary["energy_balance_error"] <= 1e-3


def test_the_engine_ignores_a_tables_radius_ratio_and_init_says_so(tmp_path):
    text = with_period(loaded_ground_model(), (1, 3))
    texts = [text, edit(text, "GroundHeatExchanger:ResponseFactors", {4: 0.002})]
    runs = [
        engine_output(run_uncoupled(text, tmp_path / str(i)), "GHE Outlet Node", NODE) for i, text in enumerate(texts)
    ]
    assert np.array_equal(*runs)
    (tmp_path / "model.idf").write_text(text)
    assert "EnergyPlus makes no correction" in cosim.init("model.idf", CHICAGO).warnings[0]


def test_a_shorter_field_changes_the_buildings_own_results(tmp_path):
    study, electricity = started(tmp_path, loaded_ground_model()), {}
    for boreholes in (40, 12):
        overrides = {"components.field.boreholes": boreholes, "study.start": "07-01", "study.days": 14}
        results = cosim.run(study, "out", overrides=overrides)
        electricity[boreholes] = engine_output(
            tmp_path / "out/energyplus", "GshpCLG", "Heat Pump Electricity Rate"
        ).sum()
        assert results.hourly["building.cooling_electric_power"].sum() == pytest.approx(electricity[boreholes])
    assert electricity[12] > 1.05 * electricity[40]


def test_trial_1_the_ground_is_undisturbed_at_the_first_real_step(tmp_path):
    study, runs = started(tmp_path, text := model_text("5ZoneAirCooled")), []
    # A constant load on a second field is a clock: it would show a single step accepted too early.
    clock = {"type": "borefield", "length": 100, "inputs": {"mass_flow": 1, "imposed_heat": 5000}}
    clock |= {"ground_conductivity": 2, "ground_heat_capacity": 2e6, "ground_temperature": 10}
    alone = cosim.run(
        write_study(tmp_path, {"study": {"days": 1, "step": 900}, "components": {"clock": clock}}, "a.toml")
    )
    for design_days in ("Yes", "No"):
        for warm_up in (6, 25):
            changed = edit(edit(text, "SimulationControl", {4: design_days}), "Building", {7: warm_up, 8: warm_up})
            (tmp_path / "model.idf").write_text(changed)
            runs.append(
                cosim.run(study, overrides={"study.days": 1, "study.start": "07-01", "components.clock": clock}).hourly
            )
    for hourly in runs:
        assert hourly["field.wall_temperature"].iloc[0] == pytest.approx(11.0, abs=1e-9)
        assert hourly["field.wall_temperature"].iloc[-1] > 11.5
        assert np.allclose(hourly["clock.wall_temperature"], alone.hourly["clock.wall_temperature"], atol=0.06, rtol=0)


def test_trial_2_short_system_steps_cover_the_period_once(tmp_path):
    schedule = "Schedule:Compact,Hard,Any,Through: 12/31,For: AllDays,Until: 07:00,8,Until: 18:00,23,Until: 24:00,8;"
    text = edit(office_text(), "ThermostatSetpoint:DualSetpoint", {2: "Hard"}) + schedule
    variables = [
        ("Boiler HW Inlet", NODE),
        ("Boiler HW Outlet", NODE),
        ("Boiler HW Outlet", "System Node Mass Flow Rate"),
    ]
    variables += [("Boiler HW Inlet", "System Node Specific Heat"), ("SimHVAC", "HVAC System Solver Iteration Count")]
    text = reporting(text, *variables, frequency="Detailed")
    results = office(tmp_path, text, "out", study__days=5, components__heating_pump__operation="continuous")

    folder = tmp_path / "out/energyplus"
    inlet, outlet, flow, specific_heat = (engine_output(folder, *variable) for variable in variables[:4])
    stamps = re.findall(
        r"(?m)^2,(?:[^,]*,){5}([^,]*),([^,]*),", (folder / "eplusout.eso").read_text().split("End of Data D")[1]
    )
    hours = np.diff(np.array(stamps, float)).ravel() / 60
    assert results.summary["steps"] == len(inlet) == len(hours) > 1.2 * 5 * 96
    assert np.allclose(results.hourly["heating_pump.mass_flow"][results.hourly["hot_water.mass_flow"] == 0], 1.3)
    node_heat = (flow * specific_heat * (outlet - inlet) * hours).sum()
    assert results.hourly["heating_heat_pump.heating"].sum() == pytest.approx(node_heat, rel=1e-3)


def test_trial_3_results_depend_on_the_step_no_more_than_the_loads(tmp_path, record_property):
    totals = []
    for steps in (1, 4, 6, 60):
        hourly = office(tmp_path, edit(office_text(), "Timestep", {1: steps}), study__days=7).hourly
        assert len(hourly) == 7 * 24
        wall_drop = 11 - hourly["field.wall_temperature"]
        totals.append(
            [hourly["hot_water.heating_demand"].sum(), -hourly["field.heat_to_ground"].sum(), wall_drop.sum()]
        )
    # Our results inherit the load's own dependence on the step, so they are taken for each unit of load.
    loads, heats, walls = np.transpose(totals)
    load, heat, wall = (np.ptp(values) / np.mean(values) for values in (loads, heats / loads, walls / loads))
    record_property("figure", f"spread of the load {load:.3%}; for each unit of it, heat {heat:.3%}, wall {wall:.3%}")
    assert max(heat, wall) <= load


def test_trial_4_equipment_that_the_engine_never_calls_fails_the_run(tmp_path):
    spare = "Boiler:HotWater,Spare,NaturalGas,1000,0.8,,,0.001,0,1,1,Spare In,Spare Out;"
    branch = "Branch,Spare Branch,,Boiler:HotWater,Spare,Spare In,Spare Out;"
    for addition in (spare, spare + branch):
        with pytest.raises(cosim.RunError, match=r'never call(ed)? "Spare"'):
            office(
                tmp_path, office_text() + addition, "out", building__plant__hot_water__replaces="Spare", study__days=1
            )
    assert not (tmp_path / "out").exists()


def test_equipment_that_gives_nothing_while_its_loop_is_short_is_a_warning(tmp_path):
    text = edit(office_text(), "PlantEquipmentOperationSchemes", {4: "Never"}) + "Schedule:Constant,Never,Any,0;"
    results = office(tmp_path, text, study__days=1)
    assert any(re.search(r'"Boiler" gave nothing for \d+ h in which "Hot Water', line) for line in results.warnings)
    assert not any("Boiler" in note for note in results.summary["notes"])


@pytest.mark.parametrize("pipe", ["Heating Supply Outlet", "Heating Supply Side Bypass"])
def test_trial_5_passing_the_fluid_through_changes_nothing(tmp_path, pipe):
    boiler = ("Central Boiler", "Boiler Heating Energy")
    text = reporting(with_period(model_text("5ZoneAirCooled"), (1, 14)), boiler)
    alone = run_uncoupled(text, tmp_path / "alone")
    (tmp_path / "model.idf").write_text(text)
    building = {"model": "model.idf", "plant": {"pipe": {"replaces": pipe, "inputs": {"supply": "pipe.return"}}}}
    study = write_study(tmp_path, {"study": {"days": 14, "weather": str(CHICAGO)}, "building": building})
    if "Bypass" in pipe:
        with pytest.raises(cosim.InputError, match="is a bypass"):
            cosim.run(study)
        return
    coupled = cosim.run(study, "out").folder / "energyplus"
    sizes = [
        re.findall(r".*Component Sizing Information.*", (run / "eplusout.eio").read_text()) for run in (alone, coupled)
    ]
    assert len(sizes[0]) > 50
    assert sorted(sizes[0]) == sorted(sizes[1])
    assert engine_output(coupled, *boiler) == pytest.approx(engine_output(alone, *boiler), rel=1e-6)


@pytest.mark.skipif(sys.platform != "linux", reason="reads memory from /proc")
def test_trial_7_twenty_studies_from_one_script(tmp_path):
    (tmp_path / "broken.idf").write_text(edit(office_text(), "Material", {3: -1}, "Brick"))
    (tmp_path / "script.py").write_text("""
import os, cosim
tables, memory = [], []
for index in range(20):
    try:
        model = {"building.model": "broken.idf"} if index == 4 else {}
        tables.append(cosim.run("office-gshp", f"out{index}", overrides={"study.days": 1} | model).hourly)
    except cosim.InputError as error:
        print(index, error)
    memory.append(int(open("/proc/self/statm").read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6)
print(len(tables), tables[0].equals(tables[-1]), memory[-1] - memory[6])
""")
    command, environment = [sys.executable, "script.py"], os.environ | {"TMPDIR": str(tmp_path)}
    printed = subprocess.run(command, capture_output=True, text=True, check=True, env=environment).stdout
    assert re.search(r"(?s)^4 EnergyPlus refused broken.idf.*\*\* Severe .*Brick", printed)
    finished, same, growth = printed.splitlines()[-1].split()
    assert (finished, same) == ("19", "True")
    assert float(growth) < 20


def test_trial_8_a_field_a_tenth_of_the_size(tmp_path):
    small = {"components__field__length": 12, "components__heating_heat_pump__backup_capacity": 0}
    results = office(tmp_path, study__days=200, **small)
    overall, warnings = results.summary["overall"], "\n".join(results.warnings)
    assert "held back by min_source_temperature" in warnings
    assert "held back by max_source_temperature" in warnings
    assert min(overall["unmet_hours"], overall["setpoint_missed_hours"]) > 100
    assert -7.001 < overall["min_brine_temperature"] < overall["max_brine_temperature"] < 45.001
    assert results.summary["unconverged_steps"] == 0
    assert results.summary["energy_balance_error"] <= 1e-3


@pytest.mark.parametrize("speed", ["constant", "variable"])
@pytest.mark.parametrize("operation", ["continuous", "intermittent"])
def test_trial_9_the_engines_heat_is_ground_heat_plus_electricity(tmp_path, speed, operation):
    text = office_text()
    name, inlet, outlet = re.search(r"Pump:VariableSpeed,\s*(Hot Water[^,]*),\s*([^,]*),\s*([^,;]*)", text).groups()
    if speed == "constant":
        text = edit(text, "Pump:VariableSpeed", None, name)
        text = text.replace(f"Pump:VariableSpeed,\n{name},", f"Pump:ConstantSpeed,{name},")
        text += f"Pump:ConstantSpeed,{name},{inlet},{outlet},autosize,80000,autosize,0.9,0,{operation};"
    else:
        text = edit(text, "Pump:VariableSpeed", {13: 0.0002, 14: operation}, name)
    ours = {"components__heating_pump__speed": speed, "components__heating_pump__operation": operation}
    total = office(tmp_path, text, study__days=14, study__start="04-08", **ours).hourly.sum()
    electricity = total.filter(regex=r"_pump\.(backup_)?electric_power").sum()
    assert min(total["hot_water.heat"], -total["chilled_water.heat"]) > 1e5
    assert total["hot_water.heat"] + total["chilled_water.heat"] == pytest.approx(
        electricity - total["field.heat_to_ground"], rel=1e-3
    )


@pytest.mark.parametrize("years", [1, 4])
def test_trial_10_from_october_across_new_years(tmp_path, years):
    study = started(tmp_path, edit(edit(model_text("PlantLoadProfile"), "Timestep", {1: 1}), "Output:SQLite", None))
    hourly = cosim.run(study, overrides={"study.start": "10-01", "study.years": years}).hourly  # 2016 is among them.
    assert len(hourly) == years * 8760
    assert (f"{hourly.index[0]:%m-%d %H}", f"{hourly.index[-1]:%m-%d %H}") == ("10-01 00", "09-30 23")
    changes = hourly["field.wall_temperature"].diff().abs()
    midnights = changes[changes.index.hour == 0].iloc[30:]
    assert midnights[midnights.index.day_of_year == 1].max() < 1.1 * midnights.median()


def test_replay_gives_what_live_years_give(tmp_path):
    text = edit(office_text(), "Timestep", {1: 2})
    live, replayed = (office(tmp_path, text, study__years=3, building__replay=replay) for replay in (False, True))
    assert live.hourly.iloc[:8000].equals(replayed.hourly.iloc[:8000])
    assert (live.summary["notes"][2:], replayed.summary["energyplus"]["replayed_hours"]) == ([], 2 * 8760)
    assert "Replay" in replayed.summary["notes"][-1]
    assert replayed.summary["energy_balance_error"] <= 1e-3
    # Live years differ a little among themselves, since the days of the week move on.
    assert replayed.yearly.loc[3, "electricity"] == pytest.approx(live.yearly.loc[3, "electricity"], rel=0.02)
    assert replayed.yearly.loc[3, "ground_drift"] == pytest.approx(live.yearly.loc[3, "ground_drift"], abs=0.1)


def test_replay_warns_when_load_goes_unmet(tmp_path):
    study = started(tmp_path, edit(model_text("PlantLoadProfile"), "Timestep", {1: 1}))
    overrides = {"study.years": 20, "building.replay": True, "components.field.length": 55}
    results = cosim.run(study, overrides=overrides | {"components.heating_heat_pump.backup_capacity": 0})
    assert any("not met in the replayed years" in warning for warning in results.warnings)


def test_replay_of_a_ground_loop_repeats_its_heat(tmp_path):
    study = started(tmp_path, loaded_ground_model())
    results = cosim.run(study, overrides={"study.years": 20, "building.replay": True})
    heat = results.hourly["field.heat_to_ground"].to_numpy().reshape(20, -1)
    assert np.allclose(heat[19], heat[0], atol=0.1)
    assert np.all(np.diff(results.yearly["ground_drift"]) > 0)
    assert any("would have behaved differently" in warning for warning in results.warnings)


def test_leap_weather_runs_366_days_and_replays_365(tmp_path):
    study = started(tmp_path, edit(model_text("PlantLoadProfile"), "Timestep", {1: 1}))
    weather = data_file("weather/MadeUpLeapYear.epw.gz")
    for replay in (False, True):
        results = cosim.run(study, overrides={"study.weather": weather, "study.years": 2, "building.replay": replay})
        assert list(results.yearly["hours"]) == [8784, 8760]


def test_a_users_python_slave_runs_inside_the_engine(tmp_path):
    (tmp_path / "mine.py").write_text("""
from fmu.slave import Slave, Variable
class Signal(Slave):
    fails_after: float = 1e9
    outputs = (Variable("value", "", ""),)
    state = {"time": 0.0}
    @staticmethod
    def step(parameters, state, inputs, outputs, dt):
        state.time += dt
        outputs.value = 0.75 if state.time < parameters.fails_after else {}["gone"]
""")
    own = {"components__signal__type": "mine.py:Signal", "components__heating_pump__inputs__signal": "signal.value"}
    assert np.allclose(office(tmp_path, study__days=1, **own).hourly["heating_pump.mass_flow"], 0.75 * 2.6)
    with pytest.raises(cosim.RunError, match=r"signal failed at 2017-01-01 05:00: mine\.py, line 10: KeyError"):
        office(tmp_path, study__days=1, components__signal__fails_after=20000, **own)


def test_an_engine_failure_during_the_run_is_quoted(tmp_path):
    overheat = "EnergyManagementSystem:ProgramCallingManager,Late,BeginTimestepBeforePredictor,Fail;"
    overheat += "EnergyManagementSystem:Program,Fail,IF DayOfYear == 3,SET x = @FatalHaltEp 42,ENDIF;"
    with pytest.raises(
        cosim.RunError, match=r"(?s)EnergyPlus stopped while it ran changed\.idf.*model itself.*Severe.*Fatal"
    ):
        office(tmp_path, office_text() + overheat, study__days=5)


def test_a_refusal_says_whether_the_model_or_our_edit_is_the_cause(tmp_path):
    with pytest.raises(cosim.InputError, match=r"(?s)refused changed\.idf\. The cause is in the model itself.*Brick"):
        office(tmp_path, edit(office_text(), "Material", {3: -1}, "Brick"), study__days=1)
    namesake = "EnergyManagementSystem:Program,geocosim_1_start_program,RETURN;"
    with pytest.raises(cosim.InputError, match="geocosim's edit is the cause, and not your file"):
        office(tmp_path, office_text() + namesake, study__days=1)


def test_a_failure_that_only_the_coupled_model_meets_is_put_down_to_the_coupling(tmp_path):
    halt = """EnergyManagementSystem:Sensor,Fuel,Boiler,Boiler NaturalGas Rate;
        EnergyManagementSystem:Sensor,Heat,Boiler,Boiler Heating Rate;
        EnergyManagementSystem:ProgramCallingManager,Late,EndOfSystemTimestepAfterHVACReporting,Fail;
        EnergyManagementSystem:Program,Fail,IF DayOfYear == 3 && Heat > Fuel,SET x = @FatalHaltEp 42,ENDIF;"""
    with pytest.raises(cosim.RunError, match="runs that far by itself, so the coupling is the cause"):
        office(tmp_path, office_text() + halt, study__days=5)


def test_severe_errors_of_a_finished_run_are_reported(tmp_path):
    complain = "EnergyManagementSystem:ProgramCallingManager,Early,BeginNewEnvironment,Complain;"
    complain += "EnergyManagementSystem:Program,Complain,SET x = @SevereWarnEp 42;"
    results = office(tmp_path, office_text() + complain, "out", study__days=1)
    count = results.summary["energyplus"]["severe_errors"]
    assert count > 0
    assert f"; {count} Severe Errors" in (tmp_path / "out/energyplus/eplusout.end").read_text()
    assert any("severe errors" in warning and "** Severe" in warning for warning in results.warnings)


def test_trial_12_a_model_of_an_older_version_runs_and_its_file_is_untouched(tmp_path):
    study = started(tmp_path, model_text("HeatPumpWaterToAirEquationFit"))
    before = hashlib.sha256((tmp_path / "model.idf").read_bytes()).digest()
    results = cosim.run(study, overrides={"study.days": 3})
    assert results.summary["overall"]["heat_from_ground"] > 10
    assert results.summary["energyplus"]["severe_errors"] == 0
    assert any("24.2" in note and "25.2" in note for note in results.summary["notes"])
    assert hashlib.sha256((tmp_path / "model.idf").read_bytes()).digest() == before
