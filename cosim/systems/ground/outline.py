"""The land that may be drilled."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fmu.ground.layout import Line, axes
from fmu.slave.contract import Array

_SEMI_AXIS, _ECCENTRICITY_SQUARED = 6_378_137.0, 6.69437999014e-3  # WGS 84


@dataclass(frozen=True)
class Map:
    """Metres east and north of a longitude and a latitude. Over a kilometre, it is true to a few centimetres."""

    longitude: float
    latitude: float

    @property
    def _metres_per_degree(self) -> Array:
        latitude = np.radians(self.latitude)
        bulge = 1 - _ECCENTRICITY_SQUARED * np.sin(latitude) ** 2
        return np.asarray(
            np.radians(_SEMI_AXIS / bulge**0.5) * np.array([np.cos(latitude), (1 - _ECCENTRICITY_SQUARED) / bulge])
        )

    def metres(self, degrees: Array) -> Array:
        return np.asarray((degrees - [self.longitude, self.latitude]) * self._metres_per_degree)

    def degrees(self, metres: Array) -> Array:
        return np.asarray(metres / self._metres_per_degree + [self.longitude, self.latitude])


@dataclass(frozen=True)
class Outline:
    """Shapely's shapes, in m: the plot, its no-go zones, and the `region` that is left."""

    boundary: Any
    no_go: list[Any]
    region: Any
    map: Map | None = None
    notes: list[str] = field(default_factory=list)

    def strays(self, lines: Sequence[Line]) -> list[int]:
        """Return the boreholes that are not within the region from top to foot."""
        import shapely

        tops, ways = axes(lines)
        paths = shapely.linestrings(np.stack([tops[:, :2], (tops + ways)[:, :2] + 1e-6], axis=1))
        return [int(index) for index in np.flatnonzero(~shapely.covers(self.region.buffer(0.02), paths))]

    @staticmethod
    def edges(shape: Any) -> list[Array]:
        """Return the corners of each ring, line or point of a shape."""
        import shapely

        parts = shapely.get_parts(shape)
        rings = [ring for part in parts for ring in (shapely.get_rings(part) if part.area else [part])]
        return [shapely.get_coordinates(ring) for ring in rings]
