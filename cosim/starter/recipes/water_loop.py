"""Water-loop heat pumps or water-cooled VRF: the borefield on their loop, with its tower and boiler as a backstop."""

from collections.abc import Iterator
from functools import partial

from cosim.starter.design import LEAST_LOAD, Design, Proposal, Site
from cosim.starter.first_size import ground_temperature, outlet_limits
from cosim.starter.loops import grounds_of, source_wanted, through_the_field
from energyplus_models.probe import Wanted
from energyplus_models.surveying.loops import Loop, why_setpoint_is_fixed

_BEYOND_THE_FIELD = (1.0, 3.0)  # K. The backstop waits this far beyond the range that the field is sized for.


def propose(site: Site) -> Iterator[Proposal]:
    for loop in site.found.loops:
        if loop.feeds_heat_pumps and not grounds_of(loop):
            wanted = source_wanted(site, loop)
            yield Proposal(wanted, partial(_draft, site, loop, wanted))


def _draft(site: Site, loop: Loop, wanted: list[Wanted], design: Design) -> None:
    draft = design.draft
    if abs(design.series(wanted[0])).max() < LEAST_LOAD:
        draft.note(f'The heat pumps on "{loop.name}" had no load in the weeks sampled, and it is left as it is.')
        return
    if reason := why_setpoint_is_fixed(site.model, loop):
        draft.note(f'"{loop.name}" is left as it is. A borefield needs other set points on it, and {reason}.')
        return
    lowest, highest = outlet_limits(ground_temperature(site.air_temperature), direct_cooling=False, water=True)
    band = [lowest - _BEYOND_THE_FIELD[0], highest + _BEYOND_THE_FIELD[1]]
    draft.note(
        f'The borefield goes on "{loop.name}", whose heat pumps count as the plant. Its own equipment stays as a '
        f"backstop below {band[0]:g} C and above {band[1]:g} C. Check that the units may run over that range."
    )
    draft.table(f"building.loop.{design.name('heat_pump_loop')}", {"name": loop.name, "dead_band": band})
    through_the_field(design, site, loop, wanted, 1.0, {"joins": loop.name})
