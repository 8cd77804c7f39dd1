"""The days of a study, and how tables of other days line up with them."""

import datetime
import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

Day: TypeAlias = tuple[int, int]
"""A month and a day of it."""
LEAP_DAY: Day = (2, 29)
HOUR, DAY = 3600, 86400


@dataclass(frozen=True)
class Calendar:
    """The dates that are simulated, in local standard time."""

    dates: tuple[datetime.date, ...]

    @classmethod
    @functools.lru_cache(8)
    def starting(cls, year: int, start: Day, leap: bool, years: int | None, days: int | None) -> "Calendar":
        """Return `years` years or `days` days. Unless `leap`, every 29 February is passed over."""
        date = datetime.date(year, *start)
        dates: list[datetime.date] = []
        while len(dates) < days if days else date < datetime.date(year + (years or 1), *start):
            if leap or (date.month, date.day) != LEAP_DAY:
                dates.append(date)
            date += datetime.timedelta(1)
        return cls(tuple(dates))

    @functools.cached_property
    def days(self) -> list[Day]:
        return [(date.month, date.day) for date in self.dates]

    @property
    def hours(self) -> int:
        return 24 * len(self.dates)

    def year_starts(self) -> list[int]:
        """Return the index of the day on which each year of the study begins, and then the number of days."""
        return list(self._year_starts)

    @functools.cached_property
    def _year_starts(self) -> list[int]:
        days = self.days
        return [index for index, day in enumerate(days) if day == days[0]] + [len(days)]

    def label(self, hour: int) -> str:
        """Return the start of an hour of the study, for a message."""
        hour = min(hour, self.hours - 1)
        return f"{self.dates[hour // 24]} {hour % 24:02}:00"


def days_of_year(leap: bool) -> list[Day]:
    """Return the days from 1 January to 31 December."""
    return Calendar.starting(2000, (1, 1), leap, 1, None).days


def line_up(wanted: Sequence[Day], held: Sequence[Day], repeats: bool) -> list[int]:
    """Return for each wanted day its index in `held`, stopping early where `held` has no more.

    A 29 February that is not wanted is passed over, and one that is not held repeats the day before.
    """
    if wanted[0] not in held:
        return []
    indices = [held.index(wanted[0])]
    for day in wanted[1:]:
        index = indices[-1] + 1
        if held[index % len(held)] == LEAP_DAY and day != LEAP_DAY:
            index += 1
        elif day == LEAP_DAY and held[index % len(held)] != LEAP_DAY:
            index -= 1
        if index >= len(held) and not repeats:
            break
        indices.append(index % len(held))
    return indices
