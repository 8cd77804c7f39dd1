"""Conduction through the grout between pipes, by the multipole method (Claesson and Hellström, 2011)."""

import numpy as np
from numpy.typing import NDArray

from fmu.slave.contract import Array

_ORDER = 2
_ANGLES = 2 * np.pi * np.arange(32) / 32
_NUDGE = 1e-5


def conductances(
    centres: NDArray[np.complex128], pipe_radius: float, radius: float, grout: float, ground: float, pipes: Array
) -> Array:
    """Return the heat of each pipe for 1 K in each, above the borehole wall's mean, in W/(m K).

    There is one such matrix for each resistance in `pipes`, from the fluid to the outside of a pipe. `grout` and
    `ground` are conductivities.
    """
    contrast, count = (grout - ground) / (grout + ground), len(centres)
    inside, outside = (
        _terms(centres[:, None] + pipe_radius * scale * np.exp(1j * _ANGLES), centres, pipe_radius, radius, contrast)
        for scale in (1 - _NUDGE, 1 + _NUDGE)
    )
    # Round each pipe, the surface less the drop through its wall is the fluid's temperature, which has no waves.
    turns = np.arange(1, _ORDER + 1)[:, None] * _ANGLES
    waves = np.vstack([np.ones(len(_ANGLES)), np.cos(turns), np.sin(turns)]) / len(_ANGLES)
    surface, slope = (
        np.einsum("wa,pat->wpt", waves, terms).reshape(-1, terms.shape[-1])
        for terms in ((outside + inside) / 2, (outside - inside) / (2 * _NUDGE))
    )
    strengths = np.linalg.inv(surface - 2 * np.pi * grout * pipes[:, None, None] * slope)
    return np.asarray(2 * np.pi * grout * strengths[:, :count, :count])


def _terms(
    places: NDArray[np.complex128], centres: NDArray[np.complex128], pipe_radius: float, radius: float, contrast: float
) -> Array:
    """Return the temperature that each line source and each pole gives at these places, with its image in the wall."""
    place = places[..., None]
    direct, mirrored = place - centres, radius**2 - place * centres.conj()
    terms = [np.log(radius / np.abs(direct)) + contrast * np.log(radius**2 / np.abs(mirrored))]
    for order in range(1, _ORDER + 1):
        pole, image = (pipe_radius / direct) ** order, contrast * (pipe_radius * place / mirrored) ** order
        terms += [(pole + image).real, (pole - image).imag]
    return np.concatenate(terms, axis=-1)
