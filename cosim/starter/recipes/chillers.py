"""Chillers and district cooling: heat pumps in their place, unless the loop needs what ours cannot give."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from cosim.starter.design import COLDEST, Design, Proposal, Site
from cosim.starter.loops import (
    grounds_of,
    replace_by_heat_pump,
    served_loops,
    supply_of,
    wanted_of,
    while_working,
    with_load,
)
from energyplus_models.objects import same
from energyplus_models.surveying.equipment import recovers_heat
from energyplus_models.surveying.loops import Loop
from energyplus_models.surveying.survey import Found


def propose(site: Site) -> Iterator[Proposal]:
    for loop, chillers in served_loops(site, "cooling").items():
        yield Proposal(wanted_of(loop, chillers), partial(_draft, site, chillers))


def _draft(site: Site, chillers: list[Found], design: Design) -> None:
    for chiller in with_load(design, chillers):
        if reason := _why_it_stays(site, chiller, design):
            design.draft.note(f"{chiller.item} is left as it is, since {reason}.")
        else:
            replace_by_heat_pump(design, chiller)


def _why_it_stays(site: Site, chiller: Found, design: Design) -> str | None:
    def cools(loop: Loop) -> bool:
        return any(same(place.name, chiller.name) for place in loop.loads)

    if any(place.kind.upper().startswith("THERMALSTORAGE:ICE") for place in chiller.loop.equipment):
        return "it works with an ice store"
    if recovers_heat(chiller.item):
        return "another loop recovers its heat"
    if any(cools(loop) and (grounds_of(loop) or loop.feeds_heat_pumps) for loop in site.found.loops):
        return "its condenser is on a loop that the ground serves"
    usual = np.quantile(while_working(design, supply_of(design, chiller.loop), chiller), 0.25)
    return (
        f"its loop runs at {usual:.0f} C, below the {COLDEST:g} C that a heat pump gives" if usual < COLDEST else None
    )
