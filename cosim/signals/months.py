"""Rows that each hold for a month, and the days of a study that they fall on."""

import calendar
import datetime
from itertools import pairwise

import numpy as np

from cosim.clock import DAY, LEAP_DAY, Day, days_of_year, line_up
from fmu.slave.contract import Array

_YEAR = days_of_year(leap=False)
FIRST_DAYS: dict[str, list[Day]] = {
    "gregorian": [(month, 1) for month in range(1, 13)],
    "solar_hijri": [_YEAR[(79 + 30 * month + min(month, 6)) % 365] for month in range(12)],
}
"""The day on which each month of a calendar begins. The Solar Hijri year begins on 21 March."""


def dated_months(dates: list[datetime.date]) -> list[Day]:
    """Return the first day of each dated row. If all dates end their months, as totals often do, they mark the end."""
    if all(date.day == calendar.monthrange(date.year, date.month)[1] for date in dates):
        return [(date.month, 1) for date in dates]
    return [(2, 28) if (date.month, date.day) == LEAP_DAY else (date.month, date.day) for date in dates]


def month_lengths(firsts: list[Day]) -> list[int]:
    """Return the days of each row in a common year. A row holds until the next, and the last for a month."""
    places = [_YEAR.index(day) for day in firsts]
    if len(places) >= 12:
        end = places[0 if len(places) % 12 == 0 else -12]
    elif len({day for _, day in firsts}) == 1:
        end = places[-1] + calendar.monthrange(2001, firsts[-1][0])[1]
    else:
        end = places[-1] + (31 if (3, 19) <= firsts[-1] < (9, 1) else 30)
    return [(later - earlier) % 365 for earlier, later in pairwise([*places, end])]


def spread(firsts: list[Day], wanted: list[Day]) -> tuple[list[int], Array]:
    """Return for each wanted day its row, and the seconds for which that row holds. Stop where the rows end."""
    lengths = month_lengths(firsts)
    start = _YEAR.index(firsts[0])
    held = [_YEAR[(start + day) % 365] for day in range(sum(lengths))]
    rows = np.repeat(np.arange(len(firsts)), lengths)[line_up(wanted, held, repeats=len(firsts) % 12 == 0)]
    turns = np.cumsum(np.diff(rows, prepend=-1) != 0)
    with_leap_day = np.isin(turns, [turn for turn, day in zip(turns, wanted, strict=False) if day == LEAP_DAY])
    return rows.tolist(), DAY * (np.array(lengths, float)[rows] + with_leap_day)


def days_into(firsts: list[Day], wanted: list[Day], rows: list[int]) -> list[int]:
    """Return for each wanted day how many days of its row, as `spread` gave it, lie before it."""
    days = [(_YEAR.index(wanted[0]) - _YEAR.index(firsts[rows[0]])) % 365]
    for earlier, later in pairwise(rows):
        days.append(days[-1] + 1 if later == earlier else 0)
    return days
