"""Equal heat pumps that heat one bath, started one after another."""

import math
from typing import Self

import numpy as np
from pydantic import model_validator

from fmu.heat_pump import core
from fmu.heat_pump.catalogue import Catalogue
from fmu.heat_pump.core import HEATING, brine_room, fade, settle
from fmu.heat_pump.equation_fit import CAPACITY, POWER, REFERENCE_TEMPERATURE, WORST_FIT, EquationFit, evaluate, outside
from fmu.slave import Prepared, Record, SettingError, Slave, Stream, Variable, setting
from fmu.slave.contract import KELVIN, Array

AT_CAPACITY, COLD_SOURCE, HOT_LOAD, NO_POWER, EXTRAPOLATED = 1, 2, 4, 8, 16
BAD_INPUT = -1
_UNLIMITED = 1e12  # W
# The Bernoulli WWG240 as Ghezelbash (2014) fits it: reference values in W, coefficients, and the catalogue's range.
_WWG240 = ((97_725, (-3.6354, -0.3590, 4.8172)), (17_896, (-6.3789, 6.1975, 0.6545)))
_WWG240_RANGE = (32.2, 1.7, 0.0, 0.0, 48.9, 21.1, 0.0, 0.0)


class HeatPumpBank(Slave):
    """Equal water-to-water heat pumps that heat a bath or a shell, with no loss at part load.

    As many run as the demand needs. Each follows the equation fit of its catalogue, or two straight lines in the
    brine's temperature. What they cannot give is left to the heater that follows, and so is not counted as unmet load.
    """

    units: int = setting("", "Heat pumps in the bank", 7, ge=1)
    catalogue: Catalogue | None = setting("", "Of one unit; if left out, a Bernoulli WWG240 of about 75 kW", None)
    capacity_line: tuple[float, float] | None = setting(
        "W", "In place of a catalogue: a unit's heat with brine at 0 C, and its rise for each K", None
    )
    cop_line: tuple[float, float] | None = setting("", "With it: the COP at 0 C, and its rise for each K", None)
    max_cop: float = core.MAX_COP
    min_source_temperature: float = setting("degC", "Coldest brine that may leave it", -10.0, gt=-KELVIN)
    max_load_temperature: float = setting("degC", "Warmest water that it can heat; it fades out 1 K above", 45.0)

    inputs = (
        Variable("heating_demand", "W", "Heat that is asked for", minimum=0),
        Variable("load_temperature", "degC", "Water entering the condensers", 45.0),
        Variable("available_power", "W", "The most electricity that it may draw", _UNLIMITED, minimum=0),
        *core.BRINE_INLET,
    )
    outputs = (
        Variable("heating", "W", "Heat given", energy=-1, role="heating", quality="load_temperature"),
        Variable("electric_power", "W", "Of the compressors", energy=1, role="heating_electricity", quality="work"),
        Variable("cop", "", "Heat over electricity; 0 while off"),
        Variable("running_units", "", "Heat pumps that run"),
        core.UNMET_TIME,
        core.BRINE_OUTLET,
    )
    streams = (Stream("source"),)
    statuses = {
        AT_CAPACITY: "the demand was above the capacity of all its units",
        COLD_SOURCE: core.BRINE_TOO_COLD,
        HOT_LOAD: "the water was above max_load_temperature ({parameters.max_load_temperature:g} C)",
        NO_POWER: "heating was held back by available_power",
        EXTRAPOLATED: core.OUTSIDE_CATALOGUE,
        BAD_INPUT: "a demand, a power, a flow or a specific heat is negative",
    }
    compiled = True

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.capacity_line is None) != (self.cop_line is None) or (self.cop_line and self.catalogue):
            raise SettingError("cop_line", "give both `capacity_line` and `cop_line`, or `catalogue`, or none of them.")
        return self

    def _fit(self) -> Array:
        if self.catalogue:
            if self.catalogue.load_outlet_temperature or (fit := EquationFit(self.catalogue)).error > WORST_FIT:
                raise SettingError(
                    "catalogue",
                    "a bank needs a table by entering water that a plane fits within 15 %. Check it for a typo.",
                )
            return fit.packed(1)
        parts = []
        for reference, (constant, load, source) in _WWG240:
            slopes = reference * np.array([load, source]) / REFERENCE_TEMPERATURE
            parts += [reference * constant + slopes.sum() * KELVIN, *slopes, 0.0, 0.0]
        return np.array([*parts, *_WWG240_RANGE])

    def prepare(self, given: frozenset[str]) -> Prepared:
        lines = [*(self.capacity_line or (0, 0)), *(self.cop_line or (0, 0))]
        own = {"fit": self._fit(), "lines": np.array(lines), "fitted": np.array(self.cop_line is None)}
        return super().prepare(given).adding(own)

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        source_rate = inputs.source_mass_flow * inputs.source_specific_heat
        if min(inputs.heating_demand, inputs.available_power, source_rate) < 0:
            return BAD_INPUT
        demand, load, source = inputs.heating_demand, inputs.load_temperature, inputs.source_inlet_temperature
        capacity, cop = _unit(parameters, load, source, inputs.source_mass_flow / parameters.units)

        by_capacity = parameters.units * capacity
        by_source = brine_room(inputs, HEATING, parameters.min_source_temperature) / max(1 - 1 / cop, 1e-9)
        by_load = demand * fade(load - parameters.max_load_temperature, 1.0)
        by_power = inputs.available_power * cop
        heating = min(by_capacity, by_source, by_load, by_power)

        outputs.heating = heating
        outputs.electric_power = heating / cop
        outputs.cop = cop if heating > 0 else 0.0
        outputs.running_units = min(np.ceil(heating / capacity), parameters.units) if heating > 0 else 0.0
        settle(inputs, outputs, outputs.electric_power - heating, demand - heating, demand)
        status = EXTRAPOLATED if heating > 0 and parameters.fitted and outside(parameters.fit, load, source) else 0
        if outputs.unmet_time:
            status += (AT_CAPACITY if by_capacity == heating else 0) + (COLD_SOURCE if by_source == heating else 0)
            status += (HOT_LOAD if by_load == heating else 0) + (NO_POWER if by_power == heating else 0)
        return status


def _unit(parameters: Record, load: float, source: float, source_flow: float) -> tuple[float, float]:
    """Return the capacity and the COP of one unit."""
    if parameters.fitted:
        capacity = evaluate(parameters.fit, CAPACITY, load, source, math.inf, source_flow)
        power = evaluate(parameters.fit, POWER, load, source, math.inf, source_flow)
        cop = capacity / power if power > 0 else parameters.max_cop
    else:
        capacity = parameters.lines[0] + parameters.lines[1] * source
        cop = parameters.lines[2] + parameters.lines[3] * source
    return max(capacity, 0.0), min(max(cop, 1.0), parameters.max_cop)
