"""The whole building, as the user gave it and with the plant: its section of the summary and of the report."""

from dataclasses import dataclass
from typing import Any

from cosim.extension.system import Check, Headline, Summary, System
from cosim.results.page import section, table
from energyplus_models.meters import Meters

FUELS = {
    "electricity": "Electricity",
    "gas": "Gas",
    "other_fuels": "Other fuels",
    "district": "District heat and cooling",
}
_SIDES = ("before", "after")
_WORSE_SHARE, _WORSE_HOURS = 0.01, 2.0  # Of the hours run. Less is the engine's own scatter.


@dataclass(frozen=True)
class Side:
    """What one run of the engine used, and how well it kept its zones."""

    meters: Meters
    setpoint_missed_hours: float
    severe_errors: int

    def figures(self) -> dict[str, Any]:
        """Return it as the summary has it."""
        totals = {fuel: float(self.meters.daily[fuel].sum()) for fuel in FUELS}
        peak = {"peak_electricity": self.meters.peak_electricity, "setpoint_missed_hours": self.setpoint_missed_hours}
        return totals | peak | {"end_uses": self.meters.end_uses}


def whole_building(before: Side, after: Side) -> dict[str, Any]:
    """Return the summary's section."""
    hours = 24 * len(before.meters.daily["electricity"])
    return {"hours": hours, "before": before.figures(), "after": after.figures()}


def _energy(side: dict[str, Any]) -> float:
    return float(sum(side[fuel] for fuel in FUELS))


def _headlines(summary: Summary) -> list[Headline]:
    if not (whole := summary.get("whole_building")):
        return []
    before, after = (whole[side] for side in _SIDES)
    changes = [
        f"{title.lower()} {before[fuel]:,.0f} to {after[fuel]:,.0f}"
        for fuel, title in FUELS.items()
        if before[fuel] or after[fuel]
    ]
    lines = [
        ("Whole building: energy saved", _saved(_energy(before), _energy(after)), "%", f"In kWh: {', '.join(changes)}")
    ]
    for name, title, unit in (("cost", "cost", summary.get("economics", {}).get("currency", "")), ("co2", "CO2", "kg")):
        if before.get(name) is not None and after.get(name) is not None:
            detail = f"In the first year: {before[name]:,.0f} to {after[name]:,.0f} {unit}".strip()
            lines.append((f"Whole building: {title} saved", _saved(before[name], after[name]), "%", detail))
    return lines


def _saved(before: float, after: float) -> str:
    return f"{100 * (1 - after / before):z.1f}" if before > 0 else "none"


def _section(summary: Summary) -> str:
    if not (whole := summary.get("whole_building")):
        return ""
    before, after = (whole[side] for side in _SIDES)
    rows = {
        f"{title}, kWh": (before[fuel], after[fuel]) for fuel, title in FUELS.items() if before[fuel] or after[fuel]
    }
    rows["Peak electricity, kW"] = before["peak_electricity"] / 1000, after["peak_electricity"] / 1000
    rows["Occupied hours off set point"] = before["setpoint_missed_hours"], after["setpoint_missed_hours"]
    money = f"Energy cost in the first year, {summary.get('economics', {}).get('currency', '')}".strip(", ")
    for name, title in (("cost", money), ("co2", "CO2 in the first year, kg")):
        if before.get(name) is not None and after.get(name) is not None:
            rows[title] = before[name], after[name]
    uses = {}
    for end_use in before["end_uses"] | after["end_uses"]:
        for fuel, title in FUELS.items():
            pair = tuple(side["end_uses"].get(end_use, {}).get(fuel, 0.0) for side in (before, after))
            if any(pair):
                uses[f"{end_use.replace('_', ' ').capitalize()}: {title.lower()}, kWh"] = pair
    period = f'<p class="period">Over the {whole["hours"]:,} hours that EnergyPlus ran, by its own meters.</p>'
    return section(
        "before-and-after",
        "Before and after",
        period,
        f'<div class="columns">{_table("whole-building", rows)}{_table("end-uses", uses)}</div>',
    )


def _table(name: str, rows: dict[str, Any]) -> str:
    def cells(before: float, after: float) -> list[str]:
        digits = 1 if max(before, after) < 100 else 0
        return [f"{before:z,.{digits}f}", f"{after:z,.{digits}f}", f"{after - before:+z,.{digits}f}"]

    titles = ["End use" if name == "end-uses" else "Whole building", "Before", "After", "Change"]
    return table(name, titles, [[title, *cells(*pair)] for title, pair in rows.items()])


def _less_comfortable(summary: Summary) -> bool:
    if not (whole := summary.get("whole_building")):
        return False
    worse: float = whole["after"]["setpoint_missed_hours"] - whole["before"]["setpoint_missed_hours"]
    return worse > max(_WORSE_SHARE * float(whole["hours"]), _WORSE_HOURS)


WHOLE_BUILDING = System(
    headlines=_headlines,
    section=_section,
    checks=(
        Check(
            _less_comfortable,
            "The building is less comfortable than before: {whole_building[after][setpoint_missed_hours]:,.0f} "
            "occupied hours off set point, against {whole_building[before][setpoint_missed_hours]:,.0f}. Part of the "
            "saving is heat that is not given. Enlarge the heat pumps or the field, or raise the loop's temperatures.",
        ),
    ),
)
