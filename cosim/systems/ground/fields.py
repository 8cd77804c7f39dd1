"""What a study's borefields need from each other and from its other sections."""

import itertools
from collections.abc import MutableMapping
from typing import Any

import numpy as np

from cosim.economics.cash_flow import block_cost
from cosim.errors import suggest
from cosim.extension.system import Component, Components
from cosim.study.analyses import Economics
from cosim.study.schema import Sections
from fmu.ground import Borefield
from fmu.ground.layout import closest_pair
from fmu.ground.neighbours import Neighbour
from fmu.hydronics.pump import Pump
from fmu.slave import SettingError

_USUAL_CONDUCTIVITY = 2.0  # W/(m.K)


def placeholders(sections: Sections) -> dict[str, dict[str, Any]]:
    """A field on a plot needs no length, and one under a response test no conductivity."""
    fields = [{key.lower() for key in table} for table in sections.components.values() if _is_field(table)]
    found: dict[str, Any] = {}
    if len(fields) == 1 and sections.sizing and sections.sizing.plot and "layout" not in fields[0]:
        found["length"] = sections.sizing.max_length
    if len(fields) == 1 and sections.response_test and "layers" not in fields[0]:
        found["ground_conductivity"] = _USUAL_CONDUCTIVITY
    return {"borefield": found}


def _is_field(table: dict[str, Any]) -> bool:
    return any((key.lower(), str(value).lower()) == ("type", "borefield") for key, value in table.items())


def borefields(components: Components) -> dict[str, Borefield]:
    return {name: item.settings for name, item in components.items() if isinstance(item.settings, Borefield)}


def sharing_ground(fields: dict[str, Borefield]) -> list[list[str]]:
    """Return the fields in groups. A neighbour's neighbour is in the same ground too."""
    groups = {name: [name] for name in fields}
    for name, field in fields.items():
        for other in field.neighbours or ():
            if other == name or other not in fields:
                problem = f'"{other}" is not another borefield.{suggest(other, set(fields) - {name})}'
                raise SettingError(f"components.{name}.neighbours", problem)
            joined = [member for member in fields if member in groups[name] + groups[other]]
            groups |= dict.fromkeys(joined, joined)
    return [group for name, group in groups.items() if name == group[0]]


def join_fields(components: Components) -> None:
    """Link the fields that share their ground, and tell a pump the density of the field that it drives."""
    assert isinstance(components, MutableMapping)
    fields = borefields(components)
    for group in sharing_ground(fields):
        for first, second in itertools.combinations(group, 2):
            _check_neighbours(first, second, fields)
        members = [fields[name] for name in group]
        for name in group if group[1:] else ():
            links = {f"{other}_on_{name}": other for other in group if other != name}
            for link, other in links.items():
                if link in components:
                    raise SettingError(f"components.{link}", "this name is in use already. Choose another.")
                slave = Neighbour(fields=members, receiver=group.index(name), source=group.index(other))
                heats = {"heat": f"{other}.heat_to_ground", "own_heat": f"{name}.heat_to_ground"}
                components[link] = Component("neighbour", slave, heats)
            if "neighbour_warming" in components[name].inputs:
                raise SettingError(f"components.{name}.inputs.neighbour_warming", "is set by `neighbours`. Remove it.")
            components[name].inputs["neighbour_warming"] = [f"{link}.warming" for link in links]
    for item in components.values():
        driven = [field for name, field in fields.items() if f"{name}.pressure_drop" in item.sources("pressure_drop")]
        if driven and isinstance(item.settings, Pump) and item.settings.fluid_density is None:
            item.change(fluid_density=driven[0].borehole().fluid.density)


def _check_neighbours(first: str, second: str, fields: dict[str, Borefield]) -> None:
    one, other, place = fields[first], fields[second], f"components.{second}"
    if one.g_function or other.g_function:
        raise SettingError(place, f"it and {first} are neighbours, so both need a layout in place of a `g_function`.")
    if len({(item.groundwater_velocity, item.groundwater_direction) for item in (one, other)}) > 1:
        raise SettingError(f"{place}.groundwater_velocity", f"must be that of its neighbour {first}, in its direction.")
    distance, low, high = closest_pair(one.lines() + other.lines())
    if distance < one.borehole_radius + other.borehole_radius and low < one.count() <= high:
        raise SettingError(
            f"{place}.origin",
            f"its borehole {high - one.count() + 1} is {distance:.3g} m from borehole {low + 1} of its neighbour "
            f"{first}. Place the fields on one map, by `origin` or by coordinates.",
        )


def drilling_cost(field: Borefield, economics: Economics) -> float:
    """Return the price of a field's boreholes."""
    lengths = np.array([line.length for line in field.lines()])
    by_depth = float(np.mean(block_cost(lengths, economics.drilling))) if economics.drilling else 0.0
    return field.count() * (by_depth + economics.per_borehole)


def drilling_costs(components: Components, economics: Economics) -> dict[str, float]:
    priced = borefields(components) if economics.drilling or economics.per_borehole else {}
    return {f"drilling of {name}": drilling_cost(field, economics) for name, field in priced.items()}
