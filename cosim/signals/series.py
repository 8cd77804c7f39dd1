"""Columns of a table as signals."""

import functools
import re
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pydantic import Field, field_validator

from cosim.clock import DAY, LEAP_DAY, Calendar, Day, days_of_year, line_up
from cosim.errors import InputError
from cosim.files.tables import TableFile
from cosim.files.text import remembered
from cosim.files.units import RATES
from cosim.master.graph import Signal
from cosim.signals import months
from cosim.signals.engine_tables import keep_run_period
from cosim.signals.peaks import Load, with_peaks
from cosim.signals.readings import reading
from cosim.signals.times import GAPS_REMEDY, HINTS, Integers, Timed, Timing, read_timing
from fmu.slave.contract import Array


class Series(Timed):
    """A component of type `series`."""

    signals: dict[str, Load] = Field(min_length=1)

    @field_validator("signals")
    @classmethod
    def _plain_names(cls, signals: dict[str, Load]) -> dict[str, Load]:
        for name in signals:
            if not re.fullmatch(r"[\w-]+", name):
                raise ValueError(f'the name "{name}" may hold only letters, digits, _ and -.')
        return signals


class Read(NamedTuple):
    """The signals of a series, how each was read, and what the user should know of that."""

    signals: dict[str, Signal]
    readings: dict[str, dict[str, Any]]
    warnings: list[str]
    notes: list[str]


def series_signals(series: Series, path: Path, calendar: Calendar, cooling: tuple[str, ...] = ()) -> Read:
    """Read a series. `cooling` names the signals whose peaks are opposed to those of the others."""
    return remembered(path, (repr(series), calendar, cooling), lambda: _read(series, path, calendar, cooling))


def _read(series: Series, path: Path, calendar: Calendar, cooling: tuple[str, ...]) -> Read:
    names = [name for column in series.signals.values() for name in column.names + column.peak_names]
    file = TableFile(path, series, [*names, series.time_column] if series.time_column else names, HINTS)
    if series.time_column is not False:
        keep_run_period(file, names)
    timing = read_timing(series, file, names)
    slots = timing.slots if isinstance(timing, Timing) else np.arange(len(timing))
    file.interval = timing.interval if isinstance(timing, Timing) else 0
    numbers = functools.partial(_without_gaps, series, file, slots=slots)
    columns = {key: file.read(column, numbers) for key, column in series.signals.items()}
    peaked = {key: column for key, column in series.signals.items() if column.peak_names}
    if isinstance(timing, Timing):
        if peaked:
            raise InputError(f'{file.name}: `peak` is for rows that are months. Remove it, or set interval = "month".')
        signals = _evenly(file, columns, timing, calendar)
    else:
        signals = _monthly(file, columns, timing, calendar)
        signals |= with_peaks(file, peaked, cooling, timing, calendar, numbers) if peaked else {}
    readings = {key: reading(file, series.signals[key], timing, signal, calendar) for key, signal in signals.items()}
    return Read(signals, readings, list(dict.fromkeys(file.warnings)), file.notes)


def _without_gaps(series: Series, file: TableFile, name: str, slots: Integers) -> Array:
    values = np.full(slots[-1] + 1, np.nan)
    values[slots[slots >= 0]] = file.numbers(name, bool(series.gaps), GAPS_REMEDY)[slots >= 0]
    missing = np.isnan(values)
    if missing.all():
        raise InputError(f'{file.name}: the column "{name}" has no values. Fill it in, or name another.')
    if missing.any():
        known = np.flatnonzero(~missing)
        values[missing] = 0 if series.gaps == "zero" else np.interp(np.flatnonzero(missing), known, values[known])
        line = file.lines[int(np.searchsorted(slots, missing.argmax()))]
        how = "set to zero" if series.gaps == "zero" else "interpolated"
        file.warnings.append(
            f'{file.name}: the gaps in "{name}" were {how} ({missing.sum():,} in all, the first at line {line}).'
        )
    return values


def _evenly(
    file: TableFile, columns: dict[str, tuple[Array, str]], timing: Timing, calendar: Calendar
) -> dict[str, Signal]:
    interval, dated, warnings = timing.interval, timing.days, file.warnings
    if DAY % interval:
        raise InputError(f"{file.name}: its rows are {interval} s apart, which does not divide a day. Resample it.")
    rows, wanted = int(timing.slots[-1]) + 1, calendar.days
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
    if len(indices) < len(wanted) and dated and not spare_rows and days in (365, 366) and (3, 19) < held[0] < (3, 23):
        # A Solar Hijri year can lack one Gregorian date, or have one twice.
        held = Calendar.starting(2001, held[0], False, 1, None).days
        indices, repeats = line_up(wanted, held, repeats=True), True
        warnings.append(f"{file.name} spans a leap day. Its first 365 days were taken as a common year.")
    if len(indices) < len(wanted):
        raise InputError(
            f"{file.name} has {rows} rows of {interval} s, and none for {calendar.dates[len(indices)]:%d %B} "
            f"(day {len(indices) + 1} of the study): it ends at line {max(file.lines)}. "
            f"Only whole years repeat, and a year has {365 * per_day} rows. "
            'Look for a missing or a doubled row, set `interval` (seconds a row, or "month"), or change the period.'
        )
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
    return {
        name: Signal(RATES.get(unit, unit), values / interval if unit in RATES else values, interval, day_rows)
        for name, (values, unit) in columns.items()
    }


def _monthly(
    file: TableFile, columns: dict[str, tuple[Array, str]], firsts: list[Day], calendar: Calendar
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
