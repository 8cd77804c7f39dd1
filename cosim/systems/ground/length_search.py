"""Find the shortest borehole, or the fewest boreholes, that keep the limits, in few simulations.

The fluid's distance from the undisturbed ground is nearly proportional to 1 / size, so secants in 1 / size land close
at once. A search always starts from the same size, so that its answer does not depend on a guess.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from cosim.study.analyses import Sizing
from fmu.ground import Borefield
from fmu.slave.contract import Array

Hourly: TypeAlias = dict[str, Array]
"""Outputs of a borefield, by their names."""
_FIRST_LENGTH = 100.0
_STEPS_PER_METRE = 10
_SECANTS, _MOST_MISSES = 8, 14


@dataclass(frozen=True)
class Limit:
    """A limit on an output. `sign` is +1 for an upper one."""

    name: str
    temperature: float
    sign: int
    output: str

    def excess(self, hourly: Hourly) -> float:
        """Return by how many K this limit is passed, at worst."""
        return self.sign * (float(hourly[self.output][self.worst_hour(hourly)]) - self.temperature)

    def worst_hour(self, hourly: Hourly) -> int:
        return int(hourly[self.output].argmax() if self.sign > 0 else hourly[self.output].argmin())

    def room(self, ground_temperature: Array | float) -> Array:
        """Return how far the limit lies from the ground; it is not positive if it lies on the wrong side."""
        return np.asarray(self.sign * (self.temperature - ground_temperature))


def limits_of(sizing: Sizing) -> list[Limit]:
    """Return the limits that a study gives."""
    return [Limit(name, value, 1 if name[:3] == "max" else -1, name[4:]) for name, value in sizing.limits().items()]


def tightest(limits: Sequence[Limit], hourly: Hourly) -> Limit:
    return max(limits, key=lambda limit: limit.excess(hourly))


def holds(limits: Sequence[Limit], hourly: Hourly) -> bool:
    return all(limit.excess(hourly) <= 0 for limit in limits)


def ground_at(field: Borefield, lengths: Array) -> Array:
    """Return the undisturbed temperature that a field would have at each of some lengths."""
    short, long = (field.model_copy(update={"length": length}).ground().temperature for length in (1.0, 2.0))
    return short + (long - short) * (lengths - 1)


def shortest(
    run: Callable[[float], Hourly],
    limits: Sequence[Limit],
    field: Borefield,
    span: tuple[float, float],
    start: float = _FIRST_LENGTH,
) -> tuple[float, Hourly]:
    """Return the shortest length within `span` that will do, to 0.1 m; or the nearest miss if none will."""
    first = math.ceil(round(span[0] * _STEPS_PER_METRE, 6))
    sizes = range(first, max(math.floor(round(span[1] * _STEPS_PER_METRE, 6)), first) + 1)
    ground = ground_at(field, np.array(sizes) / _STEPS_PER_METRE)
    steps, hourly = least(lambda size: run(size / _STEPS_PER_METRE), limits, sizes, ground, start * _STEPS_PER_METRE)
    return steps / _STEPS_PER_METRE, hourly


def least(
    run: Callable[[int], Hourly], limits: Sequence[Limit], sizes: range, ground: Array, start: float
) -> tuple[int, Hourly]:
    """Return the least of `sizes` that will do, or the nearest miss. `ground` has the undisturbed temperature at each.

    Where the ground warms with the size, the largest need not be the best.
    """
    # Size does not help against a limit on the wrong side of the ground, so that one is only checked afterwards.
    limits = [limit for limit in limits if limit.room(ground).max() > 0]
    if not limits:
        return sizes[-1], run(sizes[-1])
    rooms, inverses = np.array([limit.room(ground) for limit in limits]), 1 / np.array(sizes)
    tried: dict[int, tuple[float, Hourly]] = {}
    inverse_before, swings_before = 0.0, np.zeros(len(limits))
    size: int | None = min(max(round(start), sizes[0]), sizes[-1])
    while size is not None:
        hourly = run(size)
        excesses = np.array([limit.excess(hourly) for limit in limits])
        tried[size], swings = (float(excesses.max()), hourly), excesses + rooms[:, size - sizes[0]]
        slopes = ((swings - swings_before) / (1 / size - inverse_before)).clip(min=0)
        foreseen = (swings[:, None] + slopes[:, None] * (inverses - 1 / size) - rooms).max(axis=0)
        inverse_before, swings_before = 1 / size, swings
        size = _next_size({size: excess for size, (excess, _) in tried.items()}, sizes, foreseen)
    best = min(tried, key=lambda size: (max(tried[size][0], 0.0), size if tried[size][0] <= 0 else -size))
    return best, tried[best][1]


def _next_size(excesses: dict[int, float], sizes: range, foreseen: Array) -> int | None:
    """Return the size to try next, or None if the search is over."""
    hopeful = bool(foreseen.min() <= 0)
    wanted = sizes[int((foreseen <= 0).argmax())] if hopeful else sizes[-1 - int(foreseen[::-1].argmin())]
    enough = min((size for size, excess in excesses.items() if excess <= 0), default=None)
    if enough is None:
        known = any(abs(wanted - size) <= (0 if hopeful else size / 100) for size in excesses)
        if not known and len(excesses) < _MOST_MISSES:
            return wanted
        return None if sizes[-1] in excesses else sizes[-1]
    too_short = max((size for size in excesses if size < enough), default=sizes[0] - 1)
    if enough - too_short == 1 or (hopeful and wanted == enough == list(excesses)[-1] and len(excesses) > 1):
        return None
    # A heat pump at its own limit flattens the curve, and then secants can miss. Halve the bracket instead.
    if len(excesses) > _SECANTS or not too_short - 1 <= wanted <= enough + 1:
        return (too_short + enough) // 2
    return min(max(wanted, too_short + 1), enough - 1)
