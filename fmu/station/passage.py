"""What all slaves of a gas line share: the gas, the variables of its passage, and the account of its energy."""

import math
from typing import ClassVar

from fmu.slave import Prepared, Record, Slave, Variable, setting
from fmu.station.composition import SOUTH_PARS, Composition
from fmu.station.gas import Gas, tabulated
from fmu.station.states import (
    COLDEST,
    HIGHEST_PRESSURE,
    HOTTEST,
    LOWEST_PRESSURE,
    dew_point,
    enthalpy,
    entropy_change,
    hydrate_temperature,
)

HYDRATE, CONDENSING = 1, 2
OUTSIDE, BAD_INPUT = -1, -2
FAILURES = {
    OUTSIDE: f"the gas is, or would have to be, outside its tables. They hold {COLDEST:g} to {HOTTEST:g} C and "
    f"{LOWEST_PRESSURE:,.0f} to {HIGHEST_PRESSURE:,.0f} Pa absolute, but not the cold, dense gas near its critical "
    "point. Check the inputs and their units",
    BAD_INPUT: "a flow, a heat or a specific heat is negative",
}
INLET = (
    Variable("inlet_temperature", "degC", "Gas entering"),
    Variable("inlet_pressure", "Pa", "Its absolute pressure"),
    Variable("mass_flow", "kg/s", "Its flow", minimum=0),
)
OUTLET_TEMPERATURE = Variable("outlet_temperature", "degC", "Gas leaving", 10.0)
RISES = (
    Variable(
        "enthalpy_rise", "W", "What the gas gains, from its states at the ends", energy=-1, quality="entropy_rise"
    ),
    Variable("entropy_rise", "W/K", "The entropy that it gains"),
)
PRESSURE_SETPOINT = Variable("pressure_setpoint", "Pa", "Takes the place of `outlet_pressure`, if that varies", 0.0)


class GasSlave(Slave):
    """A slave that gas passes through."""

    composition: Composition | None = setting(
        "", "Mole fractions or mol %, by constituent; if left out, South Pars gas", None
    )
    compiled = True

    def gas(self) -> Gas:
        return tabulated(self.composition or SOUTH_PARS)

    def prepare(self, given: frozenset[str]) -> Prepared:
        return super().prepare(given).adding(self.gas().parameters())


class Metering(GasSlave):
    """One that measures gas by volume."""

    standard_temperature: float = setting("degC", "At which volumes of gas are stated", 15.0, ge=-10, le=40)
    standard_pressure: float = setting("Pa", "At which volumes of gas are stated", 101325.0, ge=9e4, le=1.2e5)

    def standard_density(self) -> float:
        return self.gas().density(self.standard_temperature, self.standard_pressure)


class Reducing(GasSlave):
    """One that has to do with the pressure that the gas is let down to."""

    outlet_pressure: float = setting(
        "Pa", "Absolute pressure that the gas is let down to", 1.724e6, ge=LOWEST_PRESSURE, le=HIGHEST_PRESSURE
    )


class Reducer(Reducing):
    """One that lets the gas down."""

    inputs = (*INLET, PRESSURE_SETPOINT)
    outputs: ClassVar[tuple[Variable, ...]] = (
        OUTLET_TEMPERATURE,
        Variable("leaving_pressure", "Pa", "Absolute pressure of the gas leaving", 1.724e6),
        Variable("hydrate_margin", "K", "How far it is above the hydrate temperature", role="hydrate_margin"),
    )
    statuses = FAILURES | {
        HYDRATE: "the gas left below its hydrate temperature, so hydrate can form if it is wet",
        CONDENSING: "the gas left below its hydrocarbon dew point. It is taken to stay a gas, and so comes out too "
        "cold",
    }


def reduced_pressure(parameters: Record, inputs: Record) -> float:
    """Return the pressure after a regulator. It stands wide open if the gas arrives at or below its set point."""
    setpoint = inputs.pressure_setpoint if inputs.pressure_setpoint != 0 else parameters.outlet_pressure
    return float(min(setpoint, inputs.inlet_pressure))


def leave(gas: Record, inputs: Record, outputs: Record, temperature: float, pressure: float) -> bool:
    """Set the outlet's temperature and what the gas has gained. Say whether both ends lie within the tables."""
    outputs.outlet_temperature = temperature
    outputs.enthalpy_rise = outputs.entropy_rise = 0.0
    if inputs.mass_flow > 0:
        inlet, high = inputs.inlet_temperature, inputs.inlet_pressure
        outputs.enthalpy_rise = inputs.mass_flow * (enthalpy(gas, temperature, pressure) - enthalpy(gas, inlet, high))
        outputs.entropy_rise = inputs.mass_flow * entropy_change(gas, inlet, high, temperature, pressure)
    return not math.isnan(outputs.enthalpy_rise)


def leave_reduced(gas: Record, inputs: Record, outputs: Record, temperature: float, pressure: float) -> int:
    """Set the outputs of a valve or an expander, and return its status."""
    if not leave(gas, inputs, outputs, temperature, pressure):
        return OUTSIDE
    outputs.leaving_pressure = pressure
    outputs.hydrate_margin = temperature - hydrate_temperature(gas, pressure)
    if inputs.mass_flow == 0:
        return 0
    condensing = temperature < dew_point(gas, pressure)
    return (HYDRATE if outputs.hydrate_margin < 0 else 0) + (CONDENSING if condensing else 0)
