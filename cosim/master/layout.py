"""Give every number of a plant its slot, and write the tables that the compiled master follows."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cosim.master.graph import Node, Plant, Source
from cosim.master.ordering import order
from cosim.master.records import EXERGY, GROUP, LINK, NODE, TERM, WORK_VECTORS
from fmu.slave.contract import Array, pack

_ZERO, _ONE = "constant zero", "constant one"


class Layout:
    """The slots and tables of a plant. It holds no addresses: those of `nodes` are left for the master to fill in."""

    def __init__(self, plant: Plant) -> None:
        groups = order(plant.nodes)
        self.ordered = [node for group in groups for node in group.nodes]
        self.slots: dict[str, int] = {}
        self._start: list[float] = []
        states = [self._place(None, pack(node.prepared.state)) for node in self.ordered]
        by_name = {node.name: node for node in plant.nodes}
        sensed = {(node.name, name): str(node.sources[name]) for node in self.ordered for name in node.sensed(by_name)}
        for output in dict.fromkeys(sensed.values()):
            self.slots[f"last {output}"] = len(self._start)
            self._start.append(plant.first_value(output))
        self.state_count = len(self._start)
        outputs = [self._place(node.name, _record(node, node.slave.outputs)) for node in self.ordered]
        inputs = [self._place(f"{node.name} input", _record(node, node.slave.inputs)) for node in self.ordered]
        self.first_external = len(self._start)
        for name in [*plant.externals, *plant.signals, _ZERO, _ONE]:
            self.slots[name] = len(self._start)
            self._start.append(float(name == _ONE))
        for name in [*(control.slot for control in plant.controls.values()), *plant.observed]:
            self.slots[name] = len(self._start)
            self._start.append(np.nan)
        for name in plant.signals:
            self._start[self.slots[name]] = plant.first_value(name)
        first_slopes = []
        for group in groups:
            first_slopes.append(len(self._start))
            self._start += (-np.eye(len(group.torn))).ravel().tolist()
        self._exergy = self._place_exergy(plant)
        self.values: Array = np.array(self._start)
        self.places = list(zip(states, inputs, outputs, strict=True))

        links: list[tuple[int, int]] = []
        terms: list[tuple[int, int, int, int, float]] = []
        self.nodes = np.zeros(len(self.ordered), NODE)
        torn = [name for group in groups for name in group.torn]
        for row, node, (place, _), (state, _) in zip(self.nodes, self.ordered, outputs, states, strict=True):
            row["first_link"], row["first_term"] = len(links), len(terms)
            for name, source in node.links(by_name).items():
                slot = self.slots[f"last {sensed[node.name, name]}" if (node.name, name) in sensed else source]
                links.append((slot, self.slots[f"{node.name} input.{name}"]))
            terms += self._terms(node) if node.prepared.balanced else ()
            row["end_link"], row["end_term"] = len(links), len(terms)
            row["first_output"], row["end_output"] = place.start, place.stop
            row["first_state"], row["end_state"] = state.start, state.stop
            row["is_torn"] = any(place.start <= self.slots[name] < place.stop for name in torn)
        self._first_sensor = len(links)
        links += [(self.slots[source], self.slots[f"last {source}"]) for source in dict.fromkeys(sensed.values())]
        self.links, self.terms = np.array(links, LINK), np.array(terms, TERM)

        rows, first_node, first_torn = [], 0, 0
        for group, first_slope in zip(groups, first_slopes, strict=True):
            end_node, end_torn = first_node + len(group.nodes), first_torn + len(group.torn)
            rows.append((first_node, end_node, first_torn, end_torn, 1, 0, 0, first_slope))
            first_node, first_torn = end_node, end_torn
        self.groups = np.array(rows, GROUP)
        self.torn = np.array([self.slots[name] for name in torn], np.int64)

    def _place(self, owner: str | None, record: Any) -> tuple[slice, np.dtype[np.void]]:
        first = len(self._start)
        self._start += record.view(np.float64).tolist()
        if owner is not None:
            self.slots |= {f"{owner}.{name}": first + index for index, name in enumerate(record.dtype.names)}
        return slice(first, len(self._start)), record.dtype

    def _place_exergy(self, plant: Plant) -> dict[str, int]:
        """Write the table `exergy`, give its constants and accounts their slots, and return its counts."""

        def slot_of(source: Source) -> int:
            if (name := str(source)) not in self.slots:
                self.slots[name] = len(self._start)
                self._start.append(0.0 if isinstance(source, str) else source)
            return self.slots[name]

        dead_state = slot_of(plant.dead_state or 0.0)
        read = [[slot_of(item) for item in (flow.amount, flow.heat, flow.high, flow.low)] for flow in plant.exergy]
        first = len(self._start)
        rows = []
        for flow, slots in zip(plant.exergy, read, strict=True):
            accounts = (f"{flow.account}.exergy_supplied", f"{flow.account}.exergy_product", flow.total)
            rows.append((flow.worth, *slots, *map(slot_of, accounts), flow.sign))
        for name, column in plant.columns.items():
            if str(column.role).startswith("exergy_"):
                slot_of(name)
        self.exergy = np.array(rows, EXERGY)
        accounts_at = {"first_account": first, "end_account": len(self._start)}
        return {"exergy_count": len(rows), "dead_state": dead_state, **accounts_at}

    def tables(self) -> dict[str, np.ndarray[Any, Any]]:
        """Return what a try needs beside the values, by the names of the master's fields."""
        largest_loop = max((self.groups["end_torn"] - self.groups["first_torn"]).tolist(), default=0)
        work = np.zeros((WORK_VECTORS + largest_loop) * largest_loop)
        return {"nodes": self.nodes, "links": self.links, "groups": self.groups, "torn": self.torn, "work": work}

    def counts(self) -> dict[str, int]:
        """Return the sizes that a try needs, by the names of the master's fields."""
        sensors = {"first_sensor": self._first_sensor, "end_sensor": len(self.links)}
        return {"state_count": self.state_count, "group_count": len(self.groups), **sensors, **self._exergy}

    def slot(self, node: Node, name: str) -> int:
        """Return the slot of an output, or the slot that feeds an input."""
        source = node.sources.get(name)
        if isinstance(source, str):
            return self.slots[source]
        return self.slots.get(f"{node.name}.{name}", self.slots.get(f"{node.name} input.{name}", -1))

    def _terms(self, node: Node) -> Iterator[tuple[int, int, int, int, float]]:
        one, zero = self.slots[_ONE], self.slots[_ZERO]
        for variable, sign in node.powers():
            yield one, one, self.slot(node, variable.name), zero, sign
        for names in node.passages():
            flow, heat, high, low = (self.slot(node, name) for name in names)
            yield flow, heat, high, low, 1.0


def _record(node: Node, variables: Any) -> Any:
    constants = {name: source for name, source in node.sources.items() if not isinstance(source, str)}
    return pack({variable.name: constants.get(variable.name, node.start[variable.name]) for variable in variables})
