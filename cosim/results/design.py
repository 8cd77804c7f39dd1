"""What a study's plant is, as the report tells it: its parts, its limits, and every setting with its origin."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from pydantic import BaseModel

from cosim.files.text import read_text
from cosim.loading.study import Study
from cosim.results.wording import label, printed, rounded
from fmu.slave.contract import unit_of

Rows = list[tuple[str, ...]]
_SIZES = (
    "units", "modules", "heating_capacity", "cooling_capacity", "capacity", "backup_capacity", "rated_power",
    "gross_area", "aperture_area", "module_area", "volume", "design_mass_flow", "design_power", "speed", "conductance",
    "efficiency", "tilt",
)  # fmt: skip
"""The settings that say how large a component is."""
_LARGER = {"W": ("kW", 1e3), "J": ("kWh", 3.6e6), "Pa": ("kPa", 1e3)}
_MOST_LISTED = 6
_UNITS = {
    "step": "s", "sun_offset": "min", "period": "s", "max_step": "s", "interval": "s", "capacity": "W",
    "min_length": "m", "max_length": "m", "min_spacing": "m", "clearance": "m", "mass_flow_per_borehole": "kg/s",
    "comfort_limit": "degC", "max_discomfort_hours": "h", "sun_temperature": "K", "heating_value": "kWh/m3",
    "dead_state": "degC",
}  # fmt: skip
"""Of the study's own settings, which declare none."""
_NOT_ASSUMPTIONS: tuple[str, ...] = ("format", "components", "sweep", "report", "inputs", "set", "note", "three_pulse")
_NOT_ASSUMPTIONS += ("scale", "absolute", "trust_header", "calendar")


@dataclass
class Design:
    """`phrases` name the main parts in a sentence. `limits` apply to the columns `limited`, which are `limited_as`."""

    phrases: list[str] = field(default_factory=list)
    tables: dict[str, Rows] = field(default_factory=dict)
    equipment: Rows = field(default_factory=list)
    limits: dict[str, float] = field(default_factory=dict)
    limited: list[str] = field(default_factory=list)
    limited_as: str = ""
    assumptions: dict[str, Rows] = field(default_factory=dict)


def amount(value: Any, unit: str) -> str:
    """Return a setting's value as text, with its unit."""
    if isinstance(value, bool | str):
        return ("yes" if value else "no") if isinstance(value, bool) else value
    if isinstance(value, list | tuple):
        shown = ", ".join(
            f"({amount(item, '')})" if isinstance(item, list | tuple) else amount(item, "") for item in value
        )
        return f"{shown} {printed(unit)}".strip() if len(value) <= _MOST_LISTED else f"{len(value)} entries"
    if not isinstance(value, int | float):
        return str(value)
    unit, size = _LARGER[unit] if unit in _LARGER and abs(value) >= _LARGER[unit][1] else (unit, 1)
    return f"{rounded(value / size, 5)} {printed(unit)}".strip()


def design_of(study: Study) -> Design:
    """Return what can be said of any study. Its systems add the rest."""
    design, marked = Design(), _marked_as_assumed(study)
    currency = study.sections.economics.currency if study.sections.economics else ""
    for name, component in study.components.items():
        fields = type(component.settings).model_fields
        sizes = [(key, getattr(component.settings, key)) for key in _SIZES if key in fields]
        said = [
            f"{label(key).lower()} {amount(value, unit_of(fields[key]))}"
            for key, value in sizes
            if value and (key, value) != ("units", 1)
        ]
        if said or component.product:
            design.equipment.append(
                (label(name), component.product or label(component.kind.rpartition(":")[2]), ", ".join(said))
            )
        rows = list(_settings(component.settings, f"components.{name}", marked, currency))
        units = {item.name: item.unit for item in getattr(component.settings, "inputs", ())}
        for key, value in component.inputs.items():
            if isinstance(value, int | float):
                origin = "assumed" if f"components.{name}.inputs.{key}" in marked else "given"
                rows.append((label(key), amount(value, units.get(key, "")), origin))
        design.assumptions[label(name)] = rows
    design.phrases = _machines(study)
    for name, value in study.sections:
        if isinstance(value, BaseModel) and name not in _NOT_ASSUMPTIONS:
            design.assumptions[f"{label(name)} settings"] = list(_settings(value, name, marked, currency))
    return design


def _machines(study: Study) -> list[str]:
    """Return phrases for the heat pumps, and for the other equipment that heats or cools."""
    pumps = [dict(item.settings) for item in study.components.values() if "heat_pump" in item.kind]
    sizes = {
        mode: sum((item.get(f"{mode}_capacity") or 0) * item.get("units", 1) for item in pumps)
        for mode in ("heating", "cooling")
    }
    sized = " and ".join(f"{amount(size, 'W')} for {mode}" for mode, size in sizes.items() if size)
    count = sum(item.get("units", 1) for item in pumps)
    phrases = (
        [("a heat pump" if count == 1 else f"{count} heat pumps") + (f" ({sized})" if sized else "")] if pumps else []
    )
    others = (
        label(item.kind).lower()
        for item in study.components.values()
        if re.search("boiler|heater|cooler|tower|coil", item.kind) and ":" not in item.kind
    )
    return phrases + [f"{'an' if kind[0] in 'aeiou' else 'a'} {kind}" for kind in dict.fromkeys(others)]


def _settings(
    settings: BaseModel, key: str, marked: set[str], currency: str, path: str = ""
) -> Iterator[tuple[str, ...]]:
    """Yield each setting's label, value and origin."""
    for name, value in settings:
        place = f"{path}.{name}".lstrip(".")
        if (
            value is None
            or value in ({}, [])
            or (name in _NOT_ASSUMPTIONS and name not in settings.model_fields_set)
            or name in ("inputs", "set")
        ):
            continue
        for title, item in _entries(place, value):
            if isinstance(item, BaseModel):
                yield from _settings(item, key, marked, currency, title)
                continue
            whole = f"{key}.{title}"
            assumed = name not in settings.model_fields_set or any(
                f"{whole}.".startswith(f"{mark}.") for mark in marked
            )
            unit = unit_of(type(settings).model_fields[name]) or _unit(whole, name, currency)
            shown = (
                label(item.removeprefix("components."))
                if isinstance(item, str) and re.fullmatch(r"[a-z]+(_[a-z]+)+|components\..*", item)
                else amount(item, unit)
            )
            if not (assumed and item in (0, 1) and key == "economics"):
                yield label(title), shown, "assumed" if assumed else "given"


def _entries(place: str, value: Any) -> list[tuple[str, Any]]:
    if isinstance(value, dict):
        return [(f"{place}.{key}", item) for key, item in value.items()]
    if isinstance(value, list) and isinstance(value[0], BaseModel):
        return [
            (f"{place}.{number}" if value[1:] else place.removesuffix(".price"), item)
            for number, item in enumerate(value, 1)
        ]
    return [(place, value)]


def _unit(key: str, name: str, currency: str) -> str:
    if not key.startswith("economics."):
        return "degC" if name.endswith(("_temperature", "_setpoint")) and name not in _UNITS else _UNITS.get(name, "")
    each = "m" if ".drilling" in key else "m3" if key.startswith("economics.gas") else "kWh"
    if name in ("price", "sale_price") and ".investment" not in key:
        return f"{currency}/{each}"
    units = {
        "co2": f"kg/{each}",
        "up_to": each,
        "life": "years",
        "upkeep": f"{currency} a year",
        "per_borehole": currency,
    }
    return (units | {"price": currency}).get(name, _UNITS.get(name, ""))


def _marked_as_assumed(study: Study) -> set[str]:
    """Return the keys whose line in the study has a comment with the word "assumed", and that are not overridden."""
    table, keys = "", set()
    for line in read_text(study.path).split("\n"):
        if heading := re.match(r"\s*\[([^]]+)\]", line):
            table = f"{heading[1].strip()}."
        elif entry := re.match(r"(?i)\s*([\w.-]+)\s*=.*#.*\bassumed", line):
            keys.add(table + entry[1])
    return {key for key in keys if not any(f"{given}.".startswith(f"{key}.") for given in study.overrides)}
