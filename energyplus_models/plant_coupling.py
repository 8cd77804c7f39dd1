"""The plant coupling: a PlantComponent:UserDefined that calls us takes the place of equipment on a loop.

A boiler, chiller or district object stays on its branch, just ahead of the stand-in, and is given no more load. So the
engine sizes it and all its loops as before, and whatever refers to it stays valid. The stand-in gets its entries in the
operation schemes, and borrows its capacity and design flow. A pipe or a ground heat exchanger is taken out.
"""

from dataclasses import dataclass, field, replace

from energyplus_models import ems, schemes
from energyplus_models.engine import Point
from energyplus_models.equipment import PASSIVES, PRODUCERS, Duty, Passive, Producer, Request
from energyplus_models.errors import EngineError, ModelError, UnknownNameError
from energyplus_models.idf import Model
from energyplus_models.loops import (
    Place,
    is_bypass,
    loop_field,
    mentions,
    places,
    put_on_branch,
    schemes_of,
    supervisor_of,
)
from energyplus_models.objects import Object, same

USER_DEFINED = "PlantComponent:UserDefined"
CONNECTION = "Plant Connection 1"
UNLIMITED_FLOW = 1e3  # m3/s. The engine cuts a request down to what the loop's pumps give.
_UNLIMITED_LOAD = 1e12  # W
_NODE = "System Node Temperature"
_AVAILABLE_SHARE, _HEAT_RECOVERY = "capacity_fraction_schedule_name", "heat_recovery_inlet_node_name"
_LOWEST_LIMIT = 0.001  # C. A boiler gives nothing if its outlet would be above its limit, and 0 means no limit.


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
    inherited_capacity: bool = False
    """Whether the old equipment's capacity limits it, and the loop has nothing else to turn to."""
    watchers: list[tuple[Point, bool]] = field(default_factory=list)
    """EMS variables that follow its heat, each with whether it is a part-load ratio."""


def couple_plant(model: Model, name: str, capacity: float | None, serial: int) -> PlantLink:
    """Stand in for the equipment called `name`. The loop gives it at most `capacity` W, or what it gave that."""
    equipment, place, loop = _locate(model, name)
    program = f"geocosim_{serial}"
    link = PlantLink(equipment.name, loop.name, place.inlet, place.outlet, program, {})
    if equipment.kind in PRODUCERS:
        return _after_producer(model, equipment, place, loop, link, capacity)
    return _instead_of_passive(model, equipment, place, loop, link, capacity)


def _locate(model: Model, name: str) -> tuple[Object, Place, Object]:
    """Return the equipment, its place on the supply side of a loop, and that loop."""
    candidates = model.objects(*PRODUCERS, *PASSIVES)
    matches = [item for item in candidates if same(item.name, name)]
    named = [place for place in places(model) if same(place.name, name)]
    if named and (not matches or model.find(USER_DEFINED, name)):
        raise ModelError(
            f'{model.name}: "{name}" is a {named[-1].kind}, or is coupled already. Name a ground heat exchanger, '
            "boiler, chiller, district object or pipe, once."
        )
    if not matches:
        message = f'{model.name} has no plant equipment named "{name}".'
        raise UnknownNameError(message, name, [item.name for item in candidates])
    if len(matches) > 1:
        kinds = " and a ".join(item.kind for item in matches)
        raise ModelError(f'{model.name}: both a {kinds} are named "{name}". Rename one of them.')
    (equipment,) = matches
    own = [(place, place.loop) for place in named if same(place.kind, equipment.kind) and place.loop]
    if not own:
        raise EngineError(
            f'{model.name}: EnergyPlus would never call "{name}", because it is on no Branch of a loop. Put it on one.'
        )
    place, loop = max(own, key=lambda pair: pair[0].supply_side)
    if not place.supply_side:
        raise ModelError(
            f'{model.name}: "{name}" is on the demand side of its loop. Couple something on the supply side.'
        )
    if same(loop["fluid_type"], "Steam"):
        raise ModelError(f'{model.name}: "{name}" is on a steam loop. Only loops of water or brine can be coupled.')
    if is_bypass(model, place):
        raise ModelError(f'{model.name}: "{name}" is a bypass, which the loop needs. Couple a pipe that is in series.')
    return equipment, place, loop


def _after_producer(
    model: Model, equipment: Object, place: Place, loop: Object, link: PlantLink, capacity: float | None
) -> PlantLink:
    known, program = PRODUCERS[equipment.kind], link.program
    supervisor = supervisor_of(model, loop) if equipment.kind == "Boiler:HotWater" else None
    flow_mode = (equipment[known.flow_mode_field] if known.flow_mode_field else "").upper()
    modulated = flow_mode == "LEAVINGSETPOINTMODULATED"
    setpoint_schemes = any(scheme.kind in schemes.BY_SETPOINT for scheme in schemes_of(model, place))

    between = f"{program} inlet"
    stand_in = replace(place, kind=USER_DEFINED, inlet=between)
    put_on_branch(place, replace(place, outlet=between), stand_in)
    equipment[known.outlet_field] = between
    schemes.hand_over(model, place, stand_in)
    ems.move_switches(model, equipment, USER_DEFINED)

    nominal = _nominal_capacity(model, equipment, known, loop, program)
    least, best, most = _part_load_ratios(equipment)
    statements = [f"SET {program}_nominal = {nominal if capacity is None else capacity / most}"]
    limits: dict[str, object] = {
        # A set-point scheme hands out the least load even to equipment that it has switched off.
        "Minimum Loading Capacity": 0 if setpoint_schemes else f"{program}_nominal * {least}",
        "Optimal Loading Capacity": f"{program}_nominal * {best}",
        "Maximum Loading Capacity": f"{program}_nominal * {most}",
    }
    mode = "MeetsLoadWithNominalCapacity"
    if (limit := _outlet_limit(equipment, known, loop)) is not None:
        mode += "HiOutLimit" if known.duty == "heating" else "LowOutLimit"
        limits[f"{'High' if known.duty == 'heating' else 'Low'} Outlet Temperature Limit"] = limit
    watchers = _take_over_sensors(model, equipment, known, stand_in)
    variables = [f"{program}_nominal", f"{program}_most", *(point.names[0] for point, _ in watchers)]
    ems.add_globals(model, variables)
    statements += [f"SET {program}_most = {program}_nominal * {most}", *(f"SET {name} = 0" for name in variables[2:])]
    needy = modulated or flow_mode == "CONSTANTFLOW"
    _add_stand_in(model, stand_in, program, mode, needy, statements, limits)
    _make_idle(model, equipment, known, supervised=bool(supervisor))

    # The changeover scheme writes its set point onto the boiler's own outlet.
    points = _points(stand_in, loop, between if supervisor else place.outlet)
    points |= {name: Point("global", (f"{program}_{name}",)) for name in ("nominal", "most")}
    points["design_mass_flow"] = _design_mass_flow(model, place.inlet)
    if supervisor:
        points["permitted"] = Point("variable", ("Supervisory Plant Auxiliary Boiler Mode", supervisor.name))
    if _AVAILABLE_SHARE in equipment and (schedule := equipment[_AVAILABLE_SHARE]):
        points["available_share"] = Point("variable", ("Schedule Value", schedule))
    others = [other for other in places(model) if other.loop is loop and other.supply_side and other.active]
    request = Request.MODULATED if modulated else Request.WITH_LOAD
    return replace(
        link,
        points=points,
        request=request,
        locked_request=known.locked_request or request,
        duty=known.duty,
        from_setpoint=bool(supervisor),
        inherited_capacity=capacity is None and all(same(other.name, place.name) for other in others),
        watchers=watchers,
    )


def _nominal_capacity(model: Model, equipment: Object, known: Producer, loop: Object, program: str) -> str:
    """Return an expression for the capacity, which the engine may have yet to size."""
    if known.sized_capacity:
        return ems.add_internal(model, f"{program}_sized", equipment.name, known.sized_capacity)
    if (stated := equipment.number(known.capacity_field)) is not None:
        return str(stated)
    sizing = model.find("Sizing:Plant", loop.name)
    if sizing is None:
        return str(_UNLIMITED_LOAD)  # The engine will refuse the model, and say why.
    factors = [
        ems.add_internal(model, f"{program}_loop_flow", loop.name, "Plant Design Volume Flow Rate"),
        ems.add_internal(model, f"{program}_density", equipment.name, f"Inlet Density for {CONNECTION}"),
        ems.add_internal(model, f"{program}_specific_heat", equipment.name, f"Inlet Specific Heat for {CONNECTION}"),
        sizing.number("loop_design_temperature_difference"),
        equipment.number("sizing_factor") if "sizing_factor" in equipment else None,
    ]
    return " * ".join(str(factor) for factor in factors if factor)


def _part_load_ratios(equipment: Object) -> tuple[float, float, float]:
    """Return the least, the best and the most, as shares of the nominal capacity."""

    def ratio(name: str) -> float | None:
        field = f"{name}_part_load_ratio"
        return equipment.number(field) if field in equipment else None

    return ratio("minimum") or 0.0, ratio("optimum") or 1.0, ratio("maximum") or 1.0


def _outlet_limit(equipment: Object, known: Producer, loop: Object) -> float | None:
    if known.loop_limit_field:
        return loop.number(known.loop_limit_field)
    limit = equipment.number(known.limit_field) if known.limit_field else None
    return None if known.duty == "heating" and (limit or 0) <= 0 else limit


def _take_over_sensors(model: Model, equipment: Object, known: Producer, stand_in: Place) -> list[tuple[Point, bool]]:
    """Turn the EMS sensors of the equipment's output to the stand-in. Return the variables that we must keep up."""
    watchers, left = [], []
    for sensor, variable in ems.sensors_on(model, equipment, (known.rate.split()[0],)).items():
        if same(variable, known.outlet_temperature):
            ems.redirect(sensor, stand_in.outlet, _NODE)
        elif same(variable, known.rate) or same(variable, known.part_load_ratio):
            model.remove(sensor)
            watchers.append((Point("global", (sensor.name,)), same(variable, known.part_load_ratio)))
        elif "CONDENSER" in variable or not variable.endswith(("INLET TEMPERATURE", "MASS FLOW RATE")):
            left.append(sensor.name)
    _warn_of_sensors(model, equipment, left)
    return watchers


def _warn_of_sensors(model: Model, equipment: Object, names: list[str]) -> None:
    if names:
        model.warnings.append(
            f'The EMS of {model.name} watches "{equipment.name}" through {", ".join(names)}. The plant has no such '
            "value, so these read as if it were off. Check that the programs still do what you want."
        )


def _make_idle(model: Model, equipment: Object, known: Producer, supervised: bool) -> None:
    """See that equipment which no list names any longer draws nothing."""
    for name in known.standby_fields:
        if name in equipment:
            equipment[name] = 0
    if supervised and known.limit_field:  # The scheme goes on giving it a load, so it is made to trip at once.
        equipment[known.limit_field] = _LOWEST_LIMIT
    elif known.flow_mode_field:  # Or it would look for a set point at its new outlet.
        equipment[known.flow_mode_field] = "NotModulated"
    if _HEAT_RECOVERY in equipment and equipment[_HEAT_RECOVERY] != "":
        pump = "" if _part_from_heat_recovery(model, equipment) else " Its pump runs on, as its flow is autosized."
        model.warnings.append(
            f"{equipment} gave recovered heat to another loop. The plant in its place does not, so that loop must "
            f"now make the heat itself.{pump} To keep the recovery, leave this chiller uncoupled."
        )


def _part_from_heat_recovery(model: Model, chiller: Object) -> bool:
    """Put a component of the same design flow in a chiller's heat recovery, which asks for flow even while idle."""
    flow_field = "design_heat_recovery_water_flow_rate"
    flow = chiller.number(flow_field) if flow_field in chiller else None
    place = next((place for place in places(model) if same(place.inlet, chiller[_HEAT_RECOVERY])), None)
    if flow is None or place is None:
        return False
    for name in (flow_field, _HEAT_RECOVERY, "heat_recovery_outlet_node_name"):
        chiller[name] = ""
    program = f"geocosim_recovery_{len(model.objects(USER_DEFINED))}"
    spare = replace(place, kind=USER_DEFINED, name=program)
    put_on_branch(place, spare)
    _add_stand_in(model, spare, program, "DemandsLoad", False, [], {"Design Volume Flow Rate": flow})
    inlet = ems.add_internal(model, f"{program}_inlet", program, f"Inlet Temperature for {CONNECTION}")
    ems.add_actuator(model, f"{program}_outlet", program, CONNECTION, "Outlet Temperature")
    ems.add_program(model, program, [f"SET {program}_outlet = {inlet}"])
    return True


def _design_mass_flow(model: Model, inlet: str) -> Point:
    """Return where the engine keeps the design flow of the equipment with this inlet, and have it offered."""
    diagnostics = next(iter(model.objects("Output:Diagnostics")), None) or model.add("Output:Diagnostics")
    if not any(same(key, "DisplayAdvancedReportVariables") for key in diagnostics.listed("key")):
        diagnostics.set_groups([*diagnostics.groups(), {"key": "DisplayAdvancedReportVariables"}])
    return Point("variable", ("System Node Maximum Limit Mass Flow Rate", inlet))


def _instead_of_passive(
    model: Model, equipment: Object, place: Place, loop: Object, link: PlantLink, capacity: float | None
) -> PlantLink:
    known: Passive = PASSIVES[equipment.kind]
    program, volume_flow = link.program, known.design_flow(equipment)
    own_schemes = [scheme.kind for scheme in schemes_of(model, place)]
    stand_in = replace(place, kind=USER_DEFINED)
    model.remove(equipment)
    for item in model.family(""):
        for index in mentions(item, equipment.kind, equipment.name):
            item.values[index] = USER_DEFINED
    ems.move_switches(model, equipment, USER_DEFINED)
    _replace_sensors(model, equipment, stand_in)

    most = capacity or _UNLIMITED_LOAD
    limits: dict[str, object] = {"Maximum Loading Capacity": most, "Optimal Loading Capacity": most}
    if volume_flow:
        density = ems.add_internal(model, f"{program}_density", equipment.name, f"Inlet Density for {CONNECTION}")
        limits |= {"Design Volume Flow Rate": volume_flow, "Maximum Mass Flow Rate": f"{density} * {volume_flow}"}
    ems.add_globals(model, [f"{program}_most"])
    statements = [f"SET {program}_most = {most}"]
    _add_stand_in(model, stand_in, program, "MeetsLoadWithPassiveCapacity", False, statements, limits)

    points = _points(stand_in, loop, place.outlet) | {"most": Point("global", (f"{program}_most",))}
    if not volume_flow:
        return replace(link, points=points, sink=known.sink, from_setpoint=True)
    request = Request.WITH_LOAD if set(own_schemes) & set(schemes.BY_LOAD) else Request.ALWAYS
    return replace(
        link, points=points, request=request, locked_request=request, sink=known.sink, volume_flow=volume_flow
    )


def _replace_sensors(model: Model, equipment: Object, stand_in: Place) -> None:
    """Turn the EMS sensors of equipment that is gone to its nodes, or else to a schedule of zeros."""
    at_nodes = {
        "INLET TEMPERATURE": (stand_in.inlet, _NODE),
        "OUTLET TEMPERATURE": (stand_in.outlet, _NODE),
        "MASS FLOW RATE": (stand_in.outlet, "System Node Mass Flow Rate"),
    }
    left = []
    for sensor, variable in ems.sensors_on(model, equipment, ("Ground", "Pond", "Pipe")).items():
        source = next((source for ending, source in at_nodes.items() if variable.endswith(ending)), None)
        ems.redirect(sensor, *(source or (model.zero_schedule(), "Schedule Value")))
        left += [] if source else [sensor.name]
    _warn_of_sensors(model, equipment, left)


def _add_stand_in(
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


def _points(place: Place, loop: Object, setpoint_node: str) -> dict[str, Point]:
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
        "node_inlet_temperature": Point("variable", (_NODE, place.inlet)),
        "node_outlet_temperature": Point("variable", (_NODE, place.outlet)),
        "node_mass_flow": Point("variable", ("System Node Mass Flow Rate", place.outlet)),
        "loop_shortfall": Point("variable", ("Plant Supply Side Unmet Demand Rate", loop.name)),
        "loop_mass_flow": Point("variable", ("Plant Supply Side Inlet Mass Flow Rate", loop.name)),
    }
    scheme_field = "plant_loop_demand_calculation_scheme"
    dead_band = scheme_field in loop and same(loop[scheme_field], "DualSetpointDeadband")
    for owner, node in (("own", setpoint_node), ("loop", loop_field(loop, "setpoint_node"))):
        for side in ("Low", "High"):
            variable = f"System Node Setpoint {side} Temperature" if dead_band else "System Node Setpoint Temperature"
            points[f"{owner}_{side.lower()}_setpoint"] = Point("variable", (variable, node))
    return points
