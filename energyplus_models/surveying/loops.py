"""Where equipment stands in a model's plant and condenser loops, and which operation schemes give it a load."""

from dataclasses import dataclass

from energyplus_models.idf import Model
from energyplus_models.objects import Object, same

_LOOP_FIELDS = {
    "PlantLoop": {
        "supply_branches": "plant_side_branch_list_name",
        "demand_branches": "demand_side_branch_list_name",
        "supply_node": "plant_side_outlet_node_name",
        "setpoint_node": "loop_temperature_setpoint_node_name",
    },
    "CondenserLoop": {
        "supply_branches": "condenser_side_branch_list_name",
        "demand_branches": "condenser_demand_side_branch_list_name",
        "supply_node": "condenser_side_outlet_node_name",
        "setpoint_node": "condenser_loop_temperature_setpoint_node_name",
    },
}
SCHEMES, SCHEME_LISTS = (
    "PlantEquipmentOperation:",
    ("PlantEquipmentOperationSchemes", "CondenserEquipmentOperationSchemes"),
)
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
