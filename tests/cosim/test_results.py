"""The results folder, the command line, and the report in a real browser."""

import contextlib
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import cosim
from support import geocosim, noisy_load, opened, plant_study


@pytest.fixture
def study(tmp_path):
    return plant_study(tmp_path, -noisy_load(25e3), years=3)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_folder_holds_what_the_function_returns(study, tmp_path):
    results = cosim.run(study, "out")
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["hourly.csv", "report.html", "summary.json"]
    table = pd.read_csv("out/hourly.csv")
    assert list(table["time"][:2]) == ["2017-01-01T00:00:00", "2017-01-01T01:00:00"]
    assert np.allclose(table.drop(columns="time"), results.hourly, rtol=1e-9, atol=0)
    stored = cosim.read_results("out")
    assert stored.summary == results.summary
    assert stored.hourly.index.equals(results.hourly.index)
    assert np.allclose(stored.hourly, results.hourly, rtol=1e-9, atol=0)
    assert set(results.hourly.columns) < set(stored.summary["units"])
    assert stored.summary["settings"]["components"]["field"]["grout_conductivity"] == 1.5


def test_a_second_run_replaces_only_its_own_files(study, tmp_path):
    cosim.run(study, "out")
    (tmp_path / "out/energyplus").mkdir()
    for name in ("notes.txt", "energyplus/mine.idf"):
        (tmp_path / "out" / name).write_text("mine")
    cosim.run(study, "out", overrides={"study.days": 1})
    assert len(cosim.read_results("out").hourly) == 24
    assert (tmp_path / "out/notes.txt").read_text() == (tmp_path / "out/energyplus/mine.idf").read_text() == "mine"


@pytest.mark.parametrize("name", ["hourly.csv", "summary.json", "report.html", "energyplus/model.idf"])
def test_a_users_file_in_the_way_is_not_overwritten(study, tmp_path, name):
    (tmp_path / "out" / name).parent.mkdir(parents=True)
    (tmp_path / "out" / name).write_text("mine")
    with pytest.raises(cosim.InputError, match="is not overwritten"):
        cosim.run(study, "out")
    assert contents(tmp_path / "out") == {tmp_path / "out" / name: b"mine"}


def test_results_that_are_an_input_are_not_overwritten(study):
    cosim.run(study, "out")
    signals = {"heating": "loads.heating", "cooling": "loads.cooling"}
    with pytest.raises(cosim.InputError, match="is an input of this study"):
        cosim.run(
            study, "out", overrides={"components.loads.file": "out/hourly.csv", "components.loads.signals": signals}
        )


def test_a_failed_or_interrupted_run_leaves_earlier_results(study, tmp_path):
    def interrupt(stage, share):
        if stage != "Preparing":
            raise KeyboardInterrupt

    cosim.run(study, "out")
    before = contents(tmp_path / "out")
    with pytest.raises(cosim.RunError):
        cosim.run(study, "out", overrides={"components.heat_pump.inputs.heating_demand": -1})
    for interrupted in (study, "office-gshp"):
        with pytest.raises(KeyboardInterrupt):
            cosim.run(interrupted, "out", progress=interrupt)
    assert contents(tmp_path / "out") == before


@pytest.mark.parametrize(
    ("setting", "status", "said"),
    [
        ("study.days=2", 0, "Seasonal COP"),
        ("components.heat_pump.inputs.heating_demand=-1", 1, "heat_pump failed at"),
        ("components.field.layout=circle", 2, '"circle" is not possible'),
        ("years", 2, "write a setting and its value"),
    ],
)
def test_exit_status(study, setting, status, said):
    finished = geocosim("run", study, "-o", "out", "--set", setting)
    assert finished.returncode == status
    assert said in finished.stdout + finished.stderr
    assert "Traceback" not in finished.stderr


def test_examples_are_listed_and_copied_but_never_over_a_file(tmp_path):
    assert "office-gshp" in geocosim("examples").stdout
    assert geocosim("examples", "office-gshp", "-o", "mine").returncode == 0
    assert (tmp_path / "mine/office.idf").exists()
    (tmp_path / "mine/study.toml").write_text("edited")
    assert geocosim("examples", "office-gshp", "-o", "mine").returncode == 2
    assert (tmp_path / "mine/study.toml").read_text() == "edited"


def test_help_imports_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "cosim", "--help"]
    finished = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "typer" in finished.stderr
    assert [name for name in ("numpy", "scipy", "pandas", "llvmlite", "CoolProp") if name in finished.stderr] == []


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar():
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "cosim", "run", "office-gshp", "--set", "study.days=60"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=theirs, env=os.environ | {"TERM": "xterm"}):
        os.close(theirs)
        shown = b""
        with os.fdopen(ours, "rb", buffering=0) as terminal, contextlib.suppress(OSError):
            while chunk := terminal.read(4096):
                shown += chunk
    assert b"Running EnergyPlus" in shown
    assert b"%" in shown


def test_the_report_in_a_browser(study, tmp_path):
    study = study.rename(tmp_path / "<img src=x onerror=alert(1)>.toml")
    results = cosim.run(study, "out", overrides={"components.field.fluid": "water", "components.field.length": 60})
    with opened("out/report.html") as page:
        assert page.inner_text("h1") == study.stem
        assert f"{results.summary['overall']['seasonal_cop']:.2f}" in page.inner_text("#headlines")
        assert "freezing point" in page.inner_text("#warnings")
        assert page.locator("#plant .box").count() == 4

        def plotted(chart):
            return page.evaluate(f"document.querySelectorAll('.chart')[{chart}].data.map(t => [t.x, t.y])")

        lowest = min(min(y) for _, y in plotted(0))
        assert lowest == pytest.approx(results.summary["overall"]["min_outlet_temperature"], abs=0.01)
        assert np.diff(plotted(1)[0][0]).max() > 10 * 3600e3
        page.locator(".chart").first.scroll_into_view_if_needed()
        box = page.locator(".chart .nsewdrag").first.bounding_box()
        page.mouse.move(box["x"] + 300, box["y"] + 50)
        page.mouse.down()
        page.mouse.move(box["x"] + 330, box["y"] + 50, steps=5)
        page.mouse.up()
        page.wait_for_function(
            "document.querySelectorAll('.chart')[1].data[0].x[1] - "
            "document.querySelectorAll('.chart')[1].data[0].x[0] == 3600e3"
        )
        assert set(np.diff(plotted(1)[0][0])) == {3600e3}  # The next plot has followed, down to single hours.
        page.wait_for_timeout(500)
        page.mouse.dblclick(box["x"] + 300, box["y"] + 50, delay=50)
        page.wait_for_function("document.querySelectorAll('.chart')[1].data[0].x.length == 36")
