"""Cut a text file or a sheet of a workbook into rows of cells."""

import contextlib
import csv
import datetime
import io
import itertools
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, TypeAlias

from cosim.errors import InputError, suggest
from cosim.files import modelica
from cosim.files.text import check_size, decode, folded, read_bytes, unquoted

Row: TypeAlias = tuple[int, list[str]]
"""A line's number, and its cells."""
Score: TypeAlias = Callable[[list[str]], int]
"""Says how much a row looks like the header that is looked for."""
TOP_ROWS = 200
"""The header is looked for among this many rows."""
_DELIMITERS = ";\t\u061b,\u060c| "  # With the Persian semicolon and comma.
_WORKBOOK, _OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Stored(str):
    """A number that a workbook holds as a number, so that its point is a decimal point."""

    __slots__ = ()


def read_rows(path: Path, score: Score, names: Iterable[str] = (), sheet: str | None = None) -> tuple[list[Row], str]:
    """Return the rows, and the delimiter if there is one. The best `score` settles the delimiter or the sheet."""
    data = read_bytes(path)
    if data.startswith(_OLD_WORKBOOK):
        raise InputError(f"{path} is an .xls workbook, or one with a password. Save it as plain .xlsx or as CSV.")
    if data.startswith(_WORKBOOK):
        return _workbook_rows(data, path, score, sheet), ""
    text = decode(data, path, names)
    if modelica.is_modelica(text[:100_000]):
        return modelica.table_rows(text, path.name, score, sheet), " "
    if sheet is not None:
        raise InputError(f'{path.name} is not an .xlsx workbook, and has no sheet "{sheet}". Remove `sheet`.')
    delimiter, found = _delimiter(text, path, score)
    if not found and (opened := unquoted(text)) != text and (better := _delimiter(opened, path, score))[1]:
        text, delimiter = opened, better[0]
    return list(_split(text, delimiter, path.name)), delimiter


def _delimiter(text: str, path: Path, score: Score) -> tuple[str, int]:
    """Return the delimiter with which the header scores best, and that score."""
    top = "\n".join(text.split("\n", TOP_ROWS)[:TOP_ROWS])

    def merit(delimiter: str) -> tuple[int, bool, bool]:
        rows: list[list[str]] = []
        with contextlib.suppress(InputError):
            rows.extend(cells for _, cells in _split(top, delimiter, path.name) if "".join(cells).strip())
        header = max(rows, key=score, default=[])
        if not score(header):
            return 0, delimiter != " " and sum(len(cells) > 1 for cells in rows) > len(rows) / 2, False
        return score(header), len(header) > 1 and delimiter != " ", delimiter == ";"

    # A table of one column is read as if it had semicolons, so that a comma in it is part of a number.
    delimiter = max((mark for mark in _DELIMITERS if mark in f";{top}"), key=merit)
    return delimiter, merit(delimiter)[0]


def _split(text: str, delimiter: str, name: str) -> Iterator[Row]:
    lines = (line.strip() + "\n" for line in text.split("\n")) if delimiter == " " else io.StringIO(text)
    reader, last = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 0
    try:
        for cells in reader:
            if reader.line_num - last > 12:  # More lines than anyone types into one cell.
                raise csv.Error("a quotation mark is not closed")
            yield last + 1, cells
            last = reader.line_num
    except csv.Error as error:
        raise InputError(f"{name}, line {last + 1}: {error}. Check its quotation marks.") from None


def _workbook_rows(data: bytes, path: Path, score: Score, sheet: str | None) -> list[Row]:
    import openpyxl

    try:
        check_size(path, sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist()))
        with warnings.catch_warnings(action="ignore"):  # On styles and extensions, which are not read.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            return list(_sheet_rows(_choose_sheet(book.worksheets, path.name, score, sheet)))
    except InputError:
        raise
    except Exception as error:  # The errors of a damaged archive and of its XML have no common base.
        raise InputError(f"{path} cannot be read as a workbook ({error}). Save it again, as .xlsx or CSV.") from None


def _choose_sheet(sheets: list[Any], name: str, score: Score, wanted: str | None) -> Any:
    if wanted is not None:
        for sheet in sheets:
            if folded(sheet.title) == folded(wanted):
                return sheet
        raise InputError(f'{name} has no sheet "{wanted}".{suggest(wanted, [sheet.title for sheet in sheets])}')
    scores = [
        max((score(cells) for _, cells in itertools.islice(_sheet_rows(sheet), TOP_ROWS)), default=-1)
        for sheet in sheets
    ]
    best = [sheet for sheet, found in zip(sheets, scores, strict=True) if found == max(scores)]
    if len(best) > 1 and max(scores) > 0:
        titles = " and ".join(f'"{sheet.title}"' for sheet in best)
        raise InputError(f"{name}: its sheets {titles} have the same columns. Choose one with the setting `sheet`.")
    return best[0]


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        yield line, list(map(_cell, values))


def _cell(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(repr(value).removesuffix(".0"))
    if value == datetime.datetime(1900, 1, 1):
        return "24:00"
    if isinstance(value, datetime.datetime):
        return (value + datetime.timedelta(seconds=0.5)).isoformat(timespec="seconds")
    if isinstance(value, datetime.timedelta):
        minutes = round(value.total_seconds() / 60)
        return f"{minutes // 60}:{minutes % 60:02}"
    return "" if value is None else str(value)
