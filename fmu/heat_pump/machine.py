"""A reversible water-to-water heat pump around the core: its water side, part load and the backup heater."""

from collections.abc import Callable
from typing import ClassVar, Self, TypeAlias

from pydantic import model_validator

from fmu.heat_pump import core
from fmu.heat_pump.core import COOLING, HEATING, brine_room, part_load, settle
from fmu.slave import Prepared, Record, SettingError, Slave, Stream, Variable, setting
from fmu.slave.contract import KELVIN, WATER_SPECIFIC_HEAT, is_piped

COLD_SOURCE, WARM_SOURCE, HOT_SUPPLY, COLD_SUPPLY, AT_CAPACITY, OUT_OF_RANGE, NO_FLOW = 1, 2, 4, 8, 16, 32, 64
BAD_INPUT = -1
_LOAD_TEMPERATURE_CHANGE = 5.0  # K across the building's side, when no water is connected to it
_NOTICEABLE = 0.999  # A limit is reported when it leaves less than this share of the load.

Capacity: TypeAlias = Callable[[Record, Record, int, float, float], float]
"""From parameters, inputs, mode, the entering water and the nominal capacity: the capacity now."""
PowerRatio: TypeAlias = Callable[[Record, Record, int, float, float, float], tuple[float, int]]
"""From parameters, inputs, mode, the entering and leaving water and the share of full load: 1 / COP, and a status."""


class Machine(Slave):
    """A heat pump between brine and water, whose compressor a subclass describes."""

    heating_capacity: float | None = setting("W", "Heating capacity of one unit without a catalogue", None, ge=0)
    cooling_capacity: float | None = setting("W", "Cooling capacity of one unit without a catalogue", None, ge=0)
    units: int = core.UNITS
    max_cop: float = core.MAX_COP
    part_load_degradation: float = core.PART_LOAD_DEGRADATION
    min_part_load: float = core.MIN_PART_LOAD
    standby_power: float = core.STANDBY

    min_source_temperature: float = setting("degC", "Coldest brine that may leave it", -7.0, gt=-KELVIN)
    max_source_temperature: float = setting("degC", "Warmest brine that may leave it", 45.0)
    max_supply_temperature: float = setting("degC", "Hottest water that the compressor gives", 60.0)
    min_supply_temperature: float = setting("degC", "Coldest water that it gives", 4.0, gt=-KELVIN)
    heating_supply_temperature: float = setting("degC", "Water supplied, when no load side is connected", 45.0, ge=0)
    cooling_supply_temperature: float = setting("degC", "Water supplied, when no load side is connected", 7.0, ge=-50)
    backup_capacity: float = setting("W", "Heat that the backup heater can add", 0.0, ge=0)
    backup_efficiency: float = setting("", "The backup heater's heat over its electricity", 1.0, gt=0, le=1)
    passes_on_heating: bool = setting("", "Whether `heating_left` is another's to give; set if it is a demand", False)

    inputs = (
        *core.DEMANDS,
        Variable("heating_setpoint", "degC", "Replaces `heating_supply_temperature`, as from a `heating_curve`", 45.0),
        *core.BRINE_INLET,
        Variable("load_inlet_temperature", "degC", "Water returning from the building; optional", 20.0),
        Variable("load_mass_flow", "kg/s", "Flow of that water", 0.0),
        Variable("load_specific_heat", "J/(kg.K)", "Of that water", WATER_SPECIFIC_HEAT),
    )
    outputs: ClassVar[tuple[Variable, ...]] = (
        Variable(
            "heating",
            "W",
            "Heat given to the building, backup included",
            role="heating",
            quality="load_outlet_temperature",
        ),
        Variable("cooling", "W", "Heat taken from the building", role="cooling", quality="load_outlet_temperature"),
        Variable("electric_power", "W", "Electricity of the compressor", energy=1, quality="work"),
        Variable("heating_electric_power", "W", "The part of it that is used for heating", role="heating_electricity"),
        Variable("cooling_electric_power", "W", "The part of it that is used for cooling", role="cooling_electricity"),
        Variable("backup_heat", "W", "Heat of the backup heater", energy=1, role="backup", quality="work"),
        Variable("backup_electric_power", "W", "Electricity of the backup heater", role="electricity"),
        Variable("unmet_load", "W", "Heating and cooling asked for but not given", role="unmet"),
        core.UNMET_TIME,
        Variable("source_heat", "W", "Heat given to the brine; negative in heating"),
        Variable("cop", "", "The compressor's heating and cooling over its electricity; 0 while off"),
        Variable("part_load_ratio", "", "Share of the capacity in use"),
        Variable("pump_signal", "", "Share of the nominal capacity that is called for, to drive a pump"),
        core.BRINE_OUTLET,
        Variable("load_outlet_temperature", "degC", "Water supplied to the building", 20.0),
        Variable("heating_left", "W", "The heating that it did not give, for a boiler behind it"),
        core.STANDBY_POWER,
    )
    streams = (Stream("source"), Stream("load"))
    statuses = {
        COLD_SOURCE: core.BRINE_TOO_COLD,
        WARM_SOURCE: core.BRINE_TOO_WARM,
        HOT_SUPPLY: "the building asked for water above max_supply_temperature ({parameters.max_supply_temperature:g} "
        "C), which only the backup heater gives",
        COLD_SUPPLY: "the building asked for water below min_supply_temperature "
        "({parameters.min_supply_temperature:g} C)",
        AT_CAPACITY: "the demand was above its capacity",
        NO_FLOW: "it could not run because no brine flowed. Check the pump's signal",
        BAD_INPUT: "a demand, a flow or a specific heat is negative. Give cooling as a positive `cooling_demand`",
    }
    compiled = True

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        for side in ("source", "supply"):
            if getattr(self, f"min_{side}_temperature") >= getattr(self, f"max_{side}_temperature"):
                raise SettingError(f"min_{side}_temperature", f"is not below max_{side}_temperature.")
        return self

    def nominal_capacity(self, mode: str) -> float | None:
        """Return the capacity of one unit in "heating" or "cooling", if it is known."""
        capacity: float | None = getattr(self, f"{mode}_capacity")
        return capacity

    def prepare(self, given: frozenset[str]) -> Prepared:
        if not given & {"heating_demand", "cooling_demand"}:
            raise SettingError("inputs", "give `heating_demand`, `cooling_demand` or both.")
        piped, follows = is_piped(Stream("load"), given), "heating_setpoint" in given
        if piped and follows:
            raise SettingError("inputs.heating_setpoint", "has no effect with water connected. Remove it.")
        parameters: dict[str, float] = {"piped": piped, "follows": follows}
        for mode in ("heating", "cooling"):
            if (capacity := self.nominal_capacity(mode)) is None and f"{mode}_demand" in given:
                other = f", or give `{mode}_catalogue`" if f"{mode}_catalogue" in type(self).model_fields else ""
                raise SettingError(f"{mode}_capacity", f"is missing. Give it in W{other}.")
            parameters[f"{mode}_capacity"] = capacity or 0.0
        unused = [] if piped else ["load_inlet_temperature", "load_mass_flow", "load_specific_heat"]
        unused += [] if follows else ["heating_setpoint"]
        energy = {} if piped else {"heating": -1, "cooling": 1}
        return super().prepare(given).adding(parameters, energy=energy, unused=tuple(unused))


def serve(parameters: Record, inputs: Record, outputs: Record, capacity: Capacity, power_ratio: PowerRatio) -> int:
    """Meet the demands as far as the limits allow, set the outputs of `Machine`, and return the status."""
    flows = min(inputs.source_mass_flow, inputs.load_mass_flow)
    specific_heats = min(inputs.source_specific_heat, inputs.load_specific_heat)
    if min(inputs.heating_demand, inputs.cooling_demand, flows, specific_heats) < 0:
        return BAD_INPUT
    load_rate = inputs.load_mass_flow * inputs.load_specific_heat
    reachable = load_rate > 0 or not parameters.piped  # Without flow, all of the demand is unmet.
    heating_demand = inputs.heating_demand if reachable else 0.0
    cooling_demand = inputs.cooling_demand if reachable else 0.0

    time_to_heat = 1.0
    if parameters.passes_on_heating:  # A boiler can make up for the heating, but nothing can for the cooling.
        time_to_heat -= _run(parameters, inputs, COOLING, cooling_demand, 1.0, capacity, power_ratio)[2]
    heating, heating_power, heating_time, heating_units, heating_call, heating_status = _run(
        parameters, inputs, HEATING, heating_demand, time_to_heat, capacity, power_ratio
    )
    cooling, cooling_power, cooling_time, cooling_units, cooling_call, cooling_status = _run(
        parameters, inputs, COOLING, cooling_demand, 1.0 - heating_time, capacity, power_ratio
    )
    backup = min(heating_demand - heating, parameters.backup_capacity)
    power = heating_power + cooling_power
    load_heat = heating + backup - cooling

    outputs.heating = heating + backup
    outputs.cooling = cooling
    outputs.electric_power = power
    outputs.heating_electric_power = heating_power
    outputs.cooling_electric_power = cooling_power
    outputs.backup_heat = backup
    outputs.backup_electric_power = backup / parameters.backup_efficiency
    outputs.standby_electric_power = parameters.standby_power * max(
        parameters.units - heating_units - cooling_units, 0.0
    )
    outputs.heating_left = inputs.heating_demand - heating - backup
    outputs.unmet_load = (0.0 if parameters.passes_on_heating else outputs.heating_left) + (
        inputs.cooling_demand - cooling
    )
    outputs.source_heat = cooling - heating + power
    outputs.cop = (heating + cooling) / power if power > 0 else 0.0
    outputs.part_load_ratio = heating_time + cooling_time
    outputs.pump_signal = min(heating_call + cooling_call, 1.0)
    settle(inputs, outputs, outputs.source_heat, outputs.unmet_load, inputs.heating_demand + inputs.cooling_demand)
    if parameters.piped:
        outputs.load_outlet_temperature = inputs.load_inlet_temperature + (load_heat / load_rate if reachable else 0)
    else:
        heats = not (cooling > heating or parameters.heating_capacity == 0)
        outputs.load_outlet_temperature = set_supply(parameters, inputs, heats)
    # A limit at which the backup heater or a boiler is meant to take over is no fault.
    if parameters.passes_on_heating:
        heating_status &= ~(AT_CAPACITY | COLD_SOURCE | HOT_SUPPLY)
    elif outputs.heating_left <= (1 - _NOTICEABLE) * heating_demand:
        heating_status &= ~AT_CAPACITY
    return heating_status | cooling_status


def set_supply(parameters: Record, inputs: Record, heats: bool) -> float:
    """Return the water that it supplies when none is connected."""
    heating = inputs.heating_setpoint if parameters.follows else parameters.heating_supply_temperature
    return float(heating if heats else parameters.cooling_supply_temperature)


def _run(
    parameters: Record,
    inputs: Record,
    mode: int,
    demand: float,
    time_left: float,
    capacity_of: Capacity,
    ratio_of: PowerRatio,
) -> tuple[float, float, float, float, float, int]:
    """Run the compressor in one mode.

    Return its output, its power, its share of the capacity, the units that run, the share of the nominal capacity that
    is called for, and a status.
    """
    if demand <= 0:
        return 0.0, 0.0, 0.0, 0.0, 0.0, 0
    heats = mode == HEATING
    sign = 1.0 if heats else -1.0

    # The supply limit: it gives only that part of the water's temperature change which lies within the limit.
    if parameters.piped:
        entering, load_rate = inputs.load_inlet_temperature, inputs.load_mass_flow * inputs.load_specific_heat
    else:
        supply = set_supply(parameters, inputs, heats)
        entering, load_rate = supply - sign * _LOAD_TEMPERATURE_CHANGE, demand / _LOAD_TEMPERATURE_CHANGE
    limit = parameters.max_supply_temperature if heats else parameters.min_supply_temperature
    called = min(demand, max(load_rate * sign * (limit - entering), 0.0))
    status = (HOT_SUPPLY if heats else COLD_SUPPLY) if called < _NOTICEABLE * demand else 0
    if called == 0:
        return 0.0, 0.0, 0.0, 0.0, 0.0, status

    capacity = parameters.units * (parameters.heating_capacity if heats else parameters.cooling_capacity)
    call = called / capacity if capacity > 0 else 0.0
    capacity = capacity_of(parameters, inputs, mode, entering, capacity)
    output = min(called, capacity * max(time_left, 0.0))
    status |= AT_CAPACITY if output < _NOTICEABLE * called else 0
    if output == 0:
        return 0.0, 0.0, 0.0, 0.0, call, status

    leaving = entering + sign * output / load_rate
    power_ratio, remarks = ratio_of(parameters, inputs, mode, entering, leaving, output / capacity)
    status |= remarks
    power_ratio = max(power_ratio, 1 / parameters.max_cop)

    cycling, running = part_load(parameters, output / capacity)
    power_ratio *= cycling
    power = output * (min(power_ratio, 1.0) if heats else power_ratio)

    # The source limit: the brine may not leave beyond it.
    room = brine_room(inputs, mode, parameters.min_source_temperature if heats else parameters.max_source_temperature)
    exchanged = output - sign * power
    share = room / exchanged if exchanged > room else 1.0
    if share < _NOTICEABLE:
        status |= NO_FLOW if inputs.source_mass_flow == 0 else COLD_SOURCE if heats else WARM_SOURCE
    return share * output, share * power, share * output / capacity, share * running, call, status
