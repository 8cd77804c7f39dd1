"""The frame of a report: one page that needs no other file and no network."""

import json
from collections.abc import Iterable
from html import escape
from importlib.util import find_spec
from pathlib import Path
from typing import Any

_HERE = Path(__file__).parent


def cards(headlines: Iterable[tuple[str, str, str, str]]) -> str:
    """Return a tile for each title, value, unit and line of detail."""
    tiles = "".join(
        f'<div class="card"><h3>{escape(name)}</h3><p><b>{value}</b> {escape(unit)}</p>'
        f"<small>{escape(detail)}</small></div>"
        for name, value, unit, detail in headlines
    )
    return f'<section id="headlines">{tiles}</section>'


def figure(name: str, traces: list[dict[str, Any]], layout: dict[str, Any], height: int = 320) -> str:
    """Return a Plotly figure with this id, which the page draws when it opens."""
    described = escape(json.dumps({"data": traces, "layout": layout}, separators=(",", ":")))
    return f'<div id="{name}" style="height: {height}px" data-figure="{described}"></div>'


def messages(warnings: list[str], notes: list[str]) -> str:
    """Return the list of warnings and notes."""
    items = [f'<li class="warning">{escape(text)}</li>' for text in warnings] or ['<li class="clear">No warnings.</li>']
    items += [f'<li class="note">{escape(text)}</li>' for text in notes]
    return f'<ul id="warnings">{"".join(items)}</ul>'


def table(name: str, titles: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """Return a table with this id. Its titles are HTML, and its cells plain text."""
    head = "".join(f"<th>{title}</th>" for title in titles)
    body = "".join("<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>" for row in rows)
    return f'<div class="wide"><table id="{name}"><tr>{head}</tr>{body}</table></div>'


def page(summary: dict[str, Any], body: str, data: object, script: str | None) -> str:
    """Return a page with this body. `script`, a file of this folder, finds `data` in the element "data"."""
    title = escape(summary["study"])
    settings = escape(json.dumps(summary["settings"], indent=2, ensure_ascii=False))
    # "<" is written as an escape, so that no name can end the script.
    embedded = json.dumps(data).replace("<", "\\u003c")
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} - geocosim</title><link rel="icon" href="data:,">
<style>{(_HERE / "report.css").read_text(encoding="utf-8")}</style></head>
<body><h1>{title}</h1>
{body}
<details><summary>Settings</summary><pre>{settings}</pre></details>
<script id="data" type="application/json">{embedded}</script>
<script>{_plotly()}</script>
{"".join(f"<script>{(_HERE / name).read_text(encoding='utf-8')}</script>" for name in ("page.js", script) if name)}
</body></html>
"""


def _plotly() -> str:
    """Return plotly.js. Only the script is needed, and not the Python package's slow figure classes."""
    spec = find_spec("plotly")
    folder = Path(spec.origin).parent if spec and spec.origin else Path("plotly")
    return (folder / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
