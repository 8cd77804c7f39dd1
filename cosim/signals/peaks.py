"""Monthly loads with their peaks, as hourly series.

A month's peak stands at its end, when its own energy has done most to the ground. If the month has loads both ways, the
smaller has its peak in the middle. During a peak the other way's load is zero, and each keeps its energy.
"""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from cosim.clock import DAY, HOUR, Calendar, Day
from cosim.errors import InputError
from cosim.files.tables import Column, TableFile
from cosim.files.units import UNITS, known
from cosim.master.graph import Signal
from cosim.signals import months
from fmu.slave.contract import Array, SettingError

_USUAL_HOURS, _MOST_HOURS = 6, 240
_ROUNDING = 1.02


class Load(Column):
    """A column of a series. If the rows are months, it may have peaks."""

    peak: str | None = None
    minus_peak: str | None = None
    peak_unit: str | None = None
    peak_hours: int | None = Field(None, ge=1, le=_MOST_HOURS)
    minus_peak_hours: int | None = Field(None, ge=1, le=_MOST_HOURS)

    @field_validator("peak_unit")
    @classmethod
    def _is_a_power(cls, unit: str | None) -> str | None:
        if unit is not None and UNITS[unit := known(unit)].base != "W":
            raise ValueError(f'"{unit}" is not a power. Give the unit of the peaks, such as "kW".')
        return unit

    @model_validator(mode="after")
    def _check(self) -> Self:
        needs = {"minus_peak": self.minus, "peak_hours": self.peak, "minus_peak_hours": self.minus_peak}
        for name, needed in (needs | {"peak_unit": self.peak or self.minus_peak}).items():
            if getattr(self, name) is not None and needed is None:
                raise SettingError(name, "has no column to go with. Name that, or remove this.")
        if self.peak_names and (self.unit is None or UNITS[self.unit].base not in ("J", "W")):
            raise SettingError("unit", 'a load with peaks needs the unit of its energy or mean power, such as "kWh".')
        return self

    @property
    def peak_names(self) -> list[str]:
        return [name for name in (self.peak, self.minus_peak) if name is not None]


class _Way(NamedTuple):
    """What goes one way in a signal: each month's energy in J or mean in W, and its peak in W."""

    signal: str
    sign: float
    cooling: bool
    amounts: Array
    is_energy: bool
    peaks: Array
    hours: int
    netted: bool

    def watt_hours(self, row: int, month_hours: int) -> float:
        return float(self.amounts[row] * (1 / HOUR if self.is_energy else month_hours))


def with_peaks(
    file: TableFile,
    loads: dict[str, Load],
    cooling: tuple[str, ...],
    firsts: list[Day],
    calendar: Calendar,
    numbers: Callable[[str], Array],
) -> dict[str, Signal]:
    """Return these loads hour by hour. Those named in `cooling` go against the others, as a `minus` does."""
    ways = [way for key, load in loads.items() for way in _ways(file, key, load, key in cooling, numbers)]
    rows, seconds = months.spread(firsts, calendar.days)
    each_day = list(zip(rows, (seconds // HOUR).astype(int).tolist(), strict=True))
    starts, total = {}, 0
    parts: dict[str, list[Array]] = {key: [] for key in loads}
    for row, hours in dict.fromkeys(each_day):
        starts[row, hours], total = total, total + hours
        shaped = _month(file, ways, row, hours)
        for key in loads:
            own = [way.sign * values for way, values in zip(ways, shaped, strict=True) if way.signal == key]
            parts[key].append(np.sum(own, axis=0))
    into = months.days_into(firsts, calendar.days, rows)
    day_rows = [starts[month] + days * DAY // HOUR for month, days in zip(each_day, into, strict=True)]
    return {key: Signal("W", np.concatenate(parts[key]), HOUR, day_rows) for key in loads}


def _ways(file: TableFile, key: str, load: Load, cooling: bool, numbers: Callable[[str], Array]) -> list[_Way]:
    sides = [(load.column, load.peak, load.peak_hours, 1), (load.minus, load.minus_peak, load.minus_peak_hours, -1)]
    ways, alike = [], load.model_dump(include={"absolute", "trust_header"}) | {"scale": abs(load.scale)}
    for name, peak, hours, sign in sides[: len(load.names)]:
        amounts, unit = file.read(Column(column=str(name), unit=load.unit, **alike), numbers)
        peaks = 0 * amounts
        if peak is not None:
            peaks = np.abs(file.read(Column(column=peak, unit=load.peak_unit, **alike), numbers)[0])
        if (amounts < 0).any():
            raise InputError(
                f"{file.place(int(amounts.argmin()), str(name))}: a load with peaks cannot be negative. Give each way "
                "as a column of magnitudes, one of them as `minus`."
            )
        means = amounts / (31 * DAY) if unit == "J" else amounts
        if (low := (peaks > 0) & (peaks * _ROUNDING < means)).any():
            row = int(low.argmax())
            problem = f"{file.place(row, str(peak))}: the peak of {peaks[row]:,.0f} W is below the month's mean of "
            if low.sum() > (peaks > 0).sum() / 2:
                raise InputError(f"{problem}{means[row]:,.0f} W. Check `peak_unit` and `unit`.")
            file.warnings.append(f"{problem}{means[row]:,.0f} W, which was taken in its place.")
        lasts = (hours or _USUAL_HOURS) if peak else 0
        signed, netted = sign * np.sign(load.scale), load.minus is not None
        ways.append(_Way(key, signed, cooling != (sign < 0), amounts, unit == "J", peaks, lasts, netted))
    return ways


def _month(file: TableFile, ways: list[_Way], row: int, hours: int) -> list[Array]:
    """Return the power of each way in each hour of one month."""
    energies = [way.watt_hours(row, hours) for way in ways]
    peaks = [max(way.peaks[row], energy / hours) for way, energy in zip(ways, energies, strict=True)]
    more_cooling = sum(energy if way.cooling else -energy for way, energy in zip(ways, energies, strict=True)) > 0
    at_peak = np.zeros((len(ways), hours), bool)
    for flags, way, peak in zip(at_peak, ways, peaks, strict=True):
        end = hours if way.cooling == more_cooling else hours // 2
        flags[end - way.hours : end] = peak > 0
    shaped = []
    for flags, way, energy, peak in zip(at_peak, ways, energies, peaks, strict=True):
        rest = ~(flags | at_peak[[other.cooling != way.cooling for other in ways]].any(axis=0))
        if not way.netted and peak * flags.sum() > energy:
            # A demand cannot be negative in the other hours, so this peak is cut short.
            shaped.append(flags * (energy - peak * (np.cumsum(flags[::-1])[::-1] - 1)).clip(0, peak))
            file.warnings.append(
                f"{file.name}, line {file.lines[row]}: the month has too little energy for {way.hours} h at the peak "
                f"of {way.signal}, which therefore lasts {energy / peak:.1f} h."
            )
        else:
            shaped.append(flags * peak + rest * (energy - peak * flags.sum()) / rest.sum())
    return shaped
