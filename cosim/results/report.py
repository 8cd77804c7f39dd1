"""The report of a run."""

from html import escape
from typing import Any

from cosim.clock import Calendar
from cosim.results import exergy, solar_figures, station_figures
from cosim.results.charts import chart_data
from cosim.results.diagram import diagram
from cosim.results.money import cash_flow, money_headlines, money_section
from cosim.results.page import messages, page
from cosim.results.summary import FIGURES
from fmu.slave.contract import Array

_SHOWN_UNITS = {"degC": "°C"}


def headlines(summary: dict[str, Any]) -> list[tuple[str, str, str, str]]:
    """Return what an engineer asks first, each as a title, a value, its unit and a line of detail."""
    overall = summary["overall"]
    years = len(summary["yearly"])
    whole_years = years > 1 and summary["yearly"][-1]["hours"] >= 8760
    per, scale = (" a year", 1 / years) if whole_years else ("", 1.0)

    def detail(*names: str) -> str:
        figures = [(name, overall[name] * (scale if FIGURES[name][0] else 1)) for name in names if name in overall]
        words = [
            f"{name.replace('_cop', '').replace('_', ' ')} {_number(name, value)} {_unit(name)}"
            for name, value in figures
        ]
        return ", ".join(map(str.strip, words))

    compressor = detail("heating_cop", "cooling_cop")
    delivered = detail("heating", "cooling", "backup_heat") or detail("hot_water")
    details = {
        "seasonal_cop": ". Compressor alone: ".join(filter(None, ["With pumps, fans and backup", compressor])),
        "electricity": f"To deliver {delivered}" if delivered else "Of the whole plant",
        "unmet_hours": detail("unmet_load"),
        "operating_hours": "With air supplied to a zone: " + detail("free_cooling"),
        "discomfort_hours": "While operating, in the warmest zone",
        "setpoint_missed_hours": "While occupied, by EnergyPlus",
        "min_brine_temperature": "Hourly mean, into or out of the field",
        "max_brine_temperature": "Hourly mean, into or out of the field",
        "ground_drift": f"Mean borehole wall {'in the last year' if years > 1 else 'of the run'}, less the undisturbed",
        **solar_figures.HEADLINES,
        **station_figures.HEADLINES,
        **exergy.HEADLINES,
    }
    lines = []
    if (sizing := summary.get("sizing")) and "capacity" in sizing:
        lines += station_figures.sizing_headlines(sizing)
    elif sizing:
        when = f" in year {sizing['binding_year']}, at {sizing['binding_time']}" if sizing["binding_time"] else ""
        when = "" if sizing["binding_limit"] == "min_length" else when
        set_by = f"{sizing['total_length']:,.0f} m in all. Set by {sizing['binding_limit']}{when}"
        lines.append(("Borehole length", f"{sizing['length']:.1f}", "m", set_by))
        if "length_saved" in sizing:
            against = f"In all, against {sizing['baseline']}, which needs {sizing['baseline_length']:.1f} m"
            lines.append(("Length saved", f"{sizing['length_saved']:.1f}", "m", against))
    if comfort := summary.get("comfort"):
        rule = f"Under {comfort['max_discomfort_hours']:g} h a year above {comfort['comfort_limit']:g} °C passes"
        lines.append(("Comfort", comfort["verdict"], "", rule))
    lines += money_headlines(summary["economics"]) if "economics" in summary else []
    for name, text in details.items():
        if name in overall:
            summed = FIGURES[name][0] in ("kWh", "h", "m3", "kg")
            value = _number(name, overall[name] * (scale if summed else 1))
            lines.append((FIGURES[name][1], value, _unit(name) + (per if summed else ""), text))
    error = f"{100 * summary['energy_balance_error']:.4f}"
    return [*lines, ("Energy balance error", error, "%", "Of the heat moved")]


def render(summary: dict[str, Any], calendar: Calendar, columns: list[str], values: Array) -> str:
    """Return the page."""
    versions = ", ".join(f"{name} {number}" for name, number in summary["versions"].items())
    cards = "".join(
        f'<div class="card"><h3>{escape(name)}</h3><p><b>{value}</b> {escape(unit)}</p>'
        f"<small>{escape(detail)}</small></div>"
        for name, value, unit, detail in headlines(summary)
    )
    economics = summary.get("economics")
    body = f"""<p class="period">{calendar.dates[0]} to {calendar.dates[-1]}, {calendar.hours:,} hours.
{escape(versions)}</p>
<section id="headlines">{cards}</section>
{messages(summary["warnings"], summary["notes"])}
{money_section(economics) if economics else ""}
{exergy.exergy_section(summary["exergy"]) if "exergy" in summary else ""}
<h2>Hour by hour</h2><p class="period">Drag across a plot to zoom all of them; double-click to zoom out.</p>
<section id="charts"></section>
<h2>Plant</h2>{diagram(summary)}
<h2>Year by year</h2>{_yearly_table(summary["yearly"])}"""
    data = chart_data(summary, calendar, columns, values) | {"cashFlow": economics and cash_flow(economics)}
    return page(summary, body, data, "report.js")


def _number(name: str, value: float) -> str:
    unit = FIGURES[name][0]
    if name == "exergy_efficiency":
        return f"{value:z.3f}"
    if unit == "K":
        return f"{value:+.1f}"
    return f"{value:,.{2 if unit == '' else 1 if unit == 'degC' or (0 < abs(value) < 10 and value % 1) else 0}f}"


def _unit(name: str) -> str:
    return _SHOWN_UNITS.get(FIGURES[name][0], FIGURES[name][0])


def _yearly_table(yearly: list[dict[str, float]]) -> str:
    names = [name for name in FIGURES if any(name in year for year in yearly) and name != "mean_wall_temperature"]
    head = "".join(f"<th>{FIGURES[name][1]}<br><small>{_unit(name)}</small></th>" for name in names)
    rows = "".join(
        f"<tr><td>{year['year']}</td>"
        + "".join(f"<td>{_number(name, year[name]) if name in year else ''}</td>" for name in names)
        + "</tr>"
        for year in yearly
    )
    return f'<div class="wide"><table><tr><th>Year</th>{head}</tr>{rows}</table></div>'
