"""The report of a run."""

from collections.abc import Sequence

from cosim.clock import Calendar
from cosim.extension.system import Figure, Headline, Summary, System
from cosim.results.answer import answer
from cosim.results.design import Design, Rows, amount
from cosim.results.diagram import diagram
from cosim.results.figures import all_figures, all_systems, left_out
from cosim.results.money import money_headlines, money_section
from cosim.results.months import Total, months
from cosim.results.page import messages, remark, section, table
from cosim.results.wording import label, printed, rounded

_MOST_COLUMNS = 11  # Across a page.
_PROGRAMS = {"python": "Python", "energyplus": "EnergyPlus"}
_ZOOMING = (
    '<p class="period">A band is the range of each month, or within a year of each day, and a line is the mean. '
    '<span class="on-screen">Drag across a plot to zoom in to the hours; double-click to zoom out.</span></p>'
)
_ORIGINS = 'A value is assumed if the study leaves it to the default, or has a comment with "assumed" beside it.'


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
        if name in overall and figure.detail is not None and name not in left_out(summary["settings"]):
            value, per = shown(name)
            detail = figure.detail if isinstance(figure.detail, str) else figure.detail(summary, listed)
            lines.append((figure.title, value, _unit(figure) + per, detail))
    error = f"{100 * summary['energy_balance_error']:.4f}"
    return [*lines, ("Energy balance error", error, "%", "Of the heat moved")]


def render(
    summary: Summary, calendar: Calendar, total: Total, design: Design, own: Sequence[System], drawn: str
) -> str:
    """Return the page's body, in the order of a designer's report. `drawn` is HTML that the systems have added."""
    versions = ", ".join(f"{_PROGRAMS.get(name, name)} {number}" for name, number in summary["versions"].items())
    lines = headlines(summary, own)
    figures = {name: item for name, item in all_figures(own).items() if name not in left_out(summary["settings"])}
    whole_building, *sections = (system.section(summary) or "" for system in all_systems(own) if system.section)
    parts = [
        remark(f"{calendar.dates[0]} to {calendar.dates[-1]}. Simulated with {versions}."),
        answer(summary, design, lines, own),
        section("design", "The design", _parts(design), drawn, diagram(summary)),
        whole_building,
        section("months", "Month by month", months(summary, calendar, total, design)),
        section(
            "long-term",
            "The long term" if summary["yearly"][1:] else "Through the run",
            _ZOOMING,
            '<div id="charts"></div>',
            _yearly_table(summary["yearly"], figures),
        ),
        money_section(summary),
        *sections,
        section(
            "checks", "Checks", messages(summary["warnings"], summary["notes"]), _all_figures(lines), _series(summary)
        ),
        section("assumptions", "Assumptions", remark(_ORIGINS), _side_by_side("assumed", design.assumptions)),
    ]
    return "\n".join(parts)


def _side_by_side(name: str, tables: dict[str, Rows]) -> str:
    listed = (
        table(f"{name}-{number}", [], rows, title, words=True)
        for number, (title, rows) in enumerate(tables.items())
        if rows
    )
    return f'<div class="columns">{"".join(listed)}</div>' if tables else ""


def _parts(design: Design) -> str:
    equipment = table("equipment", ["Name", "Kind", "Size"], design.equipment, "Equipment", words=True)
    return _side_by_side("part", design.tables) + (equipment if design.equipment else "")


def _all_figures(lines: list[Headline]) -> str:
    rows = [(title, f"{value} {unit}".strip(), detail) for title, value, unit, detail in lines]
    return table("figures", [], rows, "All figures", words=True)


def _series(summary: Summary) -> str:
    rows = []
    for name, read in summary["series"].items():
        apart = "months" if read["interval"] == "month" else f"of {rounded(read['interval'] / 60)} min"
        total = "" if read["total"] is None else f"{rounded(read['total'])} {printed(read['total_unit'])}"
        extremes = [amount(float(f"{read[key]:.4g}"), read["unit"]) for key in ("lowest", "peak")]
        source, span = f"{read['file']}, {read['column']}", f"{read['first']} to {read['last']}"
        rows.append(
            (label(name), source, f"{read['rows']:,} {apart}", span, printed(read["read_as"] or "SI"), total, *extremes)
        )
    titles = ["Signal", "From", "Rows", "First and last", "Read as", "First year's total", "Lowest", "Peak"]
    return table("series", titles, rows, "How each series was read", words=True) if rows else ""


def _number(figure: Figure, value: float) -> str:
    unit = figure.unit
    if figure.name == "exergy_efficiency":
        return f"{value:z.3f}"
    if unit == "K":
        return f"{value:+.1f}"
    return f"{value:,.{2 if unit == '' else 1 if unit == 'degC' or (0 < abs(value) < 10 and value % 1) else 0}f}"


def _unit(figure: Figure) -> str:
    return printed(figure.unit)


def _yearly_table(yearly: list[dict[str, float]], figures: dict[str, Figure]) -> str:
    shown = [item for name, item in figures.items() if item.in_table and any(name in year for year in yearly)]
    shown = [item for item in shown if item.name != "hours" and any(year.get(item.name) for year in yearly)]
    count = -(-len(shown) // _MOST_COLUMNS)
    parts = [shown[len(shown) * part // count : len(shown) * (part + 1) // count] for part in range(count)]
    return "".join(_years(f"yearly{number or ''}", yearly, part) for number, part in enumerate(parts))


def _years(name: str, yearly: list[dict[str, float]], shown: list[Figure]) -> str:
    titles = [", ".join(filter(None, [item.title, _unit(item)])) for item in shown]
    rows = [
        [str(year["year"]), *(_number(item, year[item.name]) if item.name in year else "" for item in shown)]
        for year in yearly
    ]
    return table(name, ["Year", *titles], rows, "Year by year" if name == "yearly" else "")
