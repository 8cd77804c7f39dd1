"""Controllers that look at a plant between its steps, and are never rolled back."""

import datetime
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from cosim.clock import DAY, HOUR, Calendar
from cosim.errors import InputError, RunError, suggest
from cosim.master.graph import Control, Plant, Sampled
from fmu.slave.contract import Array
from fmu.slave.entry import describe_exception


class Sampler(Protocol):
    """`due` is the second of the study at which it wants to be called next."""

    due: float

    def sample(self, elapsed: float) -> None: ...


def time_at(calendar: Calendar, elapsed: float) -> datetime.datetime:
    """Return the local standard time this many seconds into a study."""
    day = min(int(elapsed // DAY), len(calendar.dates) - 1)
    return datetime.datetime.combine(calendar.dates[day], datetime.time()) + datetime.timedelta(0, elapsed - day * DAY)


def forecast(plant: Plant, elapsed: float, name: str, seconds: int, interval: int = HOUR) -> Array:
    """Return the mean of a series or of the weather in each `interval` to come. Past the end, the last day repeats."""
    known = plant.signals | plant.outlook
    if name not in known:
        raise InputError(f'"{name}" is neither weather nor a series, so it has no forecast.{suggest(name, known)}')
    if not (interval > 0 and 0 < seconds < math.inf and seconds % interval == 0):
        raise InputError(f"A forecast of {seconds} s is not a whole number of intervals of {interval} s.")
    signal, first = known[name], int(elapsed // DAY)
    days = np.arange(first, (elapsed + seconds) // DAY + 1, dtype=int).clip(max=len(signal.day_rows) - 1)
    rows = np.array([signal.day_rows[day] for day in days])[:, None] + np.arange(DAY // signal.interval)
    sums = np.append(0.0, np.cumsum(signal.values[rows]))
    edges = (elapsed - first * DAY + np.arange(0, seconds + 1, interval)) / signal.interval
    return np.asarray(np.diff(np.interp(edges, np.arange(len(sums)), sums)) * signal.interval / interval)


def checked(controls: Mapping[str, Control], values: Mapping[str, Any]) -> dict[str, float]:
    """Return the values for some of these controls as numbers. NaN stands for None, which lets a control go."""
    numbers = {}
    for name, value in values.items():
        if (control := controls.get(name)) is None:
            raise InputError(f'"{name}" is not one of the `controls`.{suggest(str(name), controls)}')
        try:
            number = numbers[name] = math.nan if value is None else float(value)
        except (TypeError, ValueError):
            number = math.nan
        if value is not None and not (math.isfinite(number) and control.lowest <= number <= control.highest):
            limit = f" of at least {control.lowest:g}" * (control.lowest > -math.inf)
            limit += f" of at most {control.highest:g}" * (number > control.highest)
            raise InputError(f'"{name}" must be a finite number{limit}, not {value!r}.')
    return numbers


@dataclass(frozen=True)
class Panel:
    """What one controller sees of a master's values, and what it may set in them."""

    names: list[str]
    slots: np.typing.NDArray[np.intp]
    controls: dict[str, Control]
    control_slots: dict[str, int]
    values: Array

    @classmethod
    def of(cls, plant: Plant, slots: Mapping[str, int], values: Array, controls: Sequence[str]) -> "Panel":
        own = {name: plant.controls[name] for name in controls}
        places = {name: slots[control.slot] for name, control in own.items()}
        return cls(plant.seen, np.array([slots[name] for name in plant.seen], np.intp), own, places, values)

    def read(self) -> dict[str, float]:
        return dict(zip(self.names, self.values[self.slots].tolist(), strict=True))

    def write(self, numbers: Mapping[str, float]) -> None:
        for name, number in numbers.items():
            self.values[self.control_slots[name]] = number


class StudysController:
    """An instance of a user's class, made anew for each run."""

    def __init__(self, plant: Plant, plan: Sampled, panel: Panel) -> None:
        self.due, self._plant, self._plan, self._panel = 0.0, plant, plan, panel
        self._instance = self._guarded(lambda: plan.kind(**plan.options))

    def sample(self, elapsed: float) -> None:
        def ahead(name: str, seconds: int, interval: int = HOUR) -> Array:
            return forecast(self._plant, elapsed, name, seconds, interval)

        def control() -> dict[str, float]:
            answer = self._instance.control(time_at(self._plant.calendar, elapsed), self._panel.read(), ahead)
            if not isinstance(answer, Mapping | None):
                raise TypeError("`control` must return a dictionary of values by the names of its controls")
            return checked(self._panel.controls, answer or {})

        self.due = elapsed + self._plan.period
        self._panel.write(self._guarded(control))

    def _guarded(self, call: Callable[[], Any]) -> Any:
        try:
            return call()
        except Exception as error:
            when = time_at(self._plant.calendar, max(self.due - self._plan.period, 0.0))
            cause = describe_exception(error, self._plan.file)
            raise RunError(f"{self._plan.name} failed at {when:%Y-%m-%d %H:%M}: {cause}") from None
