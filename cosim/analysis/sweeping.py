"""`sweep`: run the variants of a study, and rank them."""

import contextlib
import json
import math
import os
import tempfile
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from cosim.analysis import executors
from cosim.analysis.variants import Job, list_variants, make_job, run_variant
from cosim.errors import InputError, Progress, RunError, silently, suggest
from cosim.loading.study import Study
from cosim.results import money
from cosim.results.comparison import SIZING_FIGURES, SweepResults, figures_of
from cosim.results.figures import all_figures
from cosim.results.folder import staging
from cosim.results.summary import FORMAT
from cosim.results.wording import label
from cosim.study.analyses import Sweep
from fmu.slave.contract import unit_of

_FINISHED = ".variants"
_ECONOMICS = (*money.COLUMNS, "gas_saved")


def sweep(
    study: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> SweepResults:
    """Run the variants of the study's `[sweep]` on all cores, on `workers` of them, or on the Dask `scheduler`.

    A variant that fails is listed with its error. With an `output` folder, variants that were finished there before,
    from the same settings and files, are not run again.
    """
    base, progress = Study(study, overrides), progress or silently
    settings = base.sections.sweep
    if settings is None:
        raise InputError(f'{base.name} has no [sweep]. Add one, with for example grid."study.years" = [1, 10].')
    if workers is not None and (workers < 1 or scheduler):
        raise InputError("Give either a number of workers, from 1, or a scheduler.")
    _check_figures(base, settings)
    variants, digests = list_variants(base, settings), dict[Path, str]()
    jobs: list[Job | InputError] = []
    for _, changes in variants:
        try:
            jobs.append(make_job(base, changes, digests))
        except InputError as error:
            jobs.append(error)

    with staging(output, list(digests)) as stage:
        store = None if output is None else Path(output) / _FINISHED
        unique = {job.key: job for job in jobs if isinstance(job, Job)}
        outcomes = {key: outcome for key in unique if (outcome := _stored(store, key))}
        reused, waiting = len(outcomes), [job for key, job in unique.items() if key not in outcomes]
        if scheduler and waiting:
            running = executors.on_cluster(waiting, scheduler)
        else:
            running = executors.serially(waiting) if workers == 1 else executors.on_cores(waiting, workers)
        progress("Running variants", reused / max(len(unique), 1))
        with contextlib.closing(running):
            for job, outcome in running:
                outcomes[job.key] = outcome
                if store and "error" not in outcome:
                    store.mkdir(exist_ok=True)
                    (stage.folder / job.key).write_text(json.dumps(outcome), encoding="utf-8")
                    (stage.folder / job.key).replace(store / f"{job.key}.json")
                progress("Running variants", len(outcomes) / len(unique))
        rows = [
            {"variant": number, "name": name, "overrides": changes}
            | (outcomes[job.key] if isinstance(job, Job) else {"error": str(job), "refused": True})
            for number, ((name, changes), job) in enumerate(zip(variants, jobs, strict=True), 1)
        ]
        if all("error" in row for row in rows):
            failure = InputError if all(row.get("refused") for row in rows) else RunError
            raise failure(f"Every variant failed. The first: {rows[0]['error']}")
        results = SweepResults(_summary(base, settings, rows), reused)
        if output is not None:
            progress("Running the best variant for the report", 1.0)
            _prepare_report(base, results)
        stage.publish(results)
    return results


def _prepare_report(base: Study, results: SweepResults) -> None:
    """Variants keep only their figures, so the first is run again for its design and its hours."""
    results.titles = {name: (item.title, item.unit) for name, item in all_figures(base.own_systems).items()}
    for name, component in base.components.items():
        units = {key: unit_of(item) for key, item in type(component.settings).model_fields.items()}
        units |= {f"inputs.{item.name}": item.unit for item in getattr(component.settings, "inputs", ())}
        results.titles |= {
            f"components.{name}.{key}": (label(f"{name}.{key.removeprefix('inputs.')}"), unit)
            for key, unit in units.items()
        }
    try:
        with tempfile.TemporaryDirectory(prefix="geocosim-") as folder:
            results.best = run_variant(base.changed(results.summary["variants"][0]["overrides"]), Path(folder))
    except (InputError, RunError) as error:
        results.summary["warnings"].append(f"The report lacks the best variant, which failed when run here: {error}")


def _stored(store: Path | None, key: str) -> dict[str, Any] | None:
    try:
        return dict(json.loads((store / f"{key}.json").read_text(encoding="utf-8"))) if store else None
    except (OSError, ValueError, TypeError):
        return None


def _check_figures(study: Study, settings: Sweep) -> None:
    known = [*all_figures(study.own_systems), "energy_balance_error", *(SIZING_FIGURES if settings.size else ())]
    if settings.size and study.sections.sizing is None:
        raise InputError(f"{study.name}, sweep.size: needs a section [sizing], with the limits to size for.")
    if economics := study.sections.economics:
        known += [*_ECONOMICS, *(f"{baseline}.{name}" for baseline in economics.baselines for name in _ECONOMICS)]
    for key, name in [("rank_by", settings.rank_by), *((f"require.{name}", name) for name in settings.require)]:
        if name is not None and name not in known:
            raise InputError(
                f'{study.name}, sweep.{key}: "{name}" is not a figure of this study.{suggest(name, known)}'
            )


def _summary(study: Study, settings: Sweep, rows: list[dict[str, Any]]) -> dict[str, Any]:
    """Rank the variants that ran and meet the requirements. Ties keep their order."""
    ranked = []
    for row in rows:
        figures = figures_of(row)
        missed = [
            name
            for name, allowed in settings.require.items()
            if (value := figures.get(name)) is None
            or (allowed.min is not None and value < allowed.min)
            or (allowed.max is not None and value > allowed.max)
        ]
        row["status"] = "failed" if "error" in row else f"misses {', '.join(missed)}" if missed else "ok"
        row["rank"] = None
        if row["status"] == "ok" and figures.get(settings.rank_by or "") is not None:
            ranked.append((figures[settings.rank_by or ""], row))
    ranked.sort(key=lambda pair: pair[0], reverse=settings.best == "highest")
    for rank, (_, row) in enumerate(ranked, 1):
        row["rank"] = rank
    warnings = [f"Variant {row['variant']} failed: {row['error']}" for row in rows if "error" in row]
    if settings.rank_by and not ranked:
        warnings.insert(0, f"No variant is ranked: none both meets the requirements and has a {settings.rank_by}.")
    rows.sort(key=lambda row: (row["rank"] or math.inf, row["status"] == "failed"))
    return {
        "format": FORMAT,
        "study": study.title,
        "versions": {"geocosim": version("geocosim")},
        "rank_by": settings.rank_by,
        "warnings": warnings,
        "variants": rows,
        "settings": study.resolved(),
    }
