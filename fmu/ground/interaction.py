"""How heat in the segments of some boreholes warms those of others, in the Laplace domain.

The boreholes are finite line sources under a surface at constant temperature (Cimmino and Bernier, 2014), which may
lean (Lazzarotto, 2016) and stand in moving groundwater (Molina-Giraldo and others, 2011).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fmu.ground.laplace import POINTS, Spectrum
from fmu.ground.layout import Line, Point, axes
from fmu.slave import native
from fmu.slave.contract import Array

_HALF = np.cumsum([0.0, 0.02, 0.049695, 0.123482])
EDGES = np.concatenate([_HALF, [0.5], 1 - _HALF[::-1]])
"""Of a borehole's segments, as shares of its length. They are short at the ends, where the heat changes most."""
_DISTANCE_STEP, _GAP_STEP = 0.14, 0.3  # In the logarithm.


@dataclass(frozen=True)
class Medium:
    """The ground. `drift` is the speed at which groundwater carries heat east and north, over twice the diffusivity."""

    diffusivity: float
    drift: Point = (0.0, 0.0)

    @property
    def drift_size(self) -> float:
        return math.hypot(*self.drift)

    def damping(self) -> Spectrum:
        """Return how quickly each of the Laplace points dies away straight downstream, per m."""
        return np.asarray(np.sqrt(POINTS / self.diffusivity + self.drift_size**2) - self.drift_size)


@dataclass(frozen=True)
class Group:
    """Boreholes of one radius, with their shapes of heat as columns."""

    lines: Sequence[Line]
    radius: float
    shapes: Array

    @property
    def alike(self) -> bool:
        """Whether they are vertical, and equal in length and depth."""
        return {line[2:5] for line in self.lines} == {(*self.lines[0][2:4], 0.0)}

    def places(self) -> Array:
        return np.array([line[:2] for line in self.lines], float)


@dataclass(frozen=True)
class _Grid:
    """Distances in equal ratios, with room for an interpolation at both ends."""

    count: int
    nearest: float
    step: float

    @classmethod
    def spanning(cls, least: float, most: float, step: float) -> "_Grid":
        return cls(math.ceil(math.log(max(most / least, 1.0)) / step) + 4, least * math.exp(-step), step)

    @property
    def distances(self) -> Array:
        return np.asarray(self.nearest * np.exp(self.step * np.arange(self.count)))

    def decay(self, medium: Medium) -> Array:
        """Return exp(-y r) for each distance and Laplace point, with real and imaginary parts side by side."""
        return np.asarray(np.exp(-self.distances[:, None] * medium.damping()).view(np.float64))


def interaction(receivers: Group, sources: Group, medium: Medium) -> Spectrum:
    """Return a matrix for each Laplace point: the receivers' shapes and segments by those of the sources.

    It is the warming summed along the receivers, times 2 pi k, for 1 W in each metre of the sources.
    """
    integrate = _parallel if receivers.alike and sources.alike else _general
    blocks = integrate(receivers, sources, medium)  # By shape, shape, segment, segment and point.
    rows = blocks.shape[0] * blocks.shape[2]
    return np.ascontiguousarray(blocks.transpose(4, 0, 2, 1, 3)).reshape(len(POINTS), rows, -1)


def at_gaps(gaps: Array, line: Line, medium: Medium) -> Spectrum:
    """Return the mean warming beside one vertical borehole of even heat, straight downstream at these distances."""
    ends = line.depth + line.length * np.array([0.0, 1.0])
    return np.asarray(_segments(np.eye(len(gaps)), gaps, ends, ends, medium)[:, 0, 0].T / line.length)


def _on_own_wall(group: Group, medium: Medium) -> float:
    """Return the mean of the plume's factor around a borehole, over its value straight downstream."""
    angles = np.pi * (np.arange(256) + 0.5) / 256
    return float(np.exp(medium.drift_size * group.radius * (np.cos(angles) - 1)).mean())


def _parallel(receivers: Group, sources: Group, medium: Medium) -> Spectrum:
    """Equal vertical boreholes differ only in the gaps between them, so one pass over the pairs serves all segments."""
    receiving, sending = receivers.places(), sources.places()
    widest = math.hypot(*np.ptp(np.vstack([receiving, sending]), axis=0))
    gaps, shapes = _Grid.spanning(receivers.radius, widest, _GAP_STEP), sources.shapes.shape[1]
    sums = np.zeros((len(receiving), gaps.count, shapes))
    native.call(
        "fmu.ground.sums:by_distance",
        *(len(receiving), receiving, len(sending), sending, shapes, sources.shapes),
        *(gaps.count, gaps.nearest, gaps.step, *medium.drift, sums),
    )
    if receivers is sources:
        sums[:, 1] += _on_own_wall(sources, medium) * sources.shapes
    used = np.flatnonzero(sums.any(axis=(0, 2)))
    pairs = np.tensordot(receivers.shapes, sums[:, used], (0, 0)).transpose(0, 2, 1)
    edges = [group.lines[0].depth + group.lines[0].length * EDGES for group in (receivers, sources)]
    return _segments(pairs, gaps.distances[used], edges[0], edges[1], medium)


def _segments(pairs: Array, gaps: Array, receiving: Array, sending: Array, medium: Medium) -> Spectrum:
    """Return the effect between segments with edges at these depths, summed over `gaps` with the weights `pairs`."""
    direct, mirrored = np.abs(receiving[:, None] - sending), receiving[:, None] + sending
    spans, places = np.unique(np.round([direct, mirrored], 9), return_inverse=True)
    grid = _Grid.spanning(gaps.min(), math.hypot(gaps.max(), spans[-1]), _DISTANCE_STEP)
    weights = np.zeros((len(gaps) * len(spans) + 2, grid.count))
    native.call(
        "fmu.ground.sums:along_parallels",
        *(len(gaps), gaps, len(spans), spans, grid.count, grid.nearest, grid.step, medium.drift_size, weights),
    )
    summed = pairs.reshape(-1, len(gaps)) @ weights[:-2].reshape(len(gaps), -1)
    by_span = (summed.reshape(-1, grid.count) @ grid.decay(medium)).reshape(-1, len(spans), 2 * len(POINTS))
    # The second difference over both edges turns the integrals to each span into those between segments.
    picked = np.eye(len(spans))[places.reshape(2, *direct.shape)].sum(axis=0)
    differences = -0.5 * np.diff(np.diff(picked, axis=0), axis=1)
    by_segment = differences.reshape(-1, len(spans)) @ by_span
    return np.asarray(by_segment.view(np.complex128).reshape(*pairs.shape[:-1], *differences.shape[:2], -1))


def _general(receivers: Group, sources: Group, medium: Medium) -> Spectrum:
    """Integrate along every pair of boreholes, and along each one's mirror image above the surface."""
    receiving, real = _as_rows(receivers), _as_rows(sources)
    sending, heats = np.vstack([real, real * [1, 1, -1, 1, 1, -1, 1, 1]]), np.vstack([sources.shapes, -sources.shapes])
    every = np.vstack([receiving, sending])
    widest = float(np.linalg.norm(np.ptp(every[:, :3], axis=0))) + 2 * every[:, 6].max() + receivers.radius
    grid = _Grid.spanning(min(receivers.radius, sources.radius), widest, _DISTANCE_STEP)
    segments = len(EDGES) - 1
    total = np.zeros((receivers.shapes.shape[1], heats.shape[1], segments, segments, grid.count))
    for index, receiver in enumerate(receiving):
        lines, weights = sending.copy(), np.zeros((len(sending), *total.shape[2:]))
        own = slice(index, None, len(real)) if receivers is sources else slice(0)
        lines[own, 7] = sources.radius
        native.call(
            "fmu.ground.sums:between_lines",
            *(receiver, len(lines), lines, segments, EDGES),
            *(grid.count, grid.nearest, grid.step, *medium.drift, weights),
        )
        weights[own] *= _on_own_wall(sources, medium)
        total += np.multiply.outer(receivers.shapes[index] / 2, np.tensordot(heats, weights, (0, 0)))
    return np.asarray(np.tensordot(total, grid.decay(medium), 1).view(np.complex128))


def _as_rows(group: Group) -> Array:
    """Return each borehole as `between_lines` takes it."""
    tops, ways = axes(group.lines)
    lengths = np.linalg.norm(ways, axis=1)
    return np.column_stack([tops, ways / lengths[:, None], lengths, np.zeros(len(tops))])
