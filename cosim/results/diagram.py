"""A diagram of the plant, as SVG: the building on the left and the ground on the right."""

from html import escape
from typing import Any, TypeAlias

from cosim.extension.system import own_models
from cosim.results.wording import label

_WIDTH, _HEIGHT, _ACROSS, _DOWN = 172, 52, 80, 40  # A box, and the gaps beside and below it.
_LONGEST_LABEL = 23
Place: TypeAlias = tuple[int, int]
"""A column and a row."""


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
    places = {
        name: (column, row + (rows - len(layer)) // 2)
        for column, layer in enumerate(layers)
        for row, name in enumerate(layer)
    }
    shapes = []
    for corners, group in zip(
        _routes([(places[source], places[target]) for source, target in links]), links.values(), strict=True
    ):
        kind = "fluid" if any(connection["fluid"] for connection in group) else "signal"
        points = " ".join(f"{x:.0f},{y:.0f}" for x, y in corners)
        carried = escape("; ".join(connection["label"].replace("_", " ") for connection in group))
        shapes.append(
            f'<polyline class="{kind}" points="{points}" marker-end="url(#tip)"><title>{carried}</title></polyline>'
        )
    for name, (kind, detail) in boxes.items():
        x, y = _corner(places[name])
        detail = "" if detail.lower() == label(name).lower() else detail.replace("_", " ")
        shapes.append(
            f'<g class="box {kind}"><title>{escape(label(name))}: {escape(detail)}</title>'
            f'<rect x="{x}" y="{y}" width="{_WIDTH}" height="{_HEIGHT}" rx="6"/>'
            f'<text x="{x + _WIDTH / 2}" y="{y + (23 if detail else 31)}">{_short(label(name))}</text>'
            f'<text class="detail" x="{x + _WIDTH / 2}" y="{y + 41}">{_short(detail)}</text></g>'
        )
    width, height = _corner((len(layers), rows))
    return (
        '<div class="block"><h3>How it is connected</h3><p class="period">Solid lines carry fluid, and dashed lines '
        f'signals.</p><div class="wide"><svg id="plant" role="img" viewBox="0 0 {width} {height}" '
        f'style="max-width:{width}px"><defs><marker id="tip" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="8" '
        'markerHeight="8" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 0L10 5L0 10z" '
        f'fill="#456"/></marker></defs>{"".join(shapes)}</svg></div></div>'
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
        boxes[name] = (kind, label(item["type"].rpartition(":")[2]))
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


def _corner(place: Place) -> tuple[int, int]:
    return 2 + place[0] * (_WIDTH + _ACROSS), 2 + place[1] * (_HEIGHT + _DOWN)


def _routes(links: list[tuple[Place, Place]]) -> list[list[tuple[float, float]]]:
    """Return the corners of each line. Lines keep to the gaps between columns and rows, each in a lane of its own."""
    # Gap n is right of column n. A line that passes a column does so below the upper of its ends.
    gaps = [(start[0] - (end[0] < start[0]), end[0] - (end[0] > start[0])) for start, end in links]
    users: dict[tuple[object, ...], list[tuple[int, int]]] = {}
    for index, ((start, end), (first, last)) in enumerate(zip(links, gaps, strict=True)):
        wanted = {
            ("side", start, first): end[1],
            ("side", end, last): start[1],
            ("gap", first): start[1],
            ("gap", last): start[1],
        }
        wanted |= {("below", min(start[1], end[1])): 0} if first != last else {}
        for lanes, order in wanted.items():
            users.setdefault(lanes, []).append((order, index))

    def share(index: int, *lanes: object) -> float:
        return ([number for _, number in sorted(users[lanes])].index(index) + 1) / (len(users[lanes]) + 1)

    def stub(index: int, place: Place, gap: int) -> list[tuple[float, float]]:
        """Return the point on a box's side, and that in its lane."""
        x, y = _corner(place)
        level, lane = y + _HEIGHT * share(index, "side", place, gap), 6 + (_ACROSS - 12) * share(index, "gap", gap)
        return [(x + _WIDTH * (gap == place[0]), level), (_corner((gap, 0))[0] + _WIDTH + lane, level)]

    routes = []
    for index, ((start, end), (first, last)) in enumerate(zip(links, gaps, strict=True)):
        leaving, arriving, row = stub(index, start, first), stub(index, end, last), min(start[1], end[1])
        if first != last:
            level = _corner((0, row))[1] + _HEIGHT + _DOWN * share(index, "below", row)
            leaving += [(leaving[1][0], level), (arriving[1][0], level)]
        routes.append(leaving + arriving[::-1])
    return routes
