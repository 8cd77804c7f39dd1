"""The data of the report's plots. Hourly values go into the page as 16-bit steps of their range."""

import base64
import datetime
import itertools
from typing import Any

import numpy as np

from cosim.clock import Calendar
from cosim.extension.hours import ELECTRICITY, HEATING
from cosim.extension.system import Line, built_in, duties
from fmu.slave.contract import Array

_MOST_VALUES = 2_000_000  # Up to this size, every column can be plotted.
_COLOURS = {
    "red": "#c8402f", "blue": "#2470b3", "orange": "#e8992c", "green": "#2e8b6b", "brown": "#7a5230",
    "black": "#111111", "grey": "#c3c8cf",
}  # fmt: skip
_LINES = (
    Line("Building", "Heating", HEATING, "red"),
    Line("Building", "Hot water", ("hot_water",), "brown"),
    Line("Building", "Cooling", ("cooling",), "blue", -1),
    Line("Building", "Free cooling", ("free_cooling",), "green", -1),
    Line("Building", "Backup heat", ("backup",), "orange"),
    Line("Building", "Unmet load", ("unmet",), "black"),
    Line("Gas", "Fuel", ("gas",), "orange"),
    Line("Electricity", "Made", ("generation",), "orange"),
    Line("Electricity", "Electricity", ELECTRICITY, "green"),
)
_LAST = Line("Heat to the ground", "Heat to the ground", ("ground_heat",), "brown")


def chart_data(summary: dict[str, Any], calendar: Calendar, columns: list[str], values: Array) -> dict[str, Any]:
    """Return the plots, and the single columns that the reader may choose from."""
    roles, units = summary["roles"], summary["units"]
    by_name = dict(zip(columns, values.T, strict=True))
    temperatures = [_trace(name, "grey", by_name[name]) for name in columns if name == "weather.air_temperature"]
    for name in columns:
        if roles.get(name) in ("brine", "ground"):
            colour = "brown" if roles[name] == "ground" else "blue" if "outlet" in name else "orange"
            temperatures.insert(len(temperatures) - (colour == "orange"), _trace(name, colour, by_name[name]))
    charts = [{"title": "Temperatures", "unit": "°C", "traces": temperatures}]
    for title, role in (("Zones", "room"), ("Tanks", "tank")):
        colours = itertools.cycle(("red", "blue", "orange", "green", "brown"))
        traces = [_trace(name, next(colours), by_name[name]) for name in columns if roles.get(name) == role]
        charts.append({"title": title, "unit": "°C", "traces": traces})
    plots: dict[str, list[dict[str, Any]]] = {}
    for line in [*_LINES, *(line for system in built_in() for line in system.lines), _LAST]:
        total = sum((by_name[name] for name in columns if roles.get(name) in line.roles), np.zeros(len(values)))
        traces = plots.setdefault(line.plot, [])
        if np.abs(total).max() > 1.0:
            traces.append(_trace(line.label, line.colour, line.sign * total / 1000))
    titles = {"Building": "Heat pumps"} if set(duties()) & set(roles.values()) else {}
    charts += [{"title": titles.get(plot, plot), "unit": "kW", "traces": traces} for plot, traces in plots.items()]
    choices = columns if values.size <= _MOST_VALUES else []
    return {
        "days": [(date - datetime.date(1970, 1, 1)).days for date in calendar.dates],
        "charts": [chart for chart in charts if chart["traces"]],
        "columns": [_trace(name, "blue", by_name[name]) | {"unit": units[name]} for name in choices],
    }


def _trace(name: str, colour: str, values: Array) -> dict[str, Any]:
    low = float(values.min())
    step = (float(values.max()) - low) / 65535 or 1.0
    steps = base64.b64encode(np.rint((values - low) / step).astype("<u2").data).decode()
    return {"name": name, "colour": _COLOURS[colour], "low": low, "step": step, "steps": steps}
