"""The January day and the peak hour of Abedian (2016), through our collector, exchanger and heat pumps."""

import functools
import math

import numpy as np
import pytest
from scipy.optimize import brentq

import cosim
from fmu.ground import Borefield
from fmu.heat_pump import HeatPump, VapourCompressionHeatPump
from fmu.hydronics import HeatExchanger
from fmu.slave import Instance
from fmu.solar import FlatPlateCollector
from support import write_study

SOURCE = "Abedian (2016)"
LOAD = [6.4, 6.9, 7.4, 7.9, 8.3, 8.6, 8.8, 9.0, 8.4, 7.2, 6.0, 5.1]
LOAD += [3.7, 2.9, 2.2, 1.5, 1.7, 2.4, 2.8, 3.3, 3.9, 4.6, 5.2, 5.8]
AIR = dict(enumerate([-6.2, -3.0, 0.6, 4.6, 8.5, 11.4, 13.3, 14.0, 13.3], 8))
SUN = dict(enumerate([406.80, 464.32, 666.70, 789.49, 825.62, 775.00, 634.83, 405.67, 132.05], 8))
HOURS = [8, 9, 11, 12, 13, 15, 16]
PUBLISHED = {
    "first efficiency": [0.36, 0.47, 0.68, 0.71, 0.72, 0.67, 0.33],
    "first heat": [341.19, 505.14, 1235.0, 1354.7, 1294.0, 625.99, 102.52],
    "first outlet": [36.88, 37.79, 41.83, 42.50, 42.16, 38.46, 35.56],
    "second efficiency": [0.32, 0.42, 0.62, 0.65, 0.67, 0.62, 0.31],
    "second heat": [306.67, 456.86, 1131.0, 1250.5, 1202.5, 587.43, 96.36],
    "second outlet": [38.587, 40.327, 48.101, 49.426, 48.824, 41.719, 36.101],
    "brine": [8.345, 8.998, 11.913, 12.410, 12.184, 9.520, 7.413],
    "cop": [4.3707, 4.4138, 4.5994, 4.6298, 4.6160, 4.4479, 4.3081],
    "electric_power": [1921.9, 1631.2, 1108.9, 799.2, 628.2, 337.2, 394.6],
    "source_heat": [-6478.1, -5568.8, -3991.1, -2900.8, -2271.8, -1162.8, -1305.4],
}
TESTED = {"test_mass_flow": 0.042, "test_specific_heat": 4300}
# The published rise of the brine is 0.375 of the solar loop's, which a flow of 0.28 kg/s cannot have: that would take
# 16 % more heat than the collectors gave. Our exchanger conserves energy, so the convention needs this smaller flow.
CONSERVING, AS_PUBLISHED = 0.28, 0.084 * 4300 / 0.375 / 4000
DEAD = 294.15


def collect(hour, inlet=35.0, modules=1, in_series=1):
    collector = Instance(FlatPlateCollector(modules=modules, modules_in_series=in_series, **TESTED))
    fluid = {"inlet_temperature": inlet, "mass_flow": 0.042 * modules / in_series, "specific_heat": 4300}
    return collector.step(3600, irradiance=SUN[hour], air_temperature=AIR[hour], **fluid)


@functools.cache
def brine(hour, flow):
    """Return the brine that enters the heat pump. The source holds the two returns at 35 and 7 C."""
    if hour not in SUN:
        return 7.0
    hot = collect(hour, modules=4, in_series=2).outlet_temperature
    solar = {"hot_inlet_temperature": hot, "hot_mass_flow": 0.084, "hot_specific_heat": 4300}
    exchanger = Instance(HeatExchanger(effectiveness=(hot - 35) / (hot - 7)))
    ground = {"cold_inlet_temperature": 7, "cold_mass_flow": flow, "cold_specific_heat": 4000}
    return exchanger.step(3600, **solar, **ground).cold_outlet_temperature


def heat_pump(hour, entering, slope=0.01597):
    curve = 4.28 * np.polynomial.Polynomial([1, slope, -0.000159])(np.polynomial.Polynomial([-7, 1])).coef
    unit = Instance(HeatPump(heating_capacity=12e3, heating_cop_curve=tuple(curve)))
    return unit.step(3600, heating_demand=1e3 * LOAD[hour], source_inlet_temperature=entering, source_mass_flow=0.28)


def test_a6_collectors_in_series(evidence):
    check = evidence(SOURCE, "consistent").close
    first = [collect(hour) for hour in HOURS]
    second = [collect(hour, before.outlet_temperature) for hour, before in zip(HOURS, first, strict=True)]
    for name, results in (("first", first), ("second", second)):
        what = f"January day, {name} collector of a string:"
        check(f"{what} heat, W", [item.heat for item in results], PUBLISHED[f"{name} heat"], rel=0.002)
        check(f"{what} outlet, C", [item.outlet_temperature for item in results], PUBLISHED[f"{name} outlet"], abs=0.02)
        check(f"{what} efficiency", [item.efficiency for item in results], PUBLISHED[f"{name} efficiency"], abs=0.011)
    field = [collect(hour, modules=4, in_series=2).heat for hour in HOURS]
    assert field == pytest.approx([2 * (one.heat + two.heat) for one, two in zip(first, second, strict=True)])


@pytest.mark.parametrize(
    ("flow", "slope", "kelvin", "share", "how"),
    [
        (AS_PUBLISHED, 0.01597, 0.01, 0.003, "by the author's convention"),
        (AS_PUBLISHED, 0.0155, 0.01, 0.003, "the same with the printed COP slope"),
        (CONSERVING, 0.01597, 0.8, 0.015, "with energy conserved"),
    ],
)
def test_a7_a8_the_boosted_heat_pump(evidence, flow, slope, kelvin, share, how):
    check = evidence(SOURCE, "consistent").close
    check(f"Entering brine, C, {how}", [brine(hour, flow) for hour in HOURS], PUBLISHED["brine"], abs=kelvin)
    results = [heat_pump(hour, brine(hour, flow), slope) for hour in HOURS]
    for name, title in (("cop", "COP"), ("electric_power", "Compressor, W"), ("source_heat", "Heat to the brine, W")):
        check(f"{title}, {how}", [getattr(item, name) for item in results], PUBLISHED[name], rel=share)


def test_a9_a10_januarys_electricity(evidence):
    def january(entering):
        return 31 * sum(heat_pump(hour, entering(hour)).electric_power for hour in range(24)) / 1000

    alone = january(lambda hour: 7.0)
    boosted = [january(lambda hour, flow=flow: brine(hour, flow)) for flow in (AS_PUBLISHED, CONSERVING)]
    check = evidence(SOURCE, "consistent")
    check.close("January's compressor energy without collectors, kWh", alone, 941.59, rel=0.0005)
    check.close("The same with them: by the author's convention, and conserving", boosted, 928.80, rel=0.003)
    check.close("January's saving by the author's convention, kWh", alone - boosted[0], 12.79, abs=0.5)
    reason = "The published brine takes 16 % more heat than the collectors give."
    check.missed("January's saving with energy conserved, kWh", alone - boosted[1], 12.79, reason)


def test_a11_a12_exergy_of_compressor_and_valve(evidence):
    from CoolProp.CoolProp import PropsSI

    # The source's state 2 is isentropic, and its refrigerant flows at 0.05 kg/s.
    cycle = {"isentropic_efficiency": 1, "superheat": 3.47, "heating_supply_temperature": 36.4, "load_approach": 6.6}
    unit = Instance(VapourCompressionHeatPump(heating_capacity=12e3, **cycle))
    state = unit.step(3600, heating_demand=9400, source_inlet_temperature=7, source_mass_flow=0.28)
    enthalpy, entropy = (PropsSI(name, "T", DEAD, "P", 101325, "R410A") for name in "HS")
    suction, discharge, liquid, expanded = (
        (getattr(state, f"{point}_enthalpy") - enthalpy - DEAD * (getattr(state, f"{point}_entropy") - entropy)) / 1e3
        for point in ("suction", "discharge", "liquid", "expanded")
    )
    check = evidence(SOURCE, "consistent")
    check.close("Peak hour: refrigerant, kg/s", state.refrigerant_mass_flow, 0.05, rel=0.01)
    check.close("Pressures, kPa", [state.suction_pressure / 1e3, state.discharge_pressure / 1e3], [750, 2600], rel=0.01)
    # The source charges the compressor with its listed power over both efficiencies.
    power, gained = 2.10 / 0.68, 0.05 * (discharge - suction)
    check.close("Compressor: exergy destroyed, kW", power - gained, 1.3465, rel=0.015)
    check.close("Compressor: exergy efficiency, %", 100 * gained / power, 56.3, abs=1)
    check.close("Valve: exergy destroyed, kW, from CoolProp's states", 0.05 * (liquid - expanded), 0.3706, rel=0.1)
    check.close("Valve: exergy efficiency, %", 100 * expanded / liquid, 91.3, abs=1)
    reason = "Its own states give 0.53 kW, and its heat rates do not close."
    air = 9.0 * (1 - DEAD * math.log(309.55 / 290.95) / 18.6)
    check.missed("Condenser: exergy destroyed, kW", 0.05 * (discharge - liquid) - air, 0.267, reason)
    sunlight = collect(8, modules=4, in_series=2).sunlight / 1e3
    reason = "It is more than the exergy of all the light, which is our figure here."
    check.missed("Collectors at 08:00: exergy destroyed, kW", sunlight * (1 - 4 / 3 * DEAD / 6000), 3.58, reason)


def test_a13_exergy_of_the_borehole(tmp_path, evidence):
    # The source's states are those of water: 0.8 C in and 7 C out, at 400 kPa. The length is what gives that.
    ground = {"ground_conductivity": 2.5, "ground_heat_capacity": 2.51e6, "ground_temperature": 16}
    ground |= {"borehole_resistance": 0.091, "short_time": False}
    inputs = {"inlet_temperature": 0.8, "mass_flow": 0.28, "specific_heat": 4207}
    outlet = lambda length: Instance(Borefield(length=length, **ground)).step(3600, **inputs).outlet_temperature  # noqa: E731
    field = {"type": "borefield", "length": brentq(lambda length: outlet(length) - 7, 60, 90, xtol=0.01), **ground}
    sections = {"study": {"days": 1}, "components": {"field": field | {"inputs": inputs}}, "exergy": {"dead_state": 21}}
    hour = cosim.run(write_study(tmp_path, sections)).hourly.iloc[0] / 1000
    from_fluid = hour["field.exergy_supplied"]
    to_ground = (
        hour["field.exergy_product"] * 6.8 / -hour["field.heat_to_ground"]
    )  # It lists 6.8 kW; its states give 7.3.
    leaving = 0.28 * (4.207 * (280.15 - DEAD - DEAD * math.log(280.15 / DEAD)) + (400 - 101.325) / 1000)
    check = evidence(SOURCE, "consistent").close
    check("Borehole: exergy destroyed, kW", from_fluid - to_ground, 0.3212, rel=0.05)
    efficiency = 100 * leaving / (leaving + from_fluid - to_ground)
    check("Borehole: exergy efficiency, %, as all that leaves over all that enters", efficiency, 61.55, abs=2.5)
