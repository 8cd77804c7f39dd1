"""The plant coupling: equipment on a loop becomes a PlantComponent:UserDefined that calls us."""

from dataclasses import dataclass

from energyplus_models.ems import detach
from energyplus_models.engine import Point
from energyplus_models.errors import EngineError, ModelError, UnknownNameError
from energyplus_models.idf import Model, Object, number, same
from energyplus_models.loops import Place, is_dispatched, places

USER_DEFINED = "PlantComponent:UserDefined"
CONNECTION = "Plant Connection 1"
_UNLIMITED_LOAD = 1e12  # W
UNLIMITED_FLOW = 1e3  # m3/s. The engine cuts a request down to what the loop's pumps give.
_KINDS = ("BOILER:HOTWATER", "CHILLER:", "DISTRICTCOOLING", "DISTRICTHEATING:WATER", "GROUNDHEATEXCHANGER:", "PIPE:")


@dataclass(frozen=True)
class PlantLink:
    """How to exchange values with replaced equipment.

    `program` is the name under which the engine calls back. Equipment that is `dispatched` asks for `volume_flow` while
    it has a load, and other equipment always does. A ground heat exchanger is a `sink`: the building decides its heat,
    and its temperatures follow.
    """

    equipment: str
    program: str
    volume_flow: float
    dispatched: bool
    sink: bool
    points: dict[str, Point]
    detached: list[str]
    """The model's EMS sensors and actuators that were on the equipment."""


def couple_plant(model: Model, name: str, capacity: float | None, serial: int) -> PlantLink:
    """Replace the equipment called `name`. The loop gives it at most `capacity` W, and the rest to other equipment."""
    equipment, own_places = _locate(model, name)
    name, kind = str(equipment.Name), str(equipment.key)
    place = next((place for place in own_places if place.supply_side), own_places[0])
    if place.loop is not None and not place.supply_side:
        raise ModelError(
            f'{model.name}: "{name}" is on the demand side of its loop. Couple something on the supply side.'
        )
    if place.loop is not None and same(place.loop.Fluid_Type, "Steam"):
        raise ModelError(f'{model.name}: "{name}" is on a steam loop. Only loops of water or brine can be coupled.')
    if kind.upper().startswith("PIPE:") and _is_bypass(model, place):
        raise ModelError(f'{model.name}: "{name}" is a bypass, which the loop needs. Couple a pipe that is in series.')
    sink = kind.upper().startswith("GROUNDHEATEXCHANGER:")
    dispatched = is_dispatched(model, place)
    volume_flow = number(equipment.Design_Flow_Rate) if same(kind, "GroundHeatExchanger:System") else None

    # A chiller's condenser and heat-recovery connections become plain pipes, so that their loops stay whole.
    for index, other in enumerate(other for other in own_places if other is not place):
        pipe = ("Pipe:Adiabatic", f"{name} idle connection {index + 1}")
        other.branch.obj[other.index : other.index + 2] = pipe
        model.add(*pipe, other.inlet, other.outlet)
    model.remove(equipment)
    for fields in model.fields():
        for index in range(1, len(fields) - 1):
            if isinstance(fields[index], str) and same(fields[index + 1], name) and same(fields[index], kind):
                fields[index] = USER_DEFINED

    program = f"geocosim_{serial}"
    mode = "MeetsLoadWithNominalCapacity" if dispatched else "MeetsLoadWithPassiveCapacity"
    connection = (place.inlet, place.outlet, mode, "ReceivesWhateverFlowAvailable", f"{program}_start", program)
    model.add(USER_DEFINED, name, "", 1, *connection)
    _add_limits(model, name, f"{program}_start", capacity or _UNLIMITED_LOAD)
    return PlantLink(
        name,
        program,
        volume_flow or UNLIMITED_FLOW,
        dispatched,
        sink,
        _points(name, place),
        detach(model, name, program),
    )


def _locate(model: Model, name: str) -> tuple[Object, list[Place]]:
    candidates = [item for prefix in _KINDS for item in model.objects(*model.types(prefix))]
    candidates = [
        item for item in candidates if ":VERTICAL:" not in item.key.upper() and "FACTORS" not in item.key.upper()
    ]
    matches = [item for item in candidates if same(item.Name, name)]
    if not matches:
        message = f'{model.name} has no plant equipment named "{name}".'
        if others := [place.kind for place in places(model) if same(place.name, name)]:
            raise ModelError(
                f'{model.name}: "{name}" is a {others[0]}, or is coupled already. Name a ground heat exchanger, '
                "boiler, chiller, district object or pipe, once."
            )
        raise UnknownNameError(message, name, [str(item.Name) for item in candidates])
    if len(matches) > 1:
        kinds = " and a ".join(item.key for item in matches)
        raise ModelError(f'{model.name}: both a {kinds} are named "{name}". Rename one of them.')
    own = [place for place in places(model) if same(place.name, name) and same(place.kind, matches[0].key)]
    if not own:
        raise EngineError(
            f'{model.name}: EnergyPlus would never call "{name}", because it is on no Branch. Put it on a loop.'
        )
    return matches[0], own


def _is_bypass(model: Model, place: Place) -> bool:
    branch = place.branch
    splitters = [item.obj[3:] for item in model.objects("Connector:Splitter")]
    in_parallel = any(len(outlets) > 1 and any(same(name, branch.Name) for name in outlets) for outlets in splitters)
    return in_parallel and all(not kind or kind.upper().startswith("PIPE:") for kind in branch.obj[3::4])


def _add_limits(model: Model, name: str, program: str, capacity: float) -> None:
    """Set the equipment's limits in the engine's own language: it skips callbacks while it sizes the plant."""
    limits = {
        "Maximum Mass Flow Rate": UNLIMITED_FLOW * 1e3,
        "Maximum Loading Capacity": capacity,
        "Optimal Loading Capacity": capacity,
    }
    statements = []
    for index, (control, value) in enumerate(limits.items()):
        model.add("EnergyManagementSystem:Actuator", f"{program}_{index}", name, CONNECTION, control)
        statements.append(f"SET {program}_{index} = {value:.3f}")
    model.add("EnergyManagementSystem:Program", f"{program}_program", *statements)
    model.add(
        "EnergyManagementSystem:ProgramCallingManager", program, "UserDefinedComponentModel", f"{program}_program"
    )


def _points(name: str, place: Place) -> dict[str, Point]:
    def internal(quantity: str) -> Point:
        return Point("internal", (f"{quantity} for {CONNECTION}", name))

    return {
        "inlet_temperature": internal("Inlet Temperature"),
        "mass_flow": internal("Inlet Mass Flow Rate"),
        "specific_heat": internal("Inlet Specific Heat"),
        "density": internal("Inlet Density"),
        "load": internal("Load Request"),
        "set_outlet_temperature": Point("actuator", (CONNECTION, "Outlet Temperature", name)),
        "request_mass_flow": Point("actuator", (CONNECTION, "Mass Flow Rate", name)),
        "node_inlet_temperature": Point("variable", ("System Node Temperature", place.inlet)),
        "node_outlet_temperature": Point("variable", ("System Node Temperature", place.outlet)),
        "node_mass_flow": Point("variable", ("System Node Mass Flow Rate", place.outlet)),
    }
