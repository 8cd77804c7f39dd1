"""What holds for every heat pump, whatever describes its compressor: its brine, and the limits on what it gives."""

import math

from fmu.slave import Record, Variable, setting
from fmu.slave.contract import UNMET_SHARE, WATER_SPECIFIC_HEAT

HEATING, COOLING = 0, 1
MAX_COP = setting("", "Highest COP, which holds at a small temperature lift", 10.0, gt=1)
UNITS = setting("", "Equal units in parallel, started one after another", 1, ge=1)
PART_LOAD_DEGRADATION = setting("", "A cycling unit's COP falls by this times its idle share", 0.0, ge=0, lt=1)
MIN_PART_LOAD = setting(
    "", "Least share of its capacity at which a unit runs steadily; 1 is one speed", 1.0, gt=0, le=1
)
STANDBY = setting("W", "Electricity of each unit while its compressor stands", 0.0, ge=0)
DEMANDS = (
    Variable("heating_demand", "W", "Heat that the building asks for", 0.0, minimum=0),
    Variable("cooling_demand", "W", "Cooling that the building asks for, as a positive number", 0.0, minimum=0),
)
STANDBY_POWER = Variable("standby_electric_power", "W", "Electricity of the units that stand", role="electricity")
BRINE_INLET = (
    Variable("source_inlet_temperature", "degC", "Brine coming from the ground"),
    Variable("source_mass_flow", "kg/s", "Flow of brine", minimum=0),
    Variable("source_specific_heat", "J/(kg.K)", "Of the brine", WATER_SPECIFIC_HEAT),
)
BRINE_OUTLET = Variable("source_outlet_temperature", "degC", "Brine going to the ground", 10.0)
UNMET_TIME = Variable("unmet_time", "", "1 while more than 1 % of the demand is not given, else 0", role="unmet_time")
BRINE_TOO_COLD = (
    "heating was held back by min_source_temperature ({parameters.min_source_temperature:g} C). The borefield or the "
    "brine flow is too small"
)
BRINE_TOO_WARM = (
    "cooling was held back by max_source_temperature ({parameters.max_source_temperature:g} C). The borefield or the "
    "brine flow is too small"
)
OUTSIDE_CATALOGUE = "it ran outside the temperatures of its catalogue, where the fit is extrapolated"


def brine_room(inputs: Record, mode: int, limit: float) -> float:
    """Return the heat that the brine can give in heating, or take in cooling, before it leaves at `limit`."""
    sign = 1.0 if mode == HEATING else -1.0
    rate: float = inputs.source_mass_flow * inputs.source_specific_heat
    return max(rate * sign * (float(inputs.source_inlet_temperature) - limit), 0.0)


def part_load(parameters: Record, share: float) -> tuple[float, float]:
    """Return the factor on the power at a share of all units' capacity, and the mean number that run.

    All running units but the last are at full load. The last one slows down to its least load, and then cycles.
    """
    loaded = share * parameters.units
    last = loaded - math.floor(loaded)
    running = min(last / parameters.min_part_load, 1.0)
    cycling = last / (1 - parameters.part_load_degradation * (1 - running)) - last
    return 1 + cycling / loaded, math.floor(loaded) + running


def fade(distance: float, width: float) -> float:
    """Return the share that still runs at this `distance` beyond a limit. A sudden stop would leave a loop unsolved."""
    return min(max(1 - distance / width, 0.0), 1.0)


def settle(inputs: Record, outputs: Record, source_heat: float, unmet: float, demand: float) -> None:
    """Set `BRINE_OUTLET` from the heat given to the brine, and `UNMET_TIME` from the demand that was left."""
    rate = inputs.source_mass_flow * inputs.source_specific_heat
    outputs.source_outlet_temperature = inputs.source_inlet_temperature + (source_heat / rate if rate > 0 else 0.0)
    outputs.unmet_time = unmet > UNMET_SHARE * demand
