"""The equation fit of a water-to-water heat pump, with its coefficients fitted to a catalogue.

Capacity and electric power are each linear in the two entering temperatures (in kelvin, over 283.15 K) and in the two
flows, as fractions of their values at the catalogue's point of highest capacity.
"""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from fmu.slave.contract import KELVIN, Array, SettingError, Table, setting

REFERENCE_TEMPERATURE = 283.15
_WORST_FIT = 0.15
_Positive = Annotated[float, Field(gt=0)]
_Temperature = Annotated[float, Field(ge=-50, le=150)]

# A fit as the step sees it: one array. The four limits are in the order of the coefficients that follow the constant.
CAPACITY, POWER, LOWEST, HIGHEST, FIT_SIZE = 0, 5, 10, 14, 18


class Catalogue(Table):
    """A maker's table of full-load performance in one mode, one entry for each operating point."""

    load_temperature: list[_Temperature] = setting("degC", "Water entering on the building's side")
    source_temperature: list[_Temperature] = setting("degC", "Brine entering on the ground's side")
    capacity: list[_Positive] = setting("W", "Heating or cooling given to the building")
    power: list[_Positive] = setting("W", "Electric input")
    load_mass_flow: list[_Positive] | None = setting("kg/s", "Flow on the building's side, if it varies", None)
    source_mass_flow: list[_Positive] | None = setting("kg/s", "Flow on the ground's side, if it varies", None)

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name, column in self:
            if column is not None and len(column) != len(self.capacity):
                raise SettingError(name, f"has {len(column)} values, but capacity has {len(self.capacity)}.")
        for name in ("load_temperature", "source_temperature"):
            if len(set(getattr(self, name))) < 2:
                raise SettingError(name, "needs at least two different values, or its effect cannot be fitted.")
        if not 1 < np.median(np.divide(self.capacity, self.power)) < 30:
            raise SettingError("power", "gives a COP that no heat pump has. Check the units of capacity and power.")
        for name, coefficients in zip(("capacity", "power"), self.coefficients(), strict=True):
            values = np.array(getattr(self, name))
            errors = np.abs(self._terms() @ coefficients * values[self._reference] / values - 1)
            if errors.max() > _WORST_FIT:
                raise SettingError(
                    name, f"entry {errors.argmax() + 1} is {errors.max():.0%} off the best fit. Check it for a typo."
                )
        return self

    @property
    def _reference(self) -> int:
        return int(np.argmax(self.capacity))

    def _conditions(self) -> Array:
        """Return the two temperatures and the two flows of each entry, with 1 for a flow that is not given."""
        columns = (self.load_temperature, self.source_temperature, self.load_mass_flow, self.source_mass_flow)
        return np.array([column or [1.0] * len(self.capacity) for column in columns]).T

    def _terms(self) -> Array:
        conditions = self._conditions()
        temperatures = (conditions[:, :2] + KELVIN) / REFERENCE_TEMPERATURE
        flows = conditions[:, 2:] / conditions[self._reference, 2:]
        return np.column_stack([np.ones(len(conditions)), temperatures, flows])

    def coefficients(self) -> tuple[Array, Array]:
        """Return the five coefficients for capacity and the five for power. A flow that does not vary gets 0."""
        terms = self._terms()
        used = np.ptp(terms, axis=0) > 0
        used[0] = True
        measured = np.array([self.capacity, self.power]).T
        solution, _, rank, _ = np.linalg.lstsq(terms[:, used], measured / measured[self._reference], rcond=1e-10)
        if rank < used.sum():
            raise SettingError("load_temperature", "the conditions vary only together. Add more operating points.")
        fitted = np.zeros((5, 2))
        fitted[used] = solution
        return fitted[:, 0], fitted[:, 1]

    def packed(self, units: int) -> Array:
        """Return the fit of `units` equal machines in parallel, in W, degC and kg/s, for `evaluate`."""
        conditions = self._conditions() * [1, 1, units, units]
        scales = np.array([1, REFERENCE_TEMPERATURE, REFERENCE_TEMPERATURE, *conditions[self._reference, 2:]])
        parts = []
        for coefficients, column in zip(self.coefficients(), (self.capacity, self.power), strict=True):
            part = coefficients / scales * column[self._reference] * units
            part[0] += (part[1] + part[2]) * KELVIN
            parts.append(part)
        return np.concatenate([*parts, conditions.min(axis=0), conditions.max(axis=0)])


def evaluate(fit: Array, start: int, load: float, source: float, load_flow: float, source_flow: float) -> float:
    """Return the capacity or the power, as `start` says. Flows are held within the catalogue's range."""
    load_flow = min(max(load_flow, fit[LOWEST + 2]), fit[HIGHEST + 2])
    source_flow = min(max(source_flow, fit[LOWEST + 3]), fit[HIGHEST + 3])
    value: float = fit[start] + fit[start + 1] * load + fit[start + 2] * source
    return float(value + fit[start + 3] * load_flow + fit[start + 4] * source_flow)


def outside(fit: Array, load: float, source: float) -> bool:
    """Say whether the entering temperatures are more than 1 K outside the catalogue's range."""
    return not (fit[LOWEST] - 1 <= load <= fit[HIGHEST] + 1 and fit[LOWEST + 1] - 1 <= source <= fit[HIGHEST + 1] + 1)
