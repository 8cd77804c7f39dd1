"""A field of boreholes."""

import math
from collections.abc import Iterator
from statistics import fmean

import numpy as np
from numpy.typing import ArrayLike

from fmu.ground import brine_rows, modes
from fmu.ground.brine_rows import fluid_rise, follow_brine
from fmu.ground.g_table import Tabled
from fmu.ground.layout import Boreholes
from fmu.ground.modes import MODES, advance, set_step
from fmu.ground.pipes import duct_tables
from fmu.ground.response import brine_tables, effect_of, inside_of, remembered
from fmu.ground.settings import BorefieldSettings
from fmu.slave import Prepared, Record, SettingError, Stream, Variable
from fmu.slave.vectors import weigh

FREEZING, PAST_TABLE, PAST_FLUID, LOW_FLOW, BAD_FLOW = 1, 2, 4, 8, -1
_MUCH_LEFT_OUT = 0.5  # K
_LEAST_FLOW = 1e-9  # kg/s
_STRONG_CONTRAST = 3.0  # Of the layers' conductivities.


class Borefield(BorefieldSettings):
    """Boreholes piped in parallel.

    It is driven either by its inlet temperature or by the heat put into it. Heat is constant during a step, and
    temperatures are those at the end of the step.
    """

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
        Variable("specific_heat", "J/(kg.K)", "Of the fluid; if left out, that of `fluid` at the ground's temperature"),
        Variable("neighbour_warming", "K", "What other fields add to its ground; `neighbours` connects it", 0.0),
    )
    outputs = (
        Variable("outlet_temperature", "degC", "Fluid leaving the field", role="brine"),
        Variable("entering_temperature", "degC", "Fluid entering the field; the outlet's at no flow", role="brine"),
        Variable("mean_fluid_temperature", "degC", "Mean of the fluid in the boreholes", role="mean_brine"),
        Variable("wall_temperature", "degC", "Mean of the borehole walls", role="ground"),
        Variable(
            "heat_to_ground",
            "W",
            "Heat given to the boreholes",
            energy=-1,
            role="ground_heat",
            quality="ground_temperature",
        ),
        Variable("reynolds_number", "", "In the U-tubes, or in the annulus. Below 2,300 the flow is laminar"),
        Variable("pressure_drop", "Pa", "Through the longest borehole, its lateral and the main"),
        Variable("effective_resistance", "m.K/W", "From the mean of inlet and outlet to the borehole wall"),
    )
    streams = (Stream(),)
    statuses = {
        FREEZING: "the fluid fell below its freezing point of {parameters.freezing_temperature:.1f} C. Lengthen the "
        "field, or name a brine with `fluid` and `glycol_fraction`",
        PAST_TABLE: "the run is longer than the g-function reaches, so further drift of the ground is missed",
        PAST_FLUID: "the fluid rose above {parameters.warmest_fluid:g} C, and kept the properties that it has there",
        LOW_FLOW: (
            "the flow was so low that much heat passed between the legs, and the fluid is then over 0.5 K further "
            "from the ground than shown. Set uneven_wall = true, or raise the flow"
        ),
        BAD_FLOW: "mass_flow is negative or specific_heat is not positive",
    }
    compiled = True

    def prepare(self, given: frozenset[str]) -> Prepared:
        if ("inlet_temperature" in given) == ("imposed_heat" in given):
            raise SettingError("inputs", "give either `inlet_temperature` (or `inlet`) or `imposed_heat`, not both.")
        field, borehole, ground, count = self.geometry(), self.borehole(), self.ground(), self.count()
        effect = effect_of(field, self.short_time)
        inside = remembered(inside_of, borehole, self.borehole_resistance, self.design_flow(), self.short_time)
        kelvin_per_watt = 1 / (2 * math.pi * ground.conductivity * count * self.length)
        parameters: dict[str, ArrayLike] = {
            "driven_by_heat": "imposed_heat" in given,
            "ground_temperature": ground.temperature,
            "freezing_temperature": borehole.fluid.freezing_temperature,
            "warmest_fluid": borehole.brine.warmest,
            "total_length": count * self.length,
            "per_metre": 1 / (count * self.length),
            "per_borehole": 1 / count,
            "last_time": field.times[-1] if isinstance(field, Tabled) else modes.LONGEST_TIME,
            "given_resistance": self.borehole_resistance or 0.0,
            "included_resistance": inside.included_resistance,
            "resting_resistance": self.borehole_resistance or inside.resting_resistance,
            "fluid_weights": (inside.fluid_weights + effect) * kelvin_per_watt,
            "wall_weights": (inside.wall_weights + effect) * kelvin_per_watt,
            **inside.tables,
            **duct_tables(self.ducts()),
            **remembered(brine_tables, borehole.brine),
            **modes.initial_memo(),
            **dict.fromkeys(("fluid_rise", "wall_rise"), 0.0),
            **dict.fromkeys(("fluid_left", "wall_left"), np.zeros(MODES)),
            "rows": brine_rows.initial_memo(),
        }
        start = {variable.name: ground.temperature for variable in self.outputs if variable.unit == "degC"}
        start |= {"inlet_temperature": ground.temperature, "specific_heat": borehole.fluid.specific_heat}
        state: dict[str, ArrayLike] = {"time": 0.0, "rise": 0.0, "gain": 0.0, "modes": np.zeros(MODES)}
        unused = tuple({"inlet_temperature", "imposed_heat", "neighbour_warming"} - given)
        return Prepared(parameters, state, start, {}, ("ground_temperature",), unused, notes=tuple(self._notes()))

    def _notes(self) -> Iterator[str]:
        own = fmean(self.layout.length) if isinstance(self.layout, Boreholes) and self.layout.length else self.length
        if not math.isclose(own, self.length, rel_tol=1e-4):
            yield f"the lengths of its layout were scaled by {self.length / own:.3f}, to a mean of {self.length:g} m"
        crossed = [layer.conductivity for layer in self.crossed_layers()]
        if crossed and max(crossed) > _STRONG_CONTRAST * min(crossed):
            yield (
                f"its layers conduct from {min(crossed):g} to {max(crossed):g} W/(m.K), and were taken as their mean "
                f"of {self.ground().conductivity:.2f}. That leaves out the heat that flows from one layer to the next"
            )
        if self.groundwater_velocity:
            yield (
                "groundwater flows over the whole depth and through the grout, all year. That flatters the field, so "
                "size it without groundwater too"
            )

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        if inputs.mass_flow < 0 or inputs.specific_heat <= 0:
            return BAD_FLOW
        if set_step(parameters, dt):
            _weigh_step(parameters)

        # Where the fluid and the wall would end the step with no heat.
        undisturbed = parameters.ground_temperature + inputs.neighbour_warming
        idle_fluid = undisturbed + weigh(parameters.fluid_left, state.modes)
        idle_wall = undisturbed + weigh(parameters.wall_left, state.modes)

        if inputs.mass_flow < _LEAST_FLOW:
            heat, left_out = inputs.imposed_heat, 0.0
            outputs.reynolds_number = outputs.pressure_drop = 0.0
            outputs.effective_resistance = parameters.resting_resistance
            outlet = inlet = mean = idle_fluid + heat * fluid_rise(parameters, parameters.resting_resistance)
        else:
            # The fluid's temperature is the mean of inlet and outlet. Until a change has passed through the pipes, that
            # alone would put the outlet on the far side of the ground's temperature, so the outlet stops there.
            idle = idle_fluid, min(idle_fluid, idle_wall), max(idle_fluid, idle_wall)
            per_capacity = 1 / (inputs.mass_flow * inputs.specific_heat)
            heat, left_out = follow_brine(parameters, state, inputs, outputs, idle)
            mean = idle_fluid + heat * state.rise
            if parameters.driven_by_heat:
                outlet = mean - 0.5 * heat * per_capacity
                outlet = max(outlet, idle[1]) if heat > 0 else min(outlet, idle[2])
                inlet = outlet + heat * per_capacity
            else:
                inlet, outlet = inputs.inlet_temperature, inputs.inlet_temperature - heat * per_capacity

        advance(parameters, state.modes, heat)
        state.time += dt
        outputs.outlet_temperature = outlet
        outputs.entering_temperature = inlet
        outputs.mean_fluid_temperature = mean
        outputs.wall_temperature = idle_wall + heat * parameters.wall_rise
        outputs.heat_to_ground = heat
        status = FREEZING if min(inlet, outlet) < parameters.freezing_temperature else 0
        status += PAST_FLUID if mean > parameters.warmest_fluid else 0
        status += LOW_FLOW if abs(heat) * parameters.per_metre * left_out > _MUCH_LEFT_OUT else 0
        return status + (PAST_TABLE if state.time > parameters.last_time else 0)


def _weigh_step(parameters: Record) -> None:
    """Work out how far each watt moves the fluid and the wall in a step, and what it leaves of each mode."""
    parameters.fluid_rise = max(weigh(parameters.fluid_weights, parameters.growth), 0.0)
    parameters.wall_rise = weigh(parameters.wall_weights, parameters.growth)
    for mode in range(MODES):
        parameters.fluid_left[mode] = parameters.fluid_weights[mode] * (1 - parameters.growth[mode])
        parameters.wall_left[mode] = parameters.wall_weights[mode] * (1 - parameters.growth[mode])
