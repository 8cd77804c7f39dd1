"""Tables of a refrigerant, made once by CoolProp.

A row stands for one pressure, and is named by its dew point. Enthalpy and entropy have CoolProp's own zero.
"""

import contextlib
import difflib
from dataclasses import dataclass

import numpy as np

from fmu.slave import SettingError
from fmu.slave.cache import cached, library_stamp, source_digest
from fmu.slave.contract import KELVIN, Array

ROWS = 121
SUPERHEATS = np.concatenate([[0.0], np.geomspace(1, 400, 40)])
_COMMON = ("R134a", "R410A", "R32", "R290", "R407C", "R404A", "R507A", "R22", "R1234yf", "R1234ze(E)", "R600a", "R717")
_COLDEST, _HOTTEST, _BELOW_CRITICAL = -50.0, 100.0, 2.0


@dataclass(frozen=True)
class Refrigerant:
    """Columns of `ROWS` evenly spaced dew points. The vapour's have a further axis, for `SUPERHEATS`."""

    dew_point: Array
    pressure: Array
    bubble_point: Array
    liquid_enthalpy: Array
    liquid_entropy: Array
    liquid_viscosity: Array
    """Not a number where CoolProp has no model of it, as is the conductivity."""
    liquid_conductivity: Array
    vapour_volume: Array
    vapour_enthalpy: Array
    vapour_entropy: Array

    def dew_point_at(self, pressure: Array) -> Array:
        """Return the dew points of these pressures, held within the table."""
        return np.asarray(np.interp(np.log(pressure), np.log(self.pressure), self.dew_point))


def refrigerant(name: str) -> Refrigerant:
    """Return the tables of one of CoolProp's pure or pseudo-pure fluids."""
    return cached("refrigerant", (name, library_stamp("CoolProp"), source_digest(__name__)), lambda: _tabulate(name))


def _tabulate(name: str) -> Refrigerant:
    import CoolProp

    try:
        fluid = CoolProp.AbstractState("HEOS", name)
        critical, triple = fluid.T_critical() - KELVIN, fluid.Ttriple() - KELVIN
    except ValueError:
        near = difflib.get_close_matches(name.upper().replace("-", ""), _COMMON, 1)
        advice = f'Did you mean "{near[0]}"? ' if near else ""
        problem = f'CoolProp has no fluid "{name}". {advice}Common ones are {", ".join(_COMMON)}.'
        raise SettingError("refrigerant", problem) from None
    if critical < 45 or triple > -25:
        problem = f"{name} boils only from {triple:.0f} to {critical:.0f} C. Transcritical cycles are not modelled."
        raise SettingError("refrigerant", problem)

    dew_points = np.linspace(max(_COLDEST, triple + 5), min(_HOTTEST, critical - _BELOW_CRITICAL), ROWS)
    saturated, vapour = np.full((7, ROWS), np.nan), np.zeros((2, ROWS, len(SUPERHEATS)))
    try:
        for row, dew_point in enumerate(dew_points + KELVIN):
            fluid.update(CoolProp.QT_INPUTS, 1.0, dew_point)
            pressure, volume, vapour[:, row, 0] = fluid.p(), 1 / fluid.rhomass(), (fluid.hmass(), fluid.smass())
            fluid.update(CoolProp.PQ_INPUTS, pressure, 0.0)
            saturated[[0, 1, 2, 3, 6], row] = pressure, fluid.T() - KELVIN, fluid.hmass(), fluid.smass(), volume
            with contextlib.suppress(ValueError):
                saturated[4:6, row] = fluid.viscosity(), fluid.conductivity()
            fluid.specify_phase(CoolProp.iphase_gas)
            for column in range(1, len(SUPERHEATS)):
                fluid.update(CoolProp.PT_INPUTS, pressure, dew_point + SUPERHEATS[column])
                vapour[:, row, column] = fluid.hmass(), fluid.smass()
            fluid.unspecify_phase()
    except ValueError as error:
        raise SettingError("refrigerant", f"CoolProp cannot tabulate {name}: {error}") from None
    return Refrigerant(dew_points, *saturated, *vapour)


def locate(temperature: float, first: float, last: float, rows: int) -> tuple[int, float]:
    """Return the row before a temperature, which is held within the table, and the share of the way to the next."""
    position = min(max((temperature - first) / (last - first), 0.0), 1.0) * (rows - 1)
    row = min(int(position), rows - 2) if position > 0 else 0
    return row, position - row


def between(column: Array, place: tuple[int, float]) -> float:
    """Return a column's value at a place from `locate`."""
    row, share = place
    return float(column[row] + share * (column[row + 1] - column[row]))
