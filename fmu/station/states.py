"""Look up states of a gas within a step. `gas` is a slave's parameters; a state outside the tables gives NaN."""

import math

import numpy as np

from fmu.slave.contract import Array, Record

COLDEST, HOTTEST, TEMPERATURE_STEP = -80.0, 250.0, 5.0
LOWEST_PRESSURE, HIGHEST_PRESSURE, PRESSURE_STEP = 8e4, 12e6, 0.25e6
TEMPERATURES = np.arange(COLDEST, HOTTEST + 1, TEMPERATURE_STEP)
PRESSURES = np.arange(0.0, HIGHEST_PRESSURE + 1, PRESSURE_STEP)
_PSI = 6894.757293168
_MOST_ITERATIONS = 20
_SETTLED = 1e-4  # K. Newton's next move would be about 1e-11 K.


def interpolate(table: Array, temperature: float, pressure: float) -> tuple[float, float]:
    """Return a table's value and its slope with temperature, by cubics through the sixteen nearest points."""
    if not (COLDEST <= temperature <= HOTTEST and LOWEST_PRESSURE <= pressure <= HIGHEST_PRESSURE):
        return math.nan, math.nan
    x, y = (temperature - COLDEST) * (1 / TEMPERATURE_STEP), pressure * (1 / PRESSURE_STEP)
    column = min(max(int(x) - 1, 0), table.shape[1] - 4)
    row = min(max(int(y) - 1, 0), table.shape[0] - 4)
    x, y = x - column, y - row
    first = second = third = fourth = 0.0
    weights = ((1 - y) * (y - 2) * (y - 3), 3 * y * (y - 2) * (y - 3), 3 * y * (1 - y) * (y - 3), y * (y - 1) * (y - 2))
    for index in range(4):
        weight = weights[index] * (1 / 6)
        first += weight * table[row + index, column]
        second += weight * table[row + index, column + 1]
        third += weight * table[row + index, column + 2]
        fourth += weight * table[row + index, column + 3]
    cubic = (fourth - first + 3 * (second - third)) * (1 / 6)
    square = (first - 2 * second + third) * 0.5 - 3 * cubic
    linear = second - first - square - cubic
    slope = (linear + x * (2 * square + 3 * x * cubic)) * (1 / TEMPERATURE_STEP)
    return first + x * (linear + x * (square + x * cubic)), slope


def _solve(table: Array, value: float, pressure: float, guess: float) -> float:
    """Return the temperature at which a table has this value."""
    temperature = guess
    for _ in range(_MOST_ITERATIONS):
        temperature = min(max(temperature, COLDEST), HOTTEST)
        found, slope = interpolate(table, temperature, pressure)
        move = (value - found) / slope
        if not abs(move) > _SETTLED:
            return temperature + move
        temperature += move
    return math.nan


def enthalpy(gas: Record, temperature: float, pressure: float) -> float:
    return interpolate(gas.enthalpies, temperature, pressure)[0]


def entropy_change(
    gas: Record, temperature: float, pressure: float, new_temperature: float, new_pressure: float
) -> float:
    before = interpolate(gas.entropies, temperature, pressure)[0]
    change = interpolate(gas.entropies, new_temperature, new_pressure)[0] - before
    return change if new_pressure == pressure else float(change - gas.gas_constant * math.log(new_pressure / pressure))


def temperature_at(gas: Record, wanted_enthalpy: float, pressure: float, guess: float) -> float:
    return _solve(gas.enthalpies, wanted_enthalpy, pressure, guess)


def isentropic_temperature(gas: Record, temperature: float, pressure: float, new_pressure: float) -> float:
    """Return the temperature of the gas after a reversible change of its pressure."""
    value, slope = interpolate(gas.entropies, temperature, pressure)
    shift = gas.gas_constant * math.log(new_pressure / pressure)
    return _solve(gas.entropies, value + shift, new_pressure, temperature + shift / slope)


def hydrate_temperature(gas: Record, pressure: float) -> float:
    """Return the temperature below which wet gas forms hydrate (Towler and Mokhatab, 2005)."""
    log_pressure, log_gravity = math.log(max(pressure, LOWEST_PRESSURE) / _PSI), gas.log_specific_gravity
    fahrenheit: float = 13.47 * log_pressure + 34.27 * log_gravity - 1.675 * log_pressure * log_gravity - 20.35
    return (fahrenheit - 32) / 1.8


def dew_point(gas: Record, pressure: float) -> float:
    """Return the temperature below which hydrocarbons condense, at a pressure within the tables."""
    position = pressure * (1 / PRESSURE_STEP)
    row = min(int(position), len(gas.dew_points) - 2)
    value: float = gas.dew_points[row] + (position - row) * (gas.dew_points[row + 1] - gas.dew_points[row])
    return value
