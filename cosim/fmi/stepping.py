"""Fit an FMU, which keeps its state to itself, to the master's try and accept.

The slave's state is only a count of accepted steps and their time. If the count has moved on since the last call, then
that call was accepted, because the master always accepts the last try.
"""

import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from cosim.fmi.divergence import Watch
from cosim.fmi.hosts import FmpyHost, Host, PyfmiHost
from cosim.fmi.reading import SURELY_KELVIN, Contents, Scalar
from fmu.slave.contract import KELVIN

_MOST_WARNINGS = 5


@dataclass(frozen=True)
class Plan:
    """An FMU, and how it is to be run."""

    contents: Contents
    loader: str
    parameters: Mapping[str, Any]
    inputs: Sequence[Scalar]
    outputs: Sequence[Scalar]
    max_step: float | None


class Stepper:
    """One run of an FMU. Whatever goes wrong in it is raised as a RuntimeError."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._rolls_back = plan, plan.contents.rolls_back
        self._inputs, self._outputs = _by_type(plan.inputs), _by_type(plan.outputs)
        self._count = -1.0
        self._pending: tuple[float, float, dict[str, float]] | None = None
        self._held: dict[str, float] = {}
        self._dt: float | None = None
        self._warnings: dict[str, None] = {}
        self._watches = {
            item.name: Watch(item.unit.base == "degC" and not item.maybe_difference) for item in plan.outputs
        }
        self._host = _instantiate(plan)

    def advance(
        self, count: float, time: float, dt: float, values: dict[str, float], delayed: bool
    ) -> dict[str, float]:
        """Try a step after `count` accepted ones.

        If `delayed`, answer with the last outputs, and step on acceptance.
        """
        try:
            if self._count < 0:
                self._host.initialise(time, functools.partial(self._set, values))
                self._read()
            if count != self._count:
                self._count = count
                self._accept()
                if self._rolls_back:
                    self._host.save()
            elif self._rolls_back:
                self._host.messages.clear()
                self._host.restore()
            if delayed:
                self._pending = (time, dt, values)
            else:
                self._advance(time, dt, values)
        except _Diverged as error:
            raise RuntimeError(str(error)) from None
        except Exception as error:
            raise RuntimeError(explain(self._host, error)) from None
        return self._held

    def _accept(self) -> None:
        if self._pending:
            self._advance(*self._pending)
            self._pending = None
        for message in self._host.messages[: max(_MOST_WARNINGS - len(self._warnings), 0)]:
            self._warnings[f"the FMU says: {message.rstrip('.')}"] = None
        self._host.messages.clear()
        for item in self._plan.outputs if self._dt else ():
            if self._watches[item.name].diverges(self._held[item.name]):
                raise self._diverged(item.name)
            if item.maybe_difference and self._held[item.name] + KELVIN < SURELY_KELVIN:
                guess = f'"{item.name}" is in K, and was taken as a temperature, far below freezing'
                self._warnings[f'{guess}. If it is a difference, set units."{item.name}" = ""'] = None

    def _diverged(self, name: str) -> "_Diverged":
        usual = self._plan.contents.usual_step
        return _Diverged(
            f'its output "{name}" has run away, to {self._held[name]:.3g}, so its solver seems unstable at steps of '
            f"{self._dt:g} s. Set `max_step` to far fewer seconds" + (f"; the FMU suggests {usual:g}" if usual else "")
        )

    def _advance(self, time: float, dt: float, values: Mapping[str, float]) -> None:
        """Step in as many equal parts as `max_step` asks for. A power is the mean of those, which keeps its energy."""
        parts = math.ceil(dt / (self._plan.max_step or dt) - 1e-9)
        dt /= parts
        if not self._plan.contents.variable_step and not math.isclose(dt, self._dt or dt):
            raise RuntimeError(
                f"it takes steps of one size only, but {dt:g} s came after {self._dt:g} s. Set `max_step` to a size "
                "that divides both"
            )
        self._dt = dt
        self._set(values)
        powers = dict.fromkeys((item.name for item in self._plan.outputs if item.unit.base == "W" and parts > 1), 0.0)
        for part in range(parts):
            self._host.step(time + part * dt, dt, may_go_back=self._rolls_back and part > 0)
            if powers or part == parts - 1:
                self._read()
                powers = {name: total + self._held[name] / parts for name, total in powers.items()}
        self._held |= powers
        if lost := [name for name, value in self._held.items() if not math.isfinite(value)]:
            raise self._diverged(lost[0])

    def _set(self, values: Mapping[str, float]) -> None:
        for group in self._inputs:
            self._host.set(group, [to_fmu(variable, values[variable.name]) for variable in group])

    def _read(self) -> None:
        for group in self._outputs:
            for variable, value in zip(group, self._host.get(group), strict=True):
                self._held[variable.name] = value * variable.unit.factor + variable.unit.offset

    def close(self, finished: bool) -> list[str]:
        try:
            if finished:
                self._accept()
            self._host.close(healthy=finished)
        except Exception as error:
            self._warnings[f"it failed as the run ended: {explain(self._host, error)}"] = None
        return list(self._warnings)


class _Diverged(ArithmeticError):
    """An output has run away."""


def _instantiate(plan: Plan) -> Host:
    """Return an instance with its parameters set, the structural ones in configuration mode."""
    try:
        host: Host = (PyfmiHost if plan.loader == "pyfmi" else FmpyHost)(plan.contents)
    except Exception as error:
        raise RuntimeError(str(error)) from None
    variables = [plan.contents.variables[name] for name in plan.parameters]
    structural = [item for item in variables if item.causality == "structuralParameter"]

    def set_all(chosen: list[Scalar]) -> None:
        for item in chosen:
            host.set([item], [to_fmu(item, plan.parameters[item.name])])

    try:
        if structural:
            host.configure(functools.partial(set_all, structural))
        set_all([item for item in variables if item not in structural])
    except Exception as error:
        cause = explain(host, error)
        host.close(healthy=False)
        raise RuntimeError(cause) from None
    return host


def to_fmu(variable: Scalar, value: Any) -> Any:
    """Return a value in the FMU's own unit and type."""
    if variable.type == "String":
        return value
    if variable.type == "Boolean":
        return bool(value >= 0.5)
    value = (value - variable.unit.offset) / variable.unit.factor
    return round(value) if "Int" in variable.type else value


def explain(host: Host, error: Exception) -> str:
    """Return what the FMU logged about a failure, or else what its host says."""
    return "; ".join(host.messages[-3:]) or str(error)


def _by_type(variables: Sequence[Scalar]) -> list[list[Scalar]]:
    kinds = dict.fromkeys(variable.type for variable in variables)
    return [[variable for variable in variables if variable.type == kind] for kind in kinds]
