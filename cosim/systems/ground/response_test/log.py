"""Read the log of a thermal response test."""

from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from cosim.clock import HOUR
from cosim.errors import InputError
from cosim.files.tables import Column, TableFile
from cosim.signals.times import HINTS, Timed, elapsed_seconds
from cosim.study.analyses import ResponseTest
from fmu.slave.contract import Array

Flags: TypeAlias = NDArray[np.bool_]
_UNITS = {
    "elapsed_time": "s",
    "power": "W",
    "mass_flow": "kg/s",
    **dict.fromkeys(("mean_fluid_temperature", "inlet_temperature", "outlet_temperature"), "degC"),
}
_RUNNING = 0.7  # Of the usual power.
_LONG_GAP = 900.0  # s, and ten times the usual step.
_CIRCULATED = 600.0  # s with no heat, after which the fluid shows the ground's temperature.
_STEADY_FLOW = 1.2
_COOLED, _UNDISTURBED = 0.3, 0.5  # K


@dataclass(frozen=True)
class Log:
    """Rows from the start of the heating on. `heat` is the mean power since the row before, or since that start."""

    seconds: Array
    temperature: Array
    heat: Array
    notes: list[str]
    warnings: list[str]

    @property
    def running(self) -> Flags:
        """Whether the heater was on before each row."""
        return _is_running(self.heat)


def _is_running(power: Array) -> Flags:
    usual = np.median(power[np.abs(power) >= _RUNNING * np.quantile(np.abs(power), 0.95)])
    return np.asarray(power / usual > _RUNNING)


def read_log(settings: ResponseTest, path: Path, specific_heat: float, ground_temperature: float) -> Log:
    """Return the log, and say what had to be assumed."""
    columns = {key: column for key in _UNITS if isinstance(column := getattr(settings, key), Column)}
    names = [name for column in columns.values() for name in column.names]
    file = TableFile(path, settings, [*names, *filter(None, [settings.time_column])], HINTS)
    values = {key: _read(file, key, column) for key, column in columns.items()}
    timed = Timed(file=settings.file, time_column=settings.time_column, date_order=settings.date_order)
    seconds = values["elapsed_time"] if settings.elapsed_time else elapsed_seconds(timed, file, names)
    if seconds is None:
        raise InputError(
            f'{file.name} has no dates. Name its time, as in elapsed_time = {{ column = "t", unit = "s" }}.'
        )
    temperature = values.get("mean_fluid_temperature")
    if temperature is None:
        temperature = (values["inlet_temperature"] + values["outlet_temperature"]) / 2
    if (power := values.get("power")) is None:
        flow = settings.mass_flow if isinstance(settings.mass_flow, float) else values["mass_flow"]
        power = flow * specific_heat * (values["inlet_temperature"] - values["outlet_temperature"])

    rows = np.flatnonzero(np.isfinite(seconds + temperature + power))
    if left_out := len(seconds) - len(rows):
        file.warnings.append(f"{file.name}: {left_out:,} rows lack a value, and were left out.")
    rows = rows[::-1] if len(rows) and seconds[rows[0]] > seconds[rows[-1]] else rows
    if (back := np.diff(seconds[rows]) < 0).any():
        line = file.lines[rows[back.argmax() + 1]]
        raise InputError(f"{file.name}, line {line}: the time goes back. Put the rows in order, in standard time.")
    rows = rows[np.diff(seconds[rows], prepend=-np.inf) > 0]
    if len(rows) < 3 or not np.quantile(np.abs(power[rows]), 0.95):
        raise InputError(f"{file.name} has next to no rows with heat. Check the columns of response_test.")
    if "mass_flow" in values:
        low, high = np.nanquantile(values["mass_flow"][rows][_is_running(power[rows])], [0.05, 0.95])
        if high > _STEADY_FLOW * low:
            file.warnings.append(
                f"{file.name}: the flow moves from {low:.3g} to {high:.3g} kg/s, and the resistance with it. Both "
                "methods take that as constant, so keep to one flow with `first_hour` and `last_hour`."
            )
    return _from_start(file, seconds[rows], temperature[rows], power[rows], ground_temperature)


def _read(file: TableFile, key: str, column: Column) -> Array:
    values, unit = file.read(column, lambda name: file.numbers(name, gaps=True))
    if unit not in ("", _UNITS[key]):
        raise InputError(f"{file.name}: the unit of response_test.{key} cannot be turned into {_UNITS[key]}.")
    return values


def _from_start(file: TableFile, seconds: Array, temperature: Array, power: Array, ground: float) -> Log:
    running, notes, warnings = _is_running(power), [], file.warnings
    first = int(running.argmax())
    heat = np.append(power[running].mean(), (power[1:] + power[:-1]) / 2)
    if seconds[first] - seconds[0] > _CIRCULATED:
        before = float(temperature[first // 2 : first].mean())
        notes.append(
            f"The heating starts after {(seconds[first] - seconds[0]) / HOUR:.2f} h of the log, at {before:.2f} C."
        )
        if abs(before - ground) > _UNDISTURBED:
            warnings.append(
                f"Before the heating the fluid was at {before:.2f} C, but ground_temperature is {ground:g} C. The "
                "resistance takes up that difference, so check which is right."
            )
    if first:
        seconds, heat[first] = seconds - (seconds[first - 1] + seconds[first]) / 2, power[first]
    elif seconds[0] > _LONG_GAP:
        notes.append(f"The log begins after {seconds[0] / HOUR:.1f} h. Until then, the power was taken as its mean.")
    elif abs(temperature[0] - ground) > 0.4 * np.abs(temperature - ground).max():
        raise InputError(
            f"{file.name} begins at {temperature[0]:.1f} C, far from ground_temperature ({ground:g} C). Check that; "
            "or, if the heating began before the log, give `elapsed_time` from its start."
        )
    steps = np.diff(seconds, prepend=seconds[0])
    for row in np.flatnonzero((steps > max(_LONG_GAP, 10 * np.median(steps))) & running & np.roll(running, 1)).tolist():
        was_cut = np.sign(power[row]) * (temperature[row - 1] - temperature[row]) > _COOLED
        heat[row] *= not was_cut
        verdict = "a power cut, since the fluid had cooled" if was_cut else "heated, since the fluid had not cooled"
        warnings.append(
            f"{file.name} has no rows for {steps[row] / HOUR:.1f} h up to hour {seconds[row] / HOUR:.1f}. That was "
            f"taken as {verdict}."
        )
    kept = (np.arange(len(seconds)) >= first) & (seconds > 0)
    return Log(seconds[kept], temperature[kept], heat[kept], notes, warnings)
