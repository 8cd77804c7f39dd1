"""What is particular to EnergyPlus's own CSV: columns of several frequencies, and design days ahead of the year."""

import re
from itertools import pairwise

from cosim.clock import days_of_year
from cosim.errors import InputError
from cosim.files.tables import TableFile

_FREQUENCY = re.compile(r"(?i)\((each call|detailed|timestep|hourly|daily|monthly)\)$")
_STAMP = re.compile(r"\s*(\d\d?)/(\d\d?)\s+(\d\d):(\d\d)(:00)?\s*")
_LONGEST_SIZING = 14  # Days.


def keep_run_period(file: TableFile, columns: list[str]) -> None:
    """Leave in such a file only the rows of these columns' frequency, and of the run period."""
    if not _STAMP.fullmatch(file.first_cells()[0]):
        return
    _keep_frequency(file, columns)
    stamps = [_STAMP.fullmatch(cell) for cell in file.first_cells()]
    year = {day: index for index, day in enumerate(days_of_year(leap=True))}
    times = [(year.get((int(at[1]), int(at[2])), -1), 60 * int(at[3]) + int(at[4])) for at in stamps if at]
    if len(times) < len(stamps):
        return
    first, days = 0, 0
    starts = [row + 1 for row, (now, later) in enumerate(pairwise(times)) if _begins_anew(now, later, times[0][1])]
    for start, end in pairwise([0, *starts]):
        length = times[end - 1][0] - times[start][0] + 1
        if not 0 < length <= (_LONGEST_SIZING if times[-1][0] - times[starts[-1]][0] >= 364 else 1):
            break
        first, days = end, days + length
    if first and times[0][1] < 24 * 60:
        file.notes.append(
            f"{file.name}: its first {days} day{'s' * (days > 1)} stand apart from the rest, and were passed over as "
            f"design days. It was read from line {file.lines[first]}."
        )
        file.keep(range(first, len(times)))


def _begins_anew(now: tuple[int, int], later: tuple[int, int], first_minute: int) -> bool:
    """Say whether a whole day is followed by the start of one that is not the next."""
    next_day = (later[0] - now[0]) % 366 == 1 or (now[0], later[0]) == (58, 60)
    return now[1] == 24 * 60 and later[1] == first_minute and not next_day


def _keep_frequency(file: TableFile, columns: list[str]) -> None:
    def frequencies(names: list[str]) -> set[str]:
        return {found[1].lower() for name in names if (found := _FREQUENCY.search(name.strip()))}

    own = frequencies(columns)
    if len(own) > 1:
        raise InputError(
            f"{file.name}: these columns are {' and '.join(sorted(own))}. Read each kind in a series of its own."
        )
    if own and frequencies(file.headers) != own:
        file.keep([row for row, cell in enumerate(file.cells(columns[0])) if cell.strip()] or [0])
