"""Place a number of boreholes in a region so that they warm each other least, freely or in regular rows."""

import functools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from cosim.systems.ground.warming import Warming
from fmu.slave.contract import Array

_MILLIMETRE = 1e-3  # Places are rounded to this, so they are first kept that far within the rules.
_MOST_CANDIDATES = 5000
_ROUNDS = 3
_BLOCKED = 1e6  # The cost of a pair that is too close. No other pair costs more than 1.
_SAMPLE = 150


class Land:
    """A region in which boreholes stand at least `spacing` apart. Its methods return fewer where no more fit."""

    def __init__(self, region: Any, spacing: float) -> None:
        self.region, self.spacing = region.buffer(-_MILLIMETRE, join_style="mitre"), spacing
        shapely.prepare(self.region)
        west, south, east, north = self.region.bounds
        self.reach = math.hypot(east - west, north - south)
        self._centre = np.array([west + east, south + north]) / 2

    @property
    def upper_bound(self) -> int:
        """A number of boreholes that no arrangement passes."""
        return math.ceil(float(self.region.buffer(self.spacing / 2).area) / (math.pi * self.spacing**2 / 4))

    def freely(self, count: int, cost: Warming) -> Array:
        """Add one borehole after another at the cheapest place, and then move each to a cheaper one."""
        places = _choose(self._candidates, count, cost, self.spacing)
        if len(places) < count:  # Such a choice leaves gaps that are too small to use.
            return max(places, _choose(self._packed, count, cost, self.spacing), key=len)
        return places

    @functools.cached_property
    def _candidates(self) -> Array:
        """Places close together along the edges, where boreholes do best, and on a grid within."""
        edge = shapely.segmentize(self.region.boundary, max(self.spacing / 10, self.region.length / _MOST_CANDIDATES))
        step = max(0.3 * self.spacing, math.sqrt(self.region.area / _MOST_CANDIDATES))
        return np.vstack([shapely.get_coordinates(edge), self._lattice(0.0, step, step, 0.0)]).round(3)

    @functools.cached_property
    def _packed(self) -> Array:
        """As many places as we can fit."""
        step = self.spacing + 2 * _MILLIMETRE
        lattices = [self._lattice(angle, step, step * math.sqrt(0.75), 0.5).round(3) for angle in self._angles]
        return max([*lattices, self._fullest_rows], key=len)

    def _lattice(self, angle: float, step: float, row_step: float, stagger: float) -> Array:
        west, south, east, north = self._turned(angle).bounds
        x, y = np.meshgrid(np.arange(west + 1e-6, east, step), np.arange(south + 1e-6, north, row_step))
        x[1::2] += stagger * step
        places = self._turned_back(np.column_stack([x.ravel(), y.ravel()]), angle)
        return np.asarray(places[shapely.contains_xy(self.region, *places.T)])

    @functools.cached_property
    def _angles(self) -> list[float]:
        """Directions for rows: along and across the longest edges, and every 15 degrees."""
        hull = shapely.get_coordinates(self.region.convex_hull)
        sides = np.diff(hull, axis=0)
        longest = sides[np.argsort(-np.hypot(*sides.T))[:3]]
        along = np.degrees(np.arctan2(longest[:, 1], longest[:, 0]))
        return list(dict.fromkeys((np.concatenate([along, along + 90, np.arange(0, 180, 15)]) % 180).round(9).tolist()))

    def _turned(self, angle: float) -> Any:
        return shapely.transform(self.region, lambda places: (places - self._centre) @ _rotation(angle))

    def _turned_back(self, places: Array, angle: float) -> Array:
        return np.asarray(places @ _rotation(angle).T + self._centre)

    def in_rows(self, count: int, cost: Warming) -> Array:
        """Return the best of straight rows at equal distances, each with its boreholes evenly spread."""
        fitting = [places for places in self._rows(count) if len(places) == count]
        return min(fitting, key=lambda places: _total_cost(places, cost)) if fitting else self._fullest_rows[:count]

    @functools.cached_property
    def _fullest_rows(self) -> Array:
        return max(self._rows(self.upper_bound), key=len)

    def _rows(self, count: int) -> Iterator[Array]:
        step = self.spacing + 2 * _MILLIMETRE
        for angle in self._angles:
            turned = self._turned(angle)
            south, north = turned.bounds[1] + 1e-6, turned.bounds[3] - 1e-6
            even = (north - south) / math.sqrt(self.region.area / count)
            for rows in sorted(
                {min(round(share * even) + 1, int((north - south) / step) + 1) for share in _ROW_SHARES}
            ):
                levels = np.linspace(south, north, rows) if rows > 1 else np.array([(south + north) / 2])
                yield self._turned_back(_spread(_stretches(turned, levels, step), count, step), angle).round(3)


_ROW_SHARES = (0.0, 0.4, 0.55, 0.7, 0.85, 1.0)  # Of the rows that a square grid would have.


def _rotation(angle: float) -> Array:
    cosine, sine = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return np.array([[cosine, -sine], [sine, cosine]])


def _stretches(region: Any, levels: Array, step: float) -> Array:
    """Return the start, the end and the level of each part of some rows that lies in a region, `step` apart."""
    west, _, east, _ = region.bounds
    rows = shapely.multilinestrings([[(west - 1, level), (east + 1, level)] for level in levels])
    parts = shapely.bounds(shapely.get_parts(shapely.intersection(rows, region)))
    found: list[tuple[float, float, float]] = []
    for start, level, end, _ in sorted(parts.tolist(), key=lambda part: (round(part[1], 6), part[0])):
        if found and abs(found[-1][2] - level) < 1e-5:
            start = max(start, found[-1][1] + step)
        found += [(start, end, level)] if start <= end else []
    return np.array(found).reshape(-1, 3)


def _spread(stretches: Array, count: int, step: float) -> Array:
    """Share up to `count` boreholes among stretches, as far apart as they can stand."""
    stretches = stretches[np.argsort(stretches[:, 0] - stretches[:, 1], kind="stable")[:count]]
    lengths = stretches[:, 1] - stretches[:, 0]
    spacings = lengths[:, None] / np.arange(1, lengths.max(initial=0) // step + 2)
    widest = np.argsort(-spacings, axis=None, kind="stable")[: count - len(stretches)]
    gaps = np.bincount(widest[spacings.flat[widest] >= step] // spacings.shape[1], minlength=len(stretches))
    places = [
        (start + (end - start) * (index / between if between else 0.5), level)
        for (start, end, level), between in zip(stretches.tolist(), gaps.tolist(), strict=True)
        for index in range(between + 1)
    ]
    return np.array(sorted(places, key=lambda place: (round(place[1], 6), place[0]))).reshape(-1, 2)


def _total_cost(places: Array, cost: Warming) -> float:
    sample = places[np.random.default_rng(0).permutation(len(places))[:_SAMPLE]]
    return float(cost.at(sample[:, :1] - places[:, 0], sample[:, 1:] - places[:, 1]).sum())


def _choose(candidates: Array, count: int, cost: Warming, spacing: float) -> Array:
    east, north = candidates.T.copy()

    def costs_beside(index: int) -> Array:
        to_east, to_north = east - east[index], north - north[index]
        costs = cost.at(to_east, to_north)
        costs += cost.at(-to_east, -to_north) if any(cost.drift) else 0.0
        costs[to_east * to_east + to_north * to_north < spacing**2] = _BLOCKED
        return costs

    chosen, costs = list[int](), np.zeros(len(candidates))
    while len(chosen) < count and len(candidates) and costs[index := int(costs.argmin())] < _BLOCKED / 2:
        chosen.append(index)
        costs += costs_beside(index)
    for _ in range(_ROUNDS if len(chosen) == count else 0):
        for place, index in enumerate(chosen):
            without = costs - costs_beside(index)
            if without[best := int(without.argmin())] < without[index] - 1e-7:
                chosen[place], costs = best, without + costs_beside(best)
    places = candidates[chosen]
    return np.asarray(places[np.lexsort(places.T)])
