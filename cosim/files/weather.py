"""Read an EPW file, also one that has been through a spreadsheet."""

import re
from pathlib import Path

from cosim.files.numbers import readings, shown_mark
from cosim.files.rows import Row, read_rows
from cosim.files.text import folded, plain, read_bytes, remembered
from energyplus_models.weather import Weather

_UNTOUCHED = re.compile(rb"LOCATION,[ -~]*\r?\n(?:[^\r\n]*\r?\n){7}(?P<rows>\d.*)", re.DOTALL)
_PLAIN_NUMBER = re.compile(r"-?[0-9]+")
_STORED_DATE = re.compile(r"\d{4}-(\d\d)-(\d\d)T00:00:00")  # What a workbook makes of the headers' 12/31.
_HEADERS = ("location", "designcond", "typical", "groundtemp", "holidays", "comments", "dataperiods")
_SAMPLE_ROWS = 200


def read_weather(path: Path, interpolate: bool = False, remedy: str = "") -> Weather:
    """Return the checked weather. See `Weather` for `interpolate` and `remedy`."""
    return remembered(path, (interpolate, remedy), lambda: _read(path, interpolate, remedy))


def _read(path: Path, interpolate: bool, remedy: str) -> Weather:
    data = read_bytes(path)
    if (match := _UNTOUCHED.match(data)) and not re.search(rb"[^\n\r!#-:<-~]|\r[^\n]", match["rows"]):
        text = data.decode("latin-1").replace("\r\n", "\n")
    else:
        text = _as_epw(read_rows(path, _score)[0])
    return Weather(text, path.name, interpolate, remedy)


def _score(cells: list[str]) -> int:
    return len(cells) > 1 and folded(cells[0]) == "location"


def _as_epw(rows: list[Row]) -> str:
    """Return the rows from LOCATION on with commas and decimal points, each on the line that it had."""
    rows = rows[next((place for place, (_, cells) in enumerate(rows) if _score(cells)), 0) :]
    rows = [row for row in rows if "".join(row[1]).strip()]
    first = next((place for place, (_, cells) in enumerate(rows) if plain(cells[0]).strip().isdecimal()), 0)
    if first > 8:  # There are titles among the eight headers.
        rows[:first] = [row for row in rows[:first] if folded(row[1][0]).startswith(_HEADERS)]
    mark = shown_mark(cell for _, cells in rows[8:_SAMPLE_ROWS] for cell in cells) or "."
    texts: dict[str, str] = {}

    def text(cell: str) -> str:
        if date := _STORED_DATE.fullmatch(cell):
            return f"{date[1]}/{date[2]}"
        if cell not in texts:
            found = {} if _PLAIN_NUMBER.fullmatch(cell) else readings(cell)
            value = found.get(mark, next(iter(found.values()), None))
            texts[cell] = " ".join(cell.replace(",", " ").split()) if value is None else f"{value:.12g}"
        return texts[cell]

    lines = [""] * (rows[-1][0] if rows else 0)
    for line, cells in rows:
        lines[line - 1] = ",".join(map(text, cells))
    return "\n".join(lines)
