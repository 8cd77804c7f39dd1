"""Holding the loop: `cosim.start`, controllers in a study, and the Gymnasium environment."""

import gc
import signal
import subprocess
import sys
import time

import gymnasium
import numpy as np
import psutil
import pytest
from gymnasium.utils.env_checker import check_env

import cosim
from cosim import InputError, RunError
from cosim.environment import Environment
from support import CHICAGO, doc_blocks, noisy_load, plant_study, write_csv

ROOM, SET_POINT = "variable:Zone Air Temperature|South", "schedule:Heating Set Point"
TWO_DAYS = {"study.days": 2, "study.start": "01-03"}
LOGGER = """
import pathlib

class Logger:
    def __init__(self, file, fail_at=-1):
        self.file, self.fail_at, self.calls = pathlib.Path(file), fail_at, 0

    def control(self, time, seen, forecast):
        self.calls += 1
        with self.file.open("a") as log:
            print(self.calls, time, file=log)
        return {"pump.signal": 1 / (self.calls != self.fail_at)}
"""


@pytest.fixture
def study(tmp_path):
    return plant_study(tmp_path, -noisy_load(25e3))


def engines():
    return [
        child for child in psutil.Process().children(recursive=True) if "process.serve" in " ".join(child.cmdline())
    ]


def to_the_end(plant, seconds=None, controls=None):
    while not plant.finished:
        seen = plant.step(seconds, controls)
    return seen


@pytest.mark.parametrize("seconds", [900, 6 * 3600])
def test_constant_controls_give_the_results_of_run_with_a_building(tmp_path, seconds):
    ran = cosim.run("office-gshp", overrides=TWO_DAYS | {"components.heating_pump.inputs.signal": 0.8})
    with cosim.start("office-gshp", "out", controls=["heating_pump.signal"], overrides=TWO_DAYS) as plant:
        to_the_end(plant, seconds, {"heating_pump.signal": 0.8})
    stepped = cosim.read_results("out")
    assert np.allclose(stepped.hourly, ran.hourly, rtol=1e-6, atol=1e-6)
    assert stepped.summary["overall"] == pytest.approx(ran.summary["overall"], rel=1e-6)
    assert (tmp_path / "out/report.html").exists()


@pytest.mark.parametrize(
    ("name", "overrides"),
    [
        ("hybrid-cooler", {"study.years": 1}),
        ("station-ground", TWO_DAYS),
        ("solar-gshp", {"study.years": 2, "economics": None}),
    ],
)
def test_any_study_steps_as_it_runs(name, overrides):
    with cosim.start(name, overrides=overrides) as plant:
        to_the_end(plant, 86400)
        stepped, ran = plant.results(), cosim.run(name, overrides=overrides)
    assert np.allclose(stepped.hourly, ran.hourly, rtol=1e-6, atol=1e-6)
    assert stepped.warnings == ran.warnings


@pytest.mark.parametrize(
    "control", [SET_POINT, "heating_setpoint:South", "actuator:Schedule:Compact|Schedule Value|Heating Set Point"]
)
def test_a_set_point_changes_the_room_in_the_next_step(control):
    with cosim.start("office-gshp", controls=control, observe=ROOM, overrides=TWO_DAYS) as plant:
        before = plant.step(12 * 3600)[ROOM]
        raised = plant.step(900, {control: 23})[ROOM]
        assert raised > before + 0.5
        assert plant.step(7200)[ROOM] == pytest.approx(23, abs=0.3)
        assert plant.step(7200, {control: None})[ROOM] < 22


def test_a_lower_set_point_shows_as_discomfort():
    def missed(value):
        with cosim.start("office-gshp", controls=[SET_POINT], overrides=TWO_DAYS) as plant:
            to_the_end(plant, 3600, {SET_POINT: value})
            return plant.results().summary["overall"]["own_setpoint_missed_hours"], plant.results().warnings

    hours, warnings = missed(17)
    assert hours == pytest.approx(20, abs=0.5)
    assert "outside the model's own set points" in " ".join(warnings)
    assert missed(21.5)[0] < 1


@pytest.mark.parametrize("control", ["heat_pump.heating_demand", "pump.signal"])
def test_demand_that_is_held_back_is_unmet(study, control):
    with cosim.start(study, controls=[control], overrides={"study.days": 4}) as plant:
        while not plant.finished:
            plant.step(3600, {control: 0 if plant.time.hour < 12 else None})
        hourly, overall = plant.results().hourly, plant.results().summary["overall"]
    asked = (hourly["loads.heating"] + hourly["loads.cooling"]).sum() / 1000
    assert overall["heating"] + overall["cooling"] + overall["unmet_load"] == pytest.approx(asked)
    assert overall["unmet_load"] > 0.3 * asked


@pytest.mark.parametrize("coupled", [False, True])
def test_a_mistake_leaves_the_run_usable(study, coupled):
    name, control = ("office-gshp", "heating_pump.signal") if coupled else (study, "pump.signal")
    with cosim.start(name, controls=[control], overrides={"study.days": 1}) as plant:
        for seconds, controls, message in [
            (3600, {control: 0, control[:-1]: 1}, f'Did you mean "{control}"'),
            (3600, {control: np.nan}, "must be a finite number"),
            (3600, {control: "on"}, "must be a finite number"),
            (1000, {}, "not a whole number of this study's steps"),
            (-3600, {}, "not a whole number"),
            (2 * 86400, {}, "Only 86400 s of the study are left"),
        ]:
            with pytest.raises(InputError, match=message):
                plant.step(seconds, controls)
        with pytest.raises(InputError, match="Step until it is `finished`"):
            plant.results()
        to_the_end(plant)
        with pytest.raises(InputError, match="has reached its end"):
            plant.step()
        assert np.allclose(plant.results().hourly, cosim.run(name, overrides={"study.days": 1}).hourly)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"controls": ["heating_pump.signl"]}, 'Did you mean "heating_pump.signal"'),
        ({"controls": ["schedule:Heating Setpoint"]}, 'Did you mean "Heating Set Point"'),
        ({"controls": ["heating_setpoint:Sout"]}, 'Did you mean "South"'),
        ({"controls": ["actuator:Fan|Speed"]}, "names nothing in a model"),
        ({"controls": ["field.mass_flow"]}, "Control the pump"),
        ({"observe": ["variable:Zone Air Temperatur|South"]}, "The model has no .* Output:VariableDictionary"),
        ({"controls": [SET_POINT], "overrides": {"study.years": 2, "building.replay": True}}, "cannot be replayed"),
    ],
)
def test_a_wrong_name_at_the_start(arguments, message):
    with pytest.raises(InputError, match=message), cosim.start("office-gshp", **arguments) as plant:
        plant.step()
    assert engines() == []


def test_no_engine_is_left_behind(tmp_path):
    with pytest.raises(ZeroDivisionError), cosim.start("office-gshp", "out") as plant:
        len(engines()) / (not plant.step())
    cosim.start("office-gshp").step()  # Never closed.
    gc.collect()
    assert (engines(), (tmp_path / "out").exists()) == ([], False)
    script = (
        "import cosim\nwith cosim.start('office-gshp') as plant:\n plant.step(); print(flush=True); plant.step(300 * "
        "86400)"
    )
    for ending in (signal.SIGINT, signal.SIGKILL):
        with subprocess.Popen(
            [sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as caller:
            caller.stdout.readline()
            (engine,) = engines()
            time.sleep(0.2)
            caller.send_signal(ending)
        for _ in range(50):
            if gone := not engine.is_running() or engine.status() == psutil.STATUS_ZOMBIE:
                break
            time.sleep(0.05)
        assert gone


def test_forecasts_come_true(study):
    with cosim.start(study, overrides={"study.days": 3, "study.weather": str(CHICAGO), "study.step": 900}) as plant:
        plant.step(23 * 3600 + 1800)
        heat, air = plant.forecast("loads.heating", 7200, 900), plant.forecast("weather.air_temperature", 7200)
        seen = [plant.step() for _ in range(8)]
        assert heat == pytest.approx([step["loads.heating"] for step in seen])
        assert air[1] == pytest.approx(np.mean([step["weather.air_temperature"] for step in seen[4:]]))
        assert len(plant.forecast("weather.wind_speed", 9 * 86400)) == 216
        with pytest.raises(InputError, match="has no forecast"):
            plant.forecast("field.outlet_temperature", 3600)


def test_futures_that_are_tried_leave_no_trace(study):
    days, random = {"study.days": 2, "study.step": 900}, np.random.default_rng(1)
    with cosim.start(study, controls=["pump.signal"], overrides=days) as plant:
        states = [plant.save()]
        while plant.remaining > 7200:
            plant.step(2700)
            states.append(kept := plant.save())
            plant.restore(states[random.integers(len(states))])
            plant.step(3600, {"pump.signal": 0})
            plant.save()
            plant.restore(kept)
        to_the_end(plant)
        ran = cosim.run(study, overrides=days)
        assert np.allclose(plant.results().hourly, ran.hourly, rtol=1e-9)
        assert (plant.results().warnings, plant.results().summary["steps"]) == (ran.warnings, 192)
    with cosim.start("office-gshp") as plant, pytest.raises(InputError, match="cannot go back in time"):
        plant.save()


@pytest.mark.parametrize(
    ("name", "pump", "days"), [(None, "pump", 2), ("office-gshp", "heating_pump", 2), ("pvt-buried-tank", None, 730)]
)
def test_a_controller_is_called_once_in_each_period(tmp_path, study, name, pump, days):
    if pump is None:
        pump = next(
            key
            for key, item in cosim.run(name, overrides={"study.days": 1}).summary["settings"]["components"].items()
            if item["type"] == "pump"
        )
    (tmp_path / "logger.py").write_text(LOGGER.replace("pump.", f"{pump}."))
    logger = {
        "type": f"{tmp_path}/logger.py:Logger",
        "period": 7200,
        "controls": [f"{pump}.signal"],
        "file": str(tmp_path / "log"),
    }
    cosim.run(
        name or study,
        "out",
        overrides={"study.days": days, "study.start": "01-01", "economics": None, "components.logger": logger},
    )
    calls = (tmp_path / "log").read_text().splitlines()
    assert [call.split()[0] for call in calls] == [str(number + 1) for number in range(12 * days)]
    assert calls[13].endswith("-01-02 02:00:00")
    with pytest.raises(RunError, match=r"logger failed at .* 04:00: logger.py, line 12: ZeroDivisionError"):
        cosim.run(name or study, overrides={"study.days": 1, "components.logger": logger | {"fail_at": 3}})
    for change, message in (({"period": 1000}, "not a whole number"), ({"fail": 1}, 'Did you mean .*"fail_at"')):
        with pytest.raises(InputError, match=message):
            cosim.run(name or study, overrides={"components.logger": logger | change})


def test_the_example_costs_less_than_its_twin_at_no_worse_comfort():
    results, twin = (
        cosim.run("load-shifting"),
        cosim.run("load-shifting", overrides={"components.charger": None, "economics": None}),
    )
    ours, theirs = (
        (
            item.hourly["tariff.price"] * item.hourly[["heat_pump.electric_power", "pump.electric_power"]].sum(axis=1)
        ).sum()
        / 1000
        for item in (results, twin)
    )
    assert results.summary["economics"]["first_year_saving"] == pytest.approx(theirs - ours)
    assert ours < 0.9 * theirs
    assert results.summary["overall"]["setpoint_missed_hours"] <= twin.summary["overall"]["setpoint_missed_hours"]
    assert results.warnings == []
    assert results.summary["overall"]["heating"] == pytest.approx(results.hourly["tank.heating"].sum() / 1000)


def test_a_flat_price_by_the_hour_bills_a_whole_building_as_a_price_does(tmp_path):
    write_csv(tmp_path / "tariff.csv", Price=[0.25] * 8760)
    common = {
        "components.charger": None,
        "components.tariff.file": str(tmp_path / "tariff.csv"),
        "economics.district.price": 0.1,
    }
    common["economics.baselines"] = {
        "model": {"model": True},
        "chiller": {"heating_fuel": "electricity", "heating_efficiency": 1, "cooling_cop": 3},
    }
    hourly, flat = (
        cosim.run("load-shifting", overrides=common | more).summary["economics"]["baselines"]
        for more in ({}, {"economics.electricity": {"price": 0.25}})
    )
    assert [item["npv"] for item in hourly.values()] == pytest.approx([item["npv"] for item in flat.values()])


def office():
    return Environment(
        "office-gshp",
        observations={ROOM: (0, 50), "hour_of_day": (0, 24)},
        actions={"heating_setpoint:South": (16, 22)},
        reward=lambda seen: -seen["heating_heat_pump.electric_power"],
        period=3600,
        overrides={"study.days": 1},
    )


def test_gymnasiums_checker_passes():
    with office() as environment:
        check_env(environment, skip_render_check=True)


def test_four_environments_side_by_side():
    environments = gymnasium.vector.SyncVectorEnv([office] * 4)
    environments.reset()
    assert len(engines()) == 4
    for _ in range(23):
        observations, rewards, _, truncated, _ = environments.step(np.array([[1.0], [0.0], [-1.0], [1.0]]))
    assert observations[:2, 0] == pytest.approx([22, 19], abs=0.3)
    assert (rewards[0], truncated.all()) == (rewards[3], True)
    environments.close()
    assert engines() == []


def test_fifty_resets_leave_memory_level():
    sizes, process = [], psutil.Process()
    with Environment(
        "load-shifting",
        observations=["hour_of_day"],
        actions={"pump.signal": (0, 1)},
        reward=len,
        overrides={"study.days": 1},
    ) as environment:
        for _ in range(50):
            environment.reset()
            gc.collect()
            sizes.append((process.memory_info().rss / 1e6, process.num_fds(), process.num_threads(), len(engines())))
    assert sizes[-1][0] < sizes[9][0] + 5
    assert sizes[-1][1:] == sizes[9][1:]


def test_the_snippets_of_the_docs(tmp_path):
    stepping, futures, controller, learning = doc_blocks("docs/control.md", "python")
    names = {}
    exec(stepping + futures + learning, names)
    assert names["outlets"][100e3] > names["outlets"][50e3]
    (tmp_path / "mine").mkdir()
    study = cosim.examples("office-gshp", "mine")
    (tmp_path / "mine/setback.py").write_text(controller)
    study.write_text(study.read_text() + doc_blocks("docs/control.md", "toml")[0])
    heating = cosim.run(study, overrides=TWO_DAYS).hourly["hot_water.heating_demand"]
    assert heating.iloc[1] < cosim.run("office-gshp", overrides=TWO_DAYS).hourly["hot_water.heating_demand"].iloc[1]
