"""The figures of plants with collectors, tanks or hot water."""

from cosim.results.hours import COOLING, ELECTRICITY, HEATING, Hours

FIGURES = {
    "seasonal_performance_factor": ("", "Performance factor"),
    "solar_fraction": ("", "Solar fraction"),
    "solar_heat": ("kWh", "Solar heat"),
    "hot_water": ("kWh", "Hot water"),
    "net_electricity": ("kWh", "Net electricity"),
    "min_tank_temperature": ("degC", "Coldest tank"),
    "mean_tank_temperature": ("degC", "Mean tank"),
    "max_tank_temperature": ("degC", "Warmest tank"),
}
"""Each figure's unit and title."""
HEADLINES = {
    "seasonal_performance_factor": "Heating, cooling and hot water, over all electricity and gas",
    "solar_fraction": "Of heating and hot water, straight from the sun",
    "solar_heat": "From the collectors, wherever it went",
    "hot_water": "At the taps",
    "net_electricity": "Used, less made",
    "mean_tank_temperature": "Of the water",
}


def figures(hours: Hours) -> dict[str, float]:
    """Return those of `FIGURES` that the plant has something for."""
    found = {role: hours.energy(role) for role in ("solar_heat", "hot_water") if hours.names(role)}
    heat, used = hours.energy(*HEATING, "hot_water"), hours.energy(*ELECTRICITY, "gas")
    if found and used > 1e-6:
        found["seasonal_performance_factor"] = (heat + hours.energy(*COOLING)) / used
    if hours.names("solar_heat") and hours.names("solar_use") and heat > 1e-6:
        solar = hours.energy("solar_use")
        found["solar_fraction"] = min(max(solar, 0.0) / max(heat + hours.energy("tank_loss"), heat), 1.0)
    if hours.names("generation") and hours.names(*ELECTRICITY):
        found["net_electricity"] = hours.energy(*ELECTRICITY) - hours.energy("generation")
    if (water := hours.having("tank")).size:
        found |= {f"{name}_tank_temperature": float(getattr(water, name)()) for name in ("min", "mean", "max")}
    return found
