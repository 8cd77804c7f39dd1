"""A circulation pump."""

from typing import Literal

from fmu.slave import Prepared, Record, Slave, Stream, Variable, setting
from fmu.slave.contract import WATER_SPECIFIC_HEAT

BAD_FLUID = -1
_DEFAULT_POWER_PER_FLOW = 250.0  # W per kg/s: 150 kPa at an overall efficiency of 0.6


class Pump(Slave):
    """A pump that sets the flow of its circuit. All its electricity ends as heat in the fluid.

    At variable speed the flow follows the signal, and the power follows the cube of the flow.
    """

    design_mass_flow: float = setting("kg/s", "Flow at full speed", gt=0)
    design_power: float | None = setting("W", "Electricity at full speed; if left out, 250 W per kg/s", None, ge=0)
    speed: Literal["constant", "variable"] = setting("", "Whether the flow follows the signal", "constant")
    operation: Literal["intermittent", "continuous"] = setting("", "Whether it stops at a signal of 0", "intermittent")
    min_flow_fraction: float = setting("", "Lowest flow while it runs at variable speed", 0.3, ge=0, le=1)

    inputs = (
        Variable("signal", "", "Share of the design flow that is called for; above 1 counts as 1", 1.0, minimum=0),
        Variable("inlet_temperature", "degC", "Fluid entering the pump"),
        Variable("specific_heat", "J/(kg.K)", "Of the fluid", WATER_SPECIFIC_HEAT),
    )
    outputs = (
        Variable("mass_flow", "kg/s", "Flow through the pump"),
        Variable("outlet_temperature", "degC", "Fluid leaving the pump", 10.0),
        Variable("electric_power", "W", "Electricity of the pump", energy=1, role="electricity", quality="work"),
    )
    streams = (Stream(),)
    statuses = {BAD_FLUID: "specific_heat is not positive"}
    compiled = True

    def prepare(self, given: frozenset[str]) -> Prepared:
        default_power = _DEFAULT_POWER_PER_FLOW * self.design_mass_flow
        return Prepared(
            {
                "design_mass_flow": self.design_mass_flow,
                "design_power": default_power if self.design_power is None else self.design_power,
                "min_flow_fraction": self.min_flow_fraction if self.speed == "variable" else 1.0,
                "continuous": self.operation == "continuous",
            },
            settable=("design_mass_flow", "design_power", *(["min_flow_fraction"] if self.speed == "variable" else [])),
        )

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        if inputs.specific_heat <= 0:
            return BAD_FLUID
        running = inputs.signal > 0 or parameters.continuous != 0
        speed = min(max(inputs.signal, parameters.min_flow_fraction), 1.0) if running else 0.0
        outputs.mass_flow = speed * parameters.design_mass_flow
        outputs.electric_power = speed * speed * speed * parameters.design_power
        rise = speed * speed * parameters.design_power / (parameters.design_mass_flow * inputs.specific_heat)
        outputs.outlet_temperature = inputs.inlet_temperature + rise
        return 0
