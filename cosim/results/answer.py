"""The top of a report: the answer in three sentences, and the few figures that matter most."""

from collections.abc import Sequence
from html import escape

from cosim.extension.system import Headline, Summary, System, duties
from cosim.results.design import Design
from cosim.results.figures import all_figures
from cosim.results.page import cards
from cosim.results.wording import dual, label, rounded

_MOST_TILES = 6
_FIRST = (
    "Boreholes", "Borehole length", "Comfort", "PV array", "Battery", "Whole building: energy saved",
    "Net present value", "Solar fraction", "Seasonal COP", "Performance factor", "Coldest brine", "Warmest brine",
    "Gas saved", "Payback", "Electricity", "Gas burnt",
)  # fmt: skip
"""How the titles of tiles begin, by their rank."""
_GIVES = {"heating": "heating", "cooling": "cooling", "hot_water": "hot water"}


def answer(summary: Summary, design: Design, headlines: list[Headline], own: Sequence[System]) -> str:
    """Return the sentences and the tiles. A user's `own` systems get up to two."""
    ranked = [next((line for line in headlines if line[0].startswith(title)), None) for title in _FIRST]
    chosen = [line for line in ranked if line]
    if any(line[0] == "Seasonal COP" for line in chosen):
        chosen = [line for line in chosen if line[0] != "Performance factor"]
    ours = {item.title for item in all_figures().values()}
    users = [line for line in headlines if line[0] in {item.title for item in all_figures(own).values()} - ours][:2]
    chosen = list(dict.fromkeys([*chosen[: _MOST_TILES - len(users)], *users, *headlines]))
    sentences = [_what_it_is(design), _what_it_does(summary), _whether_it_pays(summary)]
    count, status = len(summary["warnings"]), ""
    if count:
        said = f"Warning: {summary['warnings'][0]}" + f" See Checks for {count - 1} more." * (count > 1)
        status = f'<p class="warning">{escape(said)}</p>'
    return f'<p id="answer">{" ".join(sentences)}</p>{cards(chosen[:_MOST_TILES])}{status}'


def listing(items: list[str]) -> str:
    """Return "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def _what_it_is(design: Design) -> str:
    parts = design.phrases or list(dict.fromkeys(f"a {row[1].lower()}" for row in design.equipment))[:4]
    return dual(f"The plant has {listing(parts)}.", "heat") if parts else "The study has no plant to size."


def _what_it_does(summary: Summary) -> str:
    overall = summary["overall"]
    years = overall["hours"] / 8760
    when, share = (
        ("a year", 1 / round(years))
        if abs(years - round(years)) < 0.01 < years - 0.5
        else (f"{overall['hours'] // 24} days", 1.0)
    )

    def amounts(names: dict[str, str], about: str) -> list[str]:
        found = [(title, overall[name] * share) for name, title in names.items() if overall.get(name, 0) * share >= 0.5]
        return [dual(f"{rounded(value)} kWh of {title}", about) for title, value in found]

    uses = amounts({"electricity": "electricity"}, "electricity") + amounts({"gas": "gas"}, "heat")
    processes: dict[str, str] = {name: all_figures()[name].title.lower() for name in duties() if name in overall}
    if gives := amounts(processes or _GIVES, "heat"):
        ending = f" for {listing(uses)}" if uses else ""
        others = [f"makes {item}" for item in amounts({"generation": "electricity"}, "electricity")]
        others += [f"leaves {item} unmet" for item in amounts({"unmet_load": "demand"}, "heat")]
        return f"In {when} it gives {listing(gives)}{ending}{f', and {listing(others)}' * bool(others)}."
    if moved := amounts({"heat_into_ground": "heat in", "heat_from_ground": "heat out"}, "heat"):
        return f"In {when} the ground has {listing(moved)}."
    return f"It was run for {overall['hours'] // 24:,} days."


def _whether_it_pays(summary: Summary) -> str:
    if economics := summary.get("economics"):
        money, extra = economics["currency"], economics["extra_investment"]
        costs = (
            f"costs {abs(extra):,.0f} {money} {'more' if extra >= 0 else 'less'} to build"
            if extra
            else "costs the same to build"
        )
        saving = economics["first_year_saving"]
        runs = f"{abs(saving):,.0f} {money} a year {'less' if saving >= 0 else 'more'} to run"
        pays = economics["payback"]
        back = (
            ""
            if extra <= 0
            else f", which pays back in {pays:.1f} years"
            if pays
            else f", which does not pay back in {economics['years']} years"
        )
        return dual(" ".join(f"Against “{label(economics['baseline']).lower()}” it {costs} and {runs}{back}.".split()))
    if "ground_drift" in summary["overall"]:
        drift = summary["overall"]["ground_drift"]
        return dual(
            f"The ground at the boreholes ends {abs(drift):.1f} K {'warmer' if drift > 0 else 'colder'} than it began."
        )
    return "No prices were applied."
