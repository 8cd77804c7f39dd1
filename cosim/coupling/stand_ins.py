"""Compiled: a stand-in takes its load and asks for flow as the equipment that it replaces would.

The engine solves a loop in pairs of passes. In the first, equipment asks for flow. In the second the flows are locked,
and what it asks for then is what the pumps go by in the next pair.
"""

from cosim.coupling.exchange import SMALL_LOAD, actuate, get, internal, put, shared, try_step, variable
from cosim.coupling.loads import read_loads
from cosim.coupling.records import ABSENT, PLANT, WATCHER
from energyplus_models.surveying.equipment import Request
from fmu.slave.contract import Record
from fmu.slave.pointers import array_at, call_int

_ENGINE_TOLERANCE = 1e-5  # For answers within the engine's own iteration, which settles for 0.01 K.
_UNSET = -999.0  # The set point of a node that has none.
_OFF_SETPOINT = 1.0  # K. A loop that misses its set point by more is short.
_NEARLY_ALL = 0.99


def simulate_plant(bridge: Record, index: int) -> int:
    """Answer the engine's call to one stand-in."""
    if not (bridge.ready or bridge.sizing):
        return 0
    plant = array_at(bridge.plants, PLANT)[index]
    plant.calls += 1
    inlet, flow = internal(bridge, plant.inlet_temperature), internal(bridge, plant.mass_flow)
    specific_heat = internal(bridge, plant.specific_heat)
    load = internal(bridge, plant.load)
    if plant.upstream_temperature != ABSENT:  # The old equipment still runs, and so shows the load.
        heated, inlet = inlet, variable(bridge, plant.upstream_temperature)
        load = flow * specific_heat * (heated - inlet)
    elif plant.from_setpoint:
        load = flow * specific_heat * _to_setpoint(bridge, plant, inlet)
    if flow > 0 and (plant.locked or plant.from_setpoint):  # Until the flows are locked, it may yet get more.
        room = flow * specific_heat
        load = min(max(load, room * min(plant.coldest - inlet, 0.0)), room * max(plant.hottest - inlet, 0.0))
    load = _within_duty(bridge, plant, load)
    put(bridge, plant.engine_inlet_temperature, inlet)
    put(bridge, plant.engine_mass_flow, flow)
    put(bridge, plant.engine_specific_heat, specific_heat)
    put(bridge, plant.engine_load, load)
    if plant.sink and bridge.ready:  # Other circuits on the field change what it gives back, so have them up to date.
        read_loads(bridge)
    outlet = inlet
    if flow > 0 and bridge.sizing and plant.design_mass_flow != ABSENT:
        outlet += load / (flow * specific_heat)  # A sizing simulation must find the loop's needs, not our limits.
    elif flow > 0 and try_step(bridge, _ENGINE_TOLERANCE):
        outlet = get(bridge, plant.supply_temperature)
    actuate(bridge, plant.set_outlet_temperature, outlet)
    rule = plant.locked_request if plant.locked else plant.request
    if rule == Request.WHAT_IT_GETS:
        actuate(bridge, plant.request_mass_flow, flow if load != 0 else 0.0)
    elif rule != Request.AS_BEFORE:
        actuate(bridge, plant.request_mass_flow, _flow_request(bridge, plant, rule, inlet, load))
    plant.locked = not plant.locked
    for position in range(plant.first_watcher, plant.end_watcher):
        watcher, heat = array_at(bridge.watchers, WATCHER)[position], abs(flow * specific_heat * (outlet - inlet))
        value = heat / max(shared(bridge, plant.nominal), SMALL_LOAD) if watcher.is_ratio else heat
        call_int(bridge.set_global, (bridge.engine, watcher.handle, value))
    return 0


def _within_duty(bridge: Record, plant: Record, load: float) -> float:
    """Return as much of a load as the old equipment would have set out to meet."""
    most = _most(bridge, plant)
    load = min(max(load, -most if plant.cools else 0.0), most if plant.heats else 0.0)
    return load if abs(load) > SMALL_LOAD else 0.0


def _most(bridge: Record, plant: Record) -> float:
    share = 1.0 if plant.available_share == ABSENT else max(variable(bridge, plant.available_share), 0.0)
    return share * max(shared(bridge, plant.most), 0.0)


def _to_setpoint(bridge: Record, plant: Record, inlet: float) -> float:
    """Return the rise that brings the inlet to the set point of the stand-in's outlet, or else to that of its loop."""
    low, high = variable(bridge, plant.own_low_setpoint), variable(bridge, plant.own_high_setpoint)
    if low == _UNSET and high == _UNSET:
        low, high = variable(bridge, plant.loop_low_setpoint), variable(bridge, plant.loop_high_setpoint)
    if low != _UNSET and inlet < low:
        return low - inlet
    return high - inlet if high != _UNSET and inlet > high else 0.0


def _flow_request(bridge: Record, plant: Record, rule: int, inlet: float, load: float) -> float:
    """Return the flow that the old equipment would have asked for."""
    if rule == Request.NOTHING or (load == 0 and rule != Request.ALWAYS):
        return 0.0
    design: float = plant.volume_flow * internal(bridge, plant.density)
    if plant.design_mass_flow != ABSENT:
        design = variable(bridge, plant.design_mass_flow)
    if rule != Request.MODULATED:
        return design
    rise = _to_setpoint(bridge, plant, inlet)
    return min(load / (internal(bridge, plant.specific_heat) * rise), design) if rise * load > 0 else 0.0


def close_step(bridge: Record, plant: Record, dt: float) -> None:
    """Take the stand-in's heat from its outlet node, and note whether it left its loop short."""
    rise = variable(bridge, plant.node_outlet_temperature) - get(bridge, plant.engine_inlet_temperature)
    specific_heat = get(bridge, plant.engine_specific_heat)
    heat = variable(bridge, plant.node_mass_flow) * specific_heat * rise
    put(bridge, plant.engine_heat, heat)
    lacking = variable(bridge, plant.loop_shortfall)
    margin = max(_OFF_SETPOINT * specific_heat * variable(bridge, plant.loop_mass_flow), SMALL_LOAD)
    if (plant.heats and lacking > margin) or (plant.cools and lacking < -margin):
        if abs(heat) <= SMALL_LOAD:
            plant.idle_while_short += dt
        elif abs(heat) > _NEARLY_ALL * _most(bridge, plant):
            plant.full_while_short += dt
