"""Where equipment stands in a model's plant and condenser loops, and which operation schemes give it a load."""

from dataclasses import dataclass

from energyplus_models.errors import UnknownNameError
from energyplus_models.idf import Model
from energyplus_models.objects import Object, same

_LOOP_FIELDS = {
    "PlantLoop": {
        "supply_branches": "plant_side_branch_list_name",
        "demand_branches": "demand_side_branch_list_name",
        "supply_node": "plant_side_outlet_node_name",
        "return_node": "plant_side_inlet_node_name",
        "setpoint_node": "loop_temperature_setpoint_node_name",
    },
    "CondenserLoop": {
        "supply_branches": "condenser_side_branch_list_name",
        "demand_branches": "condenser_demand_side_branch_list_name",
        "supply_node": "condenser_side_outlet_node_name",
        "return_node": "condenser_side_inlet_node_name",
        "setpoint_node": "condenser_loop_temperature_setpoint_node_name",
    },
}
SCHEMES, SCHEME_LISTS = (
    "PlantEquipmentOperation:",
    ("PlantEquipmentOperationSchemes", "CondenserEquipmentOperationSchemes"),
)
_HEAT_PUMPS = ("WATERTOAIRHEATPUMP", "HEATPUMP:WATERTOWATER", "HEATPUMP:PLANTLOOP", "VARIABLEREFRIGERANTFLOW")
EQUIPMENT_LISTS = ("PlantEquipmentList", "CondenserEquipmentList")


def loop_field(loop: Object, meaning: str) -> str:
    """Return a field that the two types of loop name differently."""
    return loop[_LOOP_FIELDS[loop.kind][meaning]]


@dataclass(frozen=True)
class Place:
    """One component of a branch. Those of air loops and of unlisted branches have no `loop`."""

    kind: str
    name: str
    inlet: str
    outlet: str
    branch: Object
    loop: Object | None
    supply_side: bool

    @property
    def active(self) -> bool:
        """Whether it is more than a pipe or a pump."""
        return not self.kind.upper().startswith(("PIPE:", "PUMP:", "HEADEREDPUMPS:"))

    def as_group(self) -> dict[str, str]:
        """Return the fields by which a branch lists it."""
        return dict(zip(self.branch.definition.group, (self.kind, self.name, self.inlet, self.outlet), strict=True))


def places(model: Model) -> list[Place]:
    """Return the components of all branches."""
    sides: dict[str, tuple[Object, bool]] = {}
    for loop in model.objects(*_LOOP_FIELDS):
        for side in ("supply_branches", "demand_branches"):
            branches = model.need("BranchList", loop_field(loop, side), loop).listed("branch_name")
            sides |= {name.upper(): (loop, side == "supply_branches") for name in branches}
    return [
        Place(
            component["component_object_type"],
            component["component_name"],
            component["component_inlet_node_name"],
            component["component_outlet_node_name"],
            branch,
            *sides.get(branch.name.upper(), (None, False)),
        )
        for branch in model.objects("Branch")
        for component in branch.groups()
    ]


@dataclass(frozen=True, eq=False)
class Loop:
    """A plant or condenser loop, with the components of its two sides."""

    item: Object
    supply: list[Place]
    demand: list[Place]

    @property
    def name(self) -> str:
        """Its name in the model."""
        return self.item.name

    @property
    def equipment(self) -> list[Place]:
        """What heats or cools it."""
        return [place for place in self.supply if place.active]

    @property
    def loads(self) -> list[Place]:
        """What it serves."""
        return [place for place in self.demand if place.active]

    @property
    def inlet_branch(self) -> Object | None:
        """The branch at which its supply side begins."""
        return next((place.branch for place in self.supply if same(place.inlet, self.node("return"))), None)

    @property
    def feeds_heat_pumps(self) -> bool:
        """Whether it is the source and sink of the building's own heat pumps."""
        return any(kind in place.kind.upper() for place in self.loads for kind in _HEAT_PUMPS)

    @property
    def has_dead_band(self) -> bool:
        """Whether it has a low and a high set point."""
        scheme = "plant_loop_demand_calculation_scheme"
        return scheme in self.item and same(self.item[scheme], "DualSetpointDeadband")

    def node(self, which: str) -> str:
        """Return its "supply" or "return" node, that of its "setpoint", or its demand side's "inlet" or "outlet"."""
        shared = {"inlet": "demand_side_inlet_node_name", "outlet": "demand_side_outlet_node_name"}
        return self.item[shared[which]] if which in shared else loop_field(self.item, f"{which}_node")

    def controlled_nodes(self) -> set[str]:
        """Return, in capitals, the nodes whose set points decide its temperature."""
        ends = [self.node(which) for which in ("setpoint", "inlet")]
        return {node.upper() for node in (*ends, *(place.outlet for place in self.supply))}


def find_loops(model: Model) -> list[Loop]:
    """Return the model's loops."""
    everything = places(model)

    def side(loop: Object, supply_side: bool) -> list[Place]:
        return [place for place in everything if place.loop is loop and place.supply_side == supply_side]

    return [Loop(item, side(item, True), side(item, False)) for item in model.objects(*_LOOP_FIELDS)]


def named_loop(model: Model, name: str) -> Loop:
    """Return the loop of this name."""
    loops = find_loops(model)
    if found := next((loop for loop in loops if same(loop.name, name)), None):
        return found
    raise UnknownNameError(f'{model.name} has no loop named "{name}".', name, [loop.name for loop in loops])


def why_setpoint_is_fixed(model: Model, loop: Loop) -> str | None:
    """Return what sets a loop's temperature, if that is more than set-point managers."""
    if supervisor := supervisor_of(model, loop.item):
        return f"{supervisor} sets them"
    nodes = loop.controlled_nodes()
    for actuator in model.objects("EnergyManagementSystem:Actuator"):
        on_loop = actuator["actuated_component_unique_name"].upper() in nodes
        if on_loop and "TEMPERATURE" in actuator["actuated_component_control_type"].upper():
            return f"{actuator} sets them"
    return None


def put_on_branch(old: Place, *new: Place) -> None:
    """Put components in the place of one."""
    groups = old.branch.groups()
    index = groups.index(old.as_group())
    old.branch.set_groups([*groups[:index], *(place.as_group() for place in new), *groups[index + 1 :]])


def is_bypass(model: Model, place: Place) -> bool:
    """Say whether a component is on a parallel branch that holds nothing but pipes."""
    parallel = [splitter.listed("outlet_branch_name") for splitter in model.objects("Connector:Splitter")]
    in_parallel = any(len(names) > 1 and any(same(name, place.branch.name) for name in names) for names in parallel)
    return in_parallel and all(
        kind.upper().startswith("PIPE:") for kind in place.branch.listed("component_object_type")
    )


def mentions(item: Object, kind: str, name: str) -> list[int]:
    """Return the places in `item.values` of each field that has this type, with this name in the field after it."""
    pairs = enumerate(zip(item.values, item.values[1:], strict=False))
    return [index for index, (first, second) in pairs if same(first, kind) and same(second, name)]


def schemes_of(model: Model, place: Place) -> list[Object]:
    """Return the operation schemes that name a component, themselves or through an equipment list."""
    lists = {item.name.upper() for item in model.objects(*EQUIPMENT_LISTS) if mentions(item, place.kind, place.name)}

    def names_it(scheme: Object) -> bool:
        named_lists = {scheme[field].upper() for field in scheme.definition.fields if "equipment_list" in field}
        return bool(named_lists & lists or mentions(scheme, place.kind, place.name))

    return list(filter(names_it, model.family(SCHEMES)))


def supervisor_of(model: Model, loop: Object) -> Object | None:
    """Return the changeover scheme of a loop. It finds the loop's boilers by itself, and fires them as a backup."""
    schemes = (
        model.find(SCHEME_LISTS[0], loop["plant_equipment_operation_scheme_name"]) if loop.kind == "PlantLoop" else None
    )
    supervisors = model.objects(f"{SCHEMES}ChillerHeaterChangeover") if schemes else []
    return next((item for item in supervisors if schemes and mentions(schemes, item.kind, item.name)), None)
