"""`make test-windows`: the installed wheel on a Windows Python under Wine, beside this system's results."""

import json
import shutil

import numpy as np
import pytest

import cosim
from support import CHICAGO, HOUSE, noisy_load, plant_study, write_csv
from windows import wine

SCHEDULE = """
Schedule:File, Geräte, , Büro\\Pläne für 2025.csv, 1, 1, 8760, Comma;
Output:Variable, Geräte, Schedule Value, Hourly;
"""


@pytest.fixture(scope="module", autouse=True)
def _installed():
    wine.prepare()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (place := tmp_path / "Mes études" / "Büro ساختمان").mkdir(parents=True)
    monkeypatch.chdir(place)
    return place


def geocosim(*arguments, status=0):
    return wine.python("-m", "cosim", *arguments, status=status)


def assert_same(theirs, ours):
    """Each column agrees to a millionth of its largest value."""
    assert list(theirs.hourly) == list(ours.hourly)
    errors = (theirs.hourly - ours.hourly).abs().max() / ours.hourly.abs().max().clip(lower=1)
    print(f"The largest difference is {errors.max():.1e}, in {errors.idxmax()}.")
    assert errors.max() < 1e-6
    assert theirs.warnings == ours.warnings


def test_it_is_windows_and_the_wheel():
    said = wine.python("-c", "import sys, cosim; print(sys.platform, cosim.__file__)")
    assert "win32" in said
    assert "site-packages\\cosim" in said
    assert "geocosim 0." in geocosim("--version")


@pytest.mark.parametrize("example", ["office-gshp", "solar-gshp", "station-pv-heat-pump"])
def test_an_example_gives_what_it_gives_here(folder, example):
    geocosim("examples", example, "-o", "mon étude")
    geocosim("run", "mon étude\\study.toml", "-o", "résultats 1", "--set", "study.days=3")
    assert_same(cosim.read_results("résultats 1"), cosim.run(example, overrides={"study.days": 3}))


def test_trial_54_init_and_run_with_a_schedule_in_a_folder_with_an_accent(folder):
    (folder / "Büro").mkdir()
    write_csv(folder / "Büro" / "Pläne für 2025.csv", share=[0.375] * 8760)
    (folder / "modèle.idf").write_bytes((HOUSE.read_text() + SCHEDULE).encode("cp1252"))
    shutil.copyfile(CHICAGO, "météo.epw")
    geocosim("init", "modèle.idf", "météo.epw", "-o", "étude.toml")
    geocosim("run", "étude.toml", "-o", "out", "--set", "study.days=2")
    assert cosim.read_results("out").summary["overall"]["heating"] > 10
    assert ",0.375" in (folder / "out/energyplus/eplusout.eso").read_text(errors="replace")


def test_size_and_sweep(folder):
    study = plant_study(folder, -noisy_load(25e3), years=2).name
    limits = {"sizing.min_outlet_temperature": 2}
    geocosim("size", study, "-o", "sized", "--set", "sizing.min_outlet_temperature=2")
    assert_same(cosim.read_results("sized"), cosim.size(study, overrides=limits))
    geocosim("sweep", study, "-o", "swept", "--workers", 2, "--set", 'sweep.grid={"components.field.length"=[90,150]}')
    variants = json.loads((folder / "swept/summary.json").read_text(encoding="utf-8"))["variants"]
    ours = cosim.sweep(study, overrides={"sweep.grid": {"components.field.length": [90, 150]}}, workers=1).table
    assert [item["overall"]["electricity"] for item in variants] == pytest.approx(list(ours.electricity), rel=1e-6)


def test_an_exported_fmu_is_loaded(folder):
    study = plant_study(folder, -noisy_load(25e3)).name
    cosim.export(study, "field", "sondes géo.fmu", system="windows")
    field = 'components.field={type="fmu", file="sondes géo.fmu", inputs={inlet="heat_pump.source_outlet"}}'
    geocosim("run", study, "-o", "out", "--set", "study.days=5", "--set", field)
    ours, theirs = cosim.run(study, overrides={"study.days": 5}).hourly, cosim.read_results("out").hourly
    assert np.allclose(theirs[ours.columns], ours, rtol=1e-6, atol=1e-6)


def test_a_folder_takes_one_run_at_a_time_and_is_free_once_that_is_killed(folder):
    (folder / "out").mkdir()
    hold = "import os, pathlib; from cosim.files.writing import locked\n"
    hold += "with locked(pathlib.Path('out')): print('held', flush=True); input(); os._exit(9)"
    run = ("run", plant_study(folder, -noisy_load(25e3)).name, "-o", "out", "--set", "study.days=1")
    with wine.start("-c", hold) as holder:
        assert holder.stdout.readline().strip() == "held"
        assert "Another run is writing" in geocosim(*run, status=2)
        holder.communicate("\n")
    geocosim(*run)
    geocosim(*run)
    assert sorted(path.name for path in (folder / "out").iterdir()) == ["hourly.csv", "report.html", "summary.json"]


def test_a_building_is_stepped_from_python(folder):
    script = "import cosim\nwith cosim.start('office-gshp', 'out', overrides={'study.days': 1}) as plant:\n"
    wine.python("-c", script + " while not plant.finished: plant.step()")
    assert_same(cosim.read_results("out"), cosim.run("office-gshp", overrides={"study.days": 1}))
