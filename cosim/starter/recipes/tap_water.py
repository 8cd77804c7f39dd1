"""Water heaters, if the user asks for that: a heat pump gives their heat."""

from collections.abc import Iterator
from functools import partial

from cosim.starter.design import HOTTEST, LEAST_LOAD, Design, Proposal, Site, kilowatts
from cosim.starter.recipes.coils import rates_of
from energyplus_models.surveying.coils import WATER_HEATERS, Coil


def propose(site: Site) -> Iterator[Proposal]:
    if tanks := [coil for coil in site.found.coils if coil.kind in WATER_HEATERS]:
        yield Proposal(rates_of(tanks), partial(_draft, site, tanks))


def _draft(site: Site, tanks: list[Coil], design: Design) -> None:
    tanks = [tank for tank in tanks if design.series(*rates_of([tank])).max() >= LEAST_LOAD]
    if tanks and not site.hot_water:
        design.draft.note("The water heaters are left as they are. To serve them too, run init with --hot-water.")
    elif tanks:
        load = design.series(*rates_of(tanks))
        design.draft.note(
            f"A heat pump of {kilowatts(load)} gives the heat of {len(tanks)} water heaters, at {HOTTEST:g} C."
        )
        settings = {"serves": [tank.name for tank in tanks], "inputs": {"heating": "tap_heat_pump.heating"}}
        design.draft.table("building.load.taps", settings)
        design.add_heat_pump("tap_", "taps", {"heating": load}, {"heating_supply_temperature": HOTTEST})
