"""Describe a slave from its declaration."""

import inspect
import json
import typing
from typing import Any, Literal

from fmu.slave.contract import Settings, Slave, unit_of

_SIGNS = {"gt": ">", "ge": ">=", "lt": "<", "le": "<="}


def limits_of(declared: Any) -> dict[str, float]:
    """Return the limits of a setting, given as its pydantic field, by pydantic's names for them."""
    return {name: getattr(item, name) for item in declared.metadata for name in _SIGNS if hasattr(item, name)}


def settings_table(model: type[Settings]) -> str:
    """Return the settings of a slave or a table as Markdown."""
    rows = []
    for name, declared in model.model_fields.items():
        default = "" if declared.default is None else "required" if declared.is_required() else _code(declared.default)
        allowed = [f"{_SIGNS[kind]} {limit:g}" for kind, limit in limits_of(declared).items()]
        if typing.get_origin(declared.annotation) is Literal:
            allowed = [_code(choice) for choice in typing.get_args(declared.annotation)]
        rows.append((f"`{name}`", unit_of(declared), default, ", ".join(allowed), declared.description or ""))
    return _table(("Setting", "Unit", "Default", "Allowed", "Meaning"), rows)


def reference(kind: str, slave: type[Slave]) -> str:
    """Return the section of the component reference for one type."""
    ports = ", ".join(f"`{stream.inlet}` to `{stream.outlet}`" for stream in slave.streams)
    inputs = [
        (f"`{item.name}`", item.unit, "" if item.start is None else f"{item.start:g}", item.description)
        for item in slave.inputs
    ]
    outputs = [(f"`{item.name}`", item.unit, item.description) for item in slave.outputs]
    parts = [
        f"## `{kind}`",
        inspect.getdoc(slave) or "",
        f"Class: `{slave.__module__.rpartition('.')[0]}.{slave.__name__}`."
        + (f" Fluid ports: {ports}." if ports else ""),
        settings_table(slave),
        _table(("Input", "Unit", "If left out", "Meaning"), inputs),
        _table(("Output", "Unit", "Meaning"), outputs),
    ]
    return "\n\n".join(filter(None, parts))


def _code(value: object) -> str:
    return f"`{value:g}`" if isinstance(value, float) else f"`{json.dumps(value)}`"


def _table(header: tuple[str, ...], rows: list[Any]) -> str:
    return "\n".join("| " + " | ".join(row) + " |" for row in [header, ["---"] * len(header), *rows])
