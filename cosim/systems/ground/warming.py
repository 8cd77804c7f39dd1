"""How one borehole warms the ground around it, after a history of heat."""

import math
from dataclasses import dataclass

import numpy as np

from fmu.ground import Borefield
from fmu.ground.g_function import effect_at
from fmu.ground.layout import Line, Point
from fmu.ground.response import remembered
from fmu.slave.contract import Array

_GAPS = 60


@dataclass(frozen=True)
class Warming:
    """K by the distance, in `steps` of that many metres, straight downstream of a borehole."""

    values: Array
    step: float
    drift: Point

    @classmethod
    def of(cls, field: Borefield, states: Array, step: float, reach: float) -> "Warming":
        """Return the warming by a borehole that has the whole field's heat. `states` are the modes of that heat."""
        medium, gaps = field.field().medium, np.geomspace(field.borehole_radius, 2 * reach, _GAPS)
        line = Line(0.0, 0.0, field.buried_depth, field.length)
        rises = states @ remembered(effect_at, line, medium, tuple(gaps.tolist()))
        distances = np.arange(0.5 * step, reach + 2 * step, step)
        values = np.interp(np.log(distances), np.log(gaps), rises)
        return cls(values / (2 * math.pi * field.ground().conductivity * field.length), step, medium.drift)

    def at(self, east: Array, north: Array) -> Array:
        """Return the warming at these offsets from the borehole."""
        distances = np.sqrt(east * east + north * north)
        values = self.values.take((distances * (1 / self.step)).astype(np.intp))
        if any(self.drift):
            values *= np.exp(self.drift[0] * east + self.drift[1] * north - math.hypot(*self.drift) * distances)
        return np.asarray(values)
