"""Inside one borehole: its thermal resistance, and its response while its own heat capacity still counts."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from fmu.slave.contract import Array
from fmu.slave.fluids import Fluid

_PIPE_ROUGHNESS = 1e-6  # m, drawn polyethylene
_GROUT_NODE = 0.5  # The share of the grout's resistance that lies between the pipes and its heat capacity.
_STEHFEST_TERMS = 12


@dataclass(frozen=True)
class Borehole:
    """A grouted borehole with one U-tube, or two in parallel. Heat capacities are per volume."""

    radius: float
    u_tubes: int
    pipe_inner_radius: float
    pipe_outer_radius: float
    leg_spacing: float
    pipe_conductivity: float
    pipe_heat_capacity: float
    grout_conductivity: float
    grout_heat_capacity: float
    ground_conductivity: float
    ground_heat_capacity: float
    fluid: Fluid
    film_coefficient: float | None = None
    """In W/(m2 K), in place of the one that follows from the flow."""

    def flow_at(self, reynolds: float) -> float:
        """Return the borehole's mass flow at this Reynolds number in its pipes."""
        return reynolds * math.pi * self.pipe_inner_radius * self.fluid.viscosity / 2 * self.u_tubes

    def pipe_resistance(self, mass_flow: float) -> float:
        """Return the resistance from the fluid to the outside of one leg, in m K/W."""
        from pygfunction import pipes

        fluid, inner = self.fluid, self.pipe_inner_radius
        film = self.film_coefficient or pipes.convective_heat_transfer_coefficient_circular_pipe(
            mass_flow / self.u_tubes,
            inner,
            fluid.viscosity,
            fluid.density,
            fluid.conductivity,
            fluid.specific_heat,
            _PIPE_ROUGHNESS,
        )
        wall = pipes.conduction_thermal_resistance_circular_pipe(inner, self.pipe_outer_radius, self.pipe_conductivity)
        return float(1 / (2 * math.pi * inner * film) + wall)

    def resistances(self, mass_flow: float) -> tuple[float, float]:
        """Return the resistance from the fluid to the wall, and that from the downward to the upward legs, in m K/W.

        Both come from the multipole method. The two legs of a U-tube stand opposite each other.
        """
        from pygfunction import pipes

        legs = 2 * self.u_tubes
        angles = 2 * np.pi * np.arange(legs) / legs
        positions = [(self.leg_spacing / 2 * np.cos(angle), self.leg_spacing / 2 * np.sin(angle)) for angle in angles]
        matrix, _ = pipes.thermal_resistances(
            positions,
            self.pipe_outer_radius,
            self.radius,
            self.ground_conductivity,
            self.grout_conductivity,
            self.pipe_resistance(mass_flow),
        )
        conductances = np.linalg.inv(matrix)
        direction = np.repeat([1.0, -1.0], self.u_tubes)
        return float(1 / conductances.sum()), float(4 / (direction @ conductances @ direction))

    def short_time_response(
        self, resistance: float, mass_flow: float, times: Array, stores_heat: bool = True
    ) -> tuple[Array, Array]:
        """Return the rise of the fluid and of the wall after a step of heat, both scaled as g-functions.

        The model is that of Minaei and Maerefat (2016): the fluid and the grout each have one temperature, and heat
        flows radially into infinite ground. It is solved in the Laplace domain and inverted by Stehfest's method.
        A borehole that stores no heat is the infinite cylinder source.
        """
        from scipy.special import k0e, k1e

        legs, inner, outer = 2 * self.u_tubes, self.pipe_inner_radius, self.pipe_outer_radius
        fluid_capacity = self.fluid.density * self.fluid.specific_heat * inner**2
        fluid_capacity = legs * math.pi * (fluid_capacity + self.pipe_heat_capacity * (outer**2 - inner**2))
        grout_capacity = self.grout_heat_capacity * math.pi * (self.radius**2 - legs * outer**2)
        if not stores_heat:
            fluid_capacity = grout_capacity = 0.0
        grout_resistance = max(resistance - self.pipe_resistance(mass_flow) / legs, 0.0)
        grout_to_wall = (1 - _GROUT_NODE) * grout_resistance
        fluid_to_grout = resistance - grout_to_wall

        s = np.log(2) / times[:, None] * np.arange(1, _STEHFEST_TERMS + 1)
        z = self.radius * np.sqrt(s * self.ground_heat_capacity / self.ground_conductivity)
        ground = k0e(z) / (2 * math.pi * self.ground_conductivity * z * k1e(z))
        from_grout = 1 / (grout_capacity * s + 1 / (grout_to_wall + ground))
        fluid = 1 / (fluid_capacity * s + 1 / (fluid_to_grout + from_grout))
        wall = fluid * from_grout / (fluid_to_grout + from_grout) * ground / (grout_to_wall + ground)
        scale = 2 * math.pi * self.ground_conductivity * np.log(2) / times
        weights = _stehfest_weights()
        return scale * (fluid / s @ weights), scale * (wall / s @ weights)


def _stehfest_weights() -> Array:
    half, f = _STEHFEST_TERMS // 2, math.factorial

    def weight(k: int) -> float:
        terms = (
            Fraction(j**half * f(2 * j), f(half - j) * f(j) * f(j - 1) * f(k - j) * f(2 * j - k))
            for j in range((k + 1) // 2, min(k, half) + 1)
        )
        return float((-1) ** (k + half) * sum(terms))

    return np.array([weight(k) for k in range(1, _STEHFEST_TERMS + 1)])
