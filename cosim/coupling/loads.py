"""Compiled: read what the objects of the load couplings ask for, and hold them to what the plant gives."""

from cosim.coupling.exchange import actuate, get, put, try_step, variable
from cosim.coupling.records import (
    LOAD,
    UNIT,
)
from cosim.master.records import TOLERANCE
from fmu.slave.contract import Record
from fmu.slave.pointers import array_at, call_int

_SHORTFALL = 1e-9
_VAPORISATION, _VAPOUR_SPECIFIC_HEAT = 2500940.0, 1858.95  # As in the engine's enthalpy of moist air.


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


def note_return_air(bridge: Record) -> None:
    """Before the engine's first pass, note the return air that ideal loads are about to draw."""
    units = array_at(bridge.units, UNIT)
    for index in range(bridge.unit_count):
        unit = units[index]
        if unit.draws_return_air:
            unit.first_return_temperature = variable(bridge, unit.return_temperature)
            unit.first_return_humidity = variable(bridge, unit.return_humidity)


def read_loads(bridge: Record) -> None:
    """Note what every load coupling takes."""
    for index in range(bridge.load_count):
        _read_load(bridge, array_at(bridge.loads, LOAD)[index])


def limit_loads(bridge: Record) -> int:
    """The engine's first pass has shown the demand. Hold its later ones to what we give."""
    loads, units = array_at(bridge.loads, LOAD), array_at(bridge.units, UNIT)
    read_loads(bridge)
    for index in range(bridge.load_count if try_step(bridge, TOLERANCE) else 0):
        load = loads[index]
        heating = _share(get(bridge, load.heating), get(bridge, load.engine_heating_demand))
        cooling = _share(get(bridge, load.cooling), get(bridge, load.engine_cooling_demand))
        # Our supply air is about to change, and with it a second stage's load. The engine does not iterate that to its
        # end, so the second stage is held as it is, and the zone makes up the difference in the next step.
        load.limited = not load.unheard and (min(heating, cooling) < 1 - _SHORTFALL or bridge.zone_count > 0)
        for position in range(load.first_unit, load.end_unit if load.limited else 0):
            _limit(bridge, units[position], heating, cooling)
    return 0


def _read_load(bridge: Record, load: Record) -> None:
    """Note what the objects of a load coupling take. Unless they are being limited, that is their demand too."""
    units = array_at(bridge.units, UNIT)
    heating = cooling = 0.0
    for position in range(load.first_unit, load.end_unit):
        unit = units[position]
        power = variable(bridge, unit.heating) * (-1.0 if unit.cools else 1.0)
        heating += max(power, 0.0)
        cooling += variable(bridge, unit.cooling) if unit.ideal_loads else max(-power, 0.0)
    put(bridge, load.engine_heat, heating - cooling)
    if not load.limited:
        put(bridge, load.engine_heating_demand, heating)
        put(bridge, load.engine_cooling_demand, cooling)


def _share(given: float, demand: float) -> float:
    return min(max(given / demand, 0.0), 1.0) if demand > 0 else 1.0


def _limit(bridge: Record, unit: Record, heating: float, cooling: float) -> None:
    """Hold one object to these shares of its demand. An ideal-loads system treats its air by that much less."""
    if not unit.ideal_loads:
        power = variable(bridge, unit.heating)
        actuate(bridge, unit.set_first, power * (heating if power > 0 else cooling))
        return
    mixed, mixed_humidity = variable(bridge, unit.mixed_temperature), variable(bridge, unit.mixed_humidity)
    wanted = variable(bridge, unit.supply_temperature)
    moistening = variable(bridge, unit.supply_humidity) - mixed_humidity
    supply = mixed + (wanted - mixed) * (heating if wanted > mixed else cooling)
    moistening *= (_VAPORISATION + _VAPOUR_SPECIFIC_HEAT * wanted) / (_VAPORISATION + _VAPOUR_SPECIFIC_HEAT * supply)
    humidity = mixed_humidity + moistening * (heating if moistening > 0 else cooling)
    flow = variable(bridge, unit.mass_flow)
    if unit.draws_return_air and flow > 0:
        # The first pass drew the return air of the step before. Treat this step's by the same amounts.
        recirculated = 1 - variable(bridge, unit.outdoor_mass_flow) / flow
        supply += recirculated * (variable(bridge, unit.return_temperature) - unit.first_return_temperature)
        humidity += recirculated * (variable(bridge, unit.return_humidity) - unit.first_return_humidity)
    actuate(bridge, unit.set_flow, flow)
    actuate(bridge, unit.set_first, supply)
    actuate(bridge, unit.set_second, humidity)
