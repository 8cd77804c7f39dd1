"""The data of the report's plots. Hourly values go into the page as 16-bit steps of their range."""

import base64
import datetime
import itertools
from typing import Any

import numpy as np

from cosim.clock import Calendar
from cosim.results.hours import ELECTRICITY, HEATING
from fmu.slave.contract import Array

_MOST_VALUES = 2_000_000  # Up to this size, every column can be plotted.
_RED, _BLUE, _ORANGE, _GREEN, _BROWN, _BLACK, _GREY = (
    "#c8402f", "#2470b3", "#e8992c", "#2e8b6b", "#7a5230", "#111111", "#c3c8cf"
)  # fmt: skip
_POWERS: dict[str, list[tuple[str, tuple[str, ...], str, int]]] = {
    "Building": [
        ("Heating", HEATING, _RED, 1),
        ("Hot water", ("hot_water",), _BROWN, 1),
        ("Cooling", ("cooling",), _BLUE, -1),
        ("Free cooling", ("free_cooling",), _GREEN, -1),
        ("Backup heat", ("backup",), _ORANGE, 1),
        ("Unmet load", ("unmet",), _BLACK, 1),
    ],
    "Gas": [("Fuel", ("gas",), _ORANGE, 1), ("Heat to the gas", ("gas_heat",), _RED, 1)],
    "Electricity": [("Made", ("generation",), _ORANGE, 1), ("Electricity", ELECTRICITY, _GREEN, 1)],
    "Solar heat": [("Collected", ("solar_heat",), _ORANGE, 1), ("Into the tank's coil", ("solar_use",), _RED, 1)],
    "Heat to the ground": [("Heat to the ground", ("ground_heat",), _BROWN, 1)],
}


def chart_data(summary: dict[str, Any], calendar: Calendar, columns: list[str], values: Array) -> dict[str, Any]:
    """Return the plots, and the single columns that the reader may choose from."""
    roles, units = summary["roles"], summary["units"]
    by_name = dict(zip(columns, values.T, strict=True))
    temperatures = [_trace(name, _GREY, by_name[name]) for name in columns if name == "weather.air_temperature"]
    for name in columns:
        if roles.get(name) in ("brine", "ground"):
            colour = _BROWN if roles[name] == "ground" else _BLUE if "outlet" in name else _ORANGE
            temperatures.insert(len(temperatures) - (colour == _ORANGE), _trace(name, colour, by_name[name]))
    charts = [{"title": "Temperatures", "unit": "°C", "traces": temperatures}]
    for title, role in (("Zones", "room"), ("Tanks", "tank")):
        colours = itertools.cycle((_RED, _BLUE, _ORANGE, _GREEN, _BROWN))
        traces = [_trace(name, next(colours), by_name[name]) for name in columns if roles.get(name) == role]
        charts.append({"title": title, "unit": "°C", "traces": traces})
    for title, lines in _POWERS.items():
        traces = []
        for label, wanted, colour, sign in lines:
            total = sum((by_name[name] for name in columns if roles.get(name) in wanted), np.zeros(len(values)))
            if np.abs(total).max() > 1.0:
                traces.append(_trace(label, colour, sign * total / 1000))
        title = "Heat pumps" if title == "Building" and "gas_heat" in roles.values() else title
        charts.append({"title": title, "unit": "kW", "traces": traces})
    choices = columns if values.size <= _MOST_VALUES else []
    return {
        "days": [(date - datetime.date(1970, 1, 1)).days for date in calendar.dates],
        "charts": [chart for chart in charts if chart["traces"]],
        "columns": [_trace(name, _BLUE, by_name[name]) | {"unit": units[name]} for name in choices],
    }


def _trace(name: str, colour: str, values: Array) -> dict[str, Any]:
    low = float(values.min())
    step = (float(values.max()) - low) / 65535 or 1.0
    steps = np.rint((values - low) / step).astype("<u2")
    return {"name": name, "colour": colour, "low": low, "step": step, "steps": base64.b64encode(steps.data).decode()}
