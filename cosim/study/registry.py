"""The types of component that a study can name."""

import hashlib
import importlib
import sys
import types
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from cosim.errors import InputError, suggest
from cosim.files.text import read_text
from cosim.study.planes import Plane
from cosim.study.series import Series
from fmu.slave import Slave, Variable
from fmu.slave.entry import describe_exception

FMU = "fmu"
SOURCES: dict[str, type[Series | Plane]] = {"series": Series, "plane": Plane}
"""The types whose outputs are known before the run."""
_PACKAGES = ("ground", "heat_pump", "hydronics", "solar", "electric", "station")
"""Each has `KINDS`, its slaves by their types. A package is imported only if no earlier one has the type."""


def slaves() -> Iterator[tuple[str, type[Slave]]]:
    """Yield each of our slaves with its type."""
    for package in _PACKAGES:
        yield from importlib.import_module(f"fmu.{package}").KINDS.items()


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


def users_slave(path: Path, name: str, place: str) -> type[Slave]:
    """Return a slave from a user's file."""
    found = {
        key: value
        for key, value in vars(run_file(path)).items()
        if isinstance(value, type) and issubclass(value, Slave) and value is not Slave
    }
    if name not in found:
        raise InputError(f'{place}: {path.name} has no subclass of Slave named "{name}".{suggest(name, found)}')
    if found[name].step is Slave.step or not found[name].outputs:
        raise InputError(f"{place}: {name} must have `outputs` and a static method `step`.")
    _check_declaration(found[name], f"{place}: {name}")
    return found[name]


def _check_declaration(slave: type[Slave], place: str) -> None:
    sides = (slave.inputs, slave.outputs, slave.streams)
    if not all(isinstance(side, tuple | list) for side in sides):
        raise InputError(f"{place}: `inputs`, `outputs` and `streams` must be tuples. One of one item needs a comma.")
    if not all(isinstance(item, Variable) for item in (*slave.inputs, *slave.outputs)):
        raise InputError(f"{place}: each input and output must be a Variable(name, unit, description).")
    inputs, outputs = ([item.name for item in side] for side in (slave.inputs, slave.outputs))
    if twice := [name for name in inputs + outputs if (inputs + outputs).count(name) > 1]:
        raise InputError(f'{place} has two variables named "{twice[0]}". Rename one.')
    for stream in slave.streams:
        needs = [(stream.inlet_temperature, inputs), (stream.outlet_temperature, outputs)]
        for name, among in [*needs, (stream.mass_flow, inputs + outputs), (stream.specific_heat, inputs + outputs)]:
            if name not in among:
                raise InputError(f'{place} has a stream, which needs the variable "{name}". Declare it.')


def run_file(path: Path) -> types.ModuleType:
    """Run a user's file as a module, once for each content that it has. It can import the modules beside it."""
    text = read_text(path)
    name = "geocosim_user_" + hashlib.sha256(f"{path.resolve()}{text}".encode()).hexdigest()[:16]
    if name not in sys.modules:
        module = sys.modules[name] = types.ModuleType(name)
        module.__file__ = str(path.resolve())
        sys.path.insert(0, folder := str(path.resolve().parent))
        try:
            exec(compile(text, module.__file__, "exec"), vars(module))
        except Exception as error:
            del sys.modules[name]
            raise InputError(describe_exception(error, module.__file__)) from None
        finally:
            sys.path.remove(folder)
    return sys.modules[name]
