"""Stand in for a boiler, a chiller or a district object.

The equipment stays on its branch, just ahead of the stand-in, and is given no more load. So the engine sizes it and all
its loops as before, and whatever refers to it stays valid. The stand-in gets its entries in the operation schemes, and
borrows its capacity and design flow.

A changeover scheme finds its boilers and heat pumps by their type, and cannot be made to name a stand-in. These go on
running, and their energy is taken off the meters. The stand-in takes their heat as its load, and gives the plant's
water in place of theirs.
"""

from dataclasses import replace

from energyplus_models.editing import ems
from energyplus_models.editing.stand_ins import schemes
from energyplus_models.editing.stand_ins.component import (
    CONNECTION,
    NODE_TEMPERATURE,
    UNLIMITED_LOAD,
    USER_DEFINED,
    PlantLink,
    add_passive_stand_in,
    add_stand_in,
    exchange_points,
    warn_of_sensors,
)
from energyplus_models.engine import Point
from energyplus_models.idf import Model
from energyplus_models.objects import Object, same
from energyplus_models.surveying.equipment import HEAT_RECOVERY, PRODUCERS, Producer, Request, recovers_heat, uses_of
from energyplus_models.surveying.loops import (
    Loop,
    Place,
    places,
    put_on_branch,
    schemes_of,
    supervisor_of,
)

_AVAILABLE_SHARE = "capacity_fraction_schedule_name"
_BOILER_ENERGIES = dict.fromkeys(
    ("Boiler {} Energy", "Boiler Ancillary {} Energy", "Boiler Ancillary Electricity Energy"), "Heating"
)


def after_producer(
    model: Model, equipment: Object, place: Place, loop: Loop, link: PlantLink, capacity: float | None
) -> PlantLink:
    """Put a stand-in after `equipment`, and return `link` filled in."""
    known, program = PRODUCERS[equipment.kind], link.program
    supervised = equipment.kind == "Boiler:HotWater" and supervisor_of(model, loop.item) is not None
    if supervised or known.energies:
        return _after_running(model, equipment, place, loop, link, capacity)
    flow_mode = (equipment[known.flow_mode_field] if known.flow_mode_field else "").upper()
    request = Request.MODULATED if flow_mode == "LEAVINGSETPOINTMODULATED" else Request.WITH_LOAD

    statements, limits = _capacities(model, equipment, place, loop, program, capacity)
    mode = "MeetsLoadWithNominalCapacity"
    limit = _outlet_limit(equipment, known, loop)
    if limit is not None and known.duty == "heating":
        mode, limits["High Outlet Temperature Limit"] = f"{mode}HiOutLimit", limit
        link = replace(link, hottest=limit)
    elif limit is not None:  # A chiller stops at its loop's lowest temperature too.
        mode, limits["Low Outlet Temperature Limit"] = f"{mode}LowOutLimit", limit
        link = replace(link, coldest=max(limit, loop.item.number("minimum_loop_temperature") or 0.0))

    stand_in = _put_after(equipment, place, program)
    schemes.hand_over(model, place, stand_in)
    ems.move_switches(model, equipment, USER_DEFINED)
    watchers = _take_over_sensors(model, equipment, known, stand_in)
    statements += [f"SET {point.names[0]} = 0" for point, _ in watchers]
    add_stand_in(model, stand_in, program, mode, flow_mode not in ("", "NOTMODULATED"), statements, limits)
    _make_idle(model, equipment, known)
    _note_sizing_by_simulation(model, loop)

    points = exchange_points(stand_in, loop)
    points |= {name: Point("global", (f"{program}_{name}",)) for name in ("nominal", "most")}
    points["design_mass_flow"] = _design_mass_flow(model, place.inlet)
    if _AVAILABLE_SHARE in equipment and (schedule := equipment[_AVAILABLE_SHARE]):
        points["available_share"] = Point("variable", ("Schedule Value", schedule))
    return replace(
        link,
        points=points,
        request=request,
        locked_request=known.locked_request or request,
        duty=known.duty,
        inherited_capacity=capacity is None and len(loop.equipment) == 1,
        watchers=watchers,
    )


def _after_running(
    model: Model, equipment: Object, place: Place, loop: Loop, link: PlantLink, capacity: float | None
) -> PlantLink:
    known, program = PRODUCERS[equipment.kind], link.program
    stand_in = _put_after(equipment, place, program)
    points = add_passive_stand_in(model, stand_in, loop, program, capacity, {})
    points["upstream_temperature"] = Point("variable", (NODE_TEMPERATURE, place.inlet))
    return replace(link, points=points, duty=known.duty, uses=uses_of(equipment, known.energies or _BOILER_ENERGIES))


def _put_after(equipment: Object, place: Place, program: str) -> Place:
    """Make room for a stand-in between the equipment and its outlet node, and return that place."""
    stand_in = replace(place, kind=USER_DEFINED, inlet=f"{program} inlet")
    put_on_branch(place, replace(place, outlet=stand_in.inlet), stand_in)
    equipment[PRODUCERS[equipment.kind].outlet_field] = stand_in.inlet
    return stand_in


def _capacities(
    model: Model, equipment: Object, place: Place, loop: Loop, program: str, capacity: float | None
) -> tuple[list[str], dict[str, object]]:
    """Return the statements that work out the stand-in's capacity, and the loads by which the schemes then go."""
    least, best, most = _part_load_ratios(equipment)
    if any(scheme.kind in schemes.BY_SETPOINT for scheme in schemes_of(model, place)):
        least = 0.0  # Such a scheme hands out the least load even to equipment that it has switched off.
    nominal = f"{program}_nominal"
    size = (
        capacity / most if capacity else _nominal_capacity(model, equipment, PRODUCERS[equipment.kind], loop, program)
    )
    ems.add_globals(model, [nominal, f"{program}_most"])
    statements = [f"SET {nominal} = {size}", f"SET {program}_most = {nominal} * {most}"]
    ratios = {"Minimum": least, "Optimal": best, "Maximum": most}
    return statements, {f"{name} Loading Capacity": f"{nominal} * {ratio}" for name, ratio in ratios.items()}


def _note_sizing_by_simulation(model: Model, loop: Loop) -> None:
    sizing = model.find("Sizing:Plant", loop.name)
    switches = [
        control["do_hvac_sizing_simulation_for_sizing_periods"] for control in model.objects("SimulationControl")
    ]
    note = (
        f'"{loop.name}" is sized by a simulation of the design days, in which the plant is taken to meet its load. '
        "Where the old equipment fell short on those days, the sizes differ from your own run's."
    )
    simulated = sizing and same(sizing["sizing_option"], "Coincident") and any(same(on, "Yes") for on in switches)
    if simulated and note not in model.notes:
        model.notes.append(note)


def _nominal_capacity(model: Model, equipment: Object, known: Producer, loop: Loop, program: str) -> str:
    """Return an expression for the capacity, which the engine may have yet to size."""
    if known.sized_capacity:
        return ems.add_internal(model, f"{program}_sized", equipment.name, known.sized_capacity)
    if (stated := equipment.number(known.capacity_field)) is not None:
        return str(stated)
    sizing = model.find("Sizing:Plant", loop.name)
    if sizing is None:
        return str(UNLIMITED_LOAD)  # The engine will refuse the model, and say why.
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


def _outlet_limit(equipment: Object, known: Producer, loop: Loop) -> float | None:
    if known.loop_limit_field:
        return loop.item.number(known.loop_limit_field)
    limit = equipment.number(known.limit_field) if known.limit_field else None
    return None if known.duty == "heating" and (limit or 0) <= 0 else limit


def _take_over_sensors(model: Model, equipment: Object, known: Producer, stand_in: Place) -> list[tuple[Point, bool]]:
    """Turn the EMS sensors of the equipment's output to the stand-in. Return the variables that we must keep up."""
    watchers, left = [], []
    for sensor, variable in ems.sensors_on(model, equipment, (known.rate.split()[0],)).items():
        if same(variable, known.outlet_temperature):
            ems.redirect(sensor, stand_in.outlet, NODE_TEMPERATURE)
        elif same(variable, known.rate) or same(variable, known.part_load_ratio):
            model.remove(sensor)
            ems.add_globals(model, [sensor.name])
            watchers.append((Point("global", (sensor.name,)), same(variable, known.part_load_ratio)))
        elif "CONDENSER" in variable or not variable.endswith(("INLET TEMPERATURE", "MASS FLOW RATE")):
            left.append(sensor.name)
    warn_of_sensors(model, equipment, left)
    return watchers


def _make_idle(model: Model, equipment: Object, known: Producer) -> None:
    """See that equipment which no list names any longer draws nothing."""
    for name in known.standby_fields:
        if name in equipment:
            equipment[name] = 0
    if known.flow_mode_field:  # Or it would look for a set point at its new outlet.
        equipment[known.flow_mode_field] = "NotModulated"
    if recovers_heat(equipment):
        pump = "" if _part_from_heat_recovery(model, equipment) else " Its pump runs on, as its flow is autosized."
        model.warnings.append(
            f"{equipment} gave recovered heat to another loop. The plant in its place does not, so that loop must "
            f"now make the heat itself.{pump} To keep the recovery, leave this chiller uncoupled."
        )


def _part_from_heat_recovery(model: Model, chiller: Object) -> bool:
    """Put a component of the same design flow in a chiller's heat recovery, which asks for flow even while idle."""
    flow_field = "design_heat_recovery_water_flow_rate"
    flow = chiller.number(flow_field) if flow_field in chiller else None
    place = next((place for place in places(model) if same(place.inlet, chiller[HEAT_RECOVERY])), None)
    if flow is None or place is None:
        return False
    for name in (flow_field, HEAT_RECOVERY, "heat_recovery_outlet_node_name"):
        chiller[name] = ""
    program = f"geocosim_recovery_{len(model.objects(USER_DEFINED))}"
    spare = replace(place, kind=USER_DEFINED, name=program)
    put_on_branch(place, spare)
    add_stand_in(model, spare, program, "DemandsLoad", False, [], {"Design Volume Flow Rate": flow})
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
