"""Results in memory and in their folder. Only files that an earlier run wrote are ever replaced."""

import contextlib
import functools
import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from cosim.clock import Calendar
from cosim.errors import InputError, RunError, system_errors
from cosim.extension.system import Summary, System
from cosim.files.writing import locked
from cosim.results import summary as summaries
from cosim.results.charts import chart_data
from cosim.results.design import Design
from cosim.results.hourly import hour_starts, read_hourly, write_hourly
from cosim.results.page import page
from cosim.results.report import render
from cosim.results.whole_building import Side
from cosim.results.workbook import write_workbook
from fmu.slave.contract import Array

if TYPE_CHECKING:
    import pandas

HOURLY, SUMMARY, REPORT, ENGINE_FOLDER = "hourly.csv", "summary.json", "report.html", "energyplus"
TABLE, WORKBOOK = "sweep.csv", "tables.xlsx"
_STAGE, _EARLIER = ".geocosim-stage", ".earlier"


class Results:
    """The results of a run. `summary` is the content of summary.json, and `folder` is None if nothing was written."""

    def __init__(
        self, summary: Summary, calendar: Calendar, columns: list[str], values: Array, own: Sequence[System] = ()
    ) -> None:
        self.summary, self.own_systems = summary, own
        self.folder: Path | None = None
        self.sides: tuple[Side, Side] | None = None  # The whole building before and after, for the economics.
        self.drawings: list[Callable[[], str]] = []  # Each returns HTML for the report, if one is written.
        self.tables: dict[str, Callable[[], str]] = {}  # Further files of the folder, likewise.
        self.design = Design()
        self.sources: dict[str, str | float] = {}  # Of each `component.input`.
        self.figures_only = False  # Whether it lacks columns, and so can have no report.
        self.calendar, self._columns, self._values = calendar, columns, values

    @functools.cached_property
    def hourly(self) -> "pandas.DataFrame":
        """The mean of each `component.output` in each hour, indexed by the start of the hour."""
        import pandas

        return pandas.DataFrame(
            self._values, pandas.DatetimeIndex(hour_starts(self.calendar), name="time"), self._columns
        )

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

    def input_of(self, component: str, name: str) -> Array | None:
        """Return an input in each hour, if it is a constant, a column, or a mixture of columns."""
        source = self.sources.get(f"{component}.{name}")
        if not isinstance(source, str):
            return None if source is None else np.full(len(self._values), source)
        if source in self._columns:
            return self.total([source])
        parts = [self.input_of(source.partition(".")[0], side) for side in ("first_flow", "second_flow")]
        return None if parts[0] is None or parts[1] is None else parts[0] + parts[1]

    def report(self) -> tuple[str, dict[str, Any]]:
        """Return the HTML of the report's body, and the data of its plots."""
        drawn = "".join(draw() for draw in self.drawings)
        body = render(self.summary, self.calendar, self.total, self.design, self.own_systems, drawn)
        return body, chart_data(self.summary, self.calendar, self._columns, self._values, self.design)

    def write(self, folder: Path) -> None:
        """Write the hourly table and the report into `folder`."""
        write_hourly(folder / HOURLY, self.calendar, self._columns, self._values)
        write_report(folder, self.summary, *self.report(), "report.js")
        for name, text in self.tables.items():
            (folder / name).write_text(text(), encoding="utf-8")


def write_report(folder: Path, summary: Summary, body: str, data: object, *scripts: str) -> None:
    """Write the page, and its tables as a workbook if the study asks for that."""
    (folder / REPORT).write_text(page(summary, body, data, *scripts), encoding="utf-8")
    if (chosen := summary["settings"].get("report", {})).get("workbook"):
        write_workbook(folder / WORKBOOK, body, chosen["units"])


def read_results(folder: str | os.PathLike[str]) -> Results:
    """Open a results folder that an earlier run wrote."""
    folder = Path(folder)
    summary = _earlier_summary(folder)
    if summary is None:
        raise InputError(f"{folder} holds no results of geocosim: its {SUMMARY} is missing or damaged.")
    if "variants" in summary:
        raise InputError(f"{folder} holds a sweep, which has no hourly results. Read its {TABLE} or its {SUMMARY}.")
    if "response_test" in summary:
        raise InputError(f"{folder} holds the fit of a response test, which has no hourly results. Read its {SUMMARY}.")
    if summary["format"] != summaries.FORMAT:
        raise InputError(f"{folder / SUMMARY} has format {summary['format']}. Upgrade geocosim to read it.")
    try:
        calendar, columns, values = read_hourly(folder / HOURLY)
        if len(values) != summary["overall"]["hours"]:
            raise ValueError(f"it has {len(values)} of {summary['overall']['hours']} rows")
    except (OSError, ValueError) as error:
        raise InputError(f"{folder / HOURLY} cannot be read: {error}. Run the study again.") from None
    results = Results(summary, calendar, columns, values)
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
        names = results.summary["files"] = sorted([*_files(self.folder), SUMMARY])
        (self.folder / SUMMARY).write_text(json.dumps(results.summary, indent=2, ensure_ascii=False), encoding="utf-8")
        for target in (self._output / name for name in names):
            if target.exists() and target not in self._earlier:
                raise RunError(f"{target} is not from an earlier run, and is not overwritten. Choose another folder.")
        # The earlier summary goes first and the new one comes last, so no summary stands beside another run's files.
        (self.folder / _EARLIER).mkdir()
        earlier = [path.relative_to(self._output).as_posix() for path in self._earlier if path.exists()]
        _move(sorted(earlier, key=lambda name: name != SUMMARY), self._output, self.folder / _EARLIER)
        _move(sorted(names, key=lambda name: name == SUMMARY), self.folder, self._output)
        results.folder = self._output


def _files(folder: Path) -> list[str]:
    return [path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()]


def _move(names: Iterable[str], source: Path, target: Path) -> None:
    for name in names:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        (source / name).replace(target / name)


def _clear(stage: Path, output: Path) -> None:
    """Remove a stage. If its run ended while the files were changing places, first put the earlier ones back."""
    if (stage / _EARLIER).is_dir() and (summary := _earlier_summary(stage)):
        own = [name for name in summary["files"] if ".." not in name and not Path(name).anchor]
        placed = [name for name in own if (output / name).exists() and not (stage / name).exists()]
        _move(placed, output, stage)
        _move(sorted(_files(stage / _EARLIER), key=lambda name: name == SUMMARY), stage / _EARLIER, output)
        (stage / SUMMARY).unlink()
    shutil.rmtree(stage, ignore_errors=True)
    _remove_if_empty(output / ENGINE_FOLDER)


@contextlib.contextmanager
def staging(output: str | os.PathLike[str] | None, inputs: Sequence[Path]) -> Iterator[Stage]:
    """Check that `output` can take results without loss, and yield a stage that is removed afterwards."""
    with system_errors(), contextlib.ExitStack() as stack:
        if output is None:
            temporary = tempfile.TemporaryDirectory(prefix="geocosim-", ignore_cleanup_errors=True)
            yield Stage(Path(stack.enter_context(temporary)), None, [])
            return
        folder = Path(output).absolute()
        try:
            if not folder.exists():
                stack.callback(_remove_if_empty, folder)
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(locked(folder))
            if (folder / _STAGE).exists():  # Of a run that was killed.
                _clear(folder / _STAGE, folder)
            stage = Stage(folder / _STAGE, folder, _replaceable(folder, inputs))
            stack.callback(_clear, stage.folder, folder)
            stage.folder.mkdir()
        except OSError as error:
            raise InputError(f"{folder} cannot be written: {error.strerror}. Choose another folder.") from None
        yield stage


def _remove_if_empty(folder: Path) -> None:
    with contextlib.suppress(OSError):
        folder.rmdir()


def _replaceable(folder: Path, inputs: Sequence[Path]) -> list[Path]:
    """Return the files of an earlier run in `folder`, and refuse a folder in which anything else would be lost."""
    listed = set((_earlier_summary(folder) or {}).get("files", ()))
    present = [folder / HOURLY, folder / SUMMARY, folder / REPORT, folder / TABLE, *(folder / ENGINE_FOLDER).rglob("*")]
    present += [
        path for path in [*folder.glob("*.csv"), folder / WORKBOOK] if path.name in listed and path not in present
    ]
    earlier = [path for path in present if path.relative_to(folder).as_posix() in listed]
    used = {path.resolve() for path in inputs}
    for path in present:
        if path.resolve() in used:
            raise InputError(f"{path} is an input of this study, and is not overwritten. Choose another folder.")
        if path.exists() and path not in earlier and not (listed and path.parent != folder):
            raise InputError(f"{path} is not from an earlier run, and is not overwritten. Choose another folder.")
    return earlier
