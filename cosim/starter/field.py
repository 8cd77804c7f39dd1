"""Draft the borefield: a new one for the design's circuits, or the model's own."""

import math
from typing import Any, NamedTuple

import numpy as np

from cosim.starter.design import Design, Site
from cosim.starter.draft import Draft
from cosim.starter.first_size import YEARS, first_size, ground_temperature, outlet_limits
from cosim.study.checking import check
from fmu.ground import Borefield
from fmu.slave.contract import Array

_BRINE = {"fluid": "propylene_glycol", "glycol_fraction": 0.25}
_FAR_OUT, _CROWDED = 2.5, 6  # The ratio of the year's two sums, and the boreholes from which their drift adds up.


class Field(NamedTuple):
    """What `[sizing]` and `[sweep]` need to know of the component `field`."""

    length: float
    limits: tuple[float, float]


def draft_new_field(design: Design, site: Site) -> Field:
    """Add one field on which all circuits stand in parallel."""
    fluid, undisturbed = design.loop_fluid or _BRINE, ground_temperature(site.air_temperature)
    field: dict[str, Any] = {"spacing": 7.0, "borehole_radius": 0.075, "ground_conductivity": 2.0}
    field |= {"ground_heat_capacity": 2.2e6, "ground_temperature": undisturbed, **fluid}
    heat = np.sum([circuit.heat for circuit in design.circuits], axis=0)
    limits = lowest, highest = outlet_limits(undisturbed, design.direct_cooling, water=fluid["fluid"] == "water")
    size, holds = first_size(field, heat, sum(circuit.mass_flow for circuit in design.circuits), limits)
    design.draft.note(
        f"The borefield has {size['rows']} x {size['columns']} boreholes of {size['length']:g} m: a first size, for an "
        f"outlet of {lowest:.0f} to {highest:.0f} C over {YEARS} years, from four sampled weeks and assumed ground."
    )
    if not holds:
        design.draft.warn(
            f"Even that field does not keep those limits for {YEARS} years: the ground would gain "
            f"{heat.sum() / 1e6:,.0f} MWh net each year. Leave part of the load on the model's own equipment."
        )
    _suggest_hybrid(design.draft, heat, size["rows"] * size["columns"])
    outlets = [circuit.outlet for circuit in design.circuits]
    remarks = {
        "length": "m",
        "ground_conductivity": "W/(m K); assumed, so put in your site's",
        "ground_heat_capacity": "J/(m3 K); assumed",
        "ground_temperature": "C; assumed, as the weather's mean plus 1 K",
    }
    settings = {"type": "borefield", "layout": "rectangle"} | size | field
    design.draft.table(
        "components.field", settings | {"inputs": {"inlet": outlets if outlets[1:] else outlets[0]}}, remarks
    )
    return Field(size["length"], limits)


def _suggest_hybrid(draft: Draft, heat: Array, boreholes: int) -> None:
    put_in, taken_out = heat.clip(min=0).sum() / 1e6, -heat.clip(max=0).sum() / 1e6
    if boreholes < _CROWDED or max(put_in, taken_out) < _FAR_OUT * min(put_in, taken_out):
        return
    remedy = "a dry_cooler or a cooling_tower after the heat pumps"
    if taken_out > put_in:
        remedy = "a gas_boiler for the peaks, or a dry_cooler that warms the ground in summer"
    draft.note(
        f"The ground's load is far out of balance: about {put_in:,.0f} MWh go in and {taken_out:,.0f} come out each "
        f"year. A hybrid with {remedy} will probably cost less. The example hybrid-cooler shows how `size` finds the "
        "split."
    )


def draft_own_fields(draft: Draft, site: Site) -> Field:
    """Add each of the model's borefields, and return the first."""
    model, found = site.model.name, site.found
    others = [f'"{name}"' for name in [*(item.name for item in found.producers), *found.ideal_loads]]
    others += [f"{len(found.coils)} coils and heaters"] if found.coils else []
    if others:
        draft.note(f"The model has its own ground loop, so these are left as they are: {', '.join(others)}.")
    for index, borefield in enumerate(found.borefields):
        name, settings = borefield.name, dict(borefield.settings)
        suffix = f"_{index + 1}" if index else ""
        check(Borefield, settings, model, f'"{name}"')
        # EnergyPlus reads this ratio and then overwrites it. The study starts from what the engine would have done.
        stated, actual = settings.pop("g_function_radius_ratio", None), settings["borehole_radius"] / settings["length"]
        if stated and not math.isclose(stated, actual, rel_tol=0.05):
            draft.warn(
                f'The g-function of "{name}" is stated for a radius over length of {stated:g}, but the boreholes have '
                f"{actual:.3g}. EnergyPlus makes no correction for that, and so neither does this study. To make it, "
                f"set components.field{suffix}.g_function_radius_ratio = {stated:g}."
            )
        *first, last = [part for part in ("boreholes", "ground", "fluid") if part not in borefield.substitutes] or [""]
        alike = f" with the same {', '.join(first)}{' and ' if first else ''}{last}" if last else ""
        draft.note(f'"{name}" is replaced by a borefield{alike}.')
        for substitute in borefield.substitutes.values():
            draft.warn(f'"{name}" is not taken over as it is. {substitute}')
        draft.table(
            f"building.plant.ground_loop{suffix}", {"replaces": name, "inputs": {"supply": f"field{suffix}.outlet"}}
        )
        settings = {"type": "borefield", **settings, "inputs": {"inlet": f"ground_loop{suffix}.return"}}
        draft.table(f"components.field{suffix}", settings, {"length": "m", "ground_temperature": "C, undisturbed"})
    first_field = found.borefields[0].settings
    water = first_field["fluid"] == "water"
    return Field(first_field["length"], outlet_limits(first_field["ground_temperature"], False, water))
