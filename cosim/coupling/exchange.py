"""Compiled: how the callbacks read and set values in the engine and in the master."""

import numpy as np

from cosim.clock import HOUR
from cosim.coupling.records import SLAVE_FAILED
from cosim.master.records import MASTER
from fmu.slave.contract import Record
from fmu.slave.pointers import array_at, call_float, call_int

SMALL_LOAD = 1.0  # W. Below this, the engine's own equipment stays off.


def try_step(bridge: Record, tolerance: float) -> bool:
    """Try the engine's current step, unless nothing has changed since the last try. Say whether it succeeded."""
    dt = call_float(bridge.system_step, (bridge.engine,)) * HOUR
    if not bridge.stopped and not (bridge.fresh and dt == bridge.tried_step):
        bridge.fresh, bridge.tried_step = 1, dt
        if call_int(bridge.try_step, (bridge.master, dt, tolerance)):
            stop(bridge, SLAVE_FAILED)
    return not bridge.stopped


def stop(bridge: Record, reason: int) -> int:
    """Stop the engine, for one of the reasons in `records`."""
    bridge.stopped = reason
    call_int(bridge.stop, (bridge.engine,))
    return 0


def get(bridge: Record, slot: int) -> float:
    """Return a value of the master's."""
    master = array_at(bridge.master, MASTER)[0]
    value: float = array_at(master.values, np.float64)[slot]
    return value


def put(bridge: Record, slot: int, value: float) -> None:
    """Set a value of the master's."""
    master = array_at(bridge.master, MASTER)[0]
    values = array_at(master.values, np.float64)
    if values[slot] != value:
        values[slot] = value
        bridge.fresh = 0


def internal(bridge: Record, handle: int) -> float:
    """Return one of the engine's internal variables."""
    value: float = call_float(bridge.get_internal, (bridge.engine, handle))
    return value


def shared(bridge: Record, handle: int) -> float:
    """Return a global variable of the engine's EMS."""
    value: float = call_float(bridge.get_global, (bridge.engine, handle))
    return value


def variable(bridge: Record, handle: int) -> float:
    """Return one of the engine's output variables."""
    value: float = call_float(bridge.get_variable, (bridge.engine, handle))
    return value


def actuate(bridge: Record, handle: int, value: float) -> None:
    """Set one of the engine's actuators."""
    call_int(bridge.set_actuator, (bridge.engine, handle, value))
