"""Where the boreholes of a field stand."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

import numpy as np

from fmu.slave.contract import SettingError

Point: TypeAlias = tuple[float, float]
Pattern: TypeAlias = Literal["rectangle", "L", "U", "line"]


def pattern_points(pattern: Pattern, rows: int, columns: int, spacing: float) -> tuple[Point, ...]:
    """Return the boreholes of a pattern: a whole grid, its first row and column (L), or those and its last column."""
    sides = {"L": {0}, "U": {0, columns - 1}}.get(pattern, range(columns))
    return tuple(
        (column * spacing, row * spacing)
        for row in range(rows)
        for column in (sorted(sides) if row else range(columns))
    )


def check_distances(points: Sequence[Point], diameter: float) -> None:
    """Refuse boreholes that overlap."""
    xy = np.array(points)
    for index in range(1, len(xy)):
        distances = np.hypot(*(xy[:index] - xy[index]).T)
        nearest = int(distances.argmin())
        if distances[nearest] < diameter:
            raise SettingError(
                "layout",
                f"boreholes {nearest + 1} and {index + 1} are {distances[nearest]:g} m apart, "
                f"which is less than the borehole diameter ({diameter:g} m).",
            )
