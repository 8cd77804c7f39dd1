"""Write small programs in the engine's own language, and keep a model's own programs working with a stand-in."""

from collections.abc import Iterable

from energyplus_models.idf import Model
from energyplus_models.objects import Object, same

_SYSTEM = "EnergyManagementSystem"
_KEY, _VARIABLE = "output_variable_or_output_meter_index_key_name", "output_variable_or_output_meter_name"
_SWITCH = "Plant Component"


def add_program(
    model: Model, manager: str, statements: Iterable[str], moment: str = "UserDefinedComponentModel"
) -> None:
    """Add a program. Unless it has a `moment` of its own, a user-defined component calls it by the name `manager`."""
    program = f"{manager}_program"
    model.add(f"{_SYSTEM}:Program", [{"program_line": line} for line in statements], name=program)
    model.add(
        f"{_SYSTEM}:ProgramCallingManager",
        [{"program_name": program}],
        name=manager,
        energyplus_model_calling_point=moment,
    )


def add_actuator(model: Model, name: str, component: str, kind: str, control: str) -> None:
    """Let programs set `control` through the variable `name`."""
    model.add(
        f"{_SYSTEM}:Actuator",
        name=name,
        actuated_component_unique_name=component,
        actuated_component_type=kind,
        actuated_component_control_type=control,
    )


def add_internal(model: Model, name: str, key: str, kind: str) -> str:
    """Let programs read one of the engine's internal variables as `name`, and return that name."""
    model.add(f"{_SYSTEM}:InternalVariable", name=name, internal_data_index_key_name=key, internal_data_type=kind)
    return name


def add_globals(model: Model, names: Iterable[str]) -> None:
    """Declare variables that all programs share."""
    model.add(f"{_SYSTEM}:GlobalVariable", [{"erl_variable_name": name} for name in names])


def report_heat(model: Model, title: str, inlet: str, outlet: str) -> tuple[str, str]:
    """Offer the heat that water gains between two nodes as an output variable. Return its key and name."""
    prefix = f"geocosim_heat_{len(model.objects(f'{_SYSTEM}:Program'))}"
    sensors = {"in": (inlet, "Temperature"), "out": (outlet, "Temperature")}
    sensors |= {"flow": (outlet, "Mass Flow Rate"), "cp": (inlet, "Specific Heat")}
    for name, (node, quantity) in sensors.items():
        redirect(model.add(f"{_SYSTEM}:Sensor", name=f"{prefix}_{name}"), node, f"System Node {quantity}")
    add_globals(model, [f"{prefix}_gain"])
    formula = f"SET {prefix}_gain = {prefix}_flow * {prefix}_cp * ({prefix}_out - {prefix}_in)"
    add_program(model, prefix, [formula], "EndOfSystemTimestepBeforeHVACReporting")
    model.add(
        f"{_SYSTEM}:OutputVariable",
        name=title,
        ems_variable_name=f"{prefix}_gain",
        type_of_data_in_variable="Averaged",
        update_frequency="SystemTimestep",
        units="W",
    )
    return "EMS", title


def is_actuated(model: Model, component: str, kind: str) -> bool:
    """Say whether the model's programs can set something of this component, apart from its outdoor air."""
    return any(
        same(item["actuated_component_unique_name"], component)
        and same(item["actuated_component_type"], kind)
        and not item["actuated_component_control_type"].upper().startswith("OUTDOOR")
        for item in model.objects(f"{_SYSTEM}:Actuator")
    )


def move_switches(model: Model, equipment: Object, kind: str) -> None:
    """Make the actuators that switch `equipment` act on the component of this type and the same name."""
    for item in model.objects(f"{_SYSTEM}:Actuator"):
        switches = same(item["actuated_component_type"], f"{_SWITCH} {equipment.kind}")
        if switches and same(item["actuated_component_unique_name"], equipment.name):
            item["actuated_component_type"] = f"{_SWITCH} {kind}"


def sensors_on(model: Model, equipment: Object, beginnings: tuple[str, ...]) -> dict[Object, str]:
    """Return the equipment's sensors with their variables in capitals. `beginnings` tell those from a namesake's."""
    variables = {item: item[_VARIABLE].upper() for item in model.objects(f"{_SYSTEM}:Sensor")}
    own = tuple(beginning.upper() for beginning in beginnings)
    return {item: name for item, name in variables.items() if same(item[_KEY], equipment.name) and name.startswith(own)}


def redirect(sensor: Object, key: str, variable: str) -> None:
    """Make a sensor read another output variable."""
    sensor[_KEY], sensor[_VARIABLE] = key, variable
