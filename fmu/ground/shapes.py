"""The few patterns of heat over a field's boreholes, of which the true one is nearly a mixture.

Solving for their mixture in place of each borehole's own heat makes an error of second order, on the safe side.
"""

import functools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from fmu.ground.layout import Line, Point, axes
from fmu.slave import native
from fmu.slave.contract import Array

_REACHES = np.array([8.0, 25.0, 75.0])  # m that heat has spread: after years, decades and centuries.
_ROUNDS = 6


def heat_shapes(lines: Sequence[Line], radius: float, drift: Point, more: Sequence[Array] = ()) -> Array:
    """Return orthonormal patterns as columns, with `more` among them. `drift` is that of a `Medium`."""
    tops, ways = axes(lines)
    candidates = [np.ones(len(lines))]
    for share in (0.0, 0.7) if ways[:, :2].any() else (0.0,):
        flat = (tops + share * ways)[:, :2]
        candidates += [*_in_plumes(flat, radius, drift)] if any(drift) else [*_even_warming(flat.tobytes(), radius).T]
    feet = tops[:, 2] + ways[:, 2]
    candidates += [feet, feet**2, feet * candidates[2], tops[:, 2]] if np.ptp(feet) or np.ptp(tops[:, 2]) else []
    for depth in np.quantile(feet, [0.25, 0.5, 0.75]) if np.ptp(feet) else ():  # Below it, fewer crowd each other.
        candidates.append(np.zeros(len(lines)))
        candidates[-1][feet >= depth] = _even_warming(tops[feet >= depth, :2].tobytes(), radius)[:, 1]
    shapes: list[Array] = []
    for candidate in [*candidates, *more]:
        rest = candidate / (np.linalg.norm(candidate) or 1.0)
        for shape in shapes * 2:
            rest = rest - (rest @ shape) * shape
        if (size := np.linalg.norm(rest)) > 1e-6:
            shapes.append(rest / size)
    return np.column_stack(shapes)


@functools.lru_cache(8)
def _even_warming(packed_places: bytes, radius: float) -> Array:
    """Return for each reach the heats that would warm all boreholes alike, by a few steps of conjugate gradients."""
    places = np.frombuffer(packed_places).reshape(-1, 2)
    heats, missing = np.zeros((len(places), 3)), np.ones((len(places), 3))
    direction = missing.copy()
    for _ in range(_ROUNDS):
        warming = direction * np.log(_REACHES / radius)
        native.call("fmu.ground.sums:crowding", len(places), places, _REACHES, direction, warming)
        before = (missing**2).sum(axis=0)
        stride = np.divide(before, (direction * warming).sum(axis=0), out=np.zeros(3), where=before > 1e-20)
        heats += stride * direction
        missing -= stride * warming
        direction = missing + direction * (missing**2).sum(axis=0) / np.maximum(before, 1e-20)
    return heats


def _in_plumes(places: Array, radius: float, drift: Point) -> Iterator[Array]:
    """Yield the same in groundwater, and against its flow too: the error is of second order only with both."""
    from scipy.linalg import lu_factor, lu_solve
    from scipy.special import k0e

    east, north = (places[:, None, axis] - places[:, axis] for axis in (0, 1))
    gaps, downstream = np.hypot(east, north).clip(min=radius), drift[0] * east + drift[1] * north
    for reach in _REACHES:
        damping = math.hypot(*drift, 1 / reach)
        warming = k0e(damping * gaps) * np.exp(downstream - damping * gaps)
        np.fill_diagonal(warming, k0e(damping * radius))
        factors = lu_factor(warming)
        yield from (lu_solve(factors, np.ones(len(places)), transposed) for transposed in (0, 1))
