"""Compiled: what the engine calls. It tries each system step many times, and then reports it, which is our accept.

Warm-up, design days and sizing runs are tried like any other step but never accepted, so the ground stays undisturbed.
"""

import numpy as np

from cosim.clock import HOUR
from cosim.coupling.exchange import SMALL_LOAD, actuate, get, put, stop, try_step, variable
from cosim.coupling.loads import limit_loads, note_return_air, read_loads
from cosim.coupling.posting import post_estimates, post_final
from cosim.coupling.records import (
    GAUGE,
    NEVER_CALLED,
    OUT_OF_STEP,
    PLANT,
    ZONE,
)
from cosim.coupling.stand_ins import close_step
from cosim.master.records import MASTER, TOLERANCE
from energyplus_models.engine import WEATHER_RUN
from fmu.slave.contract import Record
from fmu.slave.pointers import array_at, call_float, call_int, table_at


def give_duty(bridge: Record) -> int:
    """Before the engine solves a system step of a system's own model, tell its load profile the duty in it."""
    if bridge.ready and try_step(bridge, TOLERANCE):
        actuate(bridge, bridge.set_duty, get(bridge, bridge.duty))
    return 0


def serve_air_side(bridge: Record) -> int:
    """Come before each of the engine's passes over a step. There are at least two."""
    bridge.passes += 1
    if not bridge.ready:
        return 0
    zones = array_at(bridge.zones, ZONE)
    for index in range(bridge.zone_count if bridge.passes == 1 else 0):
        _read_zone(bridge, zones[index])
    if bridge.passes == 1:
        note_return_air(bridge)
    if bridge.passes == 2:
        limit_loads(bridge)
    for index in range(bridge.zone_count if bridge.zone_count and try_step(bridge, TOLERANCE) else 0):
        zone = zones[index]
        actuate(bridge, zone.set_temperature, get(bridge, zone.supply_temperature))
        actuate(bridge, zone.set_humidity, get(bridge, zone.supply_humidity))
        actuate(bridge, zone.set_supply_flow, get(bridge, zone.air_mass_flow))
        actuate(bridge, zone.set_exhaust_flow, get(bridge, zone.air_mass_flow))
    return post_estimates(bridge)


def _read_zone(bridge: Record, zone: Record) -> None:
    load = variable(bridge, zone.load)
    put(bridge, zone.engine_load, load if abs(load) > SMALL_LOAD else 0.0)
    put(bridge, zone.engine_setpoint, variable(bridge, zone.setpoint))
    put(bridge, zone.engine_room_temperature, variable(bridge, zone.room_temperature))
    put(bridge, zone.engine_room_humidity, variable(bridge, zone.room_humidity))
    put(bridge, zone.engine_outdoor_temperature, variable(bridge, zone.outdoor_temperature))
    put(bridge, zone.engine_outdoor_humidity, variable(bridge, zone.outdoor_humidity))
    put(bridge, zone.engine_air_pressure, variable(bridge, zone.air_pressure))


def end_step(bridge: Record) -> int:
    """Accept the system step that the engine is about to report, if it is one of the study's."""
    master = array_at(bridge.master, MASTER)[0]
    engine = bridge.engine
    plants = array_at(bridge.plants, PLANT)
    for index in range(bridge.plant_count):
        plants[index].locked = 0  # Sizing calls equipment singly, so the pairs of passes are counted anew.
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
        return stop(bridge, OUT_OF_STEP)

    for index in range(bridge.plant_count):
        plant = plants[index]
        if plant.calls == 0:
            bridge.culprit = index
            return stop(bridge, NEVER_CALLED)
        close_step(bridge, plant, call_float(bridge.system_step, (engine,)) * HOUR)
    read_loads(bridge)
    for index in range(bridge.zone_count):
        zone = array_at(bridge.zones, ZONE)[index]
        put(bridge, zone.engine_end_temperature, variable(bridge, zone.room_temperature))
        put(bridge, zone.engine_node_temperature, variable(bridge, zone.node_temperature))
        put(bridge, zone.engine_node_humidity, variable(bridge, zone.node_humidity))
        put(bridge, zone.engine_node_mass_flow, variable(bridge, zone.node_mass_flow))
    _read_gauges(bridge)
    bridge.fresh = 0
    if not try_step(bridge, TOLERANCE):
        return 0

    post_final(bridge)
    if bridge.trace:
        trace = table_at(bridge.trace, bridge.trace_capacity + 1, 1 + master.external_count)
        trace[bridge.trace_rows, 0] = bridge.tried_step
        for index in range(master.external_count):
            trace[bridge.trace_rows, 1 + index] = get(bridge, master.first_external + index)
        bridge.trace_rows += 1
    call_int(bridge.accept_step, (bridge.master, bridge.tried_step))
    bridge.fresh = 0
    return 0


def _read_gauges(bridge: Record) -> None:
    """Sum the gauges, whose variables follow each other in the table."""
    gauges = array_at(bridge.gauges, GAUGE)
    total = 0.0
    for index in range(bridge.gauge_count):
        gauge = gauges[index]
        total += gauge.scale * variable(bridge, gauge.handle)
        if index + 1 == bridge.gauge_count or gauges[index + 1].slot != gauge.slot:
            put(bridge, gauge.slot, total)
            total = 0.0
