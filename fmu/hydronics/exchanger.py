"""A heat exchanger between two liquid circuits."""

import math
from typing import Self

from pydantic import model_validator

from fmu.slave import Prepared, Record, SettingError, Slave, Stream, Variable, setting
from fmu.slave.contract import WATER_SPECIFIC_HEAT

BAD_FLOW = -1
_NO_LIMIT, _FADE = (
    1e6,
    0.5,
)  # C, and the K beyond a limit over which the heat fades. A sudden stop leaves a loop unsolved.


class HeatExchanger(Slave):
    """A counterflow exchanger between two liquids, with no heat capacity and no loss. Heat may pass either way."""

    conductance: float | None = setting("W/K", "UA, at every flow; give this or `effectiveness`", None, gt=0)
    effectiveness: float | None = setting(
        "", "Heat over the most that the flows allow, at every flow", None, gt=0, le=1
    )
    cold_inlet_limit: float | None = setting(
        "degC", "It warms no cold side that comes warmer than this; if left out, its controller's limit", None
    )

    inputs = (
        Variable("hot_inlet_temperature", "degC", "Fluid that gives heat"),
        Variable("hot_mass_flow", "kg/s", "Its flow"),
        Variable("hot_specific_heat", "J/(kg.K)", "Its specific heat", WATER_SPECIFIC_HEAT),
        Variable("cold_inlet_temperature", "degC", "Fluid that takes heat"),
        Variable("cold_mass_flow", "kg/s", "Its flow"),
        Variable("cold_specific_heat", "J/(kg.K)", "Its specific heat", WATER_SPECIFIC_HEAT),
    )
    outputs = (
        Variable("heat", "W", "Heat from the hot side to the cold side"),
        Variable("hot_outlet_temperature", "degC", "Fluid leaving the hot side; the cold inlet's at no flow", 20.0),
        Variable("cold_outlet_temperature", "degC", "Fluid leaving the cold side", 20.0),
    )
    streams = (Stream("hot"), Stream("cold"))
    statuses = {BAD_FLOW: "a flow is negative or a specific heat is not positive"}
    compiled = True

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.conductance is None) == (self.effectiveness is None):
            raise SettingError("conductance", "give either this, in W/K, or `effectiveness`.")
        return self

    def prepare(self, given: frozenset[str]) -> Prepared:
        plain = super().prepare(given)
        return Prepared(
            {"conductance": 0.0, "effectiveness": 0.0, "cold_inlet_limit": _NO_LIMIT, **plain.parameters},
            settable=plain.settable,
        )

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        specific_heats = min(inputs.hot_specific_heat, inputs.cold_specific_heat)
        if min(inputs.hot_mass_flow, inputs.cold_mass_flow) < 0 or specific_heats <= 0:
            return BAD_FLOW
        hot_rate = inputs.hot_mass_flow * inputs.hot_specific_heat
        cold_rate = inputs.cold_mass_flow * inputs.cold_specific_heat
        transfer = parameters.effectiveness * min(hot_rate, cold_rate)
        if parameters.conductance > 0 and min(hot_rate, cold_rate) > 0:
            transfer = counterflow(parameters.conductance, hot_rate, cold_rate)
        hot, cold = inputs.hot_inlet_temperature, inputs.cold_inlet_temperature
        allowed = min(max(1 - (cold - parameters.cold_inlet_limit) / _FADE, 0.0), 1.0) if hot > cold else 1.0
        outputs.heat = allowed * transfer * (hot - cold)
        outputs.hot_outlet_temperature = hot - outputs.heat / hot_rate if hot_rate > 0 else cold
        outputs.cold_outlet_temperature = cold + outputs.heat / cold_rate if cold_rate > 0 else cold
        return 0


def counterflow(conductance: float, first_rate: float, second_rate: float) -> float:
    """Return a counterflow exchanger's effectiveness times its smaller capacity rate."""
    smaller = min(first_rate, second_rate)
    ratio, units = smaller / max(first_rate, second_rate), conductance / smaller
    if ratio > 1 - 1e-9:
        return smaller * units / (1 + units)
    spent = -math.expm1(-units * (1 - ratio))
    return smaller * spent / (1 - ratio + ratio * spent)
