"""Run periods, which have had real years since 9.0 and names since 9.2."""

import calendar
import datetime

from energyplus_models.objects import same
from energyplus_models.opening.conversion.drafts import Conversion, Draft

_WEEKDAYS = ("MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY", "SUNDAY")
_WEEKDAY = "day_of_week_for_start_day"
_USUAL_YEAR = 2017  # What the engine takes when it has neither a year nor a day of the week.


def periods_with_years(conversion: Conversion) -> None:
    """Turn a number of repeats into a last year, and the periods of actual weather into ordinary ones."""
    for period in conversion.of("RunPeriod RunPeriod:CustomRange"):
        if same(period[_WEEKDAY], "UseWeatherFile"):
            period[_WEEKDAY] = ""
        if period.kind == "RunPeriod":
            _set_years(conversion, period)
        else:
            conversion.retype(period, "RunPeriod")
            period["treat_weather_as_actual"] = "Yes"


def name_periods(conversion: Conversion) -> None:
    """Give a name to each period without one."""
    for period in conversion.of("RunPeriod"):
        period["name"] = period["name"] or conversion.free_name("RunPeriod", "Run Period")


def _set_years(conversion: Conversion, period: Draft) -> None:
    repeats = int(conversion.number(period, period.take("number_of_times_runperiod_to_be_repeated") or "1"))
    same_weekdays = same(period.take("increment_day_of_week_on_repeat"), "No")
    given_year = period.take("start_year")
    if not period[_WEEKDAY] and not given_year:
        conversion.warn(
            period,
            "the weather file no longer sets the day of the week, so 1 January is a Sunday, as in most such files. "
            f"For another day, give {_WEEKDAY}.",
        )
    if repeats <= 1 and not given_year:
        return
    first, last = _day(conversion, period, "begin"), _day(conversion, period, "end")
    year = int(conversion.number(period, given_year)) if given_year else _year_for(period[_WEEKDAY], first)
    if period[_WEEKDAY] and not same(period[_WEEKDAY], _weekday(year, first)):
        conversion.warn(period, f"the day of the week now follows from the year, and not from {_WEEKDAY}.")
        period[_WEEKDAY] = ""
    period["begin_year"] = year
    period["end_year"] = year + max(repeats, 1) - 1 + (last < first)
    if repeats > 1 and (first, last) != ((1, 1), (12, 31)):
        conversion.warn(period, "a period can no longer be repeated, so it runs on through the days in between.")
    if repeats > 1 and same_weekdays:
        conversion.warn(period, "each year now begins on the day of the week after the last one's end.")


def _day(conversion: Conversion, period: Draft, end: str) -> tuple[int, int]:
    month, day = (int(conversion.number(period, period[f"{end}_{part}"])) for part in ("month", "day_of_month"))
    return month, day


def _year_for(weekday: str, first: tuple[int, int]) -> int:
    """Return a year in which a day falls on this day of the week, and a leap year only for 29 February."""
    years = [year for year in range(_USUAL_YEAR, _USUAL_YEAR + 29) if calendar.isleap(year) == (first == (2, 29))]
    return next((year for year in years if same(weekday, _weekday(year, first))), years[0])


def _weekday(year: int, day: tuple[int, int]) -> str | None:
    try:
        return _WEEKDAYS[datetime.date(year, *day).weekday()]
    except (ValueError, OverflowError):
        return None  # The engine names a date that does not exist.
