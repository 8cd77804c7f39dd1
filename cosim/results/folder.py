"""Results in memory and in their folder. Only files that an earlier run wrote are ever replaced."""

import contextlib
import csv
import datetime
import functools
import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from cosim.clock import Calendar
from cosim.errors import InputError, RunError
from cosim.results import summary as summaries
from cosim.results.report import render
from fmu.slave.contract import Array

if TYPE_CHECKING:
    import pandas

HOURLY, SUMMARY, REPORT, ENGINE_FOLDER = "hourly.csv", "summary.json", "report.html", "energyplus"
TABLE = "sweep.csv"


class Results:
    """The results of a run. `summary` is the content of summary.json, and `folder` is None if nothing was written."""

    def __init__(self, summary: dict[str, Any], calendar: Calendar, columns: list[str], values: Array) -> None:
        self.summary = summary
        self.folder: Path | None = None
        self.calendar, self._columns, self._values = calendar, columns, values

    @functools.cached_property
    def hourly(self) -> "pandas.DataFrame":
        """The mean of each `component.output` in each hour, indexed by the start of the hour."""
        import pandas

        days = np.array(self.calendar.dates, "datetime64[s]")
        times = (days[:, None] + np.arange(24).astype("timedelta64[h]")).ravel()
        return pandas.DataFrame(self._values, pandas.DatetimeIndex(times, name="time"), self._columns)

    @functools.cached_property
    def yearly(self) -> "pandas.DataFrame":
        """The figures of each year of the study."""
        import pandas

        return pandas.DataFrame(self.summary["yearly"]).set_index("year")

    @property
    def warnings(self) -> list[str]:
        """What the user should know before trusting the figures."""
        return list(self.summary["warnings"])

    def total(self, columns: Iterable[str]) -> Array:
        """Return the hourly sum of some columns, without the cost of pandas."""
        return np.asarray(self._values[:, [self._columns.index(name) for name in columns]].sum(axis=1))

    def write(self, folder: Path) -> None:
        """Write the hourly table and the report into `folder`."""
        day_format = "".join(f"@T{hour:02}:00:00{',%.10g' * len(self._columns)}\n" for hour in range(24))
        with (folder / HOURLY).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerow(["time", *self._columns])
            for date, day in zip(self.calendar.dates, self._values.reshape(len(self.calendar.dates), -1), strict=True):
                file.write(day_format.replace("@", date.isoformat()) % tuple(day.tolist()))
        page = render(self.summary, self.calendar, self._columns, self._values)
        (folder / REPORT).write_text(page, encoding="utf-8")


def read_results(folder: str | os.PathLike[str]) -> Results:
    """Open a results folder that an earlier run wrote."""
    folder = Path(folder)
    summary = _earlier_summary(folder)
    if summary is None:
        raise InputError(f"{folder} holds no results of geocosim: its {SUMMARY} is missing or damaged.")
    if "variants" in summary:
        raise InputError(f"{folder} holds a sweep, which has no hourly results. Read its {TABLE} or its {SUMMARY}.")
    if summary["format"] != summaries.FORMAT:
        raise InputError(f"{folder / SUMMARY} has format {summary['format']}. Upgrade geocosim to read it.")
    try:
        header, *rows = (folder / HOURLY).read_text(encoding="utf-8").splitlines()
        columns = next(csv.reader([header]))[1:]
        dates = tuple(datetime.date.fromisoformat(row[:10]) for row in rows[::24])
        values = np.loadtxt(rows, delimiter=",", usecols=range(1, len(columns) + 1), ndmin=2)
        if len(values) != summary["overall"]["hours"]:
            raise ValueError(f"it has {len(values)} of {summary['overall']['hours']} rows")
    except (OSError, ValueError) as error:
        raise InputError(f"{folder / HOURLY} cannot be read: {error}. Run the study again.") from None
    results = Results(summary, Calendar(dates), columns, values)
    results.folder = folder
    return results


def _earlier_summary(folder: Path) -> dict[str, Any] | None:
    try:
        summary: dict[str, Any] = json.loads((folder / SUMMARY).read_text(encoding="utf-8"))
        return summary if "geocosim" in summary["versions"] and summary["format"] and summary["files"] else None
    except (OSError, ValueError, TypeError, KeyError):
        return None


class Publishable(Protocol):
    """The results of a run or of a sweep."""

    summary: dict[str, Any]
    folder: Path | None

    def write(self, folder: Path) -> None: ...


class Stage:
    """A folder in which a run's files are gathered, so that earlier results stay whole until the new ones are."""

    def __init__(self, folder: Path, output: Path | None, earlier: list[Path]) -> None:
        self.folder, self._output, self._earlier = folder, output, earlier

    def publish(self, results: Publishable) -> None:
        """Write the results and move them into the output folder, if there is one."""
        if self._output is None:
            return
        results.write(self.folder)
        files = [path.relative_to(self.folder).as_posix() for path in self.folder.rglob("*") if path.is_file()]
        results.summary["files"] = sorted([*files, SUMMARY])
        (self.folder / SUMMARY).write_text(json.dumps(results.summary, indent=2, ensure_ascii=False), encoding="utf-8")
        moves = {self.folder / name: self._output / name for name in results.summary["files"]}
        for target in moves.values():
            if target.exists() and target not in self._earlier:
                raise RunError(f"{target} is not from an earlier run, and is not overwritten. Choose another folder.")
        # The summary goes last: it lists the files that the next run may replace.
        for source, target in sorted(moves.items(), key=lambda move: move[1].name == SUMMARY):
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
        for stale in set(self._earlier) - set(moves.values()):
            stale.unlink(missing_ok=True)
        with contextlib.suppress(OSError):
            (self._output / ENGINE_FOLDER).rmdir()  # Only if it is empty.
        results.folder = self._output


@contextlib.contextmanager
def staging(output: str | os.PathLike[str] | None, inputs: Sequence[Path]) -> Iterator[Stage]:
    """Check that `output` can take results without loss, and yield a stage that is removed afterwards."""
    folder = None if output is None else Path(output).absolute()
    earlier = [] if folder is None else _replaceable(folder, inputs)
    created = folder is not None and not folder.exists()
    try:
        if folder is not None:
            folder.mkdir(parents=True, exist_ok=True)
        stage = Path(tempfile.mkdtemp(prefix=".geocosim-", dir=folder))
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror}. Choose another folder.") from None
    try:
        yield Stage(stage, folder, earlier)
    except OSError as error:
        raise RunError(f"The run's files could not be written: {error}. Check the free space.") from None
    finally:
        shutil.rmtree(stage, ignore_errors=True)
        if folder is not None and created and not any(folder.iterdir()):
            folder.rmdir()


def _replaceable(folder: Path, inputs: Sequence[Path]) -> list[Path]:
    """Return the files of an earlier run in `folder`, and refuse a folder in which anything else would be lost."""
    listed = set((_earlier_summary(folder) or {}).get("files", ()))
    present = [folder / HOURLY, folder / SUMMARY, folder / REPORT, folder / TABLE, *(folder / ENGINE_FOLDER).rglob("*")]
    earlier = [path for path in present if path.relative_to(folder).as_posix() in listed]
    used = {path.resolve() for path in inputs}
    for path in present:
        if path.resolve() in used:
            raise InputError(f"{path} is an input of this study, and is not overwritten. Choose another folder.")
        if path.exists() and path not in earlier and not (listed and path.parent != folder):
            raise InputError(f"{path} is not from an earlier run, and is not overwritten. Choose another folder.")
    return earlier
