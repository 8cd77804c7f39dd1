"""A shell-and-tube exchanger that warms gas."""

import math

from fmu.slave import Prepared, Record, SettingError, Stream, Variable, setting
from fmu.slave.contract import WATER_SPECIFIC_HEAT, is_piped
from fmu.station.coil import coil_heat, heated
from fmu.station.passage import BAD_INPUT, FAILURES, INLET, OUTLET_TEMPERATURE, OUTSIDE, RISES, GasSlave, leave

_UNLIMITED = 1e12  # W
_WATER = ("water_inlet_temperature", "water_mass_flow", "water_specific_heat")


class GasExchanger(GasSlave):
    """A shell-and-tube exchanger in steady state, with gas in the tubes and well-mixed water in the shell.

    Either water flows through the shell, or heat pumps hold it at `shell_temperature`: they get `heat_request` and
    answer with `supplied_heat`. A bypass keeps it from giving more than the demand, and from cooling the gas.
    """

    conductance: float | None = setting(
        "W/K", "Heat transfer coefficient times area; if left out, 5000 with flowing water, else 20,500", None, gt=0
    )
    shell_temperature: float = setting(
        "degC", "At which the shell is held, if no water flows through", 45.0, ge=0, le=150
    )

    inputs = (
        *INLET,
        Variable("heating_demand", "W", "The most heat that the gas is to take", _UNLIMITED, minimum=0),
        Variable("water_inlet_temperature", "degC", "Water or brine entering the shell; optional", 20.0),
        Variable("water_mass_flow", "kg/s", "Its flow", 0.0, minimum=0),
        Variable("water_specific_heat", "J/(kg.K)", "Its specific heat", WATER_SPECIFIC_HEAT),
        Variable("supplied_heat", "W", "Heat put into a held shell", 0.0, minimum=0, quality="shell_temperature"),
    )
    outputs = (
        OUTLET_TEMPERATURE,
        Variable("water_outlet_temperature", "degC", "Water in the shell, and leaving it", 20.0),
        Variable("heat", "W", "Heat given to the gas", role="gas_heat"),
        Variable("heat_request", "W", "Heat that the gas can take from the shell"),
        Variable("remaining_demand", "W", "Heat that the gas still needs"),
        Variable("unused_heat", "W", "Heat supplied beyond the request, which is lost", energy=-1),
        *RISES,
    )
    streams = (Stream("water"),)
    statuses = FAILURES

    def prepare(self, given: frozenset[str]) -> Prepared:
        piped, supplied = is_piped(Stream("water"), given), "supplied_heat" in given
        if piped == supplied:
            raise SettingError("inputs", "give either `water_inlet` or `supplied_heat`, to say what warms the shell.")
        plain = super().prepare(given)
        own = {"conductance": self.conductance or (5e3 if piped else 20.5e3), "piped": piped}
        return plain.adding(
            own,
            start={} if piped else {"water_outlet_temperature": self.shell_temperature},
            energy={} if piped else {"supplied_heat": 1},
            settable=("conductance",) if piped else ("conductance", "shell_temperature"),
            unused=("supplied_heat",) if piped else _WATER,
        )

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        water_rate = inputs.water_mass_flow * inputs.water_specific_heat
        if min(inputs.mass_flow, inputs.heating_demand, inputs.supplied_heat, water_rate) < 0:
            return BAD_INPUT
        water = inputs.water_inlet_temperature if parameters.piped else parameters.shell_temperature
        request = 0.0
        if inputs.mass_flow > 0 and (water_rate > 0 or not parameters.piped) and water > inputs.inlet_temperature:
            request = coil_heat(parameters, inputs, water, 1 / water_rate if parameters.piped else 0.0)
            if math.isnan(request):
                return OUTSIDE
            request = min(request, inputs.heating_demand)
        heat = request if parameters.piped else min(request, inputs.supplied_heat)

        outputs.heat = heat
        outputs.heat_request = request
        outputs.remaining_demand = inputs.heating_demand - heat
        outputs.unused_heat = 0.0 if parameters.piped else inputs.supplied_heat - heat
        outputs.water_outlet_temperature = water - heat / water_rate if parameters.piped and heat > 0 else water
        within = leave(parameters, inputs, outputs, heated(parameters, inputs, heat), inputs.inlet_pressure)
        return 0 if within else OUTSIDE
