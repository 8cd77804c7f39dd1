"""A field of vertical boreholes."""

import math
from dataclasses import fields, replace
from itertools import pairwise
from typing import Annotated, Literal, Self

from numpy.typing import ArrayLike
from pydantic import Field as Limits
from pydantic import model_validator

from fmu.ground import modes
from fmu.ground.borehole import Borehole
from fmu.ground.g_function import Field
from fmu.ground.layout import Pattern, Point, check_distances, pattern_points
from fmu.ground.modes import add_heat, decay, set_step, weigh
from fmu.ground.response import FLOWS, HIGHEST_REYNOLDS, LOWEST_REYNOLDS, effective_resistance, response
from fmu.slave import Prepared, Record, SettingError, Slave, Stream, Variable, setting
from fmu.slave.fluids import FluidName, fluid_properties

FREEZING, PAST_TABLE, BAD_FLOW = 1, 2, -1
_MOST_BOREHOLES = 10_000  # The distances between more would take pygfunction gigabytes.
_LEAST_FLOW = 1e-9  # kg/s
_POSITIONS_PER_LOG_FLOW = (FLOWS - 1) / math.log(HIGHEST_REYNOLDS / LOWEST_REYNOLDS)


class Borefield(Slave):
    """Equal vertical boreholes, piped in parallel, in uniform ground without groundwater flow.

    It is driven either by its inlet temperature or by the heat put into it. Heat is constant during a step, and
    temperatures are those at the end of the step.
    """

    layout: Pattern | Annotated[list[Point], Limits(min_length=1)] = setting(
        "m", '"rectangle", "L", "U", "line", or a list of [x, y]', "rectangle"
    )
    rows: int = setting("", "Rows of the grid; the boreholes in each side of an L or a U", 1, ge=1, le=1000)
    columns: int = setting("", "Columns of the grid; the boreholes in a line or a base", 1, ge=1, le=1000)
    spacing: float | None = setting("m", "Distance between neighbours in a pattern", None, gt=0)
    length: float = setting("m", "Active length of each borehole", ge=1, le=5000)
    buried_depth: float = setting("m", "Depth of the top of the active length", 2.0, ge=0)
    borehole_radius: float = setting("m", "Radius of each borehole", 0.075, ge=0.01, le=1)
    boundary_condition: Literal["uniform_wall_temperature", "uniform_heat_rate"] = setting(
        "", "What is the same along all boreholes", "uniform_wall_temperature"
    )
    g_function: list[tuple[float, float]] | None = setting(
        "", "Pairs of [ln(t/ts), g], used in place of a layout", None, min_length=2
    )
    g_function_radius_ratio: float | None = setting("", "Radius over length that the table was made for", None, gt=0)
    boreholes: int | None = setting("", "Number of boreholes, with `g_function`", None, ge=1)

    ground_conductivity: float = setting("W/(m.K)", "Conductivity of the ground", ge=0.05, le=20)
    ground_heat_capacity: float = setting("J/(m3.K)", "Heat capacity of the ground", ge=1e5, le=1e7)
    ground_temperature: float = setting("degC", "Undisturbed temperature, mean over the length", ge=-30, le=95)

    borehole_resistance: float | None = setting(
        "m.K/W", "Effective resistance; if left out, it is computed at each step's flow", None, gt=0, le=5
    )
    short_time: bool = setting("", "Whether the heat capacity of fluid, pipes and grout counts", True)
    design_mass_flow: float | None = setting(
        "kg/s", "The field's flow for the short-time model; if left out, Re = 10,000", None, gt=0
    )
    u_tubes: Literal[1, 2] = setting("", "U-tubes in each borehole, in parallel", 1)
    pipe_inner_radius: float = setting("m", "Inner radius of the pipes", 0.0137, gt=0)
    pipe_outer_radius: float = setting("m", "Outer radius of the pipes", 0.0167, gt=0)
    leg_spacing: float | None = setting(
        "m", "Centre to centre of a U-tube's legs; if left out, 0.08 or what fits", None, gt=0
    )
    pipe_conductivity: float = setting("W/(m.K)", "Conductivity of the pipes", 0.42, gt=0)
    pipe_heat_capacity: float = setting("J/(m3.K)", "Heat capacity of the pipes", 1.848e6, ge=0)
    grout_conductivity: float = setting("W/(m.K)", "Conductivity of the grout", 1.5, gt=0)
    grout_heat_capacity: float = setting("J/(m3.K)", "Heat capacity of the grout", 3.8e6, ge=0)

    fluid: FluidName = setting("", "The fluid, whose properties are taken at the ground's temperature", "water")
    glycol_fraction: float | None = setting("", "Glycol by mass; if left out, 0.25", None, gt=0, le=0.6)
    fluid_specific_heat: float | None = setting("J/(kg.K)", "Replaces the fluid's own value", None, ge=500)
    fluid_density: float | None = setting("kg/m3", "Replaces the fluid's own value", None, ge=100)
    fluid_viscosity: float | None = setting("Pa.s", "Replaces the fluid's own value", None, gt=0)
    fluid_conductivity: float | None = setting("W/(m.K)", "Replaces the fluid's own value", None, gt=0)
    fluid_freezing_temperature: float | None = setting("degC", "Replaces the fluid's own value", None)

    inputs = (
        Variable("mass_flow", "kg/s", "Flow through the whole field"),
        Variable("inlet_temperature", "degC", "Fluid entering the field; give this or `imposed_heat`"),
        Variable(
            "imposed_heat",
            "W",
            "Heat put into the field; negative takes heat out",
            0.0,
            energy=1,
            quality="mean_fluid_temperature",
        ),
        Variable("specific_heat", "J/(kg.K)", "Of the fluid; if left out, that of `fluid`"),
    )
    outputs = (
        Variable("outlet_temperature", "degC", "Fluid leaving the field", role="brine"),
        Variable("entering_temperature", "degC", "Fluid entering the field; the outlet's at no flow", role="brine"),
        Variable("mean_fluid_temperature", "degC", "Mean of the fluid in the boreholes"),
        Variable("wall_temperature", "degC", "Mean of the borehole walls", role="ground"),
        Variable(
            "heat_to_ground",
            "W",
            "Heat given to the boreholes",
            energy=-1,
            role="ground_heat",
            quality="ground_temperature",
        ),
    )
    streams = (Stream(),)
    statuses = {
        FREEZING: "the fluid fell below its freezing point of {parameters.freezing_temperature:.1f} C. Lengthen the "
        "field, or name a brine with `fluid` and `glycol_fraction`",
        PAST_TABLE: "the run is longer than the g-function reaches, so further drift of the ground is missed",
        BAD_FLOW: "mass_flow is negative or specific_heat is not positive",
    }
    compiled = True

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_field()
        if self.fluid == "water" and self.glycol_fraction:
            raise SettingError("glycol_fraction", 'water has no glycol. Set fluid = "propylene_glycol", for example.')
        if self.pipe_inner_radius >= self.pipe_outer_radius:
            raise SettingError("pipe_inner_radius", f"is not less than the outer one ({self.pipe_outer_radius:g} m).")
        closest, widest = self._leg_spacings()
        if closest > widest:
            raise SettingError("borehole_radius", f"is too small for pipes of {self.pipe_outer_radius:g} m radius.")
        if self.leg_spacing is not None and not closest - 1e-9 <= self.leg_spacing <= widest + 1e-9:
            raise SettingError("leg_spacing", f"the pipes fit only from {closest:.4g} to {widest:.4g} m apart.")
        return self

    def _leg_spacings(self) -> tuple[float, float]:
        """Return the closest and the widest that the legs can stand."""
        return 2 * self.pipe_outer_radius * math.sqrt(self.u_tubes), 2 * (self.borehole_radius - self.pipe_outer_radius)

    def _check_field(self) -> None:
        diameter = 2 * self.borehole_radius
        if self.g_function is not None:
            if any(later[0] <= earlier[0] or later[1] < earlier[1] for earlier, later in pairwise(self.g_function)):
                raise SettingError("g_function", "both ln(t/ts) and g must rise from each pair to the next.")
            if self.boreholes is None:
                raise SettingError("boreholes", "is missing. A g-function table needs the number of boreholes.")
            unused, reason = {"layout", "rows", "columns", "spacing", "boundary_condition"}, "beside `g_function`"
        elif (count := self.count()) > _MOST_BOREHOLES:
            raise SettingError("layout", f"has {count:,} boreholes, and {_MOST_BOREHOLES:,} is the most. Split it.")
        elif isinstance(self.layout, list):
            check_distances(self.layout, diameter)
            unused, reason = {"rows", "columns", "spacing", "boreholes", "g_function_radius_ratio"}, "with coordinates"
        else:
            if self.spacing is None and self.rows * self.columns > 1:
                raise SettingError("spacing", "is missing. Give the distance between neighbouring boreholes in m.")
            if self.spacing is not None and self.spacing < diameter:
                raise SettingError(
                    "spacing", f"{self.spacing:g} m is less than the borehole diameter ({diameter:g} m)."
                )
            if self.layout == "line" and min(self.rows, self.columns) > 1:
                raise SettingError("rows", f"a line has one row, not {self.rows}. Give its boreholes as `columns`.")
            unused, reason = {"boreholes", "g_function_radius_ratio"}, "without `g_function`"
        for name in sorted(unused):
            if getattr(self, name) != type(self).model_fields[name].default:
                raise SettingError(name, f"has no effect {reason}. Remove one of them.")

    def count(self) -> int:
        """Return the number of boreholes."""
        return self.boreholes or len(self.geometry().points)

    def geometry(self) -> Field:
        """Return what the field's g-function depends on."""
        table = None
        if self.g_function is not None:
            ratio = self.borehole_radius / self.length
            shift = math.log(ratio / (self.g_function_radius_ratio or ratio))  # Eskilson (1987)
            table = tuple((log_time, g - shift) for log_time, g in self.g_function)
        if isinstance(self.layout, list):
            points = tuple(self.layout)
        else:
            points = pattern_points(self.layout, self.rows, self.columns, self.spacing or 0.0)
        diffusivity = self.ground_conductivity / self.ground_heat_capacity
        uniform = self.boundary_condition == "uniform_heat_rate"
        return Field(points, self.length, self.buried_depth, self.borehole_radius, diffusivity, uniform, table)

    def borehole(self) -> Borehole:
        """Return the inside of one borehole."""
        fluid = fluid_properties(self.fluid, self.glycol_fraction or 0.25, self.ground_temperature)
        own = {name: getattr(self, f"fluid_{name}") for name in vars(fluid)}
        fluid = replace(fluid, **{name: value for name, value in own.items() if value is not None})
        closest, widest = self._leg_spacings()
        leg_spacing = self.leg_spacing or min(max(0.08, closest), widest)
        alike = self.model_dump(include={item.name for item in fields(Borehole)} - {"leg_spacing", "fluid"})
        return Borehole(radius=self.borehole_radius, leg_spacing=leg_spacing, fluid=fluid, **alike)

    def prepare(self, given: frozenset[str]) -> Prepared:
        if ("inlet_temperature" in given) == ("imposed_heat" in given):
            raise SettingError("inputs", "give either `inlet_temperature` (or `inlet`) or `imposed_heat`, not both.")
        field, borehole = self.geometry(), self.borehole()
        boreholes = self.count()
        design_flow = self.design_mass_flow and self.design_mass_flow / boreholes
        ground = response(field, borehole, self.borehole_resistance, design_flow, self.short_time)
        total_length = boreholes * self.length
        kelvin_per_watt = 1 / (2 * math.pi * self.ground_conductivity * total_length)
        parameters: dict[str, ArrayLike] = {
            "driven_by_heat": "imposed_heat" in given,
            "ground_temperature": self.ground_temperature,
            "freezing_temperature": borehole.fluid.freezing_temperature,
            "total_length": total_length,
            "last_time": field.last_time,
            "lowest_flow": boreholes * borehole.flow_at(LOWEST_REYNOLDS),
            "included_resistance": ground.included_resistance,
            "resistances": ground.resistances,
            "internal_resistances": ground.internal_resistances,
            "fluid_weights": ground.fluid_weights * kelvin_per_watt,
            "wall_weights": ground.wall_weights * kelvin_per_watt,
        }
        start = {variable.name: self.ground_temperature for variable in self.outputs if variable.unit == "degC"}
        start |= {"inlet_temperature": self.ground_temperature, "specific_heat": borehole.fluid.specific_heat}
        state = {"time": 0.0, "fluid_rise": 0.0, "wall_rise": 0.0, "steady_rise": 0.0, "capacity_rate": -1.0}
        unused = ("inlet_temperature" if "imposed_heat" in given else "imposed_heat",)
        return Prepared(parameters, {**state, **modes.initial_state()}, start, {}, ("ground_temperature",), unused)

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        if inputs.mass_flow < 0 or inputs.specific_heat <= 0:
            return BAD_FLOW
        flowing = not inputs.mass_flow < _LEAST_FLOW
        capacity_rate = inputs.mass_flow * inputs.specific_heat

        # How far each watt moves the fluid and the wall. It changes only with the step and the flow.
        if set_step(state, dt):
            state.fluid_rise = max(weigh(parameters.fluid_weights, state.growth), 0.0)
            state.wall_rise = weigh(parameters.wall_weights, state.growth)
        if capacity_rate != state.capacity_rate:
            resistance = parameters.resistances[0]
            if flowing:
                resistance = effective_resistance(
                    parameters.resistances,
                    parameters.internal_resistances,
                    math.log(inputs.mass_flow / parameters.lowest_flow) * _POSITIONS_PER_LOG_FLOW,
                    parameters.total_length / capacity_rate,
                )
            state.capacity_rate = capacity_rate
            state.steady_rise = max(resistance - parameters.included_resistance, 0.0) / parameters.total_length
        fluid_rise = state.fluid_rise + state.steady_rise

        # Where they would end the step with no heat.
        decay(state)
        idle_fluid = parameters.ground_temperature + weigh(parameters.fluid_weights, state.modes)
        idle_wall = parameters.ground_temperature + weigh(parameters.wall_weights, state.modes)

        # The fluid's temperature is the mean of inlet and outlet. Until a change has passed through the pipes, that
        # alone would put the outlet on the far side of the ground's temperature, so the outlet stops there.
        heat = inputs.imposed_heat
        outlet = inlet = idle_fluid + heat * fluid_rise
        if flowing:
            outlet_rise = fluid_rise - 0.5 / capacity_rate
            if not parameters.driven_by_heat:
                heat = capacity_rate * (inputs.inlet_temperature - idle_fluid) / (1 + capacity_rate * outlet_rise)
            outlet = idle_fluid + heat * outlet_rise
            outlet = max(outlet, min(idle_fluid, idle_wall)) if heat > 0 else min(outlet, max(idle_fluid, idle_wall))
            if not parameters.driven_by_heat:
                heat = capacity_rate * (inputs.inlet_temperature - outlet)
            inlet = outlet + heat / capacity_rate

        add_heat(state, heat)
        state.time += dt
        outputs.outlet_temperature = outlet
        outputs.entering_temperature = inlet
        outputs.mean_fluid_temperature = idle_fluid + heat * fluid_rise
        outputs.wall_temperature = idle_wall + heat * state.wall_rise
        outputs.heat_to_ground = heat
        frozen = min(inlet, outlet) < parameters.freezing_temperature
        return (FREEZING if frozen else 0) + (PAST_TABLE if state.time > parameters.last_time else 0)
