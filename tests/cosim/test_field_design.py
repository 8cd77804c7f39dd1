"""Brines, peaks, neighbours and layouts, as a designer meets them."""

import json

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import pdist

import cosim
from cosim import InputError, RunError
from fmi_support import Running
from fmu.ground import Borefield
from fmu.slave import Instance
from support import (
    FIELD,
    GROUND,
    OFFICE,
    data_file,
    field_study,
    noisy_load,
    opened,
    plant_study,
    write_csv,
    write_study,
)

YEAR = 8760 * 3600
BOUNDARY, BUILDING = [[5, 5], [95, 10], [100, 45], [10, 80]], [[22, 25], [48, 25], [48, 58], [22, 58]]


def trial(name):
    return data_file(f"trials/{name}/study.toml")


def test_trial_34_cold_brine_is_laminar_in_the_coldest_hour():
    summary = cosim.size(trial("cold-brine")).summary
    assert summary["sizing"]["length"] == pytest.approx(107.6, rel=0.005)
    assert summary["sizing"]["reynolds_number"] < 2300
    assert "is laminar in the hour that sets its length" in summary["notes"][0]
    given = cosim.size(trial("cold-brine"), overrides={"components.field.borehole_resistance": 0.12})
    assert "a given borehole_resistance does not follow" in given.warnings[0]


@pytest.mark.parametrize("flow", [1.2, 1.5, 1.8, 2.1])
def test_a_heat_pumps_loop_converges_on_the_edge_of_turbulence(tmp_path, flow):
    study = plant_study(tmp_path, -noisy_load(40e3), years=2)
    results = cosim.run(
        study, overrides={"components.pump.design_mass_flow": flow, "components.field.glycol_fraction": 0.3}
    )
    numbers = results.hourly["field.reynolds_number"]
    assert numbers[numbers > 0].min() < 2400 < numbers.max()
    assert (results.summary["unconverged_steps"], round(results.summary["energy_balance_error"], 6)) == (0, 0)


@pytest.mark.parametrize(("fluid", "freezing"), [("ethanol", -11.1), ("methanol", -15.1)])
def test_alcohols_freeze_where_melinder_has_it_and_say_where_their_data_end(fluid, freezing):
    field = Borefield(**FIELD, fluid=fluid, glycol_fraction=0.2)
    assert field.borehole().fluid.freezing_temperature == pytest.approx(freezing, abs=0.1)
    with pytest.warns(UserWarning, match="rose above 40 C"):
        Instance(field).step(86400, inlet_temperature=60, mass_flow=3)


def test_trial_35_monthly_loads_need_their_peaks():
    assert "loads.heat has no peaks" in cosim.size(trial("monthly-no-peaks")).warnings[0]
    peaks = {"peak": "Peak cooling", "minus_peak": "Peak heating", "peak_unit": "kW"}
    changes = {f"components.loads.signals.heat.{key}": value for key, value in peaks.items()}
    results = cosim.size(trial("monthly-no-peaks"), overrides=changes | {"components.field.short_time": False})
    assert (results.summary["sizing"]["length"], results.warnings) == (pytest.approx(91.4, rel=0.01), [])
    daily = cosim.size(trial("monthly-no-peaks"), overrides=changes | {"study.step": 86400})
    assert "Steps of 24 h average the peaks away" in daily.warnings[0]


def school(**overrides):
    return cosim.run("borefield-plot", overrides={"study.years": 1, "sizing": None} | overrides)


@pytest.mark.parametrize("start", ["01-01", "09-17"])
def test_each_month_keeps_its_energy_and_in_a_peak_the_other_way_rests(start):
    table = np.loadtxt(
        cosim.examples("borefield-plot", "mine").with_name("monthly.csv"),
        delimiter=",",
        skiprows=1,
        usecols=range(1, 5),
    )
    hourly = school(**{"study.start": start}).hourly[["loads.heating", "loads.cooling"]] / 1000
    months = hourly.groupby(hourly.index.month)
    assert np.allclose(np.hstack([months.sum(), months.max()]), table)
    april = hourly[hourly.index.month == 4].to_numpy()
    assert april[-8:].tolist() == [[70, 0]] * 8
    assert april[356:360].tolist() == [[0, 20]] * 4


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"peak_unit": None}, r"is below the month's mean of .* Check `peak_unit`"),
        ({"peak_unit": "kWh"}, "is not a power"),
        ({"unit": None}, "needs the unit of its energy"),
        ({"minus_peak": "Peak cooling"}, "minus_peak: has no column to go with"),
    ],
)
def test_peaks_that_cannot_be_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        school(**{f"components.loads.signals.heating.{key}": value for key, value in change.items()})


def test_a_peak_with_too_little_energy_is_cut_short_and_says_so():
    results = school(**{"components.loads.signals.cooling.peak_hours": 30})
    assert "for 30 h at the peak of cooling, which therefore lasts 25.0 h" in results.warnings[0]
    assert results.hourly["loads.cooling"].min() == 0
    assert results.hourly["loads.cooling"].sum() == pytest.approx(25_900e3)


def test_trial_36_fields_are_apart_unless_they_are_neighbours():
    apart = cosim.run(trial("neighbouring-fields"))
    assert apart.hourly["a.wall_temperature"].iloc[-1] == pytest.approx(2.93, abs=0.02)
    assert 'set neighbours = ["b"]' in apart.summary["notes"][0]
    joined = cosim.run(trial("neighbouring-fields"), overrides={"components.a.neighbours": ["b"]})
    assert list(joined.hourly[["a.wall_temperature", "b.wall_temperature"]].iloc[-1]) == pytest.approx(
        [-0.34] * 2, abs=0.02
    )
    assert not joined.summary["notes"]


def halves(folder, heats, **changes):
    common = {"type": "borefield", "rows": 4, "columns": 3, "spacing": 5, "length": 100, **GROUND, **changes}
    west = common | {"inputs": {"mass_flow": 5, "imposed_heat": heats[0]}}
    east = common | {"origin": [15, 0], "neighbours": ["west"], "inputs": {"mass_flow": 5, "imposed_heat": heats[1]}}
    return write_study(folder, {"study": {"years": 20}, "components": {"west": west, "east": east}})


def test_two_halves_are_the_whole_field_in_a_run_and_in_an_fmu(tmp_path):
    whole = Instance(Borefield(rows=4, columns=6, spacing=5, length=100, **GROUND))
    expected = whole.step(20 * YEAR, imposed_heat=10e3, mass_flow=10).wall_temperature
    study = halves(tmp_path, [5e3, 5e3])
    assert cosim.run(study).hourly["west.wall_temperature"].iloc[-1] == pytest.approx(expected, abs=0.01)
    unit = Running(cosim.export(study, output="both.fmu").path)
    assert [unit.step(YEAR / 100) for _ in range(2000)][-1]["east.wall_temperature"] == pytest.approx(
        expected, abs=0.01
    )


def test_groundwater_carries_heat_to_the_neighbour_downstream_only(tmp_path):
    def warming(direction):
        study = halves(tmp_path, [20e3, 0], groundwater_velocity=3e-7, groundwater_direction=direction)
        return cosim.run(study).hourly["east.wall_temperature"].iloc[-1] - 11

    assert warming(90) > 50 * abs(warming(270))


def test_a_neighbour_lengthens_a_field_and_follows_its_trials(tmp_path):
    sizing = {"sizing.component": "east", "sizing.max_outlet_temperature": 22}
    joined = cosim.size(halves(tmp_path, [8e3, 8e3]), overrides=sizing).summary["sizing"]
    apart = cosim.size(tmp_path / "study.toml", overrides=sizing | {"components.east.neighbours": None}).summary[
        "sizing"
    ]
    assert joined["length"] > 1.4 * apart["length"]
    assert 0 <= joined["margin"] < 0.02


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"origin": None}, "is 0 m from borehole 1 of its neighbour west"),
        ({"neighbours": ["wets"]}, 'Did you mean "west"'),
        ({"groundwater_velocity": 1e-7}, "groundwater_direction: is missing"),
    ],
)
def test_neighbours_that_cannot_be_are_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        cosim.run(
            halves(tmp_path, [0, 0]), overrides={f"components.east.{key}": value for key, value in change.items()}
        )


def test_trial_37_energy_piles():
    wall = cosim.run(trial("energy-piles"), overrides={"study.years": 50}).hourly["field.wall_temperature"]
    assert np.isfinite(wall).all()
    assert np.diff(wall).min() >= 0
    assert wall.iloc[-1] > 20


def test_everything_at_once_exports_as_it_steps(tmp_path):
    field = {
        "layout": {
            "x": [0, 3, 6],
            "y": [0, 0, 0],
            "length": [90, 120, 150],
            "tilt": [10, 0, 10],
            "azimuth": [270, 0, 90],
        }
    }
    field |= {
        "layers": [
            {"thickness": 30, "conductivity": 0.9, "heat_capacity": 2e6},
            {"conductivity": 3, "heat_capacity": 2e6},
        ]
    }
    field |= {
        "surface_temperature": 9,
        "geothermal_gradient": 0.03,
        "groundwater_velocity": 1e-7,
        "groundwater_direction": 0,
    }
    field |= {
        "pipes": "coaxial",
        "outer_pipe_inner_radius": 0.028,
        "outer_pipe_outer_radius": 0.0315,
        "fluid": "methanol",
    }
    inputs = {"mass_flow": 1.0, "inlet_temperature": 0.0}
    sections = {"study": {"days": 1}, "exergy": {"dead_state": 5}}
    study = write_study(
        tmp_path, sections | {"components": {"field": {"type": "borefield", **field, "inputs": inputs}}}
    )
    notes = " ".join(cosim.run(study).summary["notes"])
    assert "layers conduct from 0.9 to 3" in notes
    assert "size it without groundwater too" in notes
    unit, ours = Running(cosim.export(study, "field", "field.fmu").path), Instance(Borefield(**field))
    for flow, inlet in [(1.0, -5.0), (1.0, 25.0), (0.0, 0.0), (2.0, -10.0)]:
        inputs = {"mass_flow": flow, "inlet_temperature": inlet}
        assert unit.step(3600, **inputs) == pytest.approx(vars(ours.step(3600, **inputs)), rel=1e-9)


def plot_study(folder, **plot):
    study = field_study(folder, noisy_load(60e3), years=10, mass_flow=6, fluid="ethylene_glycol")
    plot = {"mass_flow_per_borehole": 0.4} | (
        plot if "file" in plot else {"boundary": BOUNDARY, "no_go": [BUILDING]} | plot
    )
    return study, {"sizing": {"min_outlet_temperature": 0, "max_length": 120, "plot": plot}}


def laid_out(folder, output=None, changes=None, **plot):
    study, overrides = plot_study(folder, **plot)
    return cosim.size(study, output, overrides=overrides | (changes or {}))


@pytest.mark.parametrize("arrangement", ["free", "rows"])
def test_a_layout_keeps_its_rules_is_drawn_and_can_be_read_back(tmp_path, arrangement):
    results = laid_out(tmp_path, "out", arrangement=arrangement, clearance=3, min_spacing=8)
    sizing, land = results.summary["sizing"], shapely.Polygon(BOUNDARY, [BUILDING])
    points = shapely.points(sizing["layout"])
    assert land.contains(points).all()
    assert land.boundary.distance(points).min() >= 3
    assert pdist(sizing["layout"]).min() >= 8
    assert results.summary["settings"]["components"]["field"]["inputs"]["mass_flow"] == pytest.approx(0.4 * len(points))
    table = np.genfromtxt("out/boreholes.csv", delimiter=",", names=True)
    assert table["heat_share"].sum() == pytest.approx(1, abs=1e-4)
    with opened("out/report.html") as page:
        assert page.locator("#plan-field .scatterlayer .point").count() == len(points)
        assert page.locator("#plan-field .contour").count() == 1

    changes = dict.fromkeys(("rows", "columns", "spacing", "length")) | {"layout": "out/boreholes.csv"}
    changes["inputs.mass_flow"] = changes["design_mass_flow"] = 0.4 * len(points)
    changes = {f"components.field.{key}": value for key, value in changes.items()}
    assert np.allclose(cosim.run("study.toml", overrides=changes).hourly, results.hourly)
    with pytest.raises(InputError, match="is an input of this study"):
        cosim.run("study.toml", "out", overrides=changes)
    cosim.run("study.toml", "out", overrides={"study.days": 1})
    assert not (tmp_path / "out/boreholes.csv").exists()


def test_rows_are_straight_and_evenly_apart(tmp_path):
    layout = laid_out(tmp_path, boundary=[[0, 0], [40, 0], [40, 30], [0, 30]], no_go=[], arrangement="rows").summary[
        "sizing"
    ]["layout"]
    levels = min((np.unique(np.round(axis, 2)) for axis in np.transpose(layout)), key=len)
    assert len(levels) < len(layout) / 3
    assert np.ptp(np.diff(levels)) < 0.02


def test_prices_move_the_choice(tmp_path):
    def choice(**prices):
        economics = {"discount_rate": 0, "baselines": {"half": {"set": {"components.field.length": 50}}}, **prices}
        return laid_out(tmp_path, changes={"economics": economics}).summary["sizing"]

    blocks = [{"price": 40, "up_to": 60}, {"price": 120}]
    flat, dear_at_depth, dear_to_set_up = (
        choice(drilling=40),
        choice(drilling=blocks),
        choice(drilling=blocks, per_borehole=9000),
    )
    assert dear_at_depth["length"] == pytest.approx(60, abs=2)
    assert dear_at_depth["boreholes"] > 1.8 * flat["boreholes"]
    assert dear_to_set_up["boreholes"] <= flat["boreholes"] + 1


def test_the_same_plot_from_a_table_and_from_geojson(tmp_path):
    expected = laid_out(tmp_path).summary["sizing"]
    x, y = np.array(BUILDING + BOUNDARY).T
    write_csv(
        tmp_path / "plot.csv", **{"Zone": ["Hall"] * 4 + ["Land"] * 4, "X (ft)": x / 0.3048, "Y (ft)": y / 0.3048}
    )
    # At 50 degrees north, a degree is 71,696 m to the east and 111,229 m to the north.
    rings = [(np.array([*ring, ring[0]]) / [71_696, 111_229] + [8, 50]).tolist() for ring in (BOUNDARY, BUILDING)]
    features = [{"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [ring]}} for ring in rings]
    (tmp_path / "plot.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    for file in ("plot.csv", "plot.geojson"):
        summary = laid_out(tmp_path, "out", file=file).summary
        assert summary["sizing"]["total_length"] == pytest.approx(expected["total_length"], rel=0.003)
        assert "a plot of 5,025 m2 with 1 no-go zone" in summary["notes"][0]
    table = np.genfromtxt("out/boreholes.csv", delimiter=",", names=True)
    assert (
        shapely.Polygon(rings[0], rings[1:])
        .buffer(1e-7)
        .contains(shapely.points(table["longitude"], table["latitude"]))
        .all()
    )


@pytest.mark.parametrize(
    ("plot", "error", "message"),
    [
        ({"boundary": [[0, 0], [50, 50], [50, 0], [0, 50]]}, InputError, r"crosses itself near \[25.0, 25.0\]"),
        ({"clearance": 40}, InputError, "no room is left"),
        (
            {"boundary": [[0, 0], [12, 0], [12, 12], [0, 12]]},
            RunError,
            r"too small.* 9 boreholes.* of \d+.* m would do",
        ),
    ],
)
def test_a_plot_that_will_not_do_is_refused_with_what_would(tmp_path, plot, error, message):
    with pytest.raises(error, match=message):
        laid_out(tmp_path, **plot)


def test_a_run_checks_a_leaning_borehole_along_its_whole_length(tmp_path):
    study, overrides = plot_study(tmp_path)
    overrides |= {f"components.field.{key}": None for key in ("rows", "columns", "spacing")} | {"study.days": 1}
    assert "has no layout" in " ".join(cosim.run(study, overrides=overrides).warnings)
    layout = {"x": [60, 70], "y": [30, 30], "tilt": [0, 10], "azimuth": [0, 180]}
    assert "enter a no-go zone, first number 2" in " ".join(
        cosim.run(study, overrides=overrides | {"components.field.layout": layout | {"tilt": [0, 12]}}).warnings
    )
    with pytest.raises(InputError, match="boreholes 1 and 2 are"):
        cosim.run(study, overrides=overrides | {"components.field.layout": layout | {"azimuth": [0, 270]}})


def test_a_plot_with_the_heat_pump_and_the_building_in_the_loop():
    plot = {"boundary": BOUNDARY, "mass_flow_per_borehole": 0.45}
    sizing = {"min_outlet_temperature": 2, "max_length": 90, "plot": plot}
    changes = {"study.days": 14, "sizing": sizing, "economics": None, "building.compare": False}
    summary = cosim.size(OFFICE, overrides=changes).summary
    assert "confirmed by a live year" in " ".join(summary["notes"])
    assert 0 <= summary["sizing"]["margin"] < 0.2
    assert summary["sizing"]["length"] * (summary["sizing"]["boreholes"] + 1) > 90 * (
        summary["sizing"]["boreholes"] - 1
    )
    pumps = [summary["settings"]["components"][f"{mode}_pump"]["design_mass_flow"] for mode in ("heating", "cooling")]
    assert sum(pumps) == pytest.approx(0.45 * summary["sizing"]["boreholes"])
