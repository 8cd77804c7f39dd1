"""The equation fit of a water-to-water heat pump, with its coefficients fitted to a catalogue.

Capacity and electric power are each linear in the two entering temperatures (in kelvin, over 283.15 K) and in the two
flows, as fractions of their values at the catalogue's point of highest capacity.
"""

import numpy as np

from fmu.heat_pump.catalogue import Catalogue
from fmu.slave.contract import KELVIN, Array

REFERENCE_TEMPERATURE = 283.15
WORST_FIT = 0.15

# A fit as the step sees it: one array. The four limits are in the order of the coefficients that follow the constant.
CAPACITY, POWER, LOWEST, HIGHEST, FIT_SIZE = 0, 5, 10, 14, 18


class EquationFit:
    """The fit of a catalogue by entering water. `error` is the share by which it misses its worst point."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._conditions = catalogue.conditions()[:, [1, 0, 3, 2]]
        measured = np.array([catalogue.capacity, catalogue.power]).T
        self._rated, self._rated_flows = (
            item[np.argmax(catalogue.capacity)] for item in (measured, self._conditions[:, 2:])
        )
        temperatures = (self._conditions[:, :2] + KELVIN) / REFERENCE_TEMPERATURE
        terms = np.column_stack([np.ones(len(measured)), temperatures, self._conditions[:, 2:] / self._rated_flows])
        used = np.ptp(terms, axis=0) > 0
        used[0] = True
        solution, _, rank, _ = np.linalg.lstsq(terms[:, used], measured / self._rated, rcond=1e-10)
        self.coefficients = np.zeros((2, 5))
        """Five for capacity and five for power. A flow that does not vary gets 0."""
        self.coefficients[:, used] = solution.T
        errors = np.abs(terms @ self.coefficients.T * self._rated / measured - 1)
        self.error = float(errors.max()) if rank == used.sum() else np.inf

    def packed(self, units: int) -> Array:
        """Return the fit of `units` equal machines in parallel, in W, degC and kg/s, for `evaluate`."""
        conditions = self._conditions * [1, 1, units, units]
        scales = np.array([1, REFERENCE_TEMPERATURE, REFERENCE_TEMPERATURE, *(units * self._rated_flows)])
        parts = self.coefficients / scales * self._rated[:, None] * units
        parts[:, 0] += (parts[:, 1] + parts[:, 2]) * KELVIN
        return np.concatenate([*parts, conditions.min(axis=0), conditions.max(axis=0)])


def evaluate(fit: Array, start: int, load: float, source: float, load_flow: float, source_flow: float) -> float:
    """Return the capacity or the power, as `start` says. Flows are held within the catalogue's range."""
    load_flow = min(max(load_flow, fit[LOWEST + 2]), fit[HIGHEST + 2])
    source_flow = min(max(source_flow, fit[LOWEST + 3]), fit[HIGHEST + 3])
    value: float = fit[start] + fit[start + 1] * load + fit[start + 2] * source
    return float(value + fit[start + 3] * load_flow + fit[start + 4] * source_flow)


def outside(fit: Array, load: float, source: float) -> bool:
    """Say whether the entering temperatures are more than 1 K outside the catalogue's range."""
    return not (fit[LOWEST] - 1 <= load <= fit[HIGHEST] + 1 and fit[LOWEST + 1] - 1 <= source <= fit[HIGHEST + 1] + 1)
