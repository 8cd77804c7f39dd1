"""The exergy analysis, as the summary and the report show it."""

from collections.abc import Callable
from typing import Any

from cosim.extension.hours import Hours
from cosim.extension.system import Check, Figure, Summary, System
from cosim.results.page import remark, section, table
from cosim.results.wording import label

_NOTICEABLE, _ROUNDING = 1e-3, 1e-7


def _system(hours: Hours) -> dict[str, Any]:
    destruction = hours.energy("exergy_supplied") - hours.energy("exergy_product")
    delivered, stored = hours.energy("exergy_delivered"), hours.energy("exergy_stored")
    supplied = delivered + stored + destruction
    amounts = {"supplied": supplied, "delivered": delivered, "stored": stored, "destruction": destruction}
    return amounts | {"efficiency": delivered / supplied if supplied > 1e-9 else None}


def _of_system(name: str) -> Callable[[Hours], float | None]:
    return lambda hours: _system(hours)[name] if hours.names("exergy_delivered") else None


def exergy_summary(hours: Hours) -> dict[str, Any]:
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
    ranked = sorted(components.items(), key=lambda item: -item[1]["destruction"])
    return {"exergy": system | {"components": dict(ranked)}}


def _makers(summary: Summary) -> list[str]:
    """Return the components that give more exergy than they take."""
    exergy = summary.get("exergy", {"components": {}})
    return [
        name
        for name, item in exergy["components"].items()
        if -item["destruction"] > _NOTICEABLE * max(item["product"], abs(exergy["supplied"]))
    ]


def _section(summary: Summary) -> str:
    if not (exergy := summary.get("exergy")):
        return ""
    rows = []
    for name, item in [*exergy["components"].items(), ("Whole plant", exergy | {"product": exergy["delivered"]})]:
        share = item["destruction"] / exergy["destruction"] if exergy["destruction"] > 0 else None
        amounts = [f"{item[key]:z,.0f}" for key in ("supplied", "product", "destruction")]
        shares = ["" if value is None else f"{100 * value:z.1f}" for value in (share, item["efficiency"])]
        rows.append([label(name), *amounts, *shares])
    titles = ("Supplied, kWh", "Product, kWh", "Destroyed or lost, kWh", "Share of that, %", "Efficiency, %")
    return section("second-law", "Exergy", remark("Over the whole run."), table("exergy", ["Component", *titles], rows))


_EFFICIENCY = "Exergy delivered, over the net supply of it"
_IMPOSSIBLE = (
    "{name} gives more exergy than it takes, which nothing can. Check its efficiency and temperatures, and in a slave "
    "of your own the `quality` of each power."
)
EXERGY = System(
    figures=(
        Figure("exergy_efficiency", "", "Exergy efficiency", _of_system("efficiency"), _EFFICIENCY),
        Figure("exergy_destruction", "kWh", "Exergy destroyed", _of_system("destruction")),
    ),
    checks=[Check(_makers, _IMPOSSIBLE)],
    section=_section,
)
