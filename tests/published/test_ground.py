"""The borefield against a measurement, exact superposition, and figures recomputed from published models."""

import numpy as np
import pygfunction
import pytest
from scipy.interpolate import CubicSpline
from scipy.signal import fftconvolve

import cosim
from fmu.ground import Borefield
from fmu.slave import Instance
from support import TABRIZ, data_file, field_study, noisy_load

DAY = 86400


def test_sandbox_measurements_of_beier_smith_and_spitler_2011(evidence):
    time, inlet, outlet, power = np.loadtxt(data_file("beier-2011-sandbox.txt"), skiprows=2).T
    rig = Borefield(
        length=18.3,
        borehole_radius=0.063,
        leg_spacing=0.053,
        pipe_conductivity=0.39,
        pipe_heat_capacity=1.8e6,
        grout_conductivity=0.73,
        ground_conductivity=2.88,
        ground_heat_capacity=2.55e6,
        ground_temperature=22.09,
        borehole_resistance=0.165,
        design_mass_flow=0.197,
    )
    field, ends = Instance(rig), np.arange(60, time[-1] + 1, 60)
    heats = 1056 * np.interp(ends, time, power)
    ours = [field.step(60, imposed_heat=heat, mass_flow=0.197).mean_fluid_temperature for heat in heats]
    errors = np.interp(time[1:], ends, ours) - (inlet + outlet)[1:] / 2
    check = evidence("Beier, Smith and Spitler (2011)", "measured").within
    what = "Mean fluid temperature in 52 h of the sandbox, at 60 s steps, with its measured borehole resistance"
    check(f"{what} and an estimated heat capacity of the grout: RMS error, K", np.sqrt(np.mean(errors**2)), high=0.45)
    check("The same: largest error, K", np.abs(errors).max(), high=1.0)


@pytest.mark.parametrize(("condition", "theirs"), [("uniform_wall_temperature", "UBWT"), ("uniform_heat_rate", "UHTR")])
def test_twenty_years_against_exact_superposition(tmp_path, condition, theirs, evidence):
    heat, hours = noisy_load(300e3), np.arange(1, 20 * 8760 + 1)
    settings = {"rows": 10, "columns": 10, "spacing": 6.0, "borehole_resistance": 0.1, "short_time": False}
    study = field_study(tmp_path, heat, years=20, mass_flow=30.0, boundary_condition=condition, **settings)
    ours = cosim.run(study).hourly

    times = np.geomspace(3600, hours[-1] * 3600, 100)
    field = pygfunction.borefield.Borefield.rectangle_field(10, 10, 6.0, 6.0, 120.0, 2.0, 0.075)
    g = CubicSpline(np.log(times), field.evaluate_g_function(2.0 / 2.2e6, times, boundary_condition=theirs))
    per_metre = np.tile(heat, 20) / 12000
    wall = 11 + fftconvolve(np.diff(per_metre, prepend=0), g(np.log(3600 * hours)))[: len(hours)] / (4 * np.pi)
    error = np.abs(ours["field.wall_temperature"] - wall).max()
    # At a uniform wall temperature, pygfunction's values depend a little on the times that it is asked for.
    what = f"Largest error of the wall of 10 x 10 boreholes in 20 noisy years, K, at a {condition.replace('_', ' ')}"
    evidence("Exact superposition of pygfunction's g-function", "peer").within(what, error, high=0.02)
    assert np.abs(ours["field.mean_fluid_temperature"] - (wall + 0.1 * per_metre)).max() <= 0.02


@pytest.mark.parametrize(
    ("time", "fluid", "wall"),
    [(60, 0.06340, 0.00002), (600, 0.38215, 0.00287), (3600, 0.76977, 0.03530), (DAY, 2.35466, 0.26485)],
)
def test_short_time_response_recomputed_from_minaei_and_maerefat_2016(time, fluid, wall):
    # Their ground has no ends, so the borehole is made very long.
    field = Instance(Borefield(**TABRIZ | {"length": 5000}))
    outputs = field.step(time, imposed_heat=5000, mass_flow=50.0)
    assert (outputs.mean_fluid_temperature - 12) * 2 * np.pi * 1.08 == pytest.approx(fluid, rel=1e-3, abs=5e-5)
    assert (outputs.wall_temperature - 12) * 1.08 == pytest.approx(wall, rel=1e-3, abs=5e-5)


@pytest.mark.parametrize(("dt", "tolerance"), [(600, 0.03), (60, 0.05), (3600, 0.05)])
def test_a_day_at_constant_inlet_recomputed_from_minaei_and_maerefat_2016(dt, tolerance):
    field = Instance(Borefield(**TABRIZ))
    steps = [field.step(dt, inlet_temperature=25, mass_flow=0.2) for _ in range(DAY // dt)]
    assert steps[-1].outlet_temperature == pytest.approx(20.63, abs=tolerance)
    if dt == 600:
        assert steps[35].outlet_temperature == pytest.approx(19.20, abs=tolerance)
        assert sum(step.heat_to_ground for step in steps) * dt / 3.6e6 == pytest.approx(112.5, rel=0.005)


@pytest.mark.parametrize(
    ("layout", "rows", "columns", "length", "expected"),
    [
        ("rectangle", 1, 1, 150, [1.480, 3.156, 4.371, 5.399, 5.746]),
        ("L", 5, 6, 100, [1.479, 3.151, 4.404, 6.658, 8.067]),
        ("U", 4, 3, 150, [1.480, 3.156, 4.429, 7.136, 9.154]),
        ("rectangle", 3, 3, 150, [1.480, 3.156, 4.461, 7.981, 10.340]),
    ],
)
def test_g_functions_recomputed_for_the_fields_of_ghezelbash_2014(layout, rows, columns, length, expected):
    ground = {"ground_conductivity": 2.5, "ground_heat_capacity": 2.5e6, "ground_temperature": 17.8}
    geometry = {"layout": layout, "rows": rows, "columns": columns, "spacing": 15, "length": length}
    field = Borefield(
        **ground, **geometry, borehole_radius=0.1016, short_time=False, boundary_condition="uniform_heat_rate"
    )
    boreholes = {"rectangle": rows * columns, "L": rows + columns - 1, "U": 2 * rows + columns - 2}[layout]
    walls = [
        Instance(field).step(days * DAY, imposed_heat=boreholes * length, mass_flow=5).wall_temperature
        for days in (1, 30, 365, 3650, 9125)
    ]
    assert (np.array(walls) - 17.8) * 5 * np.pi == pytest.approx(expected, rel=0.005)
