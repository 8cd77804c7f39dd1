import numpy as np
import pygfunction
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from fmu.ground import Borefield
from fmu.ground.layout import pattern_points
from fmu.slave import Instance, SettingError, StepError
from support import FIELD, GROUND

YEAR = 8760 * 3600
DIFFUSIVITY = GROUND["ground_conductivity"] / GROUND["ground_heat_capacity"]


def wall_g(field, total_length, time):
    """One step from rest gives the g-function at the step's end."""
    outputs = Instance(field).step(time, imposed_heat=total_length, mass_flow=5.0)
    return (outputs.wall_temperature - field.ground_temperature) * 2 * np.pi * field.ground_conductivity


@pytest.mark.parametrize(
    ("pattern", "builder"), [("rectangle", "rectangle_field"), ("L", "L_shaped_field"), ("U", "U_shaped_field")]
)
def test_patterns_are_pygfunctions(pattern, builder):
    theirs = getattr(pygfunction.borefield.Borefield, builder)(4, 3, 5.0, 5.0, 100.0, 2.0, 0.075)
    assert sorted(pattern_points(pattern, 3, 4, 5.0)) == sorted(zip(theirs.x, theirs.y, strict=True))


def test_coordinates_give_what_the_same_line_gives():
    line = Borefield(layout="line", columns=3, spacing=6, length=100, **GROUND)
    points = Borefield(layout=[[10, 0], [10, 6], [10, 12]], length=100, **GROUND)
    assert wall_g(points, 300, 10 * YEAR) == pytest.approx(wall_g(line, 300, 10 * YEAR), rel=1e-6)


@pytest.mark.parametrize("short_time", [True, False])
def test_a_table_from_pygfunction_gives_that_fields_response(short_time):
    times = np.geomspace(3600, 300 * YEAR, 70)
    field = pygfunction.borefield.Borefield.rectangle_field(3, 2, 7, 7, 120, 2, 0.075)
    table = np.column_stack([np.log(times * 9 * DIFFUSIVITY / 120**2), field.evaluate_g_function(DIFFUSIVITY, times)])
    tabled = {"g_function": table.tolist(), "boreholes": 6, "length": 120, "short_time": short_time, **GROUND}
    for time in (3600, 30 * 86400, 25 * YEAR):
        expected = wall_g(Borefield(**FIELD, short_time=short_time), 720, time)
        assert wall_g(Borefield(**tabled), 720, time) == pytest.approx(expected, rel=3e-3)
    # Eskilson's (1987) correction, had the table been made for a radius of 0.06 m.
    corrected = wall_g(Borefield(**tabled, g_function_radius_ratio=0.06 / 120), 720, 25 * YEAR)
    assert corrected == pytest.approx(expected - np.log(0.075 / 0.06), rel=1e-3)


def test_a_table_that_is_too_short_warns_and_a_rough_one_is_refused():
    short = Borefield(g_function=[[-8.5, 2.3], [-7, 3.05], [-6, 3.55]], boreholes=1, length=120, **GROUND)
    with pytest.warns(UserWarning, match="longer than the g-function reaches"):
        wall_g(short, 120, YEAR)
    rough = Borefield(g_function=[[-8.5, 2.3], [-6, 3.5], [-5.99, 30], [3, 31]], boreholes=1, length=120, **GROUND)
    with pytest.raises(SettingError, match=r"best fit is .* off"):
        wall_g(rough, 120, YEAR)


@pytest.mark.parametrize("u_tubes", [1, 2])
@pytest.mark.parametrize("flow", [0.03, 0.15, 0.6])
def test_computed_resistance_is_pygfunctions_effective_one(u_tubes, flow):
    field = Borefield(length=150, u_tubes=u_tubes, short_time=False, **GROUND)
    outputs = Instance(field).step(86400, imposed_heat=1500, mass_flow=flow)
    fluid = pygfunction.media.Fluid("water", 0, outputs.mean_fluid_temperature)
    film = pygfunction.pipes.convective_heat_transfer_coefficient_circular_pipe(
        flow / u_tubes, 0.0137, fluid.mu, fluid.rho, fluid.k, fluid.cp, 1e-6
    )
    pipe = 1 / (2 * np.pi * 0.0137 * film) + np.log(0.0167 / 0.0137) / (2 * np.pi * 0.42)
    positions = [(0.04, 0), (-0.04, 0)] if u_tubes == 1 else [(0.04, 0), (0, 0.04), (-0.04, 0), (0, -0.04)]
    borehole = pygfunction.boreholes.Borehole(150, 2, 0.075, 0, 0)
    tubes = pygfunction.pipes.MultipleUTube(positions, 0.0137, 0.0167, borehole, 2.0, 1.5, pipe, u_tubes)
    expected = tubes.effective_borehole_thermal_resistance(flow, fluid.cp)
    assert (outputs.mean_fluid_temperature - outputs.wall_temperature) / 10 == pytest.approx(expected, rel=0.01)


def test_heat_and_inlet_temperature_drive_it_alike():
    by_heat, by_inlet = Instance(Borefield(**FIELD)), Instance(Borefield(**FIELD))
    for dt, heat in [(60, 9e3), (600, -4e3), (3600, 20e3), (86400, 1e3), (10, -8e3)]:
        first = by_heat.step(dt, imposed_heat=heat, mass_flow=1.5)
        second = by_inlet.step(dt, inlet_temperature=first.entering_temperature, mass_flow=1.5)
        assert vars(second) == pytest.approx(vars(first))


@settings(deadline=None, derandomize=True, max_examples=30, database=None)
@given(st.lists(st.floats(0.5, 3e6), min_size=2, max_size=12))
def test_any_steps_under_constant_heat_end_where_one_step_does(steps):
    field = Instance(Borefield(**FIELD))
    for dt in steps:
        last = field.step(dt, imposed_heat=1e4, mass_flow=2.0)
    whole = Instance(Borefield(**FIELD)).step(sum(steps), imposed_heat=1e4, mass_flow=2.0)
    assert last.mean_fluid_temperature == pytest.approx(whole.mean_fluid_temperature, abs=1e-6)


@pytest.mark.parametrize("share", [0.0, 0.01, 1.0])
@pytest.mark.parametrize("options", [{}, {"borehole_resistance": 0.1}, {"short_time": False}])
def test_trial_18_the_outlet_stays_between_inlet_and_ground_at_any_flow(share, options):
    field, lowest, highest = Instance(Borefield(**FIELD, **options)), 11.0, 11.0
    for inlet in np.repeat([30.0, 2.0, 11.0, 25.0], 240):
        outputs = field.step(60, inlet_temperature=inlet, mass_flow=2.0 * share)
        lowest, highest = min(lowest, inlet), max(highest, inlet)
        assert lowest - 1e-3 <= outputs.outlet_temperature <= highest + 1e-3
        assert (outputs.heat_to_ground == 0) == (share == 0)


def test_the_ground_recovers_while_nothing_flows():
    field = Instance(Borefield(**FIELD))
    field.step(86400, inlet_temperature=30, mass_flow=2)
    resting = [field.step(6 * 3600, inlet_temperature=30, mass_flow=0).outlet_temperature for _ in range(40)]
    assert np.all(np.diff(resting) < 0)
    assert 11 < resting[-1] < 11.5


def test_water_warns_of_freezing_where_a_brine_does_not(recwarn):
    Instance(Borefield(**FIELD, fluid="ethylene_glycol")).step(3600, inlet_temperature=-5, mass_flow=2)
    assert not recwarn
    with pytest.warns(UserWarning, match=r"freezing point of 0\.0 C"):
        Instance(Borefield(**FIELD)).step(3600, inlet_temperature=-5, mass_flow=2)
    with pytest.warns(UserWarning, match=r"freezing point of -11\.0 C"):  # 25 % by mass, as Ghezelbash (2014) has it.
        Instance(Borefield(**FIELD, fluid="ethylene_glycol")).step(3600, inlet_temperature=-12, mass_flow=2)


@pytest.mark.parametrize("bad", [{"mass_flow": -1.0}, {"inlet_temperature": float("nan")}])
def test_a_step_that_fails_leaves_the_state_as_it_was(bad):
    field, good = Instance(Borefield(**FIELD)), {"inlet_temperature": 20.0, "mass_flow": 1.0}
    with pytest.raises(StepError, match=r"negative|no finite value"):
        field.step(3600, **good | bad)
    assert field.step(3600, **good) == Instance(Borefield(**FIELD)).step(3600, **good)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"spacing": None}, "spacing: is missing"),
        ({"layout": "line"}, "a line has one row"),
        ({"rows": 200, "columns": 200}, "10,000 is the most"),
        ({"leg_spacing": 0.2}, "fit only from"),
        ({"glycol_fraction": 0.3}, "water has no glycol"),
        ({"layout": [[0, 0], [0, 0.1]]}, "boreholes 1 and 2"),
        ({"layout": [[0, 0], [0, 5]]}, "has no effect with coordinates"),
    ],
)
def test_impossible_settings_are_refused(change, message):
    with pytest.raises(ValidationError, match=message):
        Borefield(**FIELD | change)
