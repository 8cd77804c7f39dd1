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
_USUAL_LENGTH, _SHORTEST, _DEEPEST = 120.0, 30.0, 250.0  # m
_MANY, _LARGEST = 400, 1600 * _DEEPEST  # Boreholes, and m in all.
_COLDEST_WATER = 5.0  # C
_FIRST_GUESS = 40.0  # W/m at the peak
_ROUNDS, _CLOSE_ENOUGH = 5, 0.08


def ground_temperature(air_temperature: Array) -> float:
    """Return a guess at the undisturbed ground, from a year of the air."""
    return round(float(air_temperature.mean()) + 1.0, 1)


def outlet_limits(undisturbed: float, direct_cooling: bool, water: bool = False) -> tuple[float, float]:
    """Return the usual design range of the fluid that leaves a field. Plain `water` must stay well above freezing."""
    highest = max(20.0, undisturbed + 8) if direct_cooling else max(32.0, undisturbed + 11)
    lowest = max(undisturbed - 11, min(_COLDEST_WATER if water else 0.0, undisturbed - (2 if water else 5)))
    return round(lowest, 1), round(highest, 1)


def first_size(
    field: dict[str, Any], heat: Array, mass_flow: float, limits: tuple[float, float]
) -> tuple[dict[str, Any], bool]:
    """Return rows, columns and length at which a year of `heat` about keeps the outlet in `limits`, and if any do."""
    undisturbed = field["ground_temperature"]
    lowest, highest = limits
    total_length = min(float(np.abs(heat).max()) / _FIRST_GUESS, _LARGEST)
    for _ in range(_ROUNDS):
        rise = _outlet(Borefield(**field, **_grid(total_length)), heat, mass_flow) - undisturbed
        strain = max(rise.max() / (highest - undisturbed), rise.min() / (lowest - undisturbed))
        if total_length == _LARGEST and strain > 1:
            return _grid(total_length), False
        total_length = min(total_length * strain, _LARGEST)
        if abs(strain - 1) < _CLOSE_ENOUGH or total_length < _SHORTEST:
            break
    return _grid(total_length), True


def _grid(total_length: float) -> dict[str, Any]:
    """Return a field that is nearly square. A large one is drilled deeper, to keep to a plot that one might have."""
    length = max(_USUAL_LENGTH, min(total_length / _MANY, _DEEPEST))
    rows = max(math.floor(math.sqrt(total_length / length)), 1)
    columns = max(round(total_length / length / rows), 1)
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
