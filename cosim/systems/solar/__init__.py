"""Plants with collectors, tanks or photovoltaics: their figures, and the sizing of an array and a battery."""

import numpy as np

from cosim.extension.hours import COOLING, ELECTRICITY, HEATING, Hours, energy_of, over
from cosim.extension.system import Figure, Headline, Line, Summary, System
from cosim.loading.study import Study
from cosim.results.folder import Results
from cosim.results.wording import rounded
from cosim.systems.solar.wiring import complete_solar

_PERFORMANCE = "Heating, cooling and hot water, over all electricity and gas"
_FRACTION = "Of heating and hot water, straight from the sun"


def _performance_factor(hours: Hours) -> float | None:
    if not hours.names("solar_heat", "hot_water", "peak_heat") or (used := hours.energy(*ELECTRICITY, "gas")) <= 1e-6:
        return None
    return (hours.energy(*HEATING, "hot_water") + hours.energy(*COOLING)) / used


def _solar_fraction(hours: Hours) -> float | None:
    heat = hours.energy(*HEATING, "hot_water") if hours.names("solar_heat") and hours.names("solar_use") else 0.0
    if heat <= 1e-6:
        return None
    return min(max(hours.energy("solar_use"), 0.0) / max(heat + hours.energy("tank_loss"), heat), 1.0)


def _net_electricity(hours: Hours) -> float | None:
    both = hours.names("generation") and hours.names(*ELECTRICITY)
    return hours.energy(*ELECTRICITY) - hours.energy("generation") if both else None


def _describe(study: Study, results: Results) -> None:
    """Name the collectors and the stores in the report's first sentence."""
    for item in study.components.values():
        settings, phrases = dict(item.settings), results.design.phrases
        if "collector" in item.kind and settings.get("modules"):
            phrases.append(
                f"{settings['modules']} {'PV/T' if 'pvt' in item.kind else 'solar'} "
                f"collector{'s' * (settings['modules'] > 1)}"
            )
        elif item.kind.endswith("_tank") and settings.get("volume"):
            phrases.append(f"a {item.kind.replace('_', ' ')} of {rounded(settings['volume'])} m³")
        elif item.kind in ("pv_array", "battery"):
            phrases.append("a battery" if item.kind == "battery" else "a PV array")


def _headlines(summary: Summary) -> list[Headline]:
    if "capacity" not in (sizing := summary.get("sizing", {})):
        return []
    unmet = f"{sizing['unmet_share']:.1%} of the worst year's hours are unmet"
    return [
        ("PV array", f"{sizing['rated_power'] / 1e3:,.5g}", "kW", f"The cheapest pair found; {unmet}"),
        ("Battery", f"{sizing['capacity'] / 3.6e6:,.5g}", "kWh", f"Nominal, which is {sizing['capacity']:.6g} J"),
    ]


SYSTEM = System(
    wiring=complete_solar,
    slaves=("fmu.solar", "fmu.electric"),
    figures=(
        Figure("seasonal_performance_factor", "", "Performance factor", _performance_factor, _PERFORMANCE),
        Figure("solar_fraction", "", "Solar fraction", _solar_fraction, _FRACTION),
        Figure("solar_heat", "kWh", "Solar heat", energy_of("solar_heat"), "From the collectors, wherever it went"),
        Figure("hot_water", "kWh", "Hot water", energy_of("hot_water"), "At the taps"),
        Figure("net_electricity", "kWh", "Net electricity", _net_electricity, "Used, less made"),
        Figure("min_tank_temperature", "degC", "Coldest tank", over("tank", np.min)),
        Figure("mean_tank_temperature", "degC", "Mean tank", over("tank", np.mean), "Of the water"),
        Figure("max_tank_temperature", "degC", "Warmest tank", over("tank", np.max)),
    ),
    compared=("solar_fraction", "seasonal_performance_factor", "net_electricity", "mean_tank_temperature"),
    lines=(
        Line("Solar heat", "Collected", ("solar_heat",), "orange"),
        Line("Solar heat", "Into the tank's coil", ("solar_use",), "red"),
    ),
    size="cosim.systems.solar.sizing:size_solar",
    headlines=_headlines,
    review=_describe,
)
