"""How a series was read, for the user to check against what they meant."""

import datetime
from typing import Any

import numpy as np

from cosim.clock import DAY, Calendar, Day
from cosim.files.tables import Column, TableFile
from cosim.master.graph import Signal
from cosim.signals.times import Timing

_TOTALS = {"W": (1 / 3.6e6, "kWh"), "W/m2": (1 / 3.6e6, "kWh/m2"), "kg/s": (1.0, "kg"), "m3/s": (1.0, "m3")}


def reading(
    file: TableFile, column: Column, timing: Timing | list[Day], signal: Signal, calendar: Calendar
) -> dict[str, Any]:
    """Return an entry of the summary's `series`. The total and the extremes are of the study's first year."""
    days = np.array(signal.day_rows[: calendar.year_starts()[1]])
    used = signal.values[days[:, None] + np.arange(DAY // signal.interval)]
    factor, total_unit = _TOTALS.get(signal.unit, (0.0, None))
    first, last = _span(timing, calendar)
    return {
        "file": file.name,
        "column": column.column + (f" minus {column.minus}" if column.minus else ""),
        "rows": len(file.lines),
        "interval": timing.interval if isinstance(timing, Timing) else "month",
        "first": first,
        "last": last,
        "dated": not isinstance(timing, Timing) or timing.days is not None,
        "read_as": file.units[column.column],
        "unit": signal.unit,
        "total": float(used.sum()) * signal.interval * factor if total_unit else None,
        "total_unit": total_unit,
        "mean": float(used.mean()),
        "lowest": float(used.min()),
        "peak": float(used.max()),
    }


def _span(timing: Timing | list[Day], calendar: Calendar) -> tuple[str, str]:
    """Return the month, day and time at which the first row and the last begin."""
    if not isinstance(timing, Timing):
        return _stamp(timing[0], 0), _stamp(timing[-1], 0)
    days, seconds = divmod(int(timing.slots[-1]) * timing.interval, DAY)
    if timing.days:
        return _stamp(timing.days[0], 0), _stamp(timing.days[min(days, len(timing.days) - 1)], seconds)
    if ((days + 1) % 365 == 0 or days == 365) and seconds + timing.interval == DAY:
        return _stamp((1, 1), 0), _stamp((12, 31), seconds)
    last = calendar.dates[days] if days < len(calendar.dates) else calendar.dates[0] + datetime.timedelta(days)
    return _stamp(calendar.days[0], 0), _stamp((last.month, last.day), seconds)


def _stamp(day: Day, seconds: int) -> str:
    return f"{day[0]:02}-{day[1]:02} {seconds // 3600:02}:{seconds // 60 % 60:02}"
