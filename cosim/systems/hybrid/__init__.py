"""Plants that share the load between the ground and a cooler or a boiler: their wiring and their figures."""

from cosim.clock import HOUR
from cosim.extension.hours import energy_of, over
from cosim.extension.system import Figure, Headline, Line, Summary, System
from cosim.results.wording import label
from cosim.systems.hybrid.wiring import join_boilers


def _headlines(summary: Summary) -> list[Headline]:
    if not (found := summary.get("sizing", {}).get("auxiliary")):
        return []
    currency = summary["settings"]["economics"]["currency"]
    least = found["trials"][0]
    other = f"{least['cost']:,.0f}" if least["cost"] is not None else "no length will do"
    detail = (
        f"{label(found['setting'].removeprefix('components.'))}. Over its life the plant costs {found['cost']:,.0f} "
        f"{currency}; at {least['value']:,.0f}, {other}"
    )
    return [("Cheapest split", f"{found['value']:,.0f}", found["unit"], detail)]


SYSTEM = System(
    wiring=join_boilers,
    figures=(
        Figure("peak_heat", "kWh", "Peak boiler", energy_of("peak_heat"), "The part of the heating that it gave"),
        Figure(
            "rejected_heat", "kWh", "Heat to the air", energy_of("rejected_heat"), "Net, through coolers and towers"
        ),
        Figure(
            "water_use", "m3", "Water", over("water", lambda flows: HOUR * flows.sum()), "Evaporated and blown down"
        ),
    ),
    lines=(
        Line("Building", "Peak boiler", ("peak_heat",), "orange"),
        Line("Heat to the air", "Coolers", ("rejected_heat",), "blue"),
    ),
    headlines=_headlines,
)
