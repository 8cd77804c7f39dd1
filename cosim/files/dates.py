"""Read dates and times in their usual spellings, Gregorian or Solar Hijri."""

import datetime
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, TypeAlias

from cosim.files.text import folded, plain

Order: TypeAlias = Literal["day_first", "month_first", "year_first"]
ORDERS: tuple[Order, ...] = ("day_first", "month_first", "year_first")
CalendarName: TypeAlias = Literal["gregorian", "solar_hijri"]
_MONTHS: dict[CalendarName, str] = {
    "gregorian": "jan|ژان feb|فور mar|mär|mrz|مار apr|آور may|mai|مه jun|ژوئن jul|ژوئی|جول aug|اوت|آگو sep|سپت "
    "oct|okt|اکت nov|نوا dec|dez|دسا",
    "solar_hijri": "far|فرو ord|ارد kho|خرد tir|تیر mor|amo|مرد|امر sha|شهر meh|مهر aba|آبا|ابا aza|آذر|اذر dey|dei|دی "
    "bah|بهم esf|اسف",
}
_BY_NAME = {
    name: (kind, month)
    for kind, months in _MONTHS.items()
    for month, names in enumerate(months.split(), 1)
    for name in names.split("|")
}
MONTH_NAMES = tuple(_BY_NAME)
"""How the names of months begin."""
_CLOCK = re.compile(
    r"(?:^|[\sT,_])(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,]\d+)?)?|(?=\s*[ap]\.?m\b))\s*(?:([ap])\.?m\.?|(ق|ب)\.?ظ)?"
    r"\s*(?:z|utc|gmt|([+-]\d\d):?(\d\d)?)?$",
    re.IGNORECASE,
)
_FILLERS = re.compile(r"(?i)\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b")
_SOLAR_YEARS = range(1300, 1500)
_SPREADSHEET_EPOCH = datetime.datetime(1899, 12, 30)


class DateError(ValueError):
    """The cell in `row` is not a date."""

    def __init__(self, row: int) -> None:
        super().__init__(row)
        self.row = row


def named_month(word: str) -> tuple[CalendarName, int] | None:
    """Return the calendar and the number of the month that a word names."""
    name = folded(word).rstrip(".")
    return (_BY_NAME.get(name[:4]) or _BY_NAME.get(name[:3])) if name.isalpha() else None


def is_clock(cell: str) -> bool:
    """Say whether a cell holds a time of day and no date."""
    return bool(_CLOCK.match(plain(cell).strip()))


def from_serial(days: float) -> datetime.datetime:
    """Return the time that a spreadsheet means by a number, to the minute."""
    return _SPREADSHEET_EPOCH + datetime.timedelta(minutes=round(days * 1440))


def stamps(cells: Sequence[str], order: Order) -> list[datetime.datetime]:
    """Return the times in cells. Where they state different offsets from UTC, all are moved to the lowest."""
    texts = [plain(cell).strip() for cell in cells]
    try:
        times = [datetime.datetime.fromisoformat(text) for text in texts]
    except ValueError:
        times = _spelled_out(texts, order)
    if not (offsets := {time.utcoffset() for time in times} - {None}):
        return times
    standard = datetime.timezone(min(offset or datetime.timedelta() for offset in offsets))
    return [(time.astimezone(standard) if time.tzinfo else time).replace(tzinfo=None) for time in times]


def _spelled_out(texts: list[str], order: Order) -> list[datetime.datetime]:
    times: list[datetime.datetime] = []
    days: dict[str, datetime.datetime] = {}
    clocks = [_CLOCK.search(text) for text in texts]
    whole_days = all(clock and clock[1] == "24" for clock in clocks)
    for row, (text, clock) in enumerate(zip(texts, clocks, strict=True)):
        date = text[: clock.start()].strip() if clock else text
        try:
            if date not in days:
                days[date] = _day(date, order)
            times.append(_at(days[date], clock) if clock and not whole_days else days[date])
        except (ValueError, OverflowError):
            raise DateError(row) from None
    return times


def _at(day: datetime.datetime, clock: re.Match[str]) -> datetime.datetime:
    hour, minute, second = (int(part or 0) for part in clock.group(1, 2, 3))
    if half := clock[4] or clock[5]:
        hour = hour % 12 + 12 * (half in "pPب")
    if (hour, minute, second) > (24, 0, 0) or minute > 60 or second > 60:
        raise ValueError
    if clock[6]:
        minutes = 60 * abs(int(clock[6])) + int(clock[7] or 0)
        day = day.replace(tzinfo=datetime.timezone(datetime.timedelta(minutes=int(f"{clock[6][0]}{minutes}"))))
    return day + datetime.timedelta(hours=hour, minutes=minute, seconds=second)


def _day(text: str, order: Order) -> datetime.datetime:
    if re.fullmatch(r"\d{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.findall(r"\d+|[^\W\d]+", re.sub("[年月日]", " ", _FILLERS.sub(" ", text)))
    numbers = [part for part in parts if part.isdecimal()]
    names = [named_month(part) for part in parts if not part.isdecimal()]
    years = [part for part in numbers if len(part) == 4]
    year: int | None = int(years[0]) if years else None
    rest = [int(part) for part in numbers if len(part) != 4]
    if len(rest) + len(names) == 3 and not years:
        short = rest.pop(0 if order == "year_first" and not names else -1)
        year = short + (1900 if short > 68 else 2000)
    solar = year in _SOLAR_YEARS
    if names:
        if len(names) > 1 or names[0] is None or len(rest) > 1:
            raise ValueError
        solar, month, day = names[0][0] == "solar_hijri", names[0][1], rest[0] if rest else 1
        if year is None and order == "year_first":  # Jan-24, as spreadsheets show a month.
            year, day = 2000 + day, 1
    elif len(rest) == 1 and years:
        month, day = rest[0], 1
    else:
        month, day = rest if order != "day_first" or (years and parts[0] == years[0]) else rest[::-1]
    if len(years) > 1:
        raise ValueError
    if solar:
        return _solar_hijri(year if year and year in _SOLAR_YEARS else 1401, month, day)
    return datetime.datetime(2000 if year is None else year, month, day)


def solar_starts(times: list[datetime.datetime]) -> list[datetime.datetime]:
    """Return the first days of the Solar Hijri months if `times` are their last days, and otherwise `times`."""
    years = range(times[0].year - 622, times[-1].year - 619) if 1000 < times[0].year <= times[-1].year < 3000 else ()
    firsts = [_solar_hijri(year, month, 1) for year in years for month in range(1, 13)]
    by_last = {(later - datetime.timedelta(1)).date(): first for first, later in pairwise(firsts)}
    return [by_last[time.date()] for time in times] if all(time.date() in by_last for time in times) else times


def _solar_hijri(year: int, month: int, day: int) -> datetime.datetime:
    """Convert by the calendar's cycle of 33 years, in which 8 are leap years."""

    def new_year(year: int) -> int:
        return 365 * year + (8 * year + 21) // 33

    into_year = 30 * (month - 1) + min(month - 1, 6) + day - 1
    if not (1 <= month <= 12 and 1 <= day <= 30 + (month <= 6) and into_year < new_year(year + 1) - new_year(year)):
        raise ValueError
    return datetime.datetime(2021, 3, 21) + datetime.timedelta(new_year(year) - new_year(1400) + into_year)
