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
from cosim.files import dates
from cosim.files.numbers import readings
from cosim.files.tables import TableFile, TableSource
from cosim.files.text import folded, plain
from cosim.signals import months

GAPS_REMEDY = ' Or set `gaps` to "interpolate" or "zero".'
_HEADERS = {
    "time": r"time|timestamp|date[/&-]?time|dateandtime|zeit|uhrzeit|zeitstempel|زمان|تاریخوساعت|تاریخوزمان",
    "date": r"date|datum|تاریخ",
    "hour": r"hours?|hr|hourofyear|stunde|ساعت",
    "month": r"month|monat|ماه",
    "day": r"day|tag|روز",
    "minute": r"minute|دقیقه",
}
HINTS = (*dates.MONTH_NAMES, "تاریخ", "زمان", "ساعت", "ماه")
"""Words by which the code page of a series may be known."""
_YEAR = 366 * DAY
_LEAP_DAY_BEGINS = 59 * DAY
_SERIALS = (25_000, 75_000)  # What spreadsheets make of the years 1968 to 2105.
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
    if readings(cells[0]) and not re.fullmatch(r"\d{8,}|\d\d\.\d\d\.|\d\d\.\d{4}", plain(cells[0]).strip()):
        counts = file.numbers(name)
        step = abs(np.median(np.diff(counts)))
        if not (
            _SERIALS[0] < counts.min() < _SERIALS[1]
            and (step < 1 or (step < 32 and not isinstance(settings.interval, int)))
        ):
            return _by_count(settings, file, name, cells, counts) or _by_order(settings, file, columns)
        times = list(map(dates.from_serial, counts.tolist()))
    else:
        times = _dated(settings, file, name, cells)
    if (np.diff(_seconds(times)) % _YEAR > _YEAR / 2).mean() > 0.5:  # Loggers often put the newest row first.
        file.reverse()
        times, cells = times[::-1], cells[::-1]
    if settings.interval == "month" or (not settings.interval and 27 < (times[1] - times[0]).days < 33):
        return _even_months(file, cells, months.dated_months([time.date() for time in dates.solar_starts(times)]))
    return _by_dates(settings, file, cells, _seconds(times))


def elapsed_seconds(settings: Timed, file: TableFile, columns: list[str]) -> NDArray[np.float64] | None:
    """Return the time of each row since the earliest, however uneven. Return None if no column has dates or times."""
    name, cells = _time_cells(settings, file, columns)
    if cells is None:
        return None
    if readings(cells[0]):
        days = file.numbers(name)
        return DAY * (days - days.min()) if _SERIALS[0] < days.min() < _SERIALS[1] else None
    if dates.is_clock(cells[0]):
        seconds = _seconds(_dated(settings, file, name, [f"2000-01-01 {cell}" for cell in cells]))
        return np.append(0.0, np.cumsum(np.diff(seconds) % DAY))
    times = np.array(_dated(settings, file, name, cells), "datetime64[ms]")
    return np.asarray((times - times.min()) / np.timedelta64(1, "s"))


def _time_cells(settings: Timed, file: TableFile, columns: list[str]) -> tuple[str, list[str] | None]:
    """Return the name of the column of times, and its cells, joined with those of a date or an hour beside it."""
    if settings.time_column is False:
        return "", None
    found: dict[str, str] = {}
    for header in file.headers:
        for kind, pattern in _HEADERS.items():
            named = re.fullmatch(rf"({pattern})([(\[].*)?", folded(header))
            if named and folded(header) not in map(folded, columns) and file.cells(header)[0].strip():
                found.setdefault(kind, header)
    cells = {kind: [plain(cell).strip() for cell in file.cells(header)] for kind, header in found.items()}
    if "date" not in cells and {"month", "day"} <= cells.keys() and cells["day"][0].isdecimal():
        year = 1401 if settings.calendar == "solar_hijri" else 2000
        pairs = zip(cells["month"], cells["day"], strict=True)
        found["date"], cells["date"] = found["day"], [f"{year}-{month}-{day}" for month, day in pairs]
    usable = ["time", "date", "month" if len(set(cells.get("month", [])[:2])) == 2 else "hour"]
    name = settings.time_column or next((found[kind] for kind in usable if kind in found), "")
    if not name:
        return "", None
    kinds = [kind for kind in cells if folded(found[kind]) == folded(name)]
    own = cells[kinds[-1]] if kinds else [plain(cell).strip() for cell in file.cells(name)]
    day = cells.get("date") if dates.is_clock(own[0]) or re.fullmatch(r"\d\d?", own[0]) else own
    clock = own if day is not own else cells.get("time") or cells.get("hour")
    if not day or not clock or (day is own and (clock is own or len(set(day[:3])) == len(day[:3]))):
        return name, own
    if all(re.fullmatch(r"\d\d?", cell) and int(cell) <= 24 for cell in clock):
        minutes = cells.get("minute") or ["0"] * len(clock)
        if "60" in minutes:  # As in weather files, where minute 60 of hour 1 ends at 01:00.
            clock = [str(int(hour) - 1) for hour in clock]
        clock = [f"{hour}:{minute:0>2}" for hour, minute in zip(clock, minutes, strict=True)]
    elif not dates.is_clock(clock[0]):
        return name, own
    return name, [f"{re.sub('[T ]00:00(:00)?$', '', date)} {time}" for date, time in zip(day, clock, strict=True)]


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
    if not isinstance(settings.interval, int) and step not in (1, HOUR):
        raise InputError(f'{file.name}: "{name}" rises by {step:g} a row. Set `interval` to the seconds of a row.')
    if step <= 0:
        return None
    return Timing(_stated_interval(settings), _slots(settings, file, cells, steps / step))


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
            f"{f' in the order {settings.date_order}' if settings.date_order else ''}. Rewrite it, or set "
            "`time_column = false` to go by the order of the rows."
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
    if settings.interval not in (None, interval):
        raise InputError(
            f"{file.name}: its rows are {interval} s apart, but `interval` is {settings.interval}. Remove it."
        )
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
    if not settings.gaps:
        _refuse_uneven(file, cells, whole > 1, GAPS_REMEDY)
    return np.concatenate([[0], np.cumsum(whole)])


def _refuse_uneven(file: TableFile, cells: list[str], uneven: NDArray[np.bool_], remedy: str = "") -> None:
    if uneven.any():
        row = int(uneven.argmax()) + 1
        raise InputError(
            f"{file.name}, line {file.lines[row]}: {cells[row]} follows {cells[row - 1]}, so a row is missing or "
            f"doubled. Make the rows evenly spaced, in standard time.{remedy}"
        )
