"""Three places to run a sweep's jobs. Each yields a job with its outcome as soon as it has one."""

import os
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, wait
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeAlias

from cosim.analysis.variants import Job, run_job
from cosim.errors import InputError, RunError

Outcomes: TypeAlias = Generator[tuple[Job, dict[str, Any]], None, None]
_CRASHED = {"error": "The process that ran it crashed."}
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_WAIT_FOR_CLUSTER = 30  # s


def serially(jobs: Sequence[Job]) -> Outcomes:
    """Run in this process."""
    for job in jobs:
        yield job, run_job(job)


def on_cores(jobs: Sequence[Job], workers: int | None) -> Outcomes:
    """Run in processes of this machine. After a crash, the jobs that were under way are run alone to find its cause."""
    import loky

    workers = min(workers or loky.cpu_count(), max(len(jobs), 1))
    waiting = list(reversed(jobs))
    while waiting:
        scratch = tempfile.mkdtemp(prefix="geocosim-")
        pool = loky.ProcessPoolExecutor(workers, initializer=_follow, initargs=(os.getpid(), scratch), env=_ONE_THREAD)
        running: dict[Any, Job] = {}
        suspects: list[Job] = []
        try:
            while running or (waiting and not suspects):
                while waiting and not suspects and len(running) < workers + (workers > 1):
                    try:
                        running[pool.submit(run_job, waiting[-1])] = waiting[-1]
                    except BrokenExecutor:
                        suspects.append(waiting[-1])
                    waiting.pop()
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    job = running.pop(future)
                    if future.exception() is None:
                        yield job, future.result()
                    else:
                        suspects.append(job)
        finally:
            pool.shutdown(kill_workers=True)
            if running or not any(Path(scratch).iterdir()):  # Otherwise it has the logs of failed variants.
                shutil.rmtree(scratch, ignore_errors=True)
        for job in suspects:
            yield from [(job, _CRASHED)] if workers == 1 else on_cores([job], 1)


def _follow(parent: int, scratch: str) -> None:
    """Make a worker leave Ctrl-C and its temporary files to its parent, and end if that is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tempfile.tempdir = scratch
    if sys.platform != "win32":  # There a launcher stands between them.
        threading.Thread(target=watch, daemon=True).start()


def on_cluster(jobs: Sequence[Job], address: str) -> Outcomes:
    """Run on a Dask cluster, sending each input file once."""
    if find_spec("distributed") is None:
        raise InputError(
            'A cluster needs the `cluster` extra. In the folder of geocosim, run: pip install ".[cluster]"'
        )
    from distributed import Client, KilledWorker, as_completed

    try:
        client = Client(address, timeout=_WAIT_FOR_CLUSTER, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address} ({error}). Check the address.") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WAIT_FOR_CLUSTER)
        except TimeoutError:
            raise RunError(f"The scheduler at {address} has no workers. Start some with `dask worker`.") from None
        # Files go as tasks and are not scattered, so that the scheduler can make them again when a worker is lost.
        paths = {digest: path for job in jobs for path, digest in job.files.items()}
        files = {
            digest: client.submit(bytes, Path(path).read_bytes(), key=f"file-{digest}")
            for digest, path in paths.items()
        }
        futures = {
            client.submit(run_job, job, {digest: files[digest] for digest in job.files.values()}, pure=False): job
            for job in jobs
        }
        for future in as_completed(futures, loop=client.loop):
            try:
                outcome = future.result()
            except KilledWorker:
                outcome = _CRASHED
            except Exception as error:
                outcome = {"error": f"The cluster could not run it ({type(error).__name__}: {error})."}
            yield futures[future], outcome
