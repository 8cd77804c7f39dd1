"""Step one slave by hand, from Python."""

import math
import warnings
from types import SimpleNamespace
from typing import Any

import numpy as np

from fmu.slave.contract import SettingError, Slave, pack, start_values
from fmu.slave.entry import NOT_FINITE, STEP, WARNING_BITS, Entry


class StepError(RuntimeError):
    """A step that the slave could not take. Its state is as it was before."""


class Instance:
    """A slave with a state of its own, which starts undisturbed."""

    def __init__(self, slave: Slave) -> None:
        self._slave = slave
        self._given: frozenset[str] | None = None
        self._state: np.ndarray[Any, Any] | None = None
        self._warned = 0

    def step(self, dt: float, **inputs: float) -> SimpleNamespace:
        """Advance by `dt` seconds and return the outputs. An input that is left out takes its start value."""
        if not 0 < dt < math.inf:
            raise ValueError(f"dt must be a positive number of seconds, not {dt}")
        if inputs.keys() != self._given:
            self._prepare(frozenset(inputs))
        _, state, input_record, outputs = self._records
        for name, value in inputs.items():
            input_record[name] = value
        before = state.copy()
        status = self._step(*self._addresses, dt)
        if status >= 0 and not np.isfinite(outputs.view(np.float64)).all():
            status = NOT_FINITE
        if status < 0:
            state[:] = before
            raise StepError(f"{type(self._slave).__name__}: {self._entry.explain(status)}")
        if fresh := status & ~self._warned:
            self._warned |= status
            for bit in range(WARNING_BITS):
                if fresh >> bit & 1:
                    warnings.warn(f"{type(self._slave).__name__}: {self._entry.explain(1 << bit)}", stacklevel=2)
        return SimpleNamespace(**dict(zip(outputs.dtype.names, outputs.item(), strict=True)))

    def _prepare(self, given: frozenset[str]) -> None:
        names = [variable.name for variable in self._slave.inputs]
        if unknown := sorted(given.difference(names)):
            raise SettingError(unknown[0], f"is not an input. The inputs are {', '.join(names)}.")
        prepared = self._slave.prepare(given)
        for warning in prepared.warnings:
            warnings.warn(f"{type(self._slave).__name__}: {warning}", stacklevel=3)
        start = start_values(self._slave, prepared, given)
        if self._state is None:
            self._state = pack(prepared.state)
        self._records: tuple[Any, ...] = (
            pack(prepared.parameters),
            self._state,
            pack({name: start[name] for name in names}),
            pack({variable.name: start[variable.name] for variable in self._slave.outputs}),
        )
        self._addresses = [record.ctypes.data for record in self._records]
        self._entry = Entry(self._slave, self._records)
        self._step = STEP(self._entry.address)
        self._given = given
