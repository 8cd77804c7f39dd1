"""The controls of a hybrid plant: keep peaks off the ground, and recharge it from the air."""

from typing import Literal, Self

from pydantic import model_validator

from fmu.hydronics.controllers import switch
from fmu.slave import Prepared, Record, SettingError, Slave, Variable, setting


class PeakShaver(Slave):
    """Divides a load at a limit: the base for the ground or its heat pump, and the peak for a cooler or a boiler."""

    limit: float = setting("W", "The most that goes to `base`", ge=0)

    inputs = (Variable("load", "W", "A demand, or a heat pump's `source_heat`"),)
    outputs = (Variable("base", "W", "The load, up to the limit"), Variable("peak", "W", "The rest"))
    compiled = True

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        outputs.base = min(inputs.load, parameters.limit)
        outputs.peak = inputs.load - outputs.base
        return 0


class RechargeController(Slave):
    """Runs the ground's pump and a cooler while the air can bring the ground back towards a target.

    Connect its signal to the pump's, and to the cooler's `recharge_signal`. It reads the ground as the last step left
    it.
    """

    mode: Literal["cool", "warm"] = setting("", "What the ground needs", "cool")
    target: float = setting("degC", "It stops when the ground has reached this")
    on_difference: float = setting(
        "K", "It starts when the air is this much colder or warmer than the ground", 12.0, gt=0
    )
    off_difference: float = setting("K", "It stops when the difference falls to this", 8.0, ge=0)
    dead_band: float = setting("K", "It may start again when the ground is this far from the target", 1.0, ge=0)

    inputs = (
        Variable("ground_temperature", "degC", "The borefield's `wall_temperature`", sensor=True),
        Variable("air_temperature", "degC", "Outdoor air"),
    )
    outputs = (Variable("signal", "", "1 while on, else 0"),)
    state = {"useful": 0.0, "needed": 0.0}
    compiled = True

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.off_difference > self.on_difference:
            raise SettingError("off_difference", f"is above on_difference ({self.on_difference:g} K).")
        return self

    def prepare(self, given: frozenset[str]) -> Prepared:
        return super().prepare(given).adding({"sign": 1.0 if self.mode == "cool" else -1.0})

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        ground, sign = inputs.ground_temperature, parameters.sign
        difference = sign * (ground - inputs.air_temperature)
        state.useful = switch(state.useful, difference, parameters.on_difference, parameters.off_difference)
        state.needed = switch(state.needed, sign * (ground - parameters.target), parameters.dead_band, 0.0)
        outputs.signal = state.useful != 0 and state.needed != 0
        return 0
