"""When the rows of a series hold: from its columns of dates, times, hours or months, or from their order."""

import datetime
import re
from collections import Counter
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from cosim.clock import DAY, HOUR, Day, days_of_year
from cosim.errors import InputError
from cosim.files import dates, modelica
from cosim.files.numbers import readings
from cosim.files.tables import TableFile, TableSource
from cosim.files.text import folded, plain
from cosim.signals import months
from cosim.signals.time_columns import SERIALS, seconds_in, time_cells

GAPS_REMEDY = ' Or set `gaps` to "interpolate" or "zero".'
HINTS = (*dates.MONTH_NAMES, "تاریخ", "زمان", "ساعت", "ماه")
"""Words by which the code page of a series may be known."""
_YEAR = 366 * DAY
_LEAP_DAY_BEGINS = 59 * DAY
_ENDS = re.compile(r"(?i)\b(end|ending|ende|until|bis)\b")
Integers = NDArray[np.int64]


class Timed(TableSource):
    """The settings that say when the rows of a table hold."""

    interval: Annotated[int, Field(ge=1)] | Literal["month"] | None = None
    calendar: dates.CalendarName = "gregorian"
    time_column: str | Literal[False] | None = None
    date_order: dates.Order | None = None
    gaps: Literal["interpolate", "zero"] | None = None


@dataclass(frozen=True)
class Timing:
    """Rows of `interval` seconds. `slots` gives the place of each in an even series, and -1 for one that is not used.

    `days` lists the days of that series if the file has dates.
    """

    interval: int
    slots: Integers
    days: list[Day] | None = None


def read_timing(settings: Timed, file: TableFile, columns: list[str]) -> Timing | list[Day]:
    """Return the timing of the rows or, if they are months, the day on which each begins. `columns` hold the values."""
    name, cells = _time_cells(settings, file, columns)
    if not isinstance(settings.interval, int) and (firsts := _plain_months(settings, file, cells)):
        return _even_months(file, cells or [], firsts)
    if cells is None or len(cells) < 2:
        return _by_order(settings, file, columns)
    if dates.is_clock(cells[0]):
        return _by_clock(settings, file, name, cells)
    if name == modelica.TIME:
        return _by_year_seconds(settings, file, cells)
    if readings(cells[0]) and not re.fullmatch(r"\d{8,}|\d\d\.\d\d\.|\d\d\.\d{4}", plain(cells[0]).strip()):
        counts = file.numbers(name)
        step = abs(np.median(np.diff(counts)))
        if seconds_in(file, name) or not (
            SERIALS[0] < counts.min() < SERIALS[1]
            and (step < 1 or (step < 32 and not isinstance(settings.interval, int)))
        ):
            return _by_count(settings, file, name, cells, counts) or _by_order(settings, file, columns)
        times = list(map(dates.from_serial, counts.tolist()))
    else:
        times = _dated(settings, file, name, cells)
    if (np.diff(_seconds(times)) % _YEAR > _YEAR / 2).mean() > 0.5:  # Loggers often put the newest row first.
        file.keep(reversed(range(len(times))))
        times, cells = times[::-1], cells[::-1]
    if settings.interval == "month" or (not settings.interval and 27 < (times[1] - times[0]).days < 33):
        return _even_months(file, cells, months.dated_months([time.date() for time in dates.solar_starts(times)]))
    seconds = _seconds(times)
    if _ENDS.search(name.replace("_", " ")) and not seconds[0] % DAY and times[1].date() == times[0].date():
        file.keep(range(1, len(cells)))  # That row ends at midnight, and so belongs to the day before.
        cells, seconds = cells[1:], seconds[1:]
    return _by_dates(settings, file, cells, seconds)


def elapsed_seconds(settings: Timed, file: TableFile, columns: list[str]) -> NDArray[np.float64] | None:
    """Return the time of each row since the earliest, however uneven. Return None if no column has dates or times."""
    name, cells = _time_cells(settings, file, columns)
    if cells is None:
        return None
    if readings(cells[0]):
        days = file.numbers(name)
        return DAY * (days - days.min()) if SERIALS[0] < days.min() < SERIALS[1] else None
    if dates.is_clock(cells[0]):
        seconds = _seconds(_dated(settings, file, name, [f"2000-01-01 {cell}" for cell in cells]))
        return np.append(0.0, np.cumsum(np.diff(seconds) % DAY))
    times = np.array(_dated(settings, file, name, cells), "datetime64[ms]")
    return np.asarray((times - times.min()) / np.timedelta64(1, "s"))


def _time_cells(settings: Timed, file: TableFile, columns: list[str]) -> tuple[str, list[str] | None]:
    if settings.time_column is False:
        return "", None
    return time_cells(file, settings.time_column, columns, settings.calendar == "solar_hijri")


def _plain_months(settings: Timed, file: TableFile, cells: list[str] | None) -> list[Day] | None:
    """Return the day on which each row begins, if the rows are months by name, by number or by their order."""
    cells = cells or [str(row % 12 + 1) for row in range(len(file.lines))]
    if dates.named_month(cells[0]) and all(named := list(map(dates.named_month, cells))):
        return [months.FIRST_DAYS[kind][month - 1] for kind, month in filter(None, named)]
    if settings.interval == "month" and all(cell.isdecimal() and 1 <= int(cell) <= 1200 for cell in cells):
        return [months.FIRST_DAYS[settings.calendar][(int(cell) - 1) % 12] for cell in cells]
    return None


def _even_months(file: TableFile, cells: list[str], firsts: list[Day]) -> list[Day]:
    _refuse_uneven(file, cells, np.abs(np.array(months.month_lengths(firsts)[:-1]) - 30) > 2)
    return firsts


def _stated_interval(settings: Timed) -> int:
    return settings.interval if isinstance(settings.interval, int) else HOUR


def _by_order(settings: Timed, file: TableFile, columns: list[str]) -> Timing:
    """With no times, a blank row is a gap unless the count of the other rows shows that it is not."""
    interval = _stated_interval(settings)
    per_day = max(DAY // interval, 1)
    if len(file.lines) % per_day == 1:
        file.drop_total(columns)
    rows, blanks = len(file.lines), len(file.blank_lines)
    whole_years = rows % (365 * per_day) == 0 or rows == 366 * per_day
    if not blanks or whole_years or (rows % per_day == 0 and ((rows + blanks) % per_day or blanks == rows)):
        return Timing(interval, np.arange(rows))
    if not settings.gaps:
        raise InputError(
            f"{file.name}, line {file.blank_lines[0]}: the row is empty, and with no column of times it may be a gap. "
            f"Remove it, or fill it in.{GAPS_REMEDY}"
        )
    return Timing(interval, np.arange(rows) + np.searchsorted(file.blank_lines, file.lines))


def _by_count(
    settings: Timed, file: TableFile, name: str, cells: list[str], counts: NDArray[np.float64]
) -> Timing | None:
    """Rows that are numbered, or that count hours or seconds. Return None if the column does not tell them apart."""
    steps = np.diff(counts)
    if np.ptp(counts) < 24 and counts.max() <= 24:  # The hour of the day.
        steps %= 24
    step = float(np.median(steps))
    if folded(name) != "time" and not settings.time_column and np.isclose(steps, step, 0.02).mean() < 0.5:
        return None  # Hours of sun, say.
    if (unit := seconds_in(file, name)) and step > 0:
        stated = round(unit * (steps.mean() if np.allclose(steps, step, 0.02) else step))
        _check_interval(settings, file, stated)
        return Timing(stated, _slots(settings, file, cells, steps / step))
    if not isinstance(settings.interval, int) and step not in (1, HOUR):
        raise InputError(f'{file.name}: "{name}" rises by {step:g} a row. Set `interval` to the seconds of a row.')
    if step <= 0:
        return None
    return Timing(_stated_interval(settings), _slots(settings, file, cells, steps / step))


def _by_year_seconds(settings: Timed, file: TableFile, cells: list[str]) -> Timing:
    """Modelica's rows, at seconds from 1 January. One that closes the last day is left out."""
    seconds = np.rint(file.numbers(modelica.TIME)).astype(np.int64)
    if not seconds[0] % DAY and not seconds[-1] % DAY and seconds[1] - seconds[0] < DAY:
        file.keep(range(len(cells) - 1))
        seconds = seconds[:-1]
    if seconds[0] <= seconds[1] - seconds[0]:
        timing = _by_dates(settings, file, cells, seconds, steps=np.diff(seconds))
        return Timing(timing.interval, timing.slots)
    seconds %= 365 * DAY
    return _by_dates(settings, file, cells, seconds + DAY * (seconds > _LEAP_DAY_BEGINS - (seconds[0] % DAY == 0)))


def _check_interval(settings: Timed, file: TableFile, interval: int) -> None:
    if settings.interval not in (None, interval) or interval < 1:
        raise InputError(
            f"{file.name}: its rows are {interval} s apart, but `interval` is {settings.interval}. Remove it."
        )


def _by_clock(settings: Timed, file: TableFile, name: str, cells: list[str]) -> Timing:
    """Rows with a time of day and no date."""
    seconds = _seconds(_dated(settings, file, name, [f"2000-01-01 {cell}" for cell in cells]))
    seconds = seconds[0] % DAY + np.concatenate([[0], np.cumsum(np.diff(seconds) % DAY)])
    timing = _by_dates(settings, file, cells, seconds, steps=np.diff(seconds))
    return Timing(timing.interval, timing.slots)


def _dated(settings: Timed, file: TableFile, name: str, cells: list[str]) -> list[datetime.datetime]:
    """Return the times in the one order of day and month in which they are dates and follow each other best."""
    orders = (settings.date_order,) if settings.date_order else dates.ORDERS
    if re.match(r"\d{4}|\d\d?\.\d\d?\.", cells[0]):  # The year is first, or points part the numbers.
        orders = orders[:1]
    choices: list[list[datetime.datetime]] = []
    failed = 0
    for order in orders:
        try:
            times = dates.stamps(cells, order)
        except dates.DateError as error:
            failed = max(failed, error.row)
        else:
            choices += [] if any(np.array_equal(_seconds(times), _seconds(other)) for other in choices) else [times]
    if not choices:
        raise InputError(
            f'{file.place(failed, name)}: "{cells[failed][:60]}" is not a time like 2025-01-31 13:00'
            f"{f' in the order {settings.date_order}' if settings.date_order else ''}. Rewrite it. Or, if the rows are "
            "even and begin with the study (a whole year: on 1 January), set `time_column = false` and `interval`."
        )
    faults = list(map(_unevenness, choices))
    best = [times for times, count in zip(choices, faults, strict=True) if count == min(faults)]
    if len(best) > 1:
        row = int((_seconds(best[0]) != _seconds(best[1])).argmax())
        raise InputError(
            f'{file.place(row, name)}: "{cells[row]}" may be {best[0][row]:%d %B} or {best[1][row]:%d %B}. Set '
            '`date_order` to "day_first", "month_first" or "year_first".'
        )
    return best[0]


def _unevenness(times: list[datetime.datetime]) -> int:
    """Count the steps that differ from the usual one. Months count as equal, and 29 February may be missing."""
    steps = (_steps(_seconds(times)) + _YEAR // 2) % _YEAR - _YEAR // 2
    steps[(np.abs(steps) > 27 * DAY) & (np.abs(steps) < 33 * DAY)] = 30 * DAY
    usual, count = Counter(steps.tolist()).most_common(1)[0]
    return len(steps) - (count if usual else 0)


def _seconds(times: list[datetime.datetime]) -> Integers:
    """Return the seconds into a leap year. Years are ignored, since typical years take each month from another."""
    firsts = [DAY * days_of_year(leap=True).index((month, 1)) for month in range(1, 13)]
    return np.array([firsts[t.month - 1] + DAY * (t.day - 1) + HOUR * t.hour + 60 * t.minute + t.second for t in times])


def _steps(seconds: Integers) -> Integers:
    """Return the seconds from each row to the next, less a 29 February that lies between them."""
    steps = np.diff(seconds) % _YEAR
    over = (seconds[:-1] <= _LEAP_DAY_BEGINS) & (seconds[1:] >= _LEAP_DAY_BEGINS + DAY) & (steps > DAY)
    return np.asarray(steps - DAY * over)


def _by_dates(
    settings: Timed, file: TableFile, cells: list[str], seconds: Integers, steps: Integers | None = None
) -> Timing:
    usual = np.median(_steps(seconds) if steps is None else steps)
    if usual == 0:
        seconds = _spread_over_days(file, cells, seconds)
    elif usual >= 300:
        seconds = (seconds + 30) // 60 * 60  # A logger's clock is some seconds off.
    steps = _steps(seconds) if steps is None else np.diff(seconds)
    interval = Counter(steps[steps > 0].tolist() or [HOUR]).most_common(1)[0][0]
    _check_interval(settings, file, interval)
    if shifts := _clock_changes(seconds, steps, interval):
        for row, shift in shifts.items():
            seconds[row + 1 :] -= shift
        steps = _steps(seconds)
        file.warnings.append(f"{file.name} follows daylight saving time, and was moved to standard time.")
    slots = _slots(settings, file, cells, np.where(steps > _YEAR / 2, 0, steps / interval))
    # The time of every slot, counted from the last row that is there.
    before = np.searchsorted(slots, np.arange(slots[-1] + 1), "right") - 1
    starts = seconds[before] + interval * (np.arange(len(before)) - slots[before])
    skips_leap_day = np.append(np.diff(seconds) % _YEAR > steps, False)[before]
    starts += DAY * (skips_leap_day & (starts >= _LEAP_DAY_BEGINS))
    # A first stamp up to one interval after midnight marks the middle or the end of its row, in the row's own day.
    early = 0 if (first := seconds[0] % DAY) <= interval else -((first - DAY) // interval)
    if early >= len(starts):
        raise InputError(f"{file.name}, line {file.lines[0]}: it starts at {cells[0]}. Start it at midnight.")
    if early:
        file.warnings.append(f"{file.name} starts at {cells[0]}. Its rows before the next midnight were not used.")
    year = days_of_year(leap=True)
    days = [year[second // DAY % 366] for second in starts[early :: max(DAY // interval, 1)].tolist()]
    return Timing(interval, np.maximum(slots - early, -1), days)


def _spread_over_days(file: TableFile, cells: list[str], seconds: Integers) -> Integers:
    """Give times to rows that share their date or their hour, by their order within it."""
    firsts = np.flatnonzero(np.diff(seconds, prepend=-1))
    counts = np.diff(firsts, append=len(seconds))
    usual, span = int(np.median(counts)), DAY if not (seconds % DAY).any() else HOUR
    if (odd := np.flatnonzero(counts != usual)).size or span % usual:
        group = int(odd[0]) if odd.size else 0
        raise InputError(
            f"{file.name}, line {file.lines[firsts[group]]}: {counts[group]} rows have the time {cells[firsts[group]]}"
            ", so a row is missing or doubled. Mend that, or give each row its own time."
        )
    ends = span == HOUR and seconds[0] % DAY == HOUR  # Hours are counted from 1.
    return np.asarray(seconds - HOUR * ends + np.arange(len(seconds)) % usual * (span // usual))


def _clock_changes(seconds: Integers, steps: Integers, interval: int) -> dict[int, int]:
    """Return by row an hour that is skipped at night, and one that is doubled months later, and so on in turn."""
    shifts = (steps - interval + HOUR) % _YEAR - HOUR
    rows = np.flatnonzero((np.abs(shifts) == HOUR) & ((seconds[:-1] + HOUR) % DAY < 5 * HOUR))
    in_turn = len(rows) % 2 == 0 and np.array_equal(shifts[rows], np.resize([HOUR, -HOUR], len(rows)))
    apart = (np.diff(rows) * interval > 100 * DAY).all()
    return dict(zip(rows.tolist(), shifts[rows].tolist(), strict=True)) if in_turn and apart else {}


def _slots(settings: Timed, file: TableFile, cells: list[str], steps: NDArray[np.float64]) -> Integers:
    """Return the place of each row in an even series, from its distance to the next in intervals."""
    whole = np.rint(steps).astype(np.int64)
    _refuse_uneven(file, cells, (np.abs(steps - whole) > 0.02) | (whole < 1) | (whole > 600_000))
    if not settings.gaps:  # To fill in more than the file holds would be to make the series up, so that is not offered.
        _refuse_uneven(file, cells, whole > 1, GAPS_REMEDY if whole.sum() < 2 * len(whole) + 24 else "")
    return np.concatenate([[0], np.cumsum(whole)])


def _refuse_uneven(file: TableFile, cells: list[str], uneven: NDArray[np.bool_], remedy: str = "") -> None:
    if uneven.any():
        row = int(uneven.argmax()) + 1
        raise InputError(
            f"{file.name}, line {file.lines[row]}: {cells[row]} follows {cells[row - 1]}, so a row is missing or "
            f"doubled. Make the rows evenly spaced, in standard time.{remedy}"
        )
