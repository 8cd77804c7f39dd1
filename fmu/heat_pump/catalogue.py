"""Makers' tables of full-load performance, for water-to-water and water-to-air units."""

import re
from collections.abc import Mapping
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from fmu.heat_pump.performance_map import check_smooth, packed_map
from fmu.slave.contract import KELVIN, Array, SettingError, Table, setting

Positive = Annotated[float, Field(gt=0)]
Temperature = Annotated[float, Field(ge=-50, le=150)]
_SMALLEST = 300.0  # W
_BEST_CARNOT_SHARE = 0.8
_HOTTEST = 125.0  # C
_LEAVING = re.compile(r"(?i)leaving|outlet|supply|flow temp|vorlauf|\b(lwt|llt)\b")


class Performance(Table):
    """What both kinds of table have."""

    source_temperature: list[Temperature] = setting("degC", "Brine entering on the ground's side")
    capacity: list[Positive] = setting("W", "Heating or cooling given to the building", min_length=1)
    power: list[Positive] = setting("W", "Electric input")
    source_mass_flow: list[Positive] | None = setting("kg/s", "Flow on the ground's side, if it varies", None)

    def _check_units(self, load_name: str) -> None:
        self.check_lengths("capacity")
        if len(set(self.source_temperature)) < 2:
            problem = "needs at least two different values. Points of EN 14825 go into `certificate`."
            raise SettingError("source_temperature", problem)
        cops, load = np.divide(self.capacity, self.power), np.array(getattr(self, load_name))
        if not 1 < np.median(cops) < 30:
            raise SettingError("power", "gives a COP that no heat pump has. Check the units of capacity and power.")
        if max(self.capacity) < _SMALLEST:
            raise SettingError("capacity", f"is at most {max(self.capacity):g} W. Name its unit, and that of `power`.")
        carnot_shares = cops * np.abs(load - self.source_temperature) / (load + KELVIN)
        if np.median(carnot_shares) > _BEST_CARNOT_SHARE or load.max() > _HOTTEST:
            problem = "is too hot for a heat pump with these COPs"
            raise SettingError(load_name, f'{problem}. If it is in Fahrenheit, set unit = "degF".')

    def _column(self, name: str) -> list[float]:
        return getattr(self, name) or [1.0] * len(self.capacity)


class Catalogue(Performance):
    """A maker's table of full-load performance in one mode, one entry for each operating point."""

    load_temperature: list[Temperature] | None = setting("degC", "Water entering on the building's side", None)
    load_outlet_temperature: list[Temperature] | None = setting("degC", "Or that leaving, as in B0/W35", None)
    load_mass_flow: list[Positive] | None = setting("kg/s", "Flow on the building's side, if it varies", None)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.load_temperature is None) == (self.load_outlet_temperature is None):
            problem = "give either this, for entering water, or `load_outlet_temperature` for leaving water."
            raise SettingError("load_temperature", problem)
        self._check_units(self._load_name)
        if len(set(getattr(self, self._load_name))) < 2:
            raise SettingError(self._load_name, "needs at least two different values, or its effect cannot be fitted.")
        return self

    @classmethod
    def doubts(cls, headers: Mapping[str, str]) -> list[str]:
        if not _LEAVING.search(headers.get("load_temperature", "")):
            return []
        return [
            f'"{headers["load_temperature"]}" was taken as the water that enters the unit. If it is the water that '
            "leaves, the COP is about 15 % too high: name it as `load_outlet_temperature`."
        ]

    @property
    def _load_name(self) -> str:
        return "load_temperature" if self.load_temperature else "load_outlet_temperature"

    def conditions(self) -> Array:
        """Return the source's and the load's temperature and then their flows, with 1 for a flow that is not given."""
        names = ("source_temperature", self._load_name, "source_mass_flow", "load_mass_flow")
        return np.array([self._column(name) for name in names]).T

    def check_smooth(self) -> None:
        check_smooth(self.conditions(), {"capacity": self.capacity, "power": self.power})

    def as_map(self, units: int) -> Array:
        """Return `units` equal machines in parallel."""
        quantities = units * np.array([self.capacity, self.power, self.capacity]).T
        return packed_map(self.conditions() * [1, 1, units, units], quantities)


class AirCatalogue(Performance):
    """A water-to-air unit's table in one mode, at its rated air flow."""

    air_temperature: list[Temperature] = setting("degC", "Dry bulb of the entering air")
    wet_bulb_temperature: list[Temperature] | None = setting("degC", "Of the same; in cooling only", None)
    sensible_capacity: list[Positive] | None = setting("W", "The part of the cooling that dries no air", None)

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_units("air_temperature")
        if (self.wet_bulb_temperature is None) != (self.sensible_capacity is None):
            raise SettingError("sensible_capacity", "a table for cooling needs this and `wet_bulb_temperature`.")
        check_smooth(self._conditions(), {"capacity": self.capacity, "power": self.power})
        return self

    def _conditions(self) -> Array:
        """The second is what the capacity follows: the wet bulb in cooling.

        A dry bulb that only goes with it adds nothing.
        """
        leading = np.array(self.wet_bulb_temperature or self.air_temperature)
        independent = len(set(zip(leading, self.air_temperature, strict=True))) > len(set(leading))
        dry = self.air_temperature if independent else 0 * leading
        return np.array([self.source_temperature, leading, dry, self._column("source_mass_flow")]).T

    def as_map(self, units: int) -> Array:
        """Return `units` equal machines in parallel."""
        quantities = units * np.array([self.capacity, self.power, self.sensible_capacity or self.capacity]).T
        return packed_map(self._conditions() * [1, 1, 1, units], quantities)
