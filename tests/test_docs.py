"""The docs' snippets run, and the component reference is current. Run this file to write that reference."""

import re
import shutil
import subprocess
import sys

import numpy as np
import pytest

import cosim
from cosim.loading import kinds
from cosim.signals import planes
from fmu.ground.layout import Boreholes
from fmu.heat_pump.catalogue import AirCatalogue, Catalogue
from fmu.heat_pump.certificate import Certificate
from fmu.slave.reference import reference, settings_table
from support import ROOT, doc_blocks, noisy_load, plant_study, write_csv

REFERENCE = ROOT / "docs" / "components.md"


def component_reference():
    sections = [reference(kind, kinds.built_in(kind, "")) for kind in dict(kinds.slaves())]
    intro = (
        "# Components\n\nWritten from the components' declarations by `make docs`. "
        "For `series`, see [the study file](study.md#series)."
    )
    catalogue = f"## Columns of a heat pump's catalogue\n\n{settings_table(Catalogue)}"
    catalogue += f"\n\n## Columns of a water-to-air unit's catalogue\n\n{settings_table(AirCatalogue)}"
    catalogue += f"\n\n## Columns of a heat pump's certificate\n\n{settings_table(Certificate)}"
    catalogue += f"\n\n## Columns of a borefield's layout\n\n{settings_table(Boreholes)}"
    outputs = ", ".join(f"`{item.name}` ({item.unit}: {item.description.lower()})" for item in planes.OUTPUTS)
    plane = f"## `plane`\n\n{planes.Plane.__doc__}\n\n{settings_table(planes.Plane)}\n\nOutputs: {outputs}."
    index = ", ".join(f"[`{kind}`](#{kind})" for kind in sorted([*dict(kinds.slaves()), "plane"]))
    return "\n\n".join([intro, index, *sections, plane, catalogue]) + "\n"


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout


def test_the_component_reference_is_current():
    assert REFERENCE.read_text(encoding="utf-8") == component_reference(), "run `make docs`"


def test_trial_19_an_outlet_temperature_in_ten_lines():
    code = doc_blocks("docs/python.md", "python")[1]
    assert len(code.splitlines()) <= 10
    printed = python(code).strip()
    assert 2 < float(printed.split()[0]) < 11
    assert f"# {printed}" in code


def test_running_a_study_from_python():
    assert float(python(doc_blocks("docs/python.md", "python")[0]).split()[0]) > 2


def test_the_study_file_example(tmp_path):
    load = noisy_load(100)
    write_csv(tmp_path / "loads.csv", Cooling=load.clip(min=0), Heating=(-load).clip(min=0))
    (tmp_path / "study.toml").write_text(doc_blocks("docs/study.md", "toml")[0])
    assert np.allclose(cosim.run("study.toml").hourly["field.heat_to_ground"], 1000 * np.tile(load, 10))


def test_the_snippets_on_a_borefield_its_loads_and_its_plot(tmp_path):
    shutil.copyfile(ROOT / "cosim/examples/borefield-plot/monthly.csv", "monthly.csv")
    loads = doc_blocks("docs/study.md", "toml")[1].replace("signals.heat = {", "signals.heat = { scale = 0.1,")
    ground, boreholes, pipes = doc_blocks("docs/borefield.md", "toml")
    field = (
        f"{loads}[components.field]\ntype = 'borefield'\ninputs = {{ mass_flow = 1.5, imposed_heat = 'loads.heat' }}\n"
    )
    (tmp_path / "study.toml").write_text(field + ground + boreholes + pipes)
    assert cosim.run("study.toml").hourly["field.heat_to_ground"].min() == pytest.approx(-12e3)
    (tmp_path / "study.toml").write_text(field + ground + pipes + "".join(doc_blocks("docs/sizing.md", "toml")[:2]))
    assert cosim.size("study.toml").summary["sizing"]["margin"] >= 0


def test_the_log_of_the_page_on_files(tmp_path):
    (tmp_path / "log.csv").write_text(doc_blocks("docs/files.md", "csv")[0])
    (tmp_path / "study.toml").write_text(doc_blocks("docs/files.md", "toml")[0])
    assert list(cosim.run("study.toml").hourly["log.heat"][::6]) == [1250.5e3, 1400e3, 1250e3, 1100e3]


def test_the_appraisal_snippet():
    code = doc_blocks("docs/economics.md", "python")[0]
    assert f"# {python(code).strip()}\n" in code


@pytest.mark.parametrize(
    ("page", "command", "section"),
    [
        ("sizing", cosim.size, "sizing"),
        ("economics", cosim.run, "economics"),
        ("sweeps", cosim.sweep, "variants"),
        ("exergy", cosim.run, "exergy"),
    ],
)
def test_the_analyses_sections(tmp_path, page, command, section):
    study = plant_study(tmp_path, -noisy_load(25e3))
    study.write_text(study.read_text() + doc_blocks(f"docs/{page}.md", "toml")[0])
    assert command(study).summary[section]


def test_the_station_example(tmp_path):
    log = {"T in": [12] * 365, "P in": [700] * 365, "Flow": [9000] * 365, "T out": [14] * 365}
    write_csv(tmp_path / "log.csv", date=np.arange("2023-01", "2024-01", dtype="datetime64[D]"), **log)
    (tmp_path / "study.toml").write_text(doc_blocks("docs/station.md", "toml")[0])
    economics = cosim.run("study.toml").summary["economics"]
    assert 0 < economics["gas_saved"] < economics["baseline_gas"] / 2


def test_the_solar_snippets(tmp_path):
    (tmp_path / "study.toml").write_text(doc_blocks("docs/solar.md", "toml")[0])
    summary = (results := cosim.run("study.toml")).summary
    hourly = results.hourly.sum()
    put_in = hourly["tank.coil_heat"] + hourly["heater.heat"]
    assert summary["overall"]["solar_fraction"] == pytest.approx(hourly["tank.coil_heat"] / put_in, abs=0.005)
    assert (summary["unconverged_steps"], round(summary["energy_balance_error"], 6)) == (0, 0)
    table = python(doc_blocks("docs/solar.md", "python")[0])
    assert table.count("\n") == 12
    assert table in (ROOT / "docs/solar.md").read_text(encoding="utf-8")


def test_the_slave_example(tmp_path):
    (tmp_path / "cooler.py").write_text(doc_blocks("docs/slaves.md", "python")[0])
    (tmp_path / "study.toml").write_text(doc_blocks("docs/slaves.md", "toml")[0])
    results = cosim.run("study.toml")
    assert results.summary["overall"]["ground_drift"] < -3
    assert results.summary["energy_balance_error"] < 1e-6


@pytest.mark.parametrize("page", ["README.md", *(f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md"))])
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#:]+)[)#]", (ROOT / page).read_text(encoding="utf-8"))
    assert [link for link in links if not ((ROOT / page).parent / link).exists()] == []


if __name__ == "__main__":
    REFERENCE.write_text(component_reference(), encoding="utf-8")
