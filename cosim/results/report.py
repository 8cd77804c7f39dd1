"""The report of a run."""

from collections.abc import Sequence
from html import escape

from cosim.clock import Calendar
from cosim.extension.system import Figure, Headline, Summary, System
from cosim.results.charts import chart_data
from cosim.results.diagram import diagram
from cosim.results.figures import all_figures, all_systems
from cosim.results.money import cash_flow, money_headlines
from cosim.results.page import cards, messages, page, table
from fmu.slave.contract import Array

_SHOWN_UNITS = {"degC": "°C"}


def headlines(summary: Summary, own: Sequence[System] = ()) -> list[Headline]:
    """Return what an engineer asks first. `own` are the user's systems."""
    overall, figures, years = summary["overall"], all_figures(own), len(summary["yearly"])
    whole_years = years > 1 and summary["yearly"][-1]["hours"] >= 8760

    def shown(name: str) -> tuple[str, str]:
        """Return a figure, as the mean of a year if it adds up, and the words that say so."""
        yearly = whole_years and figures[name].unit in ("kWh", "h", "m3", "kg")
        return _number(figures[name], overall[name] * (1 / years if yearly else 1)), " a year" if yearly else ""

    def listed(*names: str) -> str:
        labels = {name: name.replace("_cop", "").replace("_", " ") for name in names if name in overall}
        return ", ".join(f"{label} {shown(name)[0]} {_unit(figures[name])}".strip() for name, label in labels.items())

    lines = [line for system in all_systems(own) if system.headlines for line in system.headlines(summary)]
    if comfort := summary.get("comfort"):
        rule = f"Under {comfort['max_discomfort_hours']:g} h a year above {comfort['comfort_limit']:g} °C passes"
        lines.append(("Comfort", comfort["verdict"], "", rule))
    lines += money_headlines(summary["economics"]) if "economics" in summary else []
    for name, figure in figures.items():
        if name in overall and figure.detail is not None:
            value, per = shown(name)
            detail = figure.detail if isinstance(figure.detail, str) else figure.detail(summary, listed)
            lines.append((figure.title, value, _unit(figure) + per, detail))
    error = f"{100 * summary['energy_balance_error']:.4f}"
    return [*lines, ("Energy balance error", error, "%", "Of the heat moved")]


def render(
    summary: Summary, calendar: Calendar, columns: list[str], values: Array, own: Sequence[System], drawn: str
) -> str:
    """Return the page. `drawn` is HTML that the systems have added."""
    versions = ", ".join(f"{name} {number}" for name, number in summary["versions"].items())
    economics = summary.get("economics")
    body = f"""<p class="period">{calendar.dates[0]} to {calendar.dates[-1]}, {calendar.hours:,} hours.
{escape(versions)}</p>
{cards(headlines(summary, own))}
{messages(summary["warnings"], summary["notes"])}
{"".join(system.section(summary) or "" for system in all_systems(own) if system.section)}
{drawn}
<h2>Hour by hour</h2><p class="period">Drag across a plot to zoom all of them; double-click to zoom out.</p>
<section id="charts"></section>
<h2>Plant</h2>{diagram(summary)}
<h2>Year by year</h2>{_yearly_table(summary["yearly"], all_figures(own))}"""
    data = chart_data(summary, calendar, columns, values) | {"cashFlow": economics and cash_flow(economics)}
    return page(summary, body, data, "report.js")


def _number(figure: Figure, value: float) -> str:
    unit = figure.unit
    if figure.name == "exergy_efficiency":
        return f"{value:z.3f}"
    if unit == "K":
        return f"{value:+.1f}"
    return f"{value:,.{2 if unit == '' else 1 if unit == 'degC' or (0 < abs(value) < 10 and value % 1) else 0}f}"


def _unit(figure: Figure) -> str:
    return _SHOWN_UNITS.get(figure.unit, figure.unit)


def _yearly_table(yearly: list[dict[str, float]], figures: dict[str, Figure]) -> str:
    shown = [item for name, item in figures.items() if item.in_table and any(name in year for year in yearly)]
    titles = [f"{escape(item.title)}<br><small>{escape(_unit(item))}</small>" for item in shown]
    rows = [
        [str(year["year"]), *(_number(item, year[item.name]) if item.name in year else "" for item in shown)]
        for year in yearly
    ]
    return table("yearly", ["Year", *titles], rows)
