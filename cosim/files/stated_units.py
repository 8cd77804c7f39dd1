"""The unit that a table states for a column, held against the one that the study gives it."""

import math
import re
from dataclasses import dataclass

import numpy as np

from cosim.errors import InputError
from cosim.files.units import RATES, UNITS, Unit, spelled
from fmu.slave.contract import Array

_BRACKETS = re.compile(r"\[([^]]+)\]|\{([^}]+)\}|\(((?:[^()]|\([^()]*\))+)\)")
_QUALIFIER = re.compile(r"(?i)(?<=[wh])[ _-]?(th|el?|t)$")  # As in kWth and kWh_el.
_SURELY_KELVIN = 150.0
_LIQUIDS = (700.0, 1300.0)  # kg/m3


def unit_in(header: str, below: str = "") -> tuple[str | None, bool]:
    """Return the unit in a header or in the cell below it, and whether that can be nothing but a unit."""
    marked = [below.strip(" []()"), *("".join(groups) for groups in _BRACKETS.findall(header))]
    for text in marked:
        if unit := _spelled(text):
            return unit, text != header.strip("[]()") or len(text) > 1
    ends = [header[gap.end() :] for gap in re.finditer(r"[\s_,:/-]+", header)]
    for text in (header, *ends, *(end.replace("_", "/") for end in ends), re.split(r"[\s_]", header)[0]):
        unit = _spelled(text)
        if unit and UNITS[unit].base not in ("s", "m") and (len(text) > 1 or text in "WJ"):
            return unit, len(text) > 1
    return None, False


def _spelled(text: str) -> str | None:
    return spelled(text) or spelled(_QUALIFIER.sub("", text)) if text else None


@dataclass(frozen=True)
class Claim:
    """What the study says of a column. `interval` is the seconds of a row, if all rows have the same."""

    place: str
    unit: str | None
    scale: float
    interval: int | None

    def settle(self, stated: str, certain: bool, values: Array) -> tuple[str | None, str | None]:
        """Return the unit to read the column in, and any doubt. Refuse what is plainly wrong."""
        theirs = UNITS[stated]
        if stated == "K" and not np.nanmedian(values) > _SURELY_KELVIN:
            return self.unit, None  # A difference of temperatures.
        if self.unit is None and abs(self.scale) == 1 and certain and stated != "L/s":
            return stated, None
        ours = UNITS[self.unit] if self.unit else Unit(RATES.get(theirs.base, theirs.base))
        short = self._shortfall(theirs, ours)
        if math.isclose(short, 1, rel_tol=0.01):
            twice = theirs.factor != 1 and math.isclose(abs(self.scale), theirs.factor, rel_tol=0.01)
            return self.unit, f"{self.place} is converted by both `unit` and `scale`. Remove one." if twice else None
        left = short / abs(self.scale or 1)
        to_mass = theirs.base == "m3/s" and not self.unit and _LIQUIDS[0] < 1 / left < _LIQUIDS[1]
        if math.isclose(left, 1, rel_tol=0.01) or (to_mass and self.scale != 1):
            return self.unit, None
        taken = (self.unit or "SI") + (f" times {self.scale:g}" if self.scale != 1 else "")
        problem = f'{self.place} is in {stated}, but the study takes it as {taken}. Set unit = "{stated}"'
        problem += ", and for a mass flow `density`" if theirs.base == "m3/s" else ""
        problem += ", and keep in `scale` only what is no conversion" if self.scale != 1 else ""
        problem += ". If the file is wrong, set trust_header = false."
        if certain and not to_mass and (math.isnan(short) or abs(math.log(left)) > abs(math.log(short)) / 2):
            raise InputError(problem)
        return self.unit, problem

    def _shortfall(self, theirs: Unit, ours: Unit) -> float:
        """Return the factor that the study's unit lacks, or NaN if no factor would do."""
        if theirs.offset != ours.offset and not (theirs.base == "Pa" and not theirs.offset):  # `bar` may be gauge.
            return math.nan
        if theirs.base == ours.base:
            return theirs.factor / ours.factor
        if self.interval and RATES.get(theirs.base, theirs.base) == RATES.get(ours.base, ours.base):
            return theirs.factor / ours.factor * (1 / self.interval if theirs.base in RATES else self.interval)
        return math.nan
