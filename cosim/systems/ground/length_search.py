"""Find the shortest borehole that keeps its outlet within limits, in few simulations.

The outlet's distance from the undisturbed ground is nearly proportional to 1 / length, so secants in 1 / length land
close at once. The search always starts from the same length, so that its answer does not depend on a guess.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from cosim.study.analyses import Sizing
from fmu.slave.contract import Array

_FIRST_LENGTH = 100.0
_STEPS_PER_METRE = 10


@dataclass(frozen=True)
class Limit:
    """A limit on the outlet. `sign` is +1 for the upper one."""

    name: str
    temperature: float
    sign: int

    def excess(self, outlet: Array) -> float:
        """Return by how many K the outlet passes this limit, at worst."""
        return float((self.sign * (outlet - self.temperature)).max())

    def worst_hour(self, outlet: Array) -> int:
        return int((self.sign * outlet).argmax())

    def room(self, ground_temperature: float) -> float:
        """Return how far the limit lies from the ground; it is not positive if it lies on the wrong side."""
        return self.sign * (self.temperature - ground_temperature)


def limits_of(sizing: Sizing) -> list[Limit]:
    """Return the limits that a study gives."""
    signs = {"min_outlet_temperature": -1, "max_outlet_temperature": 1}
    return [
        Limit(name, getattr(sizing, name), sign) for name, sign in signs.items() if getattr(sizing, name) is not None
    ]


def shortest(
    outlet_at: Callable[[float], Array], sizing: Sizing, ground_temperature: float, start: float = _FIRST_LENGTH
) -> tuple[float, Array]:
    """Return the shortest length that will do, to 0.1 m, with its outlet; or `max_length` if none will."""
    # Length does not help against a limit on the wrong side of the ground, so that one is only checked afterwards.
    limits = [limit for limit in limits_of(sizing) if limit.room(ground_temperature) > 0]
    first, last = math.ceil(sizing.min_length * _STEPS_PER_METRE), math.floor(sizing.max_length * _STEPS_PER_METRE)
    too_short, enough = first - 1, last + 1
    before, excesses_before = 0.0, [-limit.room(ground_temperature) for limit in limits]
    steps, outlets = min(max(round(start * _STEPS_PER_METRE), first), last) if limits else last, {}
    while True:
        outlets[steps] = outlet_at(steps / _STEPS_PER_METRE)
        excesses = [limit.excess(outlets[steps]) for limit in limits]
        too_short, enough = (steps, enough) if max(excesses, default=1) > 0 else (too_short, steps)
        roots = []
        for excess, earlier in zip(excesses, excesses_before, strict=True):
            slope = (excess - earlier) / (1 / steps - before)
            inverse = 1 / steps - excess / slope if slope > 0 else math.inf if excess <= 0 else 0.0
            roots.append(1 / inverse if inverse > 0 else math.inf)
        wanted = math.ceil(min(max(roots, default=0), 2 * last))
        if enough - too_short == 1 or (wanted == enough == steps and len(outlets) > 1):
            found = min(enough, last)
            return found / _STEPS_PER_METRE, outlets[found]
        before, excesses_before = 1 / steps, excesses
        steps = min(max(wanted, first), last)
        # A heat pump at its own limit flattens the curve, and then secants can miss. Halve the bracket instead.
        if not too_short < steps < enough or len(outlets) > 8:
            near = too_short - 1 <= steps <= enough + 1 and len(outlets) <= 8
            steps = min(max(steps, too_short + 1), enough - 1) if near else (too_short + enough) // 2
