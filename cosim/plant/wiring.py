"""Turn the `inputs` of a study into one source for each input of each slave.

Only temperatures travel round a fluid circuit. Each stream's flow is taken straight from the pump or coupling upstream
that sets it, and its specific heat from whatever names the circuit's fluid.
"""

import contextlib
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from cosim.errors import InputError, suggest
from cosim.files.units import clash
from cosim.master.graph import Connection, Node, Source
from cosim.plant.helpers import Junction, Sum
from cosim.plant.pipes import Passage, Pipes
from cosim.study.checking import setting_errors
from fmu.slave import Prepared, SettingError, Slave
from fmu.slave.contract import pack, start_values
from fmu.slave.entry import describe_exception

_BRANCHES = "Begin each branch with a pump, or divide the flow with a diverting_valve."
_NO_PUMP = "nothing sets this flow. Put a pump in the circuit, or give it."


@dataclass
class Part:
    """A slave of the study. `key` is its table in the file; `sources` may begin with inputs that we set."""

    key: str
    slave: Slave
    inputs: Mapping[str, Any]
    sources: dict[str, Source] = field(default_factory=dict)


class Wiring(Pipes):
    """Wires `parts`. `others` gives the unit of each output of the sources that are not slaves."""

    def __init__(self, file: str, parts: dict[str, Part], others: dict[str, dict[str, str]]) -> None:
        streams = dict.fromkeys(others, ()) | {name: part.slave.streams for name, part in parts.items()}
        super().__init__("fluid", streams, {name: part.key for name, part in parts.items()})
        self._file, self._parts = file, parts
        self._units = others | {
            name: {variable.name: variable.unit for variable in part.slave.outputs} for name, part in parts.items()
        }
        self._passages = [(name, stream) for name, part in parts.items() for stream in part.slave.streams]
        self._helpers: list[Node] = []
        self.connections: list[Connection] = []

    def nodes(self) -> list[Node]:
        """Check the connections, prepare the slaves, and return them with the helpers that they need."""
        with setting_errors(self._file):
            for name, part in self._parts.items():
                self._connect(name, part)
            self.check_branches(self._sets_flow, _BRANCHES)
            for passage in self.upstream:
                self._inflow(passage, ())
                self._join(passage, ())
            prepared = {}
            for name, part in self._parts.items():
                with self._blame(part):
                    prepared[name] = part.slave.prepare(frozenset(part.sources))
                    _check_numbers(prepared[name])
            self._share_fluids(prepared)
        nodes = []
        for name, part in self._parts.items():
            with self._blame(part):
                start = start_values(part.slave, prepared[name], frozenset(part.sources))
            nodes.append(Node(name, part.slave, prepared[name], part.sources, start))
        return nodes + self._helpers

    @contextlib.contextmanager
    def _blame(self, part: Part) -> Iterator[None]:
        try:
            yield
        except SettingError as error:
            raise InputError(f"{self._file}, {part.key}.{error}") from None
        except Exception as error:
            if part.slave.prepare.__module__.startswith(("fmu.", "cosim.")):
                raise
            cause = describe_exception(error, part.slave.prepare.__code__.co_filename)
            raise InputError(f"{self._file}, {part.key}: it could not be prepared. {cause}") from None

    def _connect(self, name: str, part: Part) -> None:
        units = {variable.name: variable.unit for variable in part.slave.inputs if variable.name not in part.sources}
        inlets = {stream.inlet: stream for stream in part.slave.streams}
        by_temperature = {stream.inlet_temperature: stream for stream in part.slave.streams}
        outlets = {f"{owner}.{stream.outlet_temperature}": (owner, stream) for owner, stream in self._passages}
        for key, value in part.inputs.items():
            values = value if isinstance(value, list) and value else [value]
            if key in inlets:
                self.lay((name, inlets[key]), values, [inlets[key].inlet_temperature], part.inputs)
            elif key not in units:
                self.refuse(name, key, f"is not an input of this component.{suggest(key, [*inlets, *units])}")
            elif key in by_temperature and isinstance(value, str) and value in outlets:
                self.upstream[name, by_temperature[key]] = [outlets[value]]
            else:
                total, *rest = (self._source(name, key, item, units[key]) for item in values)
                for source in rest:
                    total = f"{self._helper(Sum(), first=total, second=source)}.total"
                part.sources[key] = total
        for stream in part.slave.streams:
            for owner, other in self.upstream.get((name, stream), ()):
                self.connections.append(Connection(owner, name, f"{other.outlet} to {stream.inlet}", True))

    def _source(self, name: str, key: str, value: Any, unit: str) -> Source:
        if isinstance(value, int | float) and math.isfinite(value):
            return float(value)
        owner, output = self.split(name, key, value, 'a number or "component.output"')
        if output not in self._units[owner]:
            self.refuse(name, key, f'{owner} has no output "{output}".{suggest(output, self._units[owner])}')
        if clash(self._units[owner][output], unit):
            remedy = " Give the column a `density`." * ((unit, self._units[owner][output]) == ("kg/s", "m3/s"))
            self.refuse(name, key, f"takes {unit}, but {value} is in {self._units[owner][output]}.{remedy}")
        self.connections.append(Connection(owner, name, f"{output} to {key}", False))
        return str(value)

    def _helper(self, slave: Slave, **sources: Source) -> str:
        name, given = f"{type(slave).__name__.lower()} {len(self._helpers) + 1}", frozenset(sources)
        prepared = slave.prepare(given)
        self._helpers.append(Node(name, slave, prepared, sources, start_values(slave, prepared, given), hidden=True))
        return name

    def _sets_flow(self, passage: Passage) -> bool:
        name, stream = passage
        return stream.mass_flow in self._units[name] or stream.mass_flow in self._parts[name].inputs

    def _flow(self, passage: Passage, downstream: tuple[Passage, ...]) -> Source:
        """Return the source of the flow that leaves a stream."""
        name, stream = passage
        if stream.outlet_mass_flow == stream.mass_flow:
            return self._inflow(passage, downstream)
        if any(other[0] == name and other[1].inlet == stream.inlet for other in downstream):
            self.refuse(name, stream.mass_flow, _NO_PUMP)
        for other in self.upstream:
            if other[0] == name and other[1].inlet == stream.inlet:
                self._inflow(other, downstream)
        return f"{name}.{stream.outlet_mass_flow}"

    def _inflow(self, passage: Passage, downstream: tuple[Passage, ...]) -> Source:
        """Return the source of the flow into a stream, and make it that stream's input."""
        name, stream = passage
        sources = self._parts[name].sources
        if stream.mass_flow in self._units[name]:
            return f"{name}.{stream.mass_flow}"
        if stream.mass_flow not in sources:
            if passage in downstream or passage not in self.upstream:
                self.refuse(name, stream.mass_flow, _NO_PUMP)
            sources[stream.mass_flow] = self._join(passage, (*downstream, passage))
        return sources[stream.mass_flow]

    def _join(self, passage: Passage, downstream: tuple[Passage, ...]) -> Source:
        """Give a stream its inlet temperature, mixing its sources if there are several, and return their flow."""
        name, stream = passage
        sources = self._parts[name].sources
        if stream.inlet_temperature in sources:
            return sources.get(stream.mass_flow, 0.0)
        first, *rest = self.upstream[passage]
        temperature = f"{first[0]}.{first[1].outlet_temperature}"
        flow = self._flow(first, downstream) if rest or not self._sets_flow(passage) else 0.0
        for other in rest:
            junction = self._helper(
                Junction(),
                first_temperature=temperature,
                first_flow=flow,
                second_temperature=f"{other[0]}.{other[1].outlet_temperature}",
                second_flow=self._flow(other, downstream),
            )
            temperature, flow = f"{junction}.temperature", f"{junction}.flow"
        sources[stream.inlet_temperature] = temperature
        return flow

    def _share_fluids(self, prepared: dict[str, Prepared]) -> None:
        """Give all streams of a circuit one specific heat: a coupling's, else a given one, else a slave's own."""
        circuits = {passage: [passage] for passage in self._passages}
        for passage in self._passages:
            name, stream = passage
            branches = [(name, other) for other in self._parts[name].slave.streams if other.inlet == stream.inlet]
            for other in self.upstream.get(passage, []) + branches:
                joined = list(dict.fromkeys(circuits[passage] + circuits[other]))
                circuits |= dict.fromkeys(joined, joined)
        fluids: dict[Passage, Source] = {}
        for (name, stream), circuit in circuits.items():
            named = [(owner, other.specific_heat) for owner, other in circuit]
            offers: list[Source] = [f"{owner}.{key}" for owner, key in named if key in self._units[owner]]
            if not offers:
                offers += [self._parts[owner].sources[key] for owner, key in named if key in self._parts[owner].sources]
            if not offers:
                offers += [prepared[owner].start[key] for owner, key in named if key in prepared[owner].start]
            numbers = [offer for offer in offers if not isinstance(offer, str)]
            if numbers and max(numbers) > 1.01 * min(numbers):
                self.refuse(name, stream.inlet, "this circuit is given two different fluids. Make them the same.")
            if offers and any(variable.name == stream.specific_heat for variable in self._parts[name].slave.inputs):
                fluids[name, stream] = offers[0]
        for (name, stream), source in fluids.items():
            self._parts[name].sources[stream.specific_heat] = source


def _check_numbers(prepared: Prepared) -> None:
    try:
        pack(prepared.parameters), pack(prepared.state)
    except (AttributeError, TypeError, ValueError) as error:
        problem = f"`prepare` must return a Prepared, and parameters and state must be named numbers ({error})."
        raise SettingError("type", problem) from None
