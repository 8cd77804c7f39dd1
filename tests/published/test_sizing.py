"""Borehole lengths against the comparison of Ahmadfard and Bernier (2019), and two published three-pulse designs."""

import math

import pytest

import cosim
from fmu.ground import Borefield
from fmu.ground.design import interference
from support import GROUND, geocosim, sizing_case, write_study


@pytest.mark.parametrize(("case", "lowest", "highest"), [("test1a", 56, 60), ("test3", 109, 115)])
def test_hourly_lengths_are_within_those_of_other_hourly_tools(tmp_path, case, lowest, highest, evidence):
    sizing = cosim.size(sizing_case(tmp_path, case)).summary["sizing"]
    what = f"Hourly length for their test {case[4:]}, m, with its fixed resistance and no short-time model"
    evidence("The tools of Ahmadfard and Bernier (2019)", "peer").within(what, sizing["length"], lowest, highest)
    if case == "test3":  # The field warms over the years, so its first winter is the coldest.
        assert (sizing["binding_limit"], sizing["binding_year"]) == ("min_outlet_temperature", 1)


def test_trial_20_any_guess_gives_one_length_and_a_wrong_limit_none(tmp_path):
    study = sizing_case(tmp_path, "test3")
    lengths = {
        cosim.size(study, overrides={"components.field.length": guess}).summary["sizing"]["length"]
        for guess in (20, 400)
    }
    assert len(lengths) == 1
    finished = geocosim("size", study, "-o", "out", "--set", "sizing.min_outlet_temperature=12")
    assert finished.returncode == 1
    assert "No length can keep field within min_outlet_temperature (12 C)" in finished.stderr


def three_pulse(folder, field, limit, **settings):
    field = field | {"type": "borefield", "length": 100, "inputs": {"mass_flow": 1, "imposed_heat": 0}}
    sizing = {"method": "three-pulse", "min_outlet_temperature": limit, "three_pulse": settings}
    study = write_study(folder, {"study": {"days": 1}, "components": {"field": field}, "sizing": sizing})
    return cosim.size(study).summary["sizing"]["terms"]["min_outlet_temperature"]


def dwelling(folder, month=3320, year=-809, field=None, **settings):
    """The solar-assisted heat pump study of a dwelling in Tabriz."""
    bore = {"borehole_radius": 0.06, "leg_spacing": 0.08, "pipe_conductivity": 0.45, "fluid_specific_heat": 4000}
    ground = {"ground_conductivity": 2.5, "ground_heat_capacity": 2.5 * 86400 / 0.086, "ground_temperature": 16}
    settings = {"resistance": "line_source", "ground_response": "cylinder_fit", "film_coefficient": 1000} | settings
    pulses = {"heating_peak": 7000, "heating_month": month, "year": year}
    return three_pulse(folder, bore | ground | (field or {}), 7, pulses=pulses, mass_flow=0.28, **settings)


@pytest.mark.parametrize("response", ["cylinder_fit", "cylinder"])
def test_the_dwellings_resistances_temperatures_and_lengths(tmp_path, response, evidence):
    plain, solar = dwelling(tmp_path, ground_response=response), dwelling(tmp_path, 2779, -27, ground_response=response)
    resistances = plain["resistances"]
    inside = [resistances[name] for name in ("film", "pipe", "grout", "borehole")]
    check, by = evidence("Abedian (2016)", "published").close, f"by the {response.replace('_', ' ')}"
    check("Resistances of film, pipe, grout and borehole, m K/W", inside, [0.012, 0.071, 0.050, 0.091], abs=0.0015)
    ground = [resistances[name] for name in ("six_hours", "month", "ten_years")]
    check(f"The ground's for six hours, a month and ten years, {by}", ground, [0.092, 0.144, 0.153], abs=0.001)
    fluid = (plain["entering_temperature"], plain["mean_fluid_temperature"])
    check("Brine into the ground, and its mean, C", fluid, (0.8, 3.9), abs=0.06)
    check(f"Length without and with collectors, m, {by}", (plain["length"], solar["length"]), (155.2, 138.9), abs=1)
    saved = plain["length"] - solar["length"]
    check(f"Length saved, in m and %, {by}", (saved, 100 * saved / plain["length"]), (16.3, 10.5), abs=0.1)
    drilling_saved = 160_000 * saved
    assert 3_600_000 - drilling_saved == pytest.approx(992_000, rel=0.01)


@pytest.mark.parametrize(
    ("settings", "length"),
    [
        ({"resistance": "legs_midway"}, 174),
        ({"resistance": "legs_together"}, 202),
        ({"leg_short_circuit": True}, 164.0),
    ],
)
def test_the_dwelling_recomputed_with_other_formulas(tmp_path, settings, length):
    assert dwelling(tmp_path, **settings)["length"] == pytest.approx(length, abs=0.6)


def test_the_penalty_by_correlation_and_by_g_function(tmp_path):
    # Recomputed from the correlation: 19.160 for 6 x 6 boreholes at spacing / length = 0.06 and ln(t/ts) = -1.
    diffusivity = 100**2 / (9 * 3650 * 86400) / math.e
    field = Borefield(rows=6, columns=6, spacing=6, length=100, **GROUND | {"ground_heat_capacity": 2 / diffusivity})
    assert 4 * math.pi * interference(field, "correlation", 3650 * 86400) == pytest.approx(19.160, abs=0.002)
    assert 4 * math.pi * interference(field, "g_function", 3650 * 86400) == pytest.approx(19.160, rel=0.15)

    pair = {"rows": 2, "columns": 2, "spacing": 3}
    alone, crowded = (dwelling(tmp_path, field=pair, interference=method) for method in ("none", "g_function"))
    assert crowded["penalty"] < 0
    assert crowded["length"] == pytest.approx(alone["length"] * 12.125 / (12.125 + crowded["penalty"]), rel=1e-3)


@pytest.mark.parametrize(
    ("peak", "month", "year", "short_time", "cylinder"),
    [
        (3360, 2098, 521, 135.92, 140.94),
        (2964, 1902, 461, 123.66, 127.97),
        (1550, 838, 150, 61.60, 64.66),
        (5330, 1127, 267, 125.57, 140.44),
        (3566, 492, 49, 79.75, 91.47),
        (2890, 376, 10, 65.18, 75.07),
    ],
)
def test_depths_recomputed_for_the_rooms_of_minaei_and_maerefat_2016(tmp_path, peak, month, year, short_time, cylinder):
    field = {
        "borehole_radius": 0.065,
        "ground_conductivity": 1.08,
        "ground_heat_capacity": 1.504e6,
        "ground_temperature": 12,
    }
    field |= {"fluid_density": 998, "fluid_specific_heat": 4200, "fluid_viscosity": 1.2e-3, "fluid_conductivity": 0.6}
    pulses = {"heating_peak": peak, "heating_month": month, "year": -year}
    for response, depth in (("short_time", short_time), ("cylinder", cylinder)):
        terms = three_pulse(tmp_path, field, 1, pulses=pulses, mass_flow=0.2, ground_response=response)
        assert terms["length"] == pytest.approx(depth, rel=0.002)
