"""The plan of a borefield for the report, and the table of its boreholes."""

import json
import re
from typing import Any

import numpy as np

from cosim.clock import HOUR
from cosim.results.folder import Results
from cosim.results.page import Plot, figure
from cosim.results.wording import US_UNITS
from cosim.systems.ground.outline import Outline
from cosim.systems.ground.warming import Warming
from fmu.ground import Borefield
from fmu.ground.g_function import heat_shares
from fmu.ground.layout import axes
from fmu.ground.modes import states_after
from fmu.ground.response import remembered
from fmu.slave.contract import Array

_CELLS, _MARGIN = 90, 15.0  # Along the longer side, and m.


def _shares(field: Borefield, results: Results) -> Array:
    return remembered(heat_shares, field.field(), float(HOUR * results.calendar.hours))


def borehole_table(field: Borefield, results: Results, outline: Outline | None) -> str:
    """Return boreholes.csv, which a study can name as its `layout`."""
    x, y, depth, length, tilt, azimuth = np.array(field.lines()).T
    columns = {"x": x, "y": y, "length": length.round(2), "buried_depth": depth}
    columns |= {"tilt": tilt, "azimuth": azimuth} if tilt.any() else {}
    columns["heat_share"] = _shares(field, results).round(6)
    if outline and outline.map:
        columns["longitude"], columns["latitude"] = outline.map.degrees(np.column_stack([x, y])).round(8).T
    rows = (",".join(f"{value:.12g}" for value in row) for row in zip(*columns.values(), strict=True))
    return "\n".join([",".join(columns), *rows, ""])


def plan(fields: dict[str, Borefield], results: Results, outline: Outline | None) -> str:
    """Return the drawing of fields that share their ground."""
    tops, ways = (part[:, :2] for part in axes([line for field in fields.values() for line in field.lines()]))
    shown = np.vstack([tops, tops + ways, *(outline.edges(outline.boundary) if outline else [])])
    margin = max(_MARGIN, 0.1 * np.ptp(shown, axis=0).max())
    low, high = shown.min(axis=0) - margin, shown.max(axis=0) + margin
    cell = (high - low).max() / _CELLS
    east, north = (np.arange(start, end + cell, cell) for start, end in zip(low, high, strict=True))
    temperatures = np.full((len(north), len(east)), np.mean([item.ground().temperature for item in fields.values()]))
    for name, field in fields.items():
        temperatures += _ground_map(field, results.total([f"{name}.heat_to_ground"]), results, east, north)
    ground = {
        "type": (
        "contour"
), "x": east.round(2).tolist(), "y": north.round(2).tolist(), "z": temperatures.round(2).tolist(),
        "colorscale": [[0, "#9cc3e6"], [0.5, "#f7f3ea"], [1, "#eeb08f"]], "line": {"width": 0.3, "color": "#8a939e"},
        "colorbar": {"title": {"text": "Ground, °C"}, "len": 0.5, "y": 0.25, "thickness": 14},
        "hovertemplate": "%{z:.1f} °C<extra></extra>",
    }  # fmt: skip
    traces = [ground]
    if outline:
        zones = [edge for zone in outline.no_go for edge in outline.edges(zone)]
        traces.append(_lines("Plot", outline.edges(outline.boundary), {"color": "#1c2530", "width": 2}))
        traces += [_lines("No-go", zones, {"color": "#c8402f", "dash": "dash"})] if zones else []
    if ways.any():
        traces.append(_lines("Towards the foot", list(np.stack([tops, tops + ways], axis=1)), {"color": "#5b6673"}))
    relative = 100 * np.concatenate([_shares(field, results) * field.count() for field in fields.values()])
    marker = {
        "color": relative.round(1).tolist(), "colorscale": "Viridis", "size": 11 if len(tops) < 300 else 5,
        "colorbar": {"title": {"text": "Heat, % of mean"}, "len": 0.5, "y": 0.75, "thickness": 14},
        "line": {"color": "white", "width": 1},
    }  # fmt: skip
    hover = "%{x:.1f} m, %{y:.1f} m: %{marker.color:.0f} %<extra></extra>"
    x, y = tops.T.tolist()
    traces.append(
        {
            "name": "Boreholes",
            "showlegend": False,
            "mode": "markers",
            "x": x,
            "y": y,
            "marker": marker,
            "hovertemplate": hover,
        }
    )
    layout = {
        "xaxis": {"title": {"text": "East, m"}, "range": [low[0], high[0]], "constrain": "domain"},
        "yaxis": {"title": {"text": "North, m"}, "range": [low[1], high[1]], "constrain": "domain", "scaleanchor": "x"},
    }
    return (
        '<div class="block"><h3>Plan</h3><p class="period">Each borehole is coloured by its share of a load that lasts '
        "as long as the study. The ground is the mean over the boreholes' depth and the last year.</p>"
        f"{figure(f'plan-{next(iter(fields))}', traces, layout, 440, _in_feet(traces, layout))}</div>"
    )


def _in_feet(traces: list[dict[str, Any]], layout: dict[str, Any]) -> Plot:
    def feet(values: list[float | None]) -> list[float | None]:
        return [None if value is None else round(value * US_UNITS["m"][1], 1) for value in values]

    traces, layout = json.loads(
        re.sub(r"(?<=[,}] )m\b", "ft", json.dumps([traces, layout], ensure_ascii=False)).replace("°C", "°F")
    )
    for trace in traces:
        trace["x"], trace["y"] = feet(trace["x"]), feet(trace["y"])
    traces[0]["z"] = (1.8 * np.array(traces[0]["z"]) + 32).round(1).tolist()
    for axis in layout.values():
        axis["range"] = feet(axis["range"])
    return traces, layout


def _lines(name: str, edges: list[Array], style: dict[str, Any]) -> dict[str, Any]:
    x, y = ([value for edge in edges for value in [*edge[:, axis].round(2).tolist(), None]] for axis in (0, 1))
    return {"name": name, "mode": "lines", "x": x, "y": y, "line": style, "hoverinfo": "skip"}


def _ground_map(field: Borefield, heat: Array, results: Results, east: Array, north: Array) -> Array:
    """Return a field's warming of the ground. A leaning borehole counts as an upright one through its middle."""
    last_year = np.linspace(max(len(heat) - 8760, 0), len(heat), 25)[1:].astype(int)
    states = np.mean([states_after(heat[:hour], HOUR) for hour in last_year], axis=0)
    reach = float(np.hypot(np.ptp(east), np.ptp(north)))
    # Close to a borehole the ground changes within one cell, so it is shown as it is half a cell away.
    warming, (tops, ways) = Warming.of(field, states, (east[1] - east[0]) / 4, reach), axes(field.lines())
    warming.values[:2] = warming.values[2]
    total = np.zeros((len(north), len(east)))
    for (x, y, _), share in zip(tops + ways / 2, _shares(field, results), strict=True):
        total += share * warming.at(east - x, north[:, None] - y)
    return total
