"""Hourly results, looked up by the roles of their columns."""

import copy
from collections.abc import Callable

import numpy as np

from cosim.master.graph import Plant
from fmu.slave.contract import Array, Role, Slave

ELECTRICITY: tuple[Role, ...] = ("electricity", "heating_electricity", "cooling_electricity")
HEATING: tuple[Role, ...] = ("heating", "free_heating")
COOLING: tuple[Role, ...] = ("cooling", "free_cooling")
_CACHED_ROWS = 2048  # So many stay in the processor's cache.


class Hours:
    """Some rows of a plant's hourly means."""

    def __init__(self, plant: Plant, values: Array) -> None:
        self.plant, self.values = plant, values
        self._energies: dict[tuple[Role, ...], float] = {}
        # These are shared with its parts. To pick columns out of a long table is slow, so that is done once.
        self._whole, self._rows = values, slice(None)
        self._names: dict[tuple[Role, ...], list[str]] = {}
        self._columns: dict[str, Array] = {}

    def part(self, first: int, end: int) -> "Hours":
        """Return some of the rows of the whole."""
        part = copy.copy(self)
        part.values, part._rows, part._energies = self._whole[first:end], slice(first, end), {}
        return part

    def output(self, kind: type[Slave], name: str) -> Array:
        """Return an output of the components of one class, with a row for each hour and a column for each."""
        wanted = {f"{node.name}.{name}" for node in self.plant.nodes if isinstance(node.slave, kind)}
        return self.values[:, [column in wanted for column in self.plant.columns]]

    def column(self, name: str) -> Array:
        """Return the values of one `component.output`."""
        return self.values[:, list(self.plant.columns).index(name)]

    def names(self, *roles: Role) -> list[str]:
        """Return the columns that have one of these roles."""
        if roles not in self._names:
            self._names[roles] = [name for name, variable in self.plant.columns.items() if variable.role in roles]
        return list(self._names[roles])

    def having(self, *roles: Role) -> Array:
        """Return the values of those columns."""
        return np.array([self._column(name)[self._rows] for name in self.names(*roles)]).reshape(-1, len(self.values)).T

    def total(self, *roles: Role) -> Array:
        """Return their sum in each hour."""
        return np.asarray(self.having(*roles).sum(axis=1))

    def energy(self, *roles: Role) -> float:
        """Return their sum over all hours, in kWh."""
        if roles not in self._energies:
            self._energies[roles] = (
                sum(float(self._column(name)[self._rows].sum()) for name in self.names(*roles)) / 1000
            )
        return self._energies[roles]

    def _column(self, name: str) -> Array:
        if not self._columns:
            places = {key: place for place, (key, item) in enumerate(self.plant.columns.items()) if item.role}
            picked = np.empty((len(places), len(self._whole)))
            for first in range(0, len(self._whole), _CACHED_ROWS):
                rows = slice(first, first + _CACHED_ROWS)
                picked[:, rows] = self._whole[rows, list(places.values())].T
            self._columns.update(zip(places, picked, strict=True))
        return self._columns[name]


def energy_of(*roles: Role) -> Callable[[Hours], float | None]:
    """Return the measure of a figure that is the energy of these roles."""
    return lambda hours: hours.energy(*roles) if hours.names(*roles) else None


def over(role: Role, statistic: Callable[[Array], float]) -> Callable[[Hours], float | None]:
    """Return the measure of a figure that is a statistic of the columns of one role."""
    return lambda hours: statistic(hours.having(role)) if hours.names(role) else None
