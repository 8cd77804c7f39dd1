"""The economics as the report shows them."""

from html import escape
from itertools import accumulate
from typing import Any

from cosim.extension.system import Headline, Summary
from cosim.results.page import COLOURS, figure, section, table
from cosim.results.wording import label

COLUMNS = {
    "extra_investment": "Extra investment, {}",
    "first_year_saving": "First year's saving, {}",
    "npv": "Net present value, {}",
    "irr": "Internal rate of return, %",
    "payback": "Payback, years",
    "discounted_payback": "Discounted payback, years",
    "co2_saved": "CO2 saved, t",
}
SCALES = {"irr": 100, "co2_saved": 1e-3}
_GAS_COLUMNS = {"baseline_gas": "Gas burnt without the plant, m³ a year", "gas_saved": "Gas saved, m³ a year"}


def _shown(name: str, value: float | None) -> str:
    if value is None:
        return "never" if "payback" in name else "none" if name == "irr" else "not given"
    scale = SCALES.get(name, 1)
    return f"{value * scale:,.{1 if scale != 1 or 'payback' in name else 0}f}"


def money_headlines(economics: dict[str, Any]) -> list[Headline]:
    """Return the lines of `report.headlines` on each baseline."""
    lines, several = [], len(economics["baselines"]) > 1
    for key, figures in economics["baselines"].items():
        baseline = label(key).lower()
        shown = {name: _shown(name, figures[name]) for name in COLUMNS}
        which = f" against {baseline}" if several else ""
        over = f"Over {economics['years']} year{'s' * (economics['years'] > 1)}" + (
            "" if several else f", against {baseline}"
        )
        years = "" if figures["payback"] is None else "years"
        lines += [
            (f"Net present value{which}", shown["npv"], economics["currency"], over),
            (f"Payback{which}", shown["payback"], years, f"Discounted: {shown['discounted_payback']}"),
        ]
        if figures.get("baseline_gas"):
            share = f"{100 * figures['gas_saved'] / figures['baseline_gas']:.1f}"
            co2 = "" if figures["co2_saved"] is None else f". CO2 saved in all years: {shown['co2_saved']} t"
            detail = f"Of {figures['baseline_gas'] / economics['years']:,.0f} m³ a year{co2}"
            lines.append((f"Gas saved{which}", share, "%", detail))
    return lines


def money_section(summary: Summary) -> str:
    """Return the investment, the table of baselines and the cash flow."""
    if not (economics := summary.get("economics")):
        return ""
    baselines, currency = economics["baselines"], economics["currency"]
    gas = _GAS_COLUMNS if any("gas_saved" in item for item in baselines.values()) else {}
    rows = [[titled(key, currency), *(_shown(key, item[key]) for item in baselines.values())] for key in COLUMNS]
    for key, title in gas.items():
        rows.append([title, *(_shown(key, item.get(key, 0) / economics["years"]) for item in baselines.values())])
    titles = ["", *(f"Against {label(name).lower()}" for name in baselines)]
    compared = table("economics", titles, rows, f"Over {economics['years']} years")
    costs = economics["investment"] | {"in_all": sum(economics["investment"].values())}
    items = [[label(name), f"{cost:,.0f} {currency}".strip()] for name, cost in costs.items()]
    tables = f'<div class="columns">{compared}{table("investment", [], items, "Investment in the plant")}</div>'
    flow = f"<h3>Cash flow against {escape(label(economics['baseline']).lower())}</h3>{_cash_flow(economics)}"
    return section("money", "Money", tables, f'<div class="block">{flow}</div>')


def titled(name: str, currency: str) -> str:
    """Return the title of one of `COLUMNS`, with its unit."""
    return COLUMNS[name].format(currency).strip(", ")


def _cash_flow(economics: dict[str, Any]) -> str:
    yearly, first = economics["baselines"][economics["baseline"]]["yearly"], -economics["extra_investment"]
    years, flows = list(range(len(yearly) + 1)), [first, *(year["saving"] for year in yearly)]
    totals = list(accumulate((year["present_value"] for year in yearly), initial=first))
    colours = [COLOURS["red" if flow < 0 else "green"] for flow in flows]
    traces: list[dict[str, Any]] = [
        {"type": "bar", "name": "Cash flow", "x": years, "y": flows, "marker": {"color": colours}, "showlegend": False},
        {"name": "Discounted total", "x": years, "y": totals, "line": {"color": COLOURS["black"]}},
    ]
    axes = {"xaxis": {"title": {"text": "Year"}}, "yaxis": {"title": {"text": escape(economics["currency"])}}}
    return figure("cash", traces, axes | {"hovermode": "x", "showlegend": True})
