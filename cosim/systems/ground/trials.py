"""Simulate a study's whole plant with one field at other lengths."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from cosim.coupling.replay import run_or_replay
from cosim.errors import Progress
from cosim.master.graph import Plant
from cosim.systems.ground.length_search import Hourly
from fmu.ground.neighbours import Neighbour
from fmu.slave.contract import Array


@dataclass(frozen=True)
class Trials:
    """Gives the `outputs` of the field `name`.

    A building is replayed from its `trace`; without one, steps are `step` s.
    """

    plant: Plant
    name: str
    outputs: Sequence[str]
    step: int
    trace: Array | None
    progress: Progress

    def __call__(self, length: float) -> Hourly:
        self.progress(f"Trying {length:g} m", 0.0)
        trial = self.plant.trial(self._changes(length), [f"{self.name}.{output}" for output in self.outputs])
        hourly = run_or_replay(trial, self.step, self.trace).hourly
        return dict(zip(self.outputs, hourly.T.copy(), strict=True))

    def _changes(self, length: float) -> dict[str, dict[str, Any]]:
        """Return the field's own change, and that of its links with its neighbours."""
        field = next(node.slave for node in self.plant.nodes if node.name == self.name)
        changes: dict[str, dict[str, Any]] = {self.name: {"length": length}}
        longer = field.model_copy(update={"length": length})
        for node in self.plant.nodes:
            if isinstance(node.slave, Neighbour):
                changes[node.name] = {"fields": [longer if item is field else item for item in node.slave.fields]}
        return changes
