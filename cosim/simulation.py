"""Run a study from its file to its results."""

import contextlib
import os
from collections.abc import Mapping
from typing import Any

from cosim.coupling.running import run_coupled
from cosim.errors import Progress
from cosim.master.master import Master
from cosim.plant.assembly import assemble
from cosim.results.folder import ENGINE_FOLDER, Results, staging
from cosim.results.summary import summarise
from cosim.study.loading import Study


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
    progress = progress or (lambda stage, share: None)
    progress("Preparing", 0.0)
    loaded = Study(study, overrides)
    assembly = assemble(loaded)
    plant, building, settings = assembly.plant, assembly.building, loaded.sections.building
    with staging(output, loaded.files) as stage:
        if building and settings and assembly.weather:
            folder = stage.folder / ENGINE_FOLDER
            recording, engine = run_coupled(
                plant, building, assembly.weather, loaded.code, settings.replay, folder, progress
            )
        else:
            with contextlib.closing(Master(plant)) as master:
                master.run(loaded.sections.study.step, progress)
                recording, engine = master.recording(), None
        recording.warnings += assembly.warnings
        results = Results(
            summarise(loaded, plant, recording, engine, assembly.notes),
            plant.calendar,
            list(plant.columns),
            recording.hourly,
        )
        progress("Writing results", 1.0)
        stage.publish(results)
    return results
