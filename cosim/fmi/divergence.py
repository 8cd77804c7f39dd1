"""Tell an FMU whose solver has become unstable from one whose outputs merely grow."""

import math
from collections import deque
from itertools import pairwise

from fmu.slave.contract import KELVIN

_TEMPERATURES = (-KELVIN - 1e-6, 1e4)
_DECADES, _SWINGS = 5, 10
_LARGE = 1e6


class Watch:
    """One output, step by step."""

    def __init__(self, is_temperature: bool) -> None:
        self._is_temperature, self._count, self._mark = is_temperature, 0, 1.0
        self._decades: deque[int] = deque(maxlen=_DECADES)
        self._recent: deque[float] = deque(maxlen=_SWINGS + 2)

    def diverges(self, value: float) -> bool:
        """Take the next value, and say whether it has run away."""
        self._count += 1
        self._recent.append(value)
        if not math.isfinite(value) or (self._is_temperature and not _TEMPERATURES[0] <= value <= _TEMPERATURES[1]):
            return True
        return self._grows_exponentially(abs(value)) or self._swings_ever_wider()

    def _grows_exponentially(self, size: float) -> bool:
        """A sum takes ever longer to grow tenfold. An error that feeds on itself does not."""
        if size < 10 * self._mark:
            return False
        self._mark = size
        self._decades.append(self._count)
        gaps = [later - earlier for earlier, later in pairwise(self._decades)]
        return size > _LARGE and len(gaps) == _DECADES - 1 and max(gaps) <= 2 * min(gaps)

    def _swings_ever_wider(self) -> bool:
        """Each change undoes the last by the same factor, as with explicit Euler at too long a step."""
        recent = self._recent
        if len(recent) < _SWINGS + 2 or (recent[-1] - recent[-2]) * (recent[-2] - recent[-3]) >= 0:
            return False
        changes = [later - earlier for earlier, later in pairwise(recent)]
        factors = [-later / earlier if earlier else 0.0 for earlier, later in pairwise(changes)]
        return min(factors) > 1.001 and max(factors) < 1.05 * min(factors)
