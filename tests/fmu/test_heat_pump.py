"""Expected values are closed forms, worked in each test."""

import itertools

import pytest
from pydantic import ValidationError

from fmu.heat_pump import HeatPump
from fmu.hydronics import Pump
from fmu.slave import Instance

pytestmark = pytest.mark.filterwarnings("ignore:HeatPump")
BRINE = {"source_inlet_temperature": 5.0, "source_mass_flow": 1.0, "source_specific_heat": 4000.0}
WATER = {"load_mass_flow": 0.5, "load_specific_heat": 4000.0}


def step(settings, **inputs):
    return Instance(HeatPump(**{"heating_capacity": 1e4, "cooling_capacity": 1e4} | settings)).step(
        600, **BRINE | inputs
    )


def test_carnot_fraction_in_heating():
    outputs = step({"carnot_fraction": 0.4}, heating_demand=8e3, load_inlet_temperature=36, **WATER)
    assert outputs.load_outlet_temperature == pytest.approx(40)
    assert outputs.cop == pytest.approx(0.4 * 313.15 / 35)
    assert outputs.source_outlet_temperature == pytest.approx(5 - 8e3 * (1 - 1 / outputs.cop) / 4000)


def test_carnot_fraction_in_cooling_with_an_approach():
    outputs = step({"approach_temperature": 4}, cooling_demand=8e3, source_inlet_temperature=30)
    assert outputs.cop == pytest.approx(0.5 * 276.15 / 31)
    assert outputs.source_heat == pytest.approx(8e3 + outputs.electric_power)


def test_cop_is_capped_where_there_is_no_lift():
    assert step({}, cooling_demand=5e3).cop == pytest.approx(10)


def test_above_capacity_the_backup_helps_and_the_rest_is_unmet():
    with pytest.warns(UserWarning, match="above its capacity"):
        outputs = step({"backup_capacity": 3e3, "backup_efficiency": 0.75}, heating_demand=15e3)
    assert (outputs.heating, outputs.backup_heat, outputs.unmet_load) == pytest.approx((13e3, 3e3, 2e3))
    assert (outputs.backup_electric_power, outputs.unmet_time) == pytest.approx((4e3, 1))


@pytest.mark.parametrize(("entering", "compressor"), [(50, 8e3), (58, 4e3), (70, 0)])
def test_water_above_the_supply_limit_comes_from_the_backup(entering, compressor):
    outputs = step({"backup_capacity": 1e4}, heating_demand=8e3, load_inlet_temperature=entering, **WATER)
    assert outputs.heating - outputs.backup_heat == pytest.approx(compressor)
    assert outputs.load_outlet_temperature == pytest.approx(entering + 4)


def test_chilled_water_stops_at_its_limit():
    outputs = step({}, cooling_demand=8e3, load_inlet_temperature=6, **WATER)
    assert (outputs.load_outlet_temperature, outputs.unmet_load) == pytest.approx((4, 4e3))


@pytest.mark.parametrize(("mode", "entering", "limit"), [("heating", -6.5, -7), ("cooling", 44.5, 45)])
def test_brine_leaves_at_its_limit(mode, entering, limit):
    with pytest.warns(UserWarning, match=f"{mode} was held back"):
        outputs = step({}, source_inlet_temperature=entering, **{f"{mode}_demand": 8e3})
    assert outputs.source_outlet_temperature == pytest.approx(limit)
    assert outputs.unmet_load == pytest.approx(8e3 - getattr(outputs, mode))


def test_without_brine_it_stands_still():
    with pytest.warns(UserWarning, match="no brine flowed"):
        assert step({}, heating_demand=8e3, source_mass_flow=0).unmet_load == 8e3


def test_only_the_last_unit_cycles():
    full = step({}, heating_demand=1e4).electric_power
    cycling = {"part_load_degradation": 0.2}
    assert step(cycling, heating_demand=2.5e3).electric_power == pytest.approx(full * 0.25 / 0.85)
    assert step(cycling | {"units": 3}, heating_demand=12.5e3).electric_power == pytest.approx(full * (1 + 0.25 / 0.85))


def test_both_modes_share_a_step():
    outputs = step({}, heating_demand=7e3, cooling_demand=5e3)
    assert (outputs.heating, outputs.cooling, outputs.part_load_ratio) == pytest.approx((7e3, 3e3, 1))


def cooling_catalogue():
    points = list(itertools.product([10, 20], [15, 25, 35], [1.0, 2.0]))
    load, source, flow = map(list, zip(*points, strict=True))
    return {
        "load_temperature": load,
        "source_temperature": source,
        "source_mass_flow": flow,
        "capacity": [9000 + 300 * a - 80 * b + 500 * c for a, b, c in points],
        "power": [1000 + 10 * a + 50 * b - 100 * c for a, b, c in points],
    }


def test_a_linear_catalogue_is_met_between_its_points():
    settings = {"cooling_capacity": None, "cooling_catalogue": cooling_catalogue(), "units": 2}
    brine = {"source_inlet_temperature": 30, "source_mass_flow": 3.0}
    outputs = step(settings, cooling_demand=1e5, load_inlet_temperature=15, load_mass_flow=2, **brine)
    assert (outputs.cooling, outputs.electric_power) == pytest.approx((2 * 11850, 2 * 2500))


def test_a_mistyped_catalogue_is_refused():
    catalogue = cooling_catalogue()
    catalogue["capacity"][4] /= 10
    with pytest.raises(ValidationError, match="entry 5"):
        HeatPump(cooling_catalogue=catalogue)


@pytest.mark.parametrize(
    ("speed", "operation", "signal", "share"),
    [
        ("constant", "intermittent", 0.0, 0.0),
        ("constant", "intermittent", 0.1, 1.0),
        ("constant", "continuous", 0.0, 1.0),
        ("variable", "intermittent", 0.5, 0.5),
        ("variable", "intermittent", 7.0, 1.0),
        ("variable", "continuous", 0.0, 0.3),
    ],
)
def test_pump_flow_power_and_heat(speed, operation, signal, share):
    pump = Instance(Pump(design_mass_flow=2, design_power=400, speed=speed, operation=operation))
    outputs = pump.step(60, signal=signal, inlet_temperature=10, specific_heat=4000)
    assert (outputs.mass_flow, outputs.electric_power) == pytest.approx((2 * share, 400 * share**3))
    assert outputs.mass_flow * 4000 * (outputs.outlet_temperature - 10) == pytest.approx(outputs.electric_power)
