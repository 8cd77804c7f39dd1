"""Our g-functions against pygfunction's `similarities`, and the moving line source by direct quadrature."""

import numpy as np
import pygfunction
import pytest
from scipy.special import i0, k0

from design_cases import places
from fmu.ground import Borefield, g_function
from fmu.ground.layout import pattern_points
from fmu.slave import Instance
from support import data_file

YEAR = 8760 * 3600
YEARS = np.array([0.1, 1, 10, 100])
USUAL = {"ground_conductivity": 2, "ground_heat_capacity": 2e6, "ground_temperature": 0, "short_time": False}
USUAL |= {"fluid_freezing_temperature": -50}
TURNS = np.arange(8) * np.pi / 4
CIRCLE = {"x": list(3 * np.sin(TURNS)), "y": list(3 * np.cos(TURNS))}
LEANING = CIRCLE | {"tilt": [15] * 8, "azimuth": list(np.degrees(TURNS))}
UNEQUAL = {"x": [0, 6, 12] * 2, "y": [0] * 3 + [6] * 3, "length": [75, 100, 125, 150, 175, 200]}
UNEQUAL["buried_depth"] = [2, 2, 4, 4, 2, 2]


def g_of(times, **settings):
    """One step from rest gives the g-function at the step's end."""
    field = Borefield(**USUAL | settings)
    heat = field.count() * field.length / 100
    steps = [Instance(field).step(time, imposed_heat=heat, mass_flow=field.count()) for time in times]
    return 400 * np.pi * np.array([step.wall_temperature for step in steps])


@pytest.mark.parametrize(("name", "column"), [("7 x 7 boreholes", 1), ("120 irregular boreholes", 2)])
def test_g1_and_g2_at_all_times(name, column, evidence):
    reference = np.loadtxt(data_file("design/g-reference.csv"), delimiter=",", skiprows=1)
    layout = pattern_points("rectangle", 7, 7, 5) if column == 1 else places("field-irregular-120").tolist()
    error = 100 * np.abs(g_of(reference[:, 0], layout=list(layout), length=150) / reference[:, column] - 1).max()
    what = f"g-function of {name} at 55 times up to 100 years: largest error, %"
    evidence("pygfunction's `similarities`, extrapolated in its time step", "peer").within(what, error, high=0.2)


def test_g3_of_500_boreholes():
    # Recomputed by a prototype with nine shapes of heat.
    ours = g_of(YEARS * YEAR, layout=places("field-irregular-500").tolist(), length=150)
    assert ours == pytest.approx([3.586, 6.943, 27.49, 70.94], rel=0.003)


@pytest.mark.parametrize(
    ("name", "settings", "wall", "heat_rate"),
    [
        ("8 leaning", {"layout": LEANING, "length": 150}, [3.580, 5.021, 7.650, 11.777], [3.584, 5.083, 8.012, 12.258]),
        (
            "the same upright",
            {"layout": CIRCLE, "length": 150},
            [4.366, 10.131, 17.473, 22.470],
            [4.368, 10.193, 17.972, 23.824],
        ),
        ("6 unequal", {"layout": UNEQUAL}, [3.569, 5.825, 9.773, 12.836], [3.571, 5.861, 10.192, 13.779]),
    ],
)
def test_i1_and_i2(name, settings, wall, heat_rate, evidence):
    check, what = evidence("pygfunction's `similarities`", "peer").close, f"g after 0.1, 1, 10 and 100 years of {name}"
    check(f"{what}, at a uniform wall temperature", g_of(YEARS * YEAR, **settings), wall, rel=0.003)
    ours = g_of(YEARS * YEAR, **settings, boundary_condition="uniform_heat_rate")
    # With its usual 11 points along a leaning borehole, pygfunction is 0.005 high. The next test gives it 201.
    check(
        f"{what}, at a uniform heat rate", ours, heat_rate, rel=0.001, abs=0.005 if "tilt" in settings["layout"] else 0
    )


def test_leaning_boreholes_against_a_converged_quadrature():
    field = pygfunction.borefield.Borefield(
        150, 2, 0.075, *np.array(list(CIRCLE.values())), np.radians(15), np.pi / 2 - TURNS
    )
    first, *others = field.to_boreholes()
    theirs = [
        sum(pygfunction.heat_transfer.finite_line_source(time, 1e-6, first, other, M=201) for other in [first, *others])
        for time in YEARS * YEAR
    ]
    ours = g_of(YEARS * YEAR, layout=LEANING, length=150, boundary_condition="uniform_heat_rate")
    assert ours == pytest.approx(np.ravel(theirs), rel=0.001)


@pytest.mark.parametrize(
    ("velocity", "rows", "columns", "expected"),
    [
        (0, 1, 1, [2.4163, 3.5564, 4.6742, 5.7020, 6.4379]),
        (0, 2, 4, [2.4163, 3.5762, 6.3060, 12.5820, 18.2609]),
        (1e-7, 1, 1, [2.4146, 3.5396, 4.5211, 4.8867, 4.8896]),
        (1e-7, 2, 4, [2.4146, 3.5612, 6.1651, 8.9642, 8.9983]),
        (1e-7, 4, 2, [2.4146, 3.5604, 6.0226, 8.2533, 8.2776]),
        (1e-6, 1, 1, [2.2661, 2.6623, 2.6660, 2.6660, 2.6660]),
        (1e-6, 2, 4, [2.2661, 2.8873, 3.3567, 3.3567, 3.3567]),
        (1e-6, 4, 2, [2.2661, 2.8126, 2.9326, 2.9326, 2.9326]),
    ],
)
def test_w1_groundwater_flowing_east(velocity, rows, columns, expected, evidence):
    field = {"rows": rows, "columns": columns, "spacing": 6, "length": 150, "boundary_condition": "uniform_heat_rate"}
    ours = g_of(np.append(0.01, YEARS) * YEAR, **field, groundwater_velocity=velocity, groundwater_direction=90)
    what = f"g from 0.01 to 100 years of {columns} boreholes along and {rows} across a flow of {velocity:g} m/s"
    evidence("The moving finite line source of Molina-Giraldo and others (2011)", "exact").close(
        what, ours, expected, rel=0.003
    )


@pytest.mark.parametrize("velocity", [1e-7, 1e-6, 5e-6])
def test_a_long_borehole_in_groundwater_ends_at_the_steady_line(velocity):
    drift = velocity * 4.18e6 / 4 * 0.075
    assert g_of([50 * YEAR], length=5000, groundwater_velocity=velocity) == pytest.approx(
        i0(drift) * k0(drift), rel=0.002
    )


GRID = dict(zip("xy", map(list, zip(*pattern_points("rectangle", 4, 5, 6), strict=True)), strict=True))


@pytest.mark.parametrize(
    "settings",
    [
        {"layout": GRID, "groundwater_velocity": 1e-7, "groundwater_direction": 70},
        {"layout": GRID | {"length": np.random.default_rng(1).uniform(40, 200, 20).tolist()}},
        {"layout": GRID | {"tilt": [0, 5, 10, 15, 20] * 4, "azimuth": [90] * 20}},
    ],
)
def test_few_shapes_of_heat_give_what_a_heat_for_each_borehole_does(settings, monkeypatch):
    field = Borefield(**USUAL | {"length": 150} | settings).field()
    few = g_function.modes.rises(YEARS * YEAR) @ g_function.field_effect(field)
    monkeypatch.setattr(g_function, "heat_shapes", lambda lines, *_: np.eye(len(lines)))
    assert few == pytest.approx(g_function.modes.rises(YEARS * YEAR) @ g_function.field_effect(field), abs=0.03)


def test_equal_fluid_temperature_lies_between_the_other_two_and_nears_each():
    field, times = {"rows": 5, "columns": 5, "spacing": 5, "length": 120}, [30 * YEAR]
    wall, heat_rate = g_of(times, **field), g_of(times, **field, boundary_condition="uniform_heat_rate")
    low, usual, high = (
        g_of(times, **field, boundary_condition="equal_fluid_temperature", borehole_resistance=resistance)
        for resistance in (1e-4, 0.12, 5)
    )
    assert wall * 1.02 < usual < heat_rate / 1.02
    assert (low, high) == (pytest.approx(wall, rel=1e-3), pytest.approx(heat_rate, rel=0.02))
