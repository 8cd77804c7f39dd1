"""A stratified water tank."""

import math

import numpy as np
from numpy.typing import ArrayLike

from fmu.hydronics.layers import coil_heat, relax, room_to, spread, tap
from fmu.slave import Prepared, Record, Slave, Stream, Variable, setting
from fmu.slave.contract import KELVIN, WATER_SPECIFIC_HEAT, Array

BAD_INPUT, WARM_MAINS = -1, -2
FREEZING, BOILING, EMPTIED = 1, 2, 4
_WATER_CONDUCTIVITY = 0.6  # W/(m.K)
_MOST_LAYERS = 30  # The state always has room for these, so that one compiled step serves every tank.
_NO_LIMIT = 1e6
_REACHED = 1 - 1e-6


def _coil_inputs(name: str) -> tuple[Variable, ...]:
    return (
        Variable(f"{name}_inlet_temperature", "degC", f"Fluid entering the {name.replace('_', ' ')}; optional", 20.0),
        Variable(f"{name}_mass_flow", "kg/s", "Its flow", 0.0),
        Variable(f"{name}_specific_heat", "J/(kg.K)", "Its specific heat", WATER_SPECIFIC_HEAT),
    )


class WaterTank(Slave):
    """An upright tank of water in layers, with two coils, a heater's thermostat, losses and hot-water draws.

    A step draws first, then loses heat, and then takes heat from the coils and the heater. Warmed water rises and
    mixes. Draws come from the top, and are blended down to `delivery_temperature`. What they leave unserved is
    `hot_water_left` and `heating_left`, for a heater or a heat pump behind the tank.

    The heater is another component. The tank asks for `heater_demand`, which would bring it just to its set point,
    and takes whatever `heater_heat` it is given.
    """

    volume: float = setting("m3", "Of the water", 0.15, ge=1e-3, le=1e5)
    layers: int = setting("", "Equal layers; 1 is a fully mixed tank", 6, ge=1, le=_MOST_LAYERS)
    height: float | None = setting("m", "Of the water; if left out, three diameters", None, ge=0.1)
    loss_conductance: float = setting("W/K", "UA to the surroundings", 1.5, ge=0)
    initial_temperature: float = setting("degC", "Of all the water, at the start", 20.0, ge=0, le=100)
    density: float = setting("kg/m3", "Of the water", 997.0, ge=500, le=2000)
    specific_heat: float = setting("J/(kg.K)", "Of the water", 4180.0, ge=1000, le=5000)
    coil_conductance: float = setting("W/K", "UA of the coil, which is the one for solar heat", 600.0, gt=0)
    coil_height: float = setting("", "Its place, from 0 at the bottom to 1 at the top", 0.0, ge=0, le=1)
    upper_coil_conductance: float = setting("W/K", "UA of the upper coil", 400.0, gt=0)
    upper_coil_height: float = setting("", "Its place", 0.7, ge=0, le=1)
    coil_limit: float | None = setting("degC", "The coil warms no water beyond it; if left out, its controller's", None)
    upper_coil_limit: float | None = setting("degC", "The same for the upper coil", None)
    heater_height: float = setting("", "Place of the heater", 0.0, ge=0, le=1)
    sensor_height: float = setting("", "Place of its thermostat; not below the heater", 0.5, ge=0, le=1)
    setpoint: float = setting("degC", "The thermostat switches off at this", 50.0, ge=0, le=100)
    dead_band: float = setting("K", "It switches on this far below", 5.0, ge=0)
    delivery_temperature: float = setting("degC", "Of the hot water at the taps", 45.0, gt=0, le=100)
    heating_supply_temperature: float = setting("degC", "Only water above this serves heating", 35.0, ge=0, le=100)

    inputs = (
        Variable("hot_water_demand", "W", "Heat to bring the taps' water from the mains to delivery", 0.0, minimum=0),
        Variable("draw_mass_flow", "kg/s", "Further water wanted at the taps", 0.0, minimum=0),
        Variable("mains_temperature", "degC", "Cold water", 12.0),
        Variable("room_temperature", "degC", "Around the tank", 20.0),
        Variable("heating_demand", "W", "Heat that the building asks for", 0.0, minimum=0),
        Variable("heating_signal", "", "At 0 the tank serves no heating", 1.0),
        Variable("heater_heat", "W", "Heat that the heater gives", 0.0, energy=1, quality="heater_temperature"),
        *_coil_inputs("coil"),
        *_coil_inputs("upper_coil"),
    )
    outputs = (
        Variable("temperature", "degC", "Mean of the water"),
        Variable("top_temperature", "degC", "The top layer", role="tank"),
        Variable("bottom_temperature", "degC", "The bottom layer", role="tank"),
        Variable("hot_water", "W", "Heat given to the taps", energy=-1, role="hot_water", quality="tap_temperature"),
        Variable("tap_temperature", "degC", "Logarithmic mean of the mains and the water that the taps got"),
        Variable("hot_water_left", "W", "Heat that their water still lacks"),
        Variable(
            "heating", "W", "Heat to the building", energy=-1, role="free_heating", quality="heating_supply_temperature"
        ),
        Variable("heating_left", "W", "The rest of `heating_demand`"),
        Variable("heater_demand", "W", "Heat that the thermostat asks for"),
        Variable("heater_temperature", "degC", "Water around the heater, as a mean while it heats"),
        Variable("heater_spread", "K", "Its standard deviation meanwhile"),
        Variable("coil_heat", "W", "Heat from the coil", role="solar_use"),
        Variable("coil_outlet_temperature", "degC", "Fluid leaving the coil"),
        Variable("upper_coil_heat", "W", "Heat from the upper coil"),
        Variable("upper_coil_outlet_temperature", "degC", "Fluid leaving the upper coil"),
        Variable("heat_loss", "W", "Heat to the surroundings", energy=-1, role="tank_loss"),
        Variable("stored_heat", "W", "Rise of the water's energy", energy=-1, role="stored", quality="stored_entropy"),
        Variable("stored_entropy", "W/K", "Rise of its entropy"),
    )
    streams = (Stream("coil"), Stream("upper_coil"))
    statuses = {
        FREEZING: "its water fell below 0 C, and ice is not modelled",
        BOILING: "its water rose above 100 C, and steam is not modelled. Give the controller a high limit",
        EMPTIED: "one step drew more water than it holds, which it cannot reheat meanwhile. Shorten the step",
        BAD_INPUT: "a demand or a flow is negative, or a specific heat is not positive",
        WARM_MAINS: "mains_temperature is not below delivery_temperature ({parameters.delivery_temperature:g} C)",
    }
    compiled = True

    def prepare(self, given: frozenset[str]) -> Prepared:
        height = self.height or (36 * self.volume / math.pi) ** (1 / 3)
        capacity = self.density * self.specific_heat * self.volume / self.layers
        places = {
            f"{name}_layer": min(int(getattr(self, f"{name}_height") * self.layers), self.layers - 1)
            for name in ("coil", "upper_coil", "heater", "sensor")
        }
        places["sensor_layer"] = max(places["sensor_layer"], places["heater_layer"])
        conduction = _WATER_CONDUCTIVITY * self.volume * self.layers / height**2
        settable: tuple[str, ...] = (
            "loss_conductance",
            "coil_conductance",
            "upper_coil_conductance",
            "setpoint",
            "dead_band",
        )
        settable += ("delivery_temperature", "heating_supply_temperature")
        parameters = {name: getattr(self, name) for name in (*settable, "specific_heat", "layers")}
        parameters |= places | {"layer_capacity": capacity, "conduction_rate": conduction / capacity}
        for name in ("coil_limit", "upper_coil_limit"):
            parameters[name] = _NO_LIMIT if getattr(self, name) is None else getattr(self, name)
        parameters["has_heater"] = "heater_heat" in given
        state: dict[str, ArrayLike] = {"layers": np.full(_MOST_LAYERS, self.initial_temperature), "calling": 0.0}
        start = {item.name: self.initial_temperature for item in self.outputs if item.unit == "degC"}
        return Prepared(parameters, state, start, settable=settable)

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        wanted = min(inputs.hot_water_demand, inputs.draw_mass_flow, inputs.heating_demand)
        flows = min(inputs.coil_mass_flow, inputs.upper_coil_mass_flow)
        if min(wanted, flows) < 0 or min(inputs.coil_specific_heat, inputs.upper_coil_specific_heat) <= 0:
            return BAD_INPUT
        if inputs.mains_temperature >= parameters.delivery_temperature:
            return WARM_MAINS
        layers, top = state.layers[: int(parameters.layers)], int(parameters.layers) - 1
        watts = parameters.layer_capacity / dt  # for each kelvin of one layer
        total_before, product_before = _sum_and_product(layers)

        status = _draw(parameters, layers, inputs, outputs, watts)
        spare = room_to(layers, top, parameters.heating_supply_temperature, -1) if inputs.heating_signal > 0 else 0.0
        outputs.heating = min(inputs.heating_demand, spare * watts)
        outputs.heating_left = inputs.heating_demand - outputs.heating
        spread(layers, top, -outputs.heating / watts)

        lost = -math.expm1(-parameters.loss_conductance / (watts * len(layers)))
        conducted = parameters.conduction_rate * dt / (1 + 3 * parameters.conduction_rate * dt)
        outputs.heat_loss = watts * relax(layers, inputs.room_temperature, lost, conducted)

        rate, inlet = inputs.coil_mass_flow * inputs.coil_specific_heat, inputs.coil_inlet_temperature
        outputs.coil_heat, outputs.coil_outlet_temperature = _coil(
            layers, int(parameters.coil_layer), parameters.coil_conductance, rate, inlet, watts, parameters.coil_limit
        )
        rate, inlet = inputs.upper_coil_mass_flow * inputs.upper_coil_specific_heat, inputs.upper_coil_inlet_temperature
        outputs.upper_coil_heat, outputs.upper_coil_outlet_temperature = _coil(
            layers,
            int(parameters.upper_coil_layer),
            parameters.upper_coil_conductance,
            rate,
            inlet,
            watts,
            parameters.upper_coil_limit,
        )

        heater = int(parameters.heater_layer)
        cold = layers[int(parameters.sensor_layer)] < parameters.setpoint - parameters.dead_band
        calling = parameters.has_heater != 0 and (cold or state.calling != 0)
        outputs.heater_demand = watts * room_to(layers, heater, parameters.setpoint, 1) if calling else 0.0
        outputs.heater_temperature, outputs.heater_spread = spread(layers, heater, inputs.heater_heat / watts)
        state.calling = calling and inputs.heater_heat < _REACHED * outputs.heater_demand

        total, product = _sum_and_product(layers)
        outputs.temperature = total / len(layers)
        outputs.top_temperature, outputs.bottom_temperature = layers[top], layers[0]
        outputs.stored_heat = watts * (total - total_before)
        outputs.stored_entropy = watts * math.log(product / product_before)
        return status | (FREEZING if layers[0] < 0 else 0) | (BOILING if layers[top] > 100 else 0)


def _sum_and_product(layers: Array) -> tuple[float, float]:
    """Return what the water's energy and entropy follow from: the sum of its layers, and their product in kelvin."""
    total, product = 0.0, 1.0
    for index in range(len(layers)):
        total += layers[index]
        product *= max(layers[index] + KELVIN, 1.0)
    return total, product


def _draw(parameters: Record, layers: Array, inputs: Record, outputs: Record, watts: float) -> int:
    mains = inputs.mains_temperature
    rise = parameters.delivery_temperature - mains
    demand = inputs.hot_water_demand + inputs.draw_mass_flow * parameters.specific_heat * rise
    outputs.hot_water, outputs.tap_temperature = 0.0, mains
    if demand > 0:
        outputs.hot_water = watts * tap(layers, demand / rise / watts, mains, parameters.delivery_temperature)
        ratio = rise * outputs.hot_water / demand / (mains + KELVIN)
        outputs.tap_temperature += (mains + KELVIN) * (ratio / math.log1p(ratio) - 1) if ratio != 0 else 0.0
    left = demand - outputs.hot_water
    outputs.hot_water_left = left if left > 1e-9 * demand else 0.0
    return EMPTIED if outputs.hot_water_left > 0 and demand / rise / watts > len(layers) else 0


def _coil(
    layers: Array, place: int, conductance: float, rate: float, inlet: float, watts: float, limit: float
) -> tuple[float, float]:
    """Let a coil with this capacity rate work on the water. Return its heat and its outlet temperature."""
    if rate == 0:
        return 0.0, layers[place]
    heat = coil_heat(layers, place, inlet, -rate * math.expm1(-conductance / rate) / watts)
    if inlet > limit:  # The controller stops the pump once the water is there.
        heat = min(heat, room_to(layers, place, limit, 1))
    spread(layers, place, heat)
    return heat * watts, inlet - heat * watts / rate
