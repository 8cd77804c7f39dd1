"""Data sheets, hybrid plants and their controls, as a user meets them."""

import shutil

import numpy as np
import pytest

import cosim
from cosim import InputError
from design_cases import atlanta
from energyplus_models.idf import Model
from equipment_cases import AIR_UNIT, FLAT_PLATE, PVT
from fmi_support import Running
from fmu.heat_pump import HeatPump, WaterToAirHeatPump
from fmu.hydronics import CoolingTower, DryCooler
from fmu.slave import Instance
from fmu.solar import CertifiedCollector, CertifiedPvtCollector
from support import (
    CHICAGO,
    PHOENIX,
    data_file,
    doc_blocks,
    engine_output,
    from_corpus,
    reporting,
    run_uncoupled,
    with_period,
    write_study,
)


def trial(name):
    return data_file(f"trials/{name}/study.toml")


def test_trial_38_a_table_by_leaving_water():
    assert "name it as `load_outlet_temperature`" in " ".join(cosim.run(trial("leaving-water-table")).warnings)
    shutil.copytree(trial("leaving-water-table").parent, "mine", copy_function=shutil.copyfile)
    with open("mine/study.toml", "r+") as file:  # noqa: PTH123
        text = file.read()
        file.seek(0)
        file.write(text.replace("load_temperature", "load_outlet_temperature"))
    results = cosim.run("mine")
    assert list(results.hourly[["w35.cop", "w45.cop", "w55.cop"]].iloc[0]) == pytest.approx(
        [4.39, 3.48, 2.69], abs=0.005
    )
    assert results.warnings == []


def test_trial_39_a_table_in_us_units():
    assert cosim.run(trial("us-catalogue")).hourly["hp.cop"].iloc[0] == pytest.approx(4.07, abs=0.01)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"capacity": [12.8, 16.1, 11.5, 14.9], "power": [3.2, 3.3, 4.8, 4.9]}, "capacity: is at most 16.1 W"),
        ({"source_temperature": [23, 41] * 2, "load_outlet_temperature": [95, 95, 131, 131]}, "Fahrenheit"),
        ({"source_temperature": [0] * 4}, "go into `certificate`"),
    ],
)
def test_a_table_in_a_wrong_unit_is_named(change, message):
    table = {"source_temperature": [-5, 5] * 2, "load_outlet_temperature": [35, 35, 55, 55]}
    table |= {"capacity": [12800, 16100, 11500, 14900], "power": [3200, 3300, 4800, 4900]}
    with pytest.raises(ValueError, match=message):
        HeatPump(heating_catalogue=table | change)


def test_a_unit_cycles_only_below_its_least_load_and_draws_standby_while_it_stands():
    unit = Instance(HeatPump(heating_capacity=1e4, min_part_load=0.3, part_load_degradation=0.2, standby_power=40))
    full, least, half, idle = (
        unit.step(3600, heating_demand=demand, source_inlet_temperature=5, source_mass_flow=1)
        for demand in (1e4, 3e3, 1500, 0)
    )
    assert (least.cop, half.cop) == pytest.approx((full.cop, 0.9 * full.cop))
    assert [step.standby_electric_power for step in (least, half, idle)] == pytest.approx([0, 20, 40])


def test_a_thermostat_gets_its_sensible_cooling_and_humid_air_is_dried():
    unit = Instance(WaterToAirHeatPump(**AIR_UNIT))
    inputs = {
        "sensible_cooling_demand": 4000,
        "air_temperature": 27,
        "source_inlet_temperature": 20,
        "source_mass_flow": 1,
    }
    dry, humid = (unit.step(3600, air_humidity=humidity, **inputs) for humidity in (0.007, 0.014))
    assert (dry.sensible_cooling, humid.sensible_cooling, humid.unmet_load) == pytest.approx((4000, 4000, 0))
    assert humid.latent_cooling > 1.5 * dry.latent_cooling > 0
    assert humid.source_heat == pytest.approx(humid.cooling + humid.electric_power)


def test_a_certificate_and_a_table_export_as_they_step(tmp_path):
    (tmp_path / "study.toml").write_text("study.days = 1\n" + doc_blocks("docs/equipment.md", "toml")[1])
    assert cosim.run("study.toml").hourly["unit.cop"].iloc[0] == pytest.approx(4.12, rel=0.02)
    settings = cosim.run("study.toml").summary["settings"]["components"]["unit"]
    cooling = {"source_temperature": [10, 30] * 2, "load_outlet_temperature": [7, 7, 18, 18]}
    cooling |= {"capacity": [12e3, 10e3, 15e3, 13e3], "power": [1800, 2800, 1900, 2900]}
    changes = {"components.unit.cooling_catalogue": cooling, "components.unit.inputs.cooling_demand": 0}
    unit = Running(cosim.export("study.toml", "unit", "unit.fmu", overrides=changes).path)
    own = {key: settings[key] for key in ("certificate", "heating_supply_temperature", "standby_power")}
    inputs = {"heating_demand": 3e3, "cooling_demand": 4e3, "source_inlet_temperature": 14, "source_mass_flow": 1}
    assert unit.step(60, **inputs) == pytest.approx(
        vars(Instance(HeatPump(**own, cooling_catalogue=cooling)).step(60, **inputs))
    )


def test_trial_40_no_other_collectors_loss_is_filled_in():
    results = cosim.run(trial("collector-slope-only"))
    hourly = results.hourly
    line = 3.051 * (0.75 * hourly["roof.irradiance"] - 4 * (50 - hourly["weather.air_temperature"]))
    assert hourly["slope_only.heat"].to_numpy() == pytest.approx(line.to_numpy())
    assert line.clip(lower=0).sum() / 1000 == pytest.approx(2210, abs=1)
    partial = cosim.run(trial("collector-slope-only"), overrides={"components.plain.linear_loss": None})
    assert "linear_loss = 1.2 is the default collector's" in " ".join(partial.warnings)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"gross_area": None}, "the one to which the certificate's coefficients refer"),
        ({"aperture_area": 2.3}, "the one to which the certificate's coefficients refer"),
        ({"diffuse_modifier": None}, "diffuse_modifier: is missing"),
        ({"heat_capacity": 8.0}, "It is in J, not kJ"),
        ({"wind_loss": 1.0}, "edition: is missing"),
        ({"beam_modifiers": [1, 0.9]}, "has 2 values for 9 angles"),
        ({"plane": "rof"}, 'Did you mean "roof"'),
    ],
)
def test_a_certificate_that_is_not_whole_is_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        year_of(
            tmp_path,
            {key: value for key, value in (FLAT_PLATE | {"plane": "roof"} | change).items() if value is not None},
        )


def year_of(folder, collector, kind="certified_collector", **plane):
    collector = {"type": kind, "plane": "roof", **collector, "inputs": {"inlet_temperature": 30, "mass_flow": 0.1}}
    components = {"roof": {"type": "plane", "tilt": 35, **plane}, "array": collector}
    results = cosim.run(write_study(folder, {"study": {"weather": str(CHICAGO)}, "components": components}))
    assert results.summary["energy_balance_error"] < 1e-9
    return results.hourly


def test_a_certified_collector_settles_on_its_equation_at_its_own_pace():
    inputs = {
        "irradiance": 900,
        "sky_irradiance": 200,
        "incidence_angle": 50,
        "air_temperature": 10,
        "inlet_temperature": 50,
    }
    array = Instance(CertifiedCollector(**FLAT_PLATE))
    array.step(60, **inputs | {"irradiance": 200}, mass_flow=0.1)
    first, *_, last = (array.step(60, **inputs, mass_flow=0.1) for _ in range(60))
    above = (50 + last.outlet_temperature) / 2 - 10
    assert last.heat == pytest.approx(5 * (0.75 * (0.92 * 700 + 0.92 * 200) - 3.2 * above - 0.012 * above**2), rel=1e-3)
    assert first.heat + first.stored_heat > last.heat > 1.3 * first.heat
    assert array.step(1e6, **inputs, mass_flow=1e-6).outlet_temperature == pytest.approx(
        last.stagnation_temperature, abs=2
    )


def test_the_two_editions_differ_by_their_wind():
    inputs = {
        "irradiance": 500,
        "sky_irradiance": 100,
        "incidence_angle": 10,
        "air_temperature": 10,
        "net_long_wave": -60,
    }
    inputs |= {"inlet_temperature": 20, "mass_flow": 0.1, "wind_speed": 2}
    older = PVT | {"edition": 2013, "linear_loss": 11 - 3 * 1.5}
    assert vars(Instance(CertifiedPvtCollector(**older)).step(60, **inputs)) == pytest.approx(
        vars(Instance(CertifiedPvtCollector(**PVT)).step(60, **inputs))
    )


def test_a_plane_gives_tubes_their_angles_and_pvt_its_sky(tmp_path):
    tubes = year_of(tmp_path, FLAT_PLATE | {"transverse_modifiers": [1.02, 1.08, 1.18, 1.37, 1.4, 1.34, 1.24, 0.95, 0]})
    assert (
        tubes["array.heat"].clip(lower=0).sum() > 1.1 * year_of(tmp_path, FLAT_PLATE)["array.heat"].clip(lower=0).sum()
    )
    noon = tubes.loc[(tubes.index.hour == 11) & (tubes.index.month == 6)].mean()
    assert (noon["roof.transverse_angle"], noon["roof.longitudinal_angle"]) == pytest.approx((5, 35 - 42 + 23), abs=2)
    pvt = year_of(tmp_path, PVT, "certified_pvt_collector")
    assert -90 < pvt["roof.net_long_wave"].mean() < -30
    assert 0.75 < pvt["array.electric_power"].sum() / (0.9 * pvt["roof.irradiance"].sum()) < 0.9


def test_rows_shade_each_other_most_in_winter(tmp_path):
    alone, close, far = (
        year_of(tmp_path, FLAT_PLATE, **rows)["roof.irradiance"]
        for rows in ({}, *({"rows": 10, "row_height": 2, "row_spacing": spacing} for spacing in (2.5, 200)))
    )
    december, june = (
        close[close.index.month == month].sum() / alone[alone.index.month == month].sum() for month in (12, 6)
    )
    assert 0.5 < december < 0.75 < 0.88 < june < 0.97
    assert far.sum() == pytest.approx(alone.sum(), rel=0.02)


def test_h1_a_dry_cooler():
    inputs = {"inlet_temperature": 35, "mass_flow": 8, "specific_heat": 4182, "air_temperature": 20}
    step = Instance(DryCooler(conductance=20e3, air_mass_flow=25)).step(60, **inputs)
    assert (step.heat, step.outlet_temperature) == pytest.approx((168.2e3, 29.97), rel=0.001)


def test_coolers_give_their_ratings_and_hold_their_limits():
    flow = 1e5 / 4186
    assert Instance(DryCooler(capacity=1e5)).step(
        60, inlet_temperature=40, mass_flow=flow / 5, air_temperature=25
    ).heat == pytest.approx(1e5)
    air = {"air_temperature": 25.6, "dew_point_temperature": 25.6}
    assert Instance(CoolingTower(capacity=1e5)).step(
        60, inlet_temperature=35, mass_flow=flow / 5.6, **air
    ).heat == pytest.approx(1e5, rel=0.02)
    cooler, frost = Instance(DryCooler(capacity=1e5, setpoint=25)), {"mass_flow": 1, "air_temperature": -20}
    steps = [
        cooler.step(3600, inlet_temperature=inlet, recharge_signal=on, **frost)
        for inlet, on in ((30, 0), (24, 0), (24, 1))
    ]
    assert [step.outlet_temperature for step in steps] == pytest.approx([25, 24, 5])
    assert steps[1].electric_power == 0 < steps[0].electric_power
    assert cooler.step(60, inlet_temperature=5, mass_flow=1, air_temperature=25, recharge_signal=1).heat < 0
    assert (
        Instance(CoolingTower(capacity=1e5)).step(60, inlet_temperature=30, dew_point_temperature=-25, **frost).heat
        == 0
    )


def test_h2_a_cooler_takes_the_peaks(tmp_path):
    air = {"inlet_temperature": 35, "mass_flow": 33, "air_temperature": 0, "demand": "shaver.peak"}
    changes = {
        "components.shaver.type": "peak_shaver",
        "components.shaver.limit": 250e3,
        "components.shaver.inputs.load": "loads.heat",
        "components.cooler.type": "dry_cooler",
        "components.cooler.capacity": 1e6,
        "components.cooler.inputs": air,
        "components.field.inputs.imposed_heat": "shaver.base",
    }
    results = cosim.size(atlanta(tmp_path, "L1-rowwise"), overrides=changes)
    assert results.summary["sizing"]["length"] == pytest.approx(106.8, rel=0.005)
    assert results.summary["yearly"][0]["rejected_heat"] == pytest.approx(46.0e3, rel=0.005)
    assert (results.hourly["cooler.heat"][:8760] > 0).sum() == 826


def test_the_tower_against_the_engines_over_a_summer(tmp_path, evidence):
    text = Model(from_corpus(tmp_path, "24.2/5ZoneWLHPPlantLoopTower.idf").read_text(), "model.idf")
    (tower,) = text.objects("CoolingTower:SingleSpeed")
    # Both get one rating and air flow. Equal UA would not be equal towers: the engine takes the slope of saturated
    # air's enthalpy over the air's wet bulbs, and Braun's method over the water's temperatures.
    capacity = 160e3
    tower["performance_input_method"], tower["nominal_capacity"] = "NominalCapacity", capacity / 1.25
    tower["design_air_flow_rate"], tower["free_convection_capacity"] = capacity / (5.6 * 4186 * 1.3 * 1.15), 0
    tower["design_water_flow_rate"] = tower["design_u_factor_times_area_value"] = ""
    tower["free_convection_regime_air_flow_rate"] = tower["free_convection_regime_u_factor_times_area_value"] = 0
    tower["evaporation_loss_mode"] = "SaturatedExit"
    names = [
        "Inlet Temperature",
        "Mass Flow Rate",
        "Heat Transfer Rate",
        "Fan Cycling Ratio",
        "Water Evaporation Volume Flow Rate",
    ]
    wanted = [(tower.name, f"Cooling Tower {name}") for name in names]
    wanted += [
        ("Environment", f"Site Outdoor Air {name}")
        for name in ("Drybulb Temperature", "Dewpoint Temperature", "Barometric Pressure")
    ]
    folder = run_uncoupled(
        reporting(with_period(text.text(), (8, 31), (6, 1)), *wanted, frequency="Timestep"), tmp_path / "out"
    )
    inlet, flow, heat, running, water, *air = (engine_output(folder, *item) for item in wanted)
    ours = Instance(CoolingTower(capacity=capacity, min_difference=0))
    steps = [
        ours.step(
            900,
            inlet_temperature=inlet[row],
            mass_flow=flow[row],
            signal=running[row],
            air_temperature=air[0][row],
            dew_point_temperature=air[1][row],
            air_pressure=air[2][row],
        )
        for row in range(len(heat))
    ]
    busy = running > 0.5  # The engine evaporates water into the full air flow even while its fan all but stands.
    assert heat.sum() > 1e6
    ratios = (
        sum(step.heat for step in steps) / heat.sum(),
        np.array([step.evaporation for step in steps])[busy].sum() / (1000 * water[busy].sum()),
    )
    what = (
        "A cooling tower from June to August, on the engine's water and fan times: its heat, and its evaporation "
        "while the fan mostly runs, over the engine's"
    )
    evidence("EnergyPlus 25.2", "peer").close(what, ratios, 1, rel=0.05)


def test_the_examples_hybrid_costs_less_than_boreholes_alone():
    results = cosim.size("hybrid-cooler", "out")
    sizing, economics = results.summary["sizing"], results.summary["economics"]
    assert 0 < sizing["auxiliary"]["value"] < 300e3
    assert sizing["auxiliary"]["cost"] == min(trial["cost"] or np.inf for trial in sizing["auxiliary"]["trials"])
    assert sizing["length"] < sizing["baseline_length"]
    assert economics["npv"] > 0 > economics["extra_investment"]
    assert (results.warnings, results.summary["unconverged_steps"]) == ([], 0)
    with pytest.raises(InputError, match="its size has no price"):
        cosim.size("hybrid-cooler", overrides={"economics.investment": {}})


def test_trial_41_a_peak_boiler_is_heating_and_nothing_is_unmet():
    results = cosim.run(trial("peak-boiler"))
    overall, hourly = results.summary["overall"], results.hourly.sum() / 1000
    assert (overall["unmet_hours"], "hot_water" in overall, results.warnings) == (0, False, [])
    assert overall["heating"] == pytest.approx(hourly["loads.h"])
    assert overall["peak_heat"] == pytest.approx(0.9 * overall["gas"]) == hourly["boiler.heat"]
    assert overall["heating_cop"] == pytest.approx(hourly["hp.heating"] / hourly["hp.heating_electric_power"])
    small = cosim.run(
        trial("peak-boiler"), overrides={"components.boiler.capacity": 5e3, "components.hp.cooling_capacity": 1e5}
    )
    overall = small.summary["overall"]
    assert overall["heating"] + overall["cooling"] + overall["unmet_load"] == pytest.approx(
        hourly["loads.h"] + hourly["loads.c"]
    )


def test_size_splits_the_heating_between_a_heat_pump_and_a_boiler():
    setting = "components.hp.heating_capacity"
    changes = {
        "study.years": 5,
        "components.boiler.capacity": 1e6,
        "components.hp.inputs.cooling_demand": 0,
        "sizing.auxiliary": {"setting": setting, "min": 20e3, "max": 200e3},
        "sizing.max_outlet_temperature": None,
    }
    changes |= {
        "economics.drilling": 60,
        "economics.years": 20,
        "economics.investment.hp": {"price": 0.5, "per": setting},
    }
    cheap, dear = (
        cosim.size(trial("peak-boiler"), overrides=changes | {"economics.gas.price": price}).summary["sizing"]
        for price in (0.1, 3)
    )
    assert dear["auxiliary"]["value"] > cheap["auxiliary"]["value"]
    assert dear["length"] > cheap["length"]


def solar_house(**overrides):
    return cosim.run("solar-gshp", overrides={"study.years": 1, "economics": None, "exergy": None} | overrides)


def test_trial_42_seasons_follow_the_hemisphere(tmp_path):
    lines = CHICAGO.read_text().splitlines()
    rows, later = [line.split(",") for line in lines[8:]], 182 * 24
    moved = [",".join(row[:6] + other[6:]) for row, other in zip(rows, rows[later:] + rows[:later], strict=True)]
    (tmp_path / "south.epw").write_text("\n".join([lines[0].replace(",41.98,", ",-41.98,"), *lines[1:8], *moved]))
    results = solar_house(**{"study.weather": str(tmp_path / "south.epw")})
    to_ground = results.hourly["control.ground_signal"].groupby(results.hourly.index.month).sum()
    assert to_ground[[12, 1, 2]].sum() == 0 < to_ground[[6, 7, 8]].min()
    assert "south of the equator" in " ".join(results.summary["notes"])


@pytest.mark.parametrize("step", [300, 3600, 6 * 3600])
def test_trial_43_a_tank_stays_within_its_controllers_limit(tmp_path, step):
    (tmp_path / "study.toml").write_text(doc_blocks("docs/solar.md", "toml")[0])
    changes = {"study.step": step, "study.weather": str(PHOENIX), "components.collectors.modules": 4}
    summary = cosim.run("study.toml", overrides=changes).summary
    assert (summary["overall"]["max_tank_temperature"], summary["unconverged_steps"]) == (pytest.approx(80, abs=1), 0)


def test_trial_43_the_example_holds_the_limits_of_its_tank_and_its_ground():
    assert solar_house().summary["overall"]["max_tank_temperature"] == pytest.approx(80, abs=1)
    hourly = solar_house(**{"components.control.strategy": 2, "components.control.ground_limit": 19}).hourly
    assert 18.5 < hourly["field.outlet_temperature"][hourly["exchanger.heat"] > 1].max() < 19.6


def test_the_snippets_of_a_hybrid_and_a_certificate(tmp_path):
    cooler, boiler, _ = doc_blocks("docs/hybrid.md", "toml")
    unit = "[components.heat_pump]\ntype = 'heat_pump'\nheating_capacity = 1e4\ncooling_capacity = 1e5\n"
    unit += (
        "inputs = { heating_demand = 3e4, cooling_demand = 5e4, source_inlet_temperature = 30, source_mass_flow = 3 }\n"
    )
    text = f"study = {{ days = 2, weather = '{CHICAGO}' }}\n{unit}{cooler}{boiler}"
    (tmp_path / "study.toml").write_text(text + doc_blocks("docs/equipment.md", "toml")[2])
    hourly = cosim.run("study.toml").hourly
    assert hourly[["cooler.outlet_temperature", "boiler.heat"]].mean().tolist() == pytest.approx([28, 25e3])
    assert hourly["collectors.heat"].max() > 1e3


def test_init_suggests_a_cooler_where_the_ground_only_warms(tmp_path):
    notes = cosim.init(from_corpus(tmp_path, "24.2/5ZoneAirCooled.idf"), PHOENIX, "study.toml").notes
    assert "cooler" in " ".join(notes)
