"""Resistances, Reynolds numbers and pressure drops against GHEtool 2.4.1."""

import pytest

import cosim
from fmu.ground import Borefield
from fmu.slave import Instance
from support import GROUND, write_study


def fluid(*values):
    return dict(
        zip(("fluid_conductivity", "fluid_density", "fluid_specific_heat", "fluid_viscosity"), values, strict=True)
    )


WATER, BRINE = fluid(0.598, 998.2, 4182, 1.002e-3), fluid(0.45, 1026, 3870, 5.5e-3)
SINGLE = {"pipe_inner_radius": 0.0131, "pipe_outer_radius": 0.016, "leg_spacing": 0.08}
COAXIAL = {"pipes": "coaxial", "pipe_inner_radius": 0.0221, "pipe_outer_radius": 0.025, "pipe_conductivity": 0.4}
COAXIAL |= {"outer_pipe_inner_radius": 0.0487, "outer_pipe_outer_radius": 0.055}
PIPES = {"single U-tube": SINGLE, "double U-tube": SINGLE | {"u_tubes": 2}, "coaxial pipe": COAXIAL}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("single U-tube", [(0.12755, 14550, 49.89), (0.11784, 38800, 280.9), (0.22776, 1767, 27.81)]),
        ("double U-tube", [(0.09289, 7275, 14.96), (0.07552, 19400, 82.59), (0.15334, 884, 13.91)]),
        ("coaxial pipe", [(0.1599, 2586, 2.306), (0.0985, 6897, 12.74), (0.2087, 314, 2.134)]),
    ],
)
def test_p_one_borehole(name, expected, evidence):
    ours = [
        Instance(Borefield(length=150, bend_loss=0, short_time=False, **GROUND, **PIPES[name], **liquid)).step(
            3600, imposed_heat=100, mass_flow=flow
        )
        for liquid, flow in ((WATER, 0.3), (WATER, 0.8), (BRINE, 0.2))
    ]
    resistances, numbers, drops = zip(*expected, strict=True)
    check, what = evidence("GHEtool 2.4.1", "peer").close, f"A {name} with 0.3 and 0.8 kg/s of water and 0.2 of brine"
    coaxial = name == "coaxial pipe"
    found = [step.effective_resistance for step in ours]
    check(f"{what}: effective resistance, m K/W", found, resistances, rel=0.015 if coaxial else 0.005)
    assert [step.reynolds_number for step in ours] == pytest.approx(numbers, rel=0.005)
    found = [step.pressure_drop / 1000 for step in ours]
    if coaxial:  # These were recomputed with a round pipe's laminar friction, which is two thirds of an annulus's.
        assert found[:2] == pytest.approx(drops[:2], rel=0.04)
        assert found[2] == pytest.approx(drops[2], rel=0.12)
    else:
        check(f"{what}: pressure drop, kPa", found, drops, rel=0.005)


@pytest.mark.parametrize(
    ("name", "liquid", "flow", "drop", "power"),
    [("single U-tube", WATER, 0.3, 76.99, 926), ("double U-tube", BRINE, 0.2, 31.64, 247)],
)
def test_p1_a_pump_takes_its_power_from_the_field(tmp_path, name, liquid, flow, drop, power, evidence):
    field = {
        "type": "borefield",
        "rows": 4,
        "columns": 5,
        "spacing": 6,
        "length": 150,
        **GROUND,
        **PIPES[name],
        **liquid,
    }
    field |= {"lateral_length": 30, "lateral_loss": 2, "main_length": 40, "main_radius": 0.0368, "main_loss": 4}
    inputs = {"inlet": "field.outlet", "pressure_drop": "field.pressure_drop"}
    components = {
        "field": field | {"inputs": {"inlet": "pump.outlet"}},
        "pump": {"type": "pump", "design_mass_flow": 20 * flow, "inputs": inputs},
    }
    results = cosim.run(write_study(tmp_path, {"study": {"days": 1}, "components": components}))
    last = results.hourly.iloc[-1]
    what = f"20 boreholes with a {name}, their laterals and the main: pressure drop, kPa"
    evidence("GHEtool 2.4.1", "peer").close(what, last["field.pressure_drop"] / 1000, drop, rel=0.01)
    assert [last["pump.electric_power"], last["field.heat_to_ground"]] == pytest.approx([power, power], rel=0.01)
