"""Run a user's Python file, and take its slaves and its systems."""

import hashlib
import sys
import types
from dataclasses import replace
from pathlib import Path
from typing import Any

from cosim.errors import InputError, RunError, suggest
from cosim.extension.system import System
from cosim.files.text import read_text
from fmu.slave import SettingError, Slave, Variable
from fmu.slave.entry import describe_exception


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


def users_systems(paths: list[Path]) -> list[System]:
    """Return each system that these files hold, once. A failure in its functions names its line in the file."""
    found = {id(item): (item, path) for path in paths for item in vars(run_file(path)).values()}
    return [_guarded_system(item, str(path.resolve())) for item, path in found.values() if isinstance(item, System)]


def _guarded_system(system: System, file: str) -> System:
    def guarded(function: Any) -> Any:
        def call(*arguments: Any) -> Any:
            try:
                return function(*arguments)
            except SettingError:
                raise
            except Exception as error:
                raise RunError(describe_exception(error, file)) from None

        return function and call

    hooks = {name: guarded(getattr(system, name)) for name in ("wiring", "prices", "section")}
    figures = [replace(figure, measure=guarded(figure.measure)) for figure in system.figures]
    checks = [replace(check, condition=guarded(check.condition)) for check in system.checks]
    return System(figures=figures, checks=checks, **hooks)
