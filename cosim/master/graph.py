"""A plant as the master takes it: plain data that can be sent to another process."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from cosim.clock import HOUR, Calendar
from cosim.master.records import Worth
from fmu.slave import Prepared, Slave, Variable
from fmu.slave.contract import Array

Source: TypeAlias = str | float
"""Where an input comes from: "component.output", or a constant."""


@dataclass(frozen=True)
class Signal:
    """Values that each hold for `interval` seconds. `day_rows` gives the row at which each simulated day begins."""

    unit: str
    values: Array
    interval: int
    day_rows: list[int]


@dataclass
class Node:
    """A prepared slave. `start` holds every variable's first value. A hidden node is a helper of the wiring."""

    name: str
    slave: Slave
    prepared: Prepared
    sources: dict[str, Source]
    start: dict[str, float]
    hidden: bool = False

    def source_of(self, name: str) -> Source:
        """Return where the value of one of its variables is found."""
        if any(item.name == name for item in self.slave.outputs):
            return f"{self.name}.{name}"
        return self.sources.get(name, self.start[name])

    def powers(self) -> list[tuple[Variable, int]]:
        """Return the powers that cross its boundary other than with a stream, each with +1 if it enters or -1."""
        variables = self.slave.inputs + self.slave.outputs
        return [(item, sign) for item in variables if (sign := self.prepared.energy.get(item.name, item.energy))]

    def passages(self) -> list[tuple[str, str, str, str]]:
        """Return the names of the flow, the specific heat, the inlet and the outlet of each connected stream."""
        return [
            (stream.outlet_mass_flow, stream.specific_heat, stream.inlet_temperature, stream.outlet_temperature)
            for stream in self.slave.streams
            if stream.inlet_temperature in self.sources
        ]

    def links(self, nodes: Mapping[str, "Node"]) -> dict[str, str]:
        """Return the source of each connected input. An output that only repeats an input is passed over."""
        links = {name: source for name, source in self.sources.items() if isinstance(source, str)}
        for name, source in links.items():
            owner, _, output = source.partition(".")
            if owner in nodes and isinstance(
                first := nodes[owner].sources.get(nodes[owner].slave.echoes.get(output, "")), str
            ):
                links[name] = first
        return links

    def sensed(self, nodes: Mapping[str, "Node"]) -> list[str]:
        """Return the inputs that read one of these nodes as the last accepted step left it."""
        late = []
        for variable in self.slave.inputs:
            owner, _, output = str(self.sources.get(variable.name)).partition(".")
            if variable.sensor and owner in nodes:
                late += [
                    variable.name
                    for item in nodes[owner].slave.outputs
                    if item.name == output and not item.uncontrolled
                ]
        return late


@dataclass(frozen=True)
class Connection:
    """A connection as the user wrote it, between two components."""

    source: str
    target: str
    label: str
    fluid: bool


@dataclass(frozen=True)
class ExergyFlow:
    """A flow of exergy into a component's `account`, which may also count towards a `total` of the plant."""

    account: str
    worth: Worth
    sign: int
    amount: Source
    heat: Source
    high: Source
    low: Source
    total: str = ""


@dataclass(frozen=True)
class Control:
    """A value that is set between steps, and is NaN until then. If it is `needed`, nothing stands in for it."""

    slot: str
    lowest: float = -math.inf
    highest: float = math.inf
    needed: bool = False


@dataclass(frozen=True)
class Sampled:
    """A user's controller: the class `kind` of `file`, which is made with `options` and called every `period` s."""

    name: str
    kind: type
    file: str
    options: dict[str, Any]
    period: int
    controls: list[str]


@dataclass
class Plant:
    """Slaves with their connections. `externals` are set from outside before each step; `columns` are recorded."""

    calendar: Calendar
    nodes: list[Node] = field(default_factory=list)
    signals: dict[str, Signal] = field(default_factory=dict)
    externals: list[str] = field(default_factory=list)
    columns: dict[str, Variable] = field(default_factory=dict)
    connections: list[Connection] = field(default_factory=list)
    constants: dict[str, float] = field(default_factory=dict)
    """The study's constant inputs, if they were left open for an export."""
    exergy: list[ExergyFlow] = field(default_factory=list)
    dead_state: Source | None = None
    controls: dict[str, Control] = field(default_factory=dict)
    controllers: list[Sampled] = field(default_factory=list)
    seen: list[str] = field(default_factory=list)
    """What a controller is shown: the columns, and the engine's variables in `observed`."""
    observed: list[str] = field(default_factory=list)
    outlook: dict[str, Signal] = field(default_factory=dict)
    """Weather that only forecasts read."""
    step_size: int = HOUR
    """The seconds of which a control period is a whole number."""
    readings: dict[str, dict[str, Any]] = field(default_factory=dict)
    """How each signal of a series was read."""
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def trial(self, changes: Mapping[str, Mapping[str, Any]], columns: Iterable[str]) -> "Plant":
        """Return this plant with some settings changed, by component, recording only `columns`. Nothing is checked."""
        nodes = [
            replace(node, prepared=node.slave.model_copy(update=changes[node.name]).prepare(frozenset(node.sources)))
            if node.name in changes
            else node
            for node in self.nodes
        ]
        return replace(self, nodes=nodes, exergy=[], columns={name: Variable(name, "", "") for name in columns})

    def first_value(self, source: Source) -> float:
        """Return what a source gives before the first step."""
        if not isinstance(source, str):
            return source
        if source in self.signals:
            return float(self.signals[source].values[self.signals[source].day_rows[0]])
        owner, _, output = source.partition(".")
        return next((node.start[output] for node in self.nodes if node.name == owner), self.constants.get(source, 0.0))
