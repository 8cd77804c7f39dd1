"""Inside one borehole: its thermal resistance, and its response while its own heat capacity still counts."""

import functools
import math
from dataclasses import dataclass
from fractions import Fraction
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fmu.ground import pipes
from fmu.ground.multipole import conductances
from fmu.ground.pipes import ANNULUS, PIPE, Duct
from fmu.slave.contract import Array
from fmu.slave.fluids import Brine, Fluid

_GROUT_NODE = 0.5  # The share of the grout's resistance that lies between the pipes and its heat capacity.
_STEHFEST_TERMS = 12
_FILM_ROWS = 32
_WEEKS_G = 3.0  # The g-function of a usual borehole after one or two weeks.
_THICKEST_FILM = 0.5  # m K/W. Laminar flow of the poorest brine gives 0.3.


class Pipe(NamedTuple):
    inner_radius: float
    outer_radius: float
    conductivity: float

    @property
    def resistance(self) -> float:
        return math.log(self.outer_radius / self.inner_radius) / (2 * math.pi * self.conductivity)

    @property
    def area(self) -> float:
        """Of its wall."""
        return math.pi * (self.outer_radius**2 - self.inner_radius**2)


@dataclass(frozen=True)
class Borehole:
    """A grouted borehole with one U-tube, two in parallel, or `pipe` inside `outer_pipe`.

    Heat capacities are per volume.
    """

    radius: float
    u_tubes: int
    pipe: Pipe
    outer_pipe: Pipe | None
    leg_spacing: float
    pipe_heat_capacity: float
    grout_conductivity: float
    grout_heat_capacity: float
    ground_conductivity: float
    ground_heat_capacity: float
    uneven_wall: bool
    brine: Brine
    temperature: float
    """Of the brine, for the methods here. A step uses its own."""
    film_coefficient: float | None = None
    """In W/(m2 K), in place of the one that follows from the flow."""

    @functools.cached_property
    def fluid(self) -> Fluid:
        return self.brine.at(self.temperature)

    def ducts(self, length: float, bend_loss: float) -> list[Duct]:
        """Return the way down and up, as the first two of `pipes.DUCTS`."""
        if self.outer_pipe is None:
            return [Duct.round(self.pipe.inner_radius, self.u_tubes, 2 * length, bend_loss), Duct()]
        annulus = Duct.annulus(self.pipe.outer_radius, self.outer_pipe.inner_radius, length)
        return [Duct.round(self.pipe.inner_radius, 1, length, bend_loss), annulus]

    def conduction_tables(self) -> dict[str, ArrayLike]:
        """Return the resistances of pipes and grout, as `pipes.resistances` takes them."""
        thickest = max(_THICKEST_FILM, 0.1 / self.fluid.conductivity)
        tables: dict[str, ArrayLike] = {"coaxial": bool(self.outer_pipe), "rows_per_film": (_FILM_ROWS - 1) / thickest}
        tables["uneven_wall"] = self.uneven_wall
        tables["ground_resistance"] = _WEEKS_G / (2 * math.pi * self.ground_conductivity)
        if self.outer_pipe is None:
            to_wall, between_legs = self._u_tubes(self.pipe.resistance + np.linspace(0, thickest, _FILM_ROWS))
            unused = dict.fromkeys(("annulus_nusselt", "annulus_perimeter"), np.zeros(2))
            return tables | unused | {"to_wall": to_wall, "between_legs": between_legs}
        radii = np.array([self.pipe.outer_radius, self.outer_pipe.inner_radius])
        return tables | {
            "annulus_nusselt": 3.66 + 1.2 * (radii[0] / radii[1]) ** np.array([-0.8, 0.5]),
            "annulus_perimeter": 2 * np.pi * radii,
            "to_wall": np.full(_FILM_ROWS, self.outer_pipe.resistance + self._round_grout(self.outer_pipe)),
            "between_legs": np.full(_FILM_ROWS, self.pipe.resistance),
        }

    def _u_tubes(self, legs: Array) -> tuple[Array, Array]:
        """Return both resistances for each of these of one leg. The two legs of a U-tube stand opposite each other."""
        centres = self.leg_spacing / 2 * np.exp(1j * np.pi * np.arange(2 * self.u_tubes) / self.u_tubes)
        conductivities = self.grout_conductivity, self.ground_conductivity
        matrices = conductances(centres, self.pipe.outer_radius, self.radius, *conductivities, legs)
        direction = np.repeat([1.0, -1.0], self.u_tubes)
        return 1 / matrices.sum(axis=(1, 2)), 4 / (matrices @ direction @ direction)

    def _round_grout(self, outer_pipe: Pipe) -> float:
        return Pipe(outer_pipe.outer_radius, self.radius, self.grout_conductivity).resistance

    @functools.cached_property
    def _pipes(self) -> SimpleNamespace:
        tables = pipes.duct_tables(self.ducts(1.0, 0.0)) | pipes.fluid_tables([self.fluid])
        return SimpleNamespace(**tables, **self.conduction_tables(), given_resistance=0.0)

    def flow_at(self, reynolds: float) -> float:
        """Return the borehole's mass flow at this Reynolds number in its pipes, or in its annulus."""
        duct = self.ducts(1.0, 0.0)[ANNULUS if self.outer_pipe else PIPE]
        return reynolds * self.fluid.viscosity * duct.area / duct.diameter

    def film_resistance(self, mass_flow: float) -> float:
        """Return that of `pipe`, in m K/W."""
        if self.film_coefficient:
            return 1 / (2 * math.pi * self.pipe.inner_radius * self.film_coefficient)
        return pipes.film_resistance(self._pipes, 0, mass_flow)

    def resistances(self, mass_flow: float) -> tuple[float, float]:
        """Return the resistance from the fluid to the wall, and that from the downward to the upward flow, in m K/W."""
        return pipes.resistances(self._pipes, 0, mass_flow, self.film_resistance(mass_flow))

    def effective_resistance(self, mass_flow: float, length: float) -> float:
        """Return the resistance from the mean of inlet and outlet to the wall, in m K/W."""
        return pipes.effective_resistance(self._pipes, 0, mass_flow, length / (mass_flow * self.fluid.specific_heat))[0]

    def to_grout(self, mass_flow: float) -> float:
        """Return the resistance from the fluid to the outside of the pipes, in m K/W."""
        if self.outer_pipe:
            return self.resistances(mass_flow)[0] - self._round_grout(self.outer_pipe)
        return (self.film_resistance(mass_flow) + self.pipe.resistance) / (2 * self.u_tubes)

    def _capacities(self) -> tuple[float, float]:
        """Return the heat capacity of fluid and pipes, and that of the grout, in J/(m K)."""
        legs = 1 if self.outer_pipe else 2 * self.u_tubes
        taken = legs * math.pi * (self.outer_pipe or self.pipe).outer_radius ** 2
        walls = legs * self.pipe.area + (self.outer_pipe.area if self.outer_pipe else 0.0)
        fluid = self.fluid.density * self.fluid.specific_heat * (taken - walls)
        return fluid + self.pipe_heat_capacity * walls, self.grout_heat_capacity * (math.pi * self.radius**2 - taken)

    def short_time_response(
        self, resistance: float, mass_flow: float, times: Array, stores_heat: bool = True
    ) -> tuple[Array, Array]:
        """Return the rise of the fluid and of the wall after a step of heat, both scaled as g-functions.

        The model is that of Minaei and Maerefat (2016): the fluid and the grout each have one temperature, and heat
        flows radially into infinite ground. It is solved in the Laplace domain and inverted by Stehfest's method.
        A borehole that stores no heat is the infinite cylinder source.
        """
        from scipy.special import k0e, k1e

        fluid_capacity, grout_capacity = self._capacities() if stores_heat else (0.0, 0.0)
        grout_resistance = max(resistance - self.to_grout(mass_flow), 0.0)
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


@functools.cache
def _stehfest_weights() -> Array:
    half, f = _STEHFEST_TERMS // 2, math.factorial

    def weight(k: int) -> float:
        terms = (
            Fraction(j**half * f(2 * j), f(half - j) * f(j) * f(j - 1) * f(k - j) * f(2 * j - k))
            for j in range((k + 1) // 2, min(k, half) + 1)
        )
        return float((-1) ** (k + half) * sum(terms))

    return np.array([weight(k) for k in range(1, _STEHFEST_TERMS + 1)])
