"""Sample a model's loads for the recipes that fit it, with its hot loops as cool as they can be made."""

import contextlib
import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np

from cosim.background import alongside
from cosim.errors import Progress
from cosim.starter.design import Curve, Design, Proposal, Site
from cosim.starter.draft import Draft
from cosim.starter.recipes import RECIPES
from cosim.starter.recipes.kept_boiler import curves_for
from energyplus_models.errors import EngineError, ModelError
from energyplus_models.probe import Wanted, probe
from fmu.slave.contract import Array

_DESIGN_TEMPERATURES = (50.0, 57.0)  # C, in the order in which they are tried.
_MILD_TEMPERATURES = (45.0, 60.0)  # The same for the mild end of a heating curve. Reheat coils need much in summer.
_TOO_COLD = ("Facility", "Facility Heating Setpoint Not Met While Occupied Time")
_MOST_HOURS_A_DAY = 1.0  # That a redesign may add to those, in the worst week.


@dataclass
class Sample:
    """A model's proposals, and the estimated year of what they wanted."""

    site: Site
    proposals: list[Proposal]
    year: dict[Wanted, Array] = field(default_factory=dict)

    def run(self, progress: Progress) -> "Sample":
        """Fill in the year. That uses the model up."""
        if wanted := [item for proposal in self.proposals for item in proposal.wanted]:
            site = self.site
            self.year = probe(
                site.model,
                site.files,
                site.weather,
                [*wanted, _TOO_COLD],
                lambda share: progress("Sampling the model's loads", share),
            )
        return self


def sample(
    open_site: Callable[[float | None, dict[str, Curve]], Site], keep_temperatures: bool, progress: Progress
) -> Sample:
    """Return the coolest design that the engine can size, and that keeps the zones about as warm as they were.

    `open_site` opens the model anew, with the temperature that hot loops are redesigned for and the others' curves.
    """

    def proposed(temperature: float | None, curves: dict[str, Curve]) -> Sample:
        site = open_site(temperature, curves)
        return Sample(site, [proposal for recipe in RECIPES for proposal in recipe.propose(site)])

    coolest = proposed(None if keep_temperatures else _DESIGN_TEMPERATURES[0], {})
    if coolest.site.redesigned:
        with alongside(proposed(None, {}).run) as running:
            warmer = (proposed(temperature, {}) for temperature in _DESIGN_TEMPERATURES[1:])
            chosen = _first_as_warm(itertools.chain([coolest], warmer), running.result, progress)
            as_it_is = running.result()
    else:
        chosen = as_it_is = coolest.run(progress)
    sampled = Design(Draft(), chosen.year)
    choices = [curves_for(sampled, chosen.site, temperature) for temperature in _MILD_TEMPERATURES]
    compensated = (proposed(chosen.site.design_temperature, curves) for curves in choices if curves)
    found = _first_as_warm(compensated, lambda: as_it_is, progress)
    return chosen if found is as_it_is else found


def _first_as_warm(candidates: Iterable[Sample], as_it_is: Callable[[], Sample], progress: Progress) -> Sample:
    for candidate in candidates:
        with contextlib.suppress(ModelError, EngineError):  # A fault of the model's own shows as it is.
            if _is_as_warm(candidate.run(progress), as_it_is()):
                return candidate
    return as_it_is()


def _is_as_warm(cooler: Sample, as_it_is: Sample) -> bool:
    before, after = (item.year.get(_TOO_COLD, np.zeros(8760)) for item in (as_it_is, cooler))
    weekly = (after - before)[: 52 * 7 * 24].reshape(52, -1).sum(axis=1)
    return bool(weekly.max() / 7 <= _MOST_HOURS_A_DAY)
