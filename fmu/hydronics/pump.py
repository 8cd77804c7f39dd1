"""A circulation pump."""

from typing import Literal

from fmu.slave import Prepared, Record, SettingError, Slave, Stream, Variable, setting
from fmu.slave.contract import WATER_SPECIFIC_HEAT

BAD_FLUID = -1
_DEFAULT_POWER_PER_FLOW = 250.0  # W per kg/s: 150 kPa at an overall efficiency of 0.6


class Pump(Slave):
    """A pump that sets the flow of its circuit. All its electricity ends as heat in the fluid.

    At variable speed the flow follows the signal, and the power follows the cube of the flow. Given a
    `pressure_drop`, the power is what it takes to drive the flow against that.
    """

    design_mass_flow: float = setting("kg/s", "Flow at full speed", gt=0)
    design_power: float | None = setting("W", "Electricity at full speed; if left out, 250 W per kg/s", None, ge=0)
    speed: Literal["constant", "variable"] = setting("", "Whether the flow follows the signal", "constant")
    operation: Literal["intermittent", "continuous"] = setting("", "Whether it stops at a signal of 0", "intermittent")
    min_flow_fraction: float = setting("", "Lowest flow while it runs at variable speed", 0.3, ge=0, le=1)
    efficiency: float = setting("", "From wire to water, with `pressure_drop`", 0.5, gt=0, le=1)
    other_pressure_drop: float = setting("Pa", "Of the rest of the circuit at full speed, with the same", 0.0, ge=0)
    fluid_density: float | None = setting("kg/m3", "With the same; if left out, the borefield's or 1,000", None, ge=100)

    inputs = (
        Variable("signal", "", "Share of the design flow that is called for; above 1 counts as 1", 1.0, minimum=0),
        Variable("inlet_temperature", "degC", "Fluid entering the pump"),
        Variable("specific_heat", "J/(kg.K)", "Of the fluid", WATER_SPECIFIC_HEAT),
        Variable("pressure_drop", "Pa", "At the present flow, as a borefield gives it; optional", 0.0, minimum=0),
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
        by_pressure, variable = "pressure_drop" in given, self.speed == "variable"
        if by_pressure and self.design_power is not None:
            raise SettingError("design_power", "has no effect beside `inputs.pressure_drop`. Remove one of them.")
        for name in () if by_pressure else ("efficiency", "other_pressure_drop", "fluid_density"):
            if getattr(self, name) != type(self).model_fields[name].default:
                raise SettingError(name, 'needs the input `pressure_drop`, as in "field.pressure_drop".')
        default_power = 0.0 if by_pressure else _DEFAULT_POWER_PER_FLOW * self.design_mass_flow
        parameters = {
            "design_mass_flow": self.design_mass_flow,
            "design_power": default_power if self.design_power is None else self.design_power,
            "min_flow_fraction": self.min_flow_fraction if variable else 1.0,
            "continuous": self.operation == "continuous",
            "other_pressure_drop": self.other_pressure_drop,
            "work_per_pascal": 1 / (self.efficiency * (self.fluid_density or 1000.0)),
        }
        settable = ["design_mass_flow", "other_pressure_drop" if by_pressure else "design_power"]
        settable += ["min_flow_fraction"] if variable else []
        return Prepared(parameters, settable=tuple(settable), unused=() if by_pressure else ("pressure_drop",))

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        if inputs.specific_heat <= 0:
            return BAD_FLUID
        running = inputs.signal > 0 or parameters.continuous != 0
        speed = min(max(inputs.signal, parameters.min_flow_fraction), 1.0) if running else 0.0
        outputs.mass_flow = speed * parameters.design_mass_flow
        pressure = max(inputs.pressure_drop, 0.0) + speed * speed * parameters.other_pressure_drop
        work = speed * speed * parameters.design_power / parameters.design_mass_flow  # J/kg
        work += pressure * parameters.work_per_pascal if running else 0.0
        outputs.electric_power = outputs.mass_flow * work
        outputs.outlet_temperature = inputs.inlet_temperature + work / inputs.specific_heat
        return 0
