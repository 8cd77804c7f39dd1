"""Run a study from its file to its results."""

import contextlib
import os
import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cosim.analysis.pricing import add_economics, check_economics
from cosim.coupling.running import run_coupled
from cosim.errors import Progress, silently
from cosim.master.master import Master
from cosim.plant.assembly import assemble
from cosim.plant.graph import Plant
from cosim.results.folder import ENGINE_FOLDER, Results, staging
from cosim.results.summary import summarise
from cosim.study.loading import Study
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
        price(loaded, results, progress)
        progress("Writing results", 1.0)
        stage.publish(results)
    return results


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
        with contextlib.closing(Master(plant)) as master:
            master.run(study.sections.study.step, progress)
            recording, engine, building_notes = master.recording(), None, []
    recording.warnings += assembly.warnings
    notes = [*filter(None, [study.sections.study.note]), *assembly.notes, *building_notes]
    summary = summarise(study, plant, recording, engine, notes)
    return Simulation(Results(summary, plant.calendar, list(plant.columns), recording.hourly), plant, recording.trace)


def price(study: Study, results: Results, progress: Progress) -> None:
    """Add the study's economics to its results, simulating the baselines that need it."""

    def shown(stage: str, share: float) -> None:
        progress(f"{stage} (baseline)", share)

    def simulate_baseline(baseline: Study) -> Results:
        with tempfile.TemporaryDirectory(prefix="geocosim-") as folder:
            return simulate(baseline, Path(folder), shown, baseline=True).results

    add_economics(study, results, simulate_baseline)
