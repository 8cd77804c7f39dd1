"""List the flows of exergy in a plant, from the powers and streams that its slaves declare."""

from collections.abc import Iterator
from dataclasses import replace

from cosim.errors import suggest
from cosim.extension.hours import COOLING, HEATING
from cosim.extension.system import duties
from cosim.master.graph import ExergyFlow, Node, Plant, Source
from cosim.master.records import Worth
from cosim.plant.helpers import Junction, Sum
from cosim.plant.ports import LoadPort, PlantPort, ZonePort
from cosim.study.schema import Exergy
from fmu.slave import SettingError, Variable

MIXING, SYSTEM = "mixing of flows", "whole plant"
DELIVERED, STORED = f"{SYSTEM}.exergy_delivered", f"{SYSTEM}.exergy_stored"
_DELIVERING = (*HEATING, *COOLING, "conditioning", "hot_water", "generation")


def add_exergy(plant: Plant, settings: Exergy) -> None:
    """Give a wired plant its flows of exergy, and the columns into which the master adds them."""
    plant.dead_state = "weather.air_temperature" if settings.dead_state == "outdoor" else settings.dead_state
    temperatures = [name for name, column in plant.columns.items() if column.unit == "degC"]
    if isinstance(plant.dead_state, str) and plant.dead_state not in temperatures:
        problem = f'should be "outdoor", a number in degrees C, or an output.{suggest(plant.dead_state, temperatures)}'
        raise SettingError("exergy.dead_state", problem)
    plant.exergy = list(_Flows(plant, settings.sun_temperature))
    for account in dict.fromkeys(flow.account for flow in plant.exergy if flow.account):
        supplied, product = f"{account}.exergy_supplied", f"{account}.exergy_product"
        plant.columns[supplied] = Variable(supplied, "W", "Exergy that it takes", role="exergy_supplied")
        plant.columns[product] = Variable(product, "W", "Exergy that it gives", role="exergy_product")
    plant.columns[DELIVERED] = Variable(DELIVERED, "W", "Exergy that serves a purpose", role="exergy_delivered")
    plant.columns[STORED] = Variable(STORED, "W", "Rise of the exergy in stores", role="exergy_stored")


class _Flows:
    def __init__(self, plant: Plant, sun_temperature: float) -> None:
        self._nodes, self._sun = {node.name: node for node in plant.nodes}, sun_temperature
        ports = PlantPort | LoadPort | ZonePort
        self._own = {
            node.name: node
            for node in plant.nodes
            if node.prepared.balanced and not (node.hidden or isinstance(node.slave, ports))
        }
        self._passed_on = {
            giver
            for node in self._own.values()
            for item, _ in node.powers()
            for giver in self._parts(node.sources.get(item.name))
        }
        self._read = {source for node in plant.nodes for source in node.sources.values()}

    def __iter__(self) -> Iterator[ExergyFlow]:
        mixed: set[str] = set()
        for node in self._nodes.values():
            port = isinstance(node.slave, PlantPort)
            for names in node.passages() if port or node.name in self._own else ():
                flow, heat, inlet, outlet = (node.source_of(name) for name in names)
                yield from self._mixing(inlet, heat, mixed)
                if port:  # What the building's loop takes is delivered.
                    yield ExergyFlow("", Worth.STREAM, -1, flow, heat, inlet, outlet, DELIVERED)
                else:
                    open_end = outlet not in self._read
                    worth, total = (Worth.OPEN_STREAM, DELIVERED) if open_end else (Worth.STREAM, "")
                    yield ExergyFlow(node.name, worth, 1, flow, heat, inlet, outlet, total)
        for node in self._own.values():
            for variable, sign in node.powers():
                yield from self._power(node, variable, sign)

    def _helper(self, source: Source | None, kind: type) -> Node | None:
        node = self._nodes.get(str(source).partition(".")[0])
        return node if node and isinstance(node.slave, kind) else None

    def _parts(self, source: Source | None) -> list[Source]:
        """Return the signals that an input adds up."""
        if adder := self._helper(source, Sum):
            return [part for name in ("first", "second") for part in self._parts(adder.sources[name])]
        return [] if source is None else [source]

    def _mixing(self, inlet: Source, heat: Source, mixed: set[str]) -> Iterator[ExergyFlow]:
        if (junction := self._helper(inlet, Junction)) and junction.name not in mixed:
            mixed.add(junction.name)
            for leg in ("first", "second"):
                temperature = junction.sources[f"{leg}_temperature"]
                yield ExergyFlow(MIXING, Worth.STREAM, 1, junction.sources[f"{leg}_flow"], heat, temperature, inlet)
                yield from self._mixing(temperature, heat, mixed)

    def _power(self, node: Node, variable: Variable, sign: int) -> Iterator[ExergyFlow]:
        """A power that another component gives is worth what it was worth there, so that nothing is lost between."""
        for source in self._parts(node.source_of(variable.name)):
            owner, _, output = str(source).partition(".")
            giver = self._own.get(owner, node)
            given = next((item for item, _ in giver.powers() if item.name == output and item.quality), None)
            if flow := self._valued(*((giver, given) if given else (node, variable)), source):
                delivers = variable.role in (*_DELIVERING, *duties()) and source not in self._passed_on
                total = STORED if variable.role == "stored" else DELIVERED if delivers else ""
                yield replace(flow, account=node.name, sign=sign, total=total)

    def _valued(self, node: Node, variable: Variable, power: Source) -> ExergyFlow | None:
        if variable.quality is None:
            return None
        if variable.quality in ("work", "sun"):
            return ExergyFlow(
                "", Worth.WORK if variable.quality == "work" else Worth.SUN, 1, power, 1.0, self._sun, 0.0
            )
        units = {item.name: item.unit for item in node.slave.inputs + node.slave.outputs}
        if variable.quality in units:
            worth = Worth.ENTROPY if units[variable.quality] == "W/K" else Worth.HEAT
            return ExergyFlow("", worth, 1, power, 1.0, node.source_of(variable.quality), 0.0)
        if not isinstance(temperature := _setting(node, variable.quality), int | float):
            problem = f'the quality of {variable.name} is "{variable.quality}", which is no variable or setting of it.'
            raise SettingError(f"components.{node.name}", problem)
        return ExergyFlow("", Worth.HEAT, 1, power, 1.0, float(temperature), 0.0)


def _setting(node: Node, name: str) -> object:
    """Return a setting, or what the slave's preparation made of one that was left out."""
    given = getattr(node.slave, name, None)
    return node.prepared.parameters.get(name) if given is None else given
