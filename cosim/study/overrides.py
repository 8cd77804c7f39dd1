"""Settings given on the command line or from Python, in place of the study file's."""

import tomllib
from collections.abc import Iterable, Mapping
from pathlib import PurePath
from typing import Any

from cosim.errors import InputError, suggest
from cosim.files import toml

ALTERNATIVES = {"study.years": "days", "study.days": "years"}
_NAMED_TABLES = ("components", "building.plant", "building.load", "building.zone")


def parse(assignments: Iterable[str]) -> dict[str, Any]:
    """Read `dotted.key=value` texts. A value is TOML if it can be, and otherwise plain text."""
    overrides = {}
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not equals or not key.strip():
            raise InputError(f'--set {assignment}: write a setting and its value, as in "study.years=20".')
        try:
            overrides[key.strip()] = toml.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            overrides[key.strip()] = text.strip()
    return overrides


def apply(sections: dict[str, Any], overrides: Mapping[str, Any]) -> None:
    """Put the overrides into a study's tables. A value of None removes the setting."""
    for key, value in overrides.items():
        *parents, last = key.split(".")
        table = sections
        for depth, name in enumerate(parents):
            above, name = ".".join(parents[:depth]), _key(table, name)
            if name not in table and above in _NAMED_TABLES and not _defines(overrides, f"{above}.{name}"):
                raise InputError(f"{key}: the study has no {above}.{name}.{suggest(name, table)}")
            table = table.setdefault(name, {})
            if not isinstance(table, dict):
                raise InputError(f"{key}: {'.'.join(parents[: depth + 1])} is a single value, with no settings in it.")
        if key in ALTERNATIVES and value is not None and f"study.{ALTERNATIVES[key]}" not in overrides:
            table.pop(_key(table, ALTERNATIVES[key]), None)
        if value is None:
            table.pop(_key(table, last), None)
        else:
            table[_key(table, last)] = _plain(value)


def _key(table: dict[str, Any], name: str) -> str:
    """Return a name in the letter case in which the file has it."""
    return name if name in table else next((key for key in table if key.lower() == name.lower()), name)


def _plain(value: Any) -> Any:
    """Return a copy of a value in the types that TOML has, in place of paths, tuples and NumPy's."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    return str(value) if isinstance(value, PurePath) else value.tolist() if hasattr(value, "tolist") else value


def _defines(overrides: Mapping[str, Any], table: str) -> bool:
    return any(f"{table}.{key}" in overrides for key in ("type", "replaces", "serves"))
