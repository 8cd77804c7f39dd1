"""A report's tables as a workbook, with a sheet for each section."""

import re
from html.parser import HTMLParser
from pathlib import Path

Cell = str | float
_LONGEST_TITLE = 31


class _Tables(HTMLParser):
    """Gathers the rows under each heading, in the units that are not `hidden`."""

    def __init__(self, hidden: str) -> None:
        super().__init__()
        self.sheets: dict[str, list[tuple[bool, list[Cell]]]] = {}
        self._hidden, self._hides, self._heading, self._text = hidden, False, "Figures", ""

    def handle_starttag(self, tag: str, attributes: list[tuple[str, str | None]]) -> None:
        self._hides = self._hides or (tag == "span" and ("class", self._hidden) in attributes)
        self._text = "" if tag in ("h2", "caption", "td", "th") else self._text
        rows = self.sheets.setdefault(self._heading, [])
        if tag in ("tr", "caption") or (tag == "table" and rows):
            rows.append((tag == "caption", []))

    def handle_data(self, data: str) -> None:
        self._text += "" if self._hides else data

    def handle_endtag(self, tag: str) -> None:
        self._hides = self._hides and tag != "span"
        if tag == "h2":
            self._heading = self._text
        elif tag in ("td", "th", "caption") and (rows := self.sheets[self._heading]):
            is_number = re.fullmatch(r"[-+]?\d[\d,]*(\.\d+)?", self._text)
            rows[-1] = (tag != "td", [*rows[-1][1], float(self._text.replace(",", "")) if is_number else self._text])


def write_workbook(path: Path, body: str, units: str) -> None:
    """Write the tables of a report's HTML, with the digits that it shows."""
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    tables, book = _Tables("si" if units == "us" else "us"), openpyxl.Workbook()
    tables.feed(body)
    book.remove(book.active)
    for title, rows in ((title, rows) for title, rows in tables.sheets.items() if rows):
        sheet = book.create_sheet(re.sub(r"[][:*?/\\]", " ", title)[:_LONGEST_TITLE])
        for line, (bold, values) in enumerate(rows, 1):
            for column, value in enumerate(values, 1):
                cell = sheet.cell(
                    line, column, ILLEGAL_CHARACTERS_RE.sub("?", value) if isinstance(value, str) else value
                )
                cell.data_type, cell.font = "s" if isinstance(value, str) else "n", Font(bold=bold)  # Never a formula.
                size = sheet.column_dimensions[cell.column_letter]
                size.width = max(size.width, min(len(str(value)) + 2, 45))
    book.save(path)
