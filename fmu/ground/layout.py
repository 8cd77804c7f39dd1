"""Where the boreholes of a field stand."""

from collections.abc import Sequence
from typing import Annotated, Literal, NamedTuple, Self, TypeAlias

import numpy as np
from pydantic import Field, model_validator

from fmu.slave.contract import Array, SettingError, Table, setting

Point: TypeAlias = tuple[float, float]
Pattern: TypeAlias = Literal["rectangle", "L", "U", "line"]


class Line(NamedTuple):
    """The active part of a borehole. Its top is at `x` (east), `y` (north) and `depth`; angles are in degrees."""

    x: float
    y: float
    depth: float
    length: float
    tilt: float = 0.0
    azimuth: float = 0.0


class Boreholes(Table):
    """Boreholes one by one. Only `x` and `y` are needed."""

    x: list[float] = setting("m", "Top of the active length, eastwards", min_length=1)
    y: list[float] = setting("m", "The same, northwards")
    length: list[Annotated[float, Field(ge=1, le=5000)]] | None = setting("m", "Active length, along the axis", None)
    buried_depth: list[Annotated[float, Field(ge=0)]] | None = setting("m", "Depth of its top", None)
    tilt: list[Annotated[float, Field(ge=0, le=60)]] | None = setting("deg", "From the vertical", None)
    azimuth: list[float] | None = setting("deg", "Towards which it goes down, clockwise from north", None)

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_lengths("x")
        if self.tilt and any(self.tilt) and self.azimuth is None:
            raise SettingError("azimuth", "is missing. Give the direction in which each borehole leans.")
        return self

    def lines(self, mean_length: float, buried_depth: float) -> list[Line]:
        """Return the boreholes, with their lengths scaled to this mean."""
        count = len(self.x)
        own = self.length or [mean_length] * count
        scale = mean_length / (sum(own) / count) if self.length else 1.0
        lengths, depths = [length * scale for length in own], self.buried_depth or [buried_depth] * count
        angles = (self.tilt or [0.0] * count, self.azimuth or [0.0] * count)
        return list(map(Line, self.x, self.y, depths, lengths, *angles))


def pattern_points(pattern: Pattern, rows: int, columns: int, spacing: float) -> tuple[Point, ...]:
    """Return the boreholes of a pattern: a whole grid, its first row and column (L), or those and its last column."""
    sides = {"L": {0}, "U": {0, columns - 1}}.get(pattern, range(columns))
    return tuple(
        (column * spacing, row * spacing)
        for row in range(rows)
        for column in (sorted(sides) if row else range(columns))
    )


def axes(lines: Sequence[Line]) -> tuple[Array, Array]:
    """Return the top of each borehole, and the way from there to its foot, as east, north and down."""
    x, y, depth, length, tilt, azimuth = np.array(lines).T
    lean, bearing = np.sin(np.radians(tilt)), np.radians(azimuth)
    direction = np.column_stack([lean * np.sin(bearing), lean * np.cos(bearing), np.cos(np.radians(tilt))])
    return np.column_stack([x, y, depth]), length[:, None] * direction


def closest_pair(lines: Sequence[Line]) -> tuple[float, int, int]:
    """Return the least distance between two boreholes, anywhere along them, and their indices."""
    tops, ways = axes(lines)
    leaning, closest = bool(ways[:, :2].any()), (np.inf, 0, 0)
    for index in range(1, len(tops)):
        apart = tops[:index] - tops[index]
        distances = _gaps(apart, ways[:index], ways[index]) if leaning else np.hypot(apart[:, 0], apart[:, 1])
        nearest = int(distances.argmin())
        closest = min(closest, (float(distances[nearest]), nearest, index))
    return closest


def _gaps(tops: Array, ways: Array, own: Array) -> Array:
    """Return the distances of straight lines from one that begins at the origin."""
    squares, own_square, cross = (ways**2).sum(axis=1), own @ own, ways @ own
    on_theirs, on_own = (tops * ways).sum(axis=1), tops @ own
    skew = np.maximum(squares * own_square - cross**2, 1e-12)
    theirs = ((cross * on_own - own_square * on_theirs) / skew).clip(0, 1)
    ours = ((cross * theirs + on_own) / own_square).clip(0, 1)
    theirs = ((cross * ours - on_theirs) / squares).clip(0, 1)
    return np.asarray(np.linalg.norm(tops + theirs[:, None] * ways - ours[:, None] * own, axis=1))


def check_distances(lines: Sequence[Line], diameter: float) -> None:
    """Refuse boreholes that overlap."""
    distance, first, second = closest_pair(lines)
    if distance < diameter:
        raise SettingError(
            "layout",
            f"boreholes {first + 1} and {second + 1} are {distance:.3g} m apart, "
            f"which is less than the borehole diameter ({diameter:g} m).",
        )
