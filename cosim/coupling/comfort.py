"""Compiled: whether a zone is outside the model's own set points, whatever a controller has made of them."""

from cosim.coupling.exchange import variable
from cosim.coupling.records import ABSENT, THERMOSTAT
from fmu.slave.contract import Record
from fmu.slave.pointers import array_at

_HEATING, _COOLING, _BOTH, _DUAL = 1, 2, 3, 4  # The engine's types of control.


def any_zone_is_off(bridge: Record, zones: int, count: int, tolerance: float, always_occupied: int) -> int:
    """Return 1 if an occupied zone is too cold or too warm."""
    for index in range(count):
        zone = array_at(zones, THERMOSTAT)[index]
        if not always_occupied and (zone.people == ABSENT or variable(bridge, zone.people) <= 0):
            continue
        kind, air = variable(bridge, zone.kind), variable(bridge, zone.air)
        low = (
            zone.low if kind == _DUAL else zone.both if kind == _BOTH else zone.heating if kind == _HEATING else ABSENT
        )
        high = (
            zone.high if kind == _DUAL else zone.both if kind == _BOTH else zone.cooling if kind == _COOLING else ABSENT
        )
        if low != ABSENT and air < variable(bridge, low) - tolerance:
            return 1
        if high != ABSENT and air > variable(bridge, high) + tolerance:
            return 1
    return 0
