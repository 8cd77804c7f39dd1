"""The inlet of a station."""

import math

from fmu.slave import Prepared, Record, SettingError, Variable, setting
from fmu.station.expansion import Expansion, most_work, work_to
from fmu.station.passage import (
    BAD_INPUT,
    FAILURES,
    INLET,
    OUTLET_TEMPERATURE,
    OUTSIDE,
    PRESSURE_SETPOINT,
    Metering,
    Reducing,
    reduced_pressure,
)
from fmu.station.states import enthalpy


class GasSupply(Metering, Reducing):
    """Where a gas line begins. It works out the heat that the gas needs to leave the station at the target.

    A constant target is a controlled heater. A logged outlet temperature as the target is the station as it was
    operated.
    """

    expander: Expansion | None = setting("", "The line's turboexpander; a study fills this in by itself", None)

    inputs = (
        *INLET[:2],
        Variable("mass_flow", "kg/s", "Its flow; give this or `volume_flow`", 0.0, minimum=0),
        Variable("volume_flow", "m3/s", "Its flow at the standard condition", 0.0, minimum=0),
        Variable("target_temperature", "degC", "At which the gas is to leave the station", 10.0),
        PRESSURE_SETPOINT,
    )
    outputs = (
        OUTLET_TEMPERATURE,
        Variable("leaving_pressure", "Pa", "Its absolute pressure, which is the inlet's", 5e6),
        Variable("gas_flow", "kg/s", "Its flow"),
        Variable("heating_demand", "W", "Heat that it needs; 0 if it would leave warm enough without"),
    )
    statuses = FAILURES

    def prepare(self, given: frozenset[str]) -> Prepared:
        if ("mass_flow" in given) == ("volume_flow" in given):
            raise SettingError("inputs", "give either `mass_flow` or `volume_flow`.")
        own = {"expands": self.expander is not None, "standard_density": self.standard_density()}
        own |= (self.expander or Expansion()).expansion_parameters()
        unused = ("volume_flow" if "mass_flow" in given else "mass_flow",)
        return super().prepare(given).adding(own, settable=("outlet_pressure",), unused=unused)

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        flow = inputs.mass_flow + inputs.volume_flow * parameters.standard_density
        if flow < 0:
            return BAD_INPUT
        target, high, low = inputs.target_temperature, inputs.inlet_pressure, reduced_pressure(parameters, inputs)
        rise = work = 0.0
        if flow > 0:
            rise = enthalpy(parameters, target, low) - enthalpy(parameters, inputs.inlet_temperature, high)
            if parameters.expands and low < high:
                work = work_to(parameters, target, high, low)
            if math.isnan(rise + work):
                return OUTSIDE
            work = min(max(work, 0.0), most_work(parameters, flow))
        outputs.outlet_temperature = inputs.inlet_temperature
        outputs.leaving_pressure = high
        outputs.gas_flow = flow
        outputs.heating_demand = flow * max(rise + work, 0.0)
        return 0
