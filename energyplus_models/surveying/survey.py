"""Find what in a model a ground-source plant could stand in for, or join."""

from dataclasses import dataclass

from energyplus_models.idf import Model
from energyplus_models.objects import Object, same
from energyplus_models.surveying.borefields import OwnBorefield, read_borefield
from energyplus_models.surveying.coils import Coil, find_coils
from energyplus_models.surveying.equipment import BOREFIELD, Duty, producer_of
from energyplus_models.surveying.loops import Loop, find_loops
from energyplus_models.surveying.zones import IDEAL_LOADS


@dataclass(frozen=True)
class Found:
    """A boiler, chiller, district object or air-source heat pump. `variable` reports its output."""

    item: Object
    duty: Duty
    variable: str
    loop: Loop
    outlet_node: str

    @property
    def name(self) -> str:
        """Its name in the model."""
        return self.item.name


@dataclass(frozen=True)
class Survey:
    """What was found."""

    loops: list[Loop]
    borefields: list[OwnBorefield]
    producers: list[Found]
    coils: list[Coil]
    ideal_loads: list[str]


def survey(model: Model, mean_air_temperature: float) -> Survey:
    """Look through a model. The air's temperature stands in for the ground's if the model gives none."""
    loops, borefields, producers = find_loops(model), [], []
    for loop in loops:
        for place in loop.equipment:
            item = model.find(place.kind, place.name)
            if same(place.kind, BOREFIELD):
                system = model.need(BOREFIELD, place.name, place.branch)
                borefields.append(read_borefield(model, system, loop.item, mean_air_temperature))
            elif item and (known := producer_of(item)):
                producers.append(Found(item, known.duty, known.rate, loop, place.outlet))
    return Survey(loops, borefields, producers, find_coils(model), [item.name for item in model.objects(IDEAL_LOADS)])
