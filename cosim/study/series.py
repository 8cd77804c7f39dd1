"""Signals that are known before the run: columns of a CSV file, and the weather."""

import datetime
import re
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, field_validator

from cosim.clock import DAY, HOUR, LEAP_DAY, Calendar, Day, days_of_year, line_up
from cosim.errors import InputError
from cosim.files.tables import Column, CsvFile
from cosim.files.units import RATES
from cosim.study import months
from energyplus_models.weather import QUANTITIES, Weather
from fmu.slave.contract import Array, Settings

_TIME_HEADERS = ("time", "timestamp", "datetime", "date/time")
_DATE_HEADERS = ("date", "month")


class Series(Settings):
    """A component of type `series`."""

    file: str
    signals: dict[str, Column] = Field(min_length=1)
    interval: Annotated[int, Field(ge=1)] | Literal["month"] | None = None
    calendar: Literal["gregorian", "solar_hijri"] = "gregorian"
    time_column: str | Literal[False] | None = None

    @field_validator("signals")
    @classmethod
    def _plain_names(cls, signals: dict[str, Column]) -> dict[str, Column]:
        for name in signals:
            if not re.fullmatch(r"[\w-]+", name):
                raise ValueError(f'the name "{name}" may hold only letters, digits, _ and -.')
        return signals


@dataclass(frozen=True)
class Signal:
    """Values that each hold for `interval` seconds. `day_rows` gives the row at which each simulated day begins."""

    unit: str
    values: Array
    interval: int
    day_rows: list[int]


def weather_rows(weather: Weather, calendar: Calendar) -> list[int]:
    """Return the row of the weather at which each simulated day begins."""
    days = line_up(calendar.days, days_of_year(weather.leap), repeats=True)
    return [day * 24 * weather.rows_per_hour for day in days]


def weather_signal(weather: Weather, name: str, calendar: Calendar) -> Signal:
    """Return one quantity of the weather."""
    rows = weather_rows(weather, calendar)
    return Signal(QUANTITIES[name].unit, weather.values(name), HOUR // weather.rows_per_hour, rows)


def series_signals(series: Series, path: Path, calendar: Calendar) -> tuple[dict[str, Signal], list[str]]:
    """Return the signals of a series, and warnings on how its rows were lined up with the study's days."""
    file = CsvFile(path)
    columns = {name: file.read(column) for name, column in series.signals.items()}
    name = _time_column(series, file)
    if firsts := _read_months(series, file, name):
        return _monthly(file, columns, firsts, calendar), []
    interval, dated = _read_times(series, file, name)
    if DAY % interval:
        raise InputError(f"{file.name}: its rows are {interval} s apart, which does not divide a day. Resample it.")
    rows, wanted = len(file.lines), calendar.days
    per_day = DAY // interval
    days, spare_rows = divmod(rows, per_day)
    if dated is not None:
        held = dated[:days]
        repeats = not spare_rows and len(set(held) - {LEAP_DAY}) == 365 and (days - held.count(LEAP_DAY)) % 365 == 0
    elif repeats := not spare_rows and (days == 366 or days % 365 == 0):
        held = days_of_year(days == 366) * (days // 365)
    else:
        held = wanted[:days]
    indices = line_up(wanted, held, repeats)
    if len(indices) < len(wanted):
        raise InputError(
            f"{file.name} has {rows} rows of {interval} s, and none for {calendar.dates[len(indices)]:%d %B} "
            f"(day {len(indices) + 1} of the study). Only whole years repeat, and a year has {365 * per_day} rows. "
            'Look for a missing or a doubled row, set `interval` (seconds a row, or "month"), or change the period.'
        )
    warnings = []
    if dated is None and not repeats and rows > len(wanted) * per_day:
        warnings.append(
            f"{file.name} has {rows} rows, which is not a whole year ({365 * per_day}). Its first row was taken as "
            f"the start of the study, and its last {rows - len(wanted) * per_day} were not used."
        )
    if any(day == LEAP_DAY != held[index] for day, index in zip(wanted, indices, strict=True)):
        warnings.append(f"{file.name} has no 29 February, so its 28 February was used twice.")
    if any((later - earlier) % len(held) == 2 for earlier, later in pairwise(indices)):
        warnings.append(f"{file.name} has a 29 February, which was left out of the study's years of 365 days.")
    day_rows = [index * per_day for index in indices]
    signals = {
        name: Signal(RATES.get(unit, unit), values / interval if unit in RATES else values, interval, day_rows)
        for name, (values, unit) in columns.items()
    }
    return signals, warnings


def _monthly(
    file: CsvFile, columns: dict[str, tuple[Array, str]], firsts: list[Day], calendar: Calendar
) -> dict[str, Signal]:
    rows, seconds = months.spread(firsts, calendar.days)
    if len(rows) < len(calendar.dates):
        raise InputError(
            f"{file.name} has {len(firsts)} months, and none for {calendar.dates[len(rows)]:%d %B}. Only whole years "
            "repeat. Add the missing months, or change the study's period."
        )
    days = list(range(len(rows)))
    return {
        name: Signal(RATES.get(unit, unit), values[rows] / seconds if unit in RATES else values[rows], DAY, days)
        for name, (values, unit) in columns.items()
    }


def _time_column(series: Series, file: CsvFile) -> str | None:
    if series.time_column is not None:
        return series.time_column or None
    dates = [header for header in _DATE_HEADERS if file.has(header) and len(set(file.cells(header)[:2])) == 2]
    return next((header for header in (*_TIME_HEADERS, *dates) if file.has(header)), None)


def _read_months(series: Series, file: CsvFile, name: str | None) -> list[Day] | None:
    """Return the day on which each row begins, if the rows are months."""
    if isinstance(series.interval, int):
        return None
    cells = file.cells(name) if name else [str(row % 12 + 1) for row in range(len(file.lines))]
    if all(map(months.named_month, cells)):
        firsts = [day for cell in cells if (day := months.named_month(cell))]
    elif all(cell.isdecimal() and 1 <= int(cell) <= 12 for cell in cells):
        if series.interval is None:
            return None
        firsts = [months.FIRST_DAYS[series.calendar][int(cell) - 1] for cell in cells]
    elif re.fullmatch(r"\d{1,7}([.,]\d*)?", cells[0]) and series.interval is None:
        return None
    else:
        dates = [_stamp(file, name or "", line, cell).date() for line, cell in zip(file.lines, cells, strict=True)]
        if series.interval is None and (len(dates) < 2 or not 27 < (dates[1] - dates[0]).days < 33):
            return None
        firsts = months.dated_months(dates)
    _refuse_uneven(file, cells, np.abs(np.array(months.month_lengths(firsts)[:-1]) - 30) > 2)
    return firsts


def _read_times(series: Series, file: CsvFile, name: str | None) -> tuple[int, list[Day] | None]:
    """Return the seconds between rows, and the file's days if it has dates. Rows must be evenly spaced."""
    stated = series.interval if isinstance(series.interval, int) else HOUR
    if not name or len(file.lines) < 2:
        return stated, None
    cells = file.cells(name)
    if re.fullmatch(r"\d{1,7}([.,]\d*)?", cells[0]):
        gaps = np.diff(file.numbers(name))
        _refuse_uneven(file, cells, ~np.isclose(gaps, np.median(gaps), rtol=1e-3))
        if series.interval is None and gaps[0] not in (1, HOUR):
            raise InputError(f'{file.name}: "{name}" rises by {gaps[0]:g} a row. Set `interval` to that in seconds.')
        return stated, None

    stamps = [_stamp(file, name, line, cell) for line, cell in zip(file.lines, cells, strict=True)]
    # Years are ignored, since typical years take each month from another one.
    seconds = np.array([(stamp.replace(year=2000) - datetime.datetime(2000, 1, 1)).total_seconds() for stamp in stamps])
    gaps = np.diff(seconds) % (366 * DAY)
    over_leap_day = (seconds[:-1] < 59 * DAY) & (seconds[1:] >= 60 * DAY)
    gaps -= DAY * over_leap_day
    interval = int(np.median(gaps))
    _refuse_uneven(file, cells, (gaps != interval) | (gaps == 0))
    if series.interval not in (None, interval):
        raise InputError(
            f"{file.name}: its rows are {interval} s apart, but `interval` is {series.interval}. Remove it."
        )
    if seconds[0] % DAY not in (0, interval):
        raise InputError(f"{file.name}, line {file.lines[0]}: it starts at {cells[0]}. Start it at midnight.")
    # A first stamp one interval after midnight marks the end of its row. Either way it lies in the row's day.
    return interval, [(stamp.month, stamp.day) for stamp in stamps[:: max(DAY // interval, 1)]]


def _stamp(file: CsvFile, name: str, line: int, cell: str) -> datetime.datetime:
    try:
        return datetime.datetime.fromisoformat(f"{cell}-01" if len(cell) == 7 else cell).replace(tzinfo=None)
    except ValueError:
        raise InputError(
            f'{file.name}, line {line}, column "{name}": "{cell}" is not a time like 2025-01-31T13:00. Rewrite it, or '
            "set `time_column = false` to go by the order of the rows."
        ) from None


def _refuse_uneven(file: CsvFile, cells: list[str], uneven: np.typing.NDArray[np.bool_]) -> None:
    if uneven.any():
        row = int(uneven.argmax()) + 1
        raise InputError(
            f"{file.name}, line {file.lines[row]}: {cells[row]} follows {cells[row - 1]}, so a row is missing or "
            "doubled. Rows must be evenly spaced, in standard time."
        )
