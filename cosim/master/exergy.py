"""Compiled: add up the flows of exergy in an accepted step."""

import math

import numpy as np

from cosim.master.records import EXERGY, Worth
from fmu.slave.contract import KELVIN, Record
from fmu.slave.pointers import array_at

_STREAM, _OPEN_STREAM, _SUN, _HEAT, _ENTROPY = map(
    int, (Worth.STREAM, Worth.OPEN_STREAM, Worth.SUN, Worth.HEAT, Worth.ENTROPY)
)


def count_exergy(master: Record) -> None:
    """Fill each account's two slots with the exergy that enters and leaves it, and the totals with what leaves."""
    values = array_at(master.values, np.float64)
    flows = array_at(master.exergy, EXERGY)
    for slot in range(master.first_account, master.end_account):
        values[slot] = 0.0
    dead = values[master.dead_state] + KELVIN
    for index in range(master.exergy_count):
        flow = flows[index]
        amount, high, low = values[flow.amount] * values[flow.heat], values[flow.high], values[flow.low]
        if flow.worth == _ENTROPY:
            amount -= dead * high
        elif amount == 0:
            continue
        elif flow.worth in (_STREAM, _OPEN_STREAM):
            amount *= high - low - dead * math.log(_kelvin(high) / _kelvin(low)) if high != low else 0.0
        elif flow.worth == _HEAT:
            amount *= 1 - dead / _kelvin(high)
        elif flow.worth == _SUN:  # Petela (1964)
            amount *= 1 - 4 / 3 * dead / high + (dead / high) ** 4 / 3
        amount *= flow.sign
        values[flow.supplied if amount > 0 else flow.product] += abs(amount)
        values[flow.total] -= min(amount, 0.0) if flow.worth == _OPEN_STREAM else amount


def _kelvin(temperature: float) -> float:
    return max(temperature + KELVIN, 1.0)
