"""The exergy analysis, as the summary and the report show it."""

from html import escape
from typing import Any

from cosim.results.hours import Hours

FIGURES = {"exergy_efficiency": ("", "Exergy efficiency"), "exergy_destruction": ("kWh", "Exergy destroyed")}
"""Each figure's unit and title."""
HEADLINES = {"exergy_efficiency": "Exergy delivered, over the net supply of it"}
_NOTICEABLE, _ROUNDING = 1e-3, 1e-7


def _system(hours: Hours) -> dict[str, Any]:
    destruction = hours.energy("exergy_supplied") - hours.energy("exergy_product")
    delivered, stored = hours.energy("exergy_delivered"), hours.energy("exergy_stored")
    supplied = delivered + stored + destruction
    amounts = {"supplied": supplied, "delivered": delivered, "stored": stored, "destruction": destruction}
    return amounts | {"efficiency": delivered / supplied if supplied > 1e-9 else None}


def figures(hours: Hours) -> dict[str, float]:
    """Return `FIGURES`, if the study asks for exergy."""
    system = _system(hours) if hours.names("exergy_delivered") else {}
    found = {name: system.get(name.removeprefix("exergy_")) for name in FIGURES}
    return {name: value for name, value in found.items() if value is not None}


def exergy_summary(hours: Hours, warnings: list[str]) -> dict[str, Any]:
    """Return the section `exergy` of the summary, in kWh, with the component that destroys most first."""
    if not hours.names("exergy_delivered"):
        return {}
    system, components = _system(hours), dict[str, dict[str, Any]]()
    amounts = ((hours.having(role).sum(axis=0) / 1000).tolist() for role in ("exergy_supplied", "exergy_product"))
    for column, supplied, product in zip(hours.names("exergy_supplied"), *amounts, strict=True):
        if max(supplied, product) > max(_ROUNDING * abs(system["supplied"]), 1e-9):
            efficiency = product / supplied if supplied > 1e-9 else None
            components[name := column.rpartition(".")[0]] = {"supplied": supplied, "product": product}
            components[name] |= {"destruction": supplied - product, "efficiency": efficiency}
            if product - supplied > _NOTICEABLE * max(product, abs(system["supplied"])):
                warnings.append(
                    f"{name} gives more exergy than it takes, which nothing can. Check its efficiency and "
                    "temperatures, and in a slave of your own the `quality` of each power."
                )
    ranked = sorted(components.items(), key=lambda item: -item[1]["destruction"])
    return {"exergy": system | {"components": dict(ranked)}}


def exergy_section(exergy: dict[str, Any]) -> str:
    """Return the report's table."""
    whole = exergy | {"product": exergy["delivered"]}

    def row(name: str, item: dict[str, Any]) -> str:
        share = item["destruction"] / exergy["destruction"] if exergy["destruction"] > 0 else None
        cells = [f"{item[key]:z,.0f}" for key in ("supplied", "product", "destruction")]
        cells += ["" if value is None else f"{100 * value:z.1f}" for value in (share, item["efficiency"])]
        return f"<tr><td>{escape(name)}</td>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>"

    titles = ("Supplied, kWh", "Product, kWh", "Destroyed or lost, kWh", "Share of that, %", "Efficiency, %")
    head = "".join(f"<th>{title}</th>" for title in ("Component", *titles))
    rows = "".join(row(*item) for item in [*exergy["components"].items(), ("Whole plant", whole)])
    return (
        '<h2>Exergy</h2><p class="period">Over the whole run.</p>'
        f'<div class="wide"><table id="exergy"><tr>{head}</tr>{rows}</table></div>'
    )
