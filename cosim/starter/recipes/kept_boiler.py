"""A loop that must stay hot: a heat pump carries what it can, on a heating curve, ahead of the model's own boilers."""

import numpy as np

from cosim.starter.design import HOTTEST, LEAST_LOAD, Curve, Design, Site, capacity_for, kilowatts
from cosim.starter.loops import OVERSHOOT, hottest_of, load_of, return_of, served_loops, supply_of
from energyplus_models.surveying.emitters import heats_only_rooms
from energyplus_models.surveying.loops import Loop, why_setpoint_is_fixed
from energyplus_models.surveying.survey import Found

_MILD_AIR = 15.0  # C
_LEAST_SHARE = 0.1


def curves_for(design: Design, site: Site, mild_water: float) -> dict[str, Curve]:
    """Return a curve for each loop that was sampled too hot for a heat pump, and could be cooler in mild weather."""
    curves, coldest_air = {}, round(float(site.air_temperature.min()))
    for loop, boilers in served_loops(site, "heating").items():
        is_free = heats_only_rooms(loop) and not loop.has_dead_band and not why_setpoint_is_fixed(site.model, loop)
        has_load = load_of(design, *boilers).max() >= LEAST_LOAD and coldest_air < _MILD_AIR
        if is_free and has_load and (hottest := hottest_of(design, loop, boilers)) > HOTTEST + OVERSHOOT:
            curves[loop.name] = [(coldest_air, round(hottest)), (_MILD_AIR, mild_water)]
    return curves


def draft_ahead(design: Design, site: Site, loop: Loop, boilers: list[Found], obstacle: str) -> None:
    """Add the heat pump, unless the loop would leave it next to nothing. `obstacle` says why the loop stays hot."""
    draft, load, entering = design.draft, load_of(design, *boilers), return_of(design, loop)
    carried = load * np.clip((HOTTEST - entering) / np.maximum(supply_of(design, loop) - entering, 0.1), 0, 1)
    stays = f'"{loop.name}" runs at up to {hottest_of(design, loop, boilers):.0f} C, and {obstacle}.'
    if carried.sum() < _LEAST_SHARE * load.sum() or carried.max() < LEAST_LOAD:
        draft.note(f"{stays} Its water comes back too hot for a heat pump, so it is left as it is.")
        return
    draft.note(
        f"{stays} A heat pump of {kilowatts(carried, 1)} heats its return to at most {HOTTEST:g} C, and its own "
        f"boilers do the rest, about {1 - carried.sum() / load.sum():.0%}."
    )
    if curve := site.curves.get(loop.name):
        table = {"name": loop.name, "heating_curve": [list(point) for point in curve]}
        remarks = {"heating_curve": "C of outdoor air, and of the water"}
        draft.table(f"building.loop.{design.name('hot_loop')}", table, remarks)
    port = design.name("hot_water")
    prefix = f"heating{port.removeprefix('hot_water')}_"
    settings = {"joins": loop.name, "capacity": capacity_for(carried, 1), "max_supply_temperature": HOTTEST}
    draft.table(f"building.plant.{port}", settings | {"inputs": {"supply": f"{prefix}heat_pump.load_outlet"}})
    own = {"backup_capacity": 0.0, "inputs": {"load_inlet": f"{port}.return"}}
    design.add_heat_pump(prefix, port, {"heating": carried}, own, margin=1)
