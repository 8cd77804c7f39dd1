"""The slaves that stand behind an input with a list of sources."""

from fmu.slave import Record, Slave, Variable


class Sum(Slave):
    """Adds two signals."""

    inputs = (Variable("first", "", "A signal"), Variable("second", "", "Another"))
    outputs = (Variable("total", "", "Their sum"),)
    compiled = True

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        outputs.total = inputs.first + inputs.second
        return 0


class Junction(Slave):
    """Mixes two flows of one fluid."""

    inputs = (
        Variable("first_temperature", "degC", "Of one flow"),
        Variable("first_flow", "kg/s", "That flow"),
        Variable("second_temperature", "degC", "Of the other flow"),
        Variable("second_flow", "kg/s", "That flow"),
    )
    outputs = (Variable("temperature", "degC", "Of the mixture", 10.0), Variable("flow", "kg/s", "Both flows"))
    compiled = True

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        outputs.flow = inputs.first_flow + inputs.second_flow
        share = inputs.second_flow / outputs.flow if outputs.flow > 0 else 0.5
        outputs.temperature = inputs.first_temperature + share * (inputs.second_temperature - inputs.first_temperature)
        return 0
