"""Estimate a year of a model's own hourly values from a run of four weeks.

The weeks are the coldest and the warmest of the weather, and two between them. Every day of the year then takes the
values of the sampled day that is nearest in temperature, a weekday for a weekday.
"""

import datetime
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from energyplus_models import process
from energyplus_models.editing.period import take_run_periods
from energyplus_models.idf import Model
from energyplus_models.weather import Weather

Wanted: TypeAlias = tuple[str, str]
"""The key and the name of an output variable."""
_WEEKS = (0.0, 0.35, 0.7, 1.0)  # As quantiles of the weekly mean temperature.


def probe(
    model: Model, files: dict[str, Path], weather: Weather, wanted: Sequence[Wanted], progress: Callable[[float], None]
) -> dict[Wanted, NDArray[np.float64]]:
    """Return 8760 values for each variable that is in use. The model, which names `files`, is used up."""
    rules = take_run_periods(model)
    daily = weather.values("air_temperature").reshape(-1, 24 * weather.rows_per_hour).mean(axis=1)
    daily = np.delete(daily, 59) if weather.leap else daily
    year = rules.first_year(leap_weather=False)
    first = datetime.date(year + (year % 4 == 0), 1, 1)
    by_temperature = np.argsort(daily[:364].reshape(52, 7).mean(axis=1))
    weeks = sorted(int(by_temperature[round(51 * quantile)]) for quantile in _WEEKS)

    for item in model.family("Output:", "OutputControl:"):
        model.remove(item)
    for control in model.objects("SimulationControl"):
        control["run_simulation_for_sizing_periods"] = "No"
    for key, name in dict.fromkeys(wanted):
        model.add("Output:Variable", key_value=key, variable_name=name, reporting_frequency="Hourly")
    starts = [first + datetime.timedelta(7 * week) for week in weeks]
    periods = [rules.text(start, start + datetime.timedelta(6), f" {start}") for start in starts]
    job = process.Job(model.text() + "".join(periods), weather.text_for_engine(), model.name, model.version, files)
    with tempfile.TemporaryDirectory(prefix="geocosim-") as temporary:
        process.run(job, Path(temporary) / "probe", None, progress)
        sampled = _read_eso(Path(temporary) / "probe" / "eplusout.eso")

    days = np.array([7 * week + day for week in weeks for day in range(7)])
    weekend = (np.arange(365) + first.weekday()) % 7 >= 5
    nearest = (np.abs(daily[:, None] - daily[days]) + 100 * (weekend[:, None] != weekend[days])).argmin(axis=1)
    estimates = {}
    for key, name in wanted:
        values = sampled.get((key.upper(), name.upper()), [])[-24 * len(days) :]
        if len(values) == 24 * len(days):
            estimates[key, name] = np.reshape(values, (-1, 24))[nearest].ravel()
    return estimates


def _read_eso(path: Path) -> dict[Wanted, list[float]]:
    dictionary, _, data = path.read_text(encoding="utf-8", errors="replace").partition("End of Data Dictionary")
    entries = [line.split(",", 3) for line in dictionary.splitlines() if "!Hourly" in line and line.count(",") >= 3]
    names = {entry[0]: (entry[2].upper(), entry[3].partition(" [")[0].upper()) for entry in entries}
    values: dict[Wanted, list[float]] = {}
    for line in data.splitlines():
        code, _, value = line.partition(",")
        if code in names:
            values.setdefault(names[code], []).append(float(value))
    return values
