"""Fit a study's response test, and say how far the answer can be trusted."""

import math
import os
from collections.abc import Iterator, Mapping
from importlib.metadata import version
from typing import Any

import numpy as np

from cosim.clock import HOUR
from cosim.errors import InputError, suggest
from cosim.loading.study import Study
from cosim.results.folder import staging
from cosim.results.summary import FORMAT
from cosim.study.analyses import ResponseTest
from cosim.study.checking import setting_errors
from cosim.systems.ground.response_test.log import Log, read_log
from cosim.systems.ground.response_test.methods import FEWEST_ROWS, Fit, Model, by_slope, settling_time
from cosim.systems.ground.response_test.report import FitResults
from fmu.ground import Borefield

_USUAL = {"conductivity": (0.3, 8.0), "resistance": (0.02, 0.6)}
_DRIFT_STARTS = 7
_MUCH, _LARGE_ERROR = 0.1, 0.25  # Of the conductivity, and K.


def fit(
    study: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
) -> FitResults:
    """Find the ground's conductivity and the borehole's resistance from the study's `[response_test]`.

    They are in `summary["response_test"]`. Raises `InputError` if the log is too short, with the length that would do.
    """
    loaded = Study(study, overrides)
    settings, fields = loaded.sections.response_test, loaded.having(Borefield)
    if settings is None:
        raise InputError(f"{loaded.name} has no [response_test]. The example response-test shows one.")
    name = settings.component or (next(iter(fields)) if len(fields) == 1 else "")
    if name not in fields or fields[name].count() != 1 or fields[name].g_function:
        problem = f"must name a borefield of one borehole.{'' if name in fields else suggest(name, fields)}"
        raise InputError(f"{loaded.name}, response_test.component: {problem}")
    field, path = fields[name], loaded.files.find(settings.file, "response_test.file")
    with staging(output, loaded.all_files()) as stage, setting_errors(loaded.name, f"components.{name}"):
        log = read_log(settings, path, field.borehole().fluid.specific_heat, field.ground().temperature)
        found, model, slope = _analyse(field, log, settings, path.name)
        found["settings"] = _to_paste(name, field, model)
        summary = {
            "format": FORMAT,
            "study": loaded.title,
            "versions": {"geocosim": version("geocosim")},
            "response_test": found,
            "warnings": [*log.warnings, *_doubts(field, found, model, slope)],
            "notes": [*log.notes, *_on_cuts(log)],
            "settings": loaded.resolved(),
        }
        results = FitResults(summary, log, model, slope)
        stage.publish(results)
    return results


def _analyse(field: Borefield, log: Log, settings: ResponseTest, file: str) -> tuple[dict[str, Any], Fit, Fit]:
    last = min(HOUR * (settings.last_hour or math.inf), float(log.seconds[log.running][-1]))
    given = HOUR * settings.first_hour if settings.first_hour else None
    # When the borehole has settled depends on the conductivity, so the last half of the log gives a first one.
    slope = by_slope(field, log, last / 2, last, 0.0)
    for _ in range(3):
        settling = settling_time(field, slope.conductivity if slope else field.ground().conductivity)
        slope = by_slope(field, log, given or min(settling, last / 2), last, settling)
    _refuse_unfit(file, slope, last, max(2 * settling, 1.5 * (given or 0.0)))
    assert slope
    first, end = (
        given or (HOUR if field.short_time else settling),
        min(HOUR * (settings.last_hour or math.inf), log.seconds[-1]),
    )
    model = Model(field, log)
    fitted = model.fit(first, end, slope)
    drift = []
    for start in np.geomspace(max(min(first, settling), log.seconds[0]), max(last / 2, log.seconds[0]), _DRIFT_STARTS):
        if later := by_slope(field, log, start, last, settling):
            conductivities = model.fit(start, end, fitted).conductivity, later.conductivity
            drift.append(
                dict(zip(("first_hour", "model", "line_source"), (float(start) / HOUR, *conductivities), strict=True))
            )
    found = _figures(fitted, log) | {"line_source": _figures(slope, log), "drift": drift}
    return found | {"settling_hours": settling / HOUR, "mean_power": float(log.heat[log.running].mean())}, fitted, slope


def _refuse_unfit(file: str, slope: Fit | None, last: float, needed: float) -> None:
    if slope and not 0.05 < slope.conductivity < 20:
        raise InputError(
            f"{file} gives a conductivity of {slope.conductivity:.3g} W/(m.K), which no ground has. Check the unit of "
            "the power, and the borehole's length."
        )
    if last < needed:
        raise InputError(
            f"{file} is too short to fit: its heating is used up to hour {last / HOUR:.1f}. This borehole needs at "
            f"least {math.ceil(needed / HOUR)} h, and 48 h or more is usual. Check the unit of its time, too."
        )
    if slope is None:
        raise InputError(
            f"{file} has fewer than {FEWEST_ROWS} rows of settled heating, or its temperature does not rise with it. "
            "Give the power as positive when it heats the ground, and set `last_hour` to before any change of flow."
        )


def _figures(found: Fit, log: Log) -> dict[str, Any]:
    hours = log.seconds[found.rows] / HOUR
    return {
        "ground_conductivity": found.conductivity,
        "borehole_resistance": found.resistance,
        "rms_error": found.rms_error,
        "first_hour": float(hours[0]),
        "last_hour": float(hours[-1]),
    }


def _on_cuts(log: Log) -> list[str]:
    cuts = np.flatnonzero(np.diff(log.running.astype(int)) < 0)
    if not len(cuts):
        return []
    hours = np.diff(log.seconds, prepend=0.0)[~log.running].sum() / HOUR
    return [
        f"The heater was off for {hours:.1f} h in all, first at hour {log.seconds[cuts[0]] / HOUR:.1f}. Both methods "
        "allow for that."
    ]


def _doubts(field: Borefield, found: dict[str, Any], model: Fit, slope: Fit) -> Iterator[str]:
    for name, (lowest, highest) in _USUAL.items():
        if not lowest <= (value := getattr(model, name)) <= highest:
            yield (
                f"A {name} of {value:.3g} is outside the usual {lowest:g} to {highest:g}. Check the power's unit, the "
                "borehole's length and radius, and ground_temperature."
            )
    if model.rms_error > _LARGE_ERROR:
        yield (
            f"The model is {model.rms_error:.2f} K RMS from the log. Look at the residual for the air's daily swing "
            "or a faulty sensor."
        )
    if found["line_source"]["first_hour"] < 0.9 * found["settling_hours"]:
        yield (
            f"The slope method holds from hour {found['settling_hours']:.1f} on. With an earlier first_hour, it reads "
            "low."
        )
    settled = [row["line_source"] for row in found["drift"] if row["first_hour"] >= 0.9 * found["settling_hours"]]
    if settled and max(settled) > (1 + _MUCH) * min(settled):
        yield (
            f"The slope gives {min(settled):.2f} to {max(settled):.2f} W/(m.K), by the hour from which it is taken. A "
            "steady rise points to groundwater flow or a test that is too short. Design with the lower value."
        )
    if abs(model.conductivity / slope.conductivity - 1) > _MUCH:
        yield (
            f"The model gives {model.conductivity:.2f} W/(m.K) and the slope {slope.conductivity:.2f}. The model "
            f"rests on the pipes and on a grout_heat_capacity of {field.grout_heat_capacity:.3g}: check those."
        )


def _to_paste(name: str, field: Borefield, model: Fit) -> str:
    ground = field.ground()
    lines = {
        f"[components.{name}]": "",
        f"ground_conductivity = {model.conductivity:.3f}": "",
        f"ground_heat_capacity = {ground.heat_capacity:.4g}": "given, not fitted",
        f"ground_temperature = {ground.temperature:.2f}": "given, not fitted",
        f"borehole_resistance = {model.resistance:.4f}": "at the test's flow and fluid; a cold brine has more",
    }
    return "\n".join(f"{line:<33} # {remark}" if remark else line for line, remark in lines.items())
