"""One run of the EnergyPlus engine in this process, through its C interface.

The interface is used directly, and not through `pyenergyplus`, because compiled code must be able to call it and be
called by it: callbacks into Python would slow a run by a third.
"""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from energyplus_models import installation
from energyplus_models.errors import EngineError

WEATHER_RUN = 3
"""What `kindOfSim` returns in a run period, as opposed to a design day or a sizing run."""
SIZING_RUNS = (4, 5)
"""What it returns in an HVAC sizing simulation, which comes before the engine calls its data ready."""

_CALLBACK = ctypes.CFUNCTYPE(None, ctypes.c_void_p)
_LOOKUPS = {
    "variable": "getVariableHandle",
    "internal": "getInternalVariableHandle",
    "actuator": "getActuatorHandle",
    "global": "getEMSGlobalVariableHandle",
}


@dataclass(frozen=True)
class Point:
    """Something in the engine that can be read or set, named as the engine's look-up takes it."""

    kind: Literal["variable", "internal", "actuator", "global"]
    names: tuple[str, ...]


class Engine:
    """The engine. It leaks memory and can end its process, so `process.run` gives each one a process of its own."""

    def __init__(self) -> None:
        installation.offer_runtime()
        self._library = ctypes.CDLL(str(installation.library()))
        self._library.stateNew.restype = ctypes.c_void_p
        self.state: int = self._library.stateNew()
        self._callbacks: list[Any] = []
        self.call("setConsoleOutputState", 0)

    def call(self, function: str, *arguments: Any) -> int:
        """Call a function of the interface that takes the state first and returns an int or nothing."""
        encoded = [argument.encode() if isinstance(argument, str) else argument for argument in arguments]
        return int(getattr(self._library, function)(ctypes.c_void_p(self.state), *encoded))

    def hours(self) -> float:
        """Return how far the engine has come in its run period. It is 0 before that has begun."""
        if self.call("kindOfSim") != WEATHER_RUN or self.call("warmupFlag"):
            return 0.0
        self._library.currentSimTime.restype = ctypes.c_double
        return float(self._library.currentSimTime(ctypes.c_void_p(self.state)))

    def address(self, function: str) -> int:
        """Return the address of a function of the interface."""
        return ctypes.cast(getattr(self._library, function), ctypes.c_void_p).value or 0

    def register(self, moment: str, callback: int | Callable[[], None], *names: str) -> None:
        """Have a Python function, or the C function at an address, called. `moment` is the registering function."""
        self._callbacks.append(_CALLBACK(callback) if isinstance(callback, int) else _CALLBACK(lambda _: callback()))
        self.call(moment, self._callbacks[-1], *names)

    def request(self, point: Point) -> None:
        """Before the run, make a point available that the model does not report."""
        if point.kind == "variable":
            self.call("requestVariable", *point.names)

    def find(self, point: Point) -> int | None:
        """Return the handle of a point, if the engine offers it."""
        handle = self.call(_LOOKUPS[point.kind], *point.names)
        return handle if handle >= (1 if point.kind == "global" else 0) else None

    def handle(self, point: Point) -> int:
        """Return the number by which a point is read or set, once the engine's data are ready."""
        if (handle := self.find(point)) is None:
            raise EngineError(f"EnergyPlus does not offer the {point.kind} {' / '.join(point.names)}.")
        return handle

    def run(self, *arguments: str) -> int:
        """Run with these command-line arguments and return the exit status."""
        encoded = [argument.encode() for argument in ("energyplus", *arguments)]
        return self.call("energyplus", len(encoded), (ctypes.c_char_p * len(encoded))(*encoded))
