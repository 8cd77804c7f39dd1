"""DX coils, furnaces, air-source units, VRF and electric heat: water-to-air heat pumps give their output."""

from collections.abc import Iterator
from functools import partial

from cosim.starter.design import LEAST_LOAD, Design, Proposal, Site, kilowatts
from energyplus_models.probe import Wanted
from energyplus_models.surveying.coils import WATER_HEATERS, Coil

# Supply air, in place of water. These give the ratings of the engine's own ground-loop unit: a COP of 3.4 on brine at
# 0 C, and in cooling of 4.2 at 25 C and 5.7 at 15 C.
_WATER_TO_AIR = {
    "heating": {"carnot_fraction": 0.655, "approach_temperature": 12.0, "heating_supply_temperature": 38.0},
    "cooling": {"carnot_fraction": 0.585, "approach_temperature": 12.0, "cooling_supply_temperature": 11.0},
}


def propose(site: Site) -> Iterator[Proposal]:
    if coils := [coil for coil in site.found.coils if coil.kind not in WATER_HEATERS]:
        yield Proposal(rates_of(coils), partial(_draft, coils))


def rates_of(coils: list[Coil]) -> list[Wanted]:
    """Return the variables that add up to the output of these."""
    return list(dict.fromkeys((key, coil.rate) for coil in coils for key in coil.keys))


def _draft(coils: list[Coil], design: Design) -> None:
    in_use = [coil for coil in coils if all(rate in design.year for rate in rates_of([coil]))]
    loads = {duty: design.series(*rates_of([coil for coil in in_use if coil.duty == duty])) for duty in _WATER_TO_AIR}
    loads = {duty: load for duty, load in loads.items() if load.max() >= LEAST_LOAD}
    if not loads:
        design.draft.note("The model's own coils had no load in the weeks sampled, and are left as they are.")
        return
    names = list(dict.fromkeys(coil.name for coil in in_use if coil.duty in loads))
    sizes = " and ".join(f"{kilowatts(load)} of {duty}" for duty, load in loads.items())
    design.draft.note(
        f"The output of {len(names)} DX, gas or electric coils and units is given by water-to-air heat pumps, with "
        f"{sizes} in all. The model's fans, ventilation and controls stay."
    )
    inputs = {duty: f"air_{duty}_heat_pump.{duty}" for duty in loads}
    design.draft.table("building.load.coils", {"serves": names, "inputs": inputs})
    for duty, load in loads.items():  # One for each, since some units heat while others cool.
        design.add_heat_pump(f"air_{duty}_", "coils", {duty: load}, _WATER_TO_AIR[duty])
    if len(loads) > 1:  # They are the same reversible units, which are bought once.
        smaller = min(loads, key=lambda duty: loads[duty].max())
        design.capacities.remove(f"components.air_{smaller}_heat_pump.{smaller}_capacity")
