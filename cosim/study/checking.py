"""Check a table of settings, and say what is wrong in the study's own terms."""

import contextlib
import typing
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from cosim.errors import InputError, suggest
from cosim.files.text import folded
from fmu.slave.contract import SettingError, unit_of

Model = TypeVar("Model", bound=BaseModel)


def check(
    model: type[Model], table: Mapping[str, Any], file: str, place: str = "", extra: tuple[str, ...] = ()
) -> Model:
    """Return `table` as a `model`. `place` is its dotted name in `file`, and `extra` lists keys handled elsewhere."""
    try:
        return model.model_validate(table)
    except ValidationError as error:
        problems = error.errors()
    if repr(mended := _respelled(model, table)) != repr(table):
        return check(model, mended, file, place, extra)
    # A misspelt name is also a missing one, so unknown names come first. Of a union's branches, one is enough.
    unknown = [problem for problem in problems if problem["type"] == "extra_forbidden"]
    lines: dict[str, str] = {}
    for problem in unknown or problems:
        path, parent, unit = _follow(model, problem["loc"])
        cause = problem.get("ctx", {}).get("error")
        if isinstance(cause, SettingError):
            path, text = [*path, cause.name], cause.problem
        elif cause is not None:
            text = str(cause)
        elif unknown:
            path.append(str(problem["loc"][-1]))
            text = f"is not a setting.{suggest(path[-1], [*parent.model_fields, *extra])}"
        else:
            text = _describe(problem, unit)
        lines.setdefault(".".join(filter(None, [place, *path])), text)
    raise InputError("\n".join(f"{file}, {name}: {text}" for name, text in lines.items()))


@contextlib.contextmanager
def setting_errors(file: str, table: str = "") -> Iterator[None]:
    """Refuse the input where a setting cannot be used. `table` is the dotted name of the table that has it."""
    try:
        yield
    except SettingError as error:
        raise InputError(f"{file}, {table}.{error}" if table else f"{file}, {error}") from None


def renamed(table: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """Return a table in which a key that is one of `names` but for its letter case is that name."""
    free = {folded(name): name for name in names if name not in table}
    return {free.pop(folded(key), key) if isinstance(key, str) else key: value for key, value in table.items()}


def _respelled(annotation: Any, value: Any) -> Any:
    """Return a value with its keys and keywords in the letter case that `annotation` has."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Literal:
        return next((choice for choice in arguments if folded(str(choice)) == folded(str(value))), value)
    if origin is dict and isinstance(value, dict):
        return {key: _respelled(arguments[1], item) for key, item in value.items()}
    if origin is list and isinstance(value, list):
        return [_respelled(arguments[0], item) for item in value]
    if isinstance(value, dict) and origin is None and (model := next(models_in(annotation), None)):
        fields = {name: field.annotation for name, field in model.model_fields.items()}
        return {key: _respelled(fields.get(key), item) for key, item in renamed(value, fields).items()}
    for argument in arguments if origin not in (dict, list, tuple) else ():
        value = _respelled(argument, value)
    return value


def _describe(problem: Any, unit: str) -> str:
    if problem["type"] == "missing":
        return f"is missing. Give it{f' in {unit}' if unit else ''}."
    if problem["type"] == "literal_error":
        choices = [choice.strip("' ") for choice in problem["ctx"]["expected"].replace(" or ", ",").split(",")]
        return f'"{problem["input"]}" is not possible.{suggest(str(problem["input"]), choices)}'
    if problem["type"] in ("model_type", "dict_type"):
        return "should be a table of settings."
    expected = problem["msg"].removeprefix("Input ").partition(", unable")[0]
    in_unit = f" {unit}" if unit and "than" in problem["type"] else ""
    return f"{expected}{in_unit}, not {str(problem['input'])[:60]}."


def _follow(model: type[BaseModel], location: tuple[int | str, ...]) -> tuple[list[str], type[BaseModel], str]:
    """Return the keys of an error's location without pydantic's own labels, the model that they end in, and a unit."""
    path: list[str] = []
    unit, keyed = "", False
    for key in location:
        if keyed or isinstance(key, int):
            path.append(str(key + 1) if isinstance(key, int) else key)
            keyed = False
        elif key in model.model_fields:
            field = model.model_fields[key]
            path.append(key)
            unit, keyed = unit_of(field), typing.get_origin(field.annotation) is dict
            model = next(models_in(field.annotation), model)
    return path, model, unit


def models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    """Yield the tables of settings that an annotation mentions."""
    if isinstance(annotation, type) and typing.get_origin(annotation) is None and issubclass(annotation, BaseModel):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from models_in(argument)
