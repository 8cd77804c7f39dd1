"""Sample a model's loads for the recipes that fit it, with its hot loops as cool as they can be made."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from cosim.background import alongside
from cosim.errors import Progress
from cosim.starter.design import Proposal, Site
from cosim.starter.recipes import RECIPES
from energyplus_models.errors import EngineError, ModelError
from energyplus_models.probe import Wanted, probe
from fmu.slave.contract import Array

_DESIGN_TEMPERATURES = (50.0, 57.0)  # C, in the order in which they are tried.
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


def sample(open_site: Callable[[float | None], Site], keep_temperatures: bool, progress: Progress) -> Sample:
    """Return the coolest design that the engine can size, and that keeps the zones about as warm as they were.

    `open_site` opens the model anew, with the temperature that its hot loops are to be redesigned for, if any.
    """

    def proposed(temperature: float | None) -> Sample:
        site = open_site(temperature)
        return Sample(site, [proposal for recipe in RECIPES for proposal in recipe.propose(site)])

    coolest = proposed(None if keep_temperatures else _DESIGN_TEMPERATURES[0])
    if not coolest.site.redesigned:
        return coolest.run(progress)
    with alongside(proposed(None).run) as as_it_is:
        for temperature in _DESIGN_TEMPERATURES:
            cooler = coolest if temperature == _DESIGN_TEMPERATURES[0] else proposed(temperature)
            with contextlib.suppress(ModelError, EngineError):  # A fault of the model's own shows in the other run.
                if _is_as_warm(cooler.run(progress), as_it_is.result()):
                    return cooler
        return as_it_is.result()


def _is_as_warm(cooler: Sample, as_it_is: Sample) -> bool:
    before, after = (item.year.get(_TOO_COLD, np.zeros(8760)) for item in (as_it_is, cooler))
    weekly = (after - before)[: 52 * 7 * 24].reshape(52, -1).sum(axis=1)
    return bool(weekly.max() / 7 <= _MOST_HOURS_A_DAY)
