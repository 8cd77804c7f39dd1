"""The frame of a report, which is one page that needs no other file and no network, and its parts."""

import json
from collections.abc import Iterable, Sequence
from html import escape
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeAlias

from cosim.results.wording import dual, either, us_number, us_unit

Plot: TypeAlias = tuple[list[dict[str, Any]], dict[str, Any]]
"""Plotly's traces and layout."""
COLOURS = {
    "red": "#c8402f", "blue": "#2470b3", "orange": "#e8992c", "green": "#2e8b6b", "brown": "#7a5230",
    "black": "#111111", "grey": "#9aa3ad",
}  # fmt: skip
_HERE = Path(__file__).parent


def section(name: str, title: str, *parts: str) -> str:
    """Return these parts under a heading, or nothing if they are empty."""
    return f'<section id="{name}"><h2>{escape(title)}</h2>{"".join(parts)}</section>' if any(parts) else ""


def remark(text: str) -> str:
    """Return a line of small print."""
    return f'<p class="period">{dual(text)}</p>'


def cards(headlines: Iterable[tuple[str, str, str, str]]) -> str:
    """Return a tile for each title, value, unit and line of detail."""
    tiles = []
    for title, value, unit, detail in headlines:
        base, per = (unit.removesuffix(" a year"), " a year") if unit.endswith(" a year") else (unit, "")
        conversion = us_unit(base, title)
        us_value, us_base = (us_number(value, conversion), conversion[0]) if conversion else (value, base)
        tiles.append(
            f'<div class="card"><h3>{escape(title)}</h3><p><b>{either(value, us_value)}</b> '
            f"{either(unit, us_base + per)}</p><small>{dual(detail)}</small></div>"
        )
    return f'<div id="headlines">{"".join(tiles)}</div>'


def figure(
    name: str, traces: list[dict[str, Any]], layout: dict[str, Any], height: int = 320, us: Plot | None = None
) -> str:
    """Return a Plotly figure with this id, which the page draws when it opens. `us` is the same in US units."""
    described = escape(json.dumps({"si": (traces, layout), "us": us}, separators=(",", ":")))
    return f'<div id="{name}" class="plot" style="height: {height}px" data-figure="{described}"></div>'


def messages(warnings: list[str], notes: list[str]) -> str:
    """Return the list of warnings and notes."""
    items = [f'<li class="warning">{escape(text)}</li>' for text in warnings] or ['<li class="clear">No warnings.</li>']
    items += [f'<li class="note">{escape(text)}</li>' for text in notes]
    return f'<ul id="warnings">{"".join(items)}</ul>'


def table(
    name: str, titles: Sequence[str], rows: Iterable[Sequence[str]], caption: str = "", words: bool = False
) -> str:
    """Return a table with this id. A column or a row whose title ends in a comma and a unit has that unit.

    With `words`, its cells are set as text and not as numbers.
    """
    head = "".join(f"<th>{_title(title)}</th>" for title in titles)
    body = "".join(_row(row, titles or [""] * len(row)) for row in rows)
    top = (f"<caption>{escape(caption)}</caption>" if caption else "") + (
        f"<thead><tr>{head}</tr></thead>" if titles else ""
    )
    return f'<div class="wide"><table id="{name}" class="{"words" if words else "numbers"}">{top}{body}</table></div>'


def _conversion(title: str) -> tuple[str, float, float] | None:
    about, comma, unit = title.rpartition(", ")
    return us_unit(unit.removesuffix(" a year"), about) if comma else None


def _title(title: str) -> str:
    conversion, per = _conversion(title), " a year" * title.endswith(" a year")
    return either(title, f"{title.rpartition(', ')[0]}, {conversion[0]}{per}" if conversion else title)


def _row(row: Sequence[str], titles: Sequence[str]) -> str:
    cells = (_cell(text, row[0], title) for text, title in zip(row[1:], titles[1:], strict=True))
    return f"<tr><td>{_title(row[0])}</td>{''.join(cells)}</tr>"


def _cell(text: str, row: str, column: str) -> str:
    conversion = _conversion(column) or _conversion(row)
    return f"<td>{either(text, us_number(text, conversion)) if conversion else dual(text, f'{row} {column}')}</td>"


def page(summary: dict[str, Any], body: str, data: object, *scripts: str) -> str:
    """Return a page with this body. `scripts` are files of this folder, which find `data` in the element "data"."""
    chosen = summary["settings"].get("report", {})
    title = escape(chosen.get("title") or summary["study"].replace("_", " "))
    # "<" is written as an escape, so that no name can end the script.
    embedded = json.dumps(data).replace("<", "\\u003c")
    switch = f'<button id="units">{either("Show US units", "Show SI units")}</button>' if scripts else ""
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} - geocosim</title><link rel="icon" href="data:,">
<style>{(_HERE / "report.css").read_text(encoding="utf-8")}</style></head>
<body class="{"in-us" if scripts and chosen.get("units") == "us" else ""}">{switch}<h1>{title}</h1>
{body}
<script id="data" type="application/json">{embedded}</script>
<script>{_plotly()}</script>
{"".join(f"<script>{(_HERE / name).read_text(encoding='utf-8')}</script>" for name in ("page.js", *scripts))}
</body></html>
"""


def _plotly() -> str:
    """Return plotly.js. Only the script is needed, and not the Python package's slow figure classes."""
    spec = find_spec("plotly")
    folder = Path(spec.origin).parent if spec and spec.origin else Path("plotly")
    return (folder / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
