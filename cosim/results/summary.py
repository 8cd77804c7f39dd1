"""The content of summary.json."""

import platform
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

from cosim.extension.hours import Hours
from cosim.extension.system import Figure
from cosim.loading.study import Study
from cosim.master.graph import Plant
from cosim.master.master import Recording
from cosim.results.exergy import exergy_summary
from cosim.results.figures import all_figures

FORMAT = 1


def summarise(
    study: Study, plant: Plant, recording: Recording, engine: dict[str, Any] | None, notes: list[str]
) -> dict[str, Any]:
    """Return the content of summary.json."""
    starts = [24 * day for day in plant.calendar.year_starts()]
    figures, whole = all_figures(study.own_systems), Hours(plant, recording.hourly)
    yearly = [
        {"year": year, **_measured(figures, whole.part(starts[year - 1], starts[year]))}
        for year in range(1, len(starts))
    ]
    overall = _measured(figures, whole)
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
        **exergy_summary(whole),
        "warnings": list(recording.warnings),
        "notes": notes,
        "energy_balance_error": recording.energy_balance_error,
        "steps": recording.steps,
        "unconverged_steps": recording.unconverged_steps,
        "energyplus": engine,
        "series": plant.readings,
        "units": {name: figures[name].unit for name in overall}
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


def _measured(figures: dict[str, Figure], hours: Hours) -> dict[str, float]:
    """Return the figures that the plant has something for, as plain numbers."""
    values = {name: figure.measure(hours) for name, figure in figures.items()}
    return {name: value if type(value) is int else float(value) for name, value in values.items() if value is not None}
