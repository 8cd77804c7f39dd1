"""Saved states of a plant. Each keeps only the hours since the one that it grew from, so saving often is cheap."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cosim.errors import InputError
from cosim.master.master import Master
from fmu.slave.contract import Array


@dataclass(frozen=True, eq=False, repr=False)
class State:
    """A plant as it was at one time, with its results so far."""

    history: "History"
    parent: "State | None"
    depth: int
    memory: list[np.ndarray[Any, Any]]
    first_hour: int
    hours: Array


class History:
    """The tree of a master's saved states."""

    def __init__(self, master: Master) -> None:
        self._master = master
        self._current = State(self, None, 0, [], 0, master.hourly[:1].copy())

    def save(self) -> State:
        master, parent = self._master, self._current
        first = parent.first_hour + len(parent.hours) - 1
        memory = [array.copy() for array in master.memory()]
        self._current = State(
            self, parent, parent.depth + 1, memory, first, master.hourly[first : master.hour + 1].copy()
        )
        return self._current

    def restore(self, state: State) -> None:
        if not isinstance(state, State) or state.history is not self:
            raise InputError("That is not a state which `save` has returned in this run.")
        master, way, ours, theirs = self._master, [state], self._current, state
        while ours is not theirs and theirs.parent and ours.parent:
            if theirs.depth < ours.depth:
                ours = ours.parent
            else:
                way.append(theirs := theirs.parent)
        while ours is not theirs and theirs.parent:
            way.append(theirs := theirs.parent)
        master.hourly[state.first_hour : master.hour + 1] = 0.0
        for passed in reversed(way):
            master.hourly[passed.first_hour : passed.first_hour + len(passed.hours)] = passed.hours
        for array, saved in zip(master.memory(), state.memory, strict=True):
            array[...] = saved
        self._current = state
