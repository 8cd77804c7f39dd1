"""The results of a sweep: a table of its variants, and a report that compares them."""

import csv
import functools
import json
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cosim.files.writing import as_text
from cosim.results import money
from cosim.results.answer import listing
from cosim.results.figures import all_systems, left_out
from cosim.results.folder import TABLE, Results, write_report
from cosim.results.page import remark, section, table
from cosim.results.wording import dual, label, printed, us_unit

if TYPE_CHECKING:
    import pandas

SIZING_FIGURES = ("boreholes", "length", "total_length", "length_saved", "rated_power", "capacity")
_MOST_SHOWN = 2000
_UNITS = dict.fromkeys(("length", "total_length", "length_saved"), "m") | dict.fromkeys(
    ("gas_saved", "baseline_gas"), "m3"
)
_UNITS |= {"rated_power": "W", "capacity": "J"}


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
        self.best: Results | None = None  # For the report.
        self.titles: dict[str, tuple[str, str]] = {}  # Of figures and settings, with their units.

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
        worth = each if len(each) > 1 else ["npv", "payback"]
        compared = [
            name
            for system in all_systems()
            for name in system.compared
            if name not in left_out(self.summary["settings"])
        ]
        wanted = dict.fromkeys([self.summary["rank_by"], *worth, *compared])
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
        body, data = self.best.report() if self.best else ("", {})
        rows = [row | {"verdict": self._verdict(row["status"])} for row in self._rows()]
        grid = list(self.summary["settings"]["sweep"]["grid"])
        sweep = {
            "rows": rows,
            "settings": self._settings(),
            "grid": grid,
            "columns": self._columns(),
            "shown": self._shown(),
        }
        sweep_data = sweep | {"labels": {name: self._label(name) for name in self._columns()}}
        scripts = ["comparison.js", *["report.js"] * bool(self.best)]
        write_report(folder, self.summary, self._report(body), data | {"sweep": sweep_data}, *scripts)

    def _label(self, name: str) -> dict[str, Any]:
        """Return a column's title and unit, the factor that takes it to that unit, and its US unit."""
        baseline, _, figure = name.rpartition(".")
        title, unit = self.titles.get(name) or (label(name.removeprefix("components.")), "")
        if figure in money.COLUMNS and name not in self._settings():
            currency = self.summary["settings"]["economics"]["currency"]
            title, _, unit = money.titled(figure, currency).partition(", ")
            title += f" against {label(baseline).lower()}" * bool(baseline)
        unit = printed(unit or _UNITS.get(figure, ""))
        return {"title": title, "unit": unit, "scale": money.SCALES.get(figure, 1), "us": us_unit(unit, title)}

    def _verdict(self, status: str) -> str:
        missed = [self._label(name)["title"].lower() for name in status.removeprefix("misses ").split(", ")]
        return f"misses {', '.join(missed)}" if status.startswith("misses") else status

    def _report(self, best: str) -> str:
        variants, labels = self.summary["variants"], {name: self._label(name) for name in self._shown()}
        titles = [", ".join(filter(None, [item["title"], item["unit"]])) for item in labels.values()]
        rows = []
        for row in self._rows()[:_MOST_SHOWN]:
            row["status"] = self._verdict(row["status"])
            scaled = (
                row[name] * item["scale"] if isinstance(row.get(name), float) else row.get(name)
                for name, item in labels.items()
            )
            rows.append([*(_cell(value).replace("_", " ") for value in scaled), str(row["warnings"])])
        said = [f"Variant {item['variant']}: {text}" for item in variants for text in item.get("warnings", ())]
        listed = "".join(f"<li>{escape(text)}</li>" for text in said[:_MOST_SHOWN])
        details = f"<details><summary>The variants' warnings</summary><ul>{listed}</ul></details>" if said else ""
        failures = "".join(f'<p class="warning">{escape(text)}</p>' for text in self.warnings[:50])
        over = f"Energies are over the whole study. {TABLE} has every figure."
        plot = '<p id="choices"></p><div id="comparison" class="plot tall"></div>'
        compared = section(
            "sweep", "The variants", plot, remark(over), table("variants", [*titles, "Warnings"], rows), details
        )
        which = "The best variant" if variants[0]["rank"] else "The first variant"
        return f'<p id="best">{dual(self._outcome(), "heat")}</p>{failures}{compared}' + (
            f"<h2>{which}</h2>{best}" if best else ""
        )

    def _outcome(self) -> str:
        variants, first = self.summary["variants"], self._rows()[0]
        counted = (
            f"Of {len(variants):,} variants, {sum(item['status'] == 'ok' for item in variants):,} meet the "
            "requirements."
        )
        if not first["rank"]:
            return f"{counted} None is ranked."

        def stated(name: str) -> str:
            item = self._label(name)
            value = first[name] * item["scale"] if isinstance(first[name], float) else first[name]
            return f"{item['title'].lower().replace(':', '')} {_cell(value).replace('_', ' ')} {item['unit']}".strip()

        grid = [stated(name) for name in self.summary["settings"]["sweep"]["grid"] if first.get(name) is not None]
        chosen = listing([f"“{first['name'].replace('_', ' ')}”"] * bool(first["name"]) + grid)
        return f"{counted} The best is that with {chosen}: {stated(self.summary['rank_by'])}."


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
    return "" if value is None else str(value)
