"""FMUs as components of a study: our own, and one built with PythonFMU."""

import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

import cosim
from fmi_support import export_case
from support import CHICAGO, FIELD, doc_blocks, noisy_load, plant_study, write_csv, write_study

TANK = """
from pythonfmu import Boolean, Fmi2Causality, Fmi2Slave, Fmi2Variability, Integer, Real


class Tank(Fmi2Slave):
    def __init__(self, **kwargs):
        super().__init__(**kwargs)
        self.power, self.air, self.temperature, self.first, self.steps, self.above = 0.0, 273.15, 0.0, 283.15, 0, False
        self.register_variable(Real("power", causality=Fmi2Causality.input))
        self.register_variable(Real("air", causality=Fmi2Causality.input))
        self.register_variable(Real("first", causality=Fmi2Causality.parameter, variability=Fmi2Variability.tunable))
        self.register_variable(Real("temperature", causality=Fmi2Causality.output))
        self.register_variable(Integer("steps", causality=Fmi2Causality.output, variability=Fmi2Variability.discrete))
        self.register_variable(Boolean("above", causality=Fmi2Causality.output, variability=Fmi2Variability.discrete))

    def exit_initialization_mode(self):
        self.temperature = self.first

    def do_step(self, current_time, step_size):
        self.temperature += self.power * step_size / 3600  # A kelvin for each kWh.
        self.above = self.temperature > self.air
        self.steps += 1
        return self.power >= 0
"""


@pytest.fixture(params=["fmpy", "pyfmi"])
def loader(request):
    if request.param == "pyfmi":
        pytest.importorskip("pyfmi")
    return request.param


@pytest.fixture
def tank(tmp_path):
    (tmp_path / "tank_model.py").write_text(TANK)
    subprocess.run(
        [sys.executable, "-m", "pythonfmu", "build", "-f", "tank_model.py", "--no-external-tool"], check=True
    )
    units = {"power": "kW", "air": "K", "temperature": "K", "first": "K"}
    return {"type": "fmu", "file": str(tmp_path / "Tank.fmu"), "units": units, "parameters": {"first": 20}}


def rewritten(path, change):
    """Return a copy of an FMU in which `change` has been applied to the dictionary of its files."""
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    change(files)
    with zipfile.ZipFile(copy := path.with_name("changed.fmu"), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return copy


def in_description(old, new):
    def change(files):
        assert old.encode() in files["modelDescription.xml"]
        files["modelDescription.xml"] = files["modelDescription.xml"].replace(old.encode(), new.encode())

    return change


@pytest.mark.parametrize("version", [2, 3])
def test_the_office_gives_the_same_with_its_borefield_as_an_fmu(version):
    inlet = ["heating_heat_pump.source_outlet", "cooling_heat_pump.source_outlet"]
    field = {
        "type": "fmu",
        "file": str(cosim.export("office-gshp", "field", fmi=version).path),
        "inputs": {"inlet": inlet},
    }
    period = {"study.start": "04-05", "study.days": 14}
    own, imported = (cosim.run("office-gshp", overrides=period | more) for more in ({}, {"components.field": field}))
    assert np.allclose(imported.hourly[own.hourly.columns], own.hourly, rtol=1e-9, atol=1e-6)
    assert imported.summary["overall"] == pytest.approx(own.summary["overall"])
    assert imported.summary["energy_balance_error"] <= 1e-3


@pytest.mark.parametrize(("loader", "version"), [("fmpy", 2), ("fmpy", 3), ("pyfmi", 2)], indirect=["loader"])
def test_an_fmu_that_rolls_back_is_iterated_and_its_warnings_are_passed_on(tmp_path, loader, version):
    study, common = plant_study(tmp_path, -noisy_load(25e3)), {"study.days": 10, "components.field.fluid": "water"}
    common["components.field.length"] = 50
    path = cosim.export(study, "field", fmi=version, overrides=common).path
    field = {"type": "fmu", "file": str(path), "loader": loader, "inputs": {"inlet": "heat_pump.source_outlet"}}
    own, imported = (
        cosim.run(study, overrides=common),
        cosim.run(study, overrides={"study.days": 10, "components.field": field}),
    )
    assert np.allclose(imported.hourly, own.hourly, rtol=1e-9, atol=1e-6)
    assert any(warning.startswith("field: the FMU says: the fluid fell below") for warning in imported.warnings)


def test_a_pythonfmu_unit_with_its_units_converted(tmp_path, tank, loader):
    write_csv(tmp_path / "power.csv", power=np.arange(24) * 100)
    series = {"type": "series", "file": "power.csv", "signals": {"power": {"column": "power", "unit": "W"}}}
    components = {"data": series, "tank": tank | {"loader": loader, "inputs": {"power": "data.power", "air": 25}}}
    for _ in range(2):  # Such FMUs are known to crash when they are loaded again.
        results = cosim.run(write_study(tmp_path, {"study": {"days": 1}, "components": components}))
    expected = 20 + np.cumsum(np.arange(24) / 10)
    assert np.allclose(results.hourly["tank.temperature"], expected)
    assert np.array_equal(results.hourly["tank.above"], expected > 25)
    assert results.summary["units"]["tank.temperature"] == "degC"
    assert "Tank.fmu cannot roll back, so it was stepped once per accepted step" in results.summary["notes"][0]


def test_the_snippet_of_the_docs(tmp_path, tank):
    Path(tank["file"]).rename("tank.fmu")
    write_csv(tmp_path / "loads.csv", heat=[500] * 24)
    loads = {"type": "series", "file": "loads.csv", "signals": {"heat": "heat"}}
    study = write_study(tmp_path, {"study": {"days": 1, "weather": str(CHICAGO)}, "components": {"loads": loads}})
    study.write_text(study.read_text() + doc_blocks("docs/fmus.md", "toml")[0])
    assert cosim.run(study).hourly["tank.temperature"].iloc[-1] == pytest.approx(20 + 24 * 0.5)


def test_one_that_cannot_roll_back_is_stepped_once_per_accepted_step_of_the_engine(tank):
    results = cosim.run(
        "office-gshp", overrides={"study.days": 2, "components.tank": tank | {"inputs": {"power": 1000}}}
    )
    last = results.hourly.iloc[-1]
    assert results.summary["steps"] - 4 <= last["tank.steps"] < results.summary["steps"]
    assert last["tank.temperature"] == pytest.approx(20 + 47.375)  # The mean of four steps, each one late.
    assert any("Its outputs are one step late" in warning for warning in results.warnings)


def test_an_fmu_that_fails_is_named_with_its_own_words(tmp_path, loader):
    field = {
        "type": "fmu",
        "file": str(export_case(tmp_path, "borefield")),
        "loader": loader,
        "inputs": {"mass_flow": -1},
    }
    with pytest.raises(cosim.RunError, match=r"field failed at 2017-01-01 00:00: .*mass_flow is negative"):
        cosim.run(write_study(tmp_path, {"components": {"field": field}}))


def test_declared_kelvin_is_converted_both_ways(tmp_path):
    def in_kelvin(files):
        in_description('"degC"', '"kelvin"')(files)
        in_description(' offset="273.15"', "")(files)

    # The same binary, now said to work in a unit that is known only by its definition. It is linear in temperature.
    path = rewritten(export_case(tmp_path, "borefield"), in_kelvin)
    inputs = {"mass_flow": 2, "inlet_temperature": 20}
    components = {
        "theirs": {"type": "fmu", "file": str(path), "parameters": {"ground_temperature": -200}, "inputs": inputs},
        "ours": {"type": "borefield", **FIELD, "inputs": inputs | {"inlet_temperature": 20 + 211}},
    }
    hourly = cosim.run(write_study(tmp_path, {"study": {"days": 1}, "components": components})).hourly
    assert np.allclose(hourly["theirs.outlet_temperature"], hourly["ours.outlet_temperature"] - 211)


def test_a_whole_plant_comes_back_in(tmp_path):
    study = plant_study(tmp_path, -noisy_load(25e3))
    plant = {"type": "fmu", "file": str(cosim.export(study).path), "parameters": {"field": {"ground_temperature": 11}}}
    plant["inputs"] = {"loads": {"heating": "loads.heating", "cooling": "loads.cooling"}}
    hourly = cosim.run(study, overrides={"study.days": 5, "components.twin": plant}).hourly
    assert np.allclose(hourly["twin.field.outlet_temperature"], hourly["field.outlet_temperature"], atol=1e-5)


def without_linux(files):
    for name in [name for name in files if "linux" in name]:
        del files[name]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (without_linux, "has no binary for this system .* It has aarch64-darwin, darwin64, win64"),
        (in_description("<CoSimulation", "<ModelExchange"), "is for model exchange only"),
        (lambda files: files.update({"../outside.txt": b"x"}), 'holds "../outside.txt", which leads out of its folder'),
        (lambda files: files.update({"C:\\outside.txt": b"x"}), "leads out of its folder"),
        (lambda files: files.pop("modelDescription.xml"), "modelDescription.xml cannot be read"),
        (in_description("</ModelVariables>", ""), "modelDescription.xml cannot be read"),
        (lambda files: files.update({"binaries/linux64/pump.so": b"junk"}), "could not be started"),
        (in_description('guid="{', 'guid="{0'), "could not be started"),
    ],
)
@pytest.mark.skipif(sys.platform != "linux", reason="damages the Linux binary")
def test_bad_archives_are_refused(tmp_path, change, message):
    path = rewritten(export_case(tmp_path, "pump"), change)
    with pytest.raises(cosim.InputError, match=f"changed.fmu.*{message}"):
        cosim.run(write_study(tmp_path, {"components": {"part": {"type": "fmu", "file": str(path)}}}))


def test_a_cut_archive_and_bad_settings_are_refused(tmp_path):
    path = export_case(tmp_path, "borefield")
    (tmp_path / "cut.fmu").write_bytes(path.read_bytes()[:5000])
    for settings, message in [
        ({"file": "cut.fmu"}, "cut.fmu is damaged, or is no FMU"),
        ({"parameters": {"ground_temperatur": 5}}, 'Did you mean "ground_temperature"'),
        ({"parameters": {"length": 5}}, "no such parameter that can be set"),
        ({"parameters": {"ground_temperature": 500}}, "ground_temperature is outside its limits"),
        ({"parameters": {"ground_temperature": 283}, "units": {"ground_temperature": "K"}}, "Give it in Celsius"),
        ({"inputs": {"massflow": 5}}, 'Did you mean "mass_flow"'),
    ]:
        with pytest.raises(cosim.InputError, match=message):
            cosim.run(write_study(tmp_path, {"components": {"part": {"type": "fmu", "file": str(path)} | settings}}))
    with pytest.raises(cosim.InputError, match="an FMU cannot be built into another"):
        cosim.export(write_study(tmp_path, {"components": {"part": {"type": "fmu", "file": str(path)}}}))
