"""The frame of a report: one page that needs no other file and no network."""

import json
from collections.abc import Iterable
from html import escape
from importlib.util import find_spec
from pathlib import Path
from typing import Any

_HERE = Path(__file__).parent
# Plotly reads tags in its labels.
_PLAIN = 'const plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;");'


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


def page(summary: dict[str, Any], body: str, data: object, script: str) -> str:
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
<script>{_PLAIN}</script>
<script>{(_HERE / script).read_text(encoding="utf-8")}</script>
</body></html>
"""


def _plotly() -> str:
    """Return plotly.js. Only the script is needed, and not the Python package's slow figure classes."""
    spec = find_spec("plotly")
    folder = Path(spec.origin).parent if spec and spec.origin else Path("plotly")
    return (folder / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
