"""Where equipment stands in a model's plant and condenser loops."""

from dataclasses import dataclass

from energyplus_models.idf import Model, Object, same

_SUPPLY_BRANCHES, _DEMAND_BRANCHES = 13, 17  # Fields of both types of loop.


@dataclass(frozen=True)
class Place:
    """One component of a branch. `index` is the field of the branch that holds its type."""

    kind: str
    name: str
    inlet: str
    outlet: str
    branch: Object
    index: int
    loop: Object | None
    supply_side: bool


def places(model: Model) -> list[Place]:
    """Return the components of all branches. Those of air loops and of unlisted branches have no `loop`."""
    sides: dict[str, tuple[Object, bool]] = {}
    for loop in model.objects("PlantLoop", "CondenserLoop"):
        for field in (_SUPPLY_BRANCHES, _DEMAND_BRANCHES):
            branches = model.need("BranchList", loop.obj[field] if field < len(loop.obj) else "", loop)
            sides |= {str(name).upper(): (loop, field == _SUPPLY_BRANCHES) for name in branches.obj[2:]}
    found = []
    for branch in model.objects("Branch"):
        loop, supply_side = sides.get(str(branch.Name).upper(), (None, False))
        for index in range(3, len(branch.obj) - 3, 4):
            kind, name, inlet, outlet = map(str, branch.obj[index : index + 4])
            found.append(Place(kind, name, inlet, outlet, branch, index, loop, supply_side))
    return found


def is_dispatched(model: Model, place: Place) -> bool:
    """Say whether an operation scheme hands this equipment a load. If not, it runs whenever its loop does."""

    def names_it(item: Object) -> bool:
        pairs = zip(item.obj, item.obj[1:], strict=False)
        return any(same(kind, place.kind) and same(name, place.name) for kind, name in pairs)

    lists = [item.Name for item in model.objects("PlantEquipmentList", "CondenserEquipmentList") if names_it(item)]
    return any(
        names_it(scheme) or any(same(field, name) for field in scheme.obj[2:] for name in lists)
        for scheme in model.objects(*model.types("PlantEquipmentOperation:"))
        if not same(scheme.key, "PlantEquipmentOperation:Uncontrolled")
    )
