"""The PlantComponent:UserDefined that every stand-in is, and how to exchange values with it."""

import math
from dataclasses import dataclass, field

from energyplus_models.editing import ems
from energyplus_models.engine import Point
from energyplus_models.idf import Model
from energyplus_models.objects import Object
from energyplus_models.surveying.equipment import Duty, Request, Use
from energyplus_models.surveying.loops import (
    Loop,
    Place,
)

USER_DEFINED = "PlantComponent:UserDefined"
CONNECTION = "Plant Connection 1"
UNLIMITED_FLOW = 1e3  # m3/s. The engine cuts a request down to what the loop's pumps give.
UNLIMITED_LOAD = 1e12  # W
NODE_TEMPERATURE = "System Node Temperature"


@dataclass(frozen=True)
class PlantLink:
    """How to exchange values with a stand-in. `program` is the name under which the engine calls back.

    `inlet` and `outlet` are the equipment's nodes in the user's model. A stand-in with no `duty` may heat and cool.
    A ground heat exchanger is a `sink`: the building decides its heat, and its temperatures follow.
    """

    equipment: str
    loop: str
    inlet: str
    outlet: str
    program: str
    points: dict[str, Point]
    request: Request = Request.NOTHING
    locked_request: Request = Request.NOTHING
    duty: Duty | None = None
    sink: bool = False
    volume_flow: float = UNLIMITED_FLOW
    """The design flow, where the model states it."""
    from_setpoint: bool = False
    """Whether no scheme tells its load, so that this is what would bring its flow to the set point."""
    joins: bool = False
    """Whether it stands ahead of the loop's equipment, in the place of none."""
    coldest: float = -math.inf
    hottest: float = math.inf
    """The limits of the water that it is asked for."""
    uses: tuple[Use, ...] = ()
    """The old equipment's energy, where that goes on running."""
    inherited_capacity: bool = False
    """Whether the old equipment's capacity limits it, and the loop has nothing else to turn to."""
    watchers: list[tuple[Point, bool]] = field(default_factory=list)
    """EMS variables that follow its heat, each with whether it is a part-load ratio."""


def add_stand_in(
    model: Model, place: Place, program: str, mode: str, needy: bool, statements: list[str], limits: dict[str, object]
) -> None:
    """Add the component. Its limits are set in the engine's own language, as callbacks are skipped during sizing."""
    model.add(
        USER_DEFINED,
        name=place.name,
        number_of_plant_loop_connections=1,
        plant_connection_1_inlet_node_name=place.inlet,
        plant_connection_1_outlet_node_name=place.outlet,
        plant_connection_1_loading_mode=mode,
        plant_connection_1_loop_flow_request_mode="NeedsFlowIfLoopOn" if needy else "ReceivesWhateverFlowAvailable",
        plant_connection_1_initialization_program_calling_manager_name=f"{program}_start",
        plant_connection_1_simulation_program_calling_manager_name=program,
    )
    settings = []
    for index, (control, value) in enumerate(({"Maximum Mass Flow Rate": UNLIMITED_FLOW * 1e3} | limits).items()):
        ems.add_actuator(model, f"{program}_limit_{index}", place.name, CONNECTION, control)
        settings.append(f"SET {program}_limit_{index} = {value}")
    ems.add_program(model, f"{program}_start", [*statements, *settings])


def add_passive_stand_in(
    model: Model, place: Place, loop: Loop, program: str, capacity: float | None, limits: dict[str, object]
) -> dict[str, Point]:
    """Add a component that takes whatever flow comes, and gives at most `capacity` W. Return its points."""
    most = f"{program}_most"
    ems.add_globals(model, [most])
    statements = [f"SET {most} = {capacity or UNLIMITED_LOAD}"]
    add_stand_in(model, place, program, "MeetsLoadWithPassiveCapacity", False, statements, limits)
    return exchange_points(place, loop) | {"most": Point("global", (most,))}


def exchange_points(place: Place, loop: Loop) -> dict[str, Point]:
    def internal(quantity: str) -> Point:
        return Point("internal", (f"{quantity} for {CONNECTION}", place.name))

    points = {
        "inlet_temperature": internal("Inlet Temperature"),
        "mass_flow": internal("Inlet Mass Flow Rate"),
        "specific_heat": internal("Inlet Specific Heat"),
        "density": internal("Inlet Density"),
        "load": internal("Load Request"),
        "set_outlet_temperature": Point("actuator", (CONNECTION, "Outlet Temperature", place.name)),
        "request_mass_flow": Point("actuator", (CONNECTION, "Mass Flow Rate", place.name)),
        "node_outlet_temperature": Point("variable", (NODE_TEMPERATURE, place.outlet)),
        "node_mass_flow": Point("variable", ("System Node Mass Flow Rate", place.outlet)),
        "loop_shortfall": Point("variable", ("Plant Supply Side Unmet Demand Rate", loop.name)),
        "loop_mass_flow": Point("variable", ("Plant Supply Side Inlet Mass Flow Rate", loop.name)),
    }
    for owner, node in (("own", place.outlet), ("loop", loop.node("setpoint"))):
        for side in ("Low", "High"):
            variable = (
                f"System Node Setpoint {side} Temperature" if loop.has_dead_band else "System Node Setpoint Temperature"
            )
            points[f"{owner}_{side.lower()}_setpoint"] = Point("variable", (variable, node))
    return points


def warn_of_sensors(model: Model, equipment: Object, names: list[str]) -> None:
    if names:
        model.warnings.append(
            f'The EMS of {model.name} watches "{equipment.name}" through {", ".join(names)}. The plant has no such '
            "value, so these read as if it were off. Check that the programs still do what you want."
        )
