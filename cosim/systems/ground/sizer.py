"""The length that one field needs, by simulating its study hour by hour."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from cosim.clock import DAY, HOUR, Calendar
from cosim.errors import InputError, Progress, RunError, suggest
from cosim.loading.study import Study
from cosim.master.graph import Plant, Signal
from cosim.results.folder import Results
from cosim.signals.series import Series
from cosim.simulation import Simulation, assemble, simulate
from cosim.study.analyses import Sizing
from cosim.systems.ground.length_search import Hourly, Limit, ground_at, holds, limits_of, shortest, tightest
from cosim.systems.ground.trials import Trials
from fmu.ground import Borefield
from fmu.ground.pipes import LAMINAR
from fmu.slave.contract import Array

_CONFIRMED = 0.005  # A live year confirms a length if replaying it asks for at most this share less.
_MOST_LIVE_YEARS = 6


class ShortfallError(RunError):
    """No length keeps the limits."""


class Sizer:
    """A study that is ready to be sized. `span` is the range of the field's `length`."""

    def __init__(self, study: Study, progress: Progress) -> None:
        if study.sections.sizing is None:
            raise InputError(f"{study.name}, economics.baselines: a baseline with `size` must keep [sizing].")
        self.settings: Sizing = study.sections.sizing
        fields = study.having(Borefield)
        self.name = self.settings.component or (next(iter(fields)) if len(fields) == 1 else "")
        if self.name not in fields:
            raise InputError(f"{study.name}, sizing.component: must name a borefield.{suggest(self.name, fields)}")
        building = study.sections.building
        self.changes: dict[str, Any] = {"building.replay": True} if building and not building.replay else {}
        if self.settings.years and not study.sections.study.days:
            self.changes["study.years"] = self.settings.years
        self.study = study.changed(self.changes) if self.changes else study
        self.field, self.limits, self.progress = fields[self.name], limits_of(self.settings), progress
        lengths = [line.length / self.field.length for line in self.field.lines()]
        self.span = self.settings.min_length / min(lengths), self.settings.max_length / max(lengths)
        if self.span[0] > self.span[1]:
            raise InputError(f"{study.name}, sizing.max_length: the boreholes differ by more than it and min_length.")

    def at(self, length: float) -> Study:
        return self.study.changed({f"components.{self.name}.length": length})

    def trials(self, plant: Plant, trace: Array | None, *more_outputs: str) -> Trials:
        outputs = list(dict.fromkeys([*(limit.output for limit in self.limits), *more_outputs]))
        return Trials(plant, self.name, outputs, self.study.sections.study.step, trace, self.progress)

    def limited(self, results: Results) -> Hourly:
        return {limit.output: results.total([f"{self.name}.{limit.output}"]) for limit in self.limits}

    def hourly(self, folder: Path, **start: float) -> Results:
        """Return the results at the shortest length. `start` is a length that is known to be near it."""
        if self.study.sections.building is None:
            plant = assemble(self.study).plant
            length, hourly = shortest(self.trials(plant, None), self.limits, self.field, self.span, **start)
            if not holds(self.limits, hourly):
                self.refuse(length, hourly, plant.calendar)
            return self.describe(simulate(self.at(length), folder, self.progress), length)

        # The first live year has the longest field, so that the building asks for what it really needs.
        length = cap = int(10 * self.span[1] + 1e-6) / 10
        for attempt in range(_MOST_LIVE_YEARS):
            live = simulate(self.at(length), folder, self.progress, keep_trace=True)
            start = {"start": length} if attempt else start
            wanted, hourly = shortest(self.trials(live.plant, live.trace), self.limits, self.field, self.span, **start)
            confirmed = holds(self.limits, self.limited(live.results))
            if confirmed and (wanted >= (1 - _CONFIRMED) * length or attempt > 2):
                live.results.summary["notes"].append("The length was found by replay, and confirmed by a live year.")
                return self.describe(live, length)
            if length == cap and not holds(self.limits, hourly):
                self.refuse(wanted, hourly, live.plant.calendar)
            longer = min(max(wanted, length + 0.1) + 0.1 * attempt, cap)
            length = round(wanted if confirmed or not attempt else longer, 1)
        raise RunError(f"The length of {self.name} did not settle: live years kept moving it, last to {length:g} m.")

    def shortfall(self, length: float, hourly: Hourly, calendar: Calendar) -> str:
        """Return a sentence on the nearest miss."""
        limit = tightest(self.limits, hourly)
        what, when = (
            limit.output.removesuffix("_temperature").replace("_", " "),
            calendar.label(limit.worst_hour(hourly)),
        )
        deeper = " That is the nearest miss, since deeper ground is warmer." if length < self.span[1] - 0.1 else ""
        return f"At {length:g} m the {what} passes it by {limit.excess(hourly):.2f} K, at {when}.{deeper}"

    def refuse(self, length: float, hourly: Hourly, calendar: Calendar) -> NoReturn:
        limit, shortfall = tightest(self.limits, hourly), self.shortfall(length, hourly, calendar)
        self.refuse_wrong_side(limit, shortfall)
        raise ShortfallError(
            f"No length up to max_length keeps {self.name} within {limit.name} ({limit.temperature:g} C). {shortfall} "
            "Add boreholes, space them wider, or ease the limit."
        )

    def refuse_wrong_side(self, limit: Limit, shortfall: str = "") -> None:
        ground = ground_at(self.field, np.array(self.span))
        if limit.room(ground).max() <= 0:
            raise RunError(
                f"No length can keep {self.name} within {limit.name} ({limit.temperature:g} C), since it lies on the "
                f"wrong side of the ground's {ground[limit.room(ground).argmax()]:.4g} C. {shortfall}".strip()
            )

    def describe(self, simulation: Simulation, length: float) -> Results:
        """Return the results at a length, with their section `sizing`."""
        results, calendar = simulation.results, simulation.results.calendar
        hourly = self.limited(results)
        limit = tightest(self.limits, hourly)
        hour = limit.worst_hour(hourly)
        reynolds = float(results.total([f"{self.name}.reynolds_number"])[hour])
        results.summary["sizing"] = {
            "component": self.name,
            "method": self.settings.method,
            "boreholes": self.field.count(),
            "length": length,
            "total_length": round(length * self.field.count(), 2),
            "binding_limit": limit.name if length > self.span[0] + 0.1 - 1e-6 else "min_length",
            "binding_time": calendar.label(hour),
            "binding_year": sum(24 * day <= hour for day in calendar.year_starts()),
            "margin": -limit.excess(hourly),
            "reynolds_number": reynolds,
            "pressure_drop": float(results.total([f"{self.name}.pressure_drop"]).max()),
            **({} if self.field.g_function else {"layout": [[line.x, line.y] for line in self.field.lines()]}),
        }
        results.summary["warnings"] += self._doubts(simulation.plant, reynolds)
        if 0 < reynolds < LAMINAR and not self.field.borehole_resistance:
            results.summary["notes"].append(
                f"The flow in {self.name} is laminar in the hour that sets its length (Reynolds number "
                f"{reynolds:,.0f}). More flow in each borehole, or a thinner brine, would shorten it."
            )
        return results

    def _doubts(self, plant: Plant, reynolds: float) -> Iterator[str]:
        if self.field.g_function:
            yield (
                f"{self.name} has a g-function table, which holds for one ratio of spacing to length. At another "
                "length it stands for a field whose spacing has changed in proportion; give the layout instead."
            )
        if 0 < reynolds < LAMINAR and self.field.borehole_resistance:
            yield (
                f"The flow in {self.name} is laminar in the hour that sets its length (Reynolds number "
                f"{reynolds:,.0f}), which a given borehole_resistance does not follow. Unless it is for that flow, "
                "leave it out."
            )
        if self.settings.method != "hourly" and self.settings.three_pulse.pulses:
            return
        if (step := self.study.sections.study.step) > HOUR and not self.study.sections.building:
            yield (
                f"Steps of {step // HOUR} h average the peaks away, so this length may be too short. Set study.step = "
                "3600."
            )
        loads = {node.sources.get(item.name) for node in plant.nodes for item in node.slave.inputs if item.unit == "W"}
        loads |= {source for node in plant.nodes if node.hidden for source in node.sources.values()}
        for name, series in self.study.having(Series).items():
            for key, column in series.signals.items():
                signal = plant.signals[f"{name}.{key}"]
                if f"{name}.{key}" in loads and signal.unit in ("W", "") and not column.peak_names and _is_flat(signal):
                    yield (
                        f"{name}.{key} has no peaks: it is constant for days on end, so this length may be far too "
                        "short. Give hourly loads, or each month's `peak` and `peak_hours`."
                    )


def _is_flat(signal: Signal) -> bool:
    """Say whether a signal changes, but never within a day."""
    changes = np.flatnonzero(np.diff(signal.values)) + 1
    return bool(len(changes) and not (changes * signal.interval % DAY).any())
