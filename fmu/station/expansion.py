"""The work of gas that expands through a turbine, from either end."""

import math
from typing import Literal

from fmu.slave import Record, setting
from fmu.slave.contract import KELVIN, Settings
from fmu.station.states import enthalpy, isentropic_temperature, temperature_at

_MOST_ITERATIONS = 30
_SETTLED = 1.0  # J/kg. The move that follows such a miss leaves under 0.01 J/kg.


class Expansion(Settings):
    """The settings of a turboexpander."""

    isentropic_efficiency: float = setting("", "Of the turbine, at any flow", 0.85, gt=0, le=1)
    gearbox_efficiency: float = setting("", "Of the gearbox", 0.93, gt=0, le=1)
    generator_efficiency: float = setting("", "Of the generator", 0.90, gt=0, le=1)
    rated_power: float | None = setting("W", "Most electricity; further gas is throttled beside it", None, gt=0)
    expansion: Literal["real_gas", "ideal_gas"] = setting(
        "", "How the outlet temperature is found; enthalpies are always real", "real_gas"
    )
    heat_capacity_ratio: float = setting("", "Of the ideal gas", 1.3, gt=1, le=1.7)

    def expansion_parameters(self) -> dict[str, float]:
        """Return what the functions below need among a slave's parameters."""
        numbers = self.model_dump(include=set(Expansion.model_fields) - {"expansion"})
        return numbers | {"rated_power": self.rated_power or math.inf, "ideal": self.expansion == "ideal_gas"}


def electric_share(parameters: Record) -> float:
    return float(parameters.gearbox_efficiency * parameters.generator_efficiency)


def most_work(parameters: Record, mass_flow: float) -> float:
    """Return the work, for each kg, at which the generator is fully loaded."""
    return float(parameters.rated_power / (electric_share(parameters) * mass_flow))


def _ideal_ratio(parameters: Record, high: float, low: float) -> float:
    """Return the outlet's absolute temperature over the inlet's."""
    exponent = 1 - 1 / parameters.heat_capacity_ratio
    return float(1 - parameters.isentropic_efficiency * (1 - (low / high) ** exponent))


def work_from(parameters: Record, inlet: float, high: float, low: float) -> float:
    """Return the work of a kg that enters at the temperature `inlet`, and falls from the pressure `high` to `low`."""
    entering = enthalpy(parameters, inlet, high)
    if parameters.ideal:
        return entering - enthalpy(parameters, (inlet + KELVIN) * _ideal_ratio(parameters, high, low) - KELVIN, low)
    reversible = enthalpy(parameters, isentropic_temperature(parameters, inlet, high, low), low)
    return float(parameters.isentropic_efficiency * (entering - reversible))


def work_to(parameters: Record, outlet: float, high: float, low: float) -> float:
    """Return the work of a kg that is to leave at the temperature `outlet`."""
    leaving = enthalpy(parameters, outlet, low)
    inlet = (outlet + KELVIN) / _ideal_ratio(parameters, high, low) - KELVIN
    work = enthalpy(parameters, inlet, high) - leaving
    if parameters.ideal:
        return work
    slope, before, miss_before = -0.7, math.nan, math.nan  # The first slope is that of a usual pressure ratio.
    for _ in range(_MOST_ITERATIONS):
        miss = work_from(parameters, inlet, high, low) - work
        if not math.isnan(before):
            slope = (miss - miss_before) / (work - before)
        before, miss_before = work, miss
        work -= miss / slope
        if not abs(miss) > _SETTLED:
            return work
        inlet = temperature_at(parameters, leaving + work, high, inlet)
    return math.nan
