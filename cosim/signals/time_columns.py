"""Find a table's column of times: by its header if that is a usual one, and otherwise by what it holds."""

import datetime
import re

import numpy as np

from cosim.files import dates, modelica
from cosim.files.numbers import readings
from cosim.files.stated_units import unit_in
from cosim.files.tables import TableFile
from cosim.files.text import folded, plain
from cosim.files.units import UNITS

SERIALS = (25_000, 75_000)
"""What spreadsheets make of the years 1968 to 2105."""
_HEADERS = {
    "time": r"time|timestamp|date[/&-]?time|dateandtime|zeit|uhrzeit|zeitstempel|زمان|تاریخوساعت|تاریخوزمان",
    "date": r"date|datum|تاریخ",
    "hour": r"hours?|hr|hourofyear|stunde|ساعت",
    "month": r"month|monat|ماه",
    "day": r"day|tag|روز",
    "minute": r"minute|دقیقه",
}
_USUAL_SECONDS = np.array([60, 120, 300, 360, 600, 720, 900, 1200, 1800])
_UNIX = re.compile(r"(1\d{9})(000)?(\.0*)?")
_SAMPLE = 50


def time_cells(
    file: TableFile, chosen: str | None, columns: list[str], solar: bool = False
) -> tuple[str, list[str] | None]:
    """Return the name of the column of times, and its cells, joined with those of a date or an hour beside it.

    `columns` hold the values, and `solar` says that numbered months are Solar Hijri.
    """
    found = _by_kind(file, columns)
    cells = {kind: _cells(file, header) for kind, header in found.items()}
    if "date" not in cells and {"month", "day"} <= cells.keys() and cells["day"][0].isdecimal():
        pairs = zip(cells["month"], cells["day"], strict=True)
        found["date"], cells["date"] = (
            found["day"],
            [f"{1401 if solar else 2000}-{month}-{day}" for month, day in pairs],
        )
    usable = ["time", "date", "month" if len(set(cells.get("month", [])[:2])) == 2 else "hour", "count"]
    name = chosen or next((found[kind] for kind in usable if kind in found), "")
    if not name:
        return "", None
    kinds = [kind for kind in cells if folded(found[kind]) == folded(name)]
    own = cells[kinds[-1]] if kinds else _cells(file, name)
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


def seconds_in(file: TableFile, name: str) -> float | None:
    """Return the seconds that 1 stands for in a column, if the table states its unit."""
    unit = (
        file.stated_unit(name)[0] or unit_in(f"[{re.split(r'[ _/]', name)[-1]}]" if re.search("[ _/]", name) else "")[0]
    )
    return UNITS[unit].factor if unit and UNITS[unit].base == "s" else None


def _cells(file: TableFile, header: str) -> list[str]:
    cells = [plain(cell).strip() for cell in file.cells(header)]
    if not all(map(_UNIX.fullmatch, cells)):
        return (
            [re.sub(r"(?<=\d\d:\d\d) ?(-|to) ?\d\d?:\d\d$", "", cell) for cell in cells] if _is_span(cells) else cells
        )
    file.warnings.append(
        f'{file.name}: "{header}" holds Unix times, and their UTC was taken as local time. If the site is in another '
        "time zone, give local dates and times."
    )
    return [datetime.datetime.fromtimestamp(int(cell[:10]), datetime.UTC).isoformat()[:19] for cell in cells]


def _is_span(cells: list[str]) -> bool:
    """Say whether rows are named as `00:00 - 00:15`. An offset from UTC looks alike, but does not move on."""
    ends = [re.search(r"\d\d:\d\d ?(?:-|to) ?(\d\d?:\d\d)$", cell) for cell in cells[:3]]
    return len(cells) > 2 and len({end[1] for end in ends if end}) == 3


def _by_kind(file: TableFile, columns: list[str]) -> dict[str, str]:
    """Return the header of each kind of column that tells the time."""
    counts = [folded(header) for header in file.headers]
    others = [
        name for name in file.headers if folded(name) not in map(folded, columns) and counts.count(folded(name)) == 1
    ]
    found: dict[str, str] = {"time": modelica.TIME} if modelica.TIME in others else {}
    for header in others:
        for kind, pattern in _HEADERS.items():
            if re.fullmatch(rf"({pattern})([(\[].*)?", folded(header)) and file.cells(header)[0].strip():
                found.setdefault(kind, header)
    if {"month", "day"} <= found.keys():
        return found
    for header in (header for header in others if header not in found.values()):
        if content := _content(file, header):
            found.setdefault(
                "date" if content == "time" and "time" in found and "date" not in found else content, header
            )
    if "date" in found and "time" in found and found["date"] != found["time"]:
        return found if dates.is_clock(file.cells(found["time"])[0]) else _without_second_stamp(file, found)
    return found


def _without_second_stamp(file: TableFile, found: dict[str, str]) -> dict[str, str]:
    """Of the start and the end of each row, one is enough."""
    has_clock = ":" in file.cells(found["date"])[0]
    return {kind: header for kind, header in found.items() if kind != "date" or not has_clock}


def _content(file: TableFile, header: str) -> str | None:
    """Return the kind of time that a column holds, if any."""
    every = file.cells(header)
    sample = [plain(cell).strip() for cell in every[:_SAMPLE]]
    if len(set(every)) < 2 or not all(sample):
        return None
    if all(map(dates.named_month, sample)):
        return "month"
    if all(map(dates.is_clock, sample)) or _is_span(sample):
        return "time"
    if all(map(readings, sample)) and not all(re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d", cell) for cell in sample):
        return _count_kind(file, header, sample)
    for order in dates.ORDERS:
        try:
            times = dates.stamps(sample, order)
        except dates.DateError:
            continue
        return "time" if any(time.hour or time.minute for time in times) else "date"
    return None


def _count_kind(file: TableFile, header: str, sample: list[str]) -> str | None:
    """Numbers are times if they rise evenly, and have a unit of time or the steps of a logger."""
    numbers = np.array([next(iter(readings(cell).values())) for cell in sample])
    steps = np.diff(numbers)
    if len(steps) < 2 or steps[0] <= 0 or not np.allclose(steps, steps[0], 0.02):
        return None
    step, in_serials = steps.mean(), SERIALS[0] < numbers[0] < SERIALS[1]
    if all(map(_UNIX.fullmatch, sample)) or (
        in_serials and np.isclose(86400 * step, [*_USUAL_SECONDS, 3600], 0.01).any()
    ):
        return "time"
    from_zero = header == file.headers[0] and numbers[0] <= 1.01 * step and len(file.lines) not in (8760, 8784)
    usual = np.isclose(step, [*_USUAL_SECONDS, *(_USUAL_SECONDS / 3600), 5, 15, 30], 0.01).any()
    return "count" if seconds_in(file, header) or (from_zero and usual) else None
