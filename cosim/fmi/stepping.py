"""Fit an FMU, which keeps its state to itself, to the master's try and accept.

The slave's state is only a count of accepted steps and their time. If the count has moved on since the last call, then
that call was accepted, because the master always accepts the last try.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from cosim.fmi.hosts import Host
from cosim.fmi.reading import Scalar
from fmu.slave import Record

_MOST_WARNINGS = 5


class Stepper:
    """One run of an FMU. A `delayed` one answers tries with its last outputs, and steps once they are accepted."""

    def __init__(
        self, host: Host, inputs: Sequence[Scalar], outputs: Sequence[Scalar], rolls_back: bool, fixed_step: bool
    ) -> None:
        self._host, self._rolls_back, self._fixed_step = host, rolls_back, fixed_step
        self._inputs, self._outputs = _by_type(inputs), _by_type(outputs)
        self._count = -1.0
        self._pending: tuple[float, float, dict[str, float]] | None = None
        self._held: dict[str, float] = {}
        self._dt: float | None = None
        self._warnings: dict[str, None] = {}

    def step(self, parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        values = {variable.name: float(inputs[variable.name]) for group in self._inputs for variable in group}
        try:
            if self._count < 0:
                self._set(values)
                self._host.initialise()
                self._read()
            if state.count != self._count:
                self._count = float(state.count)
                self._accept()
                if self._rolls_back:
                    self._host.save()
            elif self._rolls_back:
                self._host.messages.clear()
                self._host.restore()
            if parameters.delayed:
                self._pending = (float(state.time), dt, values)
            else:
                self._advance(float(state.time), dt, values)
        except Exception as error:
            raise RuntimeError(explain(self._host, error)) from None
        for name, value in self._held.items():
            outputs[name] = value
        state.count += 1
        state.time += dt
        return 0

    def _accept(self) -> None:
        if self._pending:
            self._advance(*self._pending)
            self._pending = None
        for message in self._host.messages[: max(_MOST_WARNINGS - len(self._warnings), 0)]:
            self._warnings[message] = None
        self._host.messages.clear()

    def _advance(self, time: float, dt: float, values: Mapping[str, float]) -> None:
        if self._fixed_step and dt != (self._dt or dt):
            raise RuntimeError(f"it takes steps of one size only, but {dt:g} s came after {self._dt:g} s")
        self._dt = dt
        self._set(values)
        self._host.step(time, dt)
        self._read()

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
        return [f"the FMU says: {message.rstrip('.')}" for message in self._warnings]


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
