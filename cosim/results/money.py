"""The economics as the report shows them."""

from html import escape
from itertools import accumulate
from typing import Any

from cosim.extension.system import Headline, Summary
from cosim.results.page import table

COLUMNS = {
    "extra_investment": "Extra investment",
    "first_year_saving": "First year's saving",
    "npv": "NPV",
    "irr": "IRR, %",
    "payback": "Payback, years",
    "discounted_payback": "Discounted payback, years",
    "co2_saved": "CO2 saved, t",
}
_GAS_COLUMNS = {"baseline_gas": "Its gas, m3 a year", "gas_saved": "Gas saved, m3 a year"}


def _shown(name: str, value: float | None) -> str:
    if value is None:
        return "never" if "payback" in name else "none" if name == "irr" else "not given"
    scale = {"irr": 100, "co2_saved": 1e-3}.get(name, 1)
    return f"{value * scale:,.{1 if scale != 1 or 'payback' in name else 0}f}"


def money_headlines(economics: dict[str, Any]) -> list[Headline]:
    """Return the lines of `report.headlines` on each baseline."""
    lines, several = [], len(economics["baselines"]) > 1
    for baseline, figures in economics["baselines"].items():
        shown = {name: _shown(name, figures[name]) for name in COLUMNS}
        which = f" against {baseline}" if several else ""
        over = f"Over {economics['years']} year{'s' * (economics['years'] > 1)}" + (
            "" if several else f", against {baseline}"
        )
        years = "" if figures["payback"] is None else "years"
        lines += [
            (f"NPV{which}" if several else "Net present value", shown["npv"], economics["currency"], over),
            (f"Payback{which}", shown["payback"], years, f"Discounted: {shown['discounted_payback']}"),
        ]
        if figures.get("baseline_gas"):
            share = f"{100 * figures['gas_saved'] / figures['baseline_gas']:.1f}"
            co2 = "" if figures["co2_saved"] is None else f". CO2 saved in all years: {shown['co2_saved']} t"
            detail = f"Of {figures['baseline_gas'] / economics['years']:,.0f} m3 a year{co2}"
            lines.append((f"Gas saved{which}", share, "%", detail))
    return lines


def money_section(summary: Summary) -> str:
    """Return the table of baselines, and the place for the plot."""
    if not (economics := summary.get("economics")):
        return ""
    gas = _GAS_COLUMNS if any("gas_saved" in item for item in economics["baselines"].values()) else {}
    rows = []
    for name, item in economics["baselines"].items():
        values = {key: item[key] for key in COLUMNS} | {key: item.get(key, 0) / economics["years"] for key in gas}
        rows.append([name, *(_shown(key, value) for key, value in values.items())])
    items = ", ".join(f"{name.replace('_', ' ')} {cost:,.0f}" for name, cost in economics["investment"].items())
    caption = f"Investment: {items or 'none'}. The plot is against {economics['baseline']}."
    compared = table("economics", ["Against", *COLUMNS.values(), *gas.values()], rows)
    return f'<h2>Economics</h2>{compared}<p class="period">{escape(caption)}</p><div id="cash" class="money"></div>'


def cash_flow(economics: dict[str, Any]) -> dict[str, Any]:
    """Return the data of the plot."""
    yearly, first = economics["baselines"][economics["baseline"]]["yearly"], -economics["extra_investment"]
    return {
        "years": list(range(len(yearly) + 1)),
        "flows": [first, *(year["saving"] for year in yearly)],
        "totals": list(accumulate((year["present_value"] for year in yearly), initial=first)),
        "currency": economics["currency"],
    }
