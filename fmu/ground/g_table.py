"""A field's response from a table of its g-function."""

import math
from dataclasses import dataclass

import numpy as np

from fmu.ground import modes
from fmu.slave.contract import Array, SettingError

_TOLERANCE = 0.02  # Printed tables have few digits, and kinks where two methods were joined.


@dataclass(frozen=True)
class Tabled:
    """Pairs of ln(t/ts) and g, for boreholes of this length and radius in ground of this diffusivity."""

    pairs: tuple[tuple[float, float], ...]
    length: float
    radius: float
    diffusivity: float

    @property
    def times(self) -> Array:
        return np.exp([log_time for log_time, _ in self.pairs]) * self.length**2 / (9 * self.diffusivity)


def line_source(radius: float, diffusivity: float, times: Array) -> Array:
    """Return the g-function of an infinite line source, at the borehole wall."""
    from scipy.special import exp1

    return np.asarray(exp1(radius**2 / (4 * diffusivity * times)) / 2)


def corrected(pairs: list[tuple[float, float]], ratio: float, made_for: float) -> tuple[tuple[float, float], ...]:
    """Return a table for another ratio of radius to length (Eskilson, 1987)."""
    return tuple((log_time, g - math.log(ratio / made_for)) for log_time, g in pairs)


def table_effect(table: Tabled, short_time: bool) -> Array:
    """Return the weights of the table less the infinite line source.

    With `short_time`, our own model of the borehole stands in for the early part of the table.
    """
    from scipy.interpolate import PchipInterpolator

    known, g = _usable(table, short_time)
    times, line = modes.FIT_TIMES, line_source(table.radius, table.diffusivity, modes.FIT_TIMES)
    effect = PchipInterpolator(np.log(known), g - line_source(table.radius, table.diffusivity, known))
    # Earlier than the first value it fades as the end losses do; later than the last, g stays where it is.
    early = effect(np.log(np.clip(times, known[0], known[-1]))) * np.sqrt(np.minimum(times / known[0], 1.0))
    weights, error = modes.fit(np.where(times > known[-1], g[-1], early + line))
    if not error <= _TOLERANCE:
        raise SettingError(
            "g_function",
            f"is not a smooth response of this borehole: the best fit is {error:.1%} off. Check it for a mistyped "
            "value, and give `g_function_radius_ratio` if it was made for another radius.",
        )
    return weights - modes.fit(line)[0]


def _usable(table: Tabled, short_time: bool) -> tuple[Array, Array]:
    times, g = table.times, np.array([value for _, value in table.pairs])
    first_time = 5 * table.radius**2 / table.diffusivity  # From then on, the inside of a borehole plays no part.
    usable = times >= first_time if short_time else g > 0
    if (usable & (times >= first_time)).sum() < 2:
        raise SettingError(
            "g_function",
            f"has fewer than two values after {first_time / 3600:.0f} h. The first number of each pair must be "
            "ln(t/ts), with ts = length^2 / (9 diffusivity).",
        )
    return times[usable], g[usable]
