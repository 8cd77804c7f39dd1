"""Instantaneous heaters that finish hot water."""

from fmu.slave import Record, Slave, Variable, setting

BAD_DEMAND, AT_CAPACITY = -1, 1
_OUTPUTS = (
    Variable("heat", "W", "Heat given to the water", energy=-1, role="hot_water", quality="water_temperature"),
    Variable("unmet_load", "W", "Heat asked for but not given", role="unmet"),
    Variable("heat_loss", "W", "Heat lost to the surroundings", energy=-1),
)


class _Heater(Slave):
    capacity: float = setting("W", "Most heat that it gives", 24e3, ge=0)

    inputs = (
        Variable("demand", "W", "Heat that is asked for, such as a tank's `hot_water_left`", minimum=0),
        Variable("water_temperature", "degC", "Mean of the water while it is heated; for exergy only", 35.0),
    )
    statuses = {BAD_DEMAND: "demand is negative", AT_CAPACITY: "the demand was above its capacity"}
    compiled = True


class GasHeater(_Heater):
    """A gas water heater with no store and one efficiency."""

    efficiency: float = setting("", "Heat over the gas's lower heating value", 0.8, gt=0, le=1.11)

    outputs = (*_OUTPUTS, Variable("gas_power", "W", "Gas burnt", energy=1, role="gas", quality="work"))

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        status = _heat(parameters, inputs, outputs)
        outputs.gas_power = outputs.heat / parameters.efficiency
        return status


class ElectricHeater(_Heater):
    """An electric water heater with no store."""

    efficiency: float = setting("", "Heat over electricity", 1.0, gt=0, le=1)

    outputs = (*_OUTPUTS, Variable("electric_power", "W", "Electricity", energy=1, role="electricity", quality="work"))

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        status = _heat(parameters, inputs, outputs)
        outputs.electric_power = outputs.heat / parameters.efficiency
        return status


def _heat(parameters: Record, inputs: Record, outputs: Record) -> int:
    if inputs.demand < 0:
        return BAD_DEMAND
    outputs.heat = min(inputs.demand, parameters.capacity)
    outputs.unmet_load = inputs.demand - outputs.heat
    outputs.heat_loss = outputs.heat * (1 / parameters.efficiency - 1)
    return AT_CAPACITY if outputs.unmet_load > 0 else 0
