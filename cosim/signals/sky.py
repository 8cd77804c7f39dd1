"""The heat radiation of the sky."""

import math

from fmu.slave.contract import KELVIN, Array

_STEFAN_BOLTZMANN = 5.670374e-8


def _black(temperature: Array) -> Array:
    return _STEFAN_BOLTZMANN * (temperature + KELVIN) ** 4


def clear_sky(air: Array, dew_point: Array) -> Array:
    """Return that of a clear sky on the horizontal, in W/m2 (Berdahl and Martin, 1984)."""
    return (0.711 + 0.56 * dew_point / 100 + 0.73 * (dew_point / 100) ** 2) * _black(air)


def net_long_wave(infrared: Array, air: Array, tilt: float) -> Array:
    """Return what a plane gets less than from surroundings at the air's temperature, at which the ground is taken."""
    return (infrared - _black(air)) * (1 + math.cos(math.radians(tilt))) / 2
