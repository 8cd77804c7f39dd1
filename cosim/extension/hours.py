"""Hourly results, looked up by the roles of their columns."""

from collections.abc import Callable

import numpy as np

from cosim.master.graph import Plant
from fmu.slave.contract import Array, Role, Slave

ELECTRICITY: tuple[Role, ...] = ("electricity", "heating_electricity", "cooling_electricity")
HEATING: tuple[Role, ...] = ("heating", "free_heating")
COOLING: tuple[Role, ...] = ("cooling", "free_cooling")


class Hours:
    """Some rows of a plant's hourly means."""

    def __init__(self, plant: Plant, values: Array) -> None:
        self.plant, self.values = plant, values
        self._energies: dict[tuple[Role, ...], float] = {}

    def output(self, kind: type[Slave], name: str) -> Array:
        """Return an output of the components of one class, with a row for each hour and a column for each."""
        wanted = {f"{node.name}.{name}" for node in self.plant.nodes if isinstance(node.slave, kind)}
        return self.values[:, [column in wanted for column in self.plant.columns]]

    def column(self, name: str) -> Array:
        """Return the values of one `component.output`."""
        return self.values[:, list(self.plant.columns).index(name)]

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
        if roles not in self._energies:
            self._energies[roles] = float(self.total(*roles).sum()) / 1000
        return self._energies[roles]


def energy_of(*roles: Role) -> Callable[[Hours], float | None]:
    """Return the measure of a figure that is the energy of these roles."""
    return lambda hours: hours.energy(*roles) if hours.names(*roles) else None


def over(role: Role, statistic: Callable[[Array], float]) -> Callable[[Hours], float | None]:
    """Return the measure of a figure that is a statistic of the columns of one role."""
    return lambda hours: statistic(hours.having(role)) if hours.names(role) else None
