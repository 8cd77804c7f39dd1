"""Read columns of numbers from a CSV file or a workbook. A gap is refused with its line; it never becomes zero."""

import contextlib
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field, field_validator, model_validator

from cosim.errors import InputError, suggest
from cosim.files.numbers import Mark, readings, shown_mark
from cosim.files.rows import TOP_ROWS, Row, Stored, read_rows
from cosim.files.stated_units import Claim, unit_in
from cosim.files.text import folded, plain
from cosim.files.units import UNITS, Unit, known, spelled
from fmu.slave.contract import Array, Settings

_TOTALS = re.compile(
    r"(grand|annual|yearly)?(totals?|sum|summe|gesamt|somme|average|avg|mean|min(imum)?|max(imum)?|جمع|مجموع|میانگین)"
    r"(کل)?([:(.].*)?"
)
_NO_VALUE = re.compile(r"|-+|\?|#?n/?a|nan|null|none|missing|#[\w/]+[!?]")
_LOGGERS_CODES = (-999, -999.9, -999.99, -9999, -9999.9, -99999)
_SAMPLE_ROWS = 2000


class Column(Settings):
    """Which column to read, less which other, and in what unit. A bare name stands for `{column = name}`."""

    column: str
    minus: str | None = None
    unit: str | None = None
    scale: float = 1.0
    density: float | None = Field(None, gt=0)
    """In kg/m3. It turns a volume flow into a mass flow."""
    absolute: bool = False
    """Whether the numbers are taken without their signs."""
    trust_header: bool = True

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        table = {"column": value} if isinstance(value, str | int) else value
        if not isinstance(table, dict):
            return table
        return {
            key: str(item) if key in ("column", "minus") and type(item) is int else item for key, item in table.items()
        }

    @field_validator("unit")
    @classmethod
    def _known(cls, unit: str | None) -> str | None:
        return None if unit is None else known(unit)

    @property
    def names(self) -> list[str]:
        return [self.column] if self.minus is None else [self.column, self.minus]


class TableSource(Settings):
    """A file that holds a table, and the settings for what the file itself leaves open."""

    file: str
    sheet: str | None = None
    decimal_mark: Mark | None = None


class TableFile:
    """The table whose header has the columns `wanted`, without the titles, units, blank rows and totals around it.

    `lines` has the line of each row, and `blank_lines` those of the blank rows between them. For a series,
    `interval` is set to the seconds of a row, or to 0 for months. `units` has the unit that each column was read in.
    """

    def __init__(self, path: Path, source: TableSource, wanted: Sequence[str], hints: Sequence[str] = ()) -> None:
        self.name, self._mark = path.name, source.decimal_mark
        self.warnings: list[str] = []
        self.notes: list[str] = []
        self.interval: int | None = None
        self.units: dict[str, str | None] = {}
        names = set(map(_key, wanted))

        def score(cells: list[str]) -> int:
            return len(names.intersection(map(_key, cells)))

        rows, self._delimiter = read_rows(path, score, [*wanted, *hints], source.sheet)
        filled = [row for row in rows if "".join(row[1]).strip()]
        place = _header_place(filled[:TOP_ROWS], score)
        self.headers = [header.strip() for header in filled[place][1]] if filled else []
        if self.headers[:1] == [""]:  # As pandas and R write their index.
            self.headers[0] = "(first column)"
        self._rows = [
            row for row in filled[place + 1 :] if row[1] != filled[place][1] and not row[1][0].startswith("# ")
        ]
        self._units = self._rows.pop(0)[1] if len(self._rows) > 1 and _begins_with_units(self._rows) else []
        self._drop_footer()
        if not self._rows:
            raise InputError(f"{self.name} has no rows of data. It needs a header line, and numbers below that.")
        self.lines = [line for line, _ in self._rows]
        between = range(self.lines[0] if self._units else filled[place][0], self.lines[-1])
        blank = {line for line, _ in rows} - {line for line, _ in filled} if len(rows) > len(filled) else ()
        self.blank_lines = sorted(line for line in blank if line in between)
        for name in wanted:
            self._index(name)
        for line, row in (row for row in self._rows if len(row[1]) != len(self.headers)):
            extra = "".join(row[len(self.headers) :]).strip()
            if self._delimiter and (extra or (self._delimiter == " " and len(row) < len(self.headers))):
                raise InputError(
                    f"{self.name}, line {line}: there are {'more' if extra else 'fewer'} fields than the "
                    f"{len(self.headers)} of the header. Give each column a name. If numbers have commas in them, "
                    "save the file with semicolons between the fields."
                )

    def _drop_footer(self) -> None:
        rows = self._rows
        while rows:
            line, cells = rows[-1]
            apart = len(rows) > 1 and any(line - earlier > back for back, (earlier, _) in enumerate(rows[-2:-6:-1], 1))
            note = apart and not any(plain(cell).strip(" +-.")[:1].isdecimal() for cell in cells)
            label = next(cell for cell in cells if cell.strip())
            if not (note or _TOTALS.fullmatch(folded(label))):
                break
            rows.pop()

    def has(self, name: str) -> bool:
        return _key(name) in map(_key, self.headers)

    def _index(self, name: str) -> int:
        matches = [index for index, header in enumerate(self.headers) if header.lower() == name.strip().lower()]
        matches = matches or [index for index, header in enumerate(self.headers) if _key(header) == _key(name)]
        if not matches:
            garbled = "" if "".join([name, *self.headers]).isascii() else " If letters look wrong, save as UTF-8."
            raise InputError(f'{self.name} has no column "{name}".{suggest(name, filter(None, self.headers))}{garbled}')
        if len(matches) > 1:
            raise InputError(f'{self.name} has {len(matches)} columns named "{name}". Rename all but one.')
        return matches[0]

    def cells(self, name: str) -> list[str]:
        """Return a column as text."""
        index = self._index(name)
        return [row[index] if index < len(row) else "" for _, row in self._rows]

    def first_cells(self) -> list[str]:
        """Return the first column, whatever its name."""
        return [row[0] for _, row in self._rows]

    def stated_unit(self, name: str) -> tuple[str | None, bool]:
        """Return the unit that the file gives a column, and whether that is beyond doubt."""
        index = self._index(name)
        return unit_in(self.headers[index], "".join(self._units[index : index + 1]))

    def place(self, row: int, name: str) -> str:
        """Return where a cell is, for a message."""
        return f'{self.name}, line {self.lines[row]}, column "{name}"'

    def numbers(self, name: str, gaps: bool = False, remedy: str = "") -> Array:
        """Return a column as numbers. With `gaps`, a cell that holds no value is NaN; `remedy` ends its refusal."""
        cells = self.cells(name)
        if (values := self._plain_numbers(cells)) is not None:
            return values
        found = {(type(cell), cell): readings(cell) for cell in cells if cell.strip()}
        mark = self._mark
        if not mark and any(len(set(choices.values())) > 1 for choices in found.values()):
            mark = shown_mark(cells) or shown_mark(cell for _, row in self._rows[:_SAMPLE_ROWS] for cell in row)
            mark = mark or self._fixed_decimals(name, cells)
        values = np.full(len(cells), np.nan)
        for row, cell in enumerate(cells):
            choices = found.get((type(cell), cell), {})
            if mark in choices:
                values[row] = choices[mark]
            elif len(set(choices.values())) == 1 and not self._mark:
                values[row] = next(iter(choices.values()))
            elif len(choices) == 2 and self._delimiter == "," and "," not in cell:
                values[row] = choices["."]
            elif len(choices) == 2:
                raise InputError(
                    f'{self.place(row, name)}: "{cell}" may be {min(choices.values(), key=abs):g} or, with a thousands '
                    f'separator, {max(choices.values(), key=abs):g}. Set `decimal_mark` to "." or ",".'
                )
            elif choices:
                raise InputError(f'{self.place(row, name)}: "{cell}" does not fit decimal_mark = "{mark}". Mend one.')
            elif not (empty := _NO_VALUE.fullmatch(folded(cell))) or not gaps:
                problem = f'"{cell.strip()[:60]}" is not a number' if cell.strip() else "the cell is empty"
                raise InputError(
                    f"{self.place(row, name)}: {problem}. Fill in a number; write 0 if zero is meant."
                    + (remedy if empty else "")
                )
        return values

    def _fixed_decimals(self, name: str, cells: list[str]) -> Mark | None:
        """Return the delimiter's usual mark, with a warning, if every number but 0 has it: that is a fixed format."""
        mark: Mark = "," if self._delimiter == ";" and len(self.headers) > 1 else "."
        filled = [cell.strip() for cell in cells if cell.strip() not in ("", "0")]
        if self._delimiter == "," or not all(mark in cell for cell in filled):
            return None
        self.warnings.append(
            f'{self.name}, column "{name}": the "{mark}" in "{filled[0]}" was read as a decimal mark, though it could '
            "set thousands apart. Set `decimal_mark` to settle it."
        )
        return mark

    def _plain_numbers(self, cells: list[str]) -> Array | None:
        """Return a column quickly, if it has only numbers, and no mark but one that is known to be decimal."""
        text = "".join(cells)
        mark = self._mark or shown_mark(cells[: _SAMPLE_ROWS // 10])
        if not mark and (self._delimiter == "," or "." not in text or all(isinstance(cell, Stored) for cell in cells)):
            mark = "."
        if mark and ("," if mark == "." else ".") not in text:
            with contextlib.suppress(ValueError):
                values = np.array(cells if mark == "." else [cell.replace(",", ".") for cell in cells], float)
                return values if np.isfinite(values).all() else None
        return None

    def drop_total(self, names: Sequence[str]) -> None:
        """Leave out a last row that has no label, but is the sum of the rows above it in all these columns."""
        columns = np.array([self.numbers(name, gaps=True) for name in names])
        above = columns[:, :-1]
        if (above != 0).sum(axis=1).max() >= 12 and np.allclose(above.sum(axis=1), columns[:, -1], 1e-4, 0):
            self._rows.pop()
            self.warnings.append(f"{self.name}, line {self.lines.pop()}, is the total of the rows, and was left out.")

    def keep(self, rows: Iterable[int]) -> None:
        """Keep only these rows, in this order."""
        self._rows = [self._rows[row] for row in rows]
        self.lines = [line for line, _ in self._rows]

    def read(self, column: Column, numbers: Callable[[str], Array] | None = None) -> tuple[Array, str]:
        """Return a column in its base unit, and that unit. `numbers` stands in for the method of that name."""
        raw = [(numbers or self.numbers)(name) for name in column.names]
        for name, values in zip(column.names, raw, strict=True):
            self._doubt_codes(name, values)
        names = [self._unit(name, values, column) for name, values in zip(column.names, raw, strict=True)]
        units = [UNITS.get(name or names[0] or names[-1] or "", Unit("")) for name in names]
        base = units[0].base
        if units[-1].base != base:
            raise InputError(f'{self.name}: "{column.minus}" in {names[-1]} cannot be taken from {names[0]}.')
        first, *others = (
            (np.abs(values) if column.absolute else values) * unit.factor + unit.offset
            for values, unit in zip(raw, units, strict=True)
        )
        if others and base in ("", "W", "J"):
            self._doubt_signs(column, first, others[0])
        if column.density and base != "m3/s":
            raise InputError(f'{self.name}, column "{column.column}": `density` is for a volume flow. Give its unit.')
        self.units[column.column] = names[0] or names[-1]
        values = (first - others[0] if others else first) * column.scale
        return (values * column.density, "kg/s") if column.density else (values, base)

    def _unit(self, name: str, values: Array, column: Column) -> str | None:
        stated, certain = self.stated_unit(name)
        # Hours of sun and metres in a series go to an input that may want them as they are.
        as_it_is = self.interval is not None and stated and UNITS[stated].base in ("s", "m") and not column.unit
        if not stated or not column.trust_header or as_it_is:
            return column.unit
        claim = Claim(f'{self.name}: "{name}"', column.unit, column.scale, self.interval)
        unit, doubt = claim.settle(stated, certain, values)
        self.warnings += [doubt] if doubt else []
        return unit

    def _doubt_signs(self, column: Column, first: Array, second: Array) -> None:
        for name, values, effect in ((column.column, first, "taken away"), (column.minus, second, "added")):
            if np.nanmax(values) <= 0 > np.nanmin(values):
                self.warnings.append(
                    f'{self.name}: "{name}" is negative throughout, so its amount is {effect}. If its sign only says '
                    "which way the heat goes, set absolute = true."
                )

    def _doubt_codes(self, name: str, values: Array) -> None:
        coded = np.isin(values, _LOGGERS_CODES)
        if coded.any() and not coded.all() and values[~coded].min() > values[coded].max() / 2:
            self.warnings.append(
                f'{self.name}: "{name}" holds {values[coded][0]:g} in {coded.sum()} rows, and that was taken as a '
                "value. If it is a code for a missing one, empty those cells and set `gaps`."
            )


def _key(header: str) -> str:
    return folded(header).lstrip("#")  # NumPy writes its header as a comment.


def _header_place(rows: list[Row], score: Callable[[list[str]], int]) -> int:
    """Return the last of the best rows above the numbers. If none has a wanted column, the likeliest."""
    scores = [score(cells) for _, cells in rows]
    if not any(scores):
        numeric = [any(map(readings, cells)) for _, cells in rows]
        return max((place for place in range(len(rows) - 1) if numeric[place + 1] > numeric[place]), default=0)
    place = scores.index(max(scores))
    while scores[place + 1 : place + 2] == [scores[place]]:  # A title can be the name of a column.
        place += 1
    return place


def _begins_with_units(rows: list[Row]) -> bool:
    """Say whether the first row has no numbers and names a unit, or has words above several numbers."""
    (_, cells), (_, below) = rows[:2]
    texts = [cell.strip() for cell in cells if cell.strip()]
    if not plain("".join(texts)).strip("-"):  # No unit, or no values. The rows that make whole days tell which.
        return len(rows) % 24 != 0
    if any(plain(text)[:1].isdecimal() or readings(text) for text in texts):
        return False
    above_numbers = [
        cell for cell, other in zip(cells, below, strict=False) if plain(other).strip(" -")[:1].isdecimal()
    ]
    if len(above_numbers) > 1 and not all(_NO_VALUE.fullmatch(folded(cell)) for cell in above_numbers):
        return True
    return any(spelled(text) or text[0] + text[-1] in ("[]", "()") or text.startswith("----") for text in texts)
