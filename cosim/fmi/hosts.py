"""An FMU's instance under FMPy or PyFMI, behind the few calls that the master needs."""

import functools
import io
import itertools
import os
import re
import tempfile
import weakref
import zipfile
from collections.abc import Callable, Sequence
from ctypes import byref
from pathlib import Path
from typing import Any, Protocol

from cosim.fmi.reading import Contents, Scalar

_WARNING = 1
_serial = itertools.count()
_fmi2_hosts: "weakref.WeakValueDictionary[bytes, FmpyHost]" = weakref.WeakValueDictionary()


class Host(Protocol):
    """`messages` collects what the FMU logs as a warning or worse."""

    messages: list[str]

    def set(self, variables: Sequence[Scalar], values: Sequence[Any]) -> None: ...

    def get(self, variables: Sequence[Scalar]) -> list[float]: ...

    def configure(self, set_structure: Callable[[], None]) -> None: ...

    def initialise(self, time: float, set_inputs: Callable[[], None]) -> None: ...

    def step(self, time: float, dt: float, may_go_back: bool) -> None: ...

    def save(self) -> None: ...

    def restore(self) -> None: ...

    def close(self, healthy: bool) -> None: ...


def _unpack(contents: Contents) -> tempfile.TemporaryDirectory[str]:
    folder = tempfile.TemporaryDirectory(prefix="geocosim-fmu-", ignore_cleanup_errors=True)
    with zipfile.ZipFile(contents.path) as archive:
        for entry in archive.infolist():
            entry.filename = entry.filename.replace("\\", "/")
            archive.extract(entry, folder.name)
    return folder


class FmpyHost:
    """An instance under FMPy."""

    def __init__(self, contents: Contents) -> None:
        from fmpy import fmi2, fmi3

        self.messages: list[str] = []
        self._version, self._folder, self._state = contents.version, _unpack(contents), None
        slave = fmi3.FMU3Slave if contents.version == 3 else fmi2.FMU2Slave
        here = Path.cwd()
        try:
            self._fmu = slave(
                guid=contents.token, modelIdentifier=contents.identifier, unzipDirectory=self._folder.name
            )
        finally:
            os.chdir(here)  # FMPy stays in the library's folder if it cannot load it.
        if contents.version == 3:
            self._fmu.instantiate(logMessage=lambda _, status, category, text: self._log(status, text))
        else:
            self._fmu.instanceName = f"{contents.identifier}_{next(_serial)}"
            _fmi2_hosts[self._fmu.instanceName.encode()] = self
            self._fmu.instantiate(callbacks=_claim_logger())

    def _log(self, status: int, text: bytes | None) -> None:
        if status >= _WARNING:
            self.messages.append((text or b"").decode(errors="replace"))

    def set(self, variables: Sequence[Scalar], values: Sequence[Any]) -> None:
        getattr(self._fmu, f"set{variables[0].type}")([variable.reference for variable in variables], values)

    def get(self, variables: Sequence[Scalar]) -> list[float]:
        return list(getattr(self._fmu, f"get{variables[0].type}")([variable.reference for variable in variables]))

    def configure(self, set_structure: Callable[[], None]) -> None:
        self._fmu.fmi3EnterConfigurationMode(self._fmu.component)
        set_structure()
        self._fmu.fmi3ExitConfigurationMode(self._fmu.component)

    def initialise(self, time: float, set_inputs: Callable[[], None]) -> None:
        if self._version == 2:
            self._fmu.setupExperiment(startTime=time)
        self._fmu.enterInitializationMode(**({"startTime": time} if self._version == 3 else {}))
        set_inputs()
        self._fmu.exitInitializationMode()

    def step(self, time: float, dt: float, may_go_back: bool) -> None:
        answer = self._fmu.doStep(time, dt, noSetFMUStatePriorToCurrentPoint=not may_go_back)
        if self._version == 3 and answer[1]:
            raise RuntimeError("it asked to end the simulation")

    def save(self) -> None:
        self._forget()
        self._state = self._on_state("get")

    def restore(self) -> None:
        self._on_state("set", self._state)

    def _on_state(self, verb: str, *state: Any) -> Any:
        return getattr(self._fmu, f"{verb}FMU{'State' if self._version == 3 else 'state'}")(*state)

    def _forget(self) -> None:
        if self._state is not None:
            self._on_state("free", self._state)
            self._state = None

    def close(self, healthy: bool) -> None:
        if healthy:
            self._forget()
            self._fmu.terminate()
        # The library stays loaded: unloading crashes many FMUs, those made from Python above all.
        (self._fmu.fmi3FreeInstance if self._version == 3 else self._fmu.fmi2FreeInstance)(self._fmu.component)
        self._folder.cleanup()


def _claim_logger() -> Any:
    """Return our FMI 2 callbacks. FMPy's proxy serves one logger in a process, which other code may have replaced."""
    from fmpy.logging import addLoggerProxy

    callbacks, logger = _fmi2_callbacks()
    callbacks.logger = logger
    addLoggerProxy(byref(callbacks))
    return callbacks


@functools.cache
def _fmi2_callbacks() -> tuple[Any, Any]:
    """Return the callbacks of all FMI 2 instances, and their logger to keep alive."""
    from fmpy import fmi2

    def log(_: Any, name: bytes, status: int, category: bytes, text: bytes) -> None:
        for host in [_fmi2_hosts[name]] if name in _fmi2_hosts else _fmi2_hosts.values():
            host._log(status, text)

    callbacks, logger = fmi2.fmi2CallbackFunctions(), fmi2.fmi2CallbackLoggerTYPE(log)
    callbacks.allocateMemory = fmi2.fmi2CallbackAllocateMemoryTYPE(fmi2.calloc)
    callbacks.freeMemory = fmi2.fmi2CallbackFreeMemoryTYPE(fmi2.free)
    return callbacks, logger


class PyfmiHost:
    """An instance under PyFMI."""

    def __init__(self, contents: Contents) -> None:
        import pyfmi

        self.messages: list[str] = []
        self._folder, self._state, self._log = _unpack(contents), None, io.StringIO()
        self._fmu = pyfmi.load_fmu(self._folder.name, self._log, kind="CS", log_level=3, allow_unzipped_fmu=True)

    def set(self, variables: Sequence[Scalar], values: Sequence[Any]) -> None:
        self._fmu.set([variable.name for variable in variables], list(values))

    def get(self, variables: Sequence[Scalar]) -> list[float]:
        return [float(value[0]) for value in self._fmu.get([variable.name for variable in variables])]

    def configure(self, set_structure: Callable[[], None]) -> None:
        raise RuntimeError("PyFMI has no co-simulation for FMI 3.0")

    def initialise(self, time: float, set_inputs: Callable[[], None]) -> None:
        self._fmu.setup_experiment(start_time=time)
        self._fmu.enter_initialization_mode()
        set_inputs()
        self._fmu.exit_initialization_mode()

    def step(self, time: float, dt: float, may_go_back: bool) -> None:
        self._log.seek(0)
        self._log.truncate()
        status = self._fmu.do_step(time, dt, not may_go_back)
        self.messages += [re.sub(r"^FMIL: .*?: (\[[^]]*\] ?)*", "", line) for line in self._log.getvalue().splitlines()]
        if status > _WARNING:
            raise RuntimeError(f"its step ended with status {status}")

    def save(self) -> None:
        self._state = self._fmu.get_fmu_state(self._state)

    def restore(self) -> None:
        self._fmu.set_fmu_state(self._state)

    def close(self, healthy: bool) -> None:
        if healthy:
            if self._state is not None:
                self._fmu.free_fmu_state(self._state)
            self._fmu.terminate()
        del self._fmu
        self._folder.cleanup()
