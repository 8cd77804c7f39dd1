"""A turboexpander with its generator."""

import math

from fmu.slave import Prepared, Record, Variable
from fmu.station.expansion import Expansion, electric_share, most_work, work_from
from fmu.station.passage import BAD_INPUT, OUTSIDE, RISES, Reducer, leave_reduced, reduced_pressure
from fmu.station.states import enthalpy, temperature_at


class Turboexpander(Expansion, Reducer):
    """A turbine in the place of a valve, which drives a generator through a gearbox.

    Its efficiencies are the same at any flow. Gas that arrives at or below `outlet_pressure` passes it by.
    """

    outputs = (
        *Reducer.outputs,
        Variable("electric_power", "W", "Of the generator", energy=-1, role="generation", quality="work"),
        Variable("heat_loss", "W", "Of the gearbox and the generator", energy=-1),
        *RISES,
    )

    def prepare(self, given: frozenset[str]) -> Prepared:
        return super().prepare(given).adding(self.expansion_parameters())

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        if inputs.mass_flow < 0:
            return BAD_INPUT
        temperature, high, low = inputs.inlet_temperature, inputs.inlet_pressure, reduced_pressure(parameters, inputs)
        work = 0.0
        if inputs.mass_flow > 0 and low < high:
            work = work_from(parameters, temperature, high, low)
            if math.isnan(work):
                return OUTSIDE
            work = min(max(work, 0.0), most_work(parameters, inputs.mass_flow))
            temperature = temperature_at(parameters, enthalpy(parameters, temperature, high) - work, low, temperature)
        outputs.electric_power = inputs.mass_flow * work * electric_share(parameters)
        outputs.heat_loss = inputs.mass_flow * work - outputs.electric_power
        return leave_reduced(parameters, inputs, outputs, temperature, low)
