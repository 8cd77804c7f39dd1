"""Run someone's FMU in a process of its own, so that its crash is an error like any other."""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from typing import Any

from cosim.fmi.stepping import Plan, Stepper

_LAST_WORDS = 300  # Bytes.


class ContainedStepper:
    """A `Stepper` in a child process, which ends when this one does."""

    def __init__(self, plan: Plan) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="geocosim-", ignore_cleanup_errors=True)
        self._console = Path(self._scratch.name) / "console.txt"
        places = {"PYTHONPATH": os.pathsep.join(str(Path(entry).resolve()) for entry in sys.path)}
        places |= dict.fromkeys(("TMPDIR", "TEMP"), self._scratch.name)
        with self._console.open("wb") as console:
            self._child = subprocess.Popen(
                [sys.executable, "-P", "-c", f"import {__name__}; {__name__}.serve()"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=console,
                env=os.environ | places,
            )
        try:
            self._ask(plan)
        except BaseException:
            self._end()
            raise

    def advance(self, *arguments: Any) -> dict[str, float]:
        outputs: dict[str, float] = self._ask(("advance", arguments))
        return outputs

    def close(self, finished: bool) -> list[str]:
        try:
            return list(self._ask(("close", (True,)))) if finished else []
        except RuntimeError as error:
            return [f"as the run ended, {error}"]
        finally:
            self._end()

    def _ask(self, request: object) -> Any:
        requests, answers = self._child.stdin, self._child.stdout
        assert requests and answers, "both are pipes"  # noqa: PT018
        try:
            pickle.dump(request, requests)
            requests.flush()
            answer = pickle.load(answers)
        except (EOFError, OSError):
            status = self._child.wait()
            said = " ".join(self._console.read_bytes()[-_LAST_WORDS:].decode(errors="replace").split())
            raise RuntimeError(f"it crashed with exit status {status}" + (f", after: {said}" if said else "")) from None
        if isinstance(answer, RuntimeError):
            raise answer
        return answer

    def _end(self) -> None:
        self._child.kill()
        with contextlib.suppress(OSError):
            self._child.communicate()
        self._scratch.cleanup()


def serve() -> None:
    """Be that process: answer the requests on standard input."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What the FMU prints must not mix with the answers.
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()
    stepper = None
    with contextlib.suppress(EOFError, OSError):
        while request := pickle.load(sys.stdin.buffer):
            answer: object = None
            try:
                if stepper is None:
                    stepper = Stepper(request)
                else:
                    answer = getattr(stepper, request[0])(*request[1])
            except RuntimeError as error:
                answer = error
            pickle.dump(answer, answers)
            answers.flush()
    os._exit(0)


def _end_with_parent(parent: int) -> None:
    """An FMU that hangs in a step would not see its input close."""
    while not threading.Event().wait(1.0):
        if os.getppid() != parent:
            os._exit(1)
