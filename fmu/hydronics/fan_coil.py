"""A fan coil that cools a room."""

import math
from typing import Literal

from fmu.hydronics.exchanger import counterflow
from fmu.slave import Prepared, Record, SettingError, Slave, Stream, Variable, setting
from fmu.slave.contract import WATER_SPECIFIC_HEAT
from fmu.slave.moist_air import (
    DRY_AIR,
    VAPORISATION,
    VAPOUR,
    air_specific_heat,
    enthalpy,
    saturation_enthalpy,
    saturation_humidity,
    saturation_temperature,
)

BAD_INPUT, TOO_WARM = -1, 1
_MOST_SECANTS, _CLOSE_ENOUGH = 40, 1e-10
_INSTANT = 1e-3  # s


class FanCoil(Slave):
    """A counterflow water coil with a fan after it, in steady state during each step.

    It calls for water whenever the room asks for cooling, and picks the least air flow that meets that demand at the
    room's set point. Like a real controller it picks by the water that it saw in the last step, and it stays off while
    that water could not bring the air below the room's temperature. Air that is colder than the water passes unchanged.
    """

    conductance: float = setting("W/K", "UA of the dry coil, at every air flow", 600.0, gt=0)
    max_air_mass_flow: float = setting("kg/s", "Highest flow of air", 0.2, gt=0)
    outdoor_air_fraction: float = setting("", "1 for outdoor air, 0 for room air, or a mixture", 1.0, ge=0, le=1)
    air_control: Literal["stepped", "modulated"] = setting(
        "", "The highest flow over a whole number, or any", "stepped"
    )
    air_steps: int = setting("", "The least flow is the highest over this", 10, ge=1, le=1000)
    control_period: float = setting("s", "If above 0, it holds the last demand that it saw for this long", 0.0, ge=0)
    fan_power: float = setting("W", "At the highest flow; it follows the flow's cube, and warms the air", 0.0, ge=0)
    condensing: bool = setting("", "Whether moisture condenses on a coil below the dew point", False)
    air_side_share: float = setting("", "The air side's share of the coil's resistance, when wet", 0.7, gt=0, lt=1)

    inputs = (
        Variable("cooling_demand", "W", "Sensible cooling that would hold the room at its set point", minimum=0),
        Variable("setpoint", "degC", "The room's cooling set point", 25.0),
        Variable("room_temperature", "degC", "Air in the room", 25.0),
        Variable("room_humidity", "kg/kg", "Its humidity ratio", 0.0, minimum=0),
        Variable("outdoor_temperature", "degC", "Outdoor air", 25.0),
        Variable("outdoor_humidity", "kg/kg", "Its humidity ratio", 0.0, minimum=0),
        Variable("air_pressure", "Pa", "Of the air", 101325.0, minimum=0),
        Variable("inlet_temperature", "degC", "Water entering the coil"),
        Variable("mass_flow", "kg/s", "Its flow"),
        Variable("specific_heat", "J/(kg.K)", "Its specific heat", WATER_SPECIFIC_HEAT),
    )
    outputs = (
        Variable("supply_temperature", "degC", "Air blown into the room", 25.0),
        Variable("supply_humidity", "kg/kg", "Its humidity ratio"),
        Variable("air_mass_flow", "kg/s", "Its flow"),
        Variable("cooling", "W", "Heat that this air takes from the room, moisture included", role="free_cooling"),
        Variable("heat", "W", "Heat given to the water"),
        Variable(
            "air_heat",
            "W",
            "Heat that the air loses in the unit, net of the fan's",
            energy=1,
            role="conditioning",
            quality="room_temperature",
        ),
        Variable("condensate", "kg/s", "Water that condenses"),
        Variable("electric_power", "W", "Electricity of the fan", energy=1, role="electricity", quality="work"),
        Variable("pump_signal", "", "1 while it calls for water, else 0"),
        Variable("outlet_temperature", "degC", "Water leaving the coil", 10.0),
    )
    streams = (Stream(),)
    state = dict.fromkeys(
        ("last_inlet_temperature", "last_demand", "last_setpoint", "held_demand", "held_for", "has_stepped"), 0.0
    )
    statuses = {
        TOO_WARM: "it stayed off because its water was too warm to cool the room",
        BAD_INPUT: "the demand, the flow or a humidity is negative, or a specific heat or pressure is not positive",
    }
    compiled = True

    def prepare(self, given: frozenset[str]) -> Prepared:
        for name, share in (("outdoor", self.outdoor_air_fraction), ("room", 1 - self.outdoor_air_fraction)):
            for needed in [f"{name}_temperature", *([f"{name}_humidity"] if self.condensing else [])]:
                if share > 0 and needed not in given:
                    raise SettingError(f"inputs.{needed}", f"is missing, and the coil takes {name} air. Give it.")
        return super().prepare(given).adding({"stepped": self.air_control == "stepped"})

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        least = min(inputs.cooling_demand, inputs.mass_flow, inputs.room_humidity, inputs.outdoor_humidity)
        if least < 0 or min(inputs.specific_heat, inputs.air_pressure) <= 0:
            return BAD_INPUT
        outdoor = parameters.outdoor_air_fraction
        humidity = outdoor * inputs.outdoor_humidity + (1 - outdoor) * inputs.room_humidity
        room = enthalpy(inputs.room_temperature, inputs.room_humidity)
        entering = outdoor * enthalpy(inputs.outdoor_temperature, inputs.outdoor_humidity) + (1 - outdoor) * room
        temperature = (entering - VAPORISATION * humidity) / air_specific_heat(humidity)

        # Going by the last step's water keeps these choices from flipping while the loop is solved.
        seen = state.last_inlet_temperature if state.has_stepped else inputs.inlet_temperature
        demand = _demand(parameters, state, inputs, dt)
        state.last_inlet_temperature, state.has_stepped = inputs.inlet_temperature, 1.0
        useful = min(seen, temperature) < inputs.room_temperature
        running = demand > 0 and useful
        flow = _air_flow(parameters, inputs, demand, temperature, humidity, seen) if running else 0.0
        supply, supply_humidity, heat = temperature, humidity, 0.0
        if flow > 0:
            supply, supply_humidity, heat = _treat(
                parameters, inputs, flow, temperature, humidity, inputs.inlet_temperature
            )

        outputs.supply_temperature = supply
        outputs.supply_humidity = supply_humidity
        outputs.air_mass_flow = flow
        outputs.cooling = flow * (room - enthalpy(supply, supply_humidity))
        outputs.heat = heat
        outputs.air_heat = flow * (entering - enthalpy(supply, supply_humidity))
        outputs.condensate = flow * (humidity - supply_humidity)
        outputs.electric_power = _fan_power(parameters, flow)
        outputs.pump_signal = running
        rise = heat / (inputs.mass_flow * inputs.specific_heat) if heat > 0 else 0.0
        outputs.outlet_temperature = inputs.inlet_temperature + rise
        return TOO_WARM if demand > 0 and not useful else 0


def _demand(parameters: Record, state: Record, inputs: Record, dt: float) -> float:
    """Return the demand that the controller acts on. A raised set point, as at closing time, acts at once."""
    sampling = parameters.control_period > 0 and state.has_stepped != 0 and inputs.setpoint <= state.last_setpoint
    if not sampling or state.held_for < _INSTANT:
        state.held_demand = state.last_demand if sampling else inputs.cooling_demand
        state.held_for = parameters.control_period
    state.held_for -= dt
    state.last_demand, state.last_setpoint = inputs.cooling_demand, inputs.setpoint
    return float(state.held_demand)


def _fan_power(parameters: Record, flow: float) -> float:
    speed = flow / parameters.max_air_mass_flow
    return float(parameters.fan_power * speed * speed * speed)


def _air_flow(
    parameters: Record, inputs: Record, demand: float, temperature: float, humidity: float, water: float
) -> float:
    """Return the least air flow that meets the demand, or the highest if none does."""
    highest: float = parameters.max_air_mass_flow
    if parameters.stepped:
        for divisor in range(int(parameters.air_steps), 1, -1):
            if _sensible(parameters, inputs, highest / divisor, temperature, humidity, water) >= demand:
                return highest / divisor
        return highest
    # Secants between too little air and enough. An end that stays has its weight halved (the Illinois method).
    low, short, high = 0.0, -demand, highest
    spare, last_side = _sensible(parameters, inputs, high, temperature, humidity, water) - demand, 0
    flow = highest
    for _ in range(_MOST_SECANTS if spare > 0 else 0):
        flow = low + (high - low) * short / (short - spare)
        excess = _sensible(parameters, inputs, flow, temperature, humidity, water) - demand
        if abs(excess) < _CLOSE_ENOUGH * demand:
            break
        if excess > 0:
            high, spare, short, last_side = flow, excess, short / 2 if last_side > 0 else short, 1
        else:
            low, short, spare, last_side = flow, excess, spare / 2 if last_side < 0 else spare, -1
    return flow


def _sensible(
    parameters: Record, inputs: Record, flow: float, temperature: float, humidity: float, water: float
) -> float:
    """Return the sensible cooling that this air flow gives a room at its set point."""
    supply, supply_humidity, _ = _treat(parameters, inputs, flow, temperature, humidity, water)
    return float(flow * air_specific_heat(supply_humidity) * (inputs.setpoint - supply))


def _treat(
    parameters: Record, inputs: Record, flow: float, temperature: float, humidity: float, water: float
) -> tuple[float, float, float]:
    """Pass air through the coil and the fan. Return its temperature and humidity, and the heat given to the water."""
    water_rate, air_rate = inputs.mass_flow * inputs.specific_heat, flow * air_specific_heat(humidity)
    heat, leaving, leaving_humidity = 0.0, temperature, humidity
    if water_rate > 0 and temperature > water:
        heat = counterflow(parameters.conductance, air_rate, water_rate) * (temperature - water)
        leaving = temperature - heat / air_rate
        pressure = inputs.air_pressure
        if parameters.condensing and humidity > saturation_humidity(water, pressure):
            # Braun's wet coil: the same exchanger, driven by the enthalpy of the air over that of saturated air at the
            # water's temperature. The coil is taken as all dry or all wet, whichever gives more.
            entering, saturated = enthalpy(temperature, humidity), saturation_enthalpy(water, pressure)
            span = max(heat / water_rate, 0.1)
            slope = (saturation_enthalpy(water + span, pressure) - saturated) / span
            air_side = parameters.air_side_share / parameters.conductance * air_specific_heat(humidity)
            water_side = (1 - parameters.air_side_share) / parameters.conductance * slope
            wet_heat = counterflow(1 / (air_side + water_side), flow, water_rate / slope) * (entering - saturated)
            if wet_heat > heat:
                heat, bypass = wet_heat, math.exp(-1 / (air_side * flow))
                left = entering - heat / flow
                surface = saturation_temperature(entering - heat / flow / (1 - bypass), pressure, temperature)
                leaving = max(
                    surface + bypass * (temperature - surface), saturation_temperature(left, pressure, temperature)
                )
                leaving_humidity = min((left - DRY_AIR * leaving) / (VAPORISATION + VAPOUR * leaving), humidity)
                leaving = (left - VAPORISATION * leaving_humidity) / air_specific_heat(leaving_humidity)
    leaving += _fan_power(parameters, flow) / (flow * air_specific_heat(leaving_humidity))
    return leaving, leaving_humidity, heat
