"""The controller of a solar-assisted ground-source plant."""

from typing import Literal

from fmu.hydronics.controllers import DAY_OF_YEAR, DifferentialSettings, in_season, switch
from fmu.slave import Record, Variable, setting

OFF, HOT_WATER, GROUND, HOT_WATER_AND_HEATING, SEASONAL, SURPLUS = range(6)


class SolarController(DifferentialSettings):
    """Sends the collectors' heat to a tank or to the ground loop, by one of the strategies of Abedian (2016).

    0: nowhere. 1: to hot water. 2: to the ground loop. 3: to hot water, and in winter to heating too. 4: to the ground
    loop in winter, and to hot water in summer. 5: to hot water and heating, but to the ground loop when the tank cannot
    take it, or when the collectors' outlet to the tank would be `injection_difference` above the ground loop.
    """

    strategy: Literal[0, 1, 2, 3, 4, 5] = setting("", "Where the heat goes", 4)
    first_winter_day: int = setting("", "305 is 1 November", 305, ge=1, le=365)
    last_winter_day: int = setting("", "120 is 30 April", 120, ge=1, le=365)
    ground_limit: float = setting("degC", "No heat goes to a ground loop that is this warm", 30.0)
    injection_difference: float = setting("K", "For strategy 5. A larger one gives more direct use", 50.0)

    inputs = (
        DAY_OF_YEAR,
        Variable("stagnation_temperature", "degC", "The collectors' output of that name", sensor=True),
        Variable("temperature_rise", "K", "The collectors' output of that name", 0.0, sensor=True),
        Variable("tank_temperature", "degC", "The tank at its solar coil", sensor=True),
        Variable("ground_temperature", "degC", "Fluid leaving the borefield", sensor=True),
    )
    outputs = (
        Variable("pump_signal", "", "1 while the solar pump is to run, else 0"),
        Variable("ground_signal", "", "1 while the heat goes to the ground loop: for the valve and that loop's pump"),
        Variable("heating_signal", "", "1 while the tank may serve heating"),
    )
    state = dict.fromkeys(("warms_tank", "warms_ground", "tank_full", "ground_full", "surplus"), 0.0)
    seasonal = ("first_winter_day", "last_winter_day")
    compiled = True

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        tank, ground, band = inputs.tank_temperature, inputs.ground_temperature, parameters.limit_dead_band
        on, off = parameters.on_difference, parameters.off_difference
        state.warms_tank = switch(state.warms_tank, inputs.stagnation_temperature - tank, on, off)
        state.warms_ground = switch(state.warms_ground, inputs.stagnation_temperature - ground, on, off)
        state.tank_full = switch(state.tank_full, tank, parameters.high_limit, parameters.high_limit - band)
        state.ground_full = switch(state.ground_full, ground, parameters.ground_limit, parameters.ground_limit - band)
        limit = parameters.injection_difference
        state.surplus = switch(state.surplus, tank + inputs.temperature_rise - ground, limit, limit - band)

        strategy = parameters.strategy
        winter = in_season(inputs.day_of_year, parameters.first_winter_day, parameters.last_winter_day)
        ground_only = strategy == GROUND or (strategy == SEASONAL and winter)
        to_tank = state.warms_tank != 0 and state.tank_full == 0 and strategy != OFF and not ground_only
        spare = strategy == SURPLUS and (state.surplus != 0 or not to_tank)
        to_ground = state.warms_ground != 0 and state.ground_full == 0 and (ground_only or spare)
        outputs.pump_signal = to_tank or to_ground
        outputs.ground_signal = to_ground
        outputs.heating_signal = strategy == SURPLUS or (strategy == HOT_WATER_AND_HEATING and winter)
        return 0
