"""Put a stand-in ahead of all of a loop's own equipment, which stays and does what is left."""

import itertools
from dataclasses import replace

from energyplus_models.editing.stand_ins.component import (
    USER_DEFINED,
    PlantLink,
    add_passive_stand_in,
)
from energyplus_models.errors import ModelError
from energyplus_models.idf import Model
from energyplus_models.objects import same
from energyplus_models.surveying.equipment import PRODUCERS
from energyplus_models.surveying.loops import Loop, Place, put_on_branch


def ahead_of_all(model: Model, loop: Loop, program: str, capacity: float | None, hottest: float | None) -> PlantLink:
    """Give the stand-in the whole of the loop's flow. On a loop of heat pumps it is their source, and else it heats."""
    before = _last_before_equipment(model, loop)
    stand_in = replace(before, kind=USER_DEFINED, name=program, inlet=f"{program} inlet")
    item = model.need(before.kind, before.name, before.branch)
    item.values[next(index for index, value in enumerate(item.values) if index and same(value, before.outlet))] = (
        stand_in.inlet
    )
    put_on_branch(before, replace(before, outlet=stand_in.inlet), stand_in)
    points = add_passive_stand_in(model, stand_in, loop, program, capacity, {})
    points |= {f"own_{side}_setpoint": points[f"loop_{side}_setpoint"] for side in ("low", "high")}
    link = PlantLink(loop.name, loop.name, stand_in.inlet, stand_in.outlet, program, points, joins=True)
    if loop.feeds_heat_pumps:
        return replace(link, sink=True)
    return replace(link, duty="heating", from_setpoint=True, hottest=hottest or link.hottest)


def _last_before_equipment(model: Model, loop: Loop) -> Place:
    """Return the component after which all the flow is still together, and has met nothing that is to wait for us.

    On a hot loop that is after any heat recovery, which costs less than a heat pump.
    """

    def is_to_wait(place: Place) -> bool:
        return place.active if loop.feeds_heat_pumps else place.kind.upper() in map(str.upper, PRODUCERS)

    first_branch = [place for place in loop.supply if place.branch is loop.inlet_branch]
    leading = list(itertools.takewhile(lambda place: not is_to_wait(place), first_branch))
    if not leading:
        raise ModelError(
            f'{model.name}: the supply side of "{loop.name}" begins with equipment, so nothing can go ahead of it. '
            "Put a Pipe:Adiabatic first on its inlet branch."
        )
    return leading[-1]
