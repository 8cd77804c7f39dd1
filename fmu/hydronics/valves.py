"""Three-way valves."""

from fmu.slave import Record, Slave, Stream, Variable
from fmu.slave.contract import WATER_SPECIFIC_HEAT

BAD_FLOW = -1
_STATUSES = {BAD_FLOW: "a flow is negative or a specific heat is not positive"}


class _Branch(Stream):
    """One of several outlets that share the component's only inlet."""

    @property
    def inlet(self) -> str:
        return "inlet"

    @property
    def mass_flow(self) -> str:
        return "mass_flow"

    @property
    def outlet_mass_flow(self) -> str:
        return f"{self.name}_mass_flow"

    @property
    def specific_heat(self) -> str:
        return "specific_heat"


class DivertingValve(Slave):
    """Divides one flow between two outlets. To join them again, give an inlet a list of both."""

    inputs = (
        Variable("position", "", "Share of the flow for the second outlet, held within 0 and 1"),
        Variable("inlet_temperature", "degC", "Fluid entering the valve"),
        Variable("mass_flow", "kg/s", "Its flow"),
        Variable("specific_heat", "J/(kg.K)", "Its specific heat", WATER_SPECIFIC_HEAT),
    )
    outputs = (
        Variable("first_mass_flow", "kg/s", "Flow at the first outlet"),
        Variable("first_outlet_temperature", "degC", "Its temperature", 20.0),
        Variable("second_mass_flow", "kg/s", "Flow at the second outlet"),
        Variable("second_outlet_temperature", "degC", "Its temperature", 20.0),
    )
    streams = (_Branch("first"), _Branch("second"))
    statuses = _STATUSES
    compiled = True

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        if inputs.mass_flow < 0 or inputs.specific_heat <= 0:
            return BAD_FLOW
        outputs.second_mass_flow = min(max(inputs.position, 0.0), 1.0) * inputs.mass_flow
        outputs.first_mass_flow = inputs.mass_flow - outputs.second_mass_flow
        outputs.first_outlet_temperature = outputs.second_outlet_temperature = inputs.inlet_temperature
        return 0


class MixingValve(Slave):
    """Blends a source's fluid with a load's return, to supply the load at a set point, in heating or in cooling.

    The load's circuit has the pump. The valve sets the flow that it draws from the source, and sends as much of the
    return back to it. If the source cannot reach the set point, it is fully open; if the source would not help, closed.
    """

    inputs = (
        Variable("setpoint", "degC", "Wanted supply to the load"),
        Variable("source_inlet_temperature", "degC", "Fluid coming from the source"),
        Variable("source_specific_heat", "J/(kg.K)", "Its specific heat", WATER_SPECIFIC_HEAT),
        Variable("load_inlet_temperature", "degC", "Fluid returning from the load"),
        Variable("load_mass_flow", "kg/s", "Its flow"),
        Variable("load_specific_heat", "J/(kg.K)", "Its specific heat", WATER_SPECIFIC_HEAT),
    )
    outputs = (
        Variable("position", "", "Share of the supply that comes from the source"),
        Variable("source_mass_flow", "kg/s", "Flow drawn from the source"),
        Variable("source_outlet_temperature", "degC", "Fluid going back to the source", 20.0),
        Variable("load_outlet_temperature", "degC", "Fluid supplied to the load", 20.0),
    )
    streams = (Stream("source"), Stream("load"))
    statuses = _STATUSES
    compiled = True

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        if inputs.load_mass_flow < 0 or min(inputs.source_specific_heat, inputs.load_specific_heat) <= 0:
            return BAD_FLOW
        returning = inputs.load_inlet_temperature
        offered = inputs.source_inlet_temperature - returning
        outputs.position = min(max((inputs.setpoint - returning) / offered, 0.0), 1.0) if offered != 0 else 0.0
        load_rate = inputs.load_mass_flow * inputs.load_specific_heat
        outputs.source_mass_flow = outputs.position * load_rate / inputs.source_specific_heat
        outputs.source_outlet_temperature = returning
        outputs.load_outlet_temperature = returning + outputs.position * offered
        return 0
