"""The zone coupling: a zone gets a terminal that blows in the air we give it, and draws the same flow out."""

from dataclasses import dataclass

from energyplus_models.engine import Point
from energyplus_models.errors import ModelError, UnknownNameError
from energyplus_models.idf import Model, Object, number, same
from energyplus_models.load_coupling import IDEAL_LOADS

_TERMINAL, _CONNECTIONS, _LIST = (
    "ZoneHVAC:ForcedAir:UserDefined",
    "ZoneHVAC:EquipmentConnections",
    "ZoneHVAC:EquipmentList",
)
_AIR = "Primary Air Connection"
_INLETS, _EXHAUSTS = 3, 4  # Fields of a zone's connections.
_FIRST_ENTRY, _ENTRY = 3, 6  # An equipment list has six fields for each piece of equipment.


@dataclass(frozen=True)
class ZoneLink:
    """How to exchange values with a zone's terminal."""

    zone: str
    points: dict[str, Point]


def ideal_load_zones(model: Model) -> dict[str, str]:
    """Return the zone of each ideal-loads system."""
    return {
        str(fields[index + 1]): str(connections.obj[1])
        for connections in model.objects(_CONNECTIONS)
        for fields in [model.need(_LIST, connections.obj[2], connections).obj]
        for index in range(_FIRST_ENTRY, len(fields) - 1, _ENTRY)
        if same(fields[index], IDEAL_LOADS)
    }


def couple_zone(model: Model, name: str, second_stage: bool, serial: int) -> ZoneLink:
    """Give a zone a terminal ahead of its other equipment. Unless `second_stage`, its ideal loads no longer cool."""
    zone = model.find("Zone", name)
    if zone is None:
        names = [str(item.Name) for item in model.objects("Zone")]
        raise UnknownNameError(f'{model.name} has no zone named "{name}".', name, names)
    name, terminal = str(zone.Name), f"geocosim_terminal_{serial}"
    connections = model.find(_CONNECTIONS, name)
    if connections is None:
        raise ModelError(
            f'{model.name}: the zone "{name}" is not conditioned, so it has no load. Give it a thermostat and ideal '
            "loads (HVACTemplate:Zone:IdealLoadsAirSystem)."
        )
    if not second_stage:
        model.add("ScheduleTypeLimits", f"{terminal}_limits")
        model.add("Schedule:Constant", f"{terminal}_off", f"{terminal}_limits", 0)
        for system, served in ideal_load_zones(model).items():
            if same(served, name):
                model.need(IDEAL_LOADS, system, connections).Cooling_Availability_Schedule_Name = f"{terminal}_off"

    supply, exhaust = f"{terminal} supply", f"{terminal} exhaust"
    _add_node(model, connections, _INLETS, supply)
    _add_node(model, connections, _EXHAUSTS, exhaust)
    _put_first(model.need(_LIST, connections.obj[2], connections), terminal)
    # The terminal must name a program. Its actuators are set from outside, so this one does nothing.
    model.add(_TERMINAL, terminal, terminal, "", exhaust, supply, "", "", 0)
    model.add("EnergyManagementSystem:ProgramCallingManager", terminal, "UserDefinedComponentModel", f"{terminal}_idle")
    model.add("EnergyManagementSystem:Program", f"{terminal}_idle", "RETURN")

    variables = {
        "room_temperature": ("Zone Air Temperature", name),
        "room_humidity": ("Zone Air Humidity Ratio", name),
        "setpoint": ("Zone Thermostat Cooling Setpoint Temperature", name),
        "load": ("Zone System Predicted Sensible Load to Cooling Setpoint Heat Transfer Rate", name),
        "outdoor_temperature": ("Site Outdoor Air Drybulb Temperature", "Environment"),
        "outdoor_humidity": ("Site Outdoor Air Humidity Ratio", "Environment"),
        "air_pressure": ("Site Outdoor Air Barometric Pressure", "Environment"),
        "node_temperature": ("System Node Temperature", supply),
        "node_humidity": ("System Node Humidity Ratio", supply),
        "node_mass_flow": ("System Node Mass Flow Rate", supply),
    }
    controls = {
        "set_temperature": "Outlet Temperature",
        "set_humidity": "Outlet Humidity Ratio",
        "set_supply_flow": "Outlet Mass Flow Rate",
        "set_exhaust_flow": "Inlet Mass Flow Rate",
    }
    points = {key: Point("variable", names) for key, names in variables.items()}
    return ZoneLink(
        name, points | {key: Point("actuator", (_AIR, control, terminal)) for key, control in controls.items()}
    )


def _add_node(model: Model, connections: Object, field: int, node: str) -> None:
    """Add a node to a field that is blank, names one node, or names a list of them."""
    connections.obj.extend([""] * (field + 1 - len(connections.obj)))
    named = connections.obj[field]
    listed = model.find("NodeList", named)
    others = [other for other in (listed.obj[2:] if listed else [named]) if other]
    model.add("NodeList", f"{node} list", *others, node)
    connections.obj[field] = f"{node} list"


def _put_first(equipment: Object, terminal: str) -> None:
    fields = equipment.obj
    while fields[-1] == "":
        fields.pop()
    fields.extend([""] * ((_FIRST_ENTRY - len(fields)) % _ENTRY))
    for start in range(_FIRST_ENTRY, len(fields), _ENTRY):
        for sequence in (start + 2, start + 3):
            order = int(number(fields[sequence]) or 0)
            fields[sequence] = order and order + 1
    fields[_FIRST_ENTRY:_FIRST_ENTRY] = [_TERMINAL, terminal, 1, 1, "", ""]
