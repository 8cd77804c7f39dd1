"""Run a study from its file to its results."""

import os
import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cosim.coupling.building import CoupledBuilding, couple
from cosim.coupling.running import run_coupled
from cosim.economics.pricing import add_economics, check_economics
from cosim.errors import Progress, engine_errors, silently
from cosim.loading.study import Study
from cosim.master.graph import Plant
from cosim.master.master import run_alone
from cosim.plant.assembly import build_plant
from cosim.results.checks import add_warnings
from cosim.results.folder import ENGINE_FOLDER, Results, staging
from cosim.results.summary import summarise
from energyplus_models.weather import Weather
from fmu.slave.contract import Array


def run(
    study: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    progress: Progress | None = None,
) -> Results:
    """Run a study file, or the example of that name, and write the results folder `output` if one is given.

    `overrides` maps dotted keys to values, as `--set` does. `progress` is called with what is being done and the share
    of it that is finished. Raises `InputError` if the input is refused, and `RunError` if the run fails.
    """
    progress = progress or silently
    progress("Preparing", 0.0)
    loaded = Study(study, overrides)
    with staging(output, loaded.all_files()) as stage:
        results = simulate(loaded, stage.folder, progress).results
        conclude(loaded, results, progress)
        progress("Writing results", 1.0)
        stage.publish(results)
    return results


@dataclass(frozen=True)
class Assembly:
    """All that a run needs. Nothing of the input is left to be checked, except by the engine."""

    plant: Plant
    weather: Weather | None
    building: CoupledBuilding | None


def assemble(study: Study, open_constants: bool = False) -> Assembly:
    """Edit the study's model, and build its plant. With `open_constants`, constant inputs become named sources."""
    with engine_errors():
        weather, settings = study.weather(), study.sections.building
        building = couple(study, settings) if settings else None
        boundary = building.boundary(settings) if building and settings else None
        return Assembly(build_plant(study, weather, boundary, open_constants), weather, building)


@dataclass(frozen=True)
class Simulation:
    """Results, with the plant that gave them. `trace` holds the building's first year for `replay`, if it was kept."""

    results: Results
    plant: Plant
    trace: Array | None


def simulate(
    study: Study, folder: Path, progress: Progress, keep_trace: bool = False, baseline: bool = False
) -> Simulation:
    """Step a study from its start to its end. The engine's files go into `folder`, in place of any from before."""
    assembly = assemble(study)
    plant = assembly.plant
    check_economics(study, {variable.role for variable in plant.columns.values()}, baseline)
    if assembly.building:
        shutil.rmtree(folder / ENGINE_FOLDER, ignore_errors=True)
        recording, engine, building_notes = run_coupled(
            study, plant, assembly.building, assembly.weather, keep_trace, folder / ENGINE_FOLDER, progress
        )
    else:
        recording, engine, building_notes = run_alone(plant, study.sections.study.step, progress), None, []
    recording.warnings += plant.warnings
    notes = [*filter(None, [study.sections.study.note]), *plant.notes, *building_notes]
    summary = summarise(study, plant, recording, engine, notes)
    results = Results(summary, plant.calendar, list(plant.columns), recording.hourly, study.own_systems)
    return Simulation(results, plant, recording.trace)


def conclude(study: Study, results: Results, progress: Progress) -> None:
    """Price the results, simulating the baselines that need it, and check them."""

    def shown(stage: str, share: float) -> None:
        progress(f"{stage} (baseline)", share)

    def simulate_baseline(baseline: Study) -> Results:
        with tempfile.TemporaryDirectory(prefix="geocosim-") as folder:
            theirs = simulate(baseline, Path(folder), shown, baseline=True).results
        add_warnings(theirs.summary, baseline.own_systems)
        return theirs

    add_economics(study, results, simulate_baseline)
    add_warnings(results.summary, study.own_systems)
