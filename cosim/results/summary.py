"""The figures of summary.json."""

import platform
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

import numpy as np

from cosim.master.master import Recording
from cosim.plant.graph import Plant
from cosim.results import exergy, solar_figures, station_figures
from cosim.results.hours import COOLING, ELECTRICITY, HEATING, Hours
from cosim.study.loading import Study
from fmu.slave.contract import Array, Role

FORMAT = 1
FIGURES = {
    "hours": ("h", "Length"),
    "seasonal_cop": ("", "Seasonal COP"),
    "heating_cop": ("", "Heating COP"),
    "cooling_cop": ("", "Cooling COP"),
    "electricity": ("kWh", "Electricity"),
    "heating": ("kWh", "Heating"),
    "cooling": ("kWh", "Cooling"),
    "backup_heat": ("kWh", "Backup heat"),
    "unmet_load": ("kWh", "Unmet load"),
    "unmet_hours": ("h", "Unmet hours"),
    "setpoint_missed_hours": ("h", "Zones off set point"),
    "free_cooling": ("kWh", "Free cooling"),
    "operating_hours": ("h", "Operating hours"),
    "discomfort_hours": ("h", "Above comfort limit"),
    "heat_into_ground": ("kWh", "Into the ground"),
    "heat_from_ground": ("kWh", "From the ground"),
    "min_brine_temperature": ("degC", "Coldest brine"),
    "max_brine_temperature": ("degC", "Warmest brine"),
    "mean_wall_temperature": ("degC", "Mean borehole wall"),
    "ground_drift": ("K", "Ground drift"),
    **solar_figures.FIGURES,
    **station_figures.FIGURES,
    **exergy.FIGURES,
}
"""Each figure's unit and title. One that the plant has nothing for is left out."""
_SUMS: dict[str, Role] = {"free_cooling": "free_cooling", "backup_heat": "backup", "unmet_load": "unmet"}
_TIMES: dict[str, Role] = {"unmet_hours": "unmet_time", "setpoint_missed_hours": "off_setpoint"}
_BALANCE_LIMIT = 1e-3


def summarise(
    study: Study, plant: Plant, recording: Recording, engine: dict[str, Any] | None, notes: list[str]
) -> dict[str, Any]:
    """Return the content of summary.json."""
    starts = [24 * day for day in plant.calendar.year_starts()]
    yearly = [
        {"year": year, **_figures(plant, recording.hourly[starts[year - 1] : starts[year]])}
        for year in range(1, len(starts))
    ]
    overall = _figures(plant, recording.hourly)
    if "ground_drift" in overall:
        overall["ground_drift"] = _figures(plant, recording.hourly[-starts[1] :])["ground_drift"]
    warnings = list(recording.warnings)
    if recording.energy_balance_error > _BALANCE_LIMIT:
        warnings.insert(
            0,
            f"The energy balance is off by {recording.energy_balance_error:.2%} of the heat moved. Check that every "
            "circuit is connected both ways, and that slaves of your own declare the powers that they take and give.",
        )
    notes = list(notes)
    if engine and engine["replayed_hours"]:
        notes.append(
            f"Replay: EnergyPlus ran the first year, and its demand was repeated for {engine['replayed_hours']:,} h."
        )
    versions = {"geocosim": version("geocosim"), "python": platform.python_version()}
    return {
        "format": FORMAT,
        "study": study.title,
        "versions": versions | ({"energyplus": engine.pop("version")} if engine else {}),
        "overall": overall,
        "yearly": yearly,
        **_comfort(study, yearly),
        **exergy.exergy_summary(Hours(plant, recording.hourly), warnings),
        "warnings": warnings,
        "notes": notes,
        "energy_balance_error": recording.energy_balance_error,
        "steps": recording.steps,
        "unconverged_steps": recording.unconverged_steps,
        "energyplus": engine,
        "units": {name: FIGURES[name][0] for name in overall}
        | {name: variable.unit for name, variable in plant.columns.items()},
        "roles": {name: variable.role for name, variable in plant.columns.items() if variable.role},
        "connections": [asdict(connection) for connection in plant.connections],
        "settings": study.resolved(),
    }


def _comfort(study: Study, yearly: list[dict[str, float]]) -> dict[str, Any]:
    """Return the verdict on the coupled zones, by their worst year."""
    building = study.sections.building
    if building is None or not building.zone:
        return {}
    hours = max(year["discomfort_hours"] for year in yearly)
    limits = {"comfort_limit": building.comfort_limit, "max_discomfort_hours": building.max_discomfort_hours}
    verdict = "pass" if hours < building.max_discomfort_hours or hours == 0 else "fail"
    return {"comfort": {"verdict": verdict, "discomfort_hours": hours, **limits}}


def _figures(plant: Plant, hourly: Array) -> dict[str, float]:
    """Return the figures of these hours."""
    hours = Hours(plant, hourly)
    has, energy = hours.names, hours.energy
    figures: dict[str, Any] = {"hours": len(hourly)}
    heating, cooling = energy(*HEATING), energy(*COOLING)
    electricity = energy(*ELECTRICITY)
    ratios = {
        "seasonal_cop": (heating + cooling, electricity),
        "heating_cop": (energy("heating") - energy("backup"), energy("heating_electricity")),
        "cooling_cop": (energy("cooling"), energy("cooling_electricity")),
    }
    figures |= {name: heat / used for name, (heat, used) in ratios.items() if heat > 1e-6 and used > 1e-6}
    if has(*ELECTRICITY):
        figures["electricity"] = electricity
    if has(*HEATING, *COOLING):
        figures |= {"heating": heating, "cooling": cooling}
    figures |= {name: energy(role) for name, role in _SUMS.items() if has(role)}
    if has("operating"):  # Each of the zone that has the most.
        figures["operating_hours"] = hours.having("operating").sum(axis=0).max()
        figures["discomfort_hours"] = hours.having("discomfort").sum(axis=0).max(initial=0)
    figures |= {name: hours.total(role).clip(max=1).sum() for name, role in _TIMES.items() if has(role)}
    if has("ground_heat"):
        ground = hours.total("ground_heat") / 1000
        figures |= {"heat_into_ground": ground.clip(min=0).sum(), "heat_from_ground": (-ground).clip(min=0).sum()}
    if (brine := hours.having("brine")).size:
        figures |= {"min_brine_temperature": brine.min(), "max_brine_temperature": brine.max()}
    if walls := has("ground"):
        figures["mean_wall_temperature"] = hours.having("ground").mean()
        figures["ground_drift"] = figures["mean_wall_temperature"] - np.mean(list(map(plant.first_value, walls)))
    figures |= solar_figures.figures(hours) | station_figures.figures(hours) | exergy.figures(hours)
    return {name: value if isinstance(value, int) else float(value) for name, value in figures.items()}
