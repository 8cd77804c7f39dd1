"""The published economics of a solar-assisted heat pump for a dwelling in Tabriz, in toman.

Its monthly energies go in as series, so that the study's own economics price them.
"""

import numpy as np
import pytest

import cosim
from cosim.analysis.economics import appraise
from support import GROUND, write_csv

SOURCE = "Abedian (2016)"
DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
HOT_WATER = {5: 40.54512, 6: 39.34328, 7: 40.50115, 8: 41.11126, 9: 38.58217, 10: 35.90305}  # kWh a day
PLAIN = {11: 390.4206, 12: 784.4159, 1: 941.5888, 2: 773.785, 3: 508.4579, 4: 283.1776}  # kWh a month
SOLAR = {11: 387.416, 12: 775.6765, 1: 928.8034, 2: 763.3479, 3: 501.996, 4: 279.5547}
METER = """
from fmu.slave import Slave, Variable
class Meter(Slave):
    collectors: int = 4
    inputs = (Variable("electricity", "W", ""), Variable("fuel", "W", ""))
    outputs = (Variable("power", "W", "", role="electricity"), Variable("gas", "W", "", role="gas"))
    @staticmethod
    def step(parameters, state, inputs, outputs, dt):
        outputs.power, outputs.gas = inputs.electricity, inputs.fuel
"""
STUDY = f"""
study.step = 86400
components.meter = {{ type = "meter.py:Meter", inputs = {{ electricity = "use.solar", fuel = 0 }} }}
[components.use]
type = "series"
file = "use.csv"
interval = 86400
signals = {{ plain = "plain", solar = "solar", gas = "gas" }}
[components.field]
type = "borefield"
length = 138.9
inputs = {{ mass_flow = 1, imposed_heat = 0 }}
{chr(10).join(f"{name} = {value}" for name, value in GROUND.items())}
[economics]
years = 20
inflation = 0.10
discount_rate = 0.08
escalation_rule = "linear"
investment.collectors = {{ price = 900_000, per = "components.meter.collectors" }}
drilling = [{{ up_to = 70, price = 120_000 }}, {{ price = 160_000 }}]
electricity.escalation = 0.10
gas.escalation = 0.10
gas.price = [{{ up_to = 45, price = 108 }}, {{ up_to = 95, price = 131 }},
    {{ up_to = 145, price = 165 }}, {{ price = 211 }}]
[economics.baselines.no_solar.set.components]
meter = {{ collectors = 0, inputs = {{ electricity = "use.plain", fuel = "use.gas" }} }}
field.length = 155.2
"""
BLOCKS = [{"up_to": 100 * (i + 1), "price": price} for i, price in enumerate([40.9, 47.7, 102.3, 184.1, 211.4, 266.0])]


def priced(folder, months=range(1, 13), plain=PLAIN, solar=SOLAR, water=HOT_WATER, **overrides):
    def watts(energies):
        return np.repeat([1000 * energies.get(m, 0) * (m in months) / 24 / DAYS[m - 1] for m in range(1, 13)], DAYS)

    gas = {month: daily * DAYS[month - 1] / 0.8 for month, daily in water.items()}
    write_csv(folder / "use.csv", plain=watts(plain), solar=watts(solar), gas=watts(gas))
    (folder / "meter.py").write_text(METER)
    (folder / "study.toml").write_text(STUDY)
    overrides = {"electricity.price": [*BLOCKS, {"price": 293.3}]} | overrides
    overrides = {f"economics.{key}": value for key, value in overrides.items()}
    return cosim.run(folder / "study.toml", overrides=overrides).summary["economics"]


@pytest.mark.parametrize(
    ("month", "volume", "saving"),
    [(5, 157.112, 21_708.71), (6, 147.537, 19_688.37), (7, 156.942, 21_672.75), (9, 144.683, 19_311.72)],
)
def test_a14_gas_volumes_and_savings(tmp_path, month, volume, saving, evidence):
    check, at_one = evidence(SOURCE, "published").close, priced(tmp_path, [month], **{"gas.price": 1})
    check(f"Gas saved in month {month}, m3", at_one["first_year_saving"], volume, abs=0.01)
    # The source's bills lose a cubic metre at each block's end.
    check(f"Its price in month {month}, toman", priced(tmp_path, [month])["first_year_saving"], saving, rel=0.03)


@pytest.mark.parametrize(
    ("months", "saving"), [([11], 553.03), ([1], 3748.37), ([2], 3062.05), ([4], 370.32), (PLAIN, 12_013.79)]
)
def test_a15_electricity_savings(tmp_path, months, saving, evidence):
    what = f"Electricity saved in month {', '.join(map(str, months))}, toman"
    evidence(SOURCE, "published").close(what, priced(tmp_path, months)["first_year_saving"], saving, rel=0.003)


def published_first_year(folder, **overrides):
    """The source's cash flows start from savings of 12,013.79 and 124,147.43, which flat prices of 1 reproduce."""
    energies = {"plain": {1: 12_013.79}, "solar": {}, "water": {6: 124_147.4329 * 10 * 0.8 / 30}}
    return priced(folder, **energies, **{"electricity.price": 1, "gas.price": 1} | overrides)


def test_a16_to_a18_investment_cash_flows_and_break_even(tmp_path, evidence):
    economics = published_first_year(tmp_path)
    check = evidence(SOURCE, "published")
    check.close("Extra investment, toman", economics["extra_investment"], 992_000, abs=1)
    yearly = [economics["baselines"]["no_solar"]["yearly"][year - 1] for year in (1, 2, 3, 5, 10, 17, 18, 20)]
    savings = [136_161.22, 149_777.35, 163_393.47, 190_625.71, 258_706.32, 354_019.18, 367_635.30, 394_867.55]
    values = [114_613.82, 106_123.91, 97_450.79, 80_556.26, 46_200.07, 18_929.86, 16_547.08, 12_592.81]
    check.close("Savings of years 1, 2, 3, 5, 10, 17, 18 and 20", [year["saving"] for year in yearly], savings, abs=1)
    check.close("Their present values", [year["present_value"] for year in yearly], values, abs=1)
    check.close("NPV, from the published first year, toman", economics["npv"], 35_928.73, abs=1)
    check.close("Break-even, years", economics["discounted_payback"], 17 + 5 / 12, abs=0.1)
    reason = "Its monthly savings add up to 134,961, and its gas bills lose a cubic metre at the end of each block."
    check.missed("First year's saving, toman", priced(tmp_path)["first_year_saving"], 136_161.22, reason)
    assert appraise(992_000, 136_161.2229, 20, 1.1 * 1.08 - 1, 0.1, "linear").npv == pytest.approx(35_928.73, abs=1)


@pytest.mark.parametrize("changes", [{"discount_rate": 0.03}, {"electricity.escalation": 0.3, "gas.escalation": 0.2}])
def test_a19_break_even_with_cheaper_money_or_dearer_energy(tmp_path, changes, evidence):
    what = f"Break-even with {'cheaper money' if 'discount_rate' in changes else 'dearer energy'}, years"
    found = published_first_year(tmp_path, **changes)["discounted_payback"]
    evidence(SOURCE, "published").close(what, found, 10, abs=0.25)


def test_compound_escalation_recomputed():
    result = appraise(992_000, 136_161.2229, 20, 0.188, 0.1)
    assert (result.npv, result.discounted_payback) == (pytest.approx(223_319, abs=1), pytest.approx(13.3, abs=0.05))
