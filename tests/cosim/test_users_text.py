"""Users' text stays text wherever it is written, and a study runs no code that it does not name."""

import csv
import subprocess
import sys
from pathlib import Path

import fmpy
import numpy as np
import pytest
from fmpy.validation import validate_fmu

import cosim
from cosim.clock import Calendar
from cosim.results.hourly import write_hourly
from fmi_support import Running
from support import noisy_load, opened, plant_study, write_study

MARKUP = '</script><a href="x">&amp;"*/ %s {0} \\ \'گ'
OWN = f"""
from fmu.slave import Slave, Variable

class Own(Slave):
    outputs = (Variable("y", {MARKUP!r}, {MARKUP!r}, role="brine"),)
    statuses = {{1: {MARKUP.replace("{0}", "")!r}}}

    @staticmethod
    def step(parameters, state, inputs, outputs, dt):
        outputs.y = 7.0
        return 1
"""


def table(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def test_names_in_the_report_the_csv_the_model_description_and_the_c(tmp_path, capsys):
    (tmp_path / "own.py").write_text(OWN, encoding="utf-8")
    name = MARKUP.replace("/", "") + "\n\x01"
    study = write_study(tmp_path, {"study": {"days": 1}, "components": {"-گ": {"type": "own.py:Own"}}}, "s.toml")
    study = study.rename(tmp_path / f"{name}.toml")
    cosim.run(study, "out")
    assert table("out/hourly.csv")[0] == ["time", "'-گ.y"]
    assert list(cosim.read_results("out").hourly.columns) == ["-گ.y"]
    with opened("out/report.html") as page:
        assert page.text_content("h1") == name.replace("\n\x01", "??")
        assert MARKUP.replace("{0}", "") in page.text_content("#warnings")
        assert page.locator("#charts .ytitle").last.text_content() == MARKUP
        assert page.locator("a[href], a[*|href]").count() == 0

    path = cosim.export(study, output='a "b" */ %d.fmu').path
    assert validate_fmu(str(path)) == []
    description = fmpy.read_model_description(str(path))
    assert description.modelName == name.replace("\n\x01", "??")
    assert [(item.name, item.unit, item.description) for item in description.modelVariables] == [
        ("-گ.y", MARKUP, MARKUP)
    ]
    assert Running(path).step(1) == {"-گ.y": 7}
    assert '<a href="x">&amp;"*/ %s' in capsys.readouterr().out


def test_a_variants_name_is_neither_a_formula_nor_markup(tmp_path):
    variants = {name: {"study.days": 1 + day} for day, name in enumerate(["=1+1", "<b>b</b>,\n@"])}
    cosim.sweep(plant_study(tmp_path, -noisy_load(25e3)), "out", overrides={"sweep.variants": variants}, workers=1)
    assert [row[2] for row in table("out/sweep.csv")] == ["name", "'=1+1", "<b>b</b>,\n@"]
    with opened("out/report.html") as page:
        page.select_option("select[aria-label=Across]", "name")
        assert "<b>b</b>," in page.text_content("#comparison .xaxislayer-above")
        assert "<b>b</b>," in page.text_content("#variants")


def test_python_files_that_lie_beside_a_study_are_not_run(tmp_path):
    """They have the names of modules that the command, its workers and the engine's process import."""
    cosim.examples("office-gshp", tmp_path)
    for name in ("loky", "numpy", "pickle", "signal", "cosim", "sitecustomize", "__import__('os')"):
        (tmp_path / f"{name}.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/geocosim").write_text("from cosim.cli import main; main()")  # As pip installs it.
    grid = 'sweep.grid={"study.days"=[1], "components.field.type"=["borefield", "os:system", "__import__(\'os\')"]}'
    command = [sys.executable, "bin/geocosim", "sweep", "study.toml", "--set", grid, "--workers", "2"]
    finished = subprocess.run(command, capture_output=True, text=True, check=True)
    assert finished.stderr.count("is not a type") == 2
    assert not (tmp_path / "ran").exists()


def test_large_tables_are_written_as_pythons_own_formatting_writes_them(tmp_path):
    calendar, random = Calendar.starting(2017, (1, 1), False, 1, None), np.random.default_rng(1)
    values = random.normal(size=(8760, 60)) * 10.0 ** random.integers(-15, 15, (8760, 60))
    values[:, 1] = np.arange(8760) * 250.0
    edges = [0.0, -0.0, 1, 1e-4, 9.9999999999e-5, 1e-5, 9999999999.4, 9999999999.6, 1e10, 0.1, 5e-324, -1.7e308, 1e100]
    values[: len(edges), 0] = edges
    write_hourly(tmp_path / "hourly.csv", calendar, list(map(str, range(60))), values)
    rows = table("hourly.csv")[1:]
    assert (rows[25][0], rows[-1][0]) == ("2017-01-02T01:00:00", "2017-12-31T23:00:00")
    cells = [cell for row in rows for cell in row[1:]]
    # The scaling by a power of ten is rounded, which tips a last digit that lies at a half.
    differing = [
        (float(cell), value) for cell, value in zip(cells, values.flat, strict=True) if cell != f"{value:.10g}"
    ]
    assert len(differing) <= 5
    assert all(read == pytest.approx(value, rel=5.1e-10) for read, value in differing)
    assert [row[1] for row in rows[: len(edges)]] == [f"{value:.10g}" for value in edges]
