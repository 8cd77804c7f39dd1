"""A slinky, trench, pond or fixed temperature that stands for the ground: a borefield in its place."""

from collections.abc import Iterator
from functools import partial

from cosim.starter.design import LEAST_LOAD, Design, Proposal, Site
from cosim.starter.loops import grounds_of, source_wanted, through_the_field
from energyplus_models.probe import Wanted
from energyplus_models.surveying.loops import Loop


def propose(site: Site) -> Iterator[Proposal]:
    for loop in filter(grounds_of, site.found.loops):
        wanted = source_wanted(site, loop)
        yield Proposal(wanted, partial(_draft, site, loop, wanted))


def _draft(site: Site, loop: Loop, wanted: list[Wanted], design: Design) -> None:
    grounds = grounds_of(loop)
    for place in grounds:
        if abs(design.series(wanted[0])).max() < LEAST_LOAD:
            design.draft.note(f'{place.kind} "{place.name}" had no load in the weeks sampled, and is left as it is.')
            continue
        design.draft.note(f'{place.kind} "{place.name}" stands for the ground, and a borefield takes its place.')
        through_the_field(design, site, loop, wanted, 1 / len(grounds), {"replaces": place.name})
