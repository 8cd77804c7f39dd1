"""The master as Python sees it: it owns the memory, and calls the compiled code."""

import contextlib
import ctypes
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cosim.clock import DAY, HOUR
from cosim.errors import InputError, Progress, RunError, silently
from cosim.master.graph import Plant
from cosim.master.layout import Layout
from cosim.master.records import MASTER, SIGNAL
from cosim.master.sampling import Panel, Sampler, StudysController
from fmu.slave import SettingError, native
from fmu.slave.contract import Array, pack
from fmu.slave.entry import Entry

_RUN = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_int64, ctypes.c_double, ctypes.c_int64)
_STEPS_PER_CALL = 10_000  # Between calls, Python shows progress and notices an interrupt.


@dataclass
class Recording:
    """What a run leaves: the mean of each column in each hour, and what the master noticed."""

    hourly: Array
    steps: int
    energy_balance_error: float
    unconverged_steps: int
    warnings: list[str]
    trace: Array | None = None
    """The building's steps of the first year, where they were asked for."""


class Master:
    """A plant at the start of its study."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.layout = layout = Layout(plant)
        self.values = layout.values
        self._kept: list[Any] = []
        self._entries: list[Entry] = []
        for index in range(len(layout.ordered)):
            self._entries.append(self._enter(index))
        self.hourly = np.zeros((plant.calendar.hours, len(plant.columns)))
        self._saved = self.values[: layout.state_count].copy()
        signals = [
            (
                self.keep(signal.values),
                self.keep(np.array(signal.day_rows, np.int64)),
                layout.slots[name],
                signal.interval,
                1 / signal.interval,
            )
            for name, signal in plant.signals.items()
        ]
        arrays = layout.tables() | {
            "values": self.values,
            "saved": self._saved,
            "terms": layout.terms,
            "exergy": layout.exergy,
            "signals": np.array(signals, SIGNAL),
            "columns": np.array([layout.slots[name] for name in plant.columns], np.int64),
            "hourly": self.hourly,
        }
        counts = layout.counts() | {
            "node_count": len(layout.nodes),
            "signal_count": len(signals),
            "column_count": len(plant.columns),
            "hours": plant.calendar.hours,
            "first_external": layout.first_external,
            "external_count": len(plant.externals),
        }
        self._record = np.zeros(1, MASTER)
        for name, value in (counts | {name: self.keep(array) for name, array in arrays.items()}).items():
            self._record[name] = value
        self.address: int = self._record.ctypes.data
        self.end = HOUR * plant.calendar.hours
        self._clock = self._record["hour"].data, self._record["second"].data
        self._stepping = _RUN(native.load("cosim.master.stepping:run", (MASTER, int, float, int)))
        self.samplers: list[Sampler] = [
            StudysController(plant, plan, self.panel(plan.controls)) for plan in plant.controllers
        ]

    def keep(self, array: np.ndarray[Any, Any]) -> int:
        """Return the address of an array, which then lives as long as this master."""
        self._kept.append(array)
        return int(array.ctypes.data)

    def _enter(self, index: int) -> Entry:
        node = self.layout.ordered[index]
        views = (self.values[place].view(dtype) for place, dtype in self.layout.places[index])
        records = (pack(node.prepared.parameters), *views)
        try:
            entry = Entry(node.slave, records)
        except SettingError as error:
            self.close()
            raise InputError(f"components.{node.name}.{error}") from None
        row = self.layout.nodes[index]
        row["step"] = entry.address
        row["parameters"], row["state"], row["inputs"], row["outputs"] = map(self.keep, records)
        return entry

    @property
    def hour(self) -> int:
        """The number of whole hours that have been accepted."""
        return int(self._record["hour"][0])

    @property
    def elapsed(self) -> int:
        """The seconds that have been accepted."""
        return HOUR * self._clock[0][0] + round(self._clock[1][0])

    def panel(self, controls: Sequence[str]) -> Panel:
        """Return what a controller with these controls works on."""
        return Panel.of(self.plant, self.layout.slots, self.values, controls)

    def memory(self) -> list[np.ndarray[Any, Any]]:
        """Return all that stepping changes, but for `hourly`."""
        return [self.values, self._saved, self._record, self.layout.nodes, self.layout.groups]

    def add_to_hour(self, hour: int, column: str, amount: float) -> None:
        """Record something that no slave gives."""
        self.hourly[hour, list(self.plant.columns).index(column)] += amount

    def sample(self, elapsed: int) -> None:
        """Call the samplers that are due. At the end, a study's own controllers have nothing left to decide."""
        for sampler in reversed(self.samplers):
            if sampler.due <= elapsed and (elapsed < self.end or not isinstance(sampler, StudysController)):
                sampler.sample(elapsed)

    def run(self, step: int, progress: Progress) -> None:
        """Step to the end of the study."""
        left = self.plant.calendar.hours // 24 * (DAY // step)
        while left:
            steps = min(left, _STEPS_PER_CALL)
            self.advance(steps, step)
            left -= steps
            progress("Stepping", self.hour / self.plant.calendar.hours)

    def advance(self, steps: int, step: int) -> None:
        """Take this many steps of `step` s."""
        while steps:
            count = min(steps, round(self._until_due() / step)) if self.samplers else steps
            if self._stepping(self.address, count, step, 0):
                raise self.failure()
            steps -= count

    def run_rows(self, rows: Array) -> None:
        """Take one step for each row, which holds its length and then the plant's externals."""
        ends, done = np.cumsum(rows[:, 0]) if self.samplers else np.zeros(0), 0
        while done < len(rows):
            count = len(rows) - done
            if self.samplers:
                due = ends[done] - rows[done, 0] + self._until_due()
                count = min(count, int(np.searchsorted(ends, due - 0.5)) + 1 - done)
            if self._stepping(self.address, count, 0.0, rows[done:].ctypes.data):
                raise self.failure()
            done += count
        self.sample(self.elapsed)

    def _until_due(self) -> float:
        """Call the samplers that are due, and return the seconds until the next is."""
        self.sample(elapsed := self.elapsed)
        return min(sampler.due for sampler in self.samplers) - elapsed

    def failure(self) -> RunError:
        """Return the error for the try that has just failed."""
        index, status = int(self._record["failed_node"][0]), int(self._record["failed_status"][0])
        node = self.layout.ordered[index]
        inputs = ", ".join(
            f"{name} = {self.values[self.layout.slots[f'{node.name} input.{name}']]:.6g}" for name in node.sources
        )
        when = self.plant.calendar.label(self.hour)
        cause = self._entries[index].explain(status)
        return RunError(f"{node.name} failed at {when}: {cause}." + (f" Its inputs were {inputs}." if inputs else ""))

    def close(self) -> None:
        """Free the imported FMUs of a run that has not reached `recording`."""
        for entry in self._entries:
            entry.close(finished=False)

    def recording(self) -> Recording:
        """End the run, and return its results."""
        label, warnings = self.plant.calendar.label, []
        for group in self.layout.groups[self.layout.groups["misses"] > 0]:
            nodes = self.layout.ordered[group["first_node"] : group["end_node"]]
            warnings.append(
                f"The loop of {', '.join(node.name for node in nodes if not node.hidden)} did not converge in "
                f"{group['misses']} steps, first at {label(int(group['first_miss']))}. The results of those steps are "
                "not to be trusted. Look for a component that switches back and forth within a step."
            )
        for node, row, entry in zip(self.layout.ordered, self.layout.nodes, self._entries, strict=True):
            warnings += [f"{node.name}: {warning}." for warning in entry.close(finished=True)]
            for bit in np.flatnonzero(row["warning_seconds"]).tolist():
                hours, first = row["warning_seconds"][bit] / HOUR, label(int(row["warning_hour"][bit]))
                duration = f"{hours:,.0f}" if hours >= 10 else f"{hours:.2g}"
                warnings.append(f"{node.name}: {entry.explain(1 << bit)} ({duration} h, first at {first}).")
        record = self._record[0]
        # Rounding is not an imbalance of a plant that moves no heat, so a mean of one milliwatt is always allowed for.
        error = float(record["imbalance"] / max(record["heat_moved"], 1e-3 * HOUR * max(self.hour, 1)))
        return Recording(self.hourly, int(record["steps"]), error, int(self.layout.groups["misses"].sum()), warnings)


def run_alone(plant: Plant, step: int, progress: Progress = silently) -> Recording:
    """Step a plant that has no building through its whole study."""
    with contextlib.closing(Master(plant)) as master:
        master.run(step, progress)
        return master.recording()
