"""Run the engine in a process and a folder of its own, and turn its failures into our errors."""

import functools
import gc
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Protocol, TypeAlias, runtime_checkable

from energyplus_models import installation
from energyplus_models.engine import Engine
from energyplus_models.errors import EngineError, ModelError
from energyplus_models.log import Log, read_log
from energyplus_models.schema import ENGINE

MODEL, _WEATHER, _JOB, _OUTCOME, _CONSOLE = "model.idf", "weather.epw", "job.pickle", "outcome.pickle", "console.txt"
_PROGRESS_INTERVAL = 0.2  # s
_DAY, _FIRST_YEAR = 24, 8760  # h
_LEAST_SPACE = 1 << 18  # bytes


class Partner(Protocol):
    """What runs beside the engine. It is pickled into the engine's process."""

    def attach(self, engine: Engine) -> None:
        """Register with the engine, before its run."""

    def progress(self) -> float:
        """Return the share of the work that is done. This is called from another thread."""

    def check(self) -> None:
        """After the engine's run, raise the error for which this partner stopped it, if there is one."""

    def finish(self) -> Any:
        """After a successful run, return a result that can be pickled."""


@runtime_checkable
class Talker(Protocol):
    """A partner that may converse with the process that started it."""

    def take_pipes(self, requests: int, answers: int) -> bool:
        """Say whether it will use these. Progress is then not reported."""


Conversation: TypeAlias = Callable[[int, int], None]
"""The other side of that. It takes the same two pipes, and returns when it has no more to say."""


@dataclass(frozen=True)
class Job:
    """A model and its weather as text. `name` and `version` are those of the user's file, for messages."""

    model: str
    weather: str
    name: str
    version: str | None
    files: dict[str, Path] = field(default_factory=dict)
    """The files that the model names, by the places where it expects them."""
    unedited: str | None = None
    """The model without our couplings. If the engine fails, a run of this shows whose fault that is."""


@dataclass
class _Outcome:
    started: bool = False
    status: int | None = None
    hours: float | None = None
    seconds: float = 0.0
    result: Any = None
    error: Exception | None = None


def run(
    job: Job,
    folder: Path,
    partner: Partner | None,
    progress: Callable[[float], None],
    converse: Conversation | None = None,
) -> tuple[Any, Log]:
    """Run `job` with `folder` for the engine's files. Return the partner's result and the engine's log."""
    outcome, exit_status, log = _attempt(job, folder, partner, progress, converse)
    if outcome.error is not None:
        raise outcome.error
    if outcome.status != 0:
        raise _failure(job, folder, outcome, exit_status, log)
    if not (folder / _CONSOLE).stat().st_size:
        (folder / _CONSOLE).unlink()
    return outcome.result, replace(log, seconds=outcome.seconds)


def _attempt(
    job: Job,
    folder: Path,
    partner: Partner | None,
    progress: Callable[[float], None],
    converse: Conversation | None = None,
) -> tuple[_Outcome, int, Log]:
    """Return what came of a run, the exit status of its process, and the engine's log."""
    installation.library()
    folder.mkdir(parents=True)
    (folder / MODEL).write_text(job.model, encoding="utf-8")
    (folder / _WEATHER).write_text(job.weather, encoding="utf-8")
    for place, source in job.files.items():
        (folder / place).parent.mkdir(exist_ok=True)
        shutil.copyfile(source, folder / place)
    (folder / _JOB).write_bytes(pickle.dumps(partner))
    command = [sys.executable, "-P", "-c", f"import {__name__}; {__name__}.serve()"]
    # What a killed process leaves in its temporary folder goes with ours.
    scratch = tempfile.TemporaryDirectory(prefix="geocosim-", ignore_cleanup_errors=True)
    environment = os.environ | {
        "TMPDIR": scratch.name,
        "OPENBLAS_NUM_THREADS": os.environ.get("OPENBLAS_NUM_THREADS", "1"),
        "PYTHONPATH": os.pathsep.join(str(Path(entry).resolve()) for entry in sys.path),
    }
    with (
        scratch,
        (folder / _CONSOLE).open("wb") as console,
        subprocess.Popen(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.PIPE if converse else None,
            stdout=subprocess.PIPE,
            stderr=console,
        ) as child,
    ):
        try:
            if converse and child.stdin and child.stdout:
                converse(child.stdin.fileno(), child.stdout.fileno())
            for line in () if converse else child.stdout or ():
                progress(float(line))
        except BaseException:
            child.kill()
            child.wait()
            raise
    _check_space(folder)
    finished = (folder / _OUTCOME).exists() and child.returncode == 0
    outcome: _Outcome = pickle.loads((folder / _OUTCOME).read_bytes()) if finished else _Outcome()
    for name in (_WEATHER, _JOB, _OUTCOME):
        (folder / name).unlink(missing_ok=True)
    return outcome, child.returncode, read_log(folder)


def _check_space(folder: Path) -> None:
    """On a full disk the engine cuts its files short without a word, or crashes."""
    with tempfile.TemporaryFile(dir=folder) as probe:
        probe.write(bytes(_LEAST_SPACE))


def _failure(job: Job, folder: Path, outcome: _Outcome, exit_status: int, log: Log) -> Exception:
    console = (folder / _CONSOLE).read_text(encoding="utf-8", errors="replace").splitlines()[-8:]
    said = log.quote() or "\n".join(f"  {line}" for line in console)
    kept = Path(tempfile.mkdtemp(prefix="geocosim-failed-"))
    for name in (MODEL, "eplusout.err"):
        if (folder / name).exists():
            shutil.copy(folder / name, kept)
    details = f"{_cause(job, outcome)}\n{said}\n"
    details += f"The engine's whole log, and the edited model that its line numbers refer to, are in {kept}."
    if outcome.status is None:
        return EngineError(f"EnergyPlus crashed (exit status {exit_status}) while it ran {job.name}. {details}")
    if outcome.started:
        return EngineError(f"EnergyPlus stopped while it ran {job.name}. {details}")
    return ModelError(f"EnergyPlus refused {job.name}. {details}")


def _cause(job: Job, outcome: _Outcome) -> str:
    """Find out whether the model fails without our edits too, and return what the user should do."""
    converted = job.version not in (None, str(ENGINE))
    advice = "Mend what it names below." + converted * (
        f" If the model runs in EnergyPlus {job.version}, {ENGINE} is stricter or our conversion is at fault; try a "
        "copy that EnergyPlus's IDFVersionUpdater has converted."
    )
    if job.unedited is not None:
        with tempfile.TemporaryDirectory(prefix="geocosim-") as temporary:
            reach = _Until(_FIRST_YEAR if outcome.hours is None else outcome.hours and outcome.hours + _DAY)
            alone, _, _ = _attempt(replace(job, model=job.unedited), Path(temporary) / "alone", reach, lambda _: None)
        if alone.status == 0 and outcome.started:
            return (
                "The model runs that far by itself, so the coupling is the cause. Check that the plant keeps the "
                "model's loops within their temperatures."
            )
        if alone.status == 0:
            return (
                "It accepts the model by itself, so geocosim's edit is the cause, and not your file. Leave what it "
                "names below uncoupled, and please report this."
            )
    return f"The cause is in the model itself, and not in the coupling. {advice}"


@dataclass
class _Until:
    """A partner that stops the engine once it is this many hours into its run period."""

    hours: float

    def attach(self, engine: Engine) -> None:
        def stop_if_past() -> None:
            if engine.hours() > self.hours:
                engine.call("stopSimulation")

        engine.register("callbackEndOfZoneTimeStepAfterZoneReporting", stop_if_past)

    def progress(self) -> float:
        return 0.0

    def check(self) -> None:
        """Nothing in it can fail."""

    def finish(self) -> None:
        """It has no result."""


def serve() -> None:
    """Be the engine's process: run the job in the current folder, with progress as lines on standard output."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the parent too, which ends this process.
    gc.set_threshold(100_000)  # Imports make many objects, and few cycles.
    lines = os.dup(1)
    os.dup2(2, 1)  # What the engine or a user's slave prints must not mix with the progress.
    partner: Partner | None = pickle.loads(Path(_JOB).read_bytes())
    engine, outcome = Engine(), _Outcome()
    stop = threading.Event()

    def report() -> None:
        while not stop.wait(_PROGRESS_INTERVAL):
            try:
                os.write(lines, f"{partner.progress() if partner else 0.0}\n".encode())
            except OSError:
                os._exit(1)  # The process that wanted this run is gone.

    def note_start() -> None:
        outcome.started = outcome.started or bool(engine.call("apiDataFullyReady"))

    def follow(parent: int) -> None:
        while not stop.wait(_PROGRESS_INTERVAL):
            if os.getppid() != parent:
                os._exit(1)

    talks = isinstance(partner, Talker) and partner.take_pipes(0, lines)
    threading.Thread(target=functools.partial(follow, os.getppid()) if talks else report, daemon=True).start()
    engine.register("callbackBeginNewEnvironment", note_start)
    try:
        if partner:
            partner.attach(engine)
        start = time.thread_time()
        outcome.status = engine.run("--weather", _WEATHER, MODEL)
        outcome.seconds, outcome.hours = time.thread_time() - start, engine.hours()
        if partner:
            partner.check()
            outcome.result = partner.finish() if outcome.status == 0 else None
    except Exception as error:
        outcome.error = error
    stop.set()
    with Path(_OUTCOME).open("wb") as file:
        pickle.dump(outcome, file, pickle.HIGHEST_PROTOCOL)
    gc.freeze()  # Spares the interpreter a last search for cycles.
