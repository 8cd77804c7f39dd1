"""A heat pump whose evaporator is a solar collector."""

import math
from typing import Self

import numpy as np
from pydantic import model_validator

from fmu.heat_pump.core import fade
from fmu.heat_pump.refrigerant import ROWS, between, locate, refrigerant
from fmu.slave import Prepared, Record, SettingError, Slave, Variable, setting
from fmu.slave.contract import KELVIN
from fmu.solar.absorber import (
    AIR_TEMPERATURE,
    IRRADIANCE,
    LOSS,
    SUNLIGHT,
    check_tubes,
    efficiency_factor,
    fin_width,
    top_loss,
)

BAD_INPUT = -1
TOO_COLD, TOO_HOT, WINDY, RAISED = 1, 2, 4, 8
_GRAVITY = 9.81
_STRONGEST_WIND = 5.0  # m/s, up to which the wind's film coefficient is stated
_FADE = 0.2  # K. It stops over this much beyond a limit.


class DirectExpansionHeatPump(Slave):
    """A water heater whose refrigerant boils in a flat-plate collector, after Fathollahi and Safarzadeh (2015).

    It finds the evaporating temperature at which the collector gains what the compressor draws. A plate that is colder
    than the air gains from it too, so the efficiency may pass 1 and it heats at night. The vapour and the liquid are
    saturated, all electricity enters the refrigerant, and there is no frost. The speed is fixed: with `heat_demand`
    it runs for just so much of a step. While it is off, the outputs that describe its cycle are 0.
    """

    collector_area: float = setting("m2", "Of the plate", 4.0, ge=0.1, le=1000)
    covers: int = setting("", "Sheets of glass", 0, ge=0, le=3)
    cover_transmittance: float = setting("", "Of each sheet", 0.9, gt=0, le=1)
    tilt: float = setting("deg", "From the horizontal, for the loss between covers", 30.0, ge=0, le=90)
    plate_absorptance: float = setting("", "For sunlight", 0.9, gt=0, le=1)
    plate_emittance: float = setting("", "For heat radiation", 0.1, ge=0.01, le=1)
    glass_emittance: float = setting("", "For heat radiation", 0.88, ge=0.01, le=1)
    plate_conductivity: float = setting("W/(m.K)", "Of the plate", 236.0, ge=10)
    plate_thickness: float = setting("m", "Of the plate", 0.004, ge=1e-4)
    tube_pitch: float = setting("m", "From tube to tube", 0.04, gt=0, le=0.5)
    tube_outer_diameter: float = setting("m", "Of the tube", 0.0094, gt=0)
    tube_inner_diameter: float = setting("m", "Of the tube", 0.0086, ge=1e-3)
    tube_length: float = setting("m", "For the boiling coefficient", 14.9, gt=0, le=1000)

    refrigerant: str = setting("", "CoolProp's name", "R134a")
    compressor_speed: float = setting("rpm", "While it runs", 2830.0, ge=100, le=20_000)
    displacement: float = setting("m3", "Swept in one revolution", 13.4e-6, ge=1e-7, le=1e-2)
    volumetric_efficiency: float = setting("", "Of the compressor", 0.91, ge=0.1, le=1)
    compressor_efficiency: float = setting("", "Polytropic work over electricity", 0.75, ge=0.1, le=1)
    polytropic_exponent: float = setting("", "Of the compression", 1.106, ge=1.01, le=1.7)
    condenser_conductance: float = setting("W/K", "UA of the coil in the tank", 600.0, ge=10)
    min_pressure_ratio: float = setting("", "The condensing pressure is raised to keep this", 1.5, ge=1.05, le=3)
    min_evaporating_temperature: float = setting("degC", "It stops below this", -40.0, le=0)
    max_condensing_temperature: float = setting("degC", "It stops above this", 70.0, ge=40)

    inputs = (
        IRRADIANCE,
        AIR_TEMPERATURE,
        Variable("wind_speed", "m/s", "Over the collector", 3.0, minimum=0),
        Variable("condensing_temperature", "degC", "Give this or `tank_temperature`", 50.0),
        Variable("tank_temperature", "degC", "Water around the coil: a tank's `heater_temperature`", 45.0),
        Variable("tank_spread", "K", "How it varies in the step: a tank's `heater_spread`; optional", 0.0),
        Variable("heat_demand", "W", "Most heat that is wanted: a tank's `heater_demand`; optional", 0.0, minimum=0),
        Variable("signal", "", "Share of the step in which it may run", 1.0),
    )
    outputs = (
        Variable("heat", "W", "Heat that the condenser gives", energy=-1, quality="sink_temperature"),
        Variable("electric_power", "W", "Electricity", energy=1, role="electricity", quality="work"),
        Variable("cop", "", "Heat over electricity"),
        Variable(
            "collector_efficiency", "", "The evaporator's heat over the light on it; 0 in the dark, where it has none"
        ),
        Variable("evaporator_heat", "W", "Heat from sun and air"),
        Variable("run_fraction", "", "Share of the step in which it ran"),
        Variable("evaporating_temperature", "degC", "In the collector"),
        Variable("condenser_temperature", "degC", "At which it does condense"),
        Variable("sink_temperature", "degC", "At which it gives its heat: the tank's, or else the condenser's", 45.0),
        Variable("plate_temperature", "degC", "Mean of the plate"),
        Variable("loss_coefficient", "W/(m2.K)", "From the plate to the air"),
        Variable("efficiency_factor", "", "Hottel and Whillier's F'"),
        Variable("refrigerant_mass_flow", "kg/s", "While it runs"),
        Variable("suction_pressure", "Pa", "In the collector"),
        Variable("discharge_pressure", "Pa", "In the condenser"),
        SUNLIGHT,
        LOSS,
    )
    statuses = {
        TOO_COLD: "it stopped, as it would evaporate below {parameters.min_evaporating_temperature:g} C",
        TOO_HOT: "it stopped, as it would condense above {parameters.max_condensing_temperature:g} C",
        WINDY: "it ran in wind above 5 m/s, where the collector's film coefficient is extrapolated",
        RAISED: "it condensed above the given temperature, to keep min_pressure_ratio",
        BAD_INPUT: "irradiance, wind_speed or heat_demand is negative",
    }
    compiled = True

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_tubes(self.tube_inner_diameter, self.tube_outer_diameter, self.tube_pitch)
        return self

    def prepare(self, given: frozenset[str]) -> Prepared:
        if ("condensing_temperature" in given) == (in_tank := "tank_temperature" in given):
            raise SettingError("inputs", "give either `condensing_temperature` or `tank_temperature`.")
        fluid = refrigerant(self.refrigerant)
        first, last = fluid.dew_point[[0, -1]]
        if self.max_condensing_temperature > last - 1:
            raise SettingError(
                "max_condensing_temperature", f"may be {last - 1:.0f} C at most with {self.refrigerant}."
            )
        if self.min_evaporating_temperature < first + 1:
            raise SettingError(
                "min_evaporating_temperature", f"may be {first + 1:.0f} C at least with {self.refrigerant}."
            )
        # Pierre's coefficient for complete boiling, but for its factors of flow and of enthalpy.
        diameter = self.tube_inner_diameter
        reynolds = 4 / (math.pi * diameter * fluid.liquid_viscosity)
        boiling = 0.0082 * fluid.liquid_conductivity / diameter * (reynolds**2 / (_GRAVITY * self.tube_length)) ** 0.4
        if not np.isfinite(boiling).any():
            raise SettingError("refrigerant", f"CoolProp has no viscosity or conductivity for {self.refrigerant}.")
        known = np.isfinite(boiling)
        power = (self.polytropic_exponent - 1) / self.polytropic_exponent
        tables = {
            "first": first,
            "last": last,
            "pressure": fluid.pressure,
            "pressure_power": fluid.pressure**power,
            "density": 1 / fluid.vapour_volume,
            "vapour_enthalpy": fluid.vapour_enthalpy[:, 0],
            "liquid_enthalpy": fluid.liquid_enthalpy,
            "tube_film": math.pi * diameter * np.interp(fluid.dew_point, fluid.dew_point[known], boiling[known]),
            "lowest_condensing": fluid.dew_point_at(self.min_pressure_ratio * fluid.pressure),
            "work_factor": 1 / power,
            "absorptance": self.plate_absorptance * self.cover_transmittance**self.covers,
            "in_tank": in_tank,
            "limited": "heat_demand" in given,
        }
        settable: tuple[str, ...] = ("collector_area", "compressor_speed", "displacement", "volumetric_efficiency")
        settable += ("compressor_efficiency", "condenser_conductance", "tilt", "plate_emittance", "glass_emittance")
        unused = tuple(sorted({"condensing_temperature", "tank_temperature", "tank_spread", "heat_demand"} - given))
        return super().prepare(given).adding(tables, settable=settable, unused=unused)

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        if min(inputs.irradiance, inputs.wind_speed, inputs.heat_demand) < 0:
            return BAD_INPUT
        share, status, gain, power, kept = min(max(inputs.signal, 0.0), 1.0), 0, 0.0, 0.0, 0.0
        if share > 0 and (inputs.heat_demand > 0 or not parameters.limited):
            gain, power, kept = _mean_rates(parameters, inputs, outputs)
            too_cold = parameters.min_evaporating_temperature - outputs.evaporating_temperature
            too_hot = outputs.condenser_temperature - parameters.max_condensing_temperature
            status = (TOO_COLD if too_cold > 0 else 0) | (TOO_HOT if too_hot > 0 else 0)
            share *= fade(max(too_cold, too_hot), _FADE)
            if parameters.limited and share > 0:
                share = min(share, inputs.heat_demand / (gain + power))
        if share == 0 or power <= 0:
            share = outputs.evaporating_temperature = outputs.condenser_temperature = outputs.plate_temperature = 0.0
            outputs.loss_coefficient = outputs.efficiency_factor = outputs.refrigerant_mass_flow = 0.0
            outputs.suction_pressure = outputs.discharge_pressure = 0.0

        outputs.run_fraction = share
        outputs.evaporator_heat, outputs.electric_power = share * gain, share * power
        outputs.heat = outputs.evaporator_heat + outputs.electric_power
        outputs.cop = (gain + power) / power if share > 0 else 0.0
        outputs.sunlight = parameters.collector_area * inputs.irradiance
        outputs.collector_efficiency = gain / outputs.sunlight if share > 0 and outputs.sunlight > 0 else 0.0
        outputs.loss = outputs.sunlight - share * kept
        condenser = max(outputs.condenser_temperature, inputs.condensing_temperature)
        outputs.sink_temperature = inputs.tank_temperature if parameters.in_tank else condenser
        if share > 0 and not parameters.in_tank and condenser > inputs.condensing_temperature:
            status |= RAISED
        return status | (WINDY if share > 0 and inputs.wind_speed > _STRONGEST_WIND else 0)


def _mean_rates(parameters: Record, inputs: Record, outputs: Record) -> tuple[float, float, float]:
    """Return `_balance` as a mean while the tank warms, by Gauss's two-point rule. `outputs` get the warmer point."""
    spread = abs(inputs.tank_spread) if parameters.in_tank else 0.0
    cold = _balance(parameters, inputs, outputs, inputs.tank_temperature - spread)
    if spread == 0:
        return cold
    warm = _balance(parameters, inputs, outputs, inputs.tank_temperature + spread)
    time = (cold[0] + cold[1]) / (cold[0] + cold[1] + warm[0] + warm[1])  # Each point gives half of the heat.
    return (
        cold[0] + time * (warm[0] - cold[0]),
        cold[1] + time * (warm[1] - cold[1]),
        cold[2] + time * (warm[2] - cold[2]),
    )


def _balance(parameters: Record, inputs: Record, outputs: Record, water: float) -> tuple[float, float, float]:
    """Solve for the evaporating temperature, by secants that are kept within a bracket.

    Return what the refrigerant takes, the electricity, and what the collector gains. Without a root in the tables, it
    ends at their edge, which lies beyond a limit.
    """
    low, high = parameters.first, parameters.last
    trial = min(max(inputs.air_temperature, low + 1), high - 1)
    last_trial = last_surplus = surplus = gain = power = 0.0
    for attempt in range(100):
        surplus, gain, power = _operate(parameters, inputs, outputs, trial, water)
        if abs(surplus) <= 1e-11 * gain or high - low < 1e-11:
            break
        low, high = (trial, high) if surplus > 0 else (low, trial)
        slope = -parameters.collector_area * outputs.loss_coefficient - 0.035 * gain  # A first estimate, in W/K.
        if attempt > 0 and surplus != last_surplus:
            slope = (surplus - last_surplus) / (trial - last_trial)
        last_trial, last_surplus, trial = trial, surplus, trial - surplus / slope
        if not low < trial < high or attempt > 20:
            trial = (low + high) / 2
    return gain, power, gain + surplus


def _operate(
    parameters: Record, inputs: Record, outputs: Record, evaporating: float, water: float
) -> tuple[float, float, float]:
    """Work out the cycle at one evaporating temperature, and write it to `outputs`.

    Return what the collector gains beyond what the refrigerant takes, what it takes, and the electricity.
    """
    low = locate(evaporating, parameters.first, parameters.last, ROWS)
    swept = parameters.compressor_speed / 60 * parameters.displacement * parameters.volumetric_efficiency
    flow, suction = swept * between(parameters.density, low), between(parameters.pressure, low)
    condensing = inputs.condensing_temperature
    if parameters.in_tank:
        # The coil passes what the cycle gives. That is almost a straight line, so a few secants are exact.
        condensing, last, last_miss = water, 0.0, 0.0
        for attempt in range(4):
            gain, power = _cycle(parameters, low, condensing, swept)
            miss = water + max(gain + power, 0.0) / parameters.condenser_conductance - condensing
            move = miss * (condensing - last) / (last_miss - miss) if attempt > 0 and miss != last_miss else miss
            last, last_miss, condensing = condensing, miss, condensing + move
    condensing = min(max(condensing, between(parameters.lowest_condensing, low)), parameters.last)
    gain, power = _cycle(parameters, low, condensing, swept)
    gain = max(gain, 1e-6)

    # The plate lies above the refrigerant by what its fins and the boiling film need to pass that heat.
    loss = _loss_coefficient(parameters, inputs, evaporating)
    plate_conductance = parameters.plate_conductivity * parameters.plate_thickness
    width = fin_width(loss, plate_conductance, parameters.tube_pitch, parameters.tube_outer_diameter)
    factor = efficiency_factor(
        loss, width, parameters.tube_pitch, between(parameters.tube_film, low) * (flow * gain) ** 0.4
    )
    plate = evaporating + min(gain / parameters.collector_area * (1 / factor - 1) / loss, 500.0)
    loss = _loss_coefficient(parameters, inputs, plate)
    kept = parameters.absorptance * inputs.irradiance - loss * (plate - inputs.air_temperature)

    outputs.evaporating_temperature, outputs.condenser_temperature = evaporating, condensing
    outputs.plate_temperature, outputs.loss_coefficient, outputs.efficiency_factor = plate, loss, factor
    outputs.refrigerant_mass_flow, outputs.suction_pressure = flow, suction
    outputs.discharge_pressure = between(
        parameters.pressure, locate(condensing, parameters.first, parameters.last, ROWS)
    )
    return parameters.collector_area * kept - gain, gain, power


def _cycle(parameters: Record, low: tuple[int, float], condensing: float, swept: float) -> tuple[float, float]:
    """Return the evaporator's heat and the electricity, for a swept volume in m3/s."""
    high = locate(condensing, parameters.first, parameters.last, ROWS)
    effect = between(parameters.vapour_enthalpy, low) - between(parameters.liquid_enthalpy, high)
    compression = between(parameters.pressure_power, high) / between(parameters.pressure_power, low) - 1
    work = swept * between(parameters.pressure, low) * parameters.work_factor * compression
    return swept * between(parameters.density, low) * effect, work / parameters.compressor_efficiency


def _loss_coefficient(parameters: Record, inputs: Record, plate: float) -> float:
    return top_loss(
        plate + KELVIN,
        inputs.air_temperature + KELVIN,
        2.8 + 3 * inputs.wind_speed,
        parameters.covers,
        parameters.tilt,
        parameters.plate_emittance,
        parameters.glass_emittance,
    )
