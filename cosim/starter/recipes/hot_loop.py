"""Boilers and district heating: heat pumps in their place, on a loop that is redesigned for them if it needs to be.

A loop that must stay too hot for a heat pump goes to `kept_boiler`.
"""

from collections.abc import Iterator
from functools import partial

from cosim.starter.design import HOTTEST, LEAST_LOAD, Design, Proposal, Site
from cosim.starter.loops import load_of, replace_by_heat_pump, served_loops, supply_of, wanted_of, with_load
from cosim.starter.recipes.kept_boiler import draft_ahead
from energyplus_models.surveying.emitters import fixed_emitters
from energyplus_models.surveying.loops import Loop, why_setpoint_is_fixed
from energyplus_models.surveying.survey import Found

_DESIGN_TEMPERATURE = 50.0  # C
_NEAR = 2.0  # K. A loop is not redesigned for less, and overshoots its set point by as much.


def propose(site: Site) -> Iterator[Proposal]:
    for loop, boilers in served_loops(site, "heating").items():
        yield Proposal(wanted_of(loop, boilers), partial(_draft, site, loop, boilers, _why_not_cooler(site, loop)))


def _why_not_cooler(site: Site, loop: Loop) -> str | None:
    if site.keep_temperatures:
        return "its temperatures are to be kept"
    if fixed := fixed_emitters(site.model, loop):
        return f'"{fixed[0]}"' + (f" and {len(fixed) - 1} more" if fixed[1:] else "") + " would not be sized anew"
    if loop.has_dead_band or not site.model.find("Sizing:Plant", loop.name):
        return "it has two set points or no Sizing:Plant"
    return why_setpoint_is_fixed(site.model, loop)


def _draft(site: Site, loop: Loop, boilers: list[Found], obstacle: str | None, design: Design) -> None:
    if not (boilers := with_load(design, boilers)):
        return
    hottest = float(supply_of(design, loop)[load_of(design, *boilers) > LEAST_LOAD / 2].max())
    if obstacle and hottest > HOTTEST + _NEAR:
        draft_ahead(design, site, loop, boilers, hottest, obstacle)
        return
    if not obstacle and hottest > _DESIGN_TEMPERATURE + _NEAR:
        design.draft.note(
            f'"{loop.name}" runs at up to {hottest:.0f} C, and is redesigned for {_DESIGN_TEMPERATURE:g} C: its coils '
            "are sized anew. To keep them, and the boiler behind a heat pump, run init with --keep-temperatures."
        )
        settings = {"name": loop.name, "design_temperature": _DESIGN_TEMPERATURE}
        design.draft.table(f"building.loop.{design.name('hot_loop')}", settings, {"design_temperature": "C"})
    for boiler in boilers:
        replace_by_heat_pump(design, boiler)
