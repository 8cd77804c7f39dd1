"""Compiled: what the engine calls. It tries each system step many times, and then reports it, which is our accept.

Warm-up, design days and sizing runs are tried like any other step but never accepted, so the ground stays undisturbed.
"""

import numpy as np

from cosim.clock import HOUR
from cosim.coupling.records import (
    ABSENT,
    GAUGE,
    LOAD,
    NEVER_CALLED,
    OUT_OF_STEP,
    PLANT,
    SLAVE_FAILED,
    UNIT,
    WATCHER,
    ZONE,
)
from cosim.master.records import MASTER, TOLERANCE
from energyplus_models.engine import WEATHER_RUN
from energyplus_models.plant_coupling import Request
from fmu.slave.contract import Record
from fmu.slave.pointers import array_at, call_float, call_int, table_at

_SMALL_LOAD = 1.0  # W. Below this, the engine's own equipment stays off.
_ENGINE_TOLERANCE = 1e-5  # For answers within the engine's own iteration, which settles for 0.01 K.
_SHORTFALL = 1e-9
_UNSET = -999.0  # The set point of a node that has none.
_OFF_SETPOINT = 1.0  # K. A loop that misses its set point by more is short.
_NEARLY_ALL = 0.99
_VAPORISATION, _VAPOUR_SPECIFIC_HEAT = 2500940.0, 1858.95  # As in the engine's enthalpy of moist air.


def simulate_plant(bridge: Record, index: int) -> int:
    """Answer the engine's call to one stand-in."""
    if not bridge.ready:
        return 0
    plant = array_at(bridge.plants, PLANT)[index]
    plant.calls += 1
    inlet, flow = _internal(bridge, plant.inlet_temperature), _internal(bridge, plant.mass_flow)
    specific_heat = _internal(bridge, plant.specific_heat)
    load = _load(bridge, plant, inlet, flow * specific_heat)
    _put(bridge, plant.engine_inlet_temperature, inlet)
    _put(bridge, plant.engine_mass_flow, flow)
    _put(bridge, plant.engine_specific_heat, specific_heat)
    _put(bridge, plant.engine_load, load)
    outlet = _get(bridge, plant.supply_temperature) if flow > 0 and _try(bridge, _ENGINE_TOLERANCE) else inlet
    _set(bridge, plant.set_outlet_temperature, outlet)
    _set(bridge, plant.request_mass_flow, _flow_request(bridge, plant, inlet, load, specific_heat))
    for position in range(plant.first_watcher, plant.end_watcher):
        watcher, heat = array_at(bridge.watchers, WATCHER)[position], abs(flow * specific_heat * (outlet - inlet))
        value = heat / max(_global(bridge, plant.nominal), _SMALL_LOAD) if watcher.is_ratio else heat
        call_int(bridge.set_global, (bridge.engine, watcher.handle, value))
    return 0


def _load(bridge: Record, plant: Record, inlet: float, capacity_rate: float) -> float:
    """Return the heat that the old equipment would have set out to give."""
    load = _internal(bridge, plant.load)
    permitted = plant.permitted == ABSENT or _variable(bridge, plant.permitted) > 0
    if load == 0 and plant.from_setpoint and permitted:
        load = capacity_rate * _to_setpoint(bridge, plant, inlet)
    most = _most(bridge, plant)
    load = min(max(load, -most if plant.cools else 0.0), most if plant.heats else 0.0)
    return load if abs(load) > _SMALL_LOAD else 0.0


def _most(bridge: Record, plant: Record) -> float:
    share = 1.0 if plant.available_share == ABSENT else max(_variable(bridge, plant.available_share), 0.0)
    return share * max(_global(bridge, plant.most), 0.0)


def _to_setpoint(bridge: Record, plant: Record, inlet: float) -> float:
    """Return the rise that brings the inlet to the set point of the stand-in's outlet, or else to that of its loop."""
    low, high = _variable(bridge, plant.own_low_setpoint), _variable(bridge, plant.own_high_setpoint)
    if low == _UNSET and high == _UNSET:
        low, high = _variable(bridge, plant.loop_low_setpoint), _variable(bridge, plant.loop_high_setpoint)
    if low != _UNSET and inlet < low:
        return low - inlet
    return high - inlet if high != _UNSET and inlet > high else 0.0


def _flow_request(bridge: Record, plant: Record, inlet: float, load: float, specific_heat: float) -> float:
    """Return the flow that the old equipment would have asked for. Echoing the inlet's would keep it at 0 for ever."""
    if plant.request == Request.NOTHING or (load == 0 and plant.request != Request.ALWAYS):
        return 0.0
    design: float = plant.volume_flow * _internal(bridge, plant.density)
    if plant.design_mass_flow != ABSENT:
        design = _variable(bridge, plant.design_mass_flow)
    if plant.request != Request.MODULATED:
        return design
    rise = _to_setpoint(bridge, plant, inlet)
    return min(load / (specific_heat * rise), design) if rise * load > 0 else 0.0


def _close_plant_step(bridge: Record, plant: Record, dt: float) -> None:
    """Take the stand-in's heat from its nodes, and note whether it left its loop short."""
    rise = _variable(bridge, plant.node_outlet_temperature) - _variable(bridge, plant.node_inlet_temperature)
    specific_heat = _get(bridge, plant.engine_specific_heat)
    heat = _variable(bridge, plant.node_mass_flow) * specific_heat * rise
    _put(bridge, plant.engine_heat, heat)
    lacking = _variable(bridge, plant.loop_shortfall)
    margin = max(_OFF_SETPOINT * specific_heat * _variable(bridge, plant.loop_mass_flow), _SMALL_LOAD)
    if (plant.heats and lacking > margin) or (plant.cools and lacking < -margin):
        if abs(heat) <= _SMALL_LOAD:
            plant.idle_while_short += dt
        elif abs(heat) > _NEARLY_ALL * _most(bridge, plant):
            plant.full_while_short += dt


def give_duty(bridge: Record) -> int:
    """Before the engine solves a system step of the station, tell its load profile what the gas takes in it."""
    if bridge.ready and _try(bridge, TOLERANCE):
        _set(bridge, bridge.set_duty, _get(bridge, bridge.duty))
    return 0


def release_loads(bridge: Record) -> int:
    """Before the engine solves a system step, let every load take all that it wants."""
    bridge.passes = 0
    loads, units = array_at(bridge.loads, LOAD), array_at(bridge.units, UNIT)
    for index in range(bridge.load_count):
        load = loads[index]
        for position in range(load.first_unit, load.end_unit if load.limited else 0):
            call_int(bridge.reset_actuator, (bridge.engine, units[position].set_first))
            if units[position].ideal_loads:
                call_int(bridge.reset_actuator, (bridge.engine, units[position].set_second))
                call_int(bridge.reset_actuator, (bridge.engine, units[position].set_flow))
        load.limited = 0
    return 0


def serve_air_side(bridge: Record) -> int:
    """Come before each of the engine's passes over a step. There are at least two."""
    bridge.passes += 1
    if not bridge.ready:
        return 0
    zones = array_at(bridge.zones, ZONE)
    for index in range(bridge.zone_count if bridge.passes == 1 else 0):
        _read_zone(bridge, zones[index])
    if bridge.passes == 2:
        _limit_loads(bridge)
    for index in range(bridge.zone_count if bridge.zone_count and _try(bridge, TOLERANCE) else 0):
        zone = zones[index]
        _set(bridge, zone.set_temperature, _get(bridge, zone.supply_temperature))
        _set(bridge, zone.set_humidity, _get(bridge, zone.supply_humidity))
        _set(bridge, zone.set_supply_flow, _get(bridge, zone.air_mass_flow))
        _set(bridge, zone.set_exhaust_flow, _get(bridge, zone.air_mass_flow))
    return 0


def _read_zone(bridge: Record, zone: Record) -> None:
    load = _variable(bridge, zone.load)
    _put(bridge, zone.engine_load, load if abs(load) > _SMALL_LOAD else 0.0)
    _put(bridge, zone.engine_setpoint, _variable(bridge, zone.setpoint))
    _put(bridge, zone.engine_room_temperature, _variable(bridge, zone.room_temperature))
    _put(bridge, zone.engine_room_humidity, _variable(bridge, zone.room_humidity))
    _put(bridge, zone.engine_outdoor_temperature, _variable(bridge, zone.outdoor_temperature))
    _put(bridge, zone.engine_outdoor_humidity, _variable(bridge, zone.outdoor_humidity))
    _put(bridge, zone.engine_air_pressure, _variable(bridge, zone.air_pressure))


def _limit_loads(bridge: Record) -> int:
    """The engine's first pass has shown the demand. Hold its later ones to what we give."""
    loads, units = array_at(bridge.loads, LOAD), array_at(bridge.units, UNIT)
    for index in range(bridge.load_count):
        _read_load(bridge, loads[index])
    for index in range(bridge.load_count if _try(bridge, TOLERANCE) else 0):
        load = loads[index]
        heating = _share(_get(bridge, load.heating), _get(bridge, load.engine_heating_demand))
        cooling = _share(_get(bridge, load.cooling), _get(bridge, load.engine_cooling_demand))
        # Our supply air is about to change, and with it a second stage's load. The engine does not iterate that to its
        # end, so the second stage is held as it is, and the zone makes up the difference in the next step.
        load.limited = not load.taps and (min(heating, cooling) < 1 - _SHORTFALL or bridge.zone_count > 0)
        for position in range(load.first_unit, load.end_unit if load.limited else 0):
            _limit(bridge, units[position], heating, cooling)
    return 0


def end_step(bridge: Record) -> int:
    """Accept the system step that the engine has just reported, if it is one of the study's."""
    master = array_at(bridge.master, MASTER)[0]
    engine = bridge.engine
    if (
        bridge.stopped
        or call_int(bridge.warming_up, (engine,))
        or call_int(bridge.kind_of_run, (engine,)) != WEATHER_RUN
    ):
        return 0
    if not bridge.ready:
        return 0
    date = 100 * call_int(bridge.month, (engine,)) + call_int(bridge.day_of_month, (engine,))
    in_period = master.hour < bridge.live_hours and bridge.trace_rows <= bridge.trace_capacity
    if not in_period or date != array_at(bridge.dates, np.int64)[master.hour // 24]:
        return _stop(bridge, OUT_OF_STEP)

    plants, loads = array_at(bridge.plants, PLANT), array_at(bridge.loads, LOAD)
    for index in range(bridge.plant_count):
        plant = plants[index]
        if plant.calls == 0:
            bridge.culprit = index
            return _stop(bridge, NEVER_CALLED)
        _close_plant_step(bridge, plant, call_float(bridge.system_step, (engine,)) * HOUR)
    for index in range(bridge.load_count):
        _read_load(bridge, loads[index])
    for index in range(bridge.zone_count):
        zone = array_at(bridge.zones, ZONE)[index]
        _put(bridge, zone.engine_end_temperature, _variable(bridge, zone.room_temperature))
        _put(bridge, zone.engine_node_temperature, _variable(bridge, zone.node_temperature))
        _put(bridge, zone.engine_node_humidity, _variable(bridge, zone.node_humidity))
        _put(bridge, zone.engine_node_mass_flow, _variable(bridge, zone.node_mass_flow))
    _read_gauges(bridge)
    bridge.fresh = 0
    if not _try(bridge, TOLERANCE):
        return 0

    if bridge.trace:
        trace = table_at(bridge.trace, bridge.trace_capacity + 1, 1 + master.external_count)
        trace[bridge.trace_rows, 0] = bridge.tried_step
        for index in range(master.external_count):
            trace[bridge.trace_rows, 1 + index] = _get(bridge, master.first_external + index)
        bridge.trace_rows += 1
    call_int(bridge.accept_step, (bridge.master, bridge.tried_step))
    bridge.fresh = 0
    return 0


def _try(bridge: Record, tolerance: float) -> bool:
    """Try the engine's current step, unless nothing has changed since the last try. Say whether it succeeded."""
    dt = call_float(bridge.system_step, (bridge.engine,)) * HOUR
    if not bridge.stopped and not (bridge.fresh and dt == bridge.tried_step):
        bridge.fresh, bridge.tried_step = 1, dt
        if call_int(bridge.try_step, (bridge.master, dt, tolerance)):
            _stop(bridge, SLAVE_FAILED)
    return not bridge.stopped


def _stop(bridge: Record, reason: int) -> int:
    bridge.stopped = reason
    call_int(bridge.stop, (bridge.engine,))
    return 0


def _read_load(bridge: Record, load: Record) -> None:
    """Note what the objects of a load coupling take. Unless they are being limited, that is their demand too."""
    units = array_at(bridge.units, UNIT)
    heating = cooling = 0.0
    for position in range(load.first_unit, load.end_unit):
        unit = units[position]
        power = _variable(bridge, unit.heating)
        heating += max(power, 0.0)
        cooling += _variable(bridge, unit.cooling) if unit.ideal_loads else max(-power, 0.0)
    _put(bridge, load.engine_heat, heating - cooling)
    if not load.limited:
        _put(bridge, load.engine_heating_demand, heating)
        _put(bridge, load.engine_cooling_demand, cooling)


def _share(given: float, demand: float) -> float:
    return min(max(given / demand, 0.0), 1.0) if demand > 0 else 1.0


def _limit(bridge: Record, unit: Record, heating: float, cooling: float) -> None:
    """Hold one object to these shares of its demand. An ideal-loads system treats its air by that much less."""
    if not unit.ideal_loads:
        power = _variable(bridge, unit.heating)
        _set(bridge, unit.set_first, power * (heating if power > 0 else cooling))
        return
    mixed, mixed_humidity = _variable(bridge, unit.mixed_temperature), _variable(bridge, unit.mixed_humidity)
    wanted = _variable(bridge, unit.supply_temperature)
    moistening = _variable(bridge, unit.supply_humidity) - mixed_humidity
    supply = mixed + (wanted - mixed) * (heating if wanted > mixed else cooling)
    moistening *= (_VAPORISATION + _VAPOUR_SPECIFIC_HEAT * wanted) / (_VAPORISATION + _VAPOUR_SPECIFIC_HEAT * supply)
    _set(bridge, unit.set_flow, _variable(bridge, unit.mass_flow))
    _set(bridge, unit.set_first, supply)
    _set(bridge, unit.set_second, mixed_humidity + moistening * (heating if moistening > 0 else cooling))


def _read_gauges(bridge: Record) -> None:
    """Sum the gauges, whose variables follow each other in the table."""
    gauges = array_at(bridge.gauges, GAUGE)
    total = 0.0
    for index in range(bridge.gauge_count):
        gauge = gauges[index]
        total += gauge.scale * _variable(bridge, gauge.handle)
        if index + 1 == bridge.gauge_count or gauges[index + 1].slot != gauge.slot:
            _put(bridge, gauge.slot, total)
            total = 0.0


def _get(bridge: Record, slot: int) -> float:
    master = array_at(bridge.master, MASTER)[0]
    value: float = array_at(master.values, np.float64)[slot]
    return value


def _put(bridge: Record, slot: int, value: float) -> None:
    master = array_at(bridge.master, MASTER)[0]
    values = array_at(master.values, np.float64)
    if values[slot] != value:
        values[slot] = value
        bridge.fresh = 0


def _internal(bridge: Record, handle: int) -> float:
    value: float = call_float(bridge.get_internal, (bridge.engine, handle))
    return value


def _global(bridge: Record, handle: int) -> float:
    value: float = call_float(bridge.get_global, (bridge.engine, handle))
    return value


def _variable(bridge: Record, handle: int) -> float:
    value: float = call_float(bridge.get_variable, (bridge.engine, handle))
    return value


def _set(bridge: Record, handle: int, value: float) -> None:
    call_int(bridge.set_actuator, (bridge.engine, handle, value))
