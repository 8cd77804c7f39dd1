"""Set the days that a model is run for, keeping its own calendar."""

import calendar
import datetime
from dataclasses import dataclass

from energyplus_models.idf import Model
from energyplus_models.objects import object_text, same

_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
# In each list a given date falls on every day of the week. The engine picks the same common years by itself.
_COMMON_YEARS = (2017, 2013, 2014, 2015, 2010, 2011, 2007)
_LEAP_YEARS = (2016, 2012, 2008, 2004, 2000, 1996, 2020)
_RULES = (
    "use_weather_file_holidays_and_special_days",
    "use_weather_file_daylight_saving_period",
    "apply_weekend_holiday_rule",
    "use_weather_file_rain_indicators",
    "use_weather_file_snow_indicators",
)


@dataclass(frozen=True)
class PeriodRules:
    """What is kept of a model's first run period: its calendar and its switches."""

    name: str = "Study"
    month: int = 1
    day: int = 1
    year: int | None = None
    weekday: int = calendar.SUNDAY
    switches: tuple[str, ...] = ("",) * 7

    def first_year(self, leap_weather: bool) -> int:
        """Return a year in which the days of the week fall as the model has them."""
        years = _LEAP_YEARS if leap_weather else _COMMON_YEARS
        first_of_month = (self.weekday - self.day + 1) % 7
        return self.year or next(year for year in years if calendar.weekday(year, self.month, 1) == first_of_month)

    def text(self, first: datetime.date, last: datetime.date, suffix: str = "") -> str:
        """Return a RunPeriod from `first` to `last`."""
        dates = (first.month, first.day, first.year, last.month, last.day, last.year)
        return object_text("RunPeriod", self.name + suffix, *dates, _WEEKDAYS[first.weekday()], *self.switches)


def take_run_periods(model: Model) -> PeriodRules:
    """Remove the model's run periods and make sure that the one added later is simulated."""
    for control in model.objects("SimulationControl"):
        control["run_simulation_for_weather_file_run_periods"] = "Yes"
    periods = model.objects("RunPeriod")
    for period in periods:
        model.remove(period)
    if not periods:
        return PeriodRules()
    first = periods[0]
    month, day, year = (int(first.number(field) or 0) for field in ("begin_month", "begin_day_of_month", "begin_year"))
    start_day = first["day_of_week_for_start_day"]
    weekday = next((index for index, name in enumerate(_WEEKDAYS) if same(name, start_day)), calendar.SUNDAY)
    as_actual_weather = "No"
    switches = (
        *(first[field] for field in _RULES),
        as_actual_weather,
        first["first_hour_interpolation_starting_values"],
    )
    return PeriodRules(first.name or "Study", min(max(month, 1), 12), day or 1, year or None, weekday, switches)


def steps_per_hour(model: Model) -> float:
    """Return how often the engine solves the zones."""
    stated = next((step.number("number_of_timesteps_per_hour") for step in model.objects("Timestep")), None)
    return stated or 4.0
