"""The zone coupling: a zone gets a terminal that blows in the air we give it, and draws the same flow out."""

from dataclasses import dataclass

from energyplus_models.editing import ems
from energyplus_models.engine import Point
from energyplus_models.errors import ModelError, UnknownNameError
from energyplus_models.idf import Model
from energyplus_models.objects import Object, number, same
from energyplus_models.surveying.zones import CONNECTIONS, IDEAL_LOADS, equipment_list, ideal_load_zones, nodes_in

_TERMINAL = "ZoneHVAC:ForcedAir:UserDefined"
_AIR = "Primary Air Connection"
_INLETS, _EXHAUSTS = "zone_air_inlet_node_or_nodelist_name", "zone_air_exhaust_node_or_nodelist_name"
_SEQUENCES = ("zone_equipment_cooling_sequence", "zone_equipment_heating_or_no_load_sequence")


@dataclass(frozen=True)
class ZoneLink:
    """How to exchange values with a zone's terminal."""

    zone: str
    points: dict[str, Point]


def couple_zone(model: Model, name: str, second_stage: bool, serial: int) -> ZoneLink:
    """Give a zone a terminal ahead of its other equipment. Unless `second_stage`, its ideal loads no longer cool."""
    zone = model.find("Zone", name)
    if zone is None:
        names = [item.name for item in model.objects("Zone")]
        raise UnknownNameError(f'{model.name} has no zone named "{name}".', name, names)
    name, terminal = zone.name, f"geocosim_terminal_{serial}"
    connections = model.find(CONNECTIONS, name)
    if connections is None:
        raise ModelError(
            f'{model.name}: the zone "{name}" is not conditioned, so it has no load. Give it a thermostat and ideal '
            "loads (HVACTemplate:Zone:IdealLoadsAirSystem)."
        )
    if not second_stage:
        never = model.constant_schedule(0)
        for system, served in ideal_load_zones(model).items():
            if same(served, name):
                model.need(IDEAL_LOADS, system, connections)["cooling_availability_schedule_name"] = never

    supply, exhaust = f"{terminal} supply", f"{terminal} exhaust"
    _add_node(model, connections, _INLETS, supply)
    _add_node(model, connections, _EXHAUSTS, exhaust)
    _put_first(equipment_list(model, connections), terminal)
    # The terminal must name a program. Its actuators are set from outside, so this one does nothing.
    ems.add_program(model, terminal, ["RETURN"])
    model.add(
        _TERMINAL,
        name=terminal,
        overall_model_simulation_program_calling_manager_name=terminal,
        primary_air_inlet_node_name=exhaust,
        primary_air_outlet_node_name=supply,
        number_of_plant_loop_connections=0,
    )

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


def _add_node(model: Model, connections: Object, field: str, node: str) -> None:
    nodes = [*nodes_in(model, connections[field]), node]
    model.add("NodeList", [{"node_name": name} for name in nodes], name=f"{node} list")
    connections[field] = f"{node} list"


def _put_first(equipment: Object, terminal: str) -> None:
    entries = equipment.groups()
    for entry in entries:
        for sequence in _SEQUENCES:
            order = int(number(entry[sequence]) or 0)
            entry[sequence] = str(order and order + 1)
    first = {"zone_equipment_object_type": _TERMINAL, "zone_equipment_name": terminal} | dict.fromkeys(_SEQUENCES, "1")
    equipment.set_groups([first, *entries])
