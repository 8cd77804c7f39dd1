"""Ctrl-C, a kill, a crash of the engine, a full disk, and a damaged or shared cache, each done to a real run."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import cosim
from support import geocosim, noisy_load, plant_study, write_study

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and resource limits")
SWEEP = ("--set", 'sweep.grid={"study.days"=[364, 365]}', "--workers", 2)


def contents(folder="out"):
    return {path: path.is_file() and path.read_bytes() for path in Path(folder).rglob("*")}


@pytest.fixture
def study(tmp_path, monkeypatch):
    """A small study, with results of it in `out`. Temporary files go into `temporary`."""
    (tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temporary"))
    study = plant_study(tmp_path, -noisy_load(25e3))
    cosim.run(study, "out", overrides={"study.days": 1})
    return study


def wait_until(condition):
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def as_in_a_terminal():
    """Give a process its own group, and the signals that a suite started in the background would have it ignore."""
    os.setsid()
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


@contextlib.contextmanager
def under_way(command, *arguments):
    """Yield a run of the example office whose engine has begun, and afterwards check that all its processes end."""
    words = [sys.executable, "-m", "cosim", command, "office-gshp", *map(str, arguments)]
    with psutil.Popen(words, stderr=subprocess.PIPE, text=True, preexec_fn=as_in_a_terminal) as run:
        family = []
        try:
            wait_until(lambda: run.poll() is not None or any(Path().rglob("eplusout.err")))
            family = run.children(recursive=True)
            assert family
            yield run
            run.wait(60)
            deadline = time.monotonic() + 10
            while any(map(alive, family)) and time.monotonic() < deadline:
                time.sleep(0.05)
            assert not list(filter(alive, family))
        finally:
            for process in filter(alive, [run, *family]):
                process.kill()


def alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def assert_the_next_run_works(study):
    cosim.run(study, "out", overrides={"study.days": 2})
    assert sorted(path.name for path in contents()) == ["hourly.csv", "report.html", "summary.json"]
    assert len(cosim.read_results("out").hourly) == 48


@pytest.mark.parametrize(
    ("arguments", "stop"),
    [
        (("run",), lambda run: os.killpg(run.pid, signal.SIGINT)),
        (("run",), lambda run: run.send_signal(signal.SIGHUP)),
        (("sweep", *SWEEP), lambda run: os.killpg(run.pid, signal.SIGINT)),
    ],
    ids=["Ctrl-C", "a closed terminal", "Ctrl-C in a sweep"],
)
def test_an_interrupt_leaves_nothing_behind(study, arguments, stop):
    before = contents()
    with under_way(*arguments) as run:
        with pytest.raises(cosim.InputError, match="Another run is writing"):
            cosim.run(study, "out")
        stop(run)
        assert (run.wait(60), "Traceback" in run.stderr.read()) == (130, False)
    assert (contents(), contents("temporary")) == (before, {})
    assert_the_next_run_works(study)


@pytest.mark.parametrize("arguments", [("run",), ("sweep", *SWEEP)], ids=["run", "sweep"])
def test_a_killed_run_takes_its_processes_along_and_the_next_one_clears_up(study, arguments):
    with under_way(*arguments) as run:
        run.kill()
    assert len(cosim.read_results("out").hourly) == 24
    assert_the_next_run_works(study)


def test_a_crash_of_the_engine_is_a_failed_run(study):
    before = contents()
    with under_way("run") as run:
        run.children()[0].send_signal(signal.SIGSEGV)
        assert (run.wait(60), "EnergyPlus crashed (exit status -11)" in run.stderr.read()) == (1, True)
    assert contents() == before
    assert_the_next_run_works(study)


@pytest.mark.parametrize("moves", range(6))
@pytest.mark.parametrize("killed", [False, True])
def test_a_stop_between_any_two_moves_of_the_results_brings_the_earlier_ones_back(study, monkeypatch, moves, killed):
    before, replace, count = contents(), Path.replace, iter(range(99))

    def stopping(source, target):
        if "out" in source.parts and next(count) == moves:
            shutil.copytree("out", "killed")  # What a kill at this instant would leave.
            raise PermissionError(13, "Permission denied", str(target))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", stopping)
    with pytest.raises(cosim.RunError, match="Close any program that has it open"):
        cosim.run(study, "out", overrides={"study.days": 3})
    if killed:
        shutil.rmtree("out")
        shutil.move("killed", "out")
        with pytest.raises(cosim.RunError, match="heat_pump failed"):
            cosim.run(study, "out", overrides={"components.heat_pump.inputs.heating_demand": -1})
    assert contents() == before


@pytest.mark.parametrize(
    ("arguments", "room"),
    [
        (("run", "study.toml"), 100_000),
        (("run", "office-gshp", "--set", "study.days=1"), 100_000),
        (("examples", "borefield-sizing", "-o", "out"), 10_000),
    ],
    ids=["results", "engine", "example"],
)
def test_a_disk_that_takes_no_more(study, arguments, room):
    """No file of the process may grow past `room` bytes."""
    before = contents()
    script = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room},) * 2); import cosim.__main__"
    finished = subprocess.run([sys.executable, "-B", "-c", script, *arguments], capture_output=True, text=True)
    assert finished.returncode in (1, 2)
    assert ("File too large" in finished.stderr, "Traceback" in finished.stderr) == (True, False)
    assert (contents(), contents("temporary")) == (before, {})
    assert_the_next_run_works(study)


def test_two_runs_share_their_inputs_and_an_empty_cache_and_a_third_mends_it(tmp_path, monkeypatch):
    monkeypatch.setenv("GEOCOSIM_CACHE", str(tmp_path / "cache"))
    (inputs := tmp_path / "inputs").mkdir()
    pump = {"type": "pump", "design_mass_flow": 2.0, "inputs": {"signal": 0.5, "inlet_temperature": 5}}
    study = write_study(inputs, {"study": {"days": 1}, "components": {"pump": pump}})
    command, before = [sys.executable, "-m", "cosim", "run", study, "-o"], contents(inputs)
    runs = [subprocess.Popen([*command, name], stdout=subprocess.DEVNULL) for name in ("first", "second")]
    assert [run.wait() for run in runs] == [0, 0]
    entries = sorted(Path("cache").glob("*/*"), key=lambda entry: entry.stat().st_size)
    whole = entries[0].read_bytes()
    entries[0].write_bytes(whole[: len(whole) // 2])
    assert geocosim("run", study, "-o", "third").returncode == 0
    assert entries[0].stat().st_size > len(whole) // 2
    assert len({Path(name, "hourly.csv").read_bytes() for name in ("first", "second", "third")}) == 1
    assert contents(inputs) == before
