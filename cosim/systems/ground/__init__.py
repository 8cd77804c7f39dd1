"""The ground: its figures, the price of drilling, and the sizing of a borefield. Its slaves are `fmu.ground`."""

import math

import numpy as np

from cosim.extension.hours import Hours, over
from cosim.extension.system import Check, Figure, Headline, Summary, System
from cosim.systems.ground.fields import drilling_costs, join_fields, placeholders
from cosim.systems.ground.review import review
from fmu.slave.contract import Array

_LEAST_LOAD, _IDLE_SHARE = 10.0, 0.1  # kWh
_COLDEST, _HOTTEST = -50.0, 100.0  # C. No glycol is liquid beyond these.
_BRINE = "Hourly mean, into or out of the field"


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


def _on_drift(summary: Summary, _: object) -> str:
    return f"Mean borehole wall {'in the last year' if summary['yearly'][1:] else 'of the run'}, less the undisturbed"


def _headlines(summary: Summary) -> list[Headline]:
    if "length" not in (sizing := summary.get("sizing", {})):
        return []
    when = f" in year {sizing['binding_year']}, at {sizing['binding_time']}" if sizing["binding_time"] else ""
    when = "" if sizing["binding_limit"] == "min_length" else when
    set_by = f"{sizing['total_length']:,.0f} m in all. Set by {sizing['binding_limit']}{when}"
    lines = [("Borehole length", f"{sizing['length']:.1f}", "m", set_by)]
    if "boreholes" in sizing:
        flow = f"Reynolds number {sizing['reynolds_number']:,.0f} in the binding hour"
        drop = f"pressure drop up to {sizing['pressure_drop'] / 1000:,.0f} kPa"
        lines.insert(0, ("Boreholes", f"{sizing['boreholes']:,}", "", f"{flow}, and {drop}"))
    if "length_saved" in sizing:
        against = f"In all, against {sizing['baseline']}, which needs {sizing['baseline_length']:.1f} m"
        lines.append(("Length saved", f"{sizing['length_saved']:.1f}", "m", against))
    return lines


def _is_idle(summary: Summary) -> bool:
    overall: dict[str, float] = summary["overall"]
    delivered = sum(overall.get(duty, 0) for duty in ("heating", "cooling", "boiler_heat"))
    exchanged = overall.get("heat_into_ground", math.inf) + overall.get("heat_from_ground", 0)
    return delivered > _LEAST_LOAD and exchanged < _IDLE_SHARE * delivered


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
            _is_idle,
            "The ground is nearly idle: it carried under a tenth of the heating and cooling. Check that the field is "
            "in the heat pumps' circuit, and that the loop is cool enough for them and its other equipment waits.",
        ),
    ),
    figures=(
        Figure("heat_into_ground", "kWh", "Into the ground", over("ground_heat", _into_ground)),
        Figure("heat_from_ground", "kWh", "From the ground", over("ground_heat", lambda heat: _into_ground(-heat))),
        Figure("min_brine_temperature", "degC", "Coldest brine", over("brine", np.min), _BRINE),
        Figure("max_brine_temperature", "degC", "Warmest brine", over("brine", np.max), _BRINE),
        Figure("mean_wall_temperature", "degC", "Mean borehole wall", over("ground", np.mean), in_table=False),
        Figure("ground_drift", "K", "Ground drift", _drift, _on_drift),
    ),
    compared=("min_brine_temperature", "max_brine_temperature", "ground_drift", "boreholes", "length", "length_saved"),
    wiring=join_fields,
    placeholders=placeholders,
    review=review,
    prices=drilling_costs,
    size="cosim.systems.ground.sizing:size_field",
    headlines=_headlines,
)
