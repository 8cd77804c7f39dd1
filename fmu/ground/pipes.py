"""Flow through a borehole's pipes: the films, the resistances that follow from them, and the loss of pressure.

The functions that take `pipes` run in the borefield's step, on the numbers of `duct_tables` and `fluid_tables`. `row`
picks the fluid's temperature, and `mass_flow` is that of one borehole.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fmu.slave.contract import Array, Record
from fmu.slave.fluids import Fluid

PIPE, ANNULUS, LATERAL, MAIN = DUCTS = range(4)
LAMINAR, TURBULENT = 2300.0, 4000.0
"""Reynolds numbers, between which one kind of flow blends into the other."""
_DUCT_COUNT = len(DUCTS)
_ROUGHNESS = 1e-6  # m, drawn polyethylene
_LAMINAR_NUSSELT = 3.66
_FRICTION_ROWS, _FRICTION_STEP = 96, 0.08  # In the logarithm of the Reynolds number.


class Duct(NamedTuple):
    """A hydraulic diameter, the area that one borehole's flow has, a length, and the loss coefficient of fittings."""

    diameter: float = 1.0
    area: float = 1.0
    length: float = 0.0
    loss: float = 0.0
    laminar_friction: float = 64.0

    @classmethod
    def round(cls, radius: float, per_borehole: float, length: float, loss: float) -> "Duct":
        """Return a pipe, of which each borehole has this many in parallel."""
        return cls(2 * radius, per_borehole * math.pi * radius**2, length, loss)

    @classmethod
    def annulus(cls, inner: float, outer: float, length: float) -> "Duct":
        ratio = inner / outer
        laminar = 64 * (1 - ratio) ** 2 / (1 + ratio**2 + (1 - ratio**2) / math.log(ratio))
        return cls(2 * (outer - inner), math.pi * (outer**2 - inner**2), length, 0.0, laminar)


def duct_tables(ducts: Sequence[Duct]) -> dict[str, Array]:
    """Return the numbers of `DUCTS`, with their turbulent friction factors by Colebrook (1939)."""
    diameter, area, length, loss, laminar = np.array([*ducts, *[Duct()] * (_DUCT_COUNT - len(ducts))]).T
    reynolds, root = LAMINAR * np.exp(_FRICTION_STEP * np.arange(_FRICTION_ROWS)), np.full((1, _FRICTION_ROWS), 7.0)
    for _ in range(8):
        root = -2 * np.log10(_ROUGHNESS / (3.7 * diameter[:, None]) + 2.51 * root / reynolds)
    return {
        "diameter": diameter,
        "per_area": 1 / area,
        "diameters_long": length / diameter,
        "loss": loss,
        "laminar_friction": laminar,
        "turbulent_friction": root**-2,
    }


def fluid_tables(fluids: Sequence[Fluid]) -> dict[str, Array]:
    """Return the numbers of a fluid, with a row for each of its temperatures."""
    density, heat, viscosity, conductivity, _ = np.array([list(vars(fluid).values()) for fluid in fluids]).T
    prandtl = heat * viscosity / conductivity
    return {
        "specific_volume": 1 / density,
        "fluidity": 1 / viscosity,
        "fluid_conductivity": conductivity,
        "prandtl": prandtl,
        "prandtl_term": 12.7 * (prandtl ** (2 / 3) - 1),
    }


def reynolds_number(pipes: Record, duct: int, row: int, mass_flow: float) -> float:
    return float(mass_flow * pipes.per_area[duct] * pipes.diameter[duct] * pipes.fluidity[row])


def _between(table: Array, position: float) -> float:
    position = min(position, len(table) - 1.0) if position > 0 else 0.0
    below = min(int(position), len(table) - 2)
    return float(table[below] + (position - below) * (table[below + 1] - table[below]))


def _turbulent_friction(pipes: Record, duct: int, reynolds: float) -> float:
    return _between(pipes.turbulent_friction[duct], math.log(reynolds * (1 / LAMINAR)) * (1 / _FRICTION_STEP))


def _blend(laminar: float, turbulent: float, reynolds: float) -> float:
    return laminar + min((reynolds - LAMINAR) * (1 / (TURBULENT - LAMINAR)), 1.0) * (turbulent - laminar)


def film(pipes: Record, duct: int, row: int, mass_flow: float, laminar_nusselt: float) -> float:
    """Return a film coefficient in W/(m2 K). In turbulent flow it is that of Gnielinski (1976)."""
    reynolds, nusselt = reynolds_number(pipes, duct, row, mass_flow), laminar_nusselt
    if reynolds > LAMINAR:
        eighth = _turbulent_friction(pipes, duct, reynolds) / 8
        turbulent = eighth * (max(reynolds, TURBULENT) - 1000) * pipes.prandtl[row]
        nusselt = _blend(nusselt, turbulent / (1 + math.sqrt(eighth) * pipes.prandtl_term[row]), reynolds)
    return float(nusselt * pipes.fluid_conductivity[row] / pipes.diameter[duct])


def film_resistance(pipes: Record, row: int, mass_flow: float) -> float:
    """Return the resistance of the film inside one leg, or inside a coaxial borehole's inner pipe, in m K/W."""
    return float(1 / (math.pi * pipes.diameter[PIPE] * film(pipes, PIPE, row, mass_flow, _LAMINAR_NUSSELT)))


def resistances(pipes: Record, row: int, mass_flow: float, in_pipe: float) -> tuple[float, float]:
    """Return the resistance from the fluid to the wall, and that from the downward to the upward flow, in m K/W.

    `in_pipe` is the `film_resistance`. A coaxial borehole is as Hellström (1991) gives it.
    """
    if not pipes.coaxial:
        position = in_pipe * pipes.rows_per_film
        return _between(pipes.to_wall, position), _between(pipes.between_legs, position)
    inner = film(pipes, ANNULUS, row, mass_flow, pipes.annulus_nusselt[0]) * pipes.annulus_perimeter[0]
    outer = film(pipes, ANNULUS, row, mass_flow, pipes.annulus_nusselt[1]) * pipes.annulus_perimeter[1]
    to_wall, across = 1 / outer + pipes.to_wall[0], in_pipe + pipes.between_legs[0] + 1 / inner
    return to_wall, 4 * to_wall * across / (4 * to_wall + across)


def effective_resistance(pipes: Record, row: int, mass_flow: float, length_per_capacity: float) -> tuple[float, float]:
    """Return the resistance from the mean of inlet and outlet to the wall, and what it leaves out, in m K/W.

    `length_per_capacity` is the borehole's length over its flow's heat capacity rate. A given resistance has the heat
    between the legs in it, but cannot be so low that the outlet passes the wall's temperature.
    """
    if pipes.given_resistance:
        return float(max(pipes.given_resistance, length_per_capacity / 2)), 0.0
    local, internal = resistances(pipes, row, mass_flow, film_resistance(pipes, row, mass_flow))
    exchange = length_per_capacity**2 / internal
    even_wall = _with_exchange(local, exchange)
    if exchange < local and not pipes.uneven_wall:
        return even_wall, 0.0
    # If the wall follows the fluid along the depth, the even temperature lies beyond the ground's own resistance.
    uneven_wall = _with_exchange(local + pipes.ground_resistance, exchange) - pipes.ground_resistance
    return (uneven_wall, 0.0) if pipes.uneven_wall else (even_wall, uneven_wall - even_wall)


def _with_exchange(resistance: float, exchange: float) -> float:
    """Add the heat that passes between the legs to a resistance that ends at an even temperature (Hellström, 1991)."""
    square = exchange / resistance
    if square < 0.25:  # Here this fraction is as exact as the function, and much quicker.
        return resistance * (945 + square * (420 + 15 * square)) / (945 + square * (105 + square))
    return resistance * math.sqrt(square) / math.tanh(math.sqrt(square))


def pressure_drop(pipes: Record, row: int, mass_flow: float) -> float:
    """Return the loss through all ducts in turn, in Pa."""
    total = 0.0
    for duct in range(_DUCT_COUNT):
        heads = pipes.loss[duct]
        if pipes.diameters_long[duct]:
            reynolds = reynolds_number(pipes, duct, row, mass_flow)
            friction = pipes.laminar_friction[duct] / reynolds
            if reynolds > LAMINAR:
                friction = _blend(friction, _turbulent_friction(pipes, duct, reynolds), reynolds)
            heads += friction * pipes.diameters_long[duct]
        total += heads * (mass_flow * pipes.per_area[duct]) ** 2
    return float(total * pipes.specific_volume[row] / 2)
