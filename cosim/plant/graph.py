"""A plant as the master takes it: plain data that can be sent to another process."""

from dataclasses import dataclass, field
from typing import TypeAlias

from cosim.clock import Calendar
from cosim.study.series import Signal
from fmu.slave import Prepared, Slave, Variable

Source: TypeAlias = str | float
"""Where an input comes from: "component.output", or a constant."""


@dataclass
class Node:
    """A prepared slave. `start` holds every variable's first value. A hidden node is a helper of the wiring."""

    name: str
    slave: Slave
    prepared: Prepared
    sources: dict[str, Source]
    start: dict[str, float]
    hidden: bool = False


@dataclass(frozen=True)
class Connection:
    """A connection as the user wrote it, between two components."""

    source: str
    target: str
    label: str
    fluid: bool


@dataclass
class Plant:
    """Slaves with their connections. `externals` are set from outside before each step; `columns` are recorded."""

    calendar: Calendar
    nodes: list[Node] = field(default_factory=list)
    signals: dict[str, Signal] = field(default_factory=dict)
    externals: list[str] = field(default_factory=list)
    columns: dict[str, Variable] = field(default_factory=dict)
    connections: list[Connection] = field(default_factory=list)
