"""Gas in a coil that lies in well-mixed water. `parameters.conductance` is the coil's, and the gas must flow."""

import math

from fmu.slave import Record
from fmu.station.states import enthalpy, mean_specific_heat, temperature_at

_PASSES = 3  # Each brings the mean specific heat over a hundred times nearer.


def _transfer(parameters: Record, inputs: Record, specific_heat: float) -> float:
    """Return the heat for each kelvin by which the water is warmer than the entering gas."""
    capacity_rate: float = inputs.mass_flow * specific_heat
    return -capacity_rate * math.expm1(-parameters.conductance / capacity_rate)


def coil_heat(parameters: Record, inputs: Record, source: float, resistance: float) -> float:
    """Return the heat from water whose temperature is `source`, less `resistance` K for each watt that it gives."""
    inlet = outlet = inputs.inlet_temperature
    heat = 0.0
    for _ in range(_PASSES):
        specific_heat = mean_specific_heat(parameters, inlet, outlet, inputs.inlet_pressure)
        heat = (source - inlet) / (resistance + 1 / _transfer(parameters, inputs, specific_heat))
        outlet = inlet + heat / (inputs.mass_flow * specific_heat)
    return heat


def heated(parameters: Record, inputs: Record, heat: float) -> float:
    """Return the temperature of the gas after it has taken this heat."""
    inlet: float = inputs.inlet_temperature
    if heat == 0:
        return inlet
    leaving = enthalpy(parameters, inlet, inputs.inlet_pressure) + heat / inputs.mass_flow
    return temperature_at(parameters, leaving, inputs.inlet_pressure, inlet)


def water_temperature(parameters: Record, inputs: Record, heat: float, outlet: float) -> float:
    """Return the temperature at which the water gives this heat, which brings the gas to `outlet`."""
    inlet: float = inputs.inlet_temperature
    specific_heat = mean_specific_heat(parameters, inlet, outlet, inputs.inlet_pressure)
    return inlet + heat / _transfer(parameters, inputs, specific_heat)
