"""Find what in a model a ground-source plant could stand in for."""

from dataclasses import dataclass

from energyplus_models.idf import Model
from energyplus_models.objects import same
from energyplus_models.surveying.borefields import OwnBorefield, read_borefield
from energyplus_models.surveying.equipment import BOREFIELD, PRODUCERS, Duty
from energyplus_models.surveying.loops import loop_field, places
from energyplus_models.surveying.zones import IDEAL_LOADS


@dataclass(frozen=True)
class Found:
    """A boiler, chiller or district object. `variable` reports its output, and `shared` says if its loop has others."""

    kind: str
    name: str
    duty: Duty
    variable: str
    loop: str
    inlet_node: str
    supply_node: str
    shared: bool


@dataclass(frozen=True)
class Survey:
    """What was found."""

    borefields: list[OwnBorefield]
    producers: list[Found]
    ideal_loads: list[str]


def survey(model: Model, mean_air_temperature: float) -> Survey:
    """Look through a model. The air's temperature stands in for the ground's if the model gives none."""
    active = [(place, place.loop) for place in places(model) if place.loop and place.supply_side and place.active]
    borefields = [
        read_borefield(model, model.need(BOREFIELD, place.name, place.branch), loop, mean_air_temperature)
        for place, loop in active
        if same(place.kind, BOREFIELD)
    ]
    producers = [
        Found(
            kind,
            place.name,
            known.duty,
            known.rate,
            loop.name,
            place.inlet,
            loop_field(loop, "supply_node"),
            shared=sum(other is loop for _, other in active) > 1,
        )
        for place, loop in active
        for kind, known in PRODUCERS.items()
        if same(place.kind, kind)
    ]
    return Survey(borefields, producers, [item.name for item in model.objects(IDEAL_LOADS)])
