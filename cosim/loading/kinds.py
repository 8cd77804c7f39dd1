"""The types of component that a study can name."""

import importlib
import unicodedata
from collections.abc import Iterator

from cosim.errors import InputError, suggest
from cosim.extension import system
from cosim.signals.planes import Plane
from cosim.signals.series import Series
from fmu.slave import Slave

FMU = "fmu"
SOURCES: dict[str, type[Series | Plane]] = {"series": Series, "plane": Plane}
"""The types whose outputs are known before the run."""
_PACKAGES = ("fmu.ground", "fmu.heat_pump", "fmu.hydronics")
"""Those that any plant uses. Each has `KINDS`, its slaves by their types."""


def slaves() -> Iterator[tuple[str, type[Slave]]]:
    """Yield each of our slaves with its type. A package is imported only when its turn comes."""
    for package in [*_PACKAGES, *(name for item in system.built_in() for name in item.slaves)]:
        yield from importlib.import_module(package).KINDS.items()


def kinds() -> list[str]:
    """Return every type that a study can name."""
    return [*dict(slaves()), *SOURCES, FMU]


def spelled(kind: str) -> str:
    """Return a type as it is listed, if it differs from that in letter case or spacing only."""
    return "_".join(unicodedata.normalize("NFKC", kind).lower().split())


def built_in(kind: str, place: str) -> type[Slave]:
    """Return one of our slaves."""
    slave = next((slave for name, slave in slaves() if name == kind), None)
    if slave is None:
        advice = suggest(kind, kinds())
        raise InputError(f'{place}: "{kind}" is not a type.{advice} A slave of your own is named as "file.py:Class".')
    return slave
