"""Ideal loads: one reversible heat pump, and if the user asks for them, fan coils on the ground's water ahead of it."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from cosim.starter.design import LEAST_LOAD, Circuit, Design, Proposal, Site, kilowatts
from cosim.starter.fan_coils import draft_fan_coils
from energyplus_models.probe import Wanted
from energyplus_models.surveying.zones import ideal_load_zones

_MODES = ("heating", "cooling")


def propose(site: Site) -> Iterator[Proposal]:
    if systems := site.found.ideal_loads:
        yield Proposal([_rate(name, mode) for name in systems for mode in _MODES], partial(_draft, site))


def _rate(system: str, mode: str) -> Wanted:
    return system, f"Zone Ideal Loads Supply Air Total {mode.title()} Rate"


def _draft(site: Site, design: Design) -> None:
    draft, systems = design.draft, site.found.ideal_loads
    loads = {mode: design.series(*(_rate(name, mode) for name in systems)) for mode in _MODES}
    if max(load.max() for load in loads.values()) < LEAST_LOAD:
        draft.note("The ideal loads had no load in the weeks sampled, and are left as they are.")
        return
    sizes = " and ".join(f"{kilowatts(load)} of {mode}" for mode, load in loads.items())
    draft.note(f"{len(systems)} ideal-loads systems are served by a heat pump with {sizes}.")
    draft.table("building.load.zones", {"serves": systems, "inputs": {mode: f"heat_pump.{mode}" for mode in _MODES}})
    design.add_heat_pump("", "zones", loads, {"heating_supply_temperature": 45.0, "cooling_supply_temperature": 7.0})
    if not site.zones:
        draft.note("To cool the zones straight from the ground first, run init again with --coupling zone.")
        return
    zones = ideal_load_zones(site.model)
    cooling = {name.upper(): float(design.series(_rate(name, "cooling")).max()) for name in systems}
    peaks = {zone: cooling[name.upper()] for name, zone in zones.items() if cooling.get(name.upper(), 0) >= LEAST_LOAD}
    # The heat pump's circuit has this cooling in its estimate already.
    design.circuits += [Circuit(outlet, np.zeros(8760), 0.0) for outlet in draft_fan_coils(draft, peaks)]
    design.direct_cooling = bool(peaks)
