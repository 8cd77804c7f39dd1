"""The long-time response of a field, from pygfunction or from a table.

A g-function is kept as its difference from the infinite line source. That difference is what neighbours and the ends
of the boreholes add. It is smooth and vanishes at short times, so it can be added to any model of a single borehole.
"""

import os
from dataclasses import dataclass

import numpy as np

from fmu.ground.layout import Point
from fmu.ground.modes import LONGEST_TIME
from fmu.slave.contract import Array, SettingError

_TIMES_PER_DECADE = 12
_BYTES_PER_PAIR = 260  # Of boreholes: pygfunction's peak, measured with 3,025.
_STEADY = 500  # t/ts


@dataclass(frozen=True)
class Field:
    """What a g-function depends on. `table` holds pairs of ln(t/ts) and g, and stands in for `points`."""

    points: tuple[Point, ...]
    length: float
    buried_depth: float
    radius: float
    diffusivity: float
    uniform_heat_rate: bool
    table: tuple[tuple[float, float], ...] | None = None

    @property
    def first_time(self) -> float:
        """The time from which a g-function does not depend on what is inside the borehole (Eskilson, 1987)."""
        return 5 * self.radius**2 / self.diffusivity

    @property
    def last_time(self) -> float:
        """The time up to which the response is known."""
        return LONGEST_TIME if self.table is None else float(self.table_times()[-1])

    def table_times(self) -> Array:
        """Return the times of the table in seconds."""
        return np.exp([log_time for log_time, _ in self.table or ()]) * self.length**2 / (9 * self.diffusivity)


def line_source(field: Field, times: Array) -> Array:
    """Return the g-function of an infinite line source, at the borehole wall."""
    from scipy.special import exp1

    return np.asarray(exp1(field.radius**2 / (4 * field.diffusivity * times)) / 2)


def field_effect(field: Field, times: Array, short_time: bool) -> Array:
    """Return the field's g-function less the infinite line source.

    With `short_time`, our own model of the borehole stands in for the early part of a table.
    """
    from scipy.interpolate import PchipInterpolator

    known_times, g = _computed(field) if field.table is None else _tabled(field, short_time)
    effect = PchipInterpolator(np.log(known_times), g - line_source(field, known_times))
    # Earlier than the first value it fades as the end losses do; later than the last, g stays where it is.
    early = effect(np.log(np.clip(times, known_times[0], known_times[-1])))
    early *= np.sqrt(np.minimum(times / known_times[0], 1.0))
    return np.asarray(np.where(times > known_times[-1], g[-1] - line_source(field, times), early))


def _computed(field: Field) -> tuple[Array, Array]:
    needed = _BYTES_PER_PAIR * len(field.points) ** 2
    if hasattr(os, "sysconf") and needed > os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"):
        raise SettingError(
            "layout",
            f"the g-function of {len(field.points):,} boreholes needs about {needed / 1e9:.0f} GB, which is more "
            "memory than this machine has. Split the field, or give `g_function`.",
        )
    import pygfunction

    # Very short boreholes are steady long before the end. There, pygfunction's integrals drown in rounding and crawl.
    last = min(LONGEST_TIME, _STEADY * (field.length + field.buried_depth) ** 2 / (9 * field.diffusivity))
    first = min(field.first_time, 86400.0, last / 1000)
    times = np.geomspace(first, last, round(_TIMES_PER_DECADE * np.log10(last / first)))
    x, y = np.array(field.points).T
    boreholes = pygfunction.borefield.Borefield(field.length, field.buried_depth, field.radius, x, y)
    condition = "UHTR" if field.uniform_heat_rate else "UBWT"
    return times, boreholes.evaluate_g_function(field.diffusivity, times, boundary_condition=condition)


def _tabled(field: Field, short_time: bool) -> tuple[Array, Array]:
    times, g = field.table_times(), np.array([value for _, value in field.table or ()])
    usable = times >= field.first_time if short_time else g > 0
    if (usable & (times >= field.first_time)).sum() < 2:
        raise SettingError(
            "g_function",
            f"has fewer than two values after {field.first_time / 3600:.0f} h. The first number of each pair must be "
            "ln(t/ts), with ts = length^2 / (9 diffusivity).",
        )
    return times[usable], g[usable]
