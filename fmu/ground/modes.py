"""The ground as a sum of decaying modes.

A step response is written as sum(weight * (1 - exp(-t / time_constant))). Each mode is then the heat rate seen through
a first-order lag. It advances exactly for any step, at a fixed cost and with no load history.
"""

import math

import numpy as np

from fmu.slave.contract import Array, Record

YEAR = 365 * 86400.0
LONGEST_TIME = 200 * YEAR
MODES = 48
TIME_CONSTANTS = np.geomspace(3.0, 2 * LONGEST_TIME, MODES)
FIT_TIMES = np.geomspace(1.0, LONGEST_TIME, 600)
_RIDGE = 1e-5


def fit(response: Array) -> tuple[Array, float]:
    """Fit a step response given at `FIT_TIMES`. Return the weights and the largest error.

    The error is relative to the response, or to 1 where the response is smaller: g-functions are of that order.
    Weights may have either sign, because the delayed effect of a neighbouring borehole needs negative ones.
    """
    scale = np.maximum(np.abs(response), 1.0)
    shapes = -np.expm1(-FIT_TIMES[:, None] / TIME_CONSTANTS) / scale[:, None]
    ridge = _RIDGE * np.diag(1 / np.interp(TIME_CONSTANTS, FIT_TIMES, scale))
    target = response / scale
    weights = np.linalg.lstsq(np.vstack([shapes, ridge]), np.concatenate([target, np.zeros(MODES)]))[0]
    return weights, float(np.abs(shapes @ weights - target).max())


def initial_state() -> dict[str, Array | float]:
    """Return the state of undisturbed ground."""
    return {"modes": np.zeros(MODES), "growth": np.zeros(MODES), "growth_step": 0.0}


def set_step(state: Record, dt: float) -> bool:
    """Work out how far each mode moves in `dt`, if `dt` has changed. Say whether it has."""
    if dt == state.growth_step:
        return False
    state.growth_step = dt
    for mode in range(MODES):
        x = dt / TIME_CONSTANTS[mode]
        # For the slow half of the modes, the series is as exact as the function and much quicker.
        state.growth[mode] = -math.expm1(-x) if x > 1e-3 else x * (1 - x / 2 * (1 - x / 3 * (1 - x / 4 * (1 - x / 5))))
    return True


def decay(state: Record) -> None:
    """Let the modes run on for a step with no heat."""
    for mode in range(MODES):
        state.modes[mode] *= 1.0 - state.growth[mode]


def add_heat(state: Record, heat: float) -> None:
    """Add what a constant heat rate does during the step for which `decay` was called."""
    heat += 1e-100  # This keeps idle modes from decaying into subnormal numbers, which are very slow.
    for mode in range(MODES):
        state.modes[mode] += heat * state.growth[mode]


def weigh(weights: Array, values: Array) -> float:
    """Return the sum of weights times values, as four sums that the processor can run side by side."""
    first = second = third = fourth = 0.0
    for mode in range(0, MODES, 4):
        first += weights[mode] * values[mode]
        second += weights[mode + 1] * values[mode + 1]
        third += weights[mode + 2] * values[mode + 2]
        fourth += weights[mode + 3] * values[mode + 3]
    return (first + second) + (third + fourth)
