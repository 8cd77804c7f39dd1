"""Steady resistances for design equations, all in m K/W."""

import math
from dataclasses import replace

import numpy as np

from fmu.ground.borefield import Borefield
from fmu.ground.borehole import Borehole
from fmu.ground.layout import Line
from fmu.ground.modes import rises
from fmu.ground.response import effect_of
from fmu.slave.contract import SettingError

# Remund's shape factors for the grout: a factor and an exponent.
_SHAPES = {"legs_together": (14.4509, -0.8176), "legs_midway": (17.4427, -0.6052), "legs_at_wall": (21.9059, -0.3796)}
# Philippe and Bernier (2010), for six hours, a month and ten years, in the order of the terms in `_cylinder_fit`.
_CYLINDER_FIT = np.array([
    (0.6619352, 0.4132728, 0.3057646), (-4.815693, 0.2912981, 0.08987446), (15.03571, 0.07589286, -0.09151786),
    (-0.09879421, 0.1563978, -0.03872451), (0.02917889, -0.2289355, 0.1690853), (0.1138498, -0.004927554, -0.02881681),
    (0.005610933, -0.002694979, -0.002886584), (0.7796329, -0.6380360, -0.1723169), (-0.3243880, 0.2950815, 0.03112034),
    (-0.01824101, 0.1493320, -0.1188438),
])  # fmt: skip
# The penalty's correlation: each coefficient with its powers of spacing / length, ln(t/ts), boreholes and aspect ratio.
_PENALTY = {
    "0000": 7.8189, "1000": -64.270, "2000": 153.87, "3000": -84.809, "0100": 3.4610, "0200": -0.94753,
    "0300": -0.060416, "0010": 1.5631, "0020": -8.9416e-3, "0030": 1.9061e-5, "0001": -2.2890, "0002": 0.10187,
    "0003": 6.5690e-3, "1100": -40.918, "1200": 15.557, "1010": -19.107, "1020": 0.10529, "1001": 25.501,
    "1002": -2.1177, "2100": 77.529, "2200": -50.454, "2010": 76.352, "2020": -0.53719, "2001": -132.00,
    "2002": 12.878, "0110": 0.12697, "0120": -4.0284e-4, "0101": -0.072065, "0102": 9.5184e-4, "0210": -0.024167,
    "0220": 9.6811e-5, "0201": 0.028317, "0202": -1.0905e-3, "0011": 0.12207, "0012": -7.1050e-3, "0021": -1.1129e-3,
    "0022": -4.5566e-4,
}  # fmt: skip
_PENALTY_RANGES = {"spacing / length": (0.05, 0.1), "ln(t/ts)": (-2, 3), "boreholes": (4, 144), "aspect ratio": (1, 9)}


def borehole_resistance(
    field: Borefield, bore: Borehole, mass_flow: float, formula: str, short_circuit: bool
) -> dict[str, float]:
    """Return the resistance from the fluid to the wall as "borehole", and its parts. `mass_flow` is per borehole."""
    if field.borehole_resistance is not None:
        return {"borehole": field.borehole_resistance}
    if formula != "multipole" and (bore.u_tubes != 1 or bore.outer_pipe):
        raise SettingError("three_pulse.resistance", f'"{formula}" holds for a single U-tube. Use "multipole".')
    radius, outer, spacing, grout = bore.radius, bore.pipe.outer_radius, bore.leg_spacing, bore.grout_conductivity
    wall = bore.pipe.resistance
    leg = bore.film_resistance(mass_flow) + wall
    total, internal = bore.resistances(mass_flow)
    if formula != "multipole":
        contrast = (grout - bore.ground_conductivity) / (grout + bore.ground_conductivity)
        share = (spacing / 2 / radius) ** 2
        internal = (math.log(spacing / outer) + contrast * math.log((1 + share) / (1 - share))) / (
            math.pi * grout
        ) + 2 * leg
        if formula in _SHAPES:
            total = leg / 2 + 1 / (grout * _SHAPES[formula][0] * (radius / outer) ** _SHAPES[formula][1])
        else:
            total = leg / 2 + (math.log(radius**2 / (outer * spacing)) - contrast * math.log(1 - share**2)) / (
                4 * math.pi * grout
            )
    between_legs = (
        (field.length / (mass_flow * bore.fluid.specific_heat)) ** 2 / (3 * internal) if short_circuit else 0.0
    )
    return {
        "film": leg - wall,
        "pipe": wall,
        "grout": total - bore.to_grout(mass_flow),
        "borehole": total + between_legs,
    }


def ground_resistances(
    field: Borefield, response: str, resistance: float, mass_flow: float, pulses: tuple[int, int, int]
) -> tuple[float, ...]:
    """Return the ground's resistance to each pulse. The first is the last to happen."""
    if response == "cylinder_fit":
        return _cylinder_fit(field)
    times = np.cumsum(pulses, dtype=float)
    _, wall = field.borehole().short_time_response(resistance, mass_flow, times, stores_heat=response == "short_time")
    return tuple((np.diff(wall, prepend=0) / (2 * math.pi * field.ground().conductivity)).tolist())


def _cylinder_fit(field: Borefield) -> tuple[float, ...]:
    radius, daily = field.borehole_radius, 86400 * field.field().medium.diffusivity
    if not (0.05 <= radius <= 0.1 and 0.025 <= daily <= 0.2):
        raise SettingError(
            "three_pulse.ground_response",
            'the fit holds for radii of 0.05 to 0.1 m and diffusivities of 0.025 to 0.2 m2/day. Use "cylinder".',
        )
    log = math.log(daily)
    terms = [1, radius, radius**2, daily, daily**2, log, log**2, radius * daily, radius * log, daily * log]
    return tuple((terms @ _CYLINDER_FIT / field.ground().conductivity).tolist())


def interference(field: Borefield, method: str, time: float) -> float:
    """Return what neighbours add to a borehole's resistance after `time` of steady heat."""
    if method == "none" or field.count() == 1:
        return 0.0
    if method == "correlation":
        values = _penalty_values(field, time).values()
        rise = sum(
            b * math.prod(x ** int(n) for x, n in zip(values, powers, strict=True)) for powers, b in _PENALTY.items()
        )
    else:
        single = replace(field.field(), lines=(Line(0.0, 0.0, field.buried_depth, field.length),))
        rise = float(rises(time) @ (effect_of(field.geometry(), True) - effect_of(single, True)))
    return float(rise) / (2 * math.pi * field.ground().conductivity)


def outside_correlation(field: Borefield, time: float) -> list[str]:
    """Return what lies outside the range for which the penalty's correlation was made."""
    return [
        f"{name} is {value:.3g}, not {lowest:g} to {highest:g}"
        for name, value in _penalty_values(field, time).items()
        for lowest, highest in [_PENALTY_RANGES[name]]
        if not lowest <= value <= highest
    ]


def _penalty_values(field: Borefield, time: float) -> dict[str, float]:
    if field.layout not in ("rectangle", "line") or field.spacing is None:
        raise SettingError("three_pulse.interference", 'the correlation holds for rectangles. Use "g_function".')
    log_time = math.log(time * 9 * field.field().medium.diffusivity / field.length**2)
    aspect = max(field.rows, field.columns) / min(field.rows, field.columns)
    return dict(zip(_PENALTY_RANGES, (field.spacing / field.length, log_time, field.count(), aspect), strict=True))
