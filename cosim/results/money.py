"""The economics as the report shows them."""

from html import escape
from itertools import accumulate
from typing import Any

_COLUMNS = {
    "extra_investment": "Extra investment",
    "first_year_saving": "First year's saving",
    "npv": "NPV",
    "irr": "IRR, %",
    "payback": "Payback, years",
    "discounted_payback": "Discounted payback, years",
    "co2_saved": "CO2 saved, t",
}


def _shown(name: str, value: float | None) -> str:
    if value is None:
        return "never" if "payback" in name else "none" if name == "irr" else "not given"
    scale = {"irr": 100, "co2_saved": 1e-3}.get(name, 1)
    return f"{value * scale:,.{1 if scale != 1 or 'payback' in name else 0}f}"


def money_headlines(economics: dict[str, Any]) -> list[tuple[str, str, str, str]]:
    """Return the lines of `report.headlines` on the first baseline."""
    shown = {name: _shown(name, economics[name]) for name in _COLUMNS}
    against = f"Over {economics['years']} years, against {economics['baseline']}"
    years = "" if economics["payback"] is None else "years"
    return [
        ("Net present value", shown["npv"], economics["currency"], against),
        ("Payback", shown["payback"], years, f"Discounted: {shown['discounted_payback']}"),
    ]


def money_section(economics: dict[str, Any]) -> str:
    """Return the table of baselines, and the place for the plot."""
    head = "".join(f"<th>{title}</th>" for title in ("Against", *_COLUMNS.values()))
    rows = "".join(
        f"<tr><td>{escape(name)}</td>" + "".join(f"<td>{_shown(key, item[key])}</td>" for key in _COLUMNS) + "</tr>"
        for name, item in economics["baselines"].items()
    )
    items = ", ".join(f"{name.replace('_', ' ')} {cost:,.0f}" for name, cost in economics["investment"].items())
    caption = f"Investment: {items or 'none'}. The plot is against {economics['baseline']}."
    return (
        f'<h2>Economics</h2><div class="wide"><table id="economics"><tr>{head}</tr>{rows}</table></div>'
        f'<p class="period">{escape(caption)}</p><div id="cash" class="money"></div>'
    )


def cash_flow(economics: dict[str, Any]) -> dict[str, Any]:
    """Return the data of the plot."""
    yearly, first = economics["baselines"][economics["baseline"]]["yearly"], -economics["extra_investment"]
    return {
        "years": list(range(len(yearly) + 1)),
        "flows": [first, *(year["saving"] for year in yearly)],
        "totals": list(accumulate((year["present_value"] for year in yearly), initial=first)),
        "currency": economics["currency"],
    }
