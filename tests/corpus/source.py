"""A plant with no limits, for studies in which only the stand-in can change what a model does."""

from fmu.slave import Slave, Stream, Variable


class Source(Slave):
    """Gives whatever heating or cooling it is asked for."""

    inputs = (
        Variable("heating_demand", "W", "Heat to give"),
        Variable("cooling_demand", "W", "Heat to take"),
        Variable("inlet_temperature", "degC", "Fluid entering"),
        Variable("mass_flow", "kg/s", "Its flow"),
        Variable("specific_heat", "J/(kg.K)", "Its specific heat", start=4186.0),
    )
    outputs = (
        Variable("outlet_temperature", "degC", "Fluid leaving"),
        Variable("heat", "W", "Heat given", energy=1),
    )
    streams = (Stream(),)
    compiled = True

    @staticmethod
    def step(parameters, state, inputs, outputs, dt):
        rate = inputs.mass_flow * inputs.specific_heat
        outputs.heat = inputs.heating_demand - inputs.cooling_demand if rate > 0 else 0.0
        outputs.outlet_temperature = inputs.inlet_temperature + (outputs.heat / rate if rate > 0 else 0.0)
        return 0
