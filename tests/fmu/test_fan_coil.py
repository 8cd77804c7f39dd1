"""Expected values are closed forms, or follow from the conservation of energy and water."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fmu.hydronics import FanCoil
from fmu.slave import Instance, SettingError
from fmu.slave.moist_air import enthalpy, saturation_humidity

AIR = {"outdoor_temperature": 32, "outdoor_humidity": 0.02, "room_temperature": 26, "room_humidity": 0.01}
WATER = {"inlet_temperature": 12, "mass_flow": 0.2}


def step(demand=1e4, inputs=None, **coil):
    return Instance(FanCoil(**coil)).step(600, cooling_demand=demand, **AIR | WATER | (inputs or {}))


def sensible(outputs):
    return outputs.air_mass_flow * (1006 + 1860 * outputs.supply_humidity) * (25 - outputs.supply_temperature)


def test_saturation_against_the_psychrometric_chart():
    assert [saturation_humidity(t, 101325) for t in (10, 20, 30)] == pytest.approx(
        [0.00766, 0.01476, 0.02733], rel=0.01
    )


def test_stepped_air_takes_the_first_step_that_is_enough_and_modulated_air_just_enough():
    stepped = step(600, fan_power=64)
    assert stepped.air_mass_flow == pytest.approx(0.2 / 4)  # A fifth gives at most 0.04 x 1043 x 13 = 542 W.
    assert stepped.electric_power == pytest.approx(1)
    assert sensible(step(600, air_control="modulated")) == pytest.approx(600, rel=1e-6)
    assert (step(0).air_mass_flow, step(0).pump_signal) == (0, 0)


def test_a_long_wet_coil_gives_air_saturated_at_the_waters_temperature():
    outputs = step(inputs={"mass_flow": 50}, conductance=1e5, condensing=True)
    assert outputs.supply_temperature == pytest.approx(12, abs=0.05)
    assert outputs.condensate == pytest.approx(0.2 * (0.02 - saturation_humidity(12, 101325)), rel=0.005)


def test_dry_air_does_not_condense():
    dry = {"outdoor_humidity": 0.005}
    assert step(inputs=dry, condensing=True) == step(inputs=dry)


@settings(deadline=None, derandomize=True, max_examples=200, database=None)
@given(st.floats(0, 1), st.floats(1, 24), st.floats(0, 1), st.floats(0, 0.029), st.floats(1, 5000))
def test_energy_and_water_are_conserved(outdoor, water, flow, humidity, demand):
    inputs = {"inlet_temperature": water, "mass_flow": flow, "outdoor_humidity": humidity}
    outputs = step(demand, inputs, outdoor_air_fraction=outdoor, condensing=True, fan_power=30)
    entering = outdoor * enthalpy(32, humidity) + (1 - outdoor) * enthalpy(26, 0.01)
    lost = outputs.air_mass_flow * (entering - enthalpy(outputs.supply_temperature, outputs.supply_humidity))
    assert lost + outputs.electric_power == pytest.approx(flow * 4186 * (outputs.outlet_temperature - water), abs=1e-6)
    assert outputs.condensate >= 0
    assert water - 0.01 <= outputs.supply_temperature
    assert outputs.outlet_temperature <= 32 + 1e-9


def test_water_that_cannot_cool_stops_it_and_a_missing_input_is_refused():
    with pytest.warns(UserWarning, match="too warm"):
        assert step(inputs={"inlet_temperature": 27}).air_mass_flow == 0
    with pytest.raises(SettingError, match="room_temperature: is missing"):
        Instance(FanCoil(outdoor_air_fraction=0)).step(600, cooling_demand=1, **WATER)
