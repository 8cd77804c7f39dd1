"""Sun on a tilted plane, from the study's weather through pvlib."""

import math
from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from cosim.clock import HOUR, Calendar
from cosim.master.graph import Signal
from cosim.signals.sky import clear_sky, net_long_wave
from cosim.signals.weather import weather_rows
from energyplus_models.weather import Site, Weather
from fmu.slave import SettingError, Variable, setting
from fmu.slave.cache import cached, library_stamp, source_digest
from fmu.slave.contract import Array, Settings

OUTPUTS = (
    Variable("irradiance", "W/m2", "All light on the plane"),
    Variable("sky_irradiance", "W/m2", "The part of it that comes from the sky"),
    Variable("ground_irradiance", "W/m2", "The part of it that the ground reflects"),
    Variable("incidence_angle", "deg", "Between the sun and the plane's normal"),
    Variable("transverse_angle", "deg", "The same, seen along the slope: across tubes that run up it"),
    Variable("longitudinal_angle", "deg", "The same, seen from the side"),
    Variable(
        "net_long_wave",
        "W/m2",
        "Heat radiation from sky and ground, less that of a black body at the air's temperature",
    ),
)
OPTIONAL = ("transverse_angle", "longitudinal_angle", "net_long_wave")
"""Outputs that are there only if something reads them."""
_LONGEST_PART = 900  # s. A row of weather is divided into parts, so that the sun moves within it.
_SAMPLES = 3  # Instants in a part, at which the sun is looked for.


class Plane(Settings):
    """A plane under the study's weather, or the mean of several rows on level ground.

    The sun moves on every quarter hour.
    """

    tilt: float = setting("deg", "From the horizontal", 30.0, ge=0, le=180)
    azimuth: float | None = setting(
        "deg", "Clockwise from north; if left out, it faces the equator", None, ge=0, le=360
    )
    albedo: float = setting("", "Share of the light that the ground reflects", 0.2, ge=0, le=1)
    sky_model: Literal["isotropic", "hdkr", "perez"] = setting("", "How the sky's light is spread", "perez")
    rows: int = setting("", "Long rows, of which all but the first are shaded by the one ahead", 1, ge=1)
    row_spacing: float | None = setting("m", "From the foot of one row to that of the next", None, gt=0)
    row_height: float | None = setting("m", "Of a row, measured up its slope", None, gt=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name in ("row_spacing", "row_height"):
            if (getattr(self, name) is None) == (self.rows > 1):
                raise SettingError(name, "give it in m with several `rows`, and only then.")
        if self.rows > 1 and (self.tilt > 90 or self._cover() * math.cos(math.radians(self.tilt)) > 1):
            raise SettingError("row_spacing", "is less than the ground that one row covers at this tilt.")
        return self

    def _cover(self) -> float:
        return (self.row_height or 0.0) / (self.row_spacing or 1.0)

    def unshaded(self, azimuth: float, zenith: Array, bearing: Array) -> tuple[Array | float, float, float]:
        """Return the shares of the beam, the sky's light and the ground's that the rows get."""
        if self.rows == 1 or self.tilt == 0:
            return 1.0, 1.0, 1.0
        from pvlib import shading
        from pvlib.bifacial import utils

        sizes = {"collector_width": self.row_height, "pitch": self.row_spacing}
        shaded = shading.shaded_fraction1d(zenith, bearing, (azimuth - 90) % 360, self.tilt, **sizes)
        open_sky, behind = (1 + math.cos(math.radians(self.tilt))) / 2, 1 - 1 / self.rows
        sky = float(utils.vf_row_sky_2d_integ(self.tilt, self._cover())) / open_sky
        ground = float(utils.vf_row_ground_2d_integ(self.tilt, self._cover())) / (1 - open_sky)
        return 1 - behind * shaded, 1 - behind * (1 - sky), 1 - behind * (1 - ground)


def plane_signals(
    plane: Plane, weather: Weather, calendar: Calendar, optional: Sequence[str] = ()
) -> dict[str, Signal]:
    """Return the signals of a plane, by the names of `OUTPUTS`, with these of the `OPTIONAL` ones."""
    names = ("direct_normal_irradiance", "global_horizontal_irradiance", "diffuse_horizontal_irradiance")
    light, site = np.array([weather.values(name) for name in names]), weather.site()
    interval = HOUR // weather.rows_per_hour
    key = (plane, site, interval, light.tobytes(), library_stamp("pvlib"), source_digest(__name__))
    parts = -(-interval // _LONGEST_PART)
    columns = cached("sun", key, lambda: _transpose(plane, site, interval // parts, parts, light, weather.leap))
    rows = [row * parts for row in weather_rows(weather, calendar)]
    columns = [*columns, _long_wave(plane, weather).repeat(parts) if "net_long_wave" in optional else columns[0]]
    return {
        item.name: Signal(item.unit, column, interval // parts, rows)
        for item, column in zip(OUTPUTS, columns, strict=True)
        if item.name not in OPTIONAL or item.name in optional
    }


def _long_wave(plane: Plane, weather: Weather) -> Array:
    """Where the file has no infrared, the sky is taken as clear."""
    air, infrared = weather.values("air_temperature"), weather.infrared()
    if np.isnan(infrared).any():
        infrared = np.where(np.isnan(infrared), clear_sky(air, weather.values("dew_point_temperature")), infrared)
    return net_long_wave(infrared, air, plane.tilt)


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
    beam_share, sky_share, ground_share = plane.unshaded(azimuth, zenith, bearing)
    beam, sky, ground = beam * beam_share, sky * sky_share, ground * ground_share
    angle = irradiance.aoi(plane.tilt, azimuth, zenith, bearing)
    normal = np.cos(np.radians(angle))
    sideways = np.sin(np.radians(zenith)) * np.sin(np.radians(bearing - azimuth))
    upwards = np.sqrt((1 - normal**2 - sideways**2).clip(min=0))
    projected = [np.degrees(np.arctan2(np.abs(part), normal)) for part in (sideways, upwards)]
    return [beam + sky + ground, sky, ground, angle, *projected]
