"""The two ways from a log to a conductivity and a resistance."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cosim.systems.ground.response_test.log import Flags, Log
from fmu.ground import Borefield
from fmu.ground.g_function import field_effect
from fmu.ground.modes import MODES, rises
from fmu.ground.response import inside_of
from fmu.slave.contract import Array

FEWEST_ROWS = 10
_BOUNDS = ((0.05, 0.001), (20.0, 5.0))


class Fit(NamedTuple):
    """`temperature` is the method's own at every row, and `rows` says which of them were fitted."""

    conductivity: float
    resistance: float
    temperature: Array
    rows: Flags
    rms_error: float


def _fit(conductivity: float, resistance: float, temperature: Array, rows: Flags, log: Log) -> Fit:
    error = math.sqrt(np.mean((temperature - log.temperature)[rows] ** 2))
    return Fit(float(conductivity), float(resistance), temperature, rows, error)


def settling_time(field: Borefield, conductivity: float) -> float:
    """Return the time from which a borehole acts as a line."""
    return 5 * field.borehole_radius**2 * field.ground().heat_capacity / conductivity


def by_slope(field: Borefield, log: Log, first: float, last: float, settling: float) -> Fit | None:
    """The slope method (Mogensen, 1983), or None if there are too few rows.

    Each time the heater goes off or on, another logarithm begins, and the rows of the next `settling` s are left out.
    """
    running, ground = log.running, field.ground()
    switches = np.flatnonzero(np.diff(running, prepend=False))
    starts, steps = np.append(0.0, log.seconds)[switches], np.diff(log.seconds, prepend=0.0)
    levels = np.add.reduceat(log.heat * steps, switches) / np.add.reduceat(steps, switches) / field.length
    logs, per_metre = np.zeros(len(steps)), np.zeros(len(steps))
    rows = running & (log.seconds >= first) & (log.seconds <= last)
    for switch, start, change in zip(switches, starts, np.diff(levels, prepend=0.0), strict=True):
        logs[switch:] += change * np.log(log.seconds[switch:] - start)
        per_metre[switch:] += change
    # A short cut is forgotten sooner: its mark falls below a hundredth of the slope after a hundred times its length.
    for off, on in zip(starts[1::2], starts[2::2], strict=False):
        rows &= (log.seconds <= off) | (log.seconds >= on + min(settling, 100 * (on - off)))
    if rows.sum() < FEWEST_ROWS:
        return None
    terms = np.column_stack([logs, per_metre])
    slope, offset = np.linalg.lstsq(terms[rows], log.temperature[rows] - ground.temperature)[0]
    if slope <= 0:
        return None
    conductivity = 1 / (4 * math.pi * slope)
    spread = math.log(4 * conductivity / ground.heat_capacity / field.borehole_radius**2) - np.euler_gamma
    return _fit(conductivity, offset - slope * spread, ground.temperature + terms @ [slope, offset], rows, log)


class Model:
    """The borefield's own response to the logged heat. Its modes do not depend on what is fitted."""

    def __init__(self, field: Borefield, log: Log) -> None:
        self._field, self._log = field, log
        self._states, state = np.empty((len(log.heat), MODES)), np.zeros(MODES)
        for row, growth in enumerate(rises(np.diff(log.seconds, prepend=0.0))):
            self._states[row] = state = state + growth * (log.heat[row] - state)

    def temperature(self, conductivity: float, resistance: float) -> Array:
        """Return the mean of the fluid at each row."""
        ground = self._field.ground()
        found = {"ground_conductivity": conductivity, "borehole_resistance": resistance}
        field = self._field.model_copy(update=found | {"layers": None, "ground_heat_capacity": ground.heat_capacity})
        inside = inside_of(field.borehole(), resistance, field.design_flow(), field.short_time)
        weights = inside.fluid_weights + field_effect(replace(field.field(), resistance=None))
        rise = self._states @ weights / (2 * math.pi * conductivity)
        return np.asarray(
            ground.temperature + (rise + self._log.heat * (resistance - inside.included_resistance)) / field.length
        )

    def fit(self, first: float, last: float, guess: Fit) -> Fit:
        """Fit by least squares, in which each hour counts alike however many rows it has."""
        from scipy.optimize import least_squares

        log = self._log
        rows = (log.seconds >= first) & (log.seconds <= last)
        steps = np.gradient(log.seconds)
        weights = np.sqrt(np.minimum(steps, np.quantile(steps, 0.99)))[rows]

        def errors(logarithms: Array) -> Array:
            return np.asarray(weights * (self.temperature(*np.exp(logarithms)) - log.temperature)[rows])

        start = np.log(np.clip(guess[:2], 1.1 * np.array(_BOUNDS[0]), 0.9 * np.array(_BOUNDS[1])))
        found = least_squares(errors, start, bounds=np.log(_BOUNDS), diff_step=1e-4, xtol=1e-5, ftol=1e-7).x
        conductivity, resistance = np.exp(found).tolist()
        return _fit(conductivity, resistance, self.temperature(conductivity, resistance), rows, log)
