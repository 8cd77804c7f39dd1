"""Boilers and district heating: heat pumps in their place, on a loop that is redesigned for them if it needs to be.

A loop that must stay too hot for a heat pump goes to `kept_boiler`.
"""

from collections.abc import Iterator
from functools import partial

from cosim.starter.design import HOTTEST, Design, Proposal, Site
from cosim.starter.loops import (
    OVERSHOOT,
    hottest_of,
    hottest_outlet,
    replace_by_heat_pump,
    served_loops,
    wanted_of,
    with_load,
)
from cosim.starter.recipes.kept_boiler import draft_ahead
from energyplus_models.editing.temperatures import follow_curve, redesign
from energyplus_models.surveying.emitters import fixed_emitters
from energyplus_models.surveying.loops import Loop, why_setpoint_is_fixed
from energyplus_models.surveying.survey import Found


def propose(site: Site) -> Iterator[Proposal]:
    for loop, boilers in served_loops(site, "heating").items():
        obstacle, sizing = _why_not_cooler(site, loop), site.model.find("Sizing:Plant", loop.name)
        before = (sizing and sizing.number("design_loop_exit_temperature")) or 0.0
        if site.design_temperature and not obstacle and before > site.design_temperature + OVERSHOOT:
            redesign(site.model, loop, site.design_temperature)
            site.redesigned.append(loop.name)
            yield Proposal(wanted_of(loop, boilers), partial(_draft_redesigned, site, loop, boilers, before))
        else:
            if loop.name in site.curves:
                follow_curve(site.model, loop, site.curves[loop.name])
            yield Proposal(wanted_of(loop, boilers), partial(_draft_as_it_is, site, loop, boilers, obstacle))


def _why_not_cooler(site: Site, loop: Loop) -> str | None:
    if site.design_temperature is None:
        return site.stay_hot
    if fixed := fixed_emitters(site.model, loop):
        return f'"{fixed[0]}"' + (f" and {len(fixed) - 1} more" if fixed[1:] else "") + " would not be sized anew"
    if loop.has_dead_band or not site.model.find("Sizing:Plant", loop.name):
        return "it has two set points or no Sizing:Plant"
    return why_setpoint_is_fixed(site.model, loop)


def _draft_redesigned(site: Site, loop: Loop, boilers: list[Found], before: float, design: Design) -> None:
    if not (boilers := with_load(design, boilers)):
        return
    design.draft.note(
        f'"{loop.name}" is designed for {before:g} C, and is redesigned for {site.design_temperature:g} C: its coils '
        "are sized anew. To keep them, and the boiler behind a heat pump, run init with --keep-temperatures."
    )
    settings = {"name": loop.name, "design_temperature": site.design_temperature}
    design.draft.table(f"building.loop.{design.name('hot_loop')}", settings, {"design_temperature": "C"})
    for boiler in boilers:
        replace_by_heat_pump(design, boiler)


def _draft_as_it_is(site: Site, loop: Loop, boilers: list[Found], obstacle: str | None, design: Design) -> None:
    if not (boilers := with_load(design, boilers)):
        return
    if loop.name in site.curves or hottest_of(design, loop, boilers) > HOTTEST + OVERSHOOT:
        draft_ahead(design, site, loop, boilers, obstacle or "its set point is above its design")
    elif max(hottest_outlet(design, boiler) for boiler in boilers) > HOTTEST + OVERSHOOT:
        draft_ahead(design, site, loop, boilers, "its boilers give hotter water, which is mixed down")
    else:
        for boiler in boilers:
            replace_by_heat_pump(design, boiler)
