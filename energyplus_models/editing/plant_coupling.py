"""The plant coupling: find the equipment that a study names, and give it a stand-in that calls us."""

from energyplus_models.editing.stand_ins.component import USER_DEFINED, PlantLink
from energyplus_models.editing.stand_ins.joining import ahead_of_all
from energyplus_models.editing.stand_ins.passives import instead_of_passive
from energyplus_models.editing.stand_ins.producers import after_producer
from energyplus_models.errors import EngineError, ModelError, UnknownNameError
from energyplus_models.idf import Model
from energyplus_models.objects import Object, same
from energyplus_models.surveying.equipment import PASSIVES, PRODUCERS, producer_of
from energyplus_models.surveying.loops import (
    Loop,
    Place,
    is_bypass,
    named_loop,
    places,
)

__all__ = ["PlantLink", "couple_plant", "join_loop"]


def couple_plant(model: Model, name: str, capacity: float | None, serial: int) -> PlantLink:
    """Stand in for the equipment called `name`. The loop gives it at most `capacity` W, or what it gave that."""
    equipment, place, loop = _locate(model, name)
    program = f"geocosim_{serial}"
    link = PlantLink(equipment.name, loop.name, place.inlet, place.outlet, program, {})
    if equipment.kind in PRODUCERS:
        return after_producer(model, equipment, place, loop, link, capacity)
    return instead_of_passive(model, equipment, place, loop, link, capacity)


def join_loop(model: Model, name: str, capacity: float | None, hottest: float | None, serial: int) -> PlantLink:
    """Stand ahead of all that heats or cools the loop called `name`. Ask for at most `capacity` W and `hottest` C."""
    loop = named_loop(model, name)
    if same(loop.item["fluid_type"], "Steam"):
        raise ModelError(f'{model.name}: "{name}" is a steam loop. Only loops of water or brine can be coupled.')
    return ahead_of_all(model, loop, f"geocosim_{serial}", capacity, hottest)


def _locate(model: Model, name: str) -> tuple[Object, Place, Loop]:
    """Return the equipment, its place on the supply side of a loop, and that loop."""
    candidates = [*filter(producer_of, model.objects(*PRODUCERS)), *model.objects(*PASSIVES)]
    matches = [item for item in candidates if same(item.name, name)]
    named = [place for place in places(model) if same(place.name, name)]
    if named and (not matches or model.find(USER_DEFINED, name)):
        raise ModelError(
            f'{model.name}: "{name}" is a {named[-1].kind}, or is coupled already. Name a ground heat exchanger, '
            "boiler, chiller, district object, air-source heat pump or pipe, once."
        )
    if not matches:
        message = f'{model.name} has no plant equipment named "{name}".'
        raise UnknownNameError(message, name, [item.name for item in candidates])
    if len(matches) > 1:
        kinds = " and a ".join(item.kind for item in matches)
        raise ModelError(f'{model.name}: both a {kinds} are named "{name}". Rename one of them.')
    (equipment,) = matches
    own = [(place, place.loop) for place in named if same(place.kind, equipment.kind) and place.loop]
    if not own:
        raise EngineError(
            f'{model.name}: EnergyPlus would never call "{name}", because it is on no Branch of a loop. Put it on one.'
        )
    place, loop = max(own, key=lambda pair: pair[0].supply_side)
    if not place.supply_side:
        raise ModelError(
            f'{model.name}: "{name}" is on the demand side of its loop. Couple something on the supply side.'
        )
    if same(loop["fluid_type"], "Steam"):
        raise ModelError(f'{model.name}: "{name}" is on a steam loop. Only loops of water or brine can be coupled.')
    if is_bypass(model, place):
        raise ModelError(f'{model.name}: "{name}" is a bypass, which the loop needs. Couple a pipe that is in series.')
    return equipment, place, named_loop(model, loop.name)
