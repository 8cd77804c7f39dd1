"""A dry cooler and a cooling tower, which pass a ground loop's heat to the outdoor air."""

import math
from typing import Self

from pydantic import model_validator

from fmu.hydronics.exchanger import counterflow
from fmu.slave import Prepared, Record, SettingError, Slave, Stream, Variable, setting
from fmu.slave.contract import WATER_SPECIFIC_HEAT
from fmu.slave.moist_air import (
    DRY_AIR,
    VAPORISATION,
    air_specific_heat,
    enthalpy,
    saturation_enthalpy,
    saturation_humidity,
    saturation_temperature,
)

BAD_INPUT = -1
_NO_SETPOINT = -1e3
_FADE = 1.0  # K over which the fans come on. A sudden start would leave a loop unsolved.
_SEA_LEVEL, _WATER_DENSITY = 101_325.0, 1000.0
_INPUTS = (
    Variable("inlet_temperature", "degC", "Fluid entering it"),
    Variable("mass_flow", "kg/s", "Its flow"),
    Variable("specific_heat", "J/(kg.K)", "Its specific heat", WATER_SPECIFIC_HEAT),
    Variable("air_temperature", "degC", "Outdoor air"),
    Variable("signal", "", "The share of the step for which it may run", 1.0),
    Variable("demand", "W", "If given, it rejects no more than this, as from a `peak_shaver`", 0.0),
    Variable("recharge_signal", "", "Above 0 it runs in full, whatever its set point and demand", 0.0),
)
_OUTPUTS = (
    Variable("heat", "W", "Heat given to the air", energy=-1, role="rejected_heat", quality="air_temperature"),
    Variable("outlet_temperature", "degC", "Fluid leaving it", 20.0),
    Variable("run_fraction", "", "Share of the step, or of the fans, that runs"),
    Variable("electric_power", "W", "Electricity of the fans, which ends in the air", role="electricity"),
)


class _Cooler(Slave):
    """Its fans cycle to hold the set point within each step. While they stand, the fluid passes it by."""

    capacity: float | None = setting("W", "Heat at its rating; or give the next two", None, ge=0)
    conductance: float | None = setting("W/K", "UA", None, gt=0)
    air_mass_flow: float | None = setting("kg/s", "With all fans on", None, gt=0)
    fan_power: float | None = setting("W", "With all fans on; if left out, a usual one for its air flow", None, ge=0)
    setpoint: float | None = setting("degC", "It cools the fluid down to this; if left out, as far as it can", None)
    min_difference: float = setting("K", "The fans run only if the fluid is this far from the air", 2.0, ge=0)
    min_outlet_temperature: float = setting("degC", "Against frost, it cools no fluid below this", 5.0)

    streams = (Stream(),)
    statuses = {BAD_INPUT: "mass_flow is negative, or specific_heat or air_pressure is not positive"}
    compiled = True

    @model_validator(mode="after")
    def _check(self) -> Self:
        if [self.conductance is None, self.air_mass_flow is None] != [self.capacity is not None] * 2:
            raise SettingError("capacity", "give either this in W, or both `conductance` and `air_mass_flow`.")
        return self

    def _prepared(self, given: frozenset[str], for_each_watt: tuple[float, float], fans: float) -> Prepared:
        """`for_each_watt` of capacity has the conductance and the air flow. `fans` is in W for each kg/s of air."""
        conductance, air = (share * (self.capacity or 0.0) for share in for_each_watt)
        air = self.air_mass_flow or air
        parameters = {
            "conductance": self.conductance or conductance,
            "air_mass_flow": air,
            "fan_power": fans * air if self.fan_power is None else self.fan_power,
            "setpoint": _NO_SETPOINT if self.setpoint is None else self.setpoint,
            "on_demand": "demand" in given,
        }
        plain = super().prepare(given)
        settable = tuple(name for name in plain.settable if name != "capacity")
        return plain.adding(parameters, settable=settable, unused=() if "demand" in given else ("demand",))


class DryCooler(_Cooler):
    """A finned coil with fans, in unmixed crossflow. Its fans cycle to hold the set point within each step.

    `capacity` is rated with the fluid entering 15 K above the air and cooling by 5 K. Put it where the loop is warmest,
    after the heat pump. Given a `recharge_signal`, it also warms a fluid that is colder than the air.
    """

    inputs = _INPUTS
    outputs = _OUTPUTS

    def prepare(self, given: frozenset[str]) -> Prepared:
        air = 1 / (7.5 * DRY_AIR)  # At its rating the air warms by half of the 15 K.
        low, high = 0.0, 1.0
        for _ in range(50):
            middle = (low + high) / 2
            low, high = (middle, high) if 15 * crossflow(middle, air * DRY_AIR, 1 / 5) < 1 else (low, middle)
        return self._prepared(given, (low, air), 130.0)

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        if inputs.mass_flow < 0 or inputs.specific_heat <= 0:
            return BAD_INPUT
        rate, difference = inputs.mass_flow * inputs.specific_heat, inputs.inlet_temperature - inputs.air_temperature
        warms = inputs.recharge_signal > 0 and difference < 0
        wanted = math.inf if warms else _wanted(parameters, inputs)
        allowed, full = _allowed(parameters, inputs, -difference if warms else difference), 0.0
        if min(wanted, allowed) > 0:
            full = difference * crossflow(parameters.conductance, parameters.air_mass_flow * DRY_AIR, rate)
        _settle(parameters, inputs, outputs, full, min(wanted / abs(full), allowed) if full else 0.0)
        return 0


class CoolingTower(_Cooler):
    """An evaporative cooler, by the effectiveness method on enthalpy (Braun, Klein and Mitchell, 1989).

    Its fans cycle to hold the set point within each step. `capacity` is rated with water from 35 to 29.4 C at a wet
    bulb of 25.6 C, and `min_difference` is from the wet bulb. The loop's fluid is kept apart from the spray water.
    """

    cycles_of_concentration: float = setting("", "Of the spray water's minerals, which sets the blowdown", 4.0, gt=1)
    drained_below: float = setting("degC", "Against frost, it does not run in air that is colder", 2.0)

    inputs = (
        *_INPUTS,
        Variable("dew_point_temperature", "degC", "Of the outdoor air"),
        Variable("air_pressure", "Pa", "Of the outdoor air", _SEA_LEVEL),
    )
    outputs = (
        *_OUTPUTS,
        Variable("evaporation", "kg/s", "Water that the air takes up"),
        Variable("water_use", "m3/s", "That, with the blowdown", role="water"),
    )

    def prepare(self, given: frozenset[str]) -> Prepared:
        rate, water, wet_bulb = 1 / 5.6, 35.0, 25.6
        air = rate / WATER_SPECIFIC_HEAT / 1.3  # Usual towers have 1.3 kg of water for each of air.
        low, high = 0.0, 10.0
        for _ in range(50):
            middle = (low + high) / 2
            heat = _evaporative(
                middle, air, rate, water, saturation_enthalpy(wet_bulb, _SEA_LEVEL), DRY_AIR, _SEA_LEVEL
            )
            low, high = (middle, high) if heat < 1 else (low, middle)
        return self._prepared(given, (low, air), 320.0)

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        if inputs.mass_flow < 0 or inputs.specific_heat <= 0 or inputs.air_pressure <= 0:
            return BAD_INPUT
        wanted, full, share = _wanted(parameters, inputs), 0.0, 0.0
        outputs.evaporation = 0.0
        if wanted > 0 and inputs.air_temperature >= parameters.drained_below and parameters.air_mass_flow > 0:
            pressure, water, air = inputs.air_pressure, inputs.inlet_temperature, parameters.air_mass_flow
            humidity = saturation_humidity(min(inputs.dew_point_temperature, inputs.air_temperature), pressure)
            entering, heat_capacity = enthalpy(inputs.air_temperature, humidity), air_specific_heat(humidity)
            allowed = _allowed(
                parameters, inputs, water - saturation_temperature(entering, pressure, inputs.air_temperature)
            )
            if allowed > 0:
                rate = inputs.mass_flow * inputs.specific_heat
                full = _evaporative(parameters.conductance, air, rate, water, entering, heat_capacity, pressure)
                share = min(wanted / full, allowed) if full > 0 else 0.0
                # The air nears one saturated surface in its temperature as in its enthalpy. The rest of the heat is
                # water.
                nearing = -math.expm1(-parameters.conductance / (air * heat_capacity))
                surface = saturation_temperature(entering + full / (air * nearing), pressure, water)
                sensible = air * heat_capacity * nearing * (surface - inputs.air_temperature)
                outputs.evaporation = share * max(full - sensible, 0.0) / VAPORISATION
        outputs.water_use = outputs.evaporation / (1 - 1 / parameters.cycles_of_concentration) / _WATER_DENSITY
        _settle(parameters, inputs, outputs, full, share)
        return 0


def crossflow(conductance: float, first_rate: float, second_rate: float) -> float:
    """Return the effectiveness of unmixed crossflow, times the smaller capacity rate."""
    smaller = min(first_rate, second_rate)
    if smaller <= 0 or conductance <= 0:
        return 0.0
    ratio, units = smaller / max(first_rate, second_rate), conductance / smaller
    return -smaller * math.expm1(math.pow(units, 0.22) * math.expm1(-ratio * math.pow(units, 0.78)) / ratio)


def _evaporative(
    conductance: float, air: float, rate: float, water: float, entering: float, heat_capacity: float, pressure: float
) -> float:
    """Return a tower's heat with all fans on. `entering` is the air's enthalpy, and `rate` the water's in W/K."""
    saturated, cooling, heat = saturation_enthalpy(water, pressure), 3.0, 0.0
    for _ in range(3):  # Saturated air acts as a fluid whose specific heat is its slope over the water's range.
        slope = max((saturated - saturation_enthalpy(water - cooling, pressure)) / cooling, DRY_AIR)
        heat = counterflow(conductance / heat_capacity, air, rate / slope) * (saturated - entering)
        cooling = max(heat / rate, 0.01)
    return heat


def _wanted(parameters: Record, inputs: Record) -> float:
    """Return the most heat that the controls let it take from the fluid."""
    recharges = inputs.recharge_signal > 0
    lowest = (
        parameters.min_outlet_temperature if recharges else max(parameters.setpoint, parameters.min_outlet_temperature)
    )
    heat = inputs.mass_flow * inputs.specific_heat * (inputs.inlet_temperature - lowest)
    return float(min(heat, inputs.demand) if parameters.on_demand and not recharges else heat)


def _allowed(parameters: Record, inputs: Record, difference: float) -> float:
    return float(min(max((difference - parameters.min_difference) / _FADE, 0.0), max(inputs.signal, 0.0), 1.0))


def _settle(parameters: Record, inputs: Record, outputs: Record, full: float, share: float) -> None:
    rate = inputs.mass_flow * inputs.specific_heat
    outputs.run_fraction, outputs.heat = share, share * full
    outputs.electric_power = share * parameters.fan_power
    outputs.outlet_temperature = inputs.inlet_temperature - (outputs.heat / rate if rate > 0 else 0.0)
