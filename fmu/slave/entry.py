"""Give any slave's step, compiled or not, the one C signature that the master calls."""

import ctypes
import traceback
from pathlib import Path
from typing import Any

import numpy as np

from fmu.slave import native
from fmu.slave.contract import RAISED, Argument, Hosted, Record, SettingError, Slave

STEP = ctypes.CFUNCTYPE(ctypes.c_int, *[ctypes.c_void_p] * 4, ctypes.c_double)
NOT_FINITE = -1001
"""The status given to a step that left an output infinite or not a number."""
WARNING_BITS = 16
_OWN_PACKAGES = ("fmu.", "cosim.")


class Entry:
    """The step of `slave` on these four records: parameters, state, inputs and outputs."""

    def __init__(self, slave: Slave, records: tuple[np.ndarray[Any, Any], ...]) -> None:
        self._slave = slave
        self._records = [record.view(np.recarray)[0] for record in records]
        self._error: BaseException | None = None
        self._session = slave.open() if isinstance(slave, Hosted) else None
        self._step = (self._session or slave).step
        arguments = (*(record.dtype for record in records), float)
        if slave.compiled and (name := own_name(slave)):
            self.address = native.load(name, arguments)
        elif slave.compiled:
            self.address = _compile_users_step(slave, arguments)
        else:
            self._callback = STEP(self._python_step)
            self.address = ctypes.cast(self._callback, ctypes.c_void_p).value or 0

    def _python_step(self, _parameters: int, _state: int, _inputs: int, _outputs: int, dt: float) -> int:
        if not isinstance(self._error, Exception | None):
            return RAISED
        try:
            parameters, state, inputs, outputs = self._records
            return int(self._step(parameters, state, inputs, outputs, dt) or 0)
        except BaseException as error:  # An exception cannot cross compiled code, so `explain` takes it from here.
            self._error = error
            return RAISED

    def close(self, finished: bool) -> list[str]:
        """End the run, and return the warnings of a hosted slave."""
        session, self._session = self._session, None
        return session.close(finished) if session else []

    def explain(self, status: int) -> str:
        """Say what a failure or a single warning means. An interrupt that arrived during a step is raised again."""
        if status == NOT_FINITE:
            outputs = self._records[3]
            names = [name for name in outputs.dtype.names if not np.isfinite(outputs[name])]
            return f"its step gave no finite value for {', '.join(names) or 'an output'}"
        if status != RAISED:
            return status_message(self._slave, status, self._records[0])
        if self._error is None:
            return "its compiled step raised an exception; set `compiled = False` to see where"
        if not isinstance(self._error, Exception):
            raise self._error
        if isinstance(self._slave, Hosted):
            return str(self._error).rstrip(".")
        return describe_exception(self._error, self._slave.step.__code__.co_filename)


def own_name(slave: Slave) -> str | None:
    """Return the name under which the step of one of our own slaves is compiled and cached."""
    step = slave.step
    return f"{step.__module__}:{step.__qualname__}" if step.__module__.startswith(_OWN_PACKAGES) else None


def status_message(slave: Slave, status: int, parameters: Record) -> str:
    """Return what a slave says of a status."""
    return slave.statuses.get(status, f"its step returned the undeclared status {status}").format(parameters=parameters)


def describe_exception(error: BaseException, file: str) -> str:
    """Describe an exception by the last line of a user's `file` that it passed."""
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    place = f"{Path(file).name}, line {lines[-1]}" if lines else Path(file).name
    return f"{place}: {type(error).__name__}: {error}"


def _compile_users_step(slave: Slave, arguments: tuple[Argument, ...]) -> int:
    from numba.core.errors import NumbaError, UnsupportedBytecodeError

    try:
        return native.load_uncached(slave.step, arguments)
    except (NumbaError, UnsupportedBytecodeError) as error:
        raise SettingError(
            "type", f"Numba cannot compile this step. Mend it, or set `compiled = False`.\n{error}"
        ) from error
