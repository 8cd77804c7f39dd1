"""A battery with its charge controller."""

import math

from fmu.slave import Prepared, Record, Slave, Variable, setting
from fmu.slave.contract import UNMET_SHARE

BAD_POWER = -1


class Battery(Slave):
    """A battery between a generator and a load. It takes what the load leaves, and gives what the generator lacks.

    What it cannot give comes from the grid. To stand alone, limit the load to `available_power`. Half of the round
    trip's loss falls on charging. It neither ages nor discharges by itself. The defaults are those of lead-acid cells.
    """

    capacity: float = setting("J", "Nominal energy; a kWh is 3.6e6 J", ge=0)
    depth_of_discharge: float = setting("", "Share of the capacity that is used", 0.8, gt=0, le=1)
    round_trip_efficiency: float = setting("", "Energy given back over energy taken", 0.8, gt=0, le=1)
    max_power: float | None = setting("W", "Of charging and of discharging; unlimited if left out", None, gt=0)
    initial_charge: float = setting("", "Share of the usable energy that it starts with", 1.0, ge=0, le=1)
    exports: bool = setting("", "Whether power that it cannot take goes to the grid. If not, it is spilled", False)

    inputs = (
        Variable("generation", "W", "Electricity that is made", energy=1, minimum=0, quality="work"),
        Variable("load", "W", "Electricity that is used", energy=-1, minimum=0, quality="work"),
    )
    outputs = (
        Variable("available_power", "W", "The most that generator and battery can give in this step"),
        Variable("state_of_charge", "", "Share of the capacity that is left at the end of the step"),
        Variable("charging_power", "W", "Into its terminals; negative while it discharges", role="withheld"),
        Variable("spilled_power", "W", "Generation that nothing took", energy=-1, role="withheld", quality="work"),
        Variable("grid_power", "W", "From the grid; negative to it", energy=1, quality="work"),
        Variable("stored_power", "W", "Rise of the energy in its cells", energy=-1, quality="work"),
        Variable("heat_loss", "W", "Of charging and discharging", energy=-1),
        Variable("unmet_time", "", "1 while the grid gives more than 1 % of the load, else 0", role="unmet_time"),
    )
    statuses = {BAD_POWER: "generation or load is negative"}
    compiled = True

    def prepare(self, given: frozenset[str]) -> Prepared:
        plain = super().prepare(given)
        settable = tuple(name for name in plain.settable if name != "initial_charge")
        return Prepared({"max_power": math.inf, **plain.parameters}, {"charge": self.initial_charge}, settable=settable)

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        if min(inputs.generation, inputs.load) < 0:
            return BAD_POWER
        one_way = math.sqrt(parameters.round_trip_efficiency)
        usable = parameters.capacity * parameters.depth_of_discharge
        most_out = min(state.charge * usable * one_way / dt, parameters.max_power)
        most_in = min((1 - state.charge) * usable / (one_way * dt), parameters.max_power)
        surplus = inputs.generation - inputs.load
        charging = min(max(surplus, -most_out), most_in)
        stored = charging * one_way if charging > 0 else charging / one_way
        if usable > 0:
            state.charge = min(max(state.charge + stored * dt / usable, 0.0), 1.0)

        outputs.available_power = inputs.generation + most_out
        outputs.state_of_charge = 1 - parameters.depth_of_discharge * (1 - state.charge)
        outputs.charging_power = charging
        outputs.spilled_power = 0.0 if parameters.exports else max(surplus - charging, 0.0)
        outputs.grid_power = charging + outputs.spilled_power - surplus
        outputs.stored_power = stored
        outputs.heat_loss = charging - stored
        outputs.unmet_time = outputs.grid_power > UNMET_SHARE * inputs.load
        return 0
