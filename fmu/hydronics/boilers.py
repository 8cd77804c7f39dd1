"""Boilers that give the heating which a heat pump leaves."""

from fmu.slave import Prepared, Record, Slave, Stream, Variable, setting
from fmu.slave.contract import UNMET_SHARE, WATER_SPECIFIC_HEAT, is_piped

BAD_INPUT, AT_CAPACITY = -1, 1
_OUTPUTS = (
    Variable("heat", "W", "Heat given to the building", role="heating", quality="outlet_temperature"),
    Variable("unmet_load", "W", "Heat asked for but not given", role="unmet"),
    Variable("unmet_time", "", "1 while more than 1 % of the demand is not given, else 0", role="unmet_time"),
    Variable("heat_loss", "W", "Heat lost to the surroundings", energy=-1),
    Variable("outlet_temperature", "degC", "Water leaving it; `water_temperature` if none is connected", 45.0),
)


class Boiler(Slave):
    capacity: float = setting("W", "Most heat that it gives", ge=0)

    inputs = (
        Variable("demand", "W", "Heat that is asked for, such as a heat pump's `heating_left`", minimum=0),
        Variable("inlet_temperature", "degC", "Water entering it; optional", 40.0),
        Variable("mass_flow", "kg/s", "Its flow", 0.0),
        Variable("specific_heat", "J/(kg.K)", "Its specific heat", WATER_SPECIFIC_HEAT),
        Variable(
            "water_temperature", "degC", "Of the water that it heats, if none is connected; for exergy only", 45.0
        ),
    )
    streams = (Stream(),)
    statuses = {BAD_INPUT: "its demand or its flow is negative", AT_CAPACITY: "the demand was above its capacity"}
    compiled = True

    def prepare(self, given: frozenset[str]) -> Prepared:
        piped = is_piped(Stream(), given)
        unused = ("water_temperature",) if piped else ("inlet_temperature", "mass_flow", "specific_heat")
        return super().prepare(given).adding({"piped": piped}, energy={} if piped else {"heat": -1}, unused=unused)


class GasBoiler(Boiler):
    """A peak boiler with one efficiency. Its heat counts as heating, and is no part of any COP."""

    efficiency: float = setting("", "Heat over the gas's lower heating value", 0.9, gt=0, le=1.11)

    outputs = (
        *_OUTPUTS,
        Variable("gas_power", "W", "Gas burnt", energy=1, role="gas", quality="work"),
        Variable("peak_heat", "W", "The same as `heat`", role="peak_heat"),
    )

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        status = _heat(parameters, inputs, outputs)
        outputs.gas_power, outputs.peak_heat = outputs.heat / parameters.efficiency, outputs.heat
        return status


class ElectricBoiler(Boiler):
    """A peak boiler on electricity. Its heat counts as backup heat."""

    efficiency: float = setting("", "Heat over electricity", 1.0, gt=0, le=1)

    outputs = (
        *_OUTPUTS,
        Variable("electric_power", "W", "Electricity", energy=1, role="electricity", quality="work"),
        Variable("backup_heat", "W", "The same as `heat`", role="backup"),
    )

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        status = _heat(parameters, inputs, outputs)
        outputs.electric_power, outputs.backup_heat = outputs.heat / parameters.efficiency, outputs.heat
        return status


def _heat(parameters: Record, inputs: Record, outputs: Record) -> int:
    if min(inputs.demand, inputs.mass_flow, inputs.specific_heat) < 0:
        return BAD_INPUT
    rate = inputs.mass_flow * inputs.specific_heat
    outputs.heat = min(inputs.demand, parameters.capacity) if rate > 0 or not parameters.piped else 0.0
    outputs.unmet_load = inputs.demand - outputs.heat
    outputs.unmet_time = outputs.unmet_load > UNMET_SHARE * inputs.demand
    outputs.heat_loss = outputs.heat * (1 / parameters.efficiency - 1)
    leaving = inputs.inlet_temperature + (outputs.heat / rate if rate > 0 else 0.0)
    outputs.outlet_temperature = leaving if parameters.piped else inputs.water_temperature
    return AT_CAPACITY if inputs.demand > parameters.capacity else 0
