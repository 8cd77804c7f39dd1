"""Hourly results, looked up by the roles of their columns."""

from dataclasses import dataclass

import numpy as np

from cosim.plant.graph import Plant
from fmu.slave.contract import Array, Role

ELECTRICITY: tuple[Role, ...] = ("electricity", "heating_electricity", "cooling_electricity")
HEATING: tuple[Role, ...] = ("heating", "free_heating")
COOLING: tuple[Role, ...] = ("cooling", "free_cooling")


@dataclass(frozen=True)
class Hours:
    """Some rows of a plant's hourly means."""

    plant: Plant
    values: Array

    def names(self, *roles: Role) -> list[str]:
        """Return the columns that have one of these roles."""
        return [name for name, variable in self.plant.columns.items() if variable.role in roles]

    def having(self, *roles: Role) -> Array:
        """Return the values of those columns."""
        return self.values[:, [variable.role in roles for variable in self.plant.columns.values()]]

    def total(self, *roles: Role) -> Array:
        """Return their sum in each hour."""
        return np.asarray(self.having(*roles).sum(axis=1))

    def energy(self, *roles: Role) -> float:
        """Return their sum over all hours, in kWh."""
        return float(self.total(*roles).sum()) / 1000
