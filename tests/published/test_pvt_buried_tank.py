"""The PV/T plant of Karami, Sarhaddi and Sobhnamayan (2019), with closed forms for its parts.

The paper gives no weather, so its sensitivities are checked on a synthetic dry continental year.
"""

import functools
import math

import numpy as np
import pytest

import cosim
from fmu.ground import BuriedTank, GroundWave
from fmu.slave import Instance
from fmu.slave.contract import pack
from fmu.solar import PvtCollector
from fmu.solar.diode import at_conditions, maximum_power
from support import write_csv, write_study

SOURCE = "Karami, Sarhaddi and Sobhnamayan (2019)"
SPHERE, RECOMPUTED = "A sphere in infinite ground", "The PV/T plant's equations, solved separately"
DAY, DAYS = 86400, [1, 30, 365, 3650]
OTHER_MODULE = {
    "short_circuit_current": 4.8,
    "open_circuit_voltage": 21.7,
    "max_power_current": 4.4,
    "max_power_voltage": 17.0,
}
MONTHS = np.repeat(np.arange(12), 24 * np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]))


def test_e1_a_wall_held_above_the_ground(evidence):
    tank, now, heat = Instance(BuriedTank(initial_temperature=25)), 0.0, []
    for days in DAYS:
        for time in np.geomspace(max(now, 1.0), days * DAY, 800)[1:]:
            outputs, now = tank.step(time - now, inlet_temperature=25, mass_flow=1e6), time
        heat.append(outputs.heat_to_ground)
    what = "Heat through a wall 10 K above the ground after 1, 30, 365 and 3650 days, W"
    evidence(SPHERE, "exact").close(what, heat, [7793, 1977, 1051, 796.2], rel=0.01)


@pytest.mark.parametrize("steps", [1, 50])
def test_e2_constant_heat_at_any_step(evidence, steps):
    rises = []
    for days in [*DAYS, 1e6]:
        tank = Instance(BuriedTank(initial_temperature=15))
        rises.append([tank.step(days * DAY / steps, imposed_heat=1000) for _ in range(steps)][-1].temperature - 15)
    what = f"Rise of the water under 1 kW at those times and in the end, K, in {steps} steps"
    evidence(SPHERE, "exact").close(what, rises, [0.0644, 1.424, 7.038, 12.159, 14.740], rel=0.005)


def test_e3_a_yearly_sine(evidence):
    tank, phase = Instance(BuriedTank(initial_temperature=15)), 2 * np.pi * np.arange(1, 3651) / 365
    water = np.array([tank.step(DAY, imposed_heat=1000 * math.sin(end - np.pi / 365)).temperature for end in phase])
    wave = 2j * np.mean(water[-365:] * np.exp(-1j * phase[-365:]))
    check = evidence(SPHERE, "exact").close
    check("Swing under a yearly sine of 1 kW, K", abs(wave), 2.433, rel=0.01)
    check("Its lag, days", -np.angle(wave) * 365 / 2 / np.pi, 64.2, abs=1)


def test_a_tank_follows_the_grounds_swing_with_its_lag():
    tank, phase = Instance(BuriedTank(initial_temperature=15)), 2 * np.pi * np.arange(1, 3651) / 365
    water = np.array([tank.step(DAY, ground_swing=math.sin(end)).temperature for end in phase])
    rate = 2j * np.pi / (365 * DAY)
    ground = 67.84 * (1 + 4.1528 * np.sqrt(rate / 5.778e-7))
    wave = 2j * np.mean(water[-365:] * np.exp(-1j * phase[-365:]))
    assert wave == pytest.approx(ground / (ground + rate * 1.2558e9), rel=0.01)


def test_e5_the_grounds_wave(evidence):
    shallow, deep = (Instance(GroundWave(depth=depth)).step(DAY, day_of_year=20).temperature for depth in (2, 10))
    swing = max(Instance(GroundWave(depth=2)).step(DAY, day_of_year=day).swing for day in range(240, 260))
    what = "Limestone on day 20 at 2 and 10 m, C, and its damping depth, m"
    ours = [shallow, deep, 2 / math.log(12.8 / swing)]
    evidence("Kusuda and Achenbach (1965)", "exact").close(what, ours, [6.44, 10.31, 2.408], abs=0.01)


def peak(diode):
    return maximum_power(diode.light_current, diode.saturation_current, diode.ideality, diode.series_resistance)


def test_e6_e7_e8_fits_of_datasheets(evidence):
    check = evidence(RECOMPUTED, "exact").close
    what = "ideality (V), resistance (ohm), saturation current (A), and the maximum's W and V"
    for title, diode, expected in [
        ("The 90 W module, unclamped", PvtCollector().diode(clamp=False), [1.4665, -0.2441, 3.196e-6, 90.04, 18.30]),
        ("With no resistance", PvtCollector().diode(), [1.0150, 0, 5.472e-9, 90.27, 18.02]),
    ]:
        ours = [diode.ideality, diode.series_resistance, diode.saturation_current, *peak(diode)]
        check(f"{title}: {what}", ours, expected, rel=0.001)
    currents = [5.29 - diode.saturation_current * math.expm1(volts / diode.ideality) for volts in (0, 18.3, 21)]
    assert currents == pytest.approx([5.29, 4.92, 0], abs=1e-4)
    diode = PvtCollector(**OTHER_MODULE).diode()
    ours = [diode.ideality, diode.series_resistance, *peak(diode)]
    check(
        "A 75 W module: ideality, resistance, and the maximum's W and V", ours, [1.4445, 0.2524, 74.80, 17.0], rel=0.001
    )


def conditions(collector, irradiance, temperature):
    return at_conditions(pack(collector.prepare(frozenset()).parameters).view(np.recarray)[0], irradiance, temperature)


def test_e9_power_and_open_circuit(evidence):
    curves = [conditions(PvtCollector(), *point) for point in ((1000, 50), (800, 45), (200, 25))]
    check = evidence(RECOMPUTED, "exact").close
    what = "at 1000 W/m2 and 50 C, 800 and 45, 200 and 25"
    check(f"Power {what}, W", [maximum_power(*curve, 0.0)[0] for curve in curves], [80.50, 65.00, 16.42], rel=0.002)
    volts = [ideality * math.log1p(light / saturation) for light, saturation, ideality in curves]
    check("Open circuit there, V", volts, [19.12, 19.26, 19.37], rel=0.002)


@pytest.mark.parametrize("module", [{}, OTHER_MODULE], ids=["90 W", "75 W"])
def test_the_slaves_power_is_pvlibs_single_diode(evidence, module):
    from pvlib.pvsystem import singlediode

    collector, misses = PvtCollector(modules=1, **module), []
    for irradiance in (1, 20, 200, 600, 1000, 1300):
        for air in (-25, 10, 45):
            inputs = {"irradiance": irradiance, "air_temperature": air, "inlet_temperature": 20, "mass_flow": 0.004}
            outputs = Instance(collector).step(60, **inputs)
            light, saturation, ideality = conditions(collector, irradiance, outputs.cell_temperature)
            theirs = singlediode(light, saturation, collector.diode().series_resistance, np.inf, ideality)
            misses += [outputs.electric_power / theirs["p_mp"] - 1, outputs.voltage / theirs["v_mp"] - 1]
    what = f"Largest difference in power or voltage at 18 points, {'75' if module else '90'} W module, %"
    evidence("pvlib's single-diode solution", "peer").within(what, 100 * np.abs(misses).max(), high=0.1)


def test_e10_e11_e14_the_array(evidence):
    sunny, dull = (
        Instance(PvtCollector()).step(60, irradiance=sun, air_temperature=air, inlet_temperature=inlet, mass_flow=0.25)
        for sun, air, inlet in ((800, 20, 25), (200, 5, 30))
    )
    check = evidence(RECOMPUTED, "exact").close
    powers = [sunny.heat, sunny.electric_power, dull.heat, dull.electric_power]
    check("The array's heat and power at 800 and at 200 W/m2, W", powers, [12704, 4321, 0, 1108], rel=0.003)
    found = [sunny.outlet_temperature, sunny.plate_temperature, sunny.cell_temperature, dull.cell_temperature]
    check("Outlet, plate and cells at 800, and cells at 200 W/m2, C", found, [37.14, 35.60, 40.31, 17.55], abs=0.1)
    top, back, absorptance = 1 / (0.003 + 1 / 9.5), 1 / (0.05 / 0.035 + 1 / 9.5), 0.95 * (0.85 * 0.83 + 0.5 * 0.17)
    for outputs, air in ((sunny, 20), (dull, 5)):
        lost = 42.25 * (top * (outputs.cell_temperature - air) + back * (outputs.plate_temperature - air))
        assert outputs.heat + outputs.electric_power + lost == pytest.approx(absorptance * outputs.sunlight, rel=1e-6)


def synthetic_year():
    day, hour = np.arange(8760) // 24 + 1, np.arange(8760) % 24 + 0.5
    declination, angle = np.radians(23.45) * np.sin(2 * np.pi * (284 + day) / 365), np.radians(15 * (hour - 12))
    zenith, incidence = (
        np.sin(latitude) * np.sin(declination) + np.cos(latitude) * np.cos(declination) * np.cos(angle)
        for latitude in np.radians([37.1, 7.1])
    )
    clearness = 0.55 - 0.10 * np.cos(2 * np.pi * (day - 15) / 365)
    reaching = clearness * 1367 * (1 + 0.033 * np.cos(2 * np.pi * day / 365)) * (zenith > 0)
    direct, sky = 1.13 * clearness * reaching, (1 + math.cos(math.radians(30))) / 2
    sun = direct * incidence.clip(min=0) + (reaching - direct) * zenith * sky + 0.2 * reaching * zenith * (1 - sky)
    air = 15 - 12 * np.cos(2 * np.pi * (day - 20) / 365) + 5 * np.cos(2 * np.pi * (hour - 15) / 24)
    return {"day": day, "sun": sun + 0.0, "air": air, "load": 10000 / 29 * (20 - air).clip(min=0)}


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    """Return a function that runs the plant with overrides, and gives its results and its tenth year."""
    folder = tmp_path_factory.mktemp("pvt")
    write_csv(folder / "site.csv", **synthetic_year())
    signals = {"day": "day", "sun": "sun", "load": "load", "air": {"column": "air", "unit": "degC"}}
    pump = {"type": "pump", "design_power": 0, "inputs": {"inlet": "tank.outlet"}}
    weather = {"irradiance": "site.sun", "air_temperature": "site.air"}
    served = {"heating_demand": "season.passed", "heating_setpoint": "radiators.setpoint"}
    components = {
        "site": {"type": "series", "file": "site.csv", "signals": signals},
        "season": {"type": "seasonal_controller", "inputs": {"day_of_year": "site.day", "value": "site.load"}},
        "radiators": {"type": "heating_curve", "inputs": {"air_temperature": "site.air"}},
        "solar_pump": pump | {"design_mass_flow": 0.25},
        "array": {"type": "pvt_collector", "inputs": weather | {"inlet": "solar_pump.outlet"}},
        "source_pump": pump | {"design_mass_flow": 1.0},
        "heat_pump": {"type": "heat_pump", "heating_capacity": 2e4, "carnot_fraction": 0.4, "max_cop": 8},
        "tank": {"type": "buried_tank", "inputs": {"inlet": ["array.outlet", "heat_pump.source_outlet"]}},
    }
    components["heat_pump"]["inputs"] = served | {"source_inlet": "source_pump.outlet"}
    study = write_study(
        folder, {"study": {"years": 10}, "components": components, "exergy": {"dead_state": "site.air"}}
    )

    @functools.cache
    def run(**overrides):
        results = cosim.run(
            study, overrides={f"components.{key.replace('__', '.')}": value for key, value in overrides.items()}
        )
        assert results.warnings == []
        hours, year = results.hourly[-8760:], results.summary["yearly"][-1]
        useful = hours["heat_pump.heating"] + hours["array.electric_power"] / 0.38
        used = hours["array.sunlight"] + hours["heat_pump.electric_power"]
        efficiencies = {"energy": useful.sum() / used.sum(), "january": useful[:744].sum() / used[:744].sum()}
        swing = year["max_tank_temperature"] - year["min_tank_temperature"]
        first = results.summary["yearly"][0]["mean_tank_temperature"]
        return year | efficiencies | {"swing": swing, "first": first, "results": None if overrides else results}

    return run


def test_the_reference_case(plant, evidence):
    year, check = plant(), evidence(RECOMPUTED, "exact").close
    hourly, yearly = year["results"].hourly, year["results"].summary["yearly"]
    found = [year[f"{name}_tank_temperature"] for name in ("mean", "min", "max")]
    check("Tank in year 10: mean, coldest and warmest, C", found, [26.12, 14.41, 36.21], abs=0.3)
    found = [yearly[index]["mean_tank_temperature"] for index in (0, 1, 4)]
    check("Its mean in years 1, 2 and 5, C", found, [23.37, 24.82, 25.76], abs=0.3)
    for first, expected in [
        (0, [15.6, 11.5, 11.1, 14.0, 19.7, 25.4, 29.7, 32.7, 33.9, 33.4, 29.6, 23.1]),
        (9, [19.0, 15.4, 14.7, 17.2, 22.7, 28.1, 32.2, 35.0, 36.1, 35.5, 31.7, 25.1]),
    ]:
        months = hourly["tank.temperature"][8760 * first :][:8760].groupby(MONTHS).mean()
        check(f"Its monthly means in year {first + 1}, C", months, expected, abs=0.3)
    found = [hourly["array.sunlight"][-8760:].sum() / 1000]
    found += [year[name] for name in ("solar_heat", "generation", "heating", "electricity")]
    check(
        "Sun, heat, PV power, heating and compressor in year 10, kWh",
        found,
        [77438, 23723, 9812, 18867, 3028],
        rel=0.015,
    )
    found = [year["seasonal_cop"], year["energy"], year["exergy_efficiency"]]
    check("Its COP, energy efficiency and exergy efficiency", found, [6.23, 0.555, 0.1565], rel=0.015)
    assert year["net_electricity"] == pytest.approx(year["electricity"] - year["generation"])


def test_e13_e14_both_forms_of_the_exergy_efficiency(plant):
    results = plant()["results"]
    hourly = results.hourly
    air = (hourly["site.air"] + 273.15).to_numpy()
    sun = hourly["array.sunlight"] * (1 - 4 / 3 * air / 5777 + (air / 5777) ** 4 / 3)
    heating = hourly["heat_pump.heating"] * (1 - air / (hourly["radiators.setpoint"] + 273.15))
    direct = (heating + hourly["array.electric_power"]).sum() / (sun + hourly["heat_pump.electric_power"]).sum()
    # The source counts what the far ground takes as lost. We net it against the supply.
    exergy, to_ground = results.summary["exergy"], (hourly["tank.heat_to_ground"] * (1 - air / 288.15)).sum() / 1000
    lost = exergy["destruction"] + exergy["stored"] + to_ground
    assert 1 - lost / (exergy["supplied"] + to_ground) == pytest.approx(direct, rel=1e-6)
    net = hourly["array.heat"] + hourly["heat_pump.source_heat"] - hourly["tank.heat_to_ground"]
    assert 3600 * net.sum() == pytest.approx(300 * 4.186e6 * (hourly["tank.temperature"].iloc[-1] - 20), rel=1e-6)


def test_e12_e13_the_design_point(tmp_path, evidence):
    heat_pump = {"type": "heat_pump", "heating_capacity": 2e4, "carnot_fraction": 0.4}
    # The evaporator sees the tank itself, which is a flow so large that it hardly cools.
    source = {"source_inlet_temperature": 15, "source_mass_flow": 1e3}
    components = {
        "curve": {"type": "heating_curve", "inputs": {"air_temperature": -9}},
        "unit": heat_pump | {"inputs": {"heating_demand": 1e4, "heating_setpoint": "curve.setpoint", **source}},
        "array": {
            "type": "pvt_collector",
            "inputs": {"irradiance": 800, "air_temperature": 25, "inlet_temperature": 25, "mass_flow": 0},
        },
    }
    study = write_study(tmp_path, {"study": {"days": 1}, "components": components, "exergy": {"dead_state": -9}})
    hour, check = cosim.run(study).hourly.iloc[0], evidence(RECOMPUTED, "exact").close
    found = [hour["unit.cop"], hour["unit.electric_power"], -hour["unit.source_heat"]]
    found.append(hour["unit.exergy_supplied"] - hour["unit.exergy_product"])
    check("At design: COP, and power, tank heat and exergy destroyed in W", found, [3.296, 3034, 6966, 1669], rel=0.001)
    hour = cosim.run(study, overrides={"exergy.dead_state": 25}).hourly.iloc[0]
    check("Exergy of sunlight at 25 C", hour["array.exergy_supplied"] / hour["array.sunlight"], 0.9312, abs=1e-4)


def change(after, before, name):
    return 100 * (after[name] / before[name] - 1)


def test_p1_to_p4_more_modules(plant, evidence):
    few, many, check = plant(array__modules=50), plant(), evidence(SOURCE, "consistent")
    check.within("30 % more modules: electricity, %", change(many, few, "generation"), 25, 30, "25 to 30")
    check.close("The same: tank in year 1, K", many["first"] - few["first"], 2.1, abs=0.7)
    warmer = many["mean_tank_temperature"] - few["mean_tank_temperature"]
    check.within("The same: tank in year 10, K", warmer, 1.5, 3.5, 2.1)
    check.close("The same: energy efficiency in January, %", change(many, few, "january"), -15, abs=4)
    check.within("The same: energy efficiency over the year, %", change(many, few, "energy"), -15, -8, -15)
    check.within("The same: exergy efficiency falls, %", change(many, few, "exergy_efficiency"), -8, -2, "falls")
    reason = "The paper gives -20 and -25. With 30 % more power as well, the ratio cannot fall that far."
    check.missed("30 % more modules: exergy efficiency, %", change(many, few, "exergy_efficiency"), -20, reason)


def test_p5_p6_more_flow(plant, evidence):
    slow, fast = (plant(solar_pump__design_mass_flow=flow) for flow in (0.2, 0.3))
    check, warmer = evidence(SOURCE, "consistent"), fast["mean_tank_temperature"] - slow["mean_tank_temperature"]
    check.within("50 % more flow: the tank is warmer, K", warmer, 0.001, 1.5, "warmer")
    changes = [change(fast, slow, name) for name in ("generation", "exergy_efficiency")]
    check.within("The same: electricity and exergy efficiency, %", changes, 0, 1, "flat; slightly up")
    check.missed("50 % more flow: tank, K", warmer, 2.3, "That flow raises the heat removal factor by only 6 %.")


def test_p7_p8_a_larger_tank(plant, evidence):
    small, middle, large = plant(tank__volume=200), plant(), plant(tank__volume=500)
    check = evidence(SOURCE, "consistent").within
    check(
        "From 200 to 300 to 500 m3: change of the yearly swing, K",
        np.diff([item["swing"] for item in (small, middle, large)]),
        high=-0.001,
        theirs="falls",
    )
    check("From 200 to 500 m3: electricity, %", change(large, small, "generation"), -2, 2, "flat")
    check("The same: energy efficiency, %", change(large, small, "energy"), 0, 3, "slightly up")


def test_p9_to_p11_other_ground(plant, evidence):
    gravel = plant(tank__ground_conductivity=0.519, tank__ground_heat_capacity=2050 * 1842)
    granite = plant(tank__ground_conductivity=3.0, tank__ground_heat_capacity=2640 * 820)
    steps = np.diff([item["mean_tank_temperature"] for item in (gravel, plant(), granite)])
    check = evidence(SOURCE, "consistent")
    check.within("From gravel to limestone: tank, K", steps[0], high=-0.001, theirs="colder")
    check.within("From limestone to granite: tank, K", steps[1], -5, -1.5, "colder")
    changes = [change(granite, plant(), name) for name in ("energy", "exergy_efficiency")]
    check.within("The same: both efficiencies, %", changes, -2, 2, "flat")
    reason = "The paper's ground stores no heat, so its tank forgets the summer and does not conserve energy."
    check.missed("From limestone to granite: tank, K", steps[1], -1.1, reason)
