"""Tanks, exchangers, valves and controllers. Expected values are closed forms."""

import math

import numpy as np
import pytest

import cosim
from fmu.hydronics import (
    DifferentialController,
    HeatExchanger,
    MixingValve,
    SeasonalController,
    ThermostatController,
    WaterTank,
)
from fmu.slave import Instance, StepError
from fmu.solar import SolarController
from support import CHICAGO, write_study

CAPACITY = 0.15 * 997 * 4180


def tank(**settings):
    return Instance(WaterTank(**{"loss_conductance": 0, **settings}))


@pytest.mark.parametrize("steps", [1, 24])
def test_a_tank_cools_and_is_heated_exponentially(steps):
    standing = tank(initial_temperature=60, loss_conductance=2)
    end = [standing.step(86400 / steps, room_temperature=15) for _ in range(steps)][-1]
    assert end.temperature == pytest.approx(15 + 45 * math.exp(-2 * 86400 / CAPACITY))
    heated, rate = tank(), 0.05 * 4186
    end = [heated.step(3600 / steps, coil_inlet_temperature=60, coil_mass_flow=0.05) for _ in range(steps)][-1]
    expected = 60 - 40 * math.exp(-rate * (1 - math.exp(-600 / rate)) * 3600 / CAPACITY)
    assert [end.bottom_temperature, end.top_temperature] == pytest.approx([expected, expected])


def test_the_upper_coil_leaves_the_bottom_cold():
    end = tank(layers=10).step(1800, upper_coil_inlet_temperature=60, upper_coil_mass_flow=0.2)
    assert end.bottom_temperature == 20
    assert end.upper_coil_heat * 1800 == pytest.approx(0.3 * CAPACITY * (end.top_temperature - 20))
    assert end.top_temperature > 55


def test_layers_keep_the_water_hot_for_longer_than_a_mixed_tank():
    def draw(layers):
        """Return the tap's temperature once 80 % of the tank has been drawn, at a tap that wants it all."""
        store = tank(layers=layers, initial_temperature=60, delivery_temperature=60)
        return [store.step(1, draw_mass_flow=0.15 * 997 / 1000, mains_temperature=10) for _ in range(800)][
            -1
        ].top_temperature

    assert draw(1) == pytest.approx(10 + 50 * math.exp(-0.8), abs=0.02)
    # Equal mixed layers in series pass a step on as a Poisson sum.
    assert draw(12) == pytest.approx(
        10 + 50 * sum(math.exp(-9.6) * 9.6**k / math.factorial(k) for k in range(12)), abs=0.2
    )


def test_hot_water_is_blended_down_and_a_shortfall_is_handed_on():
    hot = tank(initial_temperature=78).step(600, hot_water_demand=5000, mains_temperature=12)
    assert (hot.hot_water, hot.hot_water_left, hot.top_temperature) == (
        pytest.approx(5000),
        0,
        pytest.approx(78, abs=1e-3),
    )
    tepid = tank(initial_temperature=23).step(600, hot_water_demand=3000, mains_temperature=12)
    assert (tepid.hot_water, tepid.hot_water_left) == pytest.approx((1000, 2000))
    with pytest.warns(UserWarning, match="drew more water than it holds"):
        emptied = tank(initial_temperature=45).step(86400, hot_water_demand=1000, mains_temperature=12)
    assert emptied.hot_water * 86400 == pytest.approx(33 * CAPACITY)
    with pytest.raises(StepError, match="not below delivery_temperature"):
        tank().step(60, mains_temperature=50)


def test_heating_takes_only_the_water_above_its_supply():
    end = tank(initial_temperature=40).step(3600, heating_demand=5000)
    assert (end.heating, end.temperature) == pytest.approx((5 * CAPACITY / 3600, 35))
    assert tank(initial_temperature=40).step(3600, heating_demand=5000, heating_signal=0).heating_left == 5000


def test_the_heaters_thermostat_has_a_dead_band():
    store, heat, ends = tank(layers=1, initial_temperature=50, loss_conductance=20), 0.0, []
    for _ in range(600):
        ends.append(store.step(60, heater_heat=heat))
        heat = min(ends[-1].heater_demand, 3000.0) * 1.3 if ends[-1].temperature < 50 else 0.0
    water = np.array([end.temperature for end in ends])
    assert water.min() == pytest.approx(45, abs=0.15)
    assert water[100:].max() == pytest.approx(50, abs=0.4)


@pytest.mark.parametrize(("cold_flow", "effectiveness"), [(0.1, 2 / 3), (0.2, (1 - 1 / math.e) / (1 - 0.5 / math.e))])
def test_a_counterflow_exchanger(cold_flow, effectiveness):
    sides = {
        "hot_inlet_temperature": 60,
        "hot_mass_flow": 0.1,
        "cold_inlet_temperature": 10,
        "cold_mass_flow": cold_flow,
    }
    assert Instance(HeatExchanger(conductance=837.2)).step(1, **sides).heat == pytest.approx(effectiveness * 418.6 * 50)


@pytest.mark.parametrize(
    ("source", "setpoint", "supply", "flow"), [(70, 40, 40, 0.25), (35, 40, 35, 1), (20, 40, 30, 0), (10, 25, 25, 0.25)]
)
def test_a_mixing_valve(source, setpoint, supply, flow):
    inputs = {
        "setpoint": setpoint,
        "source_inlet_temperature": source,
        "load_inlet_temperature": 30,
        "load_mass_flow": 1,
    }
    end = Instance(MixingValve()).step(1, **inputs)
    assert (end.load_outlet_temperature, end.source_mass_flow) == pytest.approx((supply, flow))


def signals(controller, name, values, **inputs):
    instance = Instance(controller)
    return [int(instance.step(60, **{name: value}, **inputs).signal) for value in values]


def test_dead_bands():
    assert signals(DifferentialController(), "hot_temperature", [29, 31, 25, 23, 29], cold_temperature=20) == [
        0,
        1,
        1,
        0,
        0,
    ]
    assert signals(DifferentialController(), "cold_temperature", [79, 81, 78, 76], hot_temperature=120) == [1, 0, 0, 1]
    assert signals(ThermostatController(setpoint=50), "temperature", [46, 44, 49, 50, 46]) == [0, 1, 1, 0, 0]
    assert signals(ThermostatController(setpoint=8, mode="cooling"), "temperature", [12, 14, 9, 7]) == [0, 1, 1, 0]
    assert signals(ThermostatController(setpoint=50), "enable", [1, 0], temperature=20) == [1, 0]
    assert signals(SeasonalController(), "day_of_year", [1, 120, 121, 304, 305, 365]) == [1, 1, 0, 0, 1, 1]
    assert signals(SeasonalController(first_day=100, last_day=200), "day_of_year", [99, 100, 201]) == [0, 1, 0]
    assert signals(SeasonalController(), "air_temperature", [17, 19, 16, 14], day_of_year=1) == [1, 0, 0, 1]


@pytest.mark.parametrize(
    ("strategy", "winter", "summer", "hot_tank"),
    [
        (0, "", "", ""),
        (1, "T", "T", "T"),
        (2, "G", "G", "G"),
        (3, "TH", "T", "T"),
        (4, "G", "T", "T"),
        (5, "TH", "TH", "GH"),
    ],
)
def test_where_each_strategy_sends_the_heat(strategy, winter, summer, hot_tank):
    def route(day, tank):
        inputs = {"stagnation_temperature": 100, "temperature_rise": 10, "ground_temperature": 10}
        end = Instance(SolarController(strategy=strategy)).step(60, day_of_year=day, tank_temperature=tank, **inputs)
        return ("G" if end.ground_signal else "T" if end.pump_signal else "") + "H" * int(end.heating_signal)

    assert [route(20, 30), route(200, 30), route(200, 60)] == [winter, summer, hot_tank]


def circuit(tmp_path, **changes):
    components = {
        "pump": {"type": "pump", "design_mass_flow": 0.1, "design_power": 0},
        "valve": {"type": "diverting_valve", "inputs": {"inlet": "pump.outlet", "position": 0.25}},
        "hot": {
            "type": "water_tank",
            "initial_temperature": 80,
            "coil_height": 1,
            "inputs": {"coil_inlet": "valve.first_outlet"},
        },
        "cold": {"type": "water_tank", "inputs": {"coil_inlet": "valve.second_outlet"}},
        "stat": {"type": "thermostat_controller", "setpoint": 40, "inputs": {"temperature": "cold.temperature"}},
    }
    inputs = {"inlet": ["hot.coil_outlet", "cold.coil_outlet"], "signal": "stat.signal", "specific_heat": 3600}
    components["pump"]["inputs"] = inputs
    return write_study(tmp_path, {"study": {"days": 1, "step": 60}, "components": components | changes})


def test_a_divided_circuit_under_a_thermostat(tmp_path):
    results = cosim.run(circuit(tmp_path))
    hourly = results.hourly
    assert (results.warnings, results.summary["unconverged_steps"]) == ([], 0)
    assert hourly.iloc[0][["valve.first_mass_flow", "valve.second_mass_flow"]].tolist() == pytest.approx([0.075, 0.025])
    assert hourly["cold.coil_heat"].to_numpy() == pytest.approx(-hourly["hot.coil_heat"].to_numpy(), abs=1e-3)
    rise = hourly["cold.coil_outlet_temperature"].iloc[0] - hourly["valve.second_outlet_temperature"].iloc[0]
    assert -rise * 0.025 * 3600 == pytest.approx(hourly["cold.coil_heat"].iloc[0])
    assert 39.5 < hourly["cold.temperature"].max() < 40.2


def test_a_circuit_of_valves_alone_is_refused(tmp_path):
    valve = {"type": "diverting_valve", "inputs": {"inlet": ["hot.coil_outlet", "cold.coil_outlet"], "position": 0.5}}
    with pytest.raises(cosim.InputError, match="nothing sets this flow"):
        cosim.run(circuit(tmp_path, valve=valve, pump={"type": "heating_curve", "inputs": {"air_temperature": 0}}))


def test_the_season_follows_the_studys_dates(tmp_path):
    season = {"type": "seasonal_controller", "inputs": {"day_of_year": "weather.day_of_year"}}
    period = {"start": "10-30", "days": 4, "weather": str(CHICAGO)}
    hourly = cosim.run(write_study(tmp_path, {"study": period, "components": {"season": season}})).hourly
    assert hourly["season.signal"][::24].tolist() == [0, 0, 1, 1]
