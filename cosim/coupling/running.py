"""Run a plant with its building, and say what the engine and the replay did."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from cosim.coupling.bridge import Bridge, Shortfall
from cosim.coupling.building import CoupledBuilding
from cosim.coupling.end_uses import other_equipment
from cosim.errors import Progress, engine_errors
from cosim.files.weather import read_weather
from cosim.loading.study import Study
from cosim.loading.user_code import run_file
from cosim.master.graph import Plant
from cosim.master.master import Recording
from energyplus_models import process
from energyplus_models.installation import bundled_files
from energyplus_models.meters import Meters, read_meters
from energyplus_models.weather import Weather
from fmu.slave.contract import Array

_UNMET_SHARE = 0.005
_NOTABLE_SHARE, _NOTABLE_HOURS = 0.01, 1.0  # A loop that is short for less is just starting up.
_SUPPLY_SHIFT = 2.0  # K. A heat pump's COP changes by about 5 % over this.


@dataclass(frozen=True)
class _UserFile:
    path: Path

    def __reduce__(self) -> tuple[Any, ...]:
        return run_file, (self.path,)


@dataclass(frozen=True)
class CoupledRun:
    """`engine` is the summary's section on the engine, and `meters` are those of the live days."""

    recording: Recording
    engine: dict[str, Any]
    notes: list[str]
    meters: Meters


def live_days_of(study: Study, plant: Plant) -> int:
    """Return for how many days the engine runs."""
    use_replay = study.sections.building and study.sections.building.replay
    return plant.calendar.year_starts()[1 if use_replay else -1]


def run_coupled(
    study: Study,
    plant: Plant,
    building: CoupledBuilding,
    weather: Weather | None,
    keep_trace: bool,
    folder: Path,
    progress: Progress,
    converse: process.Conversation | None = None,
) -> CoupledRun:
    """Run with the engine's files in `folder`."""
    calendar = plant.calendar
    if own := building.own:
        weather = weather or read_weather(bundled_files("weather")[own.weather])
        plant.columns |= {name: replace(plant.columns[name], role=None) for name in own.relieved}
    assert weather, "a study with any other model is refused without it"
    use_replay = study.sections.building and study.sections.building.replay
    live_days = live_days_of(study, plant)
    period = building.period.text(calendar.dates[0], calendar.dates[live_days - 1])
    job = process.Job(
        building.text + period,
        weather.text_for_engine(),
        building.name,
        building.version,
        building.files,
        building.unedited + period if building.couplings() else None,
    )
    code = [_UserFile(path) for path in study.code]
    links = replace(building, text="", unedited="")
    bridge = Bridge(
        code, plant, links, 24 * live_days, keep_trace, use_replay == "hourly", study.controls if converse else None
    )
    progress("Running EnergyPlus", 0.0)
    with engine_errors():
        (recording, shortfalls), log = process.run(
            job, folder, bridge, lambda share: progress("Running EnergyPlus", share), converse
        )

    columns = dict(zip(plant.columns, recording.hourly.T, strict=True))
    recording.warnings += building.warnings + _short_loops(building, shortfalls, 24 * live_days)
    if log.severe_errors:
        recording.warnings.append(
            f"EnergyPlus finished, but reported {log.severe_errors:,} severe errors:\n{log.quote()}"
        )
    if live_days < len(calendar.dates):
        recording.warnings += _replay_doubts(plant, building, columns)
    meters = read_meters(folder, live_days, building.steps_per_hour)
    engine = {
        "version": log.version,
        "severe_errors": log.severe_errors,
        "live_hours": 24 * live_days,
        "replayed_hours": calendar.hours - 24 * live_days,
        "other_equipment": other_equipment(plant, building, columns, meters),
    }
    notes = building.notes + _idle_couplings(building, columns, shortfalls)
    return CoupledRun(recording, engine, notes, meters)


def _short_loops(building: CoupledBuilding, shortfalls: dict[str, Shortfall], hours: int) -> list[str]:
    """Return a warning for each stand-in that gave nothing, or was held to the old size, while its loop was short."""
    warnings, notable = [], max(_NOTABLE_SHARE * hours, _NOTABLE_HOURS)
    for name, link in building.plants.items():
        shortfall = shortfalls[name]
        if shortfall.idle_hours >= notable:
            warnings.append(
                f'building.plant.{name}: "{link.equipment}" gave nothing for {shortfall.idle_hours:,.0f} h in which '
                f'"{link.loop}" was off its set point. Check that an operation scheme gives it a load then, and that '
                "the plant is connected to that demand and can meet it."
            )
        if link.inherited_capacity and shortfall.full_hours >= notable:
            warnings.append(
                f'building.plant.{name}: "{link.loop}" was off its set point for {shortfall.full_hours:,.0f} h, while '
                f'it asked the plant for no more than the capacity of "{link.equipment}". Set `capacity` to allow more.'
            )
    return warnings


def _idle_couplings(
    building: CoupledBuilding, columns: dict[str, Array], shortfalls: dict[str, Shortfall]
) -> list[str]:
    """Return a note for each coupling that had nothing to do."""

    def never(name: str, *outputs: str) -> bool:
        names = [f"{name}.{output}" for output in outputs]
        return all(column in columns and not columns[column].any() for column in names)

    demands = ("heating_demand", "cooling_demand")
    idle = {
        f"plant.{name}": link.equipment
        for name, link in building.plants.items()
        if not building.own and never(name, *demands, "heat") and not shortfalls[name].idle_hours
    }
    idle |= {f"load.{name}": links[0].equipment for name, links in building.loads.items() if never(name, *demands)}
    idle |= {f"zone.{name}": link.zone for name, link in building.zones.items() if never(name, "cooling_demand")}
    return [f'building.{key}: "{served}" had no load in the period of the study.' for key, served in idle.items()]


def _replay_doubts(plant: Plant, building: CoupledBuilding, columns: dict[str, Array]) -> list[str]:
    """Return warnings where the building would not have repeated its first year."""
    year = 24 * plant.calendar.year_starts()[1]
    doubts = [
        f"{name}: replay repeats the first year's room air, whatever the plant supplies, so it says nothing of comfort "
        "in later years. Set building.replay = false for that."
        for name in building.zones
    ]
    for name in [*building.plants, *building.loads]:
        link = building.plants.get(name)
        if link and link.sink:
            temperature = columns[f"{name}.return_temperature"]
            if abs(shift := temperature[-year:].mean() - temperature[:year].mean()) > _SUPPLY_SHIFT:
                doubts.append(
                    f"{name}: the loop ends {shift:+.1f} K from the recorded year, but replay repeats that year's heat "
                    "and electricity. The building's heat pumps would have behaved differently; set building.replay = "
                    "false to see how."
                )
            continue
        heating, cooling = columns[f"{name}.heating_demand"][year:], columns[f"{name}.cooling_demand"][year:]
        demand = (heating + cooling).sum()
        unmet = np.abs(heating - cooling - columns[f"{name}.heat"][year:]).sum()
        if demand and unmet > _UNMET_SHARE * demand:
            doubts.append(
                f"{name}: {unmet / demand:.1%} of the demand was not met in the replayed years. The building would "
                "have behaved differently; set building.replay = false to see how."
            )
    return doubts
