"""Read columns of numbers from a CSV file. A gap is refused with its line; it never becomes zero."""

import csv
import io
import math
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import field_validator, model_validator

from cosim.errors import InputError, suggest
from cosim.files.text import read_text
from cosim.files.units import UNITS, Unit, known
from fmu.slave.contract import Array, Settings


class Column(Settings):
    """Which column to read, less which other, and in what unit. A bare name stands for `{column = name}`."""

    column: str
    minus: str | None = None
    unit: str | None = None
    scale: float = 1.0

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        return {"column": value} if isinstance(value, str) else value

    @field_validator("unit")
    @classmethod
    def _known(cls, unit: str | None) -> str | None:
        return None if unit is None else known(unit)


class CsvFile:
    """A table with one header line. Fields are parted by commas, or by semicolons or tabs with either decimal mark."""

    def __init__(self, path: Path) -> None:
        self.name = path.name
        text = read_text(path)
        first_line = text.lstrip("\n").partition("\n")[0]
        self._delimiter = next((mark for mark in ";\t" if mark in first_line), ",")
        reader = csv.reader(io.StringIO(text), delimiter=self._delimiter)
        try:
            rows = [(reader.line_num, row) for row in reader]
        except csv.Error as error:
            raise InputError(f"{self.name}, line {reader.line_num}: {error}. Check its quotation marks.") from None
        filled = [index for index, (_, row) in enumerate(rows) if "".join(row).strip()]
        if len(filled) < 2:
            raise InputError(f"{self.name} has no rows of data. It needs a header line, and numbers below that.")
        self.headers = [header.strip() for header in rows[filled[0]][1]]
        self._rows = rows[filled[1] : filled[-1] + 1]
        self.lines = [line for line, _ in self._rows]
        for line, row in self._rows:
            if len(row) > len(self.headers) and "".join(row[len(self.headers) :]).strip():
                raise InputError(
                    f"{self.name}, line {line}: there are more fields than the {len(self.headers)} of the header. "
                    "The header must be the first line, and decimal commas need semicolons between the fields."
                )

    def has(self, name: str) -> bool:
        return any(header.lower() == name.strip().lower() for header in self.headers)

    def cells(self, name: str) -> list[str]:
        """Return a column as text."""
        matches = [index for index, header in enumerate(self.headers) if header.lower() == name.strip().lower()]
        if not matches:
            raise InputError(f'{self.name} has no column "{name}".{suggest(name, self.headers)}')
        if len(matches) > 1:
            raise InputError(f'{self.name} has {len(matches)} columns named "{name}". Rename all but one.')
        return [row[matches[0]].strip() if matches[0] < len(row) else "" for _, row in self._rows]

    def numbers(self, name: str) -> Array:
        """Return a column as numbers."""
        cells = self.cells(name)
        values = np.empty(len(cells))
        for index, cell in enumerate(cells):
            try:
                value = float(cell if self._delimiter == "," else cell.replace(",", "."))
            except ValueError:
                value = math.nan
            if not math.isfinite(value):
                problem = f'"{cell}" is not a number' if cell else "the cell is empty"
                raise InputError(
                    f'{self.name}, line {self.lines[index]}, column "{name}": {problem}. Fill in a number; write 0 if '
                    "zero is meant."
                )
            values[index] = value
        return values

    def read(self, column: Column) -> tuple[Array, str]:
        """Return a column in its base unit, and that unit."""
        unit = UNITS[column.unit] if column.unit else Unit("")
        if column.minus is None:
            return (self.numbers(column.column) * unit.factor + unit.offset) * column.scale, unit.base
        return (self.numbers(column.column) - self.numbers(column.minus)) * unit.factor * column.scale, unit.base
