"""The weather as signals."""

from typing import NamedTuple

import numpy as np

from cosim.clock import DAY, HOUR, Calendar, days_of_year, line_up
from cosim.master.graph import Signal
from energyplus_models.weather import QUANTITIES, Weather

WEATHER_UNITS = {name: quantity.unit for name, quantity in QUANTITIES.items()} | {"day_of_year": ""}


class EngineClock(NamedTuple):
    """How the engine divides an hour, and whether it begins from the first day's first hour or from its last."""

    steps_per_hour: int
    from_first_hour: bool


def weather_rows(weather: Weather, calendar: Calendar) -> list[int]:
    """Return the row of the weather at which each simulated day begins."""
    days = line_up(calendar.days, days_of_year(weather.leap), repeats=True)
    return [day * 24 * weather.rows_per_hour for day in days]


def weather_signal(weather: Weather, name: str, calendar: Calendar, clock: EngineClock | None = None) -> Signal:
    """Return one of `WEATHER_UNITS`. A 29 February has the number of the day before, so seasons keep their dates.

    With the engine's `clock`, the state of the air moves from each hour's value to the next, as it does there.
    """
    if name == "day_of_year":
        return Signal("", np.arange(1.0, 366.0), DAY, line_up(calendar.days, days_of_year(False), repeats=True))
    unit, values, rows = QUANTITIES[name].unit, weather.values(name), weather_rows(weather, calendar)
    if clock is None or unit == "W/m2" or weather.rows_per_hour > 1 or HOUR % clock.steps_per_hour:
        return Signal(unit, values, HOUR // weather.rows_per_hour, rows)
    first_day = values[rows[0] : rows[0] + 24]
    ends = np.concatenate([values, first_day])
    starts = np.concatenate([np.roll(values, 1), [first_day[0 if clock.from_first_hour else -1]], first_day[:-1]])
    steps = clock.steps_per_hour
    within = starts[:, None] + (ends - starts)[:, None] * np.arange(1, steps + 1) / steps
    return Signal(unit, within.ravel(), HOUR // steps, [steps * row for row in (len(values), *rows[1:])])
