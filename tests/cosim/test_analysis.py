"""Sizing with the plant in the loop, and economics. Expected values are closed forms or runs at the found length."""

import numpy as np
import pytest

import cosim
from cosim.analysis.economics import appraise
from support import field_study, geocosim, noisy_load, opened, plant_study

LIMITS = {"sizing.min_outlet_temperature": 2, "sizing.max_outlet_temperature": 25}


def outlet(study, length, overrides):
    return cosim.run(study, overrides=overrides | {"components.field.length": length}).hourly[
        "field.outlet_temperature"
    ]


@pytest.mark.parametrize(
    ("sign", "changes", "binding"),
    [
        (-1, {}, "min_outlet_temperature"),
        (1, {}, "max_outlet_temperature"),
        # Just above the heat pump's own limit, where a shorter field hardly gets colder.
        (-1, {"sizing.min_outlet_temperature": -5, "sizing.max_outlet_temperature": 60}, "min_outlet_temperature"),
    ],
)
def test_the_length_is_the_shortest_that_holds_in_every_year(tmp_path, sign, changes, binding):
    study, overrides = plant_study(tmp_path, sign * noisy_load(25e3), years=10), LIMITS | changes
    results = cosim.size(study, "out", overrides=overrides)
    sizing = cosim.read_results("out").summary["sizing"]
    limits = overrides["sizing.min_outlet_temperature"], overrides["sizing.max_outlet_temperature"]
    found = results.hourly["field.outlet_temperature"]
    assert found.equals(outlet(study, sizing["length"], overrides))
    assert found.between(*limits).all()
    assert not outlet(study, sizing["length"] - 0.2, overrides).between(*limits).all()
    when = found.idxmin() if binding.startswith("min") else found.idxmax()
    assert (sizing["binding_limit"], sizing["binding_time"]) == (binding, f"{when:%Y-%m-%d %H:00}")
    assert sizing["binding_year"] == when.year - 2016


def test_no_length_within_the_cap_exits_1_with_the_shortfall(tmp_path):
    study = plant_study(tmp_path, -noisy_load(25e3))
    shortfall = 5 - outlet(study, 60, {}).min()
    finished = geocosim("size", study, "--set", "sizing.min_outlet_temperature=5", "--set", "sizing.max_length=60")
    assert finished.returncode == 1
    assert f"At 60 m the outlet passes it by {shortfall:.2f} K" in finished.stderr
    assert not (tmp_path / "out").exists()


def test_a_small_load_needs_only_the_least_length(tmp_path):
    sizing = cosim.size(field_study(tmp_path, noisy_load(10)), overrides=LIMITS).summary["sizing"]
    assert (sizing["length"], sizing["binding_limit"]) == (10, "min_length")


def test_sizing_a_building_by_replay_is_confirmed_live(tmp_path):
    overrides = {"study.years": 5, "sizing.min_outlet_temperature": 0, "sizing.max_outlet_temperature": 30}
    results = cosim.size("office-gshp", "out", overrides=overrides)
    found = results.hourly["field.outlet_temperature"]
    assert found.between(0, 30).all()
    assert min(found.min(), 30 - found.max()) < 0.15
    assert results.summary["energyplus"]["live_hours"] == 8760
    assert (tmp_path / "out/energyplus/eplusout.err").exists()


def test_three_pulses_are_taken_from_hourly_loads(tmp_path):
    heat = np.zeros(8760)
    heat[:744], heat[100], heat[4344:5088] = -3000, -3000 - 7440, 2000  # January and July.
    study, overrides = field_study(tmp_path, heat), LIMITS | {"sizing.method": "three-pulse"}
    sizing = cosim.size(study, overrides=overrides).summary["sizing"]
    pulses = {
        "heating_peak": 10440,
        "heating_month": 3010,
        "cooling_peak": 2000,
        "cooling_month": 2000,
        "year": heat.mean(),
    }
    assert sizing["pulses"] == pytest.approx(pulses)
    given = cosim.size(study, overrides=overrides | {"sizing.three_pulse.pulses": pulses}).summary["sizing"]
    assert (given["length"], given["binding_limit"]) == (sizing["length"], "min_outlet_temperature")
    with pytest.raises(cosim.RunError, match=f"it needs {sizing['length']:.0f}"):
        cosim.size(study, overrides=overrides | {"sizing.max_length": 11})


def test_the_sizing_example_by_both_methods():
    hourly, pulsed = (
        cosim.size("borefield-sizing", overrides={"sizing.method": method}).summary["sizing"]["length"]
        for method in ("hourly", "three-pulse")
    )
    assert 0.8 * hourly < pulsed < 1.6 * hourly  # The pulse holds the peak hour for six.


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({}, r"has no \[sizing\]"),
        (LIMITS | {"sizing.component": "feild"}, 'Did you mean "field"'),
        (LIMITS | {"sizing.max_outlet_temperature": 1}, "is not below"),
        (LIMITS | {"sizing.method": "three_pulse"}, 'Did you mean "three-pulse"'),
    ],
)
def test_bad_sizing_is_refused(tmp_path, overrides, message):
    with pytest.raises(cosim.InputError, match=message):
        cosim.size(field_study(tmp_path, noisy_load(1e4)), overrides=overrides)


def test_appraise_against_an_annuity():
    result = appraise(1000, 200, 10, 0.05)
    assert result.npv == pytest.approx(200 * (1 - 1.05**-10) / 0.05 - 1000)
    assert 200 * (1 - (1 + result.irr) ** -10) / result.irr == pytest.approx(1000)
    assert result.payback == pytest.approx(5)
    assert 5 < result.discounted_payback < 6
    losing = appraise(1000, 50, 10, 0.05)
    assert (losing.payback, losing.discounted_payback, losing.irr < 0) == (None, None, True)
    assert appraise(1000, -5, 10, 0.05).irr is None
    assert appraise(0, 5, 10, 0.05).payback == 0
    with pytest.raises(cosim.InputError, match="escalation_rule"):
        appraise(1000, 50, 10, 0.05, 0.1, "yearly")


ECONOMICS = {
    "discount_rate": 0.05,
    "investment": 10_000,
    "drilling": 40,
    "upkeep": 100,
    "electricity": {"price": 0.2, "co2": 0.3, "sale_price": 0.05},
    "gas": {"price": 1.0, "co2": 2.0},
    "baselines": {
        "boiler": {"heating_efficiency": 0.8, "cooling_cop": 3, "investment": 8000},
        "shorter": {"set": {"components.field.length": 80}},
    },
}


def test_savings_come_from_each_simulated_year(tmp_path):
    study = plant_study(tmp_path, -noisy_load(25e3), years=4)
    results = cosim.run(study, "out", overrides={"economics": ECONOMICS | {"years": 6}})
    yearly, economics = results.yearly.loc[[1, 2, 3, 4, 4, 4]], results.summary["economics"]
    gas, grid = yearly["heating"] / 0.8 / 10, yearly["cooling"] / 3 - yearly["electricity"]
    savings = (gas + 0.2 * grid - 100).to_numpy()
    assert savings[3] < savings[0]  # The ground cools.
    assert [year["saving"] for year in economics["baselines"]["boiler"]["yearly"]] == pytest.approx(savings)
    assert economics["npv"] == pytest.approx((savings / 1.05 ** np.arange(1, 7)).sum() - 2000 - 40 * 720)
    assert economics["co2_saved"] == pytest.approx((2 * gas + 0.3 * grid).sum())
    shorter = cosim.run(study, overrides={"components.field.length": 80}).yearly
    against = economics["baselines"]["shorter"]
    assert against["extra_investment"] == 40 * 6 * 40
    assert against["first_year_saving"] == pytest.approx(0.2 * (shorter - results.yearly).loc[1, "electricity"])

    with opened("out/report.html") as page:
        assert f"{economics['npv']:,.0f}" in page.inner_text("#headlines")
        assert page.evaluate("document.getElementById('cash').data[1].y.at(-1)") == pytest.approx(economics["npv"])


def test_power_is_netted_each_hour_and_the_surplus_sold(tmp_path):
    (tmp_path / "pv.py").write_text("""
from fmu.slave import Slave, Variable
class Generator(Slave):
    outputs = (Variable("power", "W", "", role="generation"),)
    @staticmethod
    def step(parameters, state, inputs, outputs, dt):
        outputs.power = 2000.0
""")
    overrides = {"economics": ECONOMICS, "components.pv.type": "pv.py:Generator"}
    results = cosim.run(plant_study(tmp_path, -noisy_load(25e3)), overrides=overrides)
    net = (results.hourly["heat_pump.electric_power"] + results.hourly["pump.electric_power"] - 2000) / 1000
    cost = 100 + 0.2 * net.clip(lower=0).sum() + 0.05 * net.clip(upper=0).sum()
    assert results.summary["economics"]["baselines"]["boiler"]["yearly"][0]["cost"] == pytest.approx(cost)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("gas", None, "economics.gas.price: is missing"),
        ("discount_rate", 5, "economics.discount_rate: should be less than 1"),
        ("drilling", [{"up_to": 70, "price": 1}], "the last block must have none"),
        ("investment", {"a": {"price": 1, "per": "components.field.lenght"}}, 'Did you mean "components.field.length"'),
        ("baselines.shorter.set", {"components.field.lenght": 3}, 'Did you mean "length"'),
    ],
)
def test_bad_economics_are_refused_before_the_run(tmp_path, key, value, message):
    stages, overrides = [], {"economics": ECONOMICS, f"economics.{key}": value}
    with pytest.raises(cosim.InputError, match=message):
        cosim.run(
            plant_study(tmp_path, noisy_load(1e4)), overrides=overrides, progress=lambda stage, _: stages.append(stage)
        )
    assert stages == ["Preparing"]
