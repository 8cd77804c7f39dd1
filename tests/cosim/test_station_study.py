"""A gas station in a study: its line, its logs, its economics, its sizing and its sweep."""

import numpy as np
import pytest

import cosim
from cosim.economics.cash_flow import present_values
from gas_support import OUTLET, RICH, Flash, run
from support import geocosim, write_csv

GAS = Flash()
PSI = 6894.757293168


def own_log(folder, rows, pressure_unit="kPa", flow_unit="kg/s", **columns):
    """Write a log of hours or days, and return the overrides that put it into an example."""
    path = write_csv(folder / "log.csv", **columns)
    signals = {
        "inlet_temperature": {"column": "T", "unit": "degC"},
        "inlet_pressure": {"column": "P", "unit": pressure_unit},
        "flow": {"column": "F", "unit": flow_unit},
    }
    log = {"type": "series", "file": str(path), "interval": rows, "signals": signals}
    changes = {"components.log": log}
    if flow_unit.startswith("m3"):
        changes |= {"components.supply.inputs.mass_flow": None, "components.supply.inputs.volume_flow": "log.flow"}
    return changes


@pytest.mark.parametrize(
    ("rows", "count", "pressure", "flow"),
    [
        ("month", 12, ("kPa", 5000), ("kg/s", 3)),
        (86400, 365, ("barg", 50 - 1.01325), ("m3/h", 3 * 3600 / GAS.at(15, 101325).rhomass())),
        (3600, 8760, ("psig", (5e6 - 101325) / PSI), ("kg/h", 3 * 3600)),
    ],
)
def test_one_log_in_any_units_gives_the_fuel_that_coolprop_does(tmp_path, rows, count, pressure, flow):
    changes = own_log(
        tmp_path, rows, pressure[0], flow[0], T=[10] * count, P=[pressure[1]] * count, F=[flow[1]] * count
    )
    duty = 3 * (GAS.enthalpy(10, OUTLET) - GAS.enthalpy(10, 5e6))
    assert run("baseline", changes).summary["overall"]["gas"] == pytest.approx(8.76 * duty / 0.4, rel=1e-4)


@pytest.mark.parametrize("example", ["baseline", "ground", "pv-heat-pump", "expander"])
def test_idle_hours_low_pressures_and_warm_gas_are_normal_operation(tmp_path, example):
    random = np.random.default_rng(3)
    temperature = random.uniform(3, 40, 8760)
    pressure = random.choice([1200, 1724, 1724.01, 2200, 3100, 5000, 6687], 8760)
    flow = random.choice([0, 1e-6, 0.08, 1.5, 4.4], 8760)
    pressure[(flow == 0) & (temperature < 10)] = 0  # A station that is shut down.
    results = run(example, own_log(tmp_path, 3600, T=temperature, P=pressure, F=flow))
    hourly, summary = results.hourly, results.summary
    assert summary["unconverged_steps"] == 0
    assert summary["energy_balance_error"] < 1e-6
    flowing, burning = hourly["log.flow"] > 0, hourly["heater.fuel_power"] > 1e-3
    outlet = hourly["expander.outlet_temperature" if example == "expander" else "valve.outlet_temperature"]
    assert np.allclose(outlet[burning], 10, atol=1e-3)
    assert outlet[flowing].min() > 10 - 1e-3
    assert outlet[flowing].max() > 35
    assert burning.any()
    assert not burning[~flowing].any()
    if example != "ground":
        assert summary["overall"]["min_hydrate_margin"] == pytest.approx(10 - 5.84, abs=0.01)


def test_a_pressure_in_the_wrong_unit_stops_the_run_with_its_place_and_time():
    with pytest.raises(cosim.RunError, match=r"supply failed at \d+-03-21 00:00: .*outside its tables.*= 6200,"):
        run("baseline", {"components.log.signals.inlet_pressure.unit": "Pa"})


def test_the_line_shares_the_supplys_gas_and_pressure_and_the_expanders_efficiency():
    changes = {"components.supply.composition": RICH, "components.supply.outlet_pressure": 2.5e6}
    changes |= {"components.supply.standard_temperature": 0, "components.expander.isentropic_efficiency": 0.7}
    hourly, rich = run("expander", changes).hourly, Flash(RICH)
    assert np.allclose(hourly[["expander.outlet_temperature", "expander.leaving_pressure"]], [10, 2.5e6])
    first = hourly.iloc[0]
    work = 0.7 * rich.isentropic_drop(first["heater.outlet_temperature"], 6.2e6, 2.5e6)
    assert first["expander.electric_power"] == pytest.approx(2.38 * work * 0.9 * 0.93, rel=1e-4)
    carbon_atoms, moles = 0.8 + 2 * 0.1 + 3 * 0.05 + 4 * 0.02 + 0.02, rich.at(0, 101325).rhomolar()
    assert first["heater.co2_flow"] / first["heater.fuel_flow"] == pytest.approx(
        carbon_atoms * moles * 0.04401, rel=1e-4
    )


def test_a_logged_outlet_pressure_reaches_the_whole_line():
    signal = {"column": "Inlet pressure", "unit": "kPa", "scale": 0.3}
    changes = {"components.log.signals.low": signal, "components.valve.inputs.pressure_setpoint": "log.low"}
    hourly = run("ground", changes).hourly
    assert np.allclose(hourly["valve.leaving_pressure"], 0.3 * hourly["log.inlet_pressure"])
    assert np.allclose(hourly["valve.outlet_temperature"], 10)


@pytest.mark.parametrize(
    ("example", "key", "value", "message"),
    [
        ("ground", "heater.inputs.inlet", "exchangr.outlet", 'no component "exchangr". Did you mean "exchanger"'),
        ("ground", "heater.inputs.inlet", "first_valve.outlet", "first_valve.outlet feeds 2 inlets. Give each branch"),
        ("ground", "heater.inputs.inlet", "pump.outlet", 'pump has no gas outlet "outlet"'),
        ("ground", "first_valve.inputs.inlet", "valve.outlet", "no gas_supply lies upstream"),
        ("ground", "heater.inputs.mass_flow", 2.0, "sets `mass_flow` too"),
        ("ground", "valve.composition", RICH, "valve.composition: differs from that of supply"),
        ("ground", "valve.outlet_pressure", 2e6, "valve.outlet_pressure: differs from that of supply"),
        ("ground", "first_valve.outlet_pressure", 1e6, "at the end of the line"),
        ("ground", "supply.outlet_pressure", 1724, "outlet_pressure: should be greater than or equal to 80000 Pa"),
        ("ground", "supply.inputs.volume_flow", 1.0, "either `mass_flow` or `volume_flow`"),
        ("ground", "supply.composition.methane", 8.77, "supply.composition: it adds up to 21.06"),
        ("ground", "supply.expander", {}, "supply.expander: is taken from the line"),
        ("expander", "trim", {"type": "gas_valve", "inputs": {"inlet": "expander.outlet"}}, "must end its line"),
        ("expander", "heat_pumps.cop_line", None, "give both `capacity_line` and `cop_line`"),
    ],
)
def test_a_bad_line_is_refused(example, key, value, message):
    with pytest.raises(cosim.InputError, match=message):
        run(example, {f"components.{key}": value})


def test_the_command_shows_fuel_co2_and_payback_against_both_baselines(tmp_path):
    printed = geocosim("run", "station-ground", "-o", tmp_path / "out", "--set", "study.years=1").stdout
    figures = [
        f"{name} against {case}"
        for name in ("Net present value", "Payback", "Gas saved")
        for case in ("as operated", "controlled")
    ]
    assert [line for line in [*figures, "Fuel", "CO2 of the fuel", "synthetic"] if line not in printed] == []


def test_an_off_grid_plant_is_priced_by_its_gas_its_upkeep_and_its_renewals():
    summary = cosim.run("station-pv-heat-pump", overrides={"study.years": 1, "economics.years": 24}).summary
    fuel, against = summary["overall"]["gas_volume"], summary["economics"]["baselines"]["controlled"]
    plain = run("baseline").summary["overall"]
    assert summary["economics"]["investment"]["battery"] == pytest.approx(150 * 706)
    savings = np.full(24, 0.27 * (plain["gas_volume"] - fuel) - 3000)
    savings[[7, 15]] -= 150 * 706
    investment = 900 * 387 + 150 * 706 + 3 * 17000 + 20 * 20 * 150
    assert against["npv"] == pytest.approx(present_values(savings, 0.12).sum() - investment)
    assert against["co2_saved"] == pytest.approx(
        24 * (plain["co2"] - summary["overall"]["co2"])
    )  # None for spilled power.


@pytest.mark.parametrize(
    ("without", "message"),
    [
        (["first_valve", "exchanger", "pump", "field", "feld"], 'controlled.without: .* "feld". Did you mean "field"'),
        (["field"], "That is with the changes of economics.baselines.controlled"),
    ],
)
def test_a_baseline_that_removes_the_wrong_components_is_refused(without, message):
    with pytest.raises(cosim.InputError, match=message):
        cosim.run("station-ground", overrides={"economics.baselines.controlled.without": without})


def test_sizing_finds_the_cheapest_array_and_battery_for_a_share_of_unmet_hours():
    short = {"study.years": 1, "economics.years": 25, "sizing.max_unmet_share": 0.02}
    summary = cosim.size("station-pv-heat-pump", overrides=short).summary
    power, capacity = summary["sizing"]["rated_power"], summary["sizing"]["capacity"]

    def unmet(power, capacity):
        sizes = {"components.array.rated_power": power, "components.battery.capacity": capacity}
        return run("pv-heat-pump", sizes).summary["overall"]["unmet_hours"] / 8760

    assert unmet(power, capacity) == summary["sizing"]["unmet_share"] <= 0.02
    per_joule = 150 / 3.6e6 * (1 + 1.12**-8 + 1.12**-16 + 1.12**-24)
    budget = 0.96 * (0.9 * power + per_joule * capacity)
    for other in capacity * np.array([0.5, 0.75, 1, 1.3, 1.8]):
        assert unmet((budget - per_joule * other) / 0.9, other) > 0.02
    assert summary["economics"]["investment"]["array"] == pytest.approx(0.9 * power)


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"components.heat_pumps.units": 1}, cosim.RunError, "what else holds the plant back"),
        ({"components.battery.max_power": 100}, cosim.RunError, "No array and battery"),
        ({"economics.investment.battery": None}, cosim.InputError, "by their prices"),
        ({"sizing.min_outlet_temperature": -7}, cosim.InputError, "Size the borefield on its own"),
    ],
)
def test_sizing_says_why_it_cannot(changes, error, message):
    with pytest.raises(error, match=message):
        cosim.size("station-pv-heat-pump", overrides={"study.years": 1} | changes)


def test_the_sweep_passes_over_a_better_npv_that_breaks_the_brine_limit():
    dear_drilling = {"economics.drilling": 60, "sweep.grid": {"components.field.length": [125]}}
    short = {"study.years": 1, "economics.years": 25, "economics.baselines.expander_alone": None}
    sweep = cosim.sweep("station-expander", overrides=dear_drilling | short, workers=1)
    table = sweep.table
    allowed = table["min_field_outlet_temperature"] >= -7
    assert (table["rank"].notna() == allowed).all()
    assert table["controlled.npv"].iloc[0] == table["controlled.npv"][allowed].max() < table["controlled.npv"].max()
    assert table["components.field.layout"].nunique() == 3
    assert {"as_operated.npv", "controlled.npv"} <= set(sweep.lines(1)[0])
