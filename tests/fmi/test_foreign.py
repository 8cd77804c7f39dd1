"""FMUs that are not ours: a strict one in C, and those that other tools made."""

import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import fmpy
import numpy as np
import pytest

import cosim
from cosim.fmi.divergence import Watch
from fmi_support import Running, export_case
from fmu.export.sources import standard_headers
from support import CHICAGO, ROOT, write_study

OTHERS = Path(os.environ.get("GEOCOSIM_TEST_FMUS", ROOT.parent / "fmus"))
VARIABLES = [
    ("air", "input", 'start="0"'),
    ("rise", "input", 'start="0" unit="K"'),
    ("crash_at", "parameter", 'start="1e30"'),
    ("parts", "structuralParameter", 'start="1"'),
    *((name, "output", "") for name in ("temperature", "clock", "echo")),
]
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these FMUs are built for Linux")


@pytest.fixture(scope="module")
def strict(tmp_path_factory):
    folder, source = tmp_path_factory.mktemp("strict"), (ROOT / "tests/fmi/strict.c").read_text()
    for version, place in ((2, "linux64"), (3, "x86_64-linux")):
        header = (standard_headers() / f"fmi{version}FunctionTypes.h").read_text()
        rest = {name for name in re.findall(rf"(fmi{version}\w+)TYPE", header) if f"{name}(" not in source}
        (folder / f"{version}.c").write_text(source + "".join(f"int {name}() {{ return 0; }}\n" for name in rest))
        build = [
            sys.executable,
            "-m",
            "ziglang",
            "cc",
            "-target",
            "x86_64-linux-gnu.2.17",
            "-shared",
            "-O2",
            "-s",
            "-w",
        ]
        subprocess.run([*build, f"-DFMI={version}", f"{version}.c", "-o", "strict.so"], cwd=folder, check=True)
        with zipfile.ZipFile(folder / f"{version}.fmu", "w") as archive:
            archive.write(folder / "strict.so", f"binaries/{place}/strict.so")
            archive.writestr("modelDescription.xml", description(version))
    return lambda version=2, **settings: {"type": "fmu", "file": str(folder / f"{version}.fmu"), **settings}


def description(version):
    lines = []
    for reference, (name, causality, more) in enumerate(VARIABLES):
        causality = "parameter" if version == 2 and name == "parts" else causality
        common = f'name="{name}" valueReference="{reference}" causality="{causality}"'
        common += ' variability="fixed"' * causality.endswith("arameter")
        lines.append(
            f"<Float64 {common} {more}/>"
            if version == 3
            else f"<ScalarVariable {common}><Real {more}/></ScalarVariable>"
        )
    return (
        f'<fmiModelDescription fmiVersion="{version}.0" modelName="strict" guid="0" instantiationToken="0">'
        '<CoSimulation modelIdentifier="strict" canHandleVariableCommunicationStepSize="true"/>'
        f"<ModelVariables>{''.join(lines)}</ModelVariables><ModelStructure/></fmiModelDescription>"
    )


def run(folder, part, **study):
    return cosim.run(write_study(folder, {"study": {"days": 1} | study, "components": {"part": part}}))


@pytest.mark.parametrize("version", [2, 3])
def test_calls_come_in_the_standards_order(tmp_path, strict, version):
    part = strict(version, max_step=100, parameters={"parts": 3}, inputs={"rise": 5}, units={"rise": ""})
    results = run(tmp_path, part)
    assert (set(results.hourly["part.echo"]), results.warnings) == ({15}, [])


def test_trial_50_explicit_euler_at_too_long_a_step(tmp_path, strict):
    with pytest.raises(cosim.RunError, match=r'"temperature" has run away.* at steps of 3600 s. Set `max_step`'):
        run(tmp_path, strict())
    hourly = run(tmp_path, strict(max_step=1, inputs={"air": 10})).hourly["part.temperature"]
    assert np.allclose(hourly, 10 + 40 * np.exp(-3.6 * np.arange(1, 25)), atol=0.01)


def test_growth_that_is_not_divergence():
    steps, noise = np.arange(1.0, 20_000), np.random.default_rng(1).normal(size=19_999)
    for values in (3.6e9 * steps, steps**3, 1e8 * (steps > 50), 1e6 * noise, 1e7 * (steps % 2), 1e6 * noise.cumsum()):
        assert not any(map(Watch(False).diverges, values.tolist()))
    for values in ((-1.02) ** steps[:50], 1.1 ** steps[:400] * np.cos(steps[:400])):
        assert any(map(Watch(False).diverges, values.tolist()))


def test_trial_51_what_is_guessed_is_said(tmp_path, strict):
    part = strict(max_step=100, inputs={"rise": 5, "air": "weather.air_temperature"})
    results = run(tmp_path, part, start="07-15", weather=str(CHICAGO))
    clock, rise, air = results.warnings
    assert "its clock starts at 0, and the study on 15 July" in clock
    assert "so that 5 is sent as 278.15" in rise
    assert '"air" has no unit, and is sent degC' in air
    for start, first in (("calendar", 195 * 86400), (500, 500)):
        mended = part | {"start_time": start, "units": {"rise": "", "air": "degC"}}
        results = run(tmp_path, mended, start="07-15", weather=str(CHICAGO))
        assert list(results.hourly[["part.clock", "part.echo"]].iloc[0]) == pytest.approx([first + 3600, 5])
        assert results.warnings == []


def test_a_crash_is_contained_with_and_without_a_building(tmp_path, strict):
    part = strict(max_step=100, parameters={"crash_at": 7200})
    with pytest.raises(cosim.RunError, match="part failed at 2017-01-01 02:00: it crashed with exit status -6"):
        run(tmp_path, part)
    with pytest.raises(cosim.RunError, match=r"part failed at .* it crashed with exit status -6"):
        cosim.run("office-gshp", overrides={"study.days": 1, "components.part": part})


def test_trial_52_a_solvers_noise_counts_as_nothing(tmp_path):
    field, unit = (Running(export_case(tmp_path, kind)) for kind in ("borefield", "heat_pump"))
    assert field.step(60, mass_flow=-1e-12, inlet_temperature=5)["reynolds_number"] == 0
    assert unit.step(60, heating_demand=-1e-9)["heating"] == 0
    with pytest.raises(Exception, match="fmi2DoStep"):
        field.step(60, mass_flow=-1e-3)


def test_an_export_for_one_system_and_the_folders_of_all():
    def folders(**options):
        names = zipfile.ZipFile(cosim.export("borefield-sizing", "field", **options).path).namelist()
        return {name.split("/")[1] for name in names if name.startswith("binaries/")} - {""}

    assert folders(system="windows") == {"win64"}
    assert folders() == {"linux64", "win64", "aarch64-darwin", "darwin64"}
    with pytest.raises(cosim.InputError, match='Did you mean "macos"'):
        folders(system="mac")


def other(name):
    if not (OTHERS / f"{name}.fmu").exists():
        pytest.skip(f"needs {name}.fmu in {OTHERS}; see docs/architecture.md")
    return str(OTHERS / f"{name}.fmu")


@pytest.mark.parametrize(
    ("name", "step"),
    [
        ("Dahlquist", 0.1),
        ("Feedthrough", 60),
        ("Chassis", 60),
        ("StateInitExample", 60),
        ("PumpAndValve_linux", 60),
    ],
)
def test_an_fmu_of_another_tool_gives_what_it_gives_in_fmpy(tmp_path, name, step):
    hourly = run(tmp_path, {"type": "fmu", "file": other(name), "max_step": max(step, 60)}).hourly
    theirs = fmpy.simulate_fmu(
        other(name), start_time=0, stop_time=3600, output_interval=60, fmi_type="CoSimulation", validate=False
    )
    for column in set(theirs.dtype.names) - {"time", "CPUtime"}:
        assert hourly[f"part.{column}"].iloc[0] in (
            pytest.approx(float(theirs[column][-1])),
            pytest.approx(theirs[column][-1] - 273.15),
        )


@pytest.mark.parametrize(
    ("name", "message"), [("identity", "is for FMI 1.0"), ("HeatPumpSystemWithInput", "It has win32, win64")]
)
def test_one_that_cannot_run_here_is_told_why(tmp_path, name, message):
    with pytest.raises(cosim.InputError, match=message):
        run(tmp_path, {"type": "fmu", "file": other(name)})
