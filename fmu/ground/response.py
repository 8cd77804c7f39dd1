"""The slow work behind a borefield's step, and its cache. Weights are those of the modes, scaled as g-functions."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from numpy.typing import ArrayLike

from fmu.ground import modes
from fmu.ground.borehole import Borehole
from fmu.ground.g_function import Field, field_effect
from fmu.ground.g_table import Tabled, line_source, table_effect
from fmu.ground.pipes import fluid_tables
from fmu.slave.cache import cached, library_stamp, source_digest
from fmu.slave.contract import Array, SettingError
from fmu.slave.fluids import Brine

T = TypeVar("T")
COLDEST_ROW, ROWS = -35, 136
"""The brine's properties are tabulated at each whole degree from the coldest on."""
DESIGN_REYNOLDS = 10_000.0
_WARMEST_RISE = 25.0  # K above the ground.
_TOLERANCE = 0.002


@dataclass(frozen=True)
class Inside:
    """One borehole in infinite ground. `included_resistance` is the part of its own that `fluid_weights` hold."""

    fluid_weights: Array
    wall_weights: Array
    included_resistance: float
    resting_resistance: float
    tables: dict[str, ArrayLike]


def inside_of(borehole: Borehole, resistance: float | None, design_flow: float | None, short_time: bool) -> Inside:
    """Return a borehole's response. `design_flow` is its own, and `resistance` replaces the computed one."""
    flow = design_flow or borehole.flow_at(DESIGN_REYNOLDS)
    if short_time:
        # A step can add resistance to what the weights hold, but take none away. Warm brine has the least.
        warm = borehole if resistance else replace(borehole, temperature=borehole.temperature + _WARMEST_RISE)
        included = resistance or warm.resistances(flow)[0]
        fluid, wall = map(_fitted, warm.short_time_response(included, flow, modes.FIT_TIMES))
    else:
        diffusivity = borehole.ground_conductivity / borehole.ground_heat_capacity
        included = 0.0
        fluid = wall = _fitted(line_source(borehole.radius, diffusivity, modes.FIT_TIMES))
    return Inside(fluid, wall, included, borehole.resistances(0.0)[0], borehole.conduction_tables())


def _fitted(response: Array) -> Array:
    weights, error = modes.fit(response)
    if not error <= _TOLERANCE:
        raise SettingError(
            "borehole_radius",
            f"the borehole's response could only be fitted to {error:.2%}. Check it, the pipes and the ground's "
            "properties for a wrong unit.",
        )
    return weights


def effect_of(field: Field | Tabled, short_time: bool) -> Array:
    """Return a field's g-function less the infinite line source."""
    return remembered(table_effect, field, short_time) if isinstance(field, Tabled) else remembered(field_effect, field)


def brine_tables(brine: Brine) -> dict[str, Array]:
    """Return a brine's properties in `ROWS`."""
    return fluid_tables([brine.at(COLDEST_ROW + row) for row in range(ROWS)])


@functools.lru_cache(32)
def _remembered(function: Callable[..., Any], *arguments: Any) -> Any:
    def on_one_thread() -> Any:
        # Threads would change the last digits from machine to machine, and these matrices are too small for them.
        with _threads().limit(limits=1):
            return function(*arguments)

    code = source_digest(function.__module__, "fmu.ground.sums"), library_stamp("scp")
    return cached("ground", (function.__name__, arguments, code), on_one_thread)


def remembered(function: Callable[..., T], *arguments: Any) -> T:
    """Return what one of our functions gives for these unchangeable arguments, from memory or disk if it can."""
    value: T = _remembered(function, *arguments)
    return value


@functools.cache
def _threads() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
