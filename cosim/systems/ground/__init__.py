"""The ground: its figures, the price of drilling, and the sizing of a borefield. Its slaves are `fmu.ground`."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from cosim.extension.hours import Hours, over
from cosim.extension.system import Check, Figure, Headline, Summary, System
from cosim.study.analyses import LIMITED
from cosim.systems.ground.described import limited_output
from cosim.systems.ground.fields import drilling_costs, join_fields, placeholders
from cosim.systems.ground.review import review
from fmu.slave.contract import Array

_LEAST_LOAD, _IDLE_SHARE = 10.0, 0.1  # kWh
_COLDEST, _HOTTEST = -50.0, 100.0  # C. No glycol is liquid beyond these.
_SLACK = 0.1  # K
_LIMITED = [f"{side}_{output}" for output in LIMITED for side in ("min", "max")]


def _into_ground(heat: Array) -> float:
    return float((heat.sum(axis=1) / 1000).clip(min=0).sum())


def _drift(hours: Hours) -> float | None:
    """Of the whole run, only the last year counts."""
    if not (walls := hours.names("ground")):
        return None
    calendar, temperatures = hours.plant.calendar, hours.having("ground")
    if len(temperatures) == calendar.hours:
        temperatures = temperatures[-24 * calendar.year_starts()[1] :]
    return float(temperatures.mean() - np.mean(list(map(hours.plant.first_value, walls))))


def _at_outlets(extreme: Callable[[Array], float]) -> Callable[[Hours], float | None]:
    def measure(hours: Hours) -> float | None:
        outlets = [name.endswith(".outlet_temperature") for name in hours.names("brine")]
        return extreme(hours.having("brine")[:, outlets]) if any(outlets) else None

    return measure


def _limited(name: str, title: str, measure: Callable[[Hours], float | None]) -> Figure:
    """Return a figure that `[sizing]` can limit under the same name."""

    def detail(summary: Summary, _: object) -> str:
        limit = summary["settings"].get("sizing", {}).get(name)
        return "As the mean of an hour" + ("" if limit is None else f". The limit is {limit:g} °C")

    return Figure(name, "degC", title, measure, detail)


def _not_limited(settings: Mapping[str, Any]) -> list[str]:
    sizing = settings.get("sizing", {})
    return [name for name in _LIMITED if name not in sizing and not name.endswith(limited_output(sizing))]


def _on_drift(summary: Summary, _: object) -> str:
    return f"Mean borehole wall {'in the last year' if summary['yearly'][1:] else 'of the run'}, less the undisturbed"


def _limit_in_words(name: str) -> str:
    return name.replace("min_", "lowest ").replace("max_", "highest ").replace("_", " ")


def _headlines(summary: Summary) -> list[Headline]:
    if "length" not in (sizing := summary.get("sizing", {})):
        return []
    when = f" in year {sizing['binding_year']}, at {sizing['binding_time']}" if sizing["binding_time"] else ""
    when = "" if sizing["binding_limit"] == "min_length" else when
    set_by = f"{sizing['total_length']:,.0f} m in all. Set by the {_limit_in_words(sizing['binding_limit'])}{when}"
    lines = [("Borehole length", f"{sizing['length']:.1f}", "m", set_by)]
    if "boreholes" in sizing:
        flow = f"Reynolds number {sizing['reynolds_number']:,.0f} in the binding hour"
        drop = f"pressure drop up to {sizing['pressure_drop'] / 1000:,.0f} kPa"
        lines.insert(
            0,
            (
                "Boreholes",
                f"{sizing['boreholes']:,}",
                "",
                f"{flow}, and {drop}" if sizing["reynolds_number"] else drop[0].upper() + drop[1:],
            ),
        )
    if "length_saved" in sizing:
        against = (
            f"In all, against {sizing['baseline'].replace('_', ' ')}, which needs {sizing['baseline_length']:.1f} m"
        )
        lines.append(("Length saved", f"{sizing['length_saved']:.1f}", "m", against))
    return lines


def _is_idle(summary: Summary) -> bool:
    overall: dict[str, float] = summary["overall"]
    delivered = sum(overall.get(duty, 0) for duty in ("heating", "cooling", "boiler_heat"))
    exchanged = overall.get("heat_into_ground", math.inf) + overall.get("heat_from_ground", 0)
    return delivered > _LEAST_LOAD and exchanged < _IDLE_SHARE * delivered


def _passed_limits(summary: Summary) -> list[str]:
    """Return in words each limit of `[sizing]` that the run passes, if the study has just one field."""
    sizing, overall = summary["settings"].get("sizing", {}), summary["overall"]
    if list(summary["roles"].values()).count("ground") != 1 or "sizing" in summary:
        return []
    return [
        f"{_limit_in_words(name)} is {overall[name]:.1f} C, against a limit of {sizing[name]:g} C"
        for name in _LIMITED
        if name in sizing and name in overall and (overall[name] - sizing[name]) * (1 if "max" in name else -1) > _SLACK
    ]


def _is_impossible(summary: Summary) -> bool:
    overall: dict[str, float] = summary["overall"]
    return overall.get("min_brine_temperature", 0) < _COLDEST or overall.get("max_brine_temperature", 0) > _HOTTEST


SYSTEM = System(
    checks=(
        Check(
            _is_impossible,
            "The brine ran from {overall[min_brine_temperature]:,.0f} to {overall[max_brine_temperature]:,.0f} C, at "
            "which it would freeze or boil, so these results cannot be used. Check the units and signs of the loads, "
            "and the size of the field.",
            grave=True,
        ),
        Check(
            _passed_limits, "The field is too small: the brine's {name}. `geocosim size` finds the length that holds."
        ),
        Check(
            _is_idle,
            "The ground is nearly idle: it carried under a tenth of the heating and cooling. Check that the field is "
            "in the heat pumps' circuit, and that the loop is cool enough for them and its other equipment waits.",
        ),
    ),
    figures=(
        Figure("heat_into_ground", "kWh", "Into the ground", over("ground_heat", _into_ground)),
        Figure("heat_from_ground", "kWh", "From the ground", over("ground_heat", lambda heat: _into_ground(-heat))),
        Figure("min_brine_temperature", "degC", "Coldest brine in or out", over("brine", np.min), in_table=False),
        Figure("max_brine_temperature", "degC", "Warmest brine in or out", over("brine", np.max), in_table=False),
        _limited("min_outlet_temperature", "Coldest brine leaving", _at_outlets(np.min)),
        _limited("max_outlet_temperature", "Warmest brine leaving", _at_outlets(np.max)),
        _limited("min_mean_fluid_temperature", "Coldest brine as a mean", over("mean_brine", np.min)),
        _limited("max_mean_fluid_temperature", "Warmest brine as a mean", over("mean_brine", np.max)),
        Figure("mean_wall_temperature", "degC", "Mean borehole wall", over("ground", np.mean), in_table=False),
        Figure("ground_drift", "K", "Ground drift", _drift, _on_drift),
    ),
    leaves_out=_not_limited,
    compared=(*_LIMITED, "ground_drift", "boreholes", "length", "length_saved"),
    wiring=join_fields,
    placeholders=placeholders,
    review=review,
    prices=drilling_costs,
    size="cosim.systems.ground.sizing:size_field",
    headlines=_headlines,
)
