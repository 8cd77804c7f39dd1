"""The figures of an ISO 9806 or Solar Keymark certificate, and their checks. None has a default from any product."""

from itertools import pairwise
from typing import Annotated, Literal, Self, TypeAlias

import numpy as np
from pydantic import Field, model_validator

from fmu.slave import SettingError, Slave, setting
from fmu.slave.contract import Array

MODIFIER_STEP = 5.0  # degrees
_Modifiers: TypeAlias = Annotated[list[Annotated[float, Field(ge=0, le=3)]], Field(min_length=1)]
_USUAL_ANGLES = [10.0 * step for step in range(1, 10)]


class CollectorCertificate(Slave):
    modules: int = setting("", "Modules in all; 0 for a plant without them", ge=0, le=1_000_000)
    gross_area: float | None = setting(
        "m2", "Of one module, if the coefficients are on this, as since 2013", None, gt=0, le=100
    )
    aperture_area: float | None = setting(
        "m2", "Or this, if they are on the aperture, as in EN 12975", None, gt=0, le=100
    )
    optical_efficiency: float = setting("", "eta0,b: the peak efficiency for beam light", gt=0, le=1)
    diffuse_modifier: float = setting("", "Kd", gt=0, le=2)
    linear_loss: float = setting("W/(m2.K)", "a1", ge=0.1, le=200)
    quadratic_loss: float = setting("W/(m2.K2)", "a2", ge=0, le=1)
    wind_loss: float = setting("J/(m3.K)", "a3", 0.0, ge=0, le=50)
    sky_loss: float = setting("", "a4", 0.0, ge=0, le=2)
    heat_capacity: float = setting(
        "J/(m2.K)", "a5, in J and not the kJ of some sheets; 0 for a steady model", ge=0, le=1e6
    )
    wind_optical_loss: float = setting("s/m", "a6", 0.0, ge=0, le=0.1)
    wind_sky_loss: float = setting("s/m", "a7", 0.0, ge=0, le=0.3)
    radiation_loss: float = setting("W/(m2.K4)", "a8", 0.0, ge=0, le=1e-5)
    edition: Literal[2013, 2017] | None = setting(
        "", "Of ISO 9806, with a wind term. That of 2017 counts wind from 3 m/s", None
    )
    beam_modifiers: _Modifiers | None = setting(
        "", "Kb at each of `modifier_angles`; for tubes, the longitudinal one", None
    )
    transverse_modifiers: _Modifiers | None = setting("", "For tubes that run up the slope", None)
    modifier_angles: list[Annotated[float, Field(ge=0, le=90)]] | None = setting(
        "deg", "If left out, 10, 20 ... 90", None
    )
    incidence_coefficient: float | None = setting("", "b0, in place of `beam_modifiers`", None, ge=0, le=1)
    plane: str | None = setting("", "A `plane` of the study, which then gives all light and weather", None)
    stagnation_limit: float = setting("degC", "It warns when it stands without flow above this", 120.0)
    max_temperature: float = setting("degC", "It warns when the fluid leaves above this", 120.0)

    @model_validator(mode="after")
    def _check_certificate(self) -> Self:
        if (self.gross_area is None) == (self.aperture_area is None):
            problem = "give either this or `aperture_area`: the one to which the certificate's coefficients refer."
            raise SettingError("gross_area", problem)
        if 0 < self.heat_capacity < 500:
            raise SettingError(
                "heat_capacity", f"{self.heat_capacity:g} J/(m2.K) is less than any collector has. It is in J, not kJ."
            )
        if self.is_windswept and self.edition is None:
            raise SettingError("edition", "is missing, and the wind's terms depend on it. Give 2013 or 2017.")
        if (self.beam_modifiers is None) == (self.incidence_coefficient is None):
            raise SettingError("beam_modifiers", "give either the certificate's list, or its `incidence_coefficient`.")
        angles = self.modifier_angles or _USUAL_ANGLES
        if any(later <= earlier for earlier, later in pairwise(angles)):
            raise SettingError("modifier_angles", "must rise from each to the next.")
        for name in ("beam_modifiers", "transverse_modifiers"):
            if (values := getattr(self, name)) and len(values) != len(angles):
                raise SettingError(name, f"has {len(values)} values for {len(angles)} angles. Give `modifier_angles`.")
        return self

    @property
    def module_area(self) -> float:
        return self.gross_area or self.aperture_area or 0.0

    @property
    def is_windswept(self) -> bool:
        return bool(self.wind_loss or self.wind_optical_loss or self.wind_sky_loss)

    def modifier_table(self, values: list[float] | None) -> Array:
        """Return a modifier from 0 to 90 degrees, in equal steps.

        It is 1 at the first and 0 at the last, unless given.
        """
        angles = np.arange(0, 90 + MODIFIER_STEP, MODIFIER_STEP)
        if values is None:
            slant = 1 / np.cos(np.radians(angles[:-1])) - 1
            return np.append((1 - (self.incidence_coefficient or 0.0) * slant).clip(min=0), 0.0)
        points = {0.0: 1.0, 90.0: 0.0} | dict(zip(self.modifier_angles or _USUAL_ANGLES, values, strict=True))
        return np.asarray(np.interp(angles, sorted(points), [points[angle] for angle in sorted(points)]))
