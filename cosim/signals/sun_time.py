"""Whether a weather file's sunshine is at the time of the sun."""

from typing import NamedTuple

import numpy as np

from energyplus_models.weather import Site, Weather
from fmu.slave.cache import cached, library_stamp, source_digest
from fmu.slave.contract import Array

_LIGHT = ("global_horizontal_irradiance", "direct_normal_irradiance", "diffuse_horizontal_irradiance")
_NOTABLE_MINUTES = 20
_CLEARLY_BETTER = 0.8
_MOST_MISFIT = 0.15
_PARTS = 4  # Of a row, for the mean height of the sun in it.


class Fit(NamedTuple):
    """The minutes by which the sunshine should be later, and how far global is from direct plus diffuse."""

    offset: int
    misfit: float
    """RMS over the mean global light by day, as the file stands."""
    least_misfit: float


def fit_sun(weather: Weather) -> Fit | None:
    """Return the offset that fits, or None if the file lacks one of the three kinds of light."""
    light, site = np.array([weather.with_gaps(name) for name in _LIGHT]), weather.site()
    if not (light[:, np.isfinite(light).all(axis=0)] > 0).any(axis=1).all():
        return None
    key = (site, light.tobytes(), library_stamp("pvlib"), source_digest(__name__))
    return cached("sun time", key, lambda: _fit(light, site, weather.rows_per_hour))


def sun_warnings(weather: Weather) -> list[str]:
    """Return a warning if the light does not fit the sun."""
    if (fit := fit_sun(weather)) is None:
        return []
    if abs(fit.offset) >= _NOTABLE_MINUTES and fit.least_misfit < _CLEARLY_BETTER * fit.misfit:
        zone = " If the file is in another time zone than its LOCATION says, its other columns are off as well."
        return [
            f"{weather.name}: its sunshine is {abs(fit.offset)} minutes {'ahead of' if fit.offset > 0 else 'behind'} "
            "the sun, so east and west get the wrong light. Only with that offset is global equal to direct plus "
            f"diffuse. Set study.sun_offset = {weather.sun_offset + fit.offset}.{zone * (abs(fit.offset) > 90)}"
        ]
    if fit.misfit > _MOST_MISFIT:
        return [
            f"{weather.name}: its global light is {fit.misfit:.0%} from its direct plus diffuse, and no offset in time "
            "mends that. Check the latitude, and that the direct light is on a plane that faces the sun."
        ]
    return []


def _fit(light: Array, site: Site, rows_per_hour: int) -> Fit:
    from pvlib import solarposition

    known = np.flatnonzero(np.isfinite(light).all(axis=0) & (light.sum(axis=0) > 0))
    horizontal, direct, diffuse = light[:, known]
    hours = (known[:, None] + (np.arange(_PARTS) + 0.5) / _PARTS) / rows_per_hour
    day = hours / 24 + 0.5
    declination = solarposition.declination_spencer71(day)
    ahead = (4 * site.longitude + solarposition.equation_of_time_spencer71(day)) / 60 - site.time_zone

    def misfit(minutes: int) -> float:
        angle = np.radians(15 * (hours + ahead + minutes / 60 - 12))
        height = np.cos(solarposition.solar_zenith_analytical(np.radians(site.latitude), angle, declination))
        errors = horizontal - diffuse - direct * height.clip(min=0).mean(axis=1)
        return float(np.sqrt(np.mean(errors**2)) / horizontal.mean())

    roughly = min(range(-720, 721, 30), key=misfit)
    offset = min(range(roughly - 25, roughly + 26, 5), key=misfit)
    return Fit(offset, misfit(0), misfit(offset))
