"""Run a loop at other temperatures: redesigned for cooler water, on a heating curve, or within a wider dead band."""

from collections.abc import Sequence

from energyplus_models.errors import ModelError
from energyplus_models.idf import Model
from energyplus_models.objects import same
from energyplus_models.surveying.emitters import RATED_BASEBOARD, fixed_emitters
from energyplus_models.surveying.equipment import PRODUCERS
from energyplus_models.surveying.loops import Loop, why_setpoint_is_fixed
from energyplus_models.surveying.zones import nodes_in

_NODES = "setpoint_node_or_nodelist_name"
_LIMIT_MARGIN = 10.0  # K. The loop's own limits only draw warnings, and are kept this far beyond its set points.
_HEATERS = {kind.upper() for kind, known in PRODUCERS.items() if known.duty == "heating"}


def redesign(model: Model, loop: Loop, temperature: float) -> None:
    """Size a hot loop's coils for this supply temperature, and run it at that."""
    sizing = model.need("Sizing:Plant", loop.name, loop.item)
    before = sizing.number("design_loop_exit_temperature") or 0.0
    model.notes.append(
        f'"{loop.name}" is designed for {temperature:g} C in place of {before:g} C. '
        "Its coils are larger for that, which in a building that exists means new ones."
    )
    if fixed := fixed_emitters(model, loop):
        model.warnings.append(
            f'"{loop.name}" is redesigned for {temperature:g} C, but {len(fixed)} of its loads, such as "{fixed[0]}", '
            "have fixed sizes and will give less. Autosize them, or use a heating_curve."
        )
    sizing["design_loop_exit_temperature"] = temperature
    mean = temperature - (sizing.number("loop_design_temperature_difference") or 0.0) / 2
    for place in loop.loads:
        if same(place.kind, RATED_BASEBOARD) and place.name not in fixed:
            model.need(RATED_BASEBOARD, place.name, place.branch)["rated_average_water_temperature"] = mean
    _hold(model, _take_setpoints(model, loop), temperature)


def follow_curve(model: Model, loop: Loop, curve: Sequence[tuple[float, float]]) -> None:
    """Set the supply by the outdoor air, along a line between two points of air and water temperature."""
    (cold_air, hottest), (mild_air, coolest) = sorted(curve)
    for node in _take_setpoints(model, loop):
        _add_manager(
            model,
            "OutdoorAirReset",
            node,
            outdoor_low_temperature=cold_air,
            setpoint_at_outdoor_low_temperature=hottest,
            outdoor_high_temperature=mild_air,
            setpoint_at_outdoor_high_temperature=coolest,
        )


def widen_dead_band(model: Model, loop: Loop, lowest: float, highest: float) -> None:
    """Let the loop's heaters run only below `lowest`, and its coolers only above `highest`."""
    nodes, item = _take_setpoints(model, loop), loop.item
    item["minimum_loop_temperature"] = min(item.number("minimum_loop_temperature") or 0.0, lowest - _LIMIT_MARGIN)
    item["maximum_loop_temperature"] = max(item.number("maximum_loop_temperature") or 0.0, highest + _LIMIT_MARGIN)
    if loop.has_dead_band:
        low, high = (model.constant_schedule(value) for value in (lowest, highest))
        for node in nodes:
            _add_manager(
                model, "Scheduled:DualSetpoint", node, low_setpoint_schedule_name=low, high_setpoint_schedule_name=high
            )
        return
    heaters = [place for place in loop.equipment if place.kind.upper() in _HEATERS]
    heated = {place.outlet.upper() for place in heaters}
    only_heats = len(heaters) == len(loop.equipment)
    for node in nodes:
        _hold(model, [node], lowest if only_heats or node.upper() in heated else highest)


def _hold(model: Model, nodes: list[str], temperature: float) -> None:
    for node in nodes:
        _add_manager(model, "Scheduled", node, schedule_name=model.constant_schedule(temperature))


def _add_manager(model: Model, kind: str, node: str, **fields: object) -> None:
    common = {"name": f"geocosim {node}", "control_variable": "Temperature", _NODES: node}
    model.add(f"SetpointManager:{kind}", **common, **fields)


def _take_setpoints(model: Model, loop: Loop) -> list[str]:
    """Take the loop's nodes from their set-point managers, and return those that had one."""
    if reason := why_setpoint_is_fixed(model, loop):
        raise ModelError(f'{model.name}: the temperatures of "{loop.name}" cannot be changed, since {reason}.')
    own, taken = loop.controlled_nodes(), dict[str, str]()
    for manager in model.family("SetpointManager:"):
        if _NODES not in manager or (
            "control_variable" in manager and not same(manager["control_variable"] or "Temperature", "Temperature")
        ):
            continue
        nodes = nodes_in(model, manager[_NODES])
        others = [node for node in nodes if node.upper() not in own]
        taken |= {node.upper(): node for node in nodes if node.upper() in own}
        if not others:
            model.remove(manager)
        elif others != nodes:
            manager[_NODES] = f"geocosim rest of {manager.name}"
            model.add("NodeList", [{"node_name": node} for node in others], name=manager[_NODES])
    return list(taken.values())
