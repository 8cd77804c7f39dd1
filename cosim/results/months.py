"""The first year, month by month."""

import calendar as names
from collections.abc import Callable, Iterable

import numpy as np

from cosim.clock import Calendar
from cosim.extension.hours import COOLING, ELECTRICITY, HEATING
from cosim.extension.system import Summary, duties
from cosim.results.design import Design
from cosim.results.figures import all_figures
from cosim.results.page import COLOURS, Plot, figure, remark, table
from cosim.results.wording import US_HEAT, rounded
from fmu.slave.contract import Array

Total = Callable[[Iterable[str]], Array]
"""Returns the hourly sum of some columns."""
_ENERGIES = {
    "Heating": (HEATING, "red"), "Hot water": (("hot_water",), "brown"), "Cooling": (COOLING, "blue"),
    "Solar heat": (("solar_heat",), "orange"), "Gas burnt": (("gas",), "grey"), "Electricity": (ELECTRICITY, "green"),
    "Electricity made": (("generation",), "orange"), "Unmet load": (("unmet",), "black"),
}  # fmt: skip


def months(summary: Summary, calendar: Calendar, total: Total, design: Design) -> str:
    """Return the plot and the table."""
    days = calendar.days[: calendar.year_starts()[1]]
    firsts = 24 * np.flatnonzero(np.diff([month for month, _ in days], prepend=0))
    titles = [names.month_abbr[days[hour // 24][0]] for hour in firsts]
    if len(titles) > 12:  # The year began within a month.
        titles[0], titles[-1] = f"{titles[0]} from {days[0][1]}", f"{titles[-1]} to {days[-1][1]}"

    def power(roles: Iterable[str]) -> Array:
        return total(name for name, role in summary["roles"].items() if role in roles)[: 24 * len(days)]

    kinds = {all_figures()[role].title: ((role,), "brown") for role in duties()} | _ENERGIES
    powers = {title: power(roles) for title, (roles, _) in kinds.items()}
    ground = power(["ground_heat"])
    powers |= {"Into the ground": ground.clip(min=0), "From the ground": (-ground).clip(min=0)}
    energies = {title: np.add.reduceat(values, firsts) / 1000 for title, values in powers.items() if values.max() > 1}
    columns = {f"{title}, kWh": [*map(_energy, values), _energy(values.sum())] for title, values in energies.items()}
    if design.limited:
        brine = np.array([total([name])[: 24 * len(days)] for name in design.limited])
        for title, extreme in (("Coldest", np.minimum), ("Warmest", np.maximum)):
            values = extreme.reduceat(extreme.reduce(brine), firsts)
            columns[f"{title} brine, °C"] = [f"{value:z.1f}" for value in (*values, extreme.reduce(values))]
    if not columns:
        return ""
    colours = {title: colour for title, (_, colour) in kinds.items()}
    drawn = {title: values for title, values in energies.items() if title in colours} or energies
    colours |= {"Into the ground": "red", "From the ground": "blue"}

    def plot(unit: str, factor: float) -> Plot:
        bars = [
            {
                "type": "bar",
                "name": title,
                "x": titles,
                "y": (factor * values).round(1).tolist(),
                "marker": {"color": COLOURS[colours[title]]},
            }
            for title, values in drawn.items()
        ]
        return bars, {"yaxis": {"title": {"text": unit}}, "showlegend": True, "hovermode": "x"}

    rows = zip([*titles, "All"], *columns.values(), strict=True)
    brine_is = f" The brine is that {design.limited_as}." if design.limited else ""
    chart = figure("monthly", *plot("kWh", 1.0), 300, plot(*US_HEAT["kWh"][:2])) if drawn else ""
    return (
        remark(("The first year." if len(days) >= 365 else "The whole run.") + brine_is)
        + chart
        + table("by-month", ["Month", *columns], rows)
    )


def _energy(value: float) -> str:
    return rounded(round(value, 1), 2)
