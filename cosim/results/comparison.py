"""The results of a sweep: a table of its variants, and a report that compares them."""

import csv
import functools
import json
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cosim.files.writing import as_text
from cosim.results.figures import all_systems
from cosim.results.folder import REPORT, TABLE
from cosim.results.page import messages, page

if TYPE_CHECKING:
    import pandas

SIZING_FIGURES = ("boreholes", "length", "total_length", "length_saved", "rated_power", "capacity")
_MOST_SHOWN = 2000


def figures_of(variant: dict[str, Any]) -> dict[str, Any]:
    """Return the figures by which a variant can be ranked. Against a further baseline, they begin with its name."""
    figures = dict(variant.get("overall", {}))
    figures |= {name: value for name, value in variant.get("sizing", {}).items() if name in SIZING_FIGURES}
    baselines = variant.get("economics", {}).get("baselines", {})
    for index, (baseline, comparison) in enumerate(baselines.items()):
        numbers = {name: value for name, value in comparison.items() if name != "yearly"}
        figures |= {} if index else numbers
        figures |= {f"{baseline}.{name}": value for name, value in numbers.items()}
    return figures | ({"energy_balance_error": variant["energy_balance_error"]} if figures else {})


class SweepResults:
    """`summary` is the content of summary.json, and `reused` counts the variants that an earlier sweep had finished."""

    def __init__(self, summary: dict[str, Any], reused: int) -> None:
        self.summary, self.reused = summary, reused
        self.folder: Path | None = None

    @functools.cached_property
    def table(self) -> "pandas.DataFrame":
        """A row for each variant, best first: what was set, and every figure."""
        import pandas

        return pandas.DataFrame(self._rows(), columns=self._columns()).set_index("variant")

    @property
    def warnings(self) -> list[str]:
        """The variants that failed, with their errors."""
        return list(self.summary["warnings"])

    def _rows(self) -> list[dict[str, Any]]:
        return [
            {key: variant[key] for key in ("variant", "rank", "name", "status")}
            | {
                key: json.dumps(item) if isinstance(item, dict | list) else item
                for key, item in variant["overrides"].items()
            }
            | figures_of(variant)
            | {"warnings": len(variant.get("warnings", ())), "error": variant.get("error", "")}
            for variant in self.summary["variants"]
        ]

    def _settings(self) -> list[str]:
        return list(dict.fromkeys(key for variant in self.summary["variants"] for key in variant["overrides"]))

    def _columns(self) -> list[str]:
        figures = dict.fromkeys(name for variant in self.summary["variants"] for name in figures_of(variant))
        return ["variant", "rank", "name", "status", *self._settings(), *figures, "warnings", "error"]

    def _shown(self) -> list[str]:
        columns = self._columns()
        each = [name for name in columns if name.endswith(".npv")]
        money = each if len(each) > 1 else ["npv", "payback"]
        compared = [name for system in all_systems() for name in system.compared]
        wanted = dict.fromkeys([self.summary["rank_by"], *money, *compared])
        named = ["name"] if any(variant["name"] for variant in self.summary["variants"]) else []
        return ["rank", *named, *self._settings(), *(name for name in wanted if name in columns), "status"]

    def lines(self, count: int) -> list[list[str]]:
        """Return the heading and the first rows of the main columns, as text."""
        columns = self._shown()
        heading = [name.removeprefix("components.") for name in columns]
        return [heading, *([_cell(row.get(name)) for name in columns] for row in self._rows()[:count])]

    def write(self, folder: Path) -> None:
        """Write the table and the report into `folder`."""
        with (folder / TABLE).open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, self._columns(), lineterminator="\n")
            for row in [{name: name for name in writer.fieldnames}, *self._rows()]:
                writer.writerow({name: as_text(cell) for name, cell in row.items()})
        (folder / REPORT).write_text(self._report(), encoding="utf-8")

    def _report(self) -> str:
        variants = self.summary["variants"]
        heading, *lines = self.lines(_MOST_SHOWN)
        rows = []
        for line, variant in zip(lines, variants, strict=False):
            said = variant.get("warnings", [])
            details = (
                f"<details><summary>{len(said)}</summary>{'<br>'.join(map(escape, said))}</details>" if said else ""
            )
            cells = "".join(f"<td>{escape(cell)}</td>" for cell in line)
            rows.append(f'<tr class="{"ok" if variant["status"] == "ok" else "out"}">{cells}<td>{details}</td></tr>')
        head = "".join(
            f"<th>{escape(name.replace('_', ' ').replace('.', ' '))}</th>" for name in [*heading, "warnings"]
        )
        ranked = f", ranked by {self.summary['rank_by']}" if self.summary["rank_by"] else ""
        body = f"""<p class="period">{len(variants):,} variants{escape(ranked)}.
Energies are in kWh over the whole study, temperatures in °C and paybacks in years. {TABLE} has every figure.</p>
{messages(self.warnings[:50], [])}
<h2>Comparison</h2><p id="choices"></p><div id="comparison" class="chart tall"></div>
<h2>Variants</h2><div class="wide"><table id="variants"><tr>{head}</tr>{"".join(rows)}</table></div>"""
        data = {"rows": self._rows(), "settings": self._settings(), "columns": self._columns(), "shown": self._shown()}
        return page(self.summary, body, data, "comparison.js")


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
    return "" if value is None else str(value)
