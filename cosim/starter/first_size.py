"""A first size for a borefield, from an estimated year of ground loads."""

import math
from typing import Any

import numpy as np

from cosim.clock import HOUR, Calendar
from cosim.errors import silently
from cosim.master.graph import Plant, Signal
from cosim.master.master import Master
from cosim.plant.wiring import Part, Wiring
from fmu.ground import Borefield
from fmu.slave.contract import Array

YEARS = 20
_USUAL_LENGTH, _SHORTEST = 120.0, 30.0  # m
_FIRST_GUESS = 40.0  # W/m at the peak
_ROUNDS, _CLOSE_ENOUGH = 5, 0.08


def outlet_limits(ground_temperature: float, direct_cooling: bool) -> tuple[float, float]:
    """Return the usual design range of the brine that leaves a field."""
    highest = max(20.0, ground_temperature + 8) if direct_cooling else max(32.0, ground_temperature + 11)
    return max(ground_temperature - 11, min(0.0, ground_temperature - 5)), highest


def first_size(field: dict[str, Any], heat: Array, mass_flow: float, limits: tuple[float, float]) -> dict[str, Any]:
    """Return rows, columns and length at which a year of `heat` about keeps the outlet of `field` in `limits`."""
    undisturbed = field["ground_temperature"]
    lowest, highest = limits
    total_length = float(np.abs(heat).max()) / _FIRST_GUESS
    for _ in range(_ROUNDS):
        rise = _outlet(Borefield(**field, **_grid(total_length)), heat, mass_flow) - undisturbed
        strain = max(rise.max() / (highest - undisturbed), rise.min() / (lowest - undisturbed))
        total_length *= strain
        if abs(strain - 1) < _CLOSE_ENOUGH or total_length < _SHORTEST:
            break
    return _grid(total_length)


def _grid(total_length: float) -> dict[str, Any]:
    rows = max(math.floor(math.sqrt(total_length / _USUAL_LENGTH)), 1)
    columns = max(round(total_length / _USUAL_LENGTH / rows), 1)
    return {
        "rows": rows,
        "columns": columns,
        "length": max(5.0 * math.ceil(total_length / rows / columns / 5), _SHORTEST),
    }


def _outlet(field: Borefield, heat: Array, mass_flow: float) -> Array:
    plant = Plant(Calendar.starting(2001, (1, 1), False, YEARS, None))
    plant.signals["loads.heat"] = Signal("W", heat, HOUR, list(range(0, len(heat), 24)) * YEARS)
    part = Part("components.field", field, {"mass_flow": mass_flow, "imposed_heat": "loads.heat"})
    plant.nodes = Wiring("the first size", {"field": part}, {"loads": {"heat": "W"}}).nodes()
    plant.columns["field.outlet_temperature"] = field.outputs[0]
    master = Master(plant)
    master.run(HOUR, silently)
    return master.recording().hourly[:, 0]
