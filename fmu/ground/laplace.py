"""From the Laplace domain to the ground's modes, with no marching in time.

A step response sum(w (1 - exp(-t / tau))) has p times its transform equal to sum(w / (1 + p tau)). So the weights
follow from values at a few p by one fixed linear map. Those p are imaginary, where the terms differ most from each
other.
"""

import functools
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from fmu.ground.modes import FIT_TIMES, MODES, TIME_CONSTANTS
from fmu.slave.contract import Array

Spectrum: TypeAlias = NDArray[np.complex128]
"""Values at each of `POINTS`, along the first axis."""
_SLOWER = 8  # Further modes, for a field that is still far from steady when the last of ours is.
_EVERY_MODE = TIME_CONSTANTS[0] * (TIME_CONSTANTS[1] / TIME_CONSTANTS[0]) ** np.arange(MODES + _SLOWER)
POINTS: Spectrum = 1j / np.geomspace(_EVERY_MODE[0], _EVERY_MODE[-1], 36)
_RIDGE = 1e-5


def mode_weights(spectrum: Spectrum) -> tuple[Array, float]:
    """Return the weights of a response that starts at zero, and the largest error of their fit, where g is about 1."""
    terms, inverse, to_ours = _maps()
    weights = inverse @ np.concatenate([spectrum.real, spectrum.imag])
    errors = np.abs(terms @ weights - spectrum) / np.maximum(np.abs(spectrum), 1.0)
    return to_ours @ weights, float(errors[np.abs(POINTS) > 1 / TIME_CONSTANTS[-1]].max())


@functools.cache
def _maps() -> tuple[Spectrum, Array, Array]:
    """Return each mode at each point, the inverse of that, and the map from every mode to ours."""
    terms = 1 / (1 + POINTS[:, None] * _EVERY_MODE)
    rises = -np.expm1(-FIT_TIMES[::3, None] / _EVERY_MODE)
    slower = _inverse(rises[:, :MODES]) @ rises[:, MODES:]
    return terms, _inverse(np.vstack([terms.real, terms.imag])), np.hstack([np.eye(MODES), slower])


def _inverse(matrix: Array) -> Array:
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    return np.asarray(right.T * (values / (values**2 + _RIDGE**2)) @ left.T)
