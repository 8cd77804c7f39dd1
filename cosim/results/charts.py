"""The data of the report's plots. Hourly values go into the page as 16-bit steps of their range."""

import base64
import datetime
import itertools
from typing import Any

import numpy as np

from cosim.clock import Calendar
from cosim.extension.hours import ELECTRICITY, HEATING
from cosim.extension.system import Line, built_in, duties
from cosim.results.design import Design
from cosim.results.page import COLOURS
from cosim.results.wording import label, printed, us_unit
from fmu.slave.contract import Array

_MOST_VALUES = 2_000_000  # Up to this size, every column can be plotted.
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


def chart_data(
    summary: dict[str, Any], calendar: Calendar, columns: list[str], values: Array, design: Design
) -> dict[str, Any]:
    """Return the plots, and the single columns that the reader may choose from."""
    roles, units = summary["roles"], summary["units"]
    by_name = dict(zip(columns, values.T, strict=True))

    def named(role: str) -> list[str]:
        return [name for name in columns if roles.get(name) == role]

    def of_fields(title: str, names: list[str], colours: tuple[str, ...], ranged: bool) -> list[dict[str, Any]]:
        titles = [title + f" ({label(name.partition('.')[0]).lower()})" * (len(names) > 1) for name in names]
        return [
            _trace(text, colour, by_name[name], ranged)
            for text, name, colour in zip(titles, names, itertools.cycle(colours))
        ]

    limited = design.limited or [name for name in named("brine") if name.endswith("outlet_temperature")]
    brine = of_fields(f"Brine {design.limited_as or 'leaving the field'}", limited, ("blue", "green", "orange"), True)
    brine += of_fields("Borehole wall", named("ground"), ("brown",), False)
    charts = [{"title": "Brine and its limits", "unit": "°C", "traces": brine, "limits": design.limits}]
    for title, role in (("Zones", "room"), ("Tanks", "tank")):
        colours = itertools.cycle(("red", "blue", "orange", "green", "brown"))
        traces = [_trace(label(name), next(colours), by_name[name]) for name in named(role)]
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
        "charts": [
            chart | {"us": us_unit(str(chart["unit"]), str(chart["title"]))} for chart in charts if chart["traces"]
        ],
        "columns": [
            _trace(label(name), "blue", by_name[name])
            | {"unit": printed(units[name]), "us": us_unit(printed(units[name]), name)}
            for name in choices
        ],
    }


def _trace(name: str, colour: str, values: Array, ranged: bool = True) -> dict[str, Any]:
    low = float(values.min())
    step = (float(values.max()) - low) / 65535 or 1.0
    steps = base64.b64encode(np.rint((values - low) / step).astype("<u2").data).decode()
    return {"name": name, "colour": COLOURS[colour], "ranged": ranged, "low": low, "step": step, "steps": steps}
