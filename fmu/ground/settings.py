"""The settings of a borefield, their checks, and the field and the borehole that they describe."""

import math
from itertools import pairwise
from typing import Annotated, Any, Literal, Self, TypeAlias

import numpy as np
from pydantic import Discriminator, Tag, model_validator
from pydantic import Field as Limits

from fmu.ground.borehole import Borehole, Pipe
from fmu.ground.g_function import Field
from fmu.ground.g_table import Tabled, corrected
from fmu.ground.layout import Boreholes, Line, Pattern, Point, axes, check_distances, pattern_points
from fmu.ground.pipes import Duct
from fmu.ground.response import DESIGN_REYNOLDS
from fmu.ground.strata import Ground, Layer, layer_shares
from fmu.slave import SettingError, Slave, setting
from fmu.slave.fluids import Brine, FluidName

MOST_BOREHOLES = 10_000
MOST_UNEVEN = 1000
"""Boreholes that differ or lean are integrated pair by pair, and those in groundwater need a full matrix."""
_PROPERTIES = ("density", "specific_heat", "viscosity", "conductivity", "freezing_temperature")


def _form(layout: Any) -> str:
    return "a pattern" if isinstance(layout, str) else "a table" if isinstance(layout, dict | Boreholes) else "a list"


Layout: TypeAlias = Annotated[
    Annotated[Pattern, Tag("a pattern")]
    | Annotated[list[Point], Limits(min_length=1), Tag("a list")]
    | Annotated[Boreholes, Tag("a table")],
    Discriminator(_form),
]


class BorefieldSettings(Slave):
    layout: Layout = setting(
        "m", '"rectangle", "L", "U", "line", a list of [x, y], or a table of boreholes', "rectangle"
    )
    rows: int = setting("", "Rows of the grid; the boreholes in each side of an L or a U", 1, ge=1, le=1000)
    columns: int = setting("", "Columns of the grid; the boreholes in a line or a base", 1, ge=1, le=1000)
    spacing: float | None = setting("m", "Distance between neighbours in a pattern", None, gt=0)
    origin: Point | None = setting("m", "Where a pattern's first borehole stands; if left out, [0, 0]", None)
    length: float = setting("m", "Active length of each borehole; their mean if they differ", ge=1, le=5000)
    buried_depth: float = setting("m", "Depth of the top of the active length", 2.0, ge=0)
    borehole_radius: float = setting("m", "Radius of each borehole", 0.075, ge=0.01, le=1)
    boundary_condition: Literal["uniform_wall_temperature", "uniform_heat_rate", "equal_fluid_temperature"] = setting(
        "", "What is the same along all boreholes", "uniform_wall_temperature"
    )
    neighbours: list[str] | None = setting("", "Other borefields of the study that share its ground", None)
    g_function: list[tuple[float, float]] | None = setting(
        "", "Pairs of [ln(t/ts), g], used in place of a layout", None, min_length=2
    )
    g_function_radius_ratio: float | None = setting("", "Radius over length that the table was made for", None, gt=0)
    boreholes: int | None = setting("", "Number of boreholes, with `g_function`", None, ge=1)

    ground_conductivity: float | None = setting("W/(m.K)", "Of the ground; or give `layers`", None, ge=0.05, le=20)
    ground_heat_capacity: float | None = setting("J/(m3.K)", "Of the ground; or give `layers`", None, ge=1e5, le=1e7)
    layers: list[Layer] | None = setting(
        "", "Each one's `thickness`, `conductivity` and `heat_capacity`, from the surface down", None, min_length=1
    )
    ground_temperature: float | None = setting(
        "degC", "Undisturbed temperature, mean over the length; or give the next two", None, ge=-30, le=95
    )
    surface_temperature: float | None = setting("degC", "Yearly mean of the ground's surface", None, ge=-30, le=60)
    geothermal_gradient: float | None = setting(
        "K/m", "Rise of the undisturbed ground with depth", None, ge=-0.05, le=0.2
    )
    groundwater_velocity: float = setting("m/s", "Darcy velocity, over the whole depth", 0.0, ge=0, le=1e-5)
    groundwater_direction: float | None = setting("deg", "Towards which it flows, from north", None, ge=0, le=360)

    borehole_resistance: float | None = setting(
        "m.K/W", "Effective resistance; if left out, it follows each step's flow and brine", None, gt=0, le=5
    )
    short_time: bool = setting("", "Whether the heat capacity of fluid, pipes and grout counts", True)
    uneven_wall: bool = setting("", "Whether the wall follows the fluid along the depth, as it does at low flow", False)
    design_mass_flow: float | None = setting(
        "kg/s", "The field's flow for `short_time` and equal fluid temperature; if left out, Re = 10,000", None, gt=0
    )
    pipes: Literal["u_tube", "coaxial"] = setting("", "If coaxial, the `pipe_` settings are the inner pipe's", "u_tube")
    u_tubes: Literal[1, 2] = setting("", "U-tubes in each borehole, in parallel", 1)
    pipe_inner_radius: float = setting("m", "Inner radius of the pipes", 0.0137, gt=0)
    pipe_outer_radius: float = setting("m", "Outer radius of the pipes", 0.0167, gt=0)
    leg_spacing: float | None = setting(
        "m", "Centre to centre of a U-tube's legs; if left out, 0.08 or what fits", None, gt=0
    )
    pipe_conductivity: float = setting("W/(m.K)", "Conductivity of the pipes", 0.42, gt=0)
    pipe_heat_capacity: float = setting("J/(m3.K)", "Heat capacity of the pipes", 1.848e6, ge=0)
    outer_pipe_inner_radius: float | None = setting("m", "Of a coaxial borehole's outer pipe", None, gt=0)
    outer_pipe_outer_radius: float | None = setting("m", "Of the same", None, gt=0)
    outer_pipe_conductivity: float | None = setting("W/(m.K)", "If left out, the inner pipe's", None, gt=0)
    grout_conductivity: float = setting("W/(m.K)", "Conductivity of the grout", 1.5, gt=0)
    grout_heat_capacity: float = setting("J/(m3.K)", "Heat capacity of the grout", 3.8e6, ge=0)

    bend_loss: float = setting("", "Loss coefficient of the turn at a borehole's foot", 0.2, ge=0)
    lateral_length: float = setting("m", "From the manifold to the furthest borehole, one way", 0.0, ge=0)
    lateral_radius: float = setting("m", "Inner radius of each borehole's own lateral", 0.0163, ge=0.002)
    lateral_loss: float = setting("", "Loss coefficient of its fittings, both ways", 0.0, ge=0)
    main_length: float = setting("m", "From the plant to the manifold, one way", 0.0, ge=0)
    main_radius: float | None = setting("m", "Inner radius of that main", None, ge=0.002)
    main_loss: float = setting("", "Loss coefficient of its fittings, both ways", 0.0, ge=0)

    fluid: FluidName = setting("", "The fluid, whose properties follow its temperature", "water")
    glycol_fraction: float | None = setting("", "Glycol or alcohol by mass; if left out, 0.25", None, gt=0, le=0.6)
    fluid_specific_heat: float | None = setting("J/(kg.K)", "Replaces the fluid's own value", None, ge=500)
    fluid_density: float | None = setting("kg/m3", "Replaces the fluid's own value", None, ge=100)
    fluid_viscosity: float | None = setting("Pa.s", "Replaces the fluid's own value", None, gt=0)
    fluid_conductivity: float | None = setting("W/(m.K)", "Replaces the fluid's own value", None, gt=0)
    fluid_freezing_temperature: float | None = setting("degC", "Replaces the fluid's own value", None)

    @model_validator(mode="before")
    @classmethod
    def _mean_length(cls, table: Any) -> Any:
        """Boreholes that each have a length need no `length`."""
        layout = table.get("layout") if isinstance(table, dict) else None
        lengths = dict(layout).get("length") if isinstance(layout, dict | Boreholes) else None
        if isinstance(lengths, list) and lengths and all(isinstance(length, int | float) for length in lengths):
            return {"length": sum(lengths) / len(lengths), **table}
        return table

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_ground()
        self._check_field()
        self._check_pipes()
        if self.fluid == "water" and self.glycol_fraction:
            raise SettingError("glycol_fraction", 'water has no glycol. Set fluid = "propylene_glycol", for example.')
        if (self.main_length or self.main_loss) and self.main_radius is None:
            raise SettingError("main_radius", "is missing. Give the main's inner radius in m.")
        return self

    def _refuse_unused(self, reason: str, *names: str) -> None:
        for name in sorted(names):
            if getattr(self, name) != type(self).model_fields[name].default:
                raise SettingError(name, f"has no effect {reason}. Remove one of them.")

    def _require(self, remedy: str, *names: str) -> None:
        for name in names:
            if getattr(self, name) is None:
                raise SettingError(name, f"is missing. {remedy}")

    def _check_ground(self) -> None:
        if self.layers:
            self._refuse_unused("beside `layers`", "ground_conductivity", "ground_heat_capacity")
            if any(layer.thickness is None for layer in self.layers[:-1]):
                raise SettingError("layers", "each but the last needs its `thickness` in m.")
        else:
            self._require("Give it in W/(m.K), or give `layers`.", "ground_conductivity")
            self._require("Give it in J/(m3.K), or give `layers`.", "ground_heat_capacity")
        gradient = ("surface_temperature", "geothermal_gradient")
        if self.ground_temperature is not None:
            self._refuse_unused("beside `ground_temperature`", *gradient)
        elif self.surface_temperature is None and self.geothermal_gradient is None:
            self._require("Give it in degC, or `surface_temperature` and `geothermal_gradient`.", "ground_temperature")
        else:
            self._require("Give the surface's temperature in degC and the gradient in K/m together.", *gradient)

    def _check_field(self) -> None:
        diameter = 2 * self.borehole_radius
        if self.g_function is not None:
            if any(later[0] <= earlier[0] or later[1] < earlier[1] for earlier, later in pairwise(self.g_function)):
                raise SettingError("g_function", "both ln(t/ts) and g must rise from each pair to the next.")
            self._require("A g-function table needs the number of boreholes.", "boreholes")
            placing = ("layout", "rows", "columns", "spacing", "origin", "boundary_condition", "neighbours")
            self._refuse_unused("beside `g_function`", *placing, "groundwater_velocity")
            return
        if (count := self.count()) > MOST_BOREHOLES:
            raise SettingError("layout", f"has {count:,} boreholes, and {MOST_BOREHOLES:,} is the most. Split it.")
        if isinstance(self.layout, str):
            if self.spacing is None and self.rows * self.columns > 1:
                raise SettingError("spacing", "is missing. Give the distance between neighbouring boreholes in m.")
            if self.spacing is not None and self.spacing < diameter:
                problem = f"{self.spacing:g} m is less than the borehole diameter ({diameter:g} m)."
                raise SettingError("spacing", problem)
            if self.layout == "line" and min(self.rows, self.columns) > 1:
                raise SettingError("rows", f"a line has one row, not {self.rows}. Give its boreholes as `columns`.")
        else:
            check_distances(self.lines(), diameter)
            self._refuse_unused("with coordinates", "rows", "columns", "spacing", "origin")
        self._refuse_unused("without `g_function`", "boreholes", "g_function_radius_ratio")
        if count > MOST_UNEVEN and (self.groundwater_velocity or len({line[2:5] for line in self.lines()}) > 1):
            problem = (
                f"has {count:,} boreholes. If they differ, lean or stand in groundwater, {MOST_UNEVEN:,} is the most."
            )
            raise SettingError("layout", f"{problem} Simulate a part of it, with its share of the load.")
        if self.groundwater_velocity and (count > 1 or self.neighbours or self.lines()[0].tilt):
            self._require(
                "Give the direction in which the water flows, in degrees from north.", "groundwater_direction"
            )

    def _check_pipes(self) -> None:
        outer_pipe = ("outer_pipe_inner_radius", "outer_pipe_outer_radius")
        if self.pipe_inner_radius >= self.pipe_outer_radius:
            raise SettingError("pipe_inner_radius", f"is not less than the outer one ({self.pipe_outer_radius:g} m).")
        if self.pipes == "coaxial":
            self._require("A coaxial borehole needs both radii of its outer pipe, in m.", *outer_pipe)
            self._refuse_unused("in a coaxial borehole", "u_tubes", "leg_spacing")
            for inner, outer in pairwise(("pipe_outer_radius", *outer_pipe, "borehole_radius")):
                touching = getattr(self, inner) == getattr(self, outer) and outer != "borehole_radius"
                if touching or getattr(self, inner) > getattr(self, outer):
                    raise SettingError(outer, f"must be more than {inner} ({getattr(self, inner):g} m).")
            return
        self._refuse_unused('unless pipes = "coaxial"', *outer_pipe, "outer_pipe_conductivity")
        closest, widest = self._leg_spacings()
        if closest > widest:
            raise SettingError("borehole_radius", f"is too small for pipes of {self.pipe_outer_radius:g} m radius.")
        if self.leg_spacing is not None and not closest - 1e-9 <= self.leg_spacing <= widest + 1e-9:
            raise SettingError("leg_spacing", f"the pipes fit only from {closest:.4g} to {widest:.4g} m apart.")

    def _leg_spacings(self) -> tuple[float, float]:
        """Return the closest and the widest that the legs can stand."""
        return 2 * self.pipe_outer_radius * math.sqrt(self.u_tubes), 2 * (self.borehole_radius - self.pipe_outer_radius)

    def count(self) -> int:
        """Return the number of boreholes."""
        return self.boreholes or len(self.layout.x if isinstance(self.layout, Boreholes) else self._points())

    def _points(self) -> list[Point]:
        if isinstance(self.layout, list):
            return self.layout
        assert isinstance(self.layout, str)
        east, north = self.origin or (0.0, 0.0)
        return [
            (east + x, north + y) for x, y in pattern_points(self.layout, self.rows, self.columns, self.spacing or 0)
        ]

    def lines(self) -> list[Line]:
        """Return the boreholes. Beside a `g_function`, one stands for all."""
        if isinstance(self.layout, Boreholes):
            return self.layout.lines(self.length, self.buried_depth)
        return [Line(x, y, self.buried_depth, self.length) for x, y in self._points()]

    def _depths(self) -> tuple[Any, Any, Any]:
        """Return the depth of each borehole's top and foot, and its length."""
        lines = self.lines() if isinstance(self.layout, Boreholes) else [Line(0, 0, self.buried_depth, self.length)]
        tops, ways = axes(lines)
        return tops[:, 2], tops[:, 2] + ways[:, 2], np.array([line.length for line in lines])

    def crossed_layers(self) -> list[Layer]:
        """Return the layers that hold a tenth or more of the drilling."""
        if not self.layers:
            return []
        shares = layer_shares(self.layers, *self._depths())
        return [layer for layer, share in zip(self.layers, shares, strict=True) if share >= 0.1]

    def ground(self) -> Ground:
        """Return the ground's means along the boreholes."""
        tops, feet, lengths = self._depths()
        conductivity, heat_capacity = self.ground_conductivity or 0.0, self.ground_heat_capacity or 0.0
        if self.layers:
            properties = np.array([(layer.conductivity, layer.heat_capacity) for layer in self.layers])
            conductivity, heat_capacity = (layer_shares(self.layers, tops, feet, lengths) @ properties).tolist()
        if self.ground_temperature is not None:
            return Ground(conductivity, heat_capacity, self.ground_temperature)
        rise = (self.geothermal_gradient or 0.0) * float(np.average((tops + feet) / 2, weights=lengths))
        return Ground(conductivity, heat_capacity, (self.surface_temperature or 0.0) + rise)

    def geometry(self) -> Field | Tabled:
        """Return what the field's g-function depends on."""
        if self.g_function is None:
            return self.field()
        ground, ratio = self.ground(), self.borehole_radius / self.length
        pairs = corrected(self.g_function, ratio, self.g_function_radius_ratio or ratio)
        return Tabled(pairs, self.length, self.borehole_radius, ground.conductivity / ground.heat_capacity)

    def field(self) -> Field:
        """Return the boreholes in their ground."""
        ground, resistance = self.ground(), None if self.boundary_condition == "uniform_heat_rate" else 0.0
        if self.boundary_condition == "equal_fluid_temperature":
            borehole = self.borehole()
            flow = self.design_flow() or borehole.flow_at(DESIGN_REYNOLDS)
            effective = self.borehole_resistance or borehole.effective_resistance(flow, self.length)
            resistance = 2 * math.pi * ground.conductivity * effective
        medium = ground.medium(self.groundwater_velocity, self.groundwater_direction or 0.0)
        return Field(tuple(self.lines()), self.borehole_radius, medium, resistance)

    def design_flow(self) -> float | None:
        """Return one borehole's share of `design_mass_flow`."""
        return self.design_mass_flow and self.design_mass_flow / self.count()

    def borehole(self) -> Borehole:
        """Return the inside of one borehole, with its brine at the ground's temperature."""
        fixed = [(name, value) for name in _PROPERTIES if (value := getattr(self, f"fluid_{name}")) is not None]
        outer_pipe = None
        if self.outer_pipe_inner_radius and self.outer_pipe_outer_radius:
            conductivity = self.outer_pipe_conductivity or self.pipe_conductivity
            outer_pipe = Pipe(self.outer_pipe_inner_radius, self.outer_pipe_outer_radius, conductivity)
        ground, (closest, widest) = self.ground(), self._leg_spacings()
        return Borehole(
            radius=self.borehole_radius,
            u_tubes=self.u_tubes,
            pipe=Pipe(self.pipe_inner_radius, self.pipe_outer_radius, self.pipe_conductivity),
            outer_pipe=outer_pipe,
            leg_spacing=self.leg_spacing or min(max(0.08, closest), widest),
            pipe_heat_capacity=self.pipe_heat_capacity,
            grout_conductivity=self.grout_conductivity,
            grout_heat_capacity=self.grout_heat_capacity,
            ground_conductivity=ground.conductivity,
            ground_heat_capacity=ground.heat_capacity,
            uneven_wall=self.uneven_wall,
            brine=Brine(self.fluid, self.glycol_fraction or 0.25, tuple(fixed)),
            temperature=ground.temperature,
        )

    def ducts(self) -> list[Duct]:
        """Return the way of the flow through the longest borehole, its lateral and the main."""
        return [
            *self.borehole().ducts(float(self._depths()[2].max()), self.bend_loss),
            Duct.round(self.lateral_radius, 1, 2 * self.lateral_length, self.lateral_loss),
            Duct.round(self.main_radius or 1.0, 1 / self.count(), 2 * self.main_length, self.main_loss),
        ]
