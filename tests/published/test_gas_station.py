"""The city gate stations of Ghezelbash (2014).

The station's logs were published only as figures, so whole systems run on a synthetic year. Their agreement shows
consistency, and where an input was scaled to the figure it shows less: those are marked "calibrated".
"""

import math

import numpy as np
import pytest

import cosim
from cosim.analysis.economics import appraise
from cosim.economics.cash_flow import appraise_flows
from fmu.ground import Borefield
from fmu.heat_pump.equation_fit import EquationFit
from fmu.slave import Instance
from fmu.station import GasExchanger, GasSupply, GasValve, HeatPumpBank, LineHeater, Turboexpander
from gas_support import OUTLET, run, stepper, whole_life
from published.test_heat_pump_catalogue import CAPACITY, LOAD, POWER, SOURCE

SOURCE_NAME = "Ghezelbash (2014)"
RECOMPUTED = "The equations of Ghezelbash (2014), recomputed with CoolProp and pygfunction"
# By inlet pressure in kPa. From 5, 15 and 25 C: the unheated outlet in C, and the duty in kJ/kg. Then the preheat for a
# valve in C, and for an expander the preheat and the work in kJ/kg, by the ideal-gas relation and for the real gas.
REFERENCE = {
    2200: ((2.34, 12.54, 22.72), (16.46, -5.47, -27.45), 12.51, (23.8, 24.8), (24.4, 26.0)),
    3000: ((-2.22, 8.34, 18.84), (26.25, 3.58, -19.05), 16.58, (42.2, 58.0), (43.3, 60.6)),
    4000: ((-8.08, 2.97, 13.90), (38.81, 15.12, -8.40), 21.42, (60.0, 90.3), (61.6, 94.1)),
    5000: ((-14.09, -2.51, 8.88), (51.71, 26.87, 2.40), 25.99, (74.4, 116.6), (76.2, 121.1)),
    6000: ((-20.23, -8.08, 3.81), (64.90, 38.81, 13.30), 30.28, (86.4, 138.9), (88.4, 143.8)),
    6687: ((-24.51, -11.94, 0.31), (74.10, 47.09, 20.83), 33.08, (93.8, 152.6), (95.8, 157.6)),
}
LINES = {"capacity_line": (59746, 1620.9), "cop_line": (2.7826, 0.0661)}


@pytest.fixture
def published(evidence):
    return evidence(SOURCE_NAME, "published")


@pytest.fixture
def consistent(evidence):
    return evidence(SOURCE_NAME, "consistent")


@pytest.fixture
def recomputed(evidence):
    return evidence(RECOMPUTED, "exact")


def test_01_density_and_heating_value(published):
    gas = GasValve().gas()
    published.close("Gas density at 15 C, kg/m3", gas.density(15, 101325), 0.7756, rel=0.003)
    published.close("Lower heating value, kJ/kg", gas.heating_value / 1e3, 45850, rel=0.003)
    assert gas.co2 * gas.density(15, 101325) == pytest.approx(2.00, abs=0.005)


def test_02_the_joule_thomson_coefficient(published):
    valve = stepper(GasValve())
    means = [1e6 * (15 - valve(15, 1e3 * kpa).outlet_temperature) / (1e3 * kpa - OUTLET) for kpa in REFERENCE]
    published.within("Joule-Thomson coefficient from 15 C and 2.2-6.7 MPa, K/MPa", [min(means), max(means)], 4.5, 6.5)


@pytest.mark.parametrize("kpa", REFERENCE)
def test_03_valve_temperatures_duties_and_preheat(recomputed, kpa):
    (outlets, duties, preheat, *expansions), pressure = REFERENCE[kpa], 1e3 * kpa
    valve, supply, heater = stepper(GasValve()), stepper(GasSupply()), stepper(LineHeater())
    ours = [valve(inlet, pressure).outlet_temperature for inlet in (5, 15, 25)]
    recomputed.close(f"Unheated outlet from {kpa} kPa and 5, 15, 25 C, C", ours, outlets, abs=0.3)
    ours = [supply(inlet, pressure).heating_demand / 1e3 for inlet in (5, 15, 25)]
    recomputed.close(f"Duty from {kpa} kPa and 5, 15, 25 C, kJ/kg", ours, np.maximum(duties, 0), rel=0.02, abs=0.3)
    assert heater(5, pressure, heating_demand=1e3 * ours[0]).outlet_temperature == pytest.approx(preheat, abs=0.3)
    for expansion, (inlet, work) in zip(("ideal_gas", "real_gas"), expansions, strict=True):
        demand = stepper(GasSupply(expander={"expansion": expansion}))(5, pressure).heating_demand
        hot = heater(5, pressure, heating_demand=demand).outlet_temperature
        out = stepper(Turboexpander(expansion=expansion))(hot, pressure)
        assert (hot, out.outlet_temperature) == (pytest.approx(inlet, abs=0.3), pytest.approx(10))
        assert -out.enthalpy_rise / 1e3 == pytest.approx(work, rel=0.02)


def test_03_the_operating_point_and_the_intermediate_pressure(recomputed):
    heater, first = stepper(LineHeater()), stepper(GasValve(min_outlet_temperature=10))
    plain = heater(10, 5e6, 3, heating_demand=stepper(GasSupply())(10, 5e6, 3).heating_demand)
    ours = [plain.heat / 1e3, 3600 * plain.fuel_flow]
    recomputed.close("3 kg/s at 10 C and 5 MPa, valve: duty in kW, fuel in m3/h", ours, [117.7, 29.79], rel=0.02)
    demand = stepper(GasSupply(expander={"expansion": "ideal_gas"}))(10, 5e6, 3).heating_demand
    warm = stepper(GasExchanger())(10, 5e6, 3, heating_demand=demand, supplied_heat=1e6)
    hot = heater(warm.outlet_temperature, 5e6, 3, heating_demand=warm.remaining_demand)
    power = stepper(Turboexpander(expansion="ideal_gas"))(hot.outlet_temperature, 5e6, 3).electric_power
    ours = [warm.outlet_temperature, warm.heat / 1e3, hot.heat / 1e3, 3600 * hot.fuel_flow, power / 1e3]
    what = "The same, expander: gas after the exchanger in C; heat pumps and heater in kW; fuel in m3/h; power in kW"
    recomputed.close(what, ours, [42.89, 240.3, 227.3, 57.53, 292.9], rel=0.02)
    ours = [first(*state).leaving_pressure / 1e3 for state in ((15, 6e6), (20, 6e6), (20, 5e6))]
    recomputed.close("Pressure at which throttled gas reaches 10 C, kPa", ours, [4966, 3923, 2974], rel=0.001)


def test_04_the_hydrate_temperature(published):
    out = stepper(GasValve())(30, 5e6)
    published.close("Hydrate temperature at 1724 kPa, C", out.outlet_temperature - out.hydrate_margin, 5.7, abs=0.5)


def test_05_fuel_from_the_heaters_input(published):
    low, high = (stepper(LineHeater())(10, 5e6, 5, heating_demand=400 * kw).fuel_flow for kw in (498, 1824))
    published.close(
        "Fuel at 498 kW in m3/day, and 1824 kW in m3/h", [86400 * low, 3600 * high], [1209, 184.7], rel=0.003
    )


@pytest.mark.parametrize(
    ("layout", "rows", "columns", "length", "expected"),
    [
        ("rectangle", 1, 1, 150, (1.480, 3.156, 4.371, 5.399, 5.746)),
        ("L", 5, 6, 100, (1.479, 3.151, 4.404, 6.658, 8.067)),
        ("L", 5, 5, 150, (1.480, 3.156, 4.428, 6.834, 8.487)),
        ("U", 4, 3, 150, (1.480, 3.156, 4.429, 7.136, 9.154)),
        ("rectangle", 3, 3, 150, (1.480, 3.156, 4.461, 7.981, 10.340)),
        ("L", 22, 23, 150, (1.480, 3.156, 4.433, 6.935, 8.742)),
    ],
)
def test_06_g_functions(recomputed, layout, rows, columns, length, expected):
    shape = {"layout": layout, "rows": rows, "columns": columns, "length": length, "spacing": 15}
    ground = {"ground_conductivity": 2.5, "ground_heat_capacity": 2.5e6, "ground_temperature": 10}
    model = {"borehole_radius": 0.1016, "boundary_condition": "uniform_heat_rate", "short_time": False}
    field = Borefield(**shape, **ground, **model, borehole_resistance=0.11)
    instance, heat = Instance(field), 2 * math.pi * 2.5 * field.count() * length
    steps = 86400 * np.diff([0, 1, 30, 365, 3650, 9125])
    ours = [instance.step(dt, mass_flow=20, imposed_heat=heat).wall_temperature - 10 for dt in steps]
    what = f"g at 1 and 30 days and 1, 10 and 25 years: {layout}, {field.count()} x {length} m"
    recomputed.close(what, ours, expected, rel=0.005)


@pytest.mark.parametrize("fitted_here", [False, True])
def test_07_and_08_the_bank_meets_the_catalogue_with_the_published_fit_and_with_its_own(published, fitted_here):
    load, source = ((np.array(column) - 32) / 1.8 for column in (LOAD, SOURCE))
    heat = 0.29307 * np.array(CAPACITY)
    columns = {"load_temperature": load, "source_temperature": source, "capacity": heat, "power": np.array(POWER)}
    catalogue = {name: column.tolist() for name, column in columns.items()} if fitted_here else None
    slave = HeatPumpBank(units=1, max_load_temperature=50, catalogue=catalogue)
    bank, fixed = Instance(slave), {"heating_demand": 1e6, "source_mass_flow": 3.0}
    with pytest.warns(UserWarning, match="above the capacity"):
        points = [
            bank.step(1, load_temperature=water, source_inlet_temperature=brine, **fixed)
            for water, brine in zip(load, source, strict=True)
        ]
    errors = np.array([(out.heating, out.electric_power) for out in points]).T / [heat, POWER] - 1
    what = f"WWG240, {'our' if fitted_here else 'the published'} fit: worst of 25 points in heat and in power, %"
    published.within(what, 100 * np.abs(errors).max(axis=1), high=2)
    if fitted_here:
        ours = EquationFit(slave.catalogue).coefficients[:, :3].ravel()
        published.close("WWG240: coefficients", ours, [-3.6354, -0.3590, 4.8172, -6.3789, 6.1975, 0.6545], abs=0.005)


def test_09_the_cop(published):
    bank, fixed = Instance(HeatPumpBank(**LINES)), {"heating_demand": 1e5, "source_mass_flow": 22}
    ours = [bank.step(1, source_inlet_temperature=brine, **fixed).cop for brine in (13.5, 8.9)]
    published.close("COP with brine of 13.5 and 8.9 C", ours, [3.68, 3.37], abs=0.01)


@pytest.mark.parametrize(
    ("example", "site", "controlled", "fuel", "saved", "first_hour", "investment"),
    [
        ("ground", "Kuhdasht", 124_515, 109_712, 14_803, 16.2, 30_600),
        ("ground-aligudarz", "Aligudarz", 150_325, 134_483, 15_842, 20.63, 36_242),
    ],
)
def test_10_to_15_the_ground_loop(consistent, example, site, controlled, fuel, saved, first_hour, investment):
    summary, _, highest = whole_life(example)
    against = summary["economics"]["baselines"]["controlled"]
    what, calibrated = f"{site}, ground loop", " (calibrated)" * (site == "Kuhdasht")
    consistent.close(
        f"{site}: controlled heater, m3/year (calibrated)", against["baseline_gas"] / 25, controlled, rel=0.03
    )
    consistent.close(f"{what}: fuel, m3/year{calibrated}", summary["overall"]["gas_volume"] / 25, fuel, rel=0.03)
    consistent.close(
        f"{what}: fuel saved by the ground, m3/year{calibrated}", against["gas_saved"] / 25, saved, rel=0.25
    )
    first = -run(example, {"study.years": None, "study.days": 1}).hourly["field.heat_to_ground"].iloc[0] / 1e3
    consistent.close(f"{what}: ground heat in the first hour, kW", first, first_hour, rel=0.15)
    consistent.close(f"{what}: investment, $", against["extra_investment"], investment, rel=0.03)
    reason = "The author holds the gas at 10 C even when it arrives colder; ours stays colder and takes more heat."
    consistent.missed(f"{what}: highest ground heat, kW", highest["exchanger.heat"] / 1e3, first_hour, reason)


def test_13_the_ground_loops_fuel_rises(consistent):
    fuel = 3600 * whole_life("ground")[1]["heater.fuel_flow"]
    consistent.close("Kuhdasht, ground loop: fuel in years 1 and 25, m3/h", fuel[[1, 25]], [12.16, 12.62], rel=0.03)
    assert (np.diff(fuel) > 0).all()


@pytest.mark.parametrize(
    ("site", "investment", "as_operated", "fuel", "figures"),
    [
        ("Kuhdasht", 30_600, 15.08, 109_712.2, (17_500, 20, 8)),
        ("Aligudarz", 36_242, 23.94, 134_483, (123_423, 56, 2.35)),
    ],
)
def test_16_the_ground_loops_economics_from_its_published_fuel(published, site, investment, as_operated, fuel, figures):
    ours = appraise(investment, 0.27 * (8760 * as_operated - fuel), 25, 0.12)
    published.close(f"{site}, ground loop: NPV, $", ours.npv, figures[0], rel=0.05)
    published.close(f"{site}, ground loop: IRR, %", 100 * ours.irr, figures[1], abs=1)
    published.close(f"{site}, ground loop: discounted payback, years", ours.discounted_payback, figures[2], abs=0.4)


def test_17_to_20_the_expander_with_heat_pumps(consistent, published):
    summary, years, _ = whole_life("expander")
    ends, what = years.loc[[1, 25]], "Kuhdasht, expander"
    ground, compressors = -ends["field.heat_to_ground"] / 1e3, ends["heat_pumps.electric_power"] / 1e3
    consistent.close(f"{what}: ground heat in years 1 and 25, kW", ground, [99.73, 96.18], rel=0.04)
    consistent.close(f"{what}: compressors in years 1 and 25, kW", compressors, [39.68, 43.23], rel=0.04)
    brine = ends["field.outlet_temperature"]
    consistent.close(f"{what}: brine in years 1 and 25, C (calibrated)", brine, [13.5, 8.9], abs=0.8)
    alone = summary["economics"]["baselines"]["expander_alone"]
    fuel = np.array([alone["baseline_gas"], summary["overall"]["gas_volume"]]) / (25 * 8760)
    consistent.close(f"{what}: fuel without and with heat pumps, m3/h", fuel, [69.57, 34.31], rel=0.05)
    published.close(f"{what}: investment at 466 kW, $", summary["economics"]["extra_investment"], 598_100, rel=0.01)
    reason = "The published figure is the share of the fuel that remains."
    consistent.missed(f"{what}: fuel saved by the heat pumps, %", 100 * (1 - fuel[1] / fuel[0]), 49.31, reason)
    assert alone["npv"] < 0  # The profit is the expander's: the heat pumps use more in power than they save in gas.


def test_21_the_expanders_economics_from_its_published_flows(published):
    sold = 139.6 - (139.6 - 136) * np.log(np.arange(1, 26)) / np.log(25)  # kW, falling as the ground cools
    ours = appraise_flows(598_100, 8760 * (0.10 * sold - 0.07 * (34.31 - 15.08)), 0.12)
    published.close("Kuhdasht, expander: NPV, $", ours.npv, 250_391, rel=0.05)
    published.close("Kuhdasht, expander: discounted payback, years", ours.discounted_payback, 10.1, abs=1)
    published.missed("Kuhdasht, expander: IRR, %", 100 * ours.irr, 15, "The published NPV itself implies 17.8 %.")


def test_figures_that_need_the_daily_logs(consistent):
    reason = "The daily logs were published only as figures, and the synthetic year is monthly."
    summary, _, highest = whole_life("expander")
    consistent.missed("Kuhdasht, expander: peak power, kW", highest["expander.electric_power"] / 1e3, 466, reason)
    as_operated = summary["economics"]["baselines"]["as_operated"]["baseline_gas"] / 25
    consistent.close("Kuhdasht: heater as operated, m3/year (calibrated)", as_operated, 133_226, rel=0.01)
    as_operated = whole_life("ground-aligudarz")[0]["economics"]["baselines"]["as_operated"]["baseline_gas"] / 25
    consistent.close("Aligudarz: heater as operated, m3/year (calibrated)", as_operated, 218_452, rel=0.01)


def test_energy_closes_in_each_step():
    hourly = run("expander").hourly
    assert np.allclose(
        hourly["heat_pumps.electric_power"] - hourly["field.heat_to_ground"], hourly["heat_pumps.heating"]
    )
    heat = hourly["heat_pumps.heating"] + 0.4 * hourly["heater.fuel_power"]
    shaft = hourly["expander.electric_power"] / (0.9 * 0.93)
    assert np.allclose(hourly["expander.outlet_temperature"], 10)
    plain = run("baseline").hourly  # The gas has the same ends there, so its duty is the rise in enthalpy.
    assert np.allclose(heat, plain["heater.heat"] + shaft)
    hourly = run("ground").hourly
    assert np.allclose(0.4 * hourly["heater.fuel_power"] - hourly["field.heat_to_ground"], plain["heater.heat"])


def test_the_ground_gives_less_each_year_and_fastest_at_first():
    loop, years = whole_life("ground")[1], whole_life("expander")[1]
    falling = [-loop["field.heat_to_ground"], -years["field.heat_to_ground"], years["field.outlet_temperature"]]
    for figure in [*falling, years["heat_pumps.cop"], -years["heat_pumps.electric_power"]]:
        assert (np.diff(figure) < 0).all()
        assert (np.diff(figure, 2) > 0).all()
    assert np.allclose(years["heater.fuel_flow"], years["heater.fuel_flow"][1], rtol=1e-9, atol=0)


def test_an_l_yields_more_than_a_u_and_that_more_than_a_square(recomputed):
    means = [-whole_life("ground-aligudarz")[1]["field.heat_to_ground"].mean()]
    for layout, rows in (("U", 4), ("rectangle", 3)):
        shape = {"components.field.layout": layout, "components.field.rows": rows, "components.field.columns": 3}
        means.append(
            run("ground-aligudarz", shape | {"study.step": 86400}, 25).summary["overall"]["heat_from_ground"] / 219
        )
    assert means[0] > means[1] > means[2]
    what = "Aligudarz, ground loop: heat of a U and of a square over that of an L"
    recomputed.close(what, np.divide(means[1:], means[0]), [6.94 / 7.06, 6.70 / 7.06], rel=0.005)


def test_the_ground_recovers_in_five_idle_months(tmp_path):
    study = cosim.examples("station-ground-aligudarz", tmp_path / "mine")
    flows = [3.91, 0, 0, 0, 0, 0, *[3.91] * 6]  # The same gas before and after the pause.
    log = study.with_name("synthetic-year.csv")
    header, *rows = log.read_text().splitlines()
    log.write_text(
        "\n".join([header, *(f"{row.split(',')[0]},14,6200,{x},10" for row, x in zip(rows, flows, strict=True))])
    )
    hourly = cosim.run(study, overrides={"study.years": 2, "economics": None}).hourly
    heat = -hourly["field.heat_to_ground"].to_numpy().reshape(-1, 24).mean(axis=1)
    assert not heat[365 + 31 : 365 + 186].any()
    assert heat[365 + 186] > 1.2 * heat[365 + 30] > 0


@pytest.mark.parametrize(("example", "site"), [("expander", "Kuhdasht"), ("expander-aligudarz", "Aligudarz")])
def test_the_chosen_fields_keep_the_brine_above_its_limit_with_seven_units(consistent, example, site):
    summary, _, highest = whole_life(example)
    consistent.within(f"{site}, expander: coldest brine, C", summary["overall"]["min_field_outlet_temperature"], low=-7)
    consistent.within(f"{site}, expander: most units running", highest["heat_pumps.running_units"], high=7)
    assert summary["overall"]["unmet_hours"] == 0  # So the seven were enough, and not merely all that there were.


def test_the_ground_loop_does_not_pay_at_the_domestic_price():
    def npv(example, baseline):
        against = whole_life(example)[0]["economics"]["baselines"][baseline]
        return (against["npv"] + against["extra_investment"]) * 0.07 / 0.27 - against["extra_investment"]

    assert max(npv("ground", "as_operated"), npv("ground", "controlled"), npv("ground-aligudarz", "controlled")) < 0
    assert npv("ground-aligudarz", "as_operated") > 0  # Against the source's claim: burner control alone pays for it.
