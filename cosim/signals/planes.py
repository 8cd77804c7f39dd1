"""Sun on a tilted plane, from the study's weather through pvlib."""

from typing import Literal

import numpy as np

from cosim.clock import HOUR, Calendar
from cosim.master.graph import Signal
from cosim.signals.series import weather_rows
from energyplus_models.weather import Site, Weather
from fmu.slave import Variable, setting
from fmu.slave.cache import cached, library_stamp, source_digest
from fmu.slave.contract import Array, Settings

OUTPUTS = (
    Variable("irradiance", "W/m2", "All light on the plane"),
    Variable("sky_irradiance", "W/m2", "The part of it that comes from the sky"),
    Variable("ground_irradiance", "W/m2", "The part of it that the ground reflects"),
    Variable("incidence_angle", "deg", "Between the sun and the plane's normal"),
)
_LONGEST_PART = 900  # s. A row of weather is divided into parts, so that the sun moves within it.
_SAMPLES = 3  # Instants in a part, at which the sun is looked for.


class Plane(Settings):
    """An unshaded plane under the study's weather. The sun moves on every quarter of an hour."""

    tilt: float = setting("deg", "From the horizontal", 30.0, ge=0, le=180)
    azimuth: float | None = setting(
        "deg", "Clockwise from north; if left out, it faces the equator", None, ge=0, le=360
    )
    albedo: float = setting("", "Share of the light that the ground reflects", 0.2, ge=0, le=1)
    sky_model: Literal["isotropic", "hdkr", "perez"] = setting("", "How the sky's light is spread", "perez")


def plane_signals(plane: Plane, weather: Weather, calendar: Calendar) -> dict[str, Signal]:
    """Return the signals of a plane, by the names of `OUTPUTS`."""
    names = ("direct_normal_irradiance", "global_horizontal_irradiance", "diffuse_horizontal_irradiance")
    light, site = np.array([weather.values(name) for name in names]), weather.site()
    interval = HOUR // weather.rows_per_hour
    key = (plane, site, interval, light.tobytes(), library_stamp("pvlib"), source_digest(__name__))
    parts = -(-interval // _LONGEST_PART)
    columns = cached("sun", key, lambda: _transpose(plane, site, interval // parts, parts, light, weather.leap))
    rows = [row * parts for row in weather_rows(weather, calendar)]
    return {
        item.name: Signal(item.unit, column, interval // parts, rows)
        for item, column in zip(OUTPUTS, columns, strict=True)
    }


def _transpose(plane: Plane, site: Site, interval: int, parts: int, light: Array, leap: bool) -> list[Array]:
    import pandas
    from pvlib import irradiance, solarposition

    direct, horizontal, diffuse = light.repeat(parts, axis=1)
    start = pandas.Timestamp(2012 if leap else 2013, 1, 1, tz="UTC") - pandas.Timedelta(hours=site.time_zone)

    def sun_at(seconds: Array) -> pandas.DataFrame:
        return solarposition.ephemeris(start + pandas.to_timedelta(seconds, "s"), site.latitude, site.longitude)

    instants = interval * (np.arange(len(direct))[:, None] + (np.arange(_SAMPLES) + 0.5) / _SAMPLES)
    sunlit = sun_at(instants.ravel()).apparent_elevation.to_numpy().reshape(instants.shape) > 0
    # A row's beam is its mean. Where the sun rises or sets in it, all of that falls in the sunlit parts.
    shares = sunlit.mean(axis=1).reshape(-1, parts)
    shares = (shares / np.maximum(shares.mean(axis=1, keepdims=True), 1e-9)).ravel()
    sunlit[~sunlit.any(axis=1)] = True
    sun = sun_at(instants.mean(axis=1, where=sunlit))
    zenith, bearing = sun.apparent_zenith.to_numpy(), sun.azimuth.to_numpy()
    azimuth = (180.0 if site.latitude >= 0 else 0.0) if plane.azimuth is None else plane.azimuth
    outside = irradiance.get_extra_radiation(sun.index.day_of_year.to_numpy())
    model = "reindl" if plane.sky_model == "hdkr" else plane.sky_model  # pvlib's name for Hay, Davies, Klucher, Reindl.
    with np.errstate(invalid="ignore", divide="ignore"):
        sky = irradiance.get_sky_diffuse(
            plane.tilt, azimuth, zenith, bearing, direct, horizontal, diffuse, outside, model=model
        )
    # At twilight the sky has light but no sun to gather it round.
    sky = np.where((zenith < 90) & np.isfinite(sky), sky, irradiance.isotropic(plane.tilt, diffuse))
    beam = irradiance.beam_component(plane.tilt, azimuth, zenith, bearing, direct * shares)
    ground = irradiance.get_ground_diffuse(plane.tilt, horizontal, plane.albedo)
    return [beam + sky + ground, sky, ground, irradiance.aoi(plane.tilt, azimuth, zenith, bearing)]
