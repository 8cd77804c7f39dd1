"""The properties of a natural gas, tabulated once from CoolProp's Helmholtz mixture model.

The tables hold the gas phase. Where it does not exist, or changes too sharply to interpolate, they hold NaN.
"""

import contextlib
import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fmu.slave.cache import cached, library_stamp, source_digest
from fmu.slave.contract import KELVIN, Array
from fmu.station.composition import CONSTITUENTS, mole_fractions
from fmu.station.states import PRESSURE_STEP, PRESSURES, TEMPERATURES, interpolate

_MOLAR_GAS_CONSTANT = 8.314462618
_AIR_MOLAR_MASS, _CO2_MOLAR_MASS = 0.0289647, 0.0440095
# A cubic through four points errs by 2.3 % of their fourth difference. This one, in J/kg, is about 0.02 K.
_LARGEST_FOURTH_DIFFERENCE = 2000.0
_LARGEST_DEW_POINT_FALL = 6.0  # K from one pressure to the next. A flash that lands lower has left the dew line.


@dataclass(frozen=True)
class Gas:
    """In SI units, for each kg. The tables have a row for each of `PRESSURES` and a column for each temperature."""

    molar_mass: float
    heating_value: float
    co2: float
    enthalpies: Array
    entropies: Array
    """Plus R ln(p), which makes them smooth."""
    compressibilities: Array
    dew_points: Array

    def density(self, temperature: float, pressure: float) -> float:
        """Return the density, or NaN outside the tables."""
        compressibility = interpolate(self.compressibilities, temperature, pressure)[0]
        return pressure * self.molar_mass / (compressibility * _MOLAR_GAS_CONSTANT * (temperature + KELVIN))

    def parameters(self) -> dict[str, Any]:
        """Return what the functions of `states` need among a slave's parameters."""
        return {
            "enthalpies": self.enthalpies,
            "entropies": self.entropies,
            "dew_points": self.dew_points,
            "gas_constant": _MOLAR_GAS_CONSTANT / self.molar_mass,
            "log_specific_gravity": math.log(self.molar_mass / _AIR_MOLAR_MASS),
        }


def tabulated(composition: Mapping[str, float]) -> Gas:
    """Return the gas of this composition."""
    return _remembered(tuple(mole_fractions(composition).items()))


@functools.lru_cache(maxsize=8)
def _remembered(fractions: tuple[tuple[str, float], ...]) -> Gas:
    key = (fractions, library_stamp("CoolProp"), source_digest("fmu.station"))
    return cached("gas", key, lambda: _tabulate(dict(fractions)))


def _tabulate(fractions: dict[str, float]) -> Gas:
    from CoolProp import CoolProp

    mixture = CoolProp.AbstractState("HEOS", "&".join(CONSTITUENTS[name].coolprop_name for name in fractions))
    mixture.set_mole_fractions(list(fractions.values()))
    molar_mass, dew_points = mixture.molar_mass(), _dew_points(mixture, CoolProp.PQ_INPUTS)

    mixture.specify_phase(CoolProp.iphase_gas)
    tables = np.full((3, len(PRESSURES), len(TEMPERATURES)), np.nan)
    for row, pressure in enumerate(np.maximum(PRESSURES, 1.0)):
        for column, temperature in enumerate(TEMPERATURES):
            with contextlib.suppress(ValueError):  # There is no gas at this state.
                mixture.update(CoolProp.PT_INPUTS, pressure, temperature + KELVIN)
                entropy = mixture.smass() + _MOLAR_GAS_CONSTANT / molar_mass * math.log(pressure)
                tables[:, row, column] = mixture.hmass(), entropy, mixture.compressibility_factor()
    tables[:, _rough(tables[0])] = np.nan

    heat = 1e3 * sum(share * CONSTITUENTS[name].heating_value for name, share in fractions.items())
    co2 = _CO2_MOLAR_MASS * sum(share * CONSTITUENTS[name].carbon_atoms for name, share in fractions.items())
    return Gas(molar_mass, heat / molar_mass, co2 / molar_mass, tables[0], tables[1], tables[2], dew_points)


def _rough(enthalpies: Array) -> np.typing.NDArray[np.bool_]:
    """Mark the points near the critical region that cannot be interpolated, and all that are colder."""
    rough = np.zeros(enthalpies.shape, bool)
    rough[:, :-4] |= ~(np.abs(np.diff(enthalpies, 4, axis=1)) < _LARGEST_FOURTH_DIFFERENCE)
    rough[2:-2] |= ~(np.abs(np.diff(enthalpies, 4, axis=0)) < _LARGEST_FOURTH_DIFFERENCE)
    return np.logical_or.accumulate(rough[:, ::-1], axis=1)[:, ::-1]


def _dew_points(mixture: Any, by_quality: int) -> Array:
    """Return the hydrocarbon dew point at each pressure, and absolute zero above the highest that has one."""
    found: dict[float, float] = {}
    for pressure in np.maximum(PRESSURES, PRESSURE_STEP / 4):
        with contextlib.suppress(ValueError):  # Single flashes fail, and their neighbours bridge the gap.
            mixture.update(by_quality, pressure, 1.0)
            liquid, vapour = mixture.mole_fractions_liquid(), mixture.mole_fractions_vapor()
            two_phases = len(liquid) == 1 or not np.allclose(liquid, vapour, atol=0.01)
            last = next(reversed(found.values()), -KELVIN)
            if two_phases and mixture.T() - KELVIN > last - _LARGEST_DEW_POINT_FALL:
                found[pressure] = mixture.T() - KELVIN
    pressures, temperatures = list(found) or [0.0], list(found.values()) or [-KELVIN]
    return np.asarray(np.interp(PRESSURES, pressures, temperatures, right=-KELVIN))
