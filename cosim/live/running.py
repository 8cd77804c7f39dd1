"""`start`: a study whose loop the caller holds."""

import contextlib
import datetime
import functools
import math
import os
import weakref
from collections.abc import Mapping, Sequence
from types import TracebackType
from typing import Any, Self

from cosim.clock import HOUR
from cosim.economics.pricing import check_economics
from cosim.errors import InputError, RunError, silently, system_errors
from cosim.live.drivers import Alone, Coupled
from cosim.live.history import History, State
from cosim.loading.study import Study
from cosim.master.sampling import checked, forecast, time_at
from cosim.results.folder import Results, staging
from cosim.simulation import assemble, conclude, finish, simulate_coupled
from fmu.slave.contract import Array, Hosted


def start(
    study: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    controls: Sequence[str] = (),
    observe: Sequence[str] = (),
    overrides: Mapping[str, Any] | None = None,
) -> "LiveRun":
    """Open a study to be stepped, in a `with` block. `output` and `overrides` are as for `run`.

    `controls` names what the caller may set: "component.input", or in the model "schedule:NAME",
    "heating_setpoint:ZONE", "cooling_setpoint:ZONE" or "actuator:TYPE|CONTROL|NAME". `observe` names the engine's
    variables to show beside the outputs, as "variable:NAME|KEY".
    """
    loaded = Study(study, overrides)
    loaded.controls, loaded.observed = (
        [names] if isinstance(names, str) else list(names) for names in (controls, observe)
    )
    loaded.is_live = True
    return LiveRun(loaded, output)


class LiveRun:
    """A study under way. `step_size` and `elapsed` are in seconds, and `outputs` names what `step` returns.

    `needed_controls` are those to which the study gives no value of its own.
    """

    def __init__(self, study: Study, output: str | os.PathLike[str] | None) -> None:
        assembly = assemble(study)
        self._study, self._plant = study, assembly.plant
        check_economics(study, {variable.role for variable in self._plant.columns.values()})
        self.elapsed, self.step_size, self.outputs = 0, self._plant.step_size, list(self._plant.seen)
        self._end = HOUR * self._plant.calendar.hours
        self._controls = {name: self._plant.controls[name] for name in study.controls}
        self.needed_controls = frozenset(name for name, control in self._controls.items() if control.needed)
        self._results: Results | None = None
        self._history: History | None = None
        with contextlib.ExitStack() as stack:
            self._stage = stack.enter_context(staging(output, study.all_files()))
            self._driver: Alone | Coupled
            if assembly.building:
                run = functools.partial(simulate_coupled, study, assembly, self._stage.folder, silently, False)
                self._driver = Coupled(self.outputs, study.controls, run)
            else:
                self._driver = Alone(
                    self._plant, study.controls, self.step_size, functools.partial(finish, study, self._plant)
                )
            stack.callback(self._driver.close)
            self._release = weakref.finalize(self, stack.pop_all().close)

    @property
    def finished(self) -> bool:
        """Whether the study has been stepped to its end."""
        return self.elapsed >= self._end

    @property
    def remaining(self) -> int:
        """The seconds that are left."""
        return self._end - self.elapsed

    @property
    def time(self) -> datetime.datetime:
        """The start of the next step, in local standard time."""
        return time_at(self._plant.calendar, self.elapsed)

    def step(
        self, seconds: float | None = None, controls: Mapping[str, float | None] | None = None
    ) -> dict[str, float]:
        """Set these controls, move on by `seconds` or one step, and return the outputs by name as they are then.

        A control keeps its value until it gets another. Until its first, and after None, the study's own counts.
        """
        seconds = self.step_size if seconds is None else seconds
        if not (0 < seconds <= self._end - self.elapsed and seconds % self.step_size == 0 and self._release.alive):
            raise self._refusal(seconds)
        numbers = checked(self._controls, controls) if controls else {}
        for name in self.needed_controls:
            if math.isnan(numbers.get(name, 0.0 if self.elapsed else math.nan)):
                raise InputError(f'"{name}" needs a value, since the study gives it none.')
        try:
            seen = self._driver.advance(int(seconds), numbers)
        except BaseException:  # The plant is now somewhere within the step.
            self.close()
            raise
        self.elapsed += int(seconds)
        return seen

    def _refusal(self, seconds: float) -> InputError:
        if self.finished:
            return InputError("The study has reached its end. Take its `results`, or start a longer one.")
        if not self._release.alive:
            return InputError("This run has been closed, or has failed. Start another.")
        if seconds > 0 and seconds % self.step_size == 0:
            return InputError(f"Only {self.remaining} s of the study are left, not {seconds:g}.")
        return InputError(f"{seconds} s is not a whole number of this study's steps of {self.step_size} s.")

    def forecast(self, name: str, seconds: int, interval: int = HOUR) -> Array:
        """Return the mean of a series, a plane or the weather in each `interval` of the next `seconds`."""
        return forecast(self._plant, self.elapsed, name, seconds, interval)

    def save(self) -> State:
        """Return the plant as it is now, for `restore`."""
        return self._saving().save()

    def restore(self, state: State) -> None:
        """Go back, or forward, to a saved state, with its controls and its results so far."""
        self._saving().restore(state)
        assert isinstance(self._driver, Alone), "no other has a history"
        self.elapsed = round(self._driver.master.elapsed)

    def _saving(self) -> History:
        if not self._release.alive:
            raise InputError("This run has been closed, or has failed. Start another.")
        if not isinstance(self._driver, Alone):
            raise InputError(
                "EnergyPlus cannot go back in time. To save and restore, give the plant its loads as a series."
            )
        outside = [node.name for node in self._plant.nodes if isinstance(node.slave, Hosted)]
        if outside := outside + [item.name for item in self._plant.controllers]:
            raise InputError(f"{outside[0]} keeps its state to itself, so this plant cannot be saved.")
        self._history = self._history or History(self._driver.master)
        return self._history

    def results(self) -> Results:
        """End a finished run: return what `run` would, and write the results folder if there is one."""
        if self._results is None:
            if not self.finished:
                raise InputError(f"The study is only at {self.time:%Y-%m-%d %H:%M}. Step until it is `finished`.")
            if not self._release.alive:
                raise RunError("This run was closed before its results were taken.")
            with contextlib.closing(self), system_errors():
                results = self._driver.finish().results
                conclude(self._study, results, silently)
                self._stage.publish(results)
            self._results = results
        return self._results

    def close(self) -> None:
        """End the engine, and let go of the results folder. Leaving the `with` block does this."""
        self._release()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        with contextlib.closing(self):
            if kind is None and self.finished and self._release.alive:
                self.results()
