"""A gas-fired water-bath line heater."""

import math

from fmu.slave import Prepared, Record, Variable, setting
from fmu.slave.contract import WATER_SPECIFIC_HEAT
from fmu.station.coil import coil_heat, heated, water_temperature
from fmu.station.passage import BAD_INPUT, FAILURES, INLET, OUTLET_TEMPERATURE, OUTSIDE, RISES, Metering, leave

AT_CAPACITY, BOILING = 1, 2
_BOILING_POINT = 100.0
_NOTICEABLE = 1e-3  # A shortfall is reported above this share of the demand.


class LineHeater(Metering):
    """A gas coil in a well-mixed water bath, fired with the line's own gas.

    The burner brings the bath to the temperature at which the coil meets the demand at the end of the step. It cannot
    cool, so a bath that is too hot overheats the gas for a while. Gas that needs no heat passes it by. Heat pumps
    can heat the bath first: they get `heat_request` and answer with `supplied_heat`.
    """

    efficiency: float = setting("", "Heat into the bath over the fuel's lower heating value", 0.4, gt=0, le=1)
    capacity: float | None = setting("W", "Most heat from the burner into the bath; unlimited if left out", None, ge=0)
    conductance: float = setting("W/K", "The coil's heat transfer coefficient times area", 20.5e3, gt=0)
    water_mass: float = setting("kg", "Of the bath; with 0 it follows the demand at once", 0.0, ge=0)
    initial_temperature: float = setting("degC", "Of the bath", 20.0, ge=0, le=_BOILING_POINT)

    inputs = (
        *INLET,
        Variable("heating_demand", "W", "Heat that the gas needs", minimum=0),
        Variable(
            "supplied_heat", "W", "Other heat into the bath", 0.0, energy=1, minimum=0, quality="bath_temperature"
        ),
    )
    outputs = (
        OUTLET_TEMPERATURE,
        Variable("bath_temperature", "degC", "Of the water, at the end of the step", 20.0),
        Variable("heat", "W", "Heat given to the gas", role="gas_heat"),
        Variable("heat_request", "W", "Heat that the bath needs"),
        Variable("burner_heat", "W", "Heat from the burner into the bath"),
        Variable("fuel_power", "W", "Fuel, by its lower heating value", energy=1, role="gas", quality="work"),
        Variable("fuel_flow", "m3/s", "Fuel, at the standard condition", role="gas_volume"),
        Variable("co2_flow", "kg/s", "From the fuel's carbon", role="co2"),
        Variable("heat_loss", "W", "Up the stack, with any heat supplied beyond the request", energy=-1),
        Variable("stored_heat", "W", "Heat that stays in the bath", energy=-1, quality="bath_temperature"),
        Variable("unmet_load", "W", "Heat that the gas needed but did not get", role="unmet"),
        *RISES,
    )
    statuses = FAILURES | {
        AT_CAPACITY: "the gas got less heat than it needed, because the burner was at its capacity",
        BOILING: f"the bath was above {_BOILING_POINT:g} C, where water boils. Check `conductance`; hotter gas than "
        "that needs another kind of heater",
    }

    def fuel_parameters(self) -> dict[str, float]:
        """Return the volume and the CO2 of a joule of fuel."""
        gas = self.gas()
        return {
            "volume_per_joule": 1 / (gas.heating_value * self.standard_density()),
            "co2_per_joule": gas.co2 / gas.heating_value,
        }

    def prepare(self, given: frozenset[str]) -> Prepared:
        bath = {"bath_temperature": self.initial_temperature}
        parameters = {"capacity": math.inf, **super().prepare(given).parameters, **self.fuel_parameters()}
        settable = ("efficiency", "conductance", "water_mass", *([] if self.capacity is None else ["capacity"]))
        return Prepared(parameters, bath, bath, settable=settable)

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        if min(inputs.mass_flow, inputs.heating_demand, inputs.supplied_heat) < 0:
            return BAD_INPUT
        demand = inputs.heating_demand if inputs.mass_flow > 0 else 0.0
        storing = parameters.water_mass * WATER_SPECIFIC_HEAT / dt  # W for each K that the bath warms in this step
        before = state.bath_temperature

        # What it takes to meet the demand.
        heat, outlet, bath, needed = demand, inputs.inlet_temperature, before, 0.0
        if demand > 0:
            outlet = heated(parameters, inputs, demand)
            bath = water_temperature(parameters, inputs, demand, outlet)
            needed = demand + storing * (bath - before)
            if math.isnan(needed):
                return OUTSIDE
        request = max(needed, 0.0)
        supplied = min(inputs.supplied_heat, request)
        burner = min(request - supplied, parameters.capacity)
        short = request - supplied > parameters.capacity

        # If the burner cannot follow, the bath settles where its balance closes.
        if short or needed < 0:
            heat = supplied + burner
            if storing > 0:
                heat = coil_heat(parameters, inputs, before + heat / storing, 1 / storing)
            outlet = heated(parameters, inputs, heat)
            if storing > 0:
                bath = before + (supplied + burner - heat) / storing
            else:
                bath = water_temperature(parameters, inputs, heat, outlet)

        state.bath_temperature = outputs.bath_temperature = bath
        outputs.heat = heat
        outputs.heat_request = request
        outputs.burner_heat = burner
        burn(parameters, outputs, burner / parameters.efficiency)
        outputs.heat_loss = outputs.fuel_power - burner + inputs.supplied_heat - supplied
        outputs.stored_heat = storing * (bath - before)
        outputs.unmet_load = max(demand - heat, 0.0)
        if not leave(parameters, inputs, outputs, outlet, inputs.inlet_pressure):
            return OUTSIDE
        boiling = demand > 0 and bath > _BOILING_POINT
        return (AT_CAPACITY if outputs.unmet_load > _NOTICEABLE * demand else 0) + (BOILING if boiling else 0)


def burn(parameters: Record, outputs: Record, fuel_power: float) -> None:
    """Set the outputs that describe the fuel."""
    outputs.fuel_power = fuel_power
    outputs.fuel_flow = fuel_power * parameters.volume_per_joule
    outputs.co2_flow = fuel_power * parameters.co2_per_joule
