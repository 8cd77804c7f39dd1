"""A throttling valve."""

from dataclasses import replace

from fmu.slave import Prepared, Record, setting
from fmu.station.passage import BAD_INPUT, RISES, Reducer, leave_reduced, reduced_pressure
from fmu.station.states import COLDEST, enthalpy, temperature_at

_MOST_ITERATIONS = 30
_SETTLED = 1e-3  # J/kg


class GasValve(Reducer):
    """A regulator that throttles gas at constant enthalpy.

    With `min_outlet_temperature` it is the first of two stages: it lets the pressure down only until the gas has
    cooled to that, and stands open if the gas arrives colder.
    """

    min_outlet_temperature: float | None = setting("degC", "It throttles no further than to this", None, ge=-50, le=100)

    outputs = (*Reducer.outputs, *RISES)

    def prepare(self, given: frozenset[str]) -> Prepared:
        plain = super().prepare(given)
        return replace(plain, parameters={"min_outlet_temperature": COLDEST, **plain.parameters})

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        if inputs.mass_flow < 0:
            return BAD_INPUT
        temperature, pressure = inputs.inlet_temperature, reduced_pressure(parameters, inputs)
        if inputs.mass_flow > 0:
            constant = enthalpy(parameters, temperature, inputs.inlet_pressure)
            if temperature <= parameters.min_outlet_temperature:
                pressure = inputs.inlet_pressure
            elif parameters.min_outlet_temperature > COLDEST:
                pressure = _held_pressure(parameters, constant, pressure, inputs.inlet_pressure)
            temperature = temperature_at(parameters, constant, pressure, temperature)
        return leave_reduced(parameters, inputs, outputs, temperature, pressure)


def _held_pressure(parameters: Record, constant: float, low: float, high: float) -> float:
    """Return the lowest pressure from `low` to `high` at which gas of this enthalpy is not colder than the limit."""
    limit = parameters.min_outlet_temperature
    pressure, miss = low, enthalpy(parameters, limit, low) - constant
    if miss <= 0:
        return low
    before, miss_before = high, enthalpy(parameters, limit, high) - constant
    for _ in range(_MOST_ITERATIONS):
        if not abs(miss) > _SETTLED:
            break
        following = pressure - miss * (pressure - before) / (miss - miss_before)
        before, miss_before = pressure, miss
        pressure, miss = following, enthalpy(parameters, limit, following) - constant
    return pressure
