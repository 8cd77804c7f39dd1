"""A brine or water heat pump from the points of its EN 14825 certificate.

The certificate has one source temperature, and moves the supply and the load together along two heating curves. The
power for each watt of heat is fitted as a straight line in the Carnot ratio, plus terms for part load. At another
source temperature, that power changes in proportion to the refrigerant's lift.
"""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from fmu.slave.contract import KELVIN, Array, SettingError, Table, setting

_OUTDOOR = (-10, -7, 2, 7, 12)
_SUPPLY = {35: (35, 34, 30, 27, 24), 45: (45, 43, 37, 33, 28), 55: (55, 52, 42, 36, 30), 65: (65, 61, 49, 41, 32)}
"""Of each application in the average climate, at those outdoor temperatures."""
_NO_LOAD = 16.0  # C outdoors.
_MODULATES = 0.8  # A unit whose heat falls below this share of its most is not at one speed.
_CAPACITY_GAIN = 0.03  # For each K of the source, as the density of a refrigerant's vapour rises.
_APPROACHES = 16.0  # K by which the refrigerant's lift exceeds that from source to supply.
_RIDGE = 0.1
MISPRINT = 0.15
"""A point that is further than this from the trend of the others is left out of the fit."""

# A certificate as the step sees it: one array.
_TERMS, _CAPACITY, _SOURCE, _LEAST_SHARE, _COLDEST, _HOTTEST, CERTIFICATE_SIZE = 0, 5, 7, 8, 9, 10, 11


class Certificate(Table):
    """The declared points of EN 14825 for the average climate, one entry for each."""

    application: list[float] = setting("degC", "35 for low temperature, 55 for medium; or 45 or 65")
    outdoor_temperature: list[Annotated[float, Field(ge=-25, le=15)]] = setting("degC", "Tj: -7, 2, 7, 12, and TOL")
    heat: list[Annotated[float, Field(gt=0)]] = setting("W", "Pdh")
    cop: list[Annotated[float, Field(ge=1, le=15)]] = setting("", "COPd")
    source_temperature: list[float] | None = setting("degC", "10 for a test on water; if left out, 0 for brine", None)
    supply_temperature: list[float] | None = setting("degC", "If it was not that of the standard's curve", None)

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_lengths("heat")
        if unknown := set(self.application) - _SUPPLY.keys():
            raise SettingError("application", f"{unknown.pop():g} is none of the standard's: 35, 45, 55 or 65 C.")
        for application in set(self.application):
            own = {
                air for air, kind in zip(self.outdoor_temperature, self.application, strict=True) if kind == application
            }
            if missing := [air for air in _OUTDOOR[1:] if air not in own]:
                raise SettingError(
                    "outdoor_temperature", f"the point at {missing[0]} C is missing for {application:g} C."
                )
        if max(self.heat) < 500:
            raise SettingError("heat", f"is at most {max(self.heat):g} W. Give it in W, or name its unit.")
        return self

    def supplies(self) -> Array:
        points = zip(self.application, self.outdoor_temperature, strict=True)
        return np.array(
            self.supply_temperature or [np.interp(air, _OUTDOOR, _SUPPLY[int(kind)]) for kind, air in points]
        )

    def _sources(self) -> Array:
        return np.array(self.source_temperature or [0.0] * len(self.heat))

    def _of_application(self, values: Array) -> Array:
        """Return for each point the value at the coldest point of its application."""
        kinds, air = np.array(self.application), np.array(self.outdoor_temperature)
        return np.array([values[kinds == kind][air[kinds == kind].argmin()] for kind in kinds])

    @property
    def least_load(self) -> float:
        """The share of its capacity down to which it runs steadily."""
        least = float((self.heat / self._of_application(np.array(self.heat))).min())
        return least if least < _MODULATES else 1.0

    def loads(self) -> Array:
        """Return the building's load at each point. A unit that gives more runs for part of the time."""
        heat, need = np.array(self.heat), _NO_LOAD - np.array(self.outdoor_temperature).clip(min=_OUTDOOR[0])
        return heat if self.least_load < 1 else np.minimum(heat, need * self._of_application(heat / need))

    def _capacity_line(self) -> Array:
        """Return the heat at full load as a straight line in the supply."""
        full, supply = self._of_application(np.array(self.heat)), self._of_application(self.supplies())
        return np.polyfit(supply, full, 1)[::-1] if np.ptp(supply) else np.array([full.mean(), 0.0])

    def _shares(self) -> Array:
        constant, slope = self._capacity_line()
        return np.asarray((self.loads() / (constant + slope * self.supplies())).clip(max=1))

    def _fit(self) -> tuple[Array, Array]:
        """Return the coefficients, and the COP that they give at each point over the declared one."""
        points = zip(self._sources(), self.supplies(), self._shares(), strict=True)
        terms = np.array([_terms(*point) for point in points]) * np.array(self.cop)[:, None]
        ridge = _RIDGE * np.diag([0, 0, 1, 1, 0.3])  # What the points leave open is put down to the lift.

        def fitted(rows: Array) -> Array:
            return np.linalg.lstsq(np.vstack([rows, ridge]), np.append(np.ones(len(rows)), np.zeros(5)))[0]

        coefficients = fitted(terms)
        if len(terms) >= 8 and np.abs(1 / (terms @ coefficients) - 1).max() > MISPRINT:
            others = [np.delete(terms, row, axis=0) for row in range(len(terms))]
            coefficients = fitted(min(others, key=lambda rows: np.abs(rows @ fitted(rows) - 1).sum()))
        return coefficients, 1 / (terms @ coefficients)

    def errors(self) -> Array:
        """Return by what share the model misses each declared COP."""
        return self._fit()[1] - 1

    def packed(self, units: int) -> Array:
        """Return `units` equal machines, for the functions below."""
        limits = [self._sources().mean(), self._shares().min(), self.supplies().min(), self.supplies().max()]
        return np.concatenate([self._fit()[0], units * self._capacity_line(), limits])


def _terms(source: float, supply: float, share: float) -> tuple[float, float, float, float, float]:
    carnot, idle = (supply - source) / (supply + KELVIN), 1 - share
    return 1.0, carnot, idle, idle * idle, idle * carnot


def certified_capacity(packed: Array, source: float, supply: float) -> float:
    """Return the heat at full load."""
    at_test = packed[_CAPACITY] + packed[_CAPACITY + 1] * min(max(supply, packed[_COLDEST]), packed[_HOTTEST] + 10)
    return float(max(at_test, 0.0) * math.exp(_CAPACITY_GAIN * min(source - packed[_SOURCE], 20.0)))


def certified_power_ratio(packed: Array, source: float, supply: float, share: float) -> float:
    """Return 1 / COP at a share of the full load."""
    total, terms = 0.0, _terms(packed[_SOURCE], supply, min(max(share, packed[_LEAST_SHARE]), 1.0))
    for index in range(len(terms)):
        total += packed[_TERMS + index] * terms[index]
    return float(total * max(supply - source + _APPROACHES, 1.0) / max(supply - packed[_SOURCE] + _APPROACHES, 1.0))
