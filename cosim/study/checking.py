"""Check a table of settings, and say what is wrong in the study's own terms."""

import typing
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from cosim.errors import InputError, suggest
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
