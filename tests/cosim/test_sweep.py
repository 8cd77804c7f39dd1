"""Sweeps in this process, on local cores, and on a real Dask cluster on loopback."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

import cosim
from cosim.analysis.variants import make_job, run_job
from cosim.loading.study import Study
from support import geocosim, noisy_load, office_text, opened, plant_study

GRID = {"components.field.length": [30, 90, 120, -1], "components.heat_pump.carnot_fraction": [0.4, 0.5, 0.6]}
SWEEP = {"sweep.grid": GRID, "sweep.rank_by": "electricity", "sweep.best": "lowest"}


@pytest.fixture
def study(tmp_path):
    (tmp_path / "client").mkdir()
    return plant_study(tmp_path / "client", -noisy_load(25e3), years=10)


@pytest.fixture
def cluster(tmp_path):
    """Yield the address of a scheduler, and its two workers, which have caches of their own for the ground."""
    pytest.importorskip("distributed")
    (folder := tmp_path / "cluster").mkdir()
    dask, contact = (
        [sys.executable, "-m", "dask"],
        ["--host", "127.0.0.1", "--no-dashboard", "--scheduler-file", "s.json"],
    )
    contact += ["--dashboard-address", "127.0.0.1:0"]
    shutil.copytree(
        os.environ["GEOCOSIM_CACHE"], folder / "cache", ignore=shutil.ignore_patterns("ground", "model", "tmp*")
    )
    options = {
        "cwd": folder,
        "env": os.environ | {"GEOCOSIM_CACHE": str(folder / "cache")},
        "stderr": subprocess.DEVNULL,
    }
    processes = [subprocess.Popen([*dask, "scheduler", "--port", "0", *contact], **options)]
    try:
        processes += [
            subprocess.Popen([*dask, "worker", "--nthreads", "1", "--no-nanny", *contact], **options) for _ in "ab"
        ]
        for _ in range(600):
            if (folder / "s.json").exists() and (folder / "s.json").stat().st_size:
                break
            time.sleep(0.1)
        from distributed import Client

        with Client(address := json.loads((folder / "s.json").read_text())["address"]) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_ranking_failures_and_the_report(study):
    results = cosim.sweep(study, "out", overrides=SWEEP | {"sweep.require.unmet_hours.max": 0}, workers=1)
    table = pd.read_csv("out/sweep.csv", index_col="variant")
    assert list(table.index) == list(results.table.index)
    best = table.iloc[0]
    assert (best["rank"], best["components.field.length"], best["components.heat_pump.carnot_fraction"]) == (
        1,
        120,
        0.6,
    )
    alone = cosim.run(study, overrides={key: best[key] for key in GRID})
    assert results.table["electricity"].iloc[0] == alone.summary["overall"]["electricity"]
    assert table[table["status"] == "ok"]["electricity"].is_monotonic_increasing
    assert set(table[table["unmet_hours"] > 0]["status"]) == {"misses unmet_hours"}
    assert list(table["status"][-3:]) == ["failed"] * 3
    assert "components.field.length: should be greater" in table["error"].iloc[-1]
    with opened("out/report.html") as page:
        assert page.locator("#variants tr").count() == 13
        page.select_option("[aria-label=Up]", "seasonal_cop")
        plotted = page.evaluate("document.getElementById('comparison').data.flatMap(trace => trace.y)")
        assert sorted(plotted) == sorted(results.table["seasonal_cop"].dropna())


def test_serial_local_and_cluster_agree_also_when_a_worker_is_lost(study, cluster, tmp_path):
    address, workers = cluster
    serial = cosim.sweep(study, "serial", overrides=SWEEP, workers=1)
    assert cosim.sweep(study, overrides=SWEEP).summary["variants"] == serial.summary["variants"]

    def midway(stage, share):
        if share > 0 and workers[0].poll() is None:
            shutil.rmtree(study.parent)  # From here on, the workers can have only what was sent to them.
            workers[0].kill()
            workers[0].wait()

    cosim.sweep(study, "remote", overrides=SWEEP, scheduler=address, progress=midway)
    assert workers[0].poll() is not None
    assert (tmp_path / "remote/sweep.csv").read_bytes() == (tmp_path / "serial/sweep.csv").read_bytes()


def test_a_building_with_its_own_files_goes_to_the_cluster(cluster, tmp_path):
    study = cosim.examples("office-gshp", tmp_path / "client")
    (tmp_path / "data").mkdir()
    schedules = ""
    for name, path in (("Near", "../data/values.csv"), ("Far", tmp_path / "data/Büro.csv")):
        (tmp_path / "client" / path).write_text("22\n" * 8760)
        schedules += f"Schedule:File,{name},Any,{path},1,0;"
    (tmp_path / "client/office.idf").write_text(office_text() + schedules, encoding="utf-8")
    variants = {"short": {"components.field.length": 40}, "as designed": {}}
    overrides = {"study.days": 2, "sweep.variants": variants, "sweep.rank_by": "seasonal_cop"}
    local = cosim.sweep(study, overrides=overrides).table
    job = make_job(Study(study, overrides), {}, {})
    sent = {digest: Path(path).read_bytes() for path, digest in job.files.items()}
    remote = cosim.sweep(study, overrides=overrides, scheduler=cluster[0]).table
    shutil.rmtree(tmp_path / "data")  # These workers share our disk, as those of another machine would not.
    assert run_job(job, sent)["overall"]["electricity"] == local["electricity"].iloc[0]
    assert list(remote["name"]) == ["as designed", "short"]
    assert remote.equals(local)


def test_an_interrupted_sweep_resumes_unless_its_input_has_changed(study):
    def interrupt(stage, share):
        if share > 0.4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cosim.sweep(study, "out", overrides=SWEEP, progress=interrupt)
    resumed = cosim.sweep(study, "out", overrides=SWEEP, workers=1)
    assert resumed.reused == 4
    assert resumed.table.equals(cosim.sweep(study, overrides=SWEEP, workers=1).table)
    assert cosim.sweep(study, "out", overrides=SWEEP | {"sweep.rank_by": "seasonal_cop"}).reused == 9
    plant_study(study.parent, -noisy_load(24e3), years=10)
    assert cosim.sweep(study, "out", overrides=SWEEP, workers=1).reused == 0


def test_a_variant_that_crashes_its_process_does_not_stop_the_rest(study):
    (study.parent / "bad.py").write_text("""
import os
from fmu.slave import Slave, Variable
class Crash(Slave):
    fatal: int = 0
    outputs = (Variable("y", "", ""),)
    @staticmethod
    def step(parameters, state, inputs, outputs, dt):
        outputs.y = os._exit(3) if parameters.fatal == 2 else 1.0
""")
    overrides = {
        "study.days": 1,
        "components.bad.type": "bad.py:Crash",
        "sweep.grid": {"components.bad.fatal": list(range(6))},
    }
    table = cosim.sweep(study, overrides=overrides, workers=2).table.sort_index()
    assert list(table["status"]) == ["ok", "ok", "failed", "ok", "ok", "ok"]
    assert "crashed" in table.loc[3, "error"]


def test_the_example_from_the_command_line():
    finished = geocosim("sweep", "design-sweep", "-o", "out")
    assert finished.returncode == 0, finished.stderr
    table = pd.read_csv("out/sweep.csv")
    assert len(table) == 12
    assert table["npv"][0] == table[table["status"] == "ok"]["npv"].max()


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({}, r"has no \[sweep\]"),
        (SWEEP | {"sweep.rank_by": "electricty"}, 'Did you mean "electricity"'),
        ({"sweep.grid": {"components.field.lenght": [1, 2]}}, 'Every variant failed.*Did you mean "length"'),
        ({"sweep.grid": {f"study.{key}": list(range(100)) for key in "abc"}}, "1,000,000 variants"),
    ],
)
def test_bad_sweeps_are_refused(study, overrides, message):
    with pytest.raises(cosim.InputError, match=message):
        cosim.sweep(study, overrides=overrides)
