"""Run a study from its file to its results."""

import contextlib
import functools
import hashlib
import os
import shutil
import tempfile
from collections.abc import Mapping
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cosim.background import alongside
from cosim.coupling.building import CoupledBuilding, couple
from cosim.coupling.replay import run_or_replay
from cosim.coupling.running import CoupledRun, live_days_of, run_coupled
from cosim.economics.pricing import add_economics, check_economics
from cosim.errors import Progress, RunError, engine_errors, silently
from cosim.loading.study import Study
from cosim.master.graph import Plant
from cosim.master.master import Recording, run_alone
from cosim.plant.assembly import build_plant
from cosim.results.checks import add_warnings
from cosim.results.design import design_of
from cosim.results.folder import ENGINE_FOLDER, Results, staging
from cosim.results.summary import summarise
from cosim.results.whole_building import Side, whole_building
from energyplus_models.installation import library
from energyplus_models.process import Conversation
from energyplus_models.weather import Weather
from fmu.slave.cache import cached, source_digest
from fmu.slave.contract import Array

_OURS: tuple[str, ...] = ("components", "sizing", "response_test", "economics", "sweep", "exergy")
_OURS += tuple(f"building.{name}" for name in ("compare", "loop", "plant", "load", "zone"))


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
    side: Side | None
    """The whole building, if there is one."""


def simulate(
    study: Study,
    folder: Path,
    progress: Progress,
    keep_trace: bool = False,
    baseline: bool = False,
    figures_only: bool = False,
) -> Simulation:
    """Step a study from its start to its end. The engine's files go into `folder`, in place of any from before.

    With `figures_only`, columns that no figure of ours reads may be left out.
    """
    assembly = assemble(study)
    plant = assembly.plant
    check_economics(study, {variable.role for variable in plant.columns.values()}, baseline)
    if assembly.building is None:
        if figures_only and not study.own_systems:
            flows = {node.sources.get("mass_flow") for node in plant.nodes}
            plant.columns = {
                name: item
                for name, item in plant.columns.items()
                if item.role or name in flows or name in plant.signals
            }
        simulation = finish(study, plant, run_alone(plant, study.sections.study.step, progress))
        simulation.results.figures_only = figures_only
        return simulation
    return simulate_coupled(study, assembly, folder, progress, keep_trace)


def simulate_coupled(
    study: Study,
    assembly: Assembly,
    folder: Path,
    progress: Progress,
    keep_trace: bool,
    converse: Conversation | None = None,
) -> Simulation:
    """Run a study that has a building. With `converse`, a caller says when to step."""
    assert assembly.building, "the others need no engine"
    shutil.rmtree(folder / ENGINE_FOLDER, ignore_errors=True)
    with contextlib.ExitStack() as stack:
        compares = study.sections.compares
        before = stack.enter_context(alongside(functools.partial(_as_given, study, assembly))) if compares else None
        plant, files = assembly.plant, folder / ENGINE_FOLDER
        coupled = run_coupled(study, plant, assembly.building, assembly.weather, keep_trace, files, progress, converse)
        simulation = finish(study, plant, coupled.recording, coupled)
        if before and simulation.side:
            progress("Running the model as it is", 1.0)
            _add_comparison(simulation.results, before, simulation.side)
    return simulation


def rehearse(study: Study, trace: Array | None) -> Results:
    """Return a study's results without the engine. A building repeats the `trace` of an earlier run."""
    plant = assemble(study).plant
    return finish(study, plant, run_or_replay(plant, study.sections.study.step, trace)).results


def finish(study: Study, plant: Plant, recording: Recording, coupled: CoupledRun | None = None) -> Simulation:
    """Return the results of a plant that has been stepped to its end."""
    recording.warnings += plant.warnings
    notes = [*filter(None, [study.sections.study.note]), *plant.notes, *(coupled.notes if coupled else ())]
    summary = summarise(study, plant, recording, coupled.engine if coupled else None, notes)
    results = Results(summary, plant.calendar, list(plant.columns), recording.hourly, study.own_systems)
    results.sources = {f"{node.name}.{key}": source for node in plant.nodes for key, source in node.sources.items()}
    return Simulation(results, plant, recording.trace, _side(results, coupled) if coupled else None)


def _side(results: Results, coupled: CoupledRun) -> Side:
    """Return the whole building's figures for the hours that the engine ran."""
    roles = results.summary["roles"]
    judged_by = "off_own_setpoint" if "off_own_setpoint" in roles.values() else "off_setpoint"
    missed = results.total(name for name, role in roles.items() if role == judged_by)
    hours = float(missed[: coupled.engine["live_hours"]].clip(max=1).sum())
    return Side(coupled.meters, hours, coupled.engine["severe_errors"])


def _add_comparison(results: Results, as_given: Future[Side], after: Side) -> None:
    try:
        before = as_given.result()
    except RunError as error:  # The fault may be in the very equipment that we replace, so our own run stands.
        results.summary["warnings"].append(f"Nothing is compared, because the model fails as it is. {error}")
        return
    results.sides = before, after
    results.summary["whole_building"] = whole_building(before, after)
    if before.severe_errors:
        results.summary["warnings"].append(
            f"The model gives {before.severe_errors:,} severe errors as it is, with no coupling."
        )


def _as_given(study: Study, assembly: Assembly, progress: Progress) -> Side:
    """Run the model as the user gave it, for the days that the engine runs. The answer is cached."""
    building, weather, days = assembly.building, assembly.weather, live_days_of(study, assembly.plant)
    assert building, "only a study with a model compares"
    assert weather, "and that has weather"

    def run_model() -> Side:
        given = study.changed(dict.fromkeys(_OURS) | {"building.replay": False, "study.days": days})
        with tempfile.TemporaryDirectory(prefix="geocosim-") as folder:
            side = simulate(given, Path(folder), progress).side
        assert side, "it is the same model"
        return side

    files = [hashlib.sha256(path.read_bytes()).digest() for path in building.files.values()]
    period = (building.period, assembly.plant.calendar.dates[0], days)
    code = (source_digest("energyplus_models", "cosim.coupling", "cosim.results.whole_building"), library())
    return cached("as given", (building.unedited, files, weather.text_for_engine(), period, code), run_model)


def conclude(study: Study, results: Results, progress: Progress) -> None:
    """Price the results, simulating the baselines that need it, and check them."""

    def shown(stage: str, share: float) -> None:
        progress(f"{stage} (baseline)", share)

    def simulate_baseline(baseline: Study) -> Results:
        with tempfile.TemporaryDirectory(prefix="geocosim-") as folder:
            theirs = simulate(baseline, Path(folder), shown, baseline=True, figures_only=True).results
        add_warnings(theirs.summary, baseline.own_systems)
        return theirs

    add_economics(study, results, simulate_baseline)
    if not results.figures_only:
        results.design = design_of(study)
    for system in study.systems:
        if system.review:
            system.review(study, results)
    add_warnings(results.summary, study.own_systems)
