"""Couple plant models with each other and with EnergyPlus. Each command of `geocosim` is a function here."""

import importlib
from typing import TYPE_CHECKING, Any

from cosim.errors import InputError, RunError

if TYPE_CHECKING:
    from cosim.analysis.sizing import size
    from cosim.analysis.sweeping import sweep
    from cosim.exporting.writing import export
    from cosim.extension.system import Check, Figure, System
    from cosim.gallery import examples
    from cosim.live.running import start
    from cosim.results.folder import Results, read_results
    from cosim.simulation import run
    from cosim.starter.writing import init
    from cosim.systems.ground.response_test.fitting import fit

__all__ = [
    "Check", "Figure", "InputError", "Results", "RunError", "System",
    "examples", "export", "fit", "init", "read_results", "run", "size", "start", "sweep",
]  # fmt: skip

# Imported on first use, so that `geocosim --help` loads no numerical library.
_HOMES = {
    **dict.fromkeys(("Check", "Figure", "System"), "cosim.extension.system"),
    "Results": "cosim.results.folder",
    "examples": "cosim.gallery",
    "export": "cosim.exporting.writing",
    "fit": "cosim.systems.ground.response_test.fitting",
    "init": "cosim.starter.writing",
    "read_results": "cosim.results.folder",
    "run": "cosim.simulation",
    "size": "cosim.analysis.sizing",
    "start": "cosim.live.running",
    "sweep": "cosim.analysis.sweeping",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cosim' has no attribute '{name}'")
    return getattr(importlib.import_module(_HOMES[name]), name)
