"""hourly.csv, written and read."""

import csv
import ctypes
import datetime
import io
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from cosim.clock import Calendar
from cosim.files.writing import as_text
from fmu.slave import native
from fmu.slave.contract import Array

_WRITE_ROWS = ctypes.CFUNCTYPE(ctypes.c_int, *[ctypes.c_int64] * 6)
_WORTH_COMPILING = 500_000  # Values.
_CHUNK = 200_000  # Values.
_WIDEST = len(",-1.234567891e-100")


def hour_starts(calendar: Calendar) -> np.typing.NDArray[np.datetime64]:
    """Return the start of each hour."""
    days = np.array([date.toordinal() for date in calendar.dates]) - datetime.date(1970, 1, 1).toordinal()
    return np.asarray((days[:, None] * 86400 + np.arange(24) * 3600).ravel().astype("datetime64[s]"))


def write_hourly(path: Path, calendar: Calendar, columns: list[str], values: Array) -> None:
    """Write each value with ten digits."""
    header = io.StringIO()
    csv.writer(header, lineterminator="\n").writerow(map(as_text, ["time", *columns]))
    stamps, rows = hour_starts(calendar).astype("S19"), _CHUNK // (len(columns) + 1) + 1
    with path.open("wb") as file:
        file.write(header.getvalue().encode())
        for first in range(0, len(values), rows):
            chunk = np.ascontiguousarray(values[first : first + rows], np.float64)
            compiled = values.size >= _WORTH_COMPILING and np.isfinite(chunk).all()
            file.writelines((_compiled if compiled else _plain)(stamps[first : first + rows], chunk))


def _plain(stamps: np.typing.NDArray[np.bytes_], values: Array) -> Iterator[bytes]:
    form = b"%s" + b",%.10g" * values.shape[1] + b"\n"
    return (form % (stamp, *row) for stamp, row in zip(stamps.tolist(), values.tolist(), strict=True))


def _compiled(stamps: np.typing.NDArray[np.bytes_], values: Array) -> Iterator[bytes]:
    write = _WRITE_ROWS(native.load("cosim.results.digits:write_rows", (int,) * 6))
    text = np.empty(values.size * _WIDEST + len(values) * (stamps.itemsize + 1), np.uint8)
    size = write(values.ctypes.data, *values.shape, stamps.ctypes.data, stamps.itemsize, text.ctypes.data)
    yield text[:size].tobytes()


def read_hourly(path: Path) -> tuple[Calendar, list[str], Array]:
    """Return the calendar, the columns and the values, or raise OSError or ValueError."""
    header, *rows = path.read_text(encoding="utf-8").rstrip("\n").split("\n")
    columns = [name.removeprefix("'") for name in next(csv.reader([header]))[1:]]
    dates = tuple(datetime.date.fromisoformat(row[:10]) for row in rows[::24])
    return Calendar(dates), columns, np.loadtxt(rows, delimiter=",", usecols=range(1, len(columns) + 1), ndmin=2)
