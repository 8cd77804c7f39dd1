"""Certificates, makers' tables and listed products return their own figures."""

import warnings

import numpy as np
import pandas
import pytest

import cosim
from cosim.products.listing import listed
from cosim.starter.design import TYPICAL
from cosim.starter.recipes.coils import _WATER_TO_AIR
from fmu.heat_pump import HeatPump, WaterToAirHeatPump
from fmu.slave import Instance
from fmu.solar import FlatPlateCollector
from support import data_file, geocosim, write_study

POINTS = [f"{air}_{kind}" for kind in "lh" for air in ("minus7", 2, 7, 12)]
SUPPLIES = [34, 30, 27, 24, 52, 42, 36, 30]


def at(unit, source, supply, demand):
    inputs = {"source_inlet_temperature": source, "source_mass_flow": 1e3, "heating_setpoint": supply}
    return unit.step(3600, heating_demand=demand, **inputs)


def keymark():
    units = pandas.read_csv(data_file("measured/keymark-heat-pumps/brine_and_water.csv.gz"))
    heats, cops = ([f"{quantity}_{point}" for point in POINTS] for quantity in ("p_th", "cop"))
    units = units[units.types.str.startswith("Brine")].dropna(subset=heats + cops).drop_duplicates(heats + cops)
    return 1000 * units[heats].to_numpy(), units[cops].to_numpy()


def test_all_keymark_units_return_their_cops(evidence):
    errors, misprinted = [], 0
    for heats, cops in zip(*keymark(), strict=True):
        points = {"application": [35] * 4 + [55] * 4, "outdoor_temperature": [-7, 2, 7, 12] * 2}
        unit = HeatPump(certificate=points | {"heat": heats.tolist(), "cop": cops.tolist()})
        with warnings.catch_warnings(record=True, action="always") as caught:
            running = Instance(unit)
            found = [
                at(running, 0, supply, load).cop
                for supply, load in zip(SUPPLIES, unit.certificate.loads(), strict=True)
            ]
        errors.append(100 * np.abs(found / cops - 1))
        misprinted += (flagged := any("typo" in str(warning.message) for warning in caught))
        assert flagged or errors[-1].max() <= 15
    check = evidence("Heat Pump KEYMARK, gathered by hplib's authors (2024)", "published")
    assert len(errors) == 168
    check.within("The eight COPs of each of 168 brine heat pumps: mean error, %", np.mean(errors), high=3)
    reason = (
        f"{misprinted} certificates have a point far from their others, such as 1.88 between 4.69 and 5.10. The run "
        "warns of each"
    )
    check.missed(
        "The same: the worst unit's mean error, and the worst point's, %",
        [np.mean(errors, 1).max(), np.max(errors)],
        0,
        reason,
    )


def test_the_heat_pump_of_init_is_typical_and_no_better(evidence):
    unit = Instance(HeatPump(heating_capacity=1e4, **TYPICAL))
    ratios = [at(unit, 0, supply, 1e4).cop for supply in SUPPLIES] / np.median(keymark()[1], axis=0)
    what = "The COP of `init`'s heat pump over the median certificate's, at the eight points"
    evidence("Heat Pump KEYMARK, gathered by hplib's authors (2024)", "published").within(what, ratios.round(2), 0.8, 1)


def test_six_makers_tables_return_their_points(evidence):
    errors = []
    for _, rows in pandas.read_csv(data_file("measured/heat-pump-tables/tables.csv")).groupby("model"):
        points = rows[["source_entering_C", "load_leaving_C", "heat_W", "power_W"]].to_numpy()
        table = dict(
            zip(("source_temperature", "load_outlet_temperature", "capacity", "power"), points.T.tolist(), strict=True)
        )
        unpiped, piped = (Instance(HeatPump(heating_catalogue=table, backup_capacity=1e7)) for _ in range(2))
        for (source, supply, heat, power), flow in zip(points, rows.load_flow_kg_s, strict=True):
            water = {"load_inlet_temperature": supply - heat / (flow * 4186), "load_mass_flow": flow}
            brine = {"source_inlet_temperature": source, "source_mass_flow": 1e3}
            for step in (
                at(unpiped, source, supply, 1.2 * heat),
                piped.step(3600, heating_demand=heat, **water, **brine),
            ):
                errors += [(step.heating - step.backup_heat) / heat - 1, step.electric_power / power - 1]
    what = "Six tables by leaving water, with and without water connected: largest error in heat or power, %"
    evidence("Makers' data sheets, as transcribed by AixLib's authors", "published").within(
        what, 100 * np.abs(errors).max(), high=1
    )


def test_every_listed_collector_gives_its_test_sheet():
    products = listed(["flat_plate"])
    assert len(products) == 169
    for settings in (product.settings for product in products):
        fluid = {"inlet_temperature": 30, "mass_flow": settings["test_mass_flow"]}
        step = Instance(FlatPlateCollector(modules=1, **settings)).step(
            60, irradiance=900, air_temperature=20, incidence_angle=0, **fluid
        )
        expected = (
            settings["optical_efficiency"] - (10 * settings["linear_loss"] + 100 * settings["quadratic_loss"]) / 900
        )
        assert step.efficiency == pytest.approx(expected, rel=1e-6)


def test_every_listed_heat_pump_is_near_its_certificate():
    products = [product for product in listed([]) if product.kind == "heat_pump"]
    assert len(products) > 100
    for product in products:
        points = product.settings["certificate"]
        unit = HeatPump(**product.settings)
        step = at(Instance(unit), points["source_temperature"][0], 34, unit.certificate.loads()[0])
        assert step.cop == pytest.approx(points["cop"][0], rel=0.15), product.name


@pytest.mark.parametrize(
    ("name", "heating", "cooling"),
    [
        ("water loop", (68, 92.5, 5.0), (86, 69, 13.3)),
        ("ground source", (50, 73.08, 4.3), (59, 77.72, 19.37)),
        ("ground loop", (32, 56.14, 3.42), (77, 70.29, 14.35)),
    ],
)
def test_the_water_to_air_units_give_their_ratings(name, heating, cooling):
    (product,) = listed(["TCH072", name])
    steps = []
    for mode, (fahrenheit, kbtu, _) in (("heating", heating), ("cooling", cooling)):
        inputs = {f"{mode}_demand": 1e6, "source_inlet_temperature": (fahrenheit - 32) / 1.8, "source_mass_flow": 1.0}
        with pytest.warns(UserWarning, match="above its capacity"):
            steps.append(Instance(WaterToAirHeatPump(**product.settings)).step(3600, **inputs))
        assert getattr(steps[-1], mode) == pytest.approx(293.07 * kbtu, rel=0.005)
    cops = steps[0].heating / steps[0].electric_power, 3.412 * steps[1].cooling / steps[1].electric_power
    assert cops == pytest.approx((heating[2], cooling[2]), rel=0.005)
    if name == "ground loop":  # The units that `init` drafts stand for this one.
        for mode, source, cop in (("heating", 0, 3.42), ("cooling", 25, 14.35 / 3.412)):
            unit = Instance(HeatPump(**{f"{mode}_capacity": 1e4}, **_WATER_TO_AIR[mode]))
            step = unit.step(60, **{f"{mode}_demand": 1e4}, source_inlet_temperature=source, source_mass_flow=1)
            assert step.cop == pytest.approx(cop, rel=0.01)


def test_a_product_by_name_in_a_study_and_on_the_command_line(tmp_path):
    assert "Bosch Compress 6000 10 LW" in geocosim("products", "bosch", "6000").stdout
    inputs = {"heating_demand": 5e3, "source_inlet_temperature": 0, "source_mass_flow": 1}
    unit = {
        "type": "heat_pump",
        "product": "bosch compress 6000 10 lw",
        "heating_supply_temperature": 35,
        "inputs": inputs,
    }
    study = write_study(tmp_path, {"study": {"days": 1}, "components": {"unit": unit}})
    summary = cosim.run(study).summary
    assert summary["settings"]["components"]["unit"]["product"] == "Bosch Compress 6000 10 LW"
    assert 4.2 < summary["overall"]["seasonal_cop"] < summary["overall"]["heating_cop"] < 5
    assert "is assumed, as" not in " ".join(summary["notes"])
    for change, message in [
        ({"product": "Compres 6000 10"}, 'Did you mean "Bosch Compress 6000 10 LW'),
        ({"standby_power": 1}, "is set by the product"),
    ]:
        with pytest.raises(cosim.InputError, match=message):
            cosim.run(study, overrides={f"components.unit.{key}": value for key, value in change.items()})
