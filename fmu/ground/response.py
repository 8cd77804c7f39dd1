"""Join the borehole and the field into the numbers that the borefield's step works on."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from fmu.ground import modes
from fmu.ground.borehole import Borehole
from fmu.ground.g_function import Field, field_effect, line_source
from fmu.slave.cache import cached, library_stamp, source_digest
from fmu.slave.contract import Array, SettingError

T = TypeVar("T")
FLOWS = 64
"""Resistances are tabulated at this many flows, spaced geometrically between these two Reynolds numbers."""
LOWEST_REYNOLDS, HIGHEST_REYNOLDS = 2000.0, 200_000.0
_DESIGN_REYNOLDS = 10_000.0
_FIT_TOLERANCE = 0.002
_TABLE_FIT_TOLERANCE = 0.02  # Printed tables have few digits, and kinks where two methods were joined.


@dataclass(frozen=True)
class Response:
    """Mode weights scaled as g-functions, and resistances in m K/W.

    `included_resistance` is the part of the borehole resistance that `fluid_weights` already hold.
    """

    fluid_weights: Array
    wall_weights: Array
    included_resistance: float
    resistances: Array
    internal_resistances: Array


def response(
    field: Field, borehole: Borehole, resistance: float | None, design_flow: float | None, short_time: bool
) -> Response:
    """Return the response of a field. `design_flow` is per borehole, and `resistance` replaces the computed one."""

    def compute() -> Response:
        effect = cached_effect(field, short_time)
        flow = design_flow or borehole.flow_at(_DESIGN_REYNOLDS)
        if short_time:
            included = borehole.resistances(flow)[0] if resistance is None else resistance
            fluid, wall = borehole.short_time_response(included, flow, modes.FIT_TIMES)
        else:
            included = 0.0
            fluid = wall = line_source(field, modes.FIT_TIMES)
        if resistance is None:
            reynolds = np.geomspace(LOWEST_REYNOLDS, HIGHEST_REYNOLDS, FLOWS)
            local, internal = np.array([borehole.resistances(borehole.flow_at(number)) for number in reynolds]).T
        else:
            local, internal = np.full(FLOWS, resistance), np.zeros(FLOWS)
        return Response(_fit(field, fluid + effect), _fit(field, wall + effect), included, local, internal)

    return _cached((field, borehole, resistance, design_flow, short_time), compute)


def cached_effect(field: Field, short_time: bool) -> Array:
    """Return `field_effect` at the times of the fit."""
    return _cached((field, field.table and short_time), lambda: field_effect(field, modes.FIT_TIMES, short_time))


def _cached(key: object, compute: Callable[[], T]) -> T:
    def on_one_thread() -> T:
        # Threads would change the last digits from machine to machine, and these matrices are too small for them.
        import scipy.linalg  # noqa: F401  Its own copy of the library must be loaded to be limited.
        from threadpoolctl import threadpool_limits

        with threadpool_limits(1):
            return compute()

    return cached("ground", (key, source_digest(__name__), library_stamp("pygfunction")), on_one_thread)


def _fit(field: Field, g: Array) -> Array:
    weights, error = modes.fit(g)
    if field.table is not None and not error <= _TABLE_FIT_TOLERANCE:
        raise SettingError(
            "g_function",
            f"is not a smooth response of this borehole: the best fit is {error:.1%} off. Check it for a mistyped "
            "value, and give `g_function_radius_ratio` if it was made for another radius.",
        )
    if field.table is None and not error <= _FIT_TOLERANCE:
        raise SettingError(
            "layout",
            f"the ground's response could only be fitted to {error:.2%}. Check the geometry and the ground's "
            "properties for a wrong unit.",
        )
    return weights


def effective_resistance(
    resistances: Array, internal_resistances: Array, position: float, length_per_capacity: float
) -> float:
    """Return the resistance between the mean of inlet and outlet and the wall, in m K/W.

    `position` is the place in the tables, and `length_per_capacity` the borehole's length over its flow's heat
    capacity rate. Heat passes between the legs as Hellström (1991) gives it for a uniform wall temperature. A given
    resistance has that in it, but cannot be so low that the outlet passes the wall's temperature.
    """
    position = min(max(position, 0.0), FLOWS - 1.0)
    below = min(int(position), FLOWS - 2)
    share = position - below
    local: float = resistances[below] + share * (resistances[below + 1] - resistances[below])
    internal: float = internal_resistances[below] + share * (
        internal_resistances[below + 1] - internal_resistances[below]
    )
    if internal == 0.0:
        return max(local, length_per_capacity / 2)
    eta = length_per_capacity / math.sqrt(local * internal)
    return local * eta / math.tanh(eta)
