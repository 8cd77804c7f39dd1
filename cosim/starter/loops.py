"""What the recipes for a building's water loops share."""

from cosim.starter.design import LEAST_LOAD, Circuit, Design, Site, capacity_for, kilowatts
from energyplus_models.editing.ems import report_heat
from energyplus_models.probe import Wanted
from energyplus_models.surveying.borefields import OwnBorefield, read_fluid
from energyplus_models.surveying.equipment import PASSIVES, Duty
from energyplus_models.surveying.loops import Loop, Place
from energyplus_models.surveying.survey import Found
from fmu.slave.contract import Array

OVERSHOOT = 2.0  # K. A loop may pass its set point by this, and is not redesigned for less.
_TEMPERATURE, _FLOW = "System Node Temperature", "System Node Mass Flow Rate"
_GROUNDS = {kind.upper() for kind, known in PASSIVES.items() if known.sink}
_TAPS = ("WATERUSE:", "WATERHEATER:")


def grounds_of(loop: Loop) -> list[Place]:
    """Return what stands for the ground on a loop. A fixed temperature does so only for heat pumps."""
    grounds = [place for place in loop.equipment if place.kind.upper() in _GROUNDS]
    return [place for place in grounds if loop.feeds_heat_pumps or place.kind.upper().startswith("GROUND")]


def served_loops(site: Site, duty: Duty, air_source: bool = False) -> dict[Loop, list[Found]]:
    """Return the loops that bring the building its heat or its cold, each with the equipment of one kind on it."""
    loops: dict[Loop, list[Found]] = {}
    for item in site.found.producers:
        is_source = item.loop.feeds_heat_pumps or grounds_of(item.loop)
        for_taps = all(place.kind.upper().startswith(_TAPS) for place in item.loop.loads) and duty == "heating"
        is_kind = item.duty == duty and item.item.kind.startswith("HeatPump:") == air_source
        if is_kind and not is_source and (site.hot_water or not for_taps):
            loops.setdefault(item.loop, []).append(item)
    return loops


def wanted_of(loop: Loop, equipment: list[Found]) -> list[Wanted]:
    """Return the variables that `load_of`, `supply_of` and `return_of` need."""
    ends = [(loop.node(which), _TEMPERATURE) for which in ("supply", "return")]
    ends += [(item.outlet_node, _TEMPERATURE) for item in equipment]
    return [*ends, *((item.name, item.variable) for item in equipment)]


def load_of(design: Design, *equipment: Found) -> Array:
    """Return the hourly output of some equipment."""
    return abs(design.series(*((item.name, item.variable) for item in equipment)))


def supply_of(design: Design, loop: Loop) -> Array:
    """Return the hourly temperature of a loop's supply."""
    return design.series((loop.node("supply"), _TEMPERATURE))


def return_of(design: Design, loop: Loop) -> Array:
    """Return the hourly temperature of a loop's return."""
    return design.series((loop.node("return"), _TEMPERATURE))


def while_working(design: Design, hourly: Array, *equipment: Found) -> Array:
    """Return the values of the hours in which some equipment works."""
    return hourly[load_of(design, *equipment) > LEAST_LOAD / 2]


def hottest_of(design: Design, loop: Loop, equipment: list[Found]) -> float:
    """Return the hottest supply while some equipment works."""
    return float(while_working(design, supply_of(design, loop), *equipment).max())


def hottest_outlet(design: Design, item: Found) -> float:
    """Return the hottest water that equipment gives. With a set point of its own, that can be far above its loop's."""
    return float(while_working(design, design.series((item.outlet_node, _TEMPERATURE)), item).max())


def with_load(design: Design, equipment: list[Found]) -> list[Found]:
    """Return the equipment that has a load, and say that the rest stays."""
    busy = [item for item in equipment if load_of(design, item).max() >= LEAST_LOAD]
    for item in equipment:
        if item not in busy:
            design.draft.note(f"{item.item} had no load in the weeks sampled, and is left as it is.")
    return busy


def replace_by_heat_pump(design: Design, item: Found) -> None:
    """Add a coupling in the place of one piece of equipment, and a heat pump for it."""
    load, stem = load_of(design, item), "hot_water" if item.duty == "heating" else "chilled_water"
    port = design.name(stem)
    prefix = f"{item.duty}{port.removeprefix(stem)}_"
    design.draft.note(f"{item.item} is replaced by a heat pump with {kilowatts(load)} of {item.duty}.")
    shared = len(item.loop.equipment) > 1 and not item.item.kind.startswith("HeatPump:")
    settings = {"replaces": item.name} | ({"capacity": capacity_for(load)} if shared else {})
    remarks = {"capacity": "W; the loop gives any more to its other equipment"}
    design.draft.table(
        f"building.plant.{port}", settings | {"inputs": {"supply": f"{prefix}heat_pump.load_outlet"}}, remarks
    )
    design.add_heat_pump(prefix, port, {item.duty: load}, {"inputs": {"load_inlet": f"{port}.return"}})


def source_wanted(site: Site, loop: Loop) -> list[Wanted]:
    """Return the heat that a source loop's loads give it, and its flow."""
    heat = report_heat(site.model, f"Heat into {loop.name}", loop.node("inlet"), loop.node("outlet"))
    return [heat, (loop.node("supply"), _FLOW)]


def through_the_field(
    design: Design, site: Site, loop: Loop, wanted: list[Wanted], share: float, where: dict[str, str]
) -> None:
    """Add a coupling that sends a `share` of a source loop's own fluid through the borefield."""
    port = design.name("ground_loop")
    design.draft.table(f"building.plant.{port}", where | {"inputs": {"supply": "field.outlet"}})
    heat, flow = (share * design.series(item) for item in wanted)
    design.circuits.append(Circuit(f"{port}.return", heat, float(flow.max())))
    read_fluid(site.model, loop.item, fluid := OwnBorefield(loop.name))
    for substitute in fluid.substitutes.values():
        design.draft.warn(f'"{loop.name}" flows through the borefield. {substitute}')
    if design.loop_fluid != {"fluid": "water"}:  # The one that freezes first sets the limits.
        design.loop_fluid = fluid.settings
