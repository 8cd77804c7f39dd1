"""A reversible water-to-air heat pump, from its maker's tables."""

from typing import Self

import numpy as np
from pydantic import model_validator

from fmu.heat_pump import core
from fmu.heat_pump.catalogue import AirCatalogue
from fmu.heat_pump.core import COOLING, HEATING, brine_room, part_load, settle
from fmu.heat_pump.performance_map import beyond_map, look_up, stacked
from fmu.slave import Prepared, Record, SettingError, Slave, Stream, Variable, setting
from fmu.slave.contract import KELVIN
from fmu.slave.moist_air import VAPORISATION, wet_bulb_temperature

COLD_SOURCE, WARM_SOURCE, AT_CAPACITY, OUT_OF_RANGE, BAD_INPUT = 1, 2, 4, 8, -1
_NOTICEABLE = 0.999
_RATED_AIR = {"heating": 20.0, "cooling": 27.0}  # C, in ISO 13256-1.


class WaterToAirHeatPump(Slave):
    """Units that heat or cool a room's air, in steady state during each step, at the air flow of their tables.

    Asked for `sensible_cooling_demand`, as a thermostat does, they dry the air by as much as their table gives at that
    run time. Asked for `cooling_demand`, as a coil's or an ideal load's total, they report its two parts. The power is
    the table's, with as much of the fan as that includes.
    """

    heating_catalogue: AirCatalogue | None = setting("", "The maker's table for heating", None)
    cooling_catalogue: AirCatalogue | None = setting("", "The maker's table for cooling", None)
    units: int = core.UNITS
    max_cop: float = core.MAX_COP
    part_load_degradation: float = core.PART_LOAD_DEGRADATION
    min_part_load: float = core.MIN_PART_LOAD
    standby_power: float = core.STANDBY
    min_source_temperature: float = setting("degC", "Coldest brine that may leave it", -7.0, gt=-KELVIN)
    max_source_temperature: float = setting("degC", "Warmest brine that may leave it", 50.0)

    inputs = (
        *core.DEMANDS,
        Variable("sensible_cooling_demand", "W", "In place of `cooling_demand`", 0.0, minimum=0),
        Variable("air_temperature", "degC", "Entering air; if left out, 20 C in heating and 27 C in cooling", 20.0),
        Variable("air_humidity", "kg/kg", "Its humidity ratio; if left out, that of the rating", 0.0105, minimum=0),
        Variable("air_pressure", "Pa", "Of that air", 101325.0, minimum=30e3),
        *core.BRINE_INLET,
    )
    outputs = (
        Variable(
            "heating", "W", "Heat given to the air", energy=-1, role="heating", quality="entering_air_temperature"
        ),
        Variable(
            "cooling", "W", "All heat taken from it", energy=1, role="cooling", quality="entering_air_temperature"
        ),
        Variable("sensible_cooling", "W", "The part that lowers its temperature"),
        Variable("latent_cooling", "W", "The part that dries it"),
        Variable("condensate", "kg/s", "Water taken from it"),
        Variable("entering_air_temperature", "degC", "The air that it worked on", 20.0),
        Variable("electric_power", "W", "Electricity while it runs", energy=1, quality="work"),
        Variable("heating_electric_power", "W", "The part of it that is used for heating", role="heating_electricity"),
        Variable("cooling_electric_power", "W", "The part of it that is used for cooling", role="cooling_electricity"),
        core.STANDBY_POWER,
        Variable("unmet_load", "W", "Heating and cooling asked for but not given", role="unmet"),
        core.UNMET_TIME,
        Variable("source_heat", "W", "Heat given to the brine; negative in heating"),
        Variable("pump_signal", "", "Share of the nominal capacity that is called for, to drive a pump"),
        core.BRINE_OUTLET,
    )
    streams = (Stream("source"),)
    statuses = {
        COLD_SOURCE: core.BRINE_TOO_COLD,
        WARM_SOURCE: core.BRINE_TOO_WARM,
        AT_CAPACITY: "the demand was above its capacity. Raise `units`",
        OUT_OF_RANGE: core.OUTSIDE_CATALOGUE,
        BAD_INPUT: "a demand, a flow or a humidity is negative, or the air's pressure is not one",
    }
    compiled = True

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.cooling_catalogue and not self.cooling_catalogue.sensible_capacity:
            raise SettingError(
                "cooling_catalogue.sensible_capacity", "is missing. Give it, with `wet_bulb_temperature`."
            )
        if self.heating_catalogue and self.heating_catalogue.sensible_capacity:
            raise SettingError("heating_catalogue.sensible_capacity", "is for cooling. Remove it.")
        if self.min_source_temperature >= self.max_source_temperature:
            raise SettingError("min_source_temperature", "is not below max_source_temperature.")
        return self

    def prepare(self, given: frozenset[str]) -> Prepared:
        cooling = {"cooling_demand", "sensible_cooling_demand"}
        if cooling <= given or not given & {"heating_demand", *cooling}:
            raise SettingError("inputs", "give `heating_demand`, one of the two demands for cooling, or both.")
        catalogues = self.heating_catalogue, self.cooling_catalogue
        for mode, catalogue, demands in zip(_RATED_AIR, catalogues, ({"heating_demand"}, cooling), strict=True):
            if given & demands and catalogue is None:
                raise SettingError(f"{mode}_catalogue", "is missing. Give the maker's table, or name a `product`.")
        parameters = {
            "maps": stacked([item.as_map(self.units) if item else None for item in catalogues]),
            "nominal": np.array([self.units * np.median(item.capacity) if item else 1.0 for item in catalogues]),
            "rated_air": np.array(list(_RATED_AIR.values())),
            "air_is_given": np.array("air_temperature" in given),
            "by_sensible": np.array("sensible_cooling_demand" in given),
        }
        unused = (cooling | {"air_temperature"}) - given
        return super().prepare(given).adding(parameters, unused=tuple(sorted(unused)))

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        cooling_demand = inputs.sensible_cooling_demand if parameters.by_sensible else inputs.cooling_demand
        if (
            min(inputs.heating_demand, cooling_demand, inputs.source_mass_flow, inputs.air_humidity) < 0
            or inputs.air_pressure <= 0
        ):
            return BAD_INPUT
        heating, _, heating_power, heating_share, heating_status = _run(
            parameters, inputs, HEATING, inputs.heating_demand, 1.0
        )
        cooling, sensible, cooling_power, cooling_share, cooling_status = _run(
            parameters, inputs, COOLING, cooling_demand, 1 - heating_share
        )
        share = heating_share + cooling_share
        outputs.heating, outputs.cooling = heating, cooling
        outputs.sensible_cooling, outputs.latent_cooling = sensible, cooling - sensible
        outputs.condensate = outputs.latent_cooling / VAPORISATION
        outputs.entering_air_temperature = _air(parameters, inputs, COOLING if cooling > heating else HEATING)
        outputs.heating_electric_power, outputs.cooling_electric_power = heating_power, cooling_power
        outputs.electric_power = heating_power + cooling_power
        running = part_load(parameters, share)[1] if share > 0 else 0.0
        outputs.standby_electric_power = parameters.standby_power * max(parameters.units - running, 0.0)
        served = heating + (sensible if parameters.by_sensible else cooling)
        outputs.unmet_load = max(inputs.heating_demand + cooling_demand - served, 0.0)
        outputs.source_heat = cooling - heating + outputs.electric_power
        called = inputs.heating_demand / parameters.nominal[HEATING] + cooling_demand / parameters.nominal[COOLING]
        outputs.pump_signal = min(called, 1.0)
        settle(inputs, outputs, outputs.source_heat, outputs.unmet_load, inputs.heating_demand + cooling_demand)
        return heating_status | cooling_status


def _air(parameters: Record, inputs: Record, mode: int) -> float:
    return float(inputs.air_temperature if parameters.air_is_given else parameters.rated_air[mode])


def _run(
    parameters: Record, inputs: Record, mode: int, demand: float, time_left: float
) -> tuple[float, float, float, float, int]:
    """Return the output of one mode, its sensible part, the power, the share of the capacity and a status."""
    if demand <= 0:
        return 0.0, 0.0, 0.0, 0.0, 0
    heats, source, dry = mode == HEATING, inputs.source_inlet_temperature, _air(parameters, inputs, mode)
    leading = dry if heats else min(wet_bulb_temperature(dry, inputs.air_humidity, inputs.air_pressure), dry)
    capacity, power, sensible = look_up(parameters.maps[mode], (source, leading, dry, inputs.source_mass_flow))
    status = OUT_OF_RANGE if beyond_map(parameters.maps[mode], source, leading) else 0
    sensible = min(sensible, capacity)  # In dry air, the coil takes no water.
    useful = sensible if parameters.by_sensible else capacity
    share = min(demand / useful, max(time_left, 0.0)) if min(useful, sensible) > 0 else 0.0
    status |= AT_CAPACITY if share * useful < _NOTICEABLE * demand else 0
    if share == 0:
        return 0.0, 0.0, 0.0, 0.0, status
    power = max(power, capacity / parameters.max_cop) * part_load(parameters, share)[0]
    power = min(power, capacity) if heats else power

    room = brine_room(inputs, mode, parameters.min_source_temperature if heats else parameters.max_source_temperature)
    exchanged = share * (capacity - power if heats else capacity + power)
    if room < exchanged:
        status |= (COLD_SOURCE if heats else WARM_SOURCE) if room < _NOTICEABLE * exchanged else 0
        share *= room / exchanged
    return share * capacity, share * sensible, share * power, share, status
