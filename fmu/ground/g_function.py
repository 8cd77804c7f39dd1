"""The long-time response of a field of boreholes, as weights of the ground's modes.

A g-function is kept as its difference from the infinite line source. That difference is what neighbours, groundwater
and the ends of the boreholes add. It is smooth and vanishes at short times, so it can be added to any model of a single
borehole.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fmu.ground import modes
from fmu.ground.interaction import EDGES, Group, Medium, at_gaps, interaction
from fmu.ground.laplace import POINTS, Spectrum, mode_weights
from fmu.ground.layout import Line
from fmu.ground.shapes import heat_shapes
from fmu.slave.contract import Array, SettingError

_TOLERANCE, _PLUME_TOLERANCE = 0.002, 0.03


@dataclass(frozen=True)
class Field:
    """What a g-function depends on.

    The heat is spread so that one temperature is equal everywhere, behind `resistance` (in m K/W, times 2 pi k): at 0
    that is the wall's, and otherwise the fluid's. With None, each metre takes the same heat.
    """

    lines: tuple[Line, ...]
    radius: float
    medium: Medium
    resistance: float | None

    @property
    def total_length(self) -> float:
        return math.fsum(line.length for line in self.lines)


def field_effect(field: Field) -> Array:
    """Return the field's g-function less the infinite line source."""
    return _fitted(_Solution([field]).g[:, 0, 0] - _line_source(field)[0], field)


def shared_effects(fields: tuple[Field, ...]) -> Array:
    """Return what sharing their ground adds to the response of each field (row) to the heat of each (column).

    A field's response to its own heat changes too, since its neighbours carry heat from their near side to the far one.
    """
    added = _Solution(fields).g
    for index, field in enumerate(fields):
        added[:, index, index] -= _Solution([field]).g[:, 0, 0]
    return _fitted(added.reshape(len(POINTS), -1), fields[0]).T.reshape(len(fields), len(fields), -1)


def heat_shares(field: Field, time: float) -> Array:
    """Return each borehole's share of a load that has been steady for this time."""
    solution, lengths = _Solution([field]), np.array([line.length for line in field.lines])
    shapes, heats = solution.groups[0].shapes, solution.heats[:, :, 0] @ solution.free[0].T
    per_shape, at_first = heats.reshape(len(POINTS), -1, len(EDGES) - 1) @ np.diff(EDGES), shapes.sum(axis=0)
    later = modes.rises(time) @ mode_weights(per_shape - at_first)[0]
    return np.asarray(shapes @ (at_first + later) * lengths / field.total_length)


def effect_at(line: Line, medium: Medium, gaps: tuple[float, ...]) -> Array:
    """Return one vertical borehole's g-function at each of these distances, as a column of weights.

    It is the mean over the borehole's depth, straight downstream.
    """
    return mode_weights(at_gaps(np.array(gaps), line, medium))[0]


class _Solution:
    """Fields in one ground. `g` is the rise of each one's wall (row) under a mean of 1 W/m in each (column).

    The columns of `free` are the ways in which a field's heat may vary over its shapes and segments, and `heats` has
    the amount of each.
    """

    def __init__(self, fields: Sequence[Field]) -> None:
        self.groups = _groups(fields)
        self.free = [
            np.ones((len(EDGES) - 1, 1))
            if field.resistance is None
            else np.eye(group.shapes.shape[1] * (len(EDGES) - 1))
            for field, group in zip(fields, self.groups, strict=True)
        ]
        ends = np.cumsum([free.shape[1] for free in self.free]).tolist()
        parts = [slice(end - free.shape[1], end) for end, free in zip(ends, self.free, strict=True)]
        matrices, metres = np.zeros((len(POINTS), ends[-1], ends[-1]), complex), np.zeros((ends[-1], len(fields)))
        behind_walls = np.zeros((len(POINTS), len(fields), len(fields)), complex)
        for row, (field, group, free) in enumerate(zip(fields, self.groups, self.free, strict=True)):
            for column, source in enumerate(self.groups):
                block = interaction(group, source, field.medium)
                block = block.sum(axis=1, keepdims=True) if field.resistance is None else block
                block = block.sum(axis=2, keepdims=True) if fields[column].resistance is None else block
                matrices[:, parts[row], parts[column]] = block
            # Early on, a line does not warm its wall at all and any pattern would do. A cylinder's is warmed at once.
            line, cylinder = _line_source(field)
            behind_walls[:, row, row] = behind_wall = (field.resistance or 0.0) + cylinder - line
            weighted = group.shapes.T * [line.length for line in field.lines]
            own = free.T @ np.kron(weighted @ group.shapes, np.diag(np.diff(EDGES))) @ free
            matrices[:, parts[row], parts[row]] += behind_wall[:, None, None] * own
            metres[parts[row], row] = np.kron(weighted.sum(axis=1), np.diff(EDGES)) @ free
        per_kelvin = np.linalg.solve(matrices, metres)
        rises = np.linalg.inv(metres.T @ per_kelvin) * [field.total_length for field in fields]
        self.heats: Spectrum = np.asarray(per_kelvin @ rises, complex)
        self.g: Spectrum = np.asarray(rises - behind_walls, complex)


def _groups(fields: Sequence[Field]) -> list[Group]:
    """Give each field its own shapes of heat, and its part of those that all would have as one."""
    drift, lines = fields[0].medium.drift, [line for field in fields for line in field.lines]
    together = heat_shapes(lines, fields[0].radius, drift) if fields[1:] else np.zeros((len(lines), 0))
    groups = []
    for field, part in zip(fields, np.split(together, np.cumsum([len(item.lines) for item in fields])), strict=False):
        if field.resistance is None:
            shapes = np.full((len(part), 1), len(part) ** -0.5)
        else:
            shapes = heat_shapes(field.lines, field.radius, drift, list(part.T))
        groups.append(Group(field.lines, field.radius, shapes))
    return groups


def _line_source(field: Field) -> tuple[Spectrum, Spectrum]:
    """Return the response at the wall of an infinite line, and of an infinite cylinder."""
    from scipy.special import kve

    z = field.radius * np.sqrt(POINTS / field.medium.diffusivity)
    return kve(0, z) * np.exp(-z), kve(0, z) / (z * kve(1, z))


def _fitted(spectrum: Spectrum, field: Field) -> Array:
    weights, error = mode_weights(spectrum)
    if field.medium.drift_size and not error <= _PLUME_TOLERANCE:
        raise SettingError(
            "groundwater_velocity",
            f"is so high that the plume's front is too sharp for this model: its fit is {error:.1%} off. Give the "
            "Darcy velocity in m/s, or a lower one, which errs on the safe side.",
        )
    if not field.medium.drift_size and not error <= _TOLERANCE:
        raise SettingError(
            "layout",
            f"the ground's response could only be fitted to {error:.2%}. Check the geometry and the ground's "
            "properties for a wrong unit.",
        )
    return weights
