"""Exported FMUs, under FMPy. Expected values are those of the same slave in process."""

import sys
import zipfile

import fmpy
import numpy as np
import pytest
from fmpy.fmi1 import FMICallException
from fmpy.validation import validate_fmu

import cosim
from cosim.loading import kinds
from fmi_support import CASES, Running, export_case
from fmu.ground import Borefield
from fmu.heat_pump import HeatPump
from fmu.slave import Instance
from support import FIELD, geocosim, noisy_load, plant_study, write_study

pytestmark = pytest.mark.filterwarnings(r"ignore:[A-Z]\w+\x3a :UserWarning")
STEPS = [3600, 60, 0.5, 86400, 900, 900, 3e6] * 12


def drive(unit, kind, first=0, end=None):
    return [unit.step(STEPS[i], **CASES[kind][1](i)) for i in range(first, end or len(STEPS))]


def assert_same(results, expected):
    for ours, theirs in zip(results, expected, strict=True):
        assert ours == pytest.approx(theirs if isinstance(theirs, dict) else vars(theirs), rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("kind", dict(kinds.slaves()))
def test_every_slave_exports_validates_and_matches(tmp_path, kind, version):
    path = export_case(tmp_path, kind, version)
    assert validate_fmu(str(path)) == []
    with zipfile.ZipFile(path) as archive:
        libraries = sorted(archive.read(name)[:4] for name in archive.namelist() if "." in name and "binaries" in name)
        assert kinds.built_in(kind, "").outputs[0].name in archive.read("documentation/index.html").decode()
    assert {start[:2] for start in libraries} == {b"MZ", b"\x7fE", b"\xcf\xfa"}  # Windows, Linux and macOS.
    unit = Running(path, start=-12345.0)
    described = [item for item in unit.description.modelVariables if item.name != "time"]
    assert all(item.unit and item.description and item.start is not None for item in described)

    expected = drive(Instance(kinds.built_in(kind, "")(**CASES[kind][0])), kind)
    assert_same(drive(unit, kind), expected)
    unit.fmu.reset()
    unit.initialise(1e9)
    assert_same(drive(unit, kind), expected)


@pytest.mark.parametrize("version", [2, 3])
def test_trial_17_many_fmus_in_one_process_with_their_states_saved(tmp_path, version):
    kinds = ("borefield", "heat_pump", "flat_plate_collector", "pvt_collector", "water_tank", "line_heater")
    paths = [(kind, export_case(tmp_path, kind, version)) for kind in kinds]
    paths += [paths[0], ("borefield", export_case(tmp_path, "borefield", version, "short", length=50))]
    solo = [drive(Running(path), kind) for kind, path in paths]
    assert solo[0] != solo[-1]
    units = [(kind, Running(path)) for kind, path in paths]
    for i in range(40):
        assert [drive(unit, kind, i, i + 1)[0] for kind, unit in units] == [run[i] for run in solo]
    states = [unit.on_state("get") for _, unit in units]
    for (kind, unit), (_, path), state, run in zip(units, paths, states, solo, strict=True):
        drive(unit, kind, 3, 20)
        unit.on_state("set", state)
        assert unit.get() == run[39]
        assert drive(unit, kind, 40) == run[40:]
        fresh = Running(path)
        fresh.on_state("set", fresh.on_state("deserialize", unit.on_state("serialize", state)))
        assert drive(fresh, kind, 40) == run[40:]
    with pytest.raises(FMICallException):
        units[-1][1].on_state("deserialize", units[0][1].on_state("serialize", states[0]))


@pytest.mark.parametrize("version", [2, 3])
def test_parameters_are_set_within_their_limits_and_errors_reach_the_log(tmp_path, version, capsys):
    path, changes = export_case(tmp_path, "heat_pump", version), {"heating_capacity": 6e3, "carnot_fraction": 0.4}
    expected = drive(Instance(HeatPump(**CASES["heat_pump"][0] | changes)), "heat_pump")
    unit = Running(path, **changes)
    assert_same(drive(unit, "heat_pump"), expected)
    assert capsys.readouterr().out.count("the demand was above its capacity") == 1
    for values, message in [
        ({"carnot_fraction": 0}, "carnot_fraction is outside its limits"),
        ({"units": 2}, "units was fixed at export"),
        ({"heating_demand": np.nan}, "must be a finite number"),
        ({"heating_demand": -1}, "Give cooling as a positive"),
    ]:
        with pytest.raises(FMICallException):
            unit.step(60, **values)
        assert message in capsys.readouterr().out


def test_a_borefield_driven_by_heat_with_another_ground_temperature(tmp_path):
    field = {"type": "borefield", **FIELD, "borehole_resistance": 0.1, "inputs": {"mass_flow": 2, "imposed_heat": 0}}
    exported = cosim.export(write_study(tmp_path, {"components": {"field": field}}), "field")
    assert exported.inputs == ["mass_flow", "imposed_heat", "specific_heat"]
    unit = Running(exported.path, ground_temperature=15)
    assert unit.get()["outlet_temperature"] == 15
    expected = Instance(Borefield(**FIELD, borehole_resistance=0.1)).step(86400, mass_flow=2, imposed_heat=1e4)
    assert unit.step(86400, imposed_heat=1e4)["outlet_temperature"] == pytest.approx(expected.outlet_temperature + 4)


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_whole_plant_gives_what_its_study_gives(tmp_path, version):
    study, short = plant_study(tmp_path, -noisy_load(25e3)), {"components.field.length": 30}
    hourly = cosim.run(study, overrides=short | {"study.days": 20}).hourly
    exported = cosim.export(study, fmi=version, overrides=short)
    assert exported.inputs == ["loads.heating", "loads.cooling"]
    assert validate_fmu(str(exported.path)) == []
    # Each value is held for its hour.
    times = 3600.0 * np.arange(len(hourly) + 1).repeat(2)[1:-1]
    inputs = np.rec.fromarrays(
        [times, *hourly[exported.inputs].to_numpy().repeat(2, axis=0).T], names=["time", *exported.inputs]
    )
    result = fmpy.simulate_fmu(str(exported.path), stop_time=times[-1], output_interval=3600, input=inputs)
    assert hourly["heat_pump.unmet_load"].max() > 1000
    for name in exported.outputs:
        assert result[name][1:] == pytest.approx(hourly[name].to_numpy(), rel=1e-6, abs=0.01)


def test_a_buildings_plant_has_its_couplings_as_ports():
    unit = Running(cosim.export("office-gshp").path, **{"heating_heat_pump.heating_capacity": 1e4})
    water = {"hot_water.heating_demand": 5e4, "hot_water.return_temperature": 40, "hot_water.mass_flow": 2}
    outputs = unit.step(600, **water)
    assert outputs["hot_water.supply_temperature"] == pytest.approx(40 + (1e4 + 2e4) / 2 / 4186)
    taken = outputs["heating_heat_pump.source_heat"] + outputs["heating_pump.electric_power"]
    assert outputs["field.heat_to_ground"] == pytest.approx(taken, rel=1e-6)


def test_a_zones_plant_has_the_room_as_ports():
    exported = cosim.export("year-round-ground")
    outputs = Running(exported.path).step(600, **{"room.cooling_demand": 500})
    assert outputs["room.air_mass_flow"] * 1006 * (25 - outputs["room.supply_temperature"]) == pytest.approx(
        500, rel=0.1
    )


def test_a_constant_of_the_study_is_an_input_of_the_plant(tmp_path):
    first = {"type": "borefield", **FIELD, "inputs": {"mass_flow": 2, "inlet_temperature": 20}}
    components = {"first": first, "second": first | {"inputs": {"inlet": "first.outlet"}}}
    unit = Running(cosim.export(write_study(tmp_path, {"components": components})).path)
    assert unit.step(3600)["second.heat_to_ground"] > 1000
    assert unit.step(3600, **{"first.mass_flow": 0})["second.heat_to_ground"] == 0


OWN = """import math

import numpy as np

from fmu.slave import Slave, Variable


def soften(x):
    return math.tanh(x)


class Own(Slave):
    gain: float = 2.0
    inputs = (Variable("x", "", '"A" <b> 100% */ \\\\ é'),)
    outputs = (Variable("y", "W/m2", ""),)
    statuses = {1: 'over "100%" #1 */ é'}

    @staticmethod
    def step(parameters, state, inputs, outputs, dt):
        outputs.y = parameters.gain * soften(inputs.x)
        LINE
"""


def own_study(folder, line):
    (folder / "own.py").write_text(OWN.replace("LINE", line), encoding="utf-8")
    return write_study(folder, {"components": {"own": {"type": "own.py:Own", "inputs": {"x": 0}}}})


@pytest.mark.parametrize("line", ["pass", "return 1"])
def test_a_users_plain_slave_exports_and_its_text_stays_text(tmp_path, line, capsys):
    path = cosim.export(own_study(tmp_path, line), "own", "2 my unit.fmu").path
    assert validate_fmu(str(path)) == []
    assert Running(path, gain=3).step(1, x=0.5)["y"] == pytest.approx(3 * np.tanh(0.5))
    assert ('over "100%" #' in capsys.readouterr().out) == (line != "pass")


@pytest.mark.parametrize(
    "line",
    [
        "outputs.y = len(open('x').read())",
        "outputs.y = np.zeros(3).sum()",
        "print(dt)",
        "import json",
        "outputs.y = np.random.rand()",
    ],
)
def test_a_step_that_cannot_be_built_is_named_by_its_line(tmp_path, line):
    with pytest.raises(cosim.InputError, match=r"own\.py, line 21, cannot be built natively") as error:
        cosim.export(own_study(tmp_path, line), "own")
    assert line in str(error.value)


def test_the_command_and_what_it_refuses(tmp_path):
    for _ in range(2):  # An earlier export is replaced.
        assert geocosim("export", "office-gshp", "field", "-o", "field.fmu", "--fmi", "1").returncode == 0
    (tmp_path / "field.idf").write_text("my model")
    (tmp_path / "theirs.fmu").write_text("theirs")
    for arguments, message in [
        (["field", "-o", "field.fmu", "--fmi", "1"], "field.idf would take the objects"),
        (["field", "-o", "theirs.fmu"], "is not overwritten"),
        (["feild"], 'Did you mean "field"'),
        (["field", "--fmi", "4"], "Choose 1, 2 or 3"),
        (["field", "-o", "field.zip"], "must end in .fmu"),
    ]:
        finished = geocosim("export", "office-gshp", *arguments)
        assert (finished.returncode, message in finished.stderr) == (2, True), finished.stderr
    assert [(tmp_path / name).read_text() for name in ("field.idf", "theirs.fmu")] == ["my model", "theirs"]


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "ziglang", None)
    with pytest.raises(cosim.InputError, match=r"needs the `export` extra"):
        cosim.export("office-gshp", "field")
