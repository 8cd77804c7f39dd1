"""The ground as a sum of decaying modes.

A step response is written as sum(weight * (1 - exp(-t / time_constant))). Each mode is then the heat rate seen through
a first-order lag. It advances exactly for any step, at a fixed cost and with no load history.
"""

import math

import numpy as np

from fmu.slave.contract import Array, Record
from fmu.slave.vectors import approach

YEAR = 365 * 86400.0
LONGEST_TIME = 200 * YEAR
MODES = 48
TIME_CONSTANTS = np.geomspace(3.0, 2 * LONGEST_TIME, MODES)
FIT_TIMES = np.geomspace(1.0, LONGEST_TIME, 600)
_RIDGE = 1e-5


def rises(times: Array | float) -> Array:
    """Return how far each mode has risen after a step of heat, with a row for each time."""
    return np.asarray(-np.expm1(-np.divide.outer(times, TIME_CONSTANTS)))


def states_after(heat: Array, step: float) -> Array:
    """Return the modes at the end of a series of heat rates. The older those are, the more of them are averaged."""
    ages = np.unique(np.append(0, np.geomspace(1, len(heat), 300).round())).astype(int)
    means = np.add.reduceat(heat[::-1], ages[:-1]) / np.diff(ages)
    return np.asarray(means @ np.diff(rises(step * ages), axis=0))


def fit(response: Array) -> tuple[Array, float]:
    """Fit a step response given at `FIT_TIMES`. Return the weights and the largest error.

    The error is relative to the response, or to 1 where the response is smaller: g-functions are of that order.
    Weights may have either sign, because the delayed effect of a neighbouring borehole needs negative ones.
    """
    scale = np.maximum(np.abs(response), 1.0)
    shapes = rises(FIT_TIMES) / scale[:, None]
    ridge = _RIDGE * np.diag(1 / np.interp(TIME_CONSTANTS, FIT_TIMES, scale))
    target = response / scale
    weights = np.linalg.lstsq(np.vstack([shapes, ridge]), np.concatenate([target, np.zeros(MODES)]))[0]
    return weights, float(np.abs(shapes @ weights - target).max())


def initial_memo() -> dict[str, Array | float]:
    """Return the parameters in which `set_step` keeps its work."""
    return {"growth": np.zeros(MODES), "growth_step": 0.0}


def set_step(parameters: Record, dt: float) -> bool:
    """Work out how far each mode moves in `dt`, if `dt` has changed. Say whether it has."""
    if dt == parameters.growth_step:
        return False
    parameters.growth_step = dt
    for mode in range(MODES):
        x = dt / TIME_CONSTANTS[mode]
        # For the slow half of the modes, the series is as exact as the function and much quicker.
        series = x * (1 - x / 2 * (1 - x / 3 * (1 - x / 4 * (1 - x / 5))))
        parameters.growth[mode] = -math.expm1(-x) if x > 1e-3 else series
    return True


def advance(parameters: Record, modes: Array, heat: float) -> None:
    """Move the modes on by the step of `set_step`, at a constant heat rate."""
    heat += 1e-100  # This keeps idle modes from decaying into subnormal numbers, which are very slow.
    approach(modes, heat, parameters.growth)
