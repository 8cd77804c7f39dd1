"""Controllers that give a signal of 0 or 1, and the heating curve."""

from typing import Literal, Self

from pydantic import model_validator

from fmu.slave import Prepared, Record, SettingError, Slave, Variable, setting

_ENABLE = Variable("enable", "", "At 0 the signal is 0; connect another controller to need both", 1.0)
_SIGNAL = Variable("signal", "", "1 while on, else 0")
DAY_OF_YEAR = Variable("day_of_year", "", "From 1 to 365, as `weather.day_of_year` gives it")


def switch(was_on: float, value: float, on_above: float, off_below: float) -> bool:
    """Say whether a switch with a dead band is on."""
    return value > (off_below if was_on else on_above)


def in_season(day: float, first_day: float, last_day: float) -> bool:
    """Say whether a day lies in a season, which may run across New Year."""
    after, before = day >= first_day, day < last_day + 1
    return after and before if first_day <= last_day else after or before


class DifferentialSettings(Slave):
    """What a controller needs to run a pump while a source is warmer than a store."""

    on_difference: float = setting("K", "The pump starts when the source is this much warmer than the store", 10.0)
    off_difference: float = setting("K", "It stops when the difference falls to this", 4.0)
    high_limit: float = setting("degC", "It also stops when the store is this hot", 80.0)
    limit_dead_band: float = setting("K", "It may start again when the store is this far below a limit", 3.0, ge=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.off_difference > self.on_difference:
            raise SettingError("off_difference", f"is above on_difference ({self.on_difference:g} K).")
        return self


class DifferentialController(DifferentialSettings):
    """Runs a pump while a source is warmer than a store.

    Its sensors read the plant as the last step left it. For a collector, connect `stagnation_temperature`, which
    they read at once: the pump then runs above the critical irradiance, at any length of step.
    """

    inputs = (
        Variable("hot_temperature", "degC", "Of the source", sensor=True),
        Variable("cold_temperature", "degC", "Of the store, where the source heats it", sensor=True),
        _ENABLE,
    )
    outputs = (_SIGNAL,)
    state = {"on": 0.0, "full": 0.0}
    compiled = True

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        difference, limit = inputs.hot_temperature - inputs.cold_temperature, parameters.high_limit
        state.on = switch(state.on, difference, parameters.on_difference, parameters.off_difference)
        state.full = switch(state.full, inputs.cold_temperature, limit, limit - parameters.limit_dead_band)
        outputs.signal = state.on != 0 and state.full == 0 and inputs.enable > 0
        return 0


class ThermostatController(Slave):
    """Switches on a dead band away from its set point, and off at it. It reads the plant as the last step left it."""

    setpoint: float = setting("degC", "Where it switches off")
    dead_band: float = setting("K", "How far from that it switches on", 5.0, ge=0)
    mode: Literal["heating", "cooling"] = setting("", "Whether it is on below the set point, or above", "heating")

    inputs = (Variable("temperature", "degC", "What it watches", sensor=True), _ENABLE)
    outputs = (_SIGNAL,)
    state = {"on": 0.0}
    compiled = True

    def prepare(self, given: frozenset[str]) -> Prepared:
        return super().prepare(given).adding({"sign": 1.0 if self.mode == "heating" else -1.0})

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        shortfall = parameters.sign * (parameters.setpoint - inputs.temperature)
        state.on = switch(state.on, shortfall, parameters.dead_band, 0.0)
        outputs.signal = state.on != 0 and inputs.enable > 0
        return 0


class SeasonalController(Slave):
    """Is on between two days of the year. With `air_temperature`, it also rests in mild weather."""

    first_day: int = setting("", "First day of the season; 305 is 1 November", 305, ge=1, le=365)
    last_day: int = setting("", "Last day of the season; 120 is 30 April", 120, ge=1, le=365)
    air_limit: float = setting("degC", "It goes off when the air is this warm", 18.0)
    dead_band: float = setting("K", "It comes on again when the air is this much colder", 3.0, ge=0)

    inputs = (
        DAY_OF_YEAR,
        Variable("air_temperature", "degC", "Outdoor air; optional", -100.0),
        Variable("value", "", "What `passed` gives in season, such as a demand", 0.0),
    )
    outputs = (_SIGNAL, Variable("passed", "", "`value` while on, else 0"))
    state = {"mild": 0.0}
    seasonal = ("first_day", "last_day")
    compiled = True

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        limit = parameters.air_limit
        state.mild = switch(state.mild, inputs.air_temperature, limit, limit - parameters.dead_band)
        outputs.signal = in_season(inputs.day_of_year, parameters.first_day, parameters.last_day) and state.mild == 0
        outputs.passed = outputs.signal * inputs.value
        return 0


class HeatingCurve(Slave):
    """The water temperature that radiators need, which rises in a straight line as the outdoor air gets colder."""

    room_temperature: float = setting("degC", "Of the rooms, and the least that it asks for", 20.0)
    slope: float = setting("", "Kelvins of water for each kelvin of air below the rooms", 1.2, ge=0)
    max_temperature: float = setting("degC", "The most that it asks for", 60.0)

    inputs = (Variable("air_temperature", "degC", "Outdoor air"),)
    outputs = (Variable("setpoint", "degC", "Water for the radiators", 40.0),)
    compiled = True

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        rise = parameters.slope * max(parameters.room_temperature - inputs.air_temperature, 0.0)
        outputs.setpoint = min(parameters.room_temperature + rise, parameters.max_temperature)
        return 0
