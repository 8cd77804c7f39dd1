"""The slaves of a gas station, against direct calls of CoolProp and against closed forms."""

import math

import numpy as np
import pytest
from CoolProp import CoolProp
from pydantic import ValidationError

from fmu.slave import Instance, SettingError, StepError
from fmu.station import GasExchanger, GasSupply, GasValve, HeatPumpBank, LineHeater, Turboexpander
from fmu.station.composition import CONSTITUENTS, SOUTH_PARS, mole_fractions
from fmu.station.gas import tabulated
from gas_support import LEAN, OUTLET, RICH, Flash, stepper

COOLPROP = "CoolProp's mixture model (Bell et al., 2014)"
GAS = Flash()


@pytest.mark.parametrize(("name", "composition"), [("South Pars", SOUTH_PARS), ("rich", RICH), ("lean", LEAN)])
def test_the_valve_agrees_with_direct_flashes(evidence, name, composition):
    valve, gas = stepper(GasValve(composition=composition)), Flash(composition)
    states = np.random.default_rng(1).uniform((0, 2e6), (60, 7e6), (20, 2)).tolist()
    errors = [
        valve(inlet, pressure).outlet_temperature - gas.temperature(gas.enthalpy(inlet, pressure), OUTLET)
        for inlet, pressure in [*states, (0, 2e6), (0, 7e6)]
    ]
    what = f"Valve from 2-7 MPa and 0-60 C, {name} gas: largest error against flashes of the gas phase, K"
    evidence(COOLPROP, "peer").within(what, np.abs(errors).max(), high=0.05)


def test_the_valve_warns_where_a_full_flash_finds_liquid():
    gas, valve = Flash(RICH, gas_phase=False), Instance(GasValve(composition=RICH))
    dry = valve.step(1, inlet_temperature=45, inlet_pressure=7e6, mass_flow=1)
    assert dry.outlet_temperature == pytest.approx(gas.temperature(gas.enthalpy(45, 7e6), OUTLET), abs=0.05)
    with pytest.warns(UserWarning, match="hydrate|dew point") as caught:
        wet = valve.step(1, inlet_temperature=5, inlet_pressure=7e6, mass_flow=1)
    assert ["dew point" in str(warning.message) for warning in caught] == [False, True]
    assert gas.temperature(gas.enthalpy(5, 7e6), OUTLET) > wet.outlet_temperature + 1


@pytest.mark.parametrize("composition", [SOUTH_PARS, RICH])
def test_the_tables_are_right_wherever_they_answer(composition):
    valve, gas, answered = stepper(GasValve(composition=composition, outlet_pressure=12e6)), Flash(composition), 0
    for temperature, pressure in np.random.default_rng(2).uniform((-80, 1e5), (20, 12e6), (400, 2)):
        if not math.isnan(density := tabulated(composition).density(temperature, pressure)):
            assert density == pytest.approx(gas.at(temperature, pressure).rhomass(), rel=2e-3)
            answered += 1
        else:
            with pytest.raises(StepError, match="outside its tables"):
                valve(temperature, pressure)
    assert 150 < answered < 400


def test_heating_values_follow_from_enthalpies_of_formation():
    if "HFORMATION" not in CoolProp.get_global_param_string("parameter_list"):
        pytest.skip("needs a CoolProp that has enthalpies of formation")
    co2, water = (CoolProp.PropsSI("HFORMATION", name) for name in ("CO2", "Water"))
    alkanes = [item for name, item in CONSTITUENTS.items() if name.endswith("ane")]
    assert len(alkanes) == 12
    for item in alkanes:
        heat = CoolProp.PropsSI("HFORMATION", item.coolprop_name) - item.carbon_atoms * (co2 + water) - water
        assert item.heating_value == pytest.approx(heat / 1e3, rel=5e-4)


def test_a_composition_may_be_written_as_an_analysis_has_it():
    assert mole_fractions({"CH4": 90, "i-C4": 4, "CarbonDioxide": 6}) == mole_fractions(
        {"carbon dioxide": 0.06, "Methane": 0.9, "isobutane": 0.04}
    )


@pytest.mark.parametrize(
    ("composition", "message"),
    [
        ({"methane": 87.7}, "adds up to 87.7"),
        ({}, "adds up to 0"),
        ({"methane": 90, "ethene": 10}, '"ethene" is not a constituent'),
        ({"methane": 90, "CH4": 10}, "a second time"),
        ({"methane": 10, "propane": 90}, "less than half methane"),
        ({"methane": 101, "ethane": -1}, "greater than or equal to 0"),
    ],
)
def test_a_bad_composition_is_refused(composition, message):
    with pytest.raises(ValidationError, match=message):
        GasValve(composition=composition)


@pytest.mark.parametrize("slave", [GasValve(), Turboexpander(), GasSupply()])
@pytest.mark.parametrize(("temperature", "pressure"), [(15, 6000), (15, 12.1e6), (288, 5e6), (-85, 2e6)])
def test_a_state_outside_the_tables_is_an_error(slave, temperature, pressure):
    with pytest.raises(StepError, match="outside its tables"):
        stepper(slave)(temperature, pressure)
    assert stepper(slave)(temperature, pressure, flow=0).outlet_temperature == temperature


def test_an_outlet_outside_the_tables_is_an_error_too():
    with pytest.raises(StepError, match="outside its tables"):
        stepper(Turboexpander(outlet_pressure=2e5))(10, 7e6)
    with pytest.raises(StepError, match="outside its tables"):
        stepper(LineHeater())(10, 5e6, flow=0.01, heating_demand=1e5)


@pytest.mark.parametrize("slave", [GasValve(), GasValve(min_outlet_temperature=10), Turboexpander()])
@pytest.mark.parametrize("pressure", [OUTLET, 1.2e6])
def test_gas_that_arrives_at_or_below_the_set_pressure_passes_unchanged(slave, pressure):
    out = stepper(slave)(12.0, pressure)
    assert (out.outlet_temperature, out.leaving_pressure, out.enthalpy_rise) == (12.0, pressure, 0)


def test_a_first_valve_stands_open_for_cold_gas_and_stops_at_the_outlet_pressure_for_warm():
    valve = stepper(GasValve(min_outlet_temperature=10))
    assert (valve(7, 5e6).leaving_pressure, valve(7, 5e6).outlet_temperature) == (5e6, 7)
    assert valve(35, 3e6).leaving_pressure == OUTLET


def test_the_expander_and_its_supply_agree_with_direct_flashes(evidence):
    supply, expander, errors = stepper(GasSupply(expander={})), stepper(Turboexpander()), []
    for pressure in (2e6, 4.1e6, 7e6):
        inlet = GAS.temperature(GAS.enthalpy(5, pressure) + supply(5, pressure).heating_demand, pressure)
        out = expander(inlet, pressure)
        assert out.outlet_temperature == pytest.approx(10, abs=0.005)
        assert out.entropy_rise > 0
        errors.append(out.electric_power / (0.85 * 0.93 * 0.9 * GAS.isentropic_drop(inlet, pressure, OUTLET)) - 1)
    evidence(COOLPROP, "peer").within(
        "Turboexpander: largest error of the power, %", 100 * np.abs(errors).max(), high=0.02
    )


def test_gas_beyond_the_rated_power_is_throttled_and_needs_less_heat():
    demand = stepper(GasSupply(expander={"rated_power": 1e5}))(10, 5e6, 3).heating_demand
    assert demand == pytest.approx(stepper(GasSupply())(10, 5e6, 3).heating_demand + 1e5 / (0.93 * 0.9))
    inlet = GAS.temperature(GAS.enthalpy(10, 5e6) + demand / 3, 5e6)
    out = stepper(Turboexpander(rated_power=1e5))(inlet, 5e6, 3)
    assert (out.electric_power, out.outlet_temperature) == pytest.approx((1e5, 10), abs=0.005)


@pytest.mark.parametrize(("temperature", "pressure"), [(15, 101325), (0, 101325), (15.5556, 101560)])
def test_volume_is_taken_at_the_stated_standard_condition(temperature, pressure):
    supply = Instance(GasSupply(standard_temperature=temperature, standard_pressure=pressure))
    out = supply.step(1, inlet_temperature=15, inlet_pressure=5e6, volume_flow=2.0)
    assert out.gas_flow == pytest.approx(2 * GAS.at(temperature, pressure).rhomass(), rel=1e-6)


def test_the_exchanger_follows_the_closed_form_of_a_coil_in_a_bath():
    exchanger = stepper(GasExchanger())
    out = exchanger(10, 4e6, 2, water_inlet_temperature=30, water_mass_flow=0.8)
    rate = 2 * (GAS.enthalpy(out.outlet_temperature, 4e6) - GAS.enthalpy(10, 4e6)) / (out.outlet_temperature - 10)
    shell = out.water_outlet_temperature
    assert out.outlet_temperature == pytest.approx(shell - (shell - 10) * math.exp(-5000 / rate), abs=1e-3)
    assert out.heat == pytest.approx(0.8 * 4186 * (30 - shell))
    assert exchanger(10, 4e6, 2, water_inlet_temperature=5, water_mass_flow=0.8).heat == 0
    capped = exchanger(10, 4e6, 2, water_inlet_temperature=30, water_mass_flow=0.8, heating_demand=900)
    assert (capped.heat, capped.remaining_demand) == (900, 0)


def test_a_held_shell_gives_only_what_it_is_supplied():
    out = stepper(GasExchanger())(10, 5e6, 3, supplied_heat=1e5, heating_demand=4e5)
    assert out.heat_request > 2e5
    assert (out.heat, out.enthalpy_rise, out.remaining_demand) == pytest.approx((1e5, 1e5, 3e5))
    with pytest.raises(SettingError, match="what warms the shell"):
        stepper(GasExchanger())(10, 5e6)


def test_a_cold_bath_warms_up_along_the_exponential_of_its_water_mass():
    heater = stepper(LineHeater(water_mass=5000, capacity=5e4, initial_temperature=10, conductance=4000))
    steps = [heater(10, 4e6, 2, dt=5, heating_demand=2e5) for _ in range(1000)]
    rate = 2 * GAS.at(14, 4e6).cpmass()
    transfer = rate * -math.expm1(-4000 / rate)
    rise = 5e4 / transfer * -math.expm1(-transfer * 5000 / (5000 * 4186))
    assert steps[-1].bath_temperature - 10 == pytest.approx(rise, rel=2e-3)
    stored = 5000 * 4186 * (steps[-1].bath_temperature - 10)
    assert 5 * sum(0.4 * out.fuel_power - out.enthalpy_rise for out in steps) == pytest.approx(stored)
    assert steps[-1].unmet_load == pytest.approx(2e5 - steps[-1].heat)


def test_a_hot_bath_burns_nothing_and_overheats_the_gas_until_it_has_cooled():
    heater = stepper(LineHeater(water_mass=20_000, initial_temperature=60))
    first, *_, last = (heater(10, 4e6, 2, dt=600, heating_demand=5e4) for _ in range(100))
    assert (first.fuel_power, first.heat) == (0, pytest.approx(-first.stored_heat))
    assert first.heat > 2e5
    assert (last.fuel_power, last.heat) == pytest.approx((5e4 / 0.4, 5e4))
    idle = heater(25, 3e6, 2, heating_demand=0)
    assert (idle.fuel_power, idle.outlet_temperature, idle.bath_temperature) == (0, 25, last.bath_temperature)


@pytest.mark.parametrize(
    ("inputs", "message", "held"),
    [
        ({"heating_demand": 1e6}, "above the capacity", ("heating", 3 * 60e3)),
        ({"available_power": 1e4}, "available_power", ("electric_power", 1e4)),
        ({"source_mass_flow": 0.2}, "min_source_temperature", ("source_outlet_temperature", -10)),
        ({"load_temperature": 50}, "max_load_temperature", ("heating", 0)),
    ],
)
def test_the_bank_starts_units_as_needed_and_names_what_holds_it_back(inputs, message, held):
    bank = Instance(HeatPumpBank(units=3, capacity_line=(50e3, 1e3), cop_line=(3.0, 0.1)))
    free = {"heating_demand": 1e5, "source_inlet_temperature": 10, "source_mass_flow": 9}
    assert [bank.step(1, **free | {"heating_demand": 3e4 * n}).running_units for n in range(6)] == [0, 1, 1, 2, 2, 3]
    with pytest.warns(UserWarning, match=message):
        out = bank.step(1, **free | inputs)
    assert (getattr(out, held[0]), out.unmet_time) == (pytest.approx(held[1]), 1)
