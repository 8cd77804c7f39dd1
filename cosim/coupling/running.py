"""Run a plant with its building, and say what the engine and the replay did."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from cosim.coupling.bridge import Bridge
from cosim.coupling.building import CoupledBuilding
from cosim.errors import Progress, RunError, engine_errors
from cosim.files.weather import read_weather
from cosim.master.master import Recording
from cosim.plant.graph import Plant
from cosim.study.loading import Study
from cosim.study.registry import run_file
from energyplus_models import process, station
from energyplus_models.installation import bundled_files
from energyplus_models.weather import Weather
from fmu.slave.contract import Array

_UNMET_SHARE = 0.005
_SUPPLY_SHIFT = 2.0  # K. A heat pump's COP changes by about 5 % over this.


@dataclass(frozen=True)
class _UserFile:
    path: Path

    def __reduce__(self) -> tuple[Any, ...]:
        return run_file, (self.path,)


def run_coupled(
    study: Study,
    plant: Plant,
    building: CoupledBuilding,
    weather: Weather | None,
    keep_trace: bool,
    folder: Path,
    progress: Progress,
) -> tuple[Recording, dict[str, Any]]:
    """Run with the engine's files in `folder`. Return the recording, and the summary's section on the engine."""
    calendar = plant.calendar
    weather = weather or read_weather(bundled_files("weather")[station.WEATHER])
    if building.station:
        plant.columns |= building.station.relieved(plant.columns)
    use_replay = study.sections.building and study.sections.building.replay
    live_days = calendar.year_starts()[1 if use_replay else -1]
    model = building.text + building.period.text(calendar.dates[0], calendar.dates[live_days - 1])
    job = process.Job(model, weather.text_for_engine(), building.name, building.version)
    code = [_UserFile(path) for path in study.code]
    bridge = Bridge(code, plant, replace(building, text=""), 24 * live_days, keep_trace, use_replay == "hourly")
    progress("Running EnergyPlus", 0.0)
    with engine_errors():
        recording, log = process.run(job, folder, bridge, lambda share: progress("Running EnergyPlus", share))

    columns = dict(zip(plant.columns, recording.hourly.T, strict=True))
    recording.warnings += _idle_couplings(building, columns)
    recording.warnings += [
        f'The EMS of {building.name} watched or switched "{link.equipment}" through {", ".join(link.detached)}. Such '
        "sensors now read 0, and such actuators do nothing. Check that its programs still do what you want."
        for link in building.plants.values()
        if link.detached
    ]
    if log.errors:
        recording.warnings.append(f"EnergyPlus finished, but reported {len(log.errors)} severe errors:\n{log.quote()}")
    if live_days < len(calendar.dates):
        recording.warnings += _replay_doubts(plant, building, columns)
    engine = {
        "version": log.version,
        "severe_errors": len(log.errors),
        "live_hours": 24 * live_days,
        "replayed_hours": calendar.hours - 24 * live_days,
    }
    return recording, engine


def _idle_couplings(building: CoupledBuilding, columns: dict[str, Array]) -> list[str]:
    """Return a warning for each coupling that the engine never used. If that is all of them, the run has failed."""
    idle = [
        f'building.plant.{name}: EnergyPlus never sent flow through "{link.equipment}". Check its operation scheme, '
        "its loop's pump and availability, and that the study's period has a load for it."
        for name, link in building.plants.items()
        if not columns[f"{name}.mass_flow"].any()
    ]
    idle += [
        f'building.load.{name}: "{links[0].equipment}" never asked for heating or cooling. Check its availability '
        "and thermostat, and that the study's period has a load for it."
        for name, links in building.loads.items()
        if not (columns[f"{name}.heating_demand"].any() or columns[f"{name}.cooling_demand"].any())
    ]
    idle += [
        f'building.zone.{name}: "{link.zone}" never asked for cooling. Check its thermostat, and the study\'s period.'
        for name, link in building.zones.items()
        if not columns[f"{name}.cooling_demand"].any()
    ]
    if idle and len(idle) == len(building.couplings()):
        raise RunError("\n".join(idle))
    return idle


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
