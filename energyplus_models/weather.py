"""Read an EPW weather file of one whole year."""

import copy
import datetime
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from energyplus_models.errors import ModelError

_HEADER_LINES = 8
_HOLIDAYS_LINE = 4
_INFRARED_FIELD = 12
_LIGHT_FIELDS = {13: 9999, 14: 9999, 15: 9999, 16: 999_900, 17: 999_900, 18: 999_900}
"""Radiation and illuminance, with their codes for a missing value."""


@dataclass(frozen=True)
class Quantity:
    """A field of the data rows. A value outside `lowest` to `highest` is a missing-value code or a mistake."""

    field: int
    unit: str
    description: str
    lowest: float
    highest: float


@dataclass(frozen=True)
class Site:
    """Degrees north and east, and hours ahead of UTC."""

    latitude: float
    longitude: float
    time_zone: float


QUANTITIES = {
    "air_temperature": Quantity(6, "degC", "Outdoor dry-bulb temperature", -70, 70),
    "dew_point_temperature": Quantity(7, "degC", "Outdoor dew point", -70, 70),
    "relative_humidity": Quantity(8, "%", "Outdoor relative humidity", 0, 110),
    "air_pressure": Quantity(9, "Pa", "Pressure at the station", 31_000, 120_000),
    "global_horizontal_irradiance": Quantity(13, "W/m2", "Sun and sky on the horizontal", 0, 2000),
    "direct_normal_irradiance": Quantity(14, "W/m2", "Sun on a plane that faces it", 0, 2000),
    "diffuse_horizontal_irradiance": Quantity(15, "W/m2", "Sky on the horizontal", 0, 2000),
    "wind_speed": Quantity(21, "m/s", "Wind speed", 0, 100),
}
_FIELDS_NEEDED = 1 + max(quantity.field for quantity in QUANTITIES.values())


class Weather:
    """A checked weather file. `name` is what messages call it.

    With `interpolate`, missing values are filled in, for us and for the engine. Otherwise one in a quantity that is
    asked for is refused, with `remedy` at the end of the message.
    """

    def __init__(self, text: str, name: str, interpolate: bool = False, remedy: str = "") -> None:
        self.name, self._remedy, self.sun_offset = name, remedy, 0
        lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(" ,\t")]
        self._header = [_header_line(line) for _, line in lines[:_HEADER_LINES]]
        self._data = lines[_HEADER_LINES:]
        if not self._data or not self._header[0].startswith("LOCATION,"):
            raise ModelError(f"{name} is not an EPW weather file: it must begin with a LOCATION line and hold data.")
        periods = self._header[-1].split(",")
        if periods[0] != "DATA PERIODS" or len(periods) < 3 or not periods[2].strip().isdecimal():
            raise ModelError(f"{name}, line {lines[_HEADER_LINES - 1][0]}: expected DATA PERIODS, the eighth header.")
        self.rows_per_hour = int(periods[2])
        if self.rows_per_hour not in {rows for rows in range(1, 61) if 60 % rows == 0}:
            raise ModelError(f"{name}: DATA PERIODS gives {periods[2]} rows an hour, which does not divide 60.")
        self._rows = [line.split(",", _FIELDS_NEEDED) for _, line in self._data]
        self.leap = self._check_dates()
        self._numbers: dict[str, NDArray[np.float64]] = {}
        self._filled = {name: self._fill(name) for name in QUANTITIES if interpolate}

    def _check_dates(self) -> bool:
        """Refuse rows that are cut short, missing or out of order, and say whether 29 February is among them."""
        stamps = []
        for (number, _), row in zip(self._data, self._rows, strict=True):
            if len(row) < _FIELDS_NEEDED or not all(field.strip().isdecimal() for field in row[1:4]):
                raise ModelError(f"{self.name}, line {number}: this is not a whole row of weather. Mend or replace it.")
            stamps.append((int(row[1]), int(row[2]), int(row[3])))
        leap = (2, 29, 1) in stamps
        first = datetime.date(2000 if leap else 2001, 1, 1)
        days = [first + datetime.timedelta(day) for day in range(365 + leap)]
        expected = [(day.month, day.day, hour + 1) for day in days for hour in range(24)]
        for index, stamp in enumerate(stamps[: len(expected) * self.rows_per_hour]):
            month, day, hour = expected[index // self.rows_per_hour]
            if stamp != (month, day, hour):
                raise ModelError(
                    f"{self.name}, line {self._data[index][0]}: expected month {month}, day {day}, hour {hour}. "
                    "The file must hold every hour from 1 January to 31 December, in order."
                )
        if len(stamps) != len(expected) * self.rows_per_hour:
            raise ModelError(
                f"{self.name} has {len(stamps)} rows of data, but one year has {len(expected) * self.rows_per_hour}. "
                "Use a file of exactly one year."
            )
        return leap

    def with_gaps(self, name: str) -> NDArray[np.float64]:
        """Return a quantity with NaN for each missing value."""
        quantity = QUANTITIES[name]
        if name not in self._numbers:
            self._numbers[name] = np.array([_number(row[quantity.field]) for row in self._rows])
        values = self._numbers[name]
        return np.where((quantity.lowest <= values) & (values <= quantity.highest), values, np.nan)

    def _fill(self, name: str) -> int:
        """Interpolate in time, and the sun between the same hour of other days. Return how many rows were filled."""
        values, quantity = self.with_gaps(name), QUANTITIES[name]
        missing = np.isnan(values)
        for series in values.reshape(-1, 24 * self.rows_per_hour if quantity.unit == "W/m2" else 1).T:
            if (known := np.flatnonzero(~np.isnan(series))).size:
                series[:] = np.interp(np.arange(len(series)), known, series[known], period=len(series))
        filled = np.flatnonzero(missing & ~np.isnan(values)).tolist()
        for index in filled:
            self._rows[index][quantity.field] = f"{values[index]:.6g}"
        del self._numbers[name]
        return len(filled)

    def values(self, name: str) -> NDArray[np.float64]:
        """Return one of `QUANTITIES` for every row, and refuse a missing value."""
        values, quantity = self.with_gaps(name), QUANTITIES[name]
        if (missing := np.isnan(values)).any():
            index = int(missing.argmax())
            raise ModelError(
                f"{self.name}, line {self._data[index][0]}, field {quantity.field + 1}: "
                f'"{self._rows[index][quantity.field]}" is missing or impossible as {name.replace("_", " ")} '
                f"({missing.sum():,} such rows). Fill in a value in {quantity.unit}."
                + ("" if self._filled or missing.all() else self._remedy)
            )
        return values

    def with_sun_later(self, minutes: int) -> "Weather":
        """Return this weather with its light moved in time. A part of a row is shared between its neighbours."""
        moved = copy.copy(self)
        rows = [list(row) for row in self._rows]
        moved._rows, moved._numbers, moved.sun_offset = rows, {}, self.sun_offset + minutes
        whole, part = divmod(minutes * self.rows_per_hour / 60, 1)
        for field, missing in _LIGHT_FIELDS.items():
            values = np.array([_number(row[field]) for row in rows])
            values[values >= missing] = np.nan
            later = np.roll(values, int(whole))
            later = (1 - part) * later + part * np.roll(later, 1) if part else later
            for row, value in zip(rows, np.nan_to_num(later, nan=missing).tolist(), strict=True):
                row[field] = f"{value:.7g}"
        return moved

    def infrared(self) -> NDArray[np.float64]:
        """Return the sky's heat radiation on the horizontal in W/m2, with NaN where the file has none."""
        values = np.array([_number(row[_INFRARED_FIELD]) for row in self._rows])
        return np.where((values > 50) & (values < 700), values, np.nan)

    def warnings(self, for_engine: bool) -> list[str]:
        """Say which values were filled in, and which the engine will have to make up."""
        left = {name: int(np.isnan(self.with_gaps(name)).sum()) for name in QUANTITIES if for_engine}
        left.pop("global_horizontal_irradiance", None)  # The engine does not read it.
        endings = [(self._filled, "They were interpolated."), (left, f"EnergyPlus put in its own.{self._remedy}")]
        return [
            f"{self.name} lacks {count:,} values of {name.replace('_', ' ')}. {ending}"
            for counts, ending in endings
            for name, count in counts.items()
            if count
        ]

    def site(self) -> Site:
        """Return where the weather was taken."""
        try:
            site = Site(*map(float, self._header[0].rstrip(", ").split(",")[-4:-1]))
        except (TypeError, ValueError):
            site = Site(np.nan, np.nan, np.nan)
        if not (abs(site.latitude) <= 90 and abs(site.longitude) <= 180 and -12 <= site.time_zone <= 14):
            raise ModelError(f"{self.name}: LOCATION must end with latitude, longitude, time zone and elevation.")
        return site

    def text_for_engine(self) -> str:
        """Return the file with its leap-year flag set from the data, so that the engine runs the days that we do."""
        header = list(self._header)
        fields = header[_HOLIDAYS_LINE].split(",")
        header[_HOLIDAYS_LINE] = ",".join([fields[0], "Yes" if self.leap else "No", *fields[2:]])
        return "\n".join([*header, *map(",".join, self._rows), ""])


def _header_line(line: str) -> str:
    """Return a line without the empty fields that a spreadsheet adds, and with its keyword in capitals."""
    keyword, _, fields = line.partition(",")
    return f"{keyword.strip().upper()},{fields.rstrip(', ')}"


def _number(field: str) -> float:
    try:
        return float(field)
    except ValueError:
        return np.nan
