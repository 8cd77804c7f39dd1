"""A diagram of the plant, as SVG: the building on the left and the ground on the right."""

import math
from html import escape
from typing import Any

from cosim.extension.system import own_models

_WIDTH, _HEIGHT, _COLUMN, _ROW, _MARGIN = 180, 52, 290, 130, 50
_LONGEST_LABEL = 26


def diagram(summary: dict[str, Any]) -> str:
    """Return the diagram, with its legend."""
    boxes = _boxes(summary)
    if not boxes:
        return "<p>The study has no plant. These are the results of the model as it is.</p>"
    links: dict[tuple[str, str], list[dict[str, Any]]] = {}
    for connection in summary["connections"]:
        links.setdefault((connection["source"], connection["target"]), []).append(connection)
    layers = _layers(boxes, list(links))
    rows = max(map(len, layers))
    centres = {
        name: (10 + _WIDTH / 2 + _COLUMN * column, _MARGIN + _HEIGHT / 2 + _ROW * (row + (rows - len(layer)) / 2))
        for column, layer in enumerate(layers)
        for row, name in enumerate(layer)
    }
    shapes = [
        _arrow(centres[source], centres[target], group, (target, source) in links)
        for (source, target), group in links.items()
    ]
    for name, (kind, detail) in boxes.items():
        x, y = centres[name]
        shapes.append(
            f'<g class="box {kind}"><title>{escape(name)}: {escape(detail)}</title>'
            f'<rect x="{x - _WIDTH / 2}" y="{y - _HEIGHT / 2}" width="{_WIDTH}" height="{_HEIGHT}" rx="6"/>'
            f'<text x="{x}" y="{y - 3}">{_short(name)}</text>'
            f'<text class="detail" x="{x}" y="{y + 15}">{_short(detail)}</text></g>'
        )
    width, height = 20 + _WIDTH + _COLUMN * (len(layers) - 1), 2 * _MARGIN + _HEIGHT + _ROW * (rows - 1)
    return (
        f'<svg id="plant" role="img" viewBox="0 0 {width} {height}" style="max-width:{width}px"><defs>'
        '<marker id="tip" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="11" markerHeight="11" '
        'markerUnits="userSpaceOnUse" orient="auto"><path d="M0 0L10 5L0 10z" fill="#456"/></marker></defs>'
        f'{"".join(shapes)}</svg><p class="period">Solid lines carry fluid, and dashed lines signals. '
        "Point at a line to see what it connects.</p>"
    )


def _short(text: str) -> str:
    return escape(text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…")


def _boxes(summary: dict[str, Any]) -> dict[str, tuple[str, str]]:
    """Return the kind of each box, and the line under its name."""
    building = summary["settings"].get("building", {})
    boxes = {
        name: ("building", item.get("replaces") or item["joins"]) for name, item in building.get("plant", {}).items()
    }
    boxes |= {name: ("building", ", ".join(item["serves"])) for name, item in building.get("load", {}).items()}
    boxes |= {name: ("building", item["serves"]) for name, item in building.get("zone", {}).items()}
    if building.get("model") in own_models():
        boxes[building["model"]] = ("building", "EnergyPlus loop")
    if any(connection["source"] == "weather" for connection in summary["connections"]):
        boxes["weather"] = ("building", "weather")
    grounds = {name.partition(".")[0] for name, role in summary["roles"].items() if role == "ground_heat"}
    for name, item in summary["settings"]["components"].items():
        kind = "building" if item["type"] == "series" else "ground" if name in grounds else "plant"
        boxes[name] = (kind, item["type"].replace("_", " "))
    return boxes


def _layers(boxes: dict[str, tuple[str, str]], links: list[tuple[str, str]]) -> list[list[str]]:
    """Return the columns: the building, then the plant by its distance from the building, then the ground."""
    layers = [[name for name, (kind, _) in boxes.items() if kind == "building"]]
    left = [name for name, (kind, _) in boxes.items() if kind == "plant"]
    while left:
        near = [other for name in layers[-1] for other in left if (name, other) in links or (other, name) in links]
        layers.append(list(dict.fromkeys(near)) or left[:1])
        left = [name for name in left if name not in layers[-1]]
    layers.append([name for name, (kind, _) in boxes.items() if kind == "ground"])
    return [layer for layer in layers if layer]


def _arrow(
    start: tuple[float, float], end: tuple[float, float], connections: list[dict[str, Any]], both_ways: bool
) -> str:
    """Return a line that bows a little to its left between neighbours, and otherwise enough to clear a box."""
    dx, dy = end[0] - start[0], end[1] - start[1]
    distance = math.hypot(dx, dy) or 1.0
    passes_a_box = abs(dx) > 1.5 * _COLUMN and abs(dy) < _ROW / 4
    bow = 95 if passes_a_box else -math.copysign(75, dx * dy) if abs(dx) > 1.5 * _COLUMN else 35
    bow = 0 if dy and _COLUMN / 2 < abs(dx) < 1.5 * _COLUMN and not both_ways else bow
    control = (start[0] + dx / 2 + bow * dy / distance, start[1] + dy / 2 - bow * dx / distance)

    def on_edge(centre: tuple[float, float]) -> str:
        x, y = control[0] - centre[0], control[1] - centre[1]
        share = 1 / max(abs(x) / (_WIDTH / 2), abs(y) / (_HEIGHT / 2), 1.0)
        return f"{centre[0] + share * x:.0f} {centre[1] + share * y:.0f}"

    kind = "fluid" if any(connection["fluid"] for connection in connections) else "signal"
    labels = escape("; ".join(connection["label"] for connection in connections))
    path = f"M{on_edge(start)}Q{control[0]:.0f} {control[1]:.0f} {on_edge(end)}"
    return f'<path class="{kind}" d="{path}" marker-end="url(#tip)"><title>{labels}</title></path>'
