"""The ground along the boreholes: its layers, its gradient and its groundwater."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fmu.ground.interaction import Medium
from fmu.slave.contract import Array, Settings, setting

_WATER_HEAT_CAPACITY = 4.18e6  # J/(m3.K)


class Layer(Settings):
    """One layer of the ground. The last goes on without end."""

    thickness: float | None = setting("m", "From the layer above, or from the surface", None, gt=0)
    conductivity: float = setting("W/(m.K)", "Of this layer", ge=0.05, le=20)
    heat_capacity: float = setting("J/(m3.K)", "Of this layer", ge=1e5, le=1e7)


class Ground(NamedTuple):
    """The means over all boreholes."""

    conductivity: float
    heat_capacity: float
    temperature: float

    def medium(self, velocity: float, direction: float) -> Medium:
        """Return this ground with groundwater of a Darcy velocity, towards a direction in degrees from north."""
        drift, bearing = velocity * _WATER_HEAT_CAPACITY / (2 * self.conductivity), math.radians(direction)
        return Medium(self.conductivity / self.heat_capacity, (drift * math.sin(bearing), drift * math.cos(bearing)))


def layer_shares(layers: Sequence[Layer], tops: Array, feet: Array, lengths: Array) -> Array:
    """Return the share of all drilling that lies in each layer, for boreholes between these depths."""
    edges = np.cumsum([0.0, *(layer.thickness or 0.0 for layer in layers[:-1]), np.inf])
    within = np.diff(edges.clip(tops[:, None], feet[:, None])) / (feet - tops)[:, None]
    return np.asarray(lengths @ within / lengths.sum())
