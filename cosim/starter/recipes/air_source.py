"""Air-source heat pumps on a water loop: ground-source ones in their place."""

from collections.abc import Iterator
from functools import partial

from cosim.starter.design import HOTTEST, Design, Proposal, Site
from cosim.starter.loops import OVERSHOOT, hottest_outlet, replace_by_heat_pump, served_loops, wanted_of, with_load
from energyplus_models.surveying.survey import Found


def propose(site: Site) -> Iterator[Proposal]:
    for duty in ("heating", "cooling"):
        for loop, units in served_loops(site, duty, air_source=True).items():
            yield Proposal(wanted_of(loop, units), partial(_draft, units))


def _draft(units: list[Found], design: Design) -> None:
    for unit in with_load(design, units):
        if unit.duty == "heating" and (hottest := hottest_outlet(design, unit)) > HOTTEST + OVERSHOOT:
            design.draft.note(f"{unit.item} is left as it is, since it gives {hottest:.0f} C, and ours {HOTTEST:g} C.")
        else:
            replace_by_heat_pump(design, unit)
