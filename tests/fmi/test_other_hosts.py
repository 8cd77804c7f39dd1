"""The borefield's FMU in hosts other than FMPy. Expected values are those of the same slave in process."""

import os
import platform
import re
import shutil
import subprocess
import sys

import fmpy
import numpy as np
import pytest

import cosim
from energyplus_models.installation import data_dictionary
from fmi_support import CASES, export_case, host_command
from fmu.ground import Borefield
from fmu.slave import Instance
from support import CHICAGO, FIELD, edit, engine_output, model_text, reporting, with_period

linux = pytest.mark.skipif((sys.platform, platform.machine()) != ("linux", "x86_64"), reason="needs Linux on x86-64")
HOURS = 200
inputs = CASES["borefield"][1]


@pytest.fixture
def expected():
    field = Instance(Borefield(**FIELD))
    return pytest.approx([field.step(3600, **inputs(i)).outlet_temperature for i in range(HOURS)], rel=1e-9)


@linux
def test_trial_16_a_c_host_with_an_empty_environment(tmp_path, expected):
    command = host_command(tmp_path, export_case(tmp_path, "borefield"), HOURS)
    assert list(map(float, subprocess.check_output(command, env={}).split())) == expected
    loaded = re.findall(r"(lib\w+)\.so", subprocess.check_output(["ldd", command[1]], text=True))
    assert "libc" in loaded
    assert set(loaded) <= {"libc", "libm", "libpthread", "libdl"}


@linux
def test_the_windows_binary_under_wine(tmp_path, expected):
    if not shutil.which("wine"):
        pytest.skip("needs wine")
    command = host_command(tmp_path, export_case(tmp_path, "borefield"), HOURS, windows=True)
    # Wine would otherwise offer to download its .NET and HTML engines.
    quiet = {"WINEPREFIX": str(tmp_path / "wine"), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": "mscoree,mshtml="}
    try:
        printed = subprocess.check_output(["wine", *command], env=os.environ | quiet, timeout=300)
    finally:
        subprocess.run(["wineserver", "-k"], env=os.environ | quiet, check=False)
        shutil.rmtree(tmp_path / "wine", ignore_errors=True)
    assert list(map(float, printed.split())) == expected


def test_libcosim(tmp_path, expected):
    pytest.importorskip("libcosimpy")
    path = export_case(tmp_path, "borefield")
    references = {item.name: item.valueReference for item in fmpy.read_model_description(str(path)).modelVariables}
    steps = [{references[name]: value for name, value in inputs(i).items()} for i in range(HOURS)]
    # In a process of its own, since libcosim and PyFMI each bring their own copy of one library.
    script = f"""
from libcosimpy.CosimEnums import CosimVariableType
from libcosimpy.CosimExecution import CosimExecution
from libcosimpy.CosimManipulator import CosimManipulator
from libcosimpy.CosimObserver import CosimObserver
from libcosimpy.CosimSlave import CosimLocalSlave
execution = CosimExecution.from_step_size(3600 * 10**9)
slave = CosimLocalSlave(fmu_path={str(path)!r}, instance_name="field")
index = execution.add_local_slave(slave)
manipulator, observer = CosimManipulator.create_override(), CosimObserver.create_last_value()
execution.add_manipulator(manipulator)
execution.add_observer(observer)
for values in {steps}:
    manipulator.slave_real_values(index, list(values), list(values.values()))
    assert execution.step()
    print("outlet", observer.last_real_values(index, [{references["outlet_temperature"]}])[0])
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert list(map(float, re.findall(r"(?m)^outlet (.*)", printed))) == expected


@pytest.mark.parametrize("version", [1, 2])  # PyFMI has no co-simulation for FMI 3.
def test_pyfmi(tmp_path, expected, version):
    unit = pytest.importorskip("pyfmi").load_fmu(str(export_case(tmp_path, "borefield", version)))
    unit.initialize()
    outlets = []
    for i in range(HOURS):
        unit.set(list(inputs(i)), list(inputs(i).values()))
        assert unit.do_step(3600.0 * i, 3600.0) == 0
        outlets.append(unit.get("outlet_temperature")[0])
    assert outlets == expected


def test_pyfmis_master(tmp_path):
    pyfmi = pytest.importorskip("pyfmi")
    pump, field = (pyfmi.load_fmu(str(export_case(tmp_path, kind))) for kind in ("pump", "borefield"))
    pump.set(["signal", "design_power"], [1.0, 1e4])
    connections = [
        (pump, "mass_flow", field, "mass_flow"),
        (pump, "outlet_temperature", field, "inlet_temperature"),
        (field, "outlet_temperature", pump, "inlet_temperature"),
    ]
    master = pyfmi.Master([pump, field], connections)
    options = master.simulate_options()
    options["step_size"] = 60.0
    result = master.simulate(final_time=86400.0, options=options)[field]
    # That master exchanges values one step late, which only acts like more water in the loop.
    solved = Instance(Borefield(**FIELD)).step(86400, imposed_heat=1e4, mass_flow=2.0)
    assert result["outlet_temperature"][-1] == pytest.approx(solved.outlet_temperature, abs=0.1)
    assert result["heat_to_ground"][-1] == pytest.approx(1e4, rel=0.02)


def test_the_stock_energyplus_executable(tmp_path, evidence):
    name, node = "Vertical Ground Heat Exchanger", ("GHE Outlet Node", "System Node Temperature")
    text = edit(model_text("GSHP-GLHE"), "GroundHeatExchanger:ResponseFactors", {3: 12})
    text = reporting(with_period(edit(text, "CondenserLoop", {7: 1}), (7, 14), (7, 1)), node)
    (tmp_path / "model.idf").write_text(text)
    study = cosim.init("model.idf", CHICAGO).study
    ours = cosim.run(study, overrides={"study.start": "07-01", "study.days": 14}).hourly
    exported = cosim.export(study, "field", "field.fmu", fmi=1)

    # As the comments at the top of the objects say.
    text = edit(text, "GroundHeatExchanger:System", None, name).replace(
        "GroundHeatExchanger:System", "PlantComponent:UserDefined"
    )
    (tmp_path / "plain.idf").write_text(text + exported.idf.read_text())
    stock = [data_dictionary().with_name("energyplus"), "-w", CHICAGO, "-d", "plain", "plain.idf"]
    subprocess.run(stock, env={}, capture_output=True, check=False)
    assert "Completed Successfully" in (log := (tmp_path / "plain/eplusout.err").read_text()), log
    assert "** Severe" not in log
    outlet, heat = (
        engine_output(tmp_path / "plain", *node),
        engine_output(tmp_path / "plain", "field_heat_to_ground", "Schedule Value"),
    )
    rms = np.sqrt(np.mean((outlet - ours["field.outlet_temperature"]) ** 2))
    bias = np.mean(outlet - ours["field.outlet_temperature"])
    assert np.ptp(outlet) > 10
    assert np.corrcoef(outlet, heat)[0, 1] > 0.7
    # The engine's lag blurs each day's swing, but must not shift the level.
    what = f"Our FMI 1.0 borefield in the stock executable for 14 days, which differs by {rms:.1f} K RMS"
    evidence("EnergyPlus 25.2", "peer").within(f"{what} from `geocosim run`: mean difference, K", bias, -0.5, 0.5)
