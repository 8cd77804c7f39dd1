"""A sphere of water in the ground."""

import math

import numpy as np

from fmu.ground import modes
from fmu.ground.modes import MODES, TIME_CONSTANTS, advance, set_step
from fmu.slave import Prepared, Record, Slave, Stream, Variable, setting
from fmu.slave.contract import WATER_SPECIFIC_HEAT, Array, is_piped
from fmu.slave.vectors import weigh

BAD_FLOW = -1
FREEZING, BOILING = 1, 2
_WATER_HEAT_CAPACITY = 1000 * WATER_SPECIFIC_HEAT  # J/(m3.K)


class BuriedTank(Slave):
    """An uninsulated sphere of mixed water in uniform ground that has no surface.

    The ground conducts and stores heat, so that summer's heat partly comes back in winter. Several circuits can share
    the tank: give `inlet` a list of their outlets, and begin each with a pump on the tank's `outlet`.
    """

    volume: float = setting("m3", "Of the water", 300.0, ge=0.1, le=1e5)
    initial_temperature: float = setting("degC", "Of the water; the ground starts undisturbed", 20.0, ge=0, le=100)
    ground_conductivity: float = setting("W/(m.K)", "Conductivity of the ground", 1.3, ge=0.05, le=20)
    ground_heat_capacity: float = setting("J/(m3.K)", "Heat capacity of the ground", 2.25e6, ge=5e5, le=1e7)
    ground_temperature: float = setting("degC", "Undisturbed temperature", 15.0, ge=-30, le=95)

    inputs = (
        Variable(
            "imposed_heat", "W", "Heat put into the water; negative takes it out", 0.0, energy=1, quality="temperature"
        ),
        Variable("inlet_temperature", "degC", "Water entering the tank; optional", 20.0),
        Variable("mass_flow", "kg/s", "Its flow", 0.0),
        Variable("specific_heat", "J/(kg.K)", "Its specific heat", WATER_SPECIFIC_HEAT),
        Variable("ground_swing", "K", "Undisturbed ground above `ground_temperature`, from a `ground_wave`", 0.0),
    )
    outputs = (
        Variable("temperature", "degC", "Of the water, as the step ends", role="tank"),
        Variable("outlet_temperature", "degC", "Water leaving the tank, which is the same"),
        Variable(
            "heat_to_ground", "W", "Heat through the wall", energy=-1, role="ground_heat", quality="ground_temperature"
        ),
        Variable("stored_heat", "W", "Rise of the water's energy", energy=-1, role="stored", quality="temperature"),
    )
    streams = (Stream(),)
    statuses = {
        FREEZING: "its water fell below 0 C, and ice is not modelled. Add collectors or volume",
        BOILING: "its water rose above 100 C, and steam is not modelled",
        BAD_FLOW: "mass_flow is negative or specific_heat is not positive",
    }
    compiled = True

    def prepare(self, given: frozenset[str]) -> Prepared:
        is_piped(Stream(), given)
        capacity = _WATER_HEAT_CAPACITY * self.volume
        parameters = {"capacity": capacity, "ground_temperature": self.ground_temperature, "rise": 0.0}
        # Water that starts above the ground is a pulse of heat at time zero.
        pulse = capacity * (self.initial_temperature - self.ground_temperature) / TIME_CONSTANTS
        state: dict[str, Array | float] = {"modes": pulse, "temperature": self.initial_temperature, "swing": 0.0}
        start = dict.fromkeys(("temperature", "outlet_temperature"), self.initial_temperature)
        return Prepared({**parameters, "weights": self._weights(capacity), **modes.initial_memo()}, state, start)

    def _weights(self, capacity: float) -> Array:
        """Return the modes of the water's response to heat, in K/W.

        Its transform is 1 / (C p + G + b sqrt(p)), with G the ground's steady conductance. That is a continuous
        spectrum of decay rates, which the trapezoid rule sums over the modes' evenly spaced logarithms.
        """
        radius = (3 * self.volume / (4 * math.pi)) ** (1 / 3)
        steady = 4 * math.pi * self.ground_conductivity * radius
        storing = steady * radius * math.sqrt(self.ground_heat_capacity / self.ground_conductivity)
        spacing = math.log(TIME_CONSTANTS[1] / TIME_CONSTANTS[0])
        rates = np.exp(-spacing * np.arange(len(TIME_CONSTANTS) + 200)) / TIME_CONSTANTS[0]
        every = spacing / math.pi * storing * np.sqrt(rates) / ((steady - capacity * rates) ** 2 + storing**2 * rates)
        weights, slower = every[: len(TIME_CONSTANTS)].copy(), every[len(TIME_CONSTANTS) :]
        # The last two modes stand in for all slower ones, in their sum and their slope.
        last = np.array([np.ones(2), 1 / TIME_CONSTANTS[-2:]])
        weights[-2:] += np.linalg.solve(last, [slower.sum(), slower @ rates[len(TIME_CONSTANTS) :]])
        # The first stands in for all faster ones: at first, all heat stays in the water.
        weights[0] += TIME_CONSTANTS[0] * (1 / capacity - weights @ (1 / TIME_CONSTANTS))
        return np.asarray(weights)

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        if inputs.mass_flow < 0 or inputs.specific_heat <= 0:
            return BAD_FLOW
        if set_step(parameters, dt):
            parameters.rise = weigh(parameters.weights, parameters.growth)
        # The modes hold the water's rise above the undisturbed ground. When that moves, the water lags behind it.
        lag = parameters.capacity * (inputs.ground_swing - state.swing) / dt
        advance(parameters, state.modes, 0.0)
        idle = parameters.ground_temperature + inputs.ground_swing + weigh(parameters.weights, state.modes)
        without_flow = idle + (inputs.imposed_heat - lag) * parameters.rise
        rate = inputs.mass_flow * inputs.specific_heat
        from_flow = rate * (inputs.inlet_temperature - without_flow) / (1 + rate * parameters.rise)
        heat = inputs.imposed_heat + from_flow - lag
        for mode in range(MODES):
            state.modes[mode] += parameters.growth[mode] * heat

        outputs.temperature = outputs.outlet_temperature = without_flow + from_flow * parameters.rise
        outputs.stored_heat = parameters.capacity * (outputs.temperature - state.temperature) / dt
        outputs.heat_to_ground = inputs.imposed_heat + from_flow - outputs.stored_heat
        state.temperature, state.swing = outputs.temperature, inputs.ground_swing
        return FREEZING if outputs.temperature < 0 else BOILING if outputs.temperature > 100 else 0
