"""Gas in a coil that lies in well-mixed water. `parameters.conductance` is the coil's, and the gas must flow."""

import math

from fmu.slave import Record
from fmu.station.states import enthalpy, interpolate, temperature_at

_LEAST_RISE = 1e-4  # K. Below it, the specific heat at the inlet stands for the mean.


def _transfer(parameters: Record, inputs: Record, specific_heat: float) -> float:
    """Return the heat for each kelvin by which the water is warmer than the entering gas."""
    capacity_rate: float = inputs.mass_flow * specific_heat
    return -capacity_rate * math.expm1(-parameters.conductance / capacity_rate)


def coil_heat(parameters: Record, inputs: Record, source: float, resistance: float) -> float:
    """Return the heat from water whose temperature is `source`, less `resistance` K for each watt that it gives."""
    inlet: float = inputs.inlet_temperature
    entering, specific_heat = interpolate(parameters.enthalpies, inlet, inputs.inlet_pressure)
    heat = (source - inlet) / (resistance + 1 / _transfer(parameters, inputs, specific_heat))
    rise = heat / (inputs.mass_flow * specific_heat)
    if abs(rise) > _LEAST_RISE:  # Once more, with the mean specific heat over that rise.
        specific_heat = (enthalpy(parameters, inlet + rise, inputs.inlet_pressure) - entering) / rise
        heat = (source - inlet) / (resistance + 1 / _transfer(parameters, inputs, specific_heat))
    return heat


def heated(parameters: Record, inputs: Record, heat: float) -> float:
    """Return the temperature of the gas after it has taken this heat."""
    inlet: float = inputs.inlet_temperature
    if heat == 0:
        return inlet
    entering, specific_heat = interpolate(parameters.enthalpies, inlet, inputs.inlet_pressure)
    rise = heat / inputs.mass_flow
    return temperature_at(parameters, entering + rise, inputs.inlet_pressure, inlet + rise / specific_heat)


def water_temperature(parameters: Record, inputs: Record, heat: float, outlet: float) -> float:
    """Return the temperature at which the water gives this heat, which brings the gas to `outlet`."""
    inlet: float = inputs.inlet_temperature
    if outlet - inlet > _LEAST_RISE:
        specific_heat = heat / (inputs.mass_flow * (outlet - inlet))
    else:
        specific_heat = interpolate(parameters.enthalpies, inlet, inputs.inlet_pressure)[1]
    return inlet + heat / _transfer(parameters, inputs, specific_heat)
