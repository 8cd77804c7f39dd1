"""A loop that must stay hot: a heat pump carries what it can, on a heating curve, ahead of the model's own boilers."""

import numpy as np

from cosim.starter.design import HOTTEST, Design, Site, capacity_for, kilowatts
from cosim.starter.loops import OVERSHOOT, load_of, return_of, supply_of
from energyplus_models.surveying.emitters import heats_only_rooms
from energyplus_models.surveying.loops import Loop, why_setpoint_is_fixed
from energyplus_models.surveying.survey import Found

_MILD = (15.0, 45.0)  # C of air and water at the mild end of the curve. Reheat coils need this much all summer.
_LEAST_SHARE = 0.1


def draft_ahead(design: Design, site: Site, loop: Loop, boilers: list[Found], hottest: float, obstacle: str) -> None:
    """Add the heat pump, unless the loop would leave it next to nothing. `obstacle` says why the loop stays hot."""
    draft, load, supply = design.draft, load_of(design, *boilers), supply_of(design, loop)
    drop = np.maximum(supply - return_of(design, loop), 0.1)
    coldest_air = round(float(site.air_temperature.min()))
    compensates = (
        hottest > HOTTEST + OVERSHOOT
        and heats_only_rooms(loop)
        and not loop.has_dead_band
        and not why_setpoint_is_fixed(site.model, loop)
    )
    curve = [[coldest_air, round(hottest)], list(_MILD)] if compensates and coldest_air < _MILD[0] else None
    if curve:
        supply = np.interp(site.air_temperature, *np.array(curve).T)
    carried = load * np.clip((HOTTEST - (supply - drop)) / drop, 0, 1)
    stays = f'"{loop.name}" runs at up to {hottest:.0f} C, and {obstacle}.'
    if carried.sum() < _LEAST_SHARE * load.sum():
        draft.note(f"{stays} Its water comes back too hot for a heat pump, so it is left as it is.")
        return
    draft.note(
        f"{stays} A heat pump of {kilowatts(carried, 1)} heats its return to at most {HOTTEST:g} C, and its own "
        f"boilers do the rest, about {1 - carried.sum() / load.sum():.0%}."
    )
    if curve:
        remarks = {"heating_curve": "C of outdoor air, and of the water"}
        draft.table(f"building.loop.{design.name('hot_loop')}", {"name": loop.name, "heating_curve": curve}, remarks)
    port = design.name("hot_water")
    prefix = f"heating{port.removeprefix('hot_water')}_"
    settings = {"joins": loop.name, "capacity": capacity_for(carried, 1), "max_supply_temperature": HOTTEST}
    draft.table(f"building.plant.{port}", settings | {"inputs": {"supply": f"{prefix}heat_pump.load_outlet"}})
    own = {"backup_capacity": 0.0, "inputs": {"load_inlet": f"{port}.return"}}
    design.add_heat_pump(prefix, port, {"heating": carried}, own, margin=1)
