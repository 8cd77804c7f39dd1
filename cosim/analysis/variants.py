"""One variant of a sweep as a job that can be sent to a machine which has none of its files."""

import itertools
import math
import tempfile
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cosim.analysis.fingerprint import code_digest, file_digests, fingerprint
from cosim.analysis.sizing import size_and_conclude
from cosim.errors import InputError, RunError, silently
from cosim.loading.study import Study
from cosim.results.folder import Results
from cosim.simulation import conclude, simulate
from cosim.study.analyses import Sweep

MOST_VARIANTS = 100_000
_KEPT = (
    "overall",
    "whole_building",
    "yearly",
    "sizing",
    "economics",
    "warnings",
    "energy_balance_error",
    "unconverged_steps",
)
_one_at_a_time = threading.Lock()  # FMPy keeps state for the whole process.


@dataclass(frozen=True)
class Job:
    """`files` lists the client's files with their digests, and `chosen` says which of them each setting names."""

    study: str
    overrides: dict[str, Any]
    files: dict[str, str]
    chosen: dict[str, str]
    code: str
    key: str
    """A digest of all that the variant's results depend on."""


def list_variants(study: Study, settings: Sweep) -> list[tuple[str, dict[str, Any]]]:
    """Return the name and the overrides of each variant: every listed one at every point of the grid."""
    listed = settings.variants or {"": {}}
    if (count := len(listed) * math.prod(map(len, settings.grid.values()))) > MOST_VARIANTS:
        raise InputError(
            f"{study.name}, sweep: it has {count:,} variants, and {MOST_VARIANTS:,} is the most. Split it."
        )
    points = [dict(zip(settings.grid, values, strict=True)) for values in itertools.product(*settings.grid.values())]
    return [(name, overrides | point) for name, overrides in listed.items() for point in points]


def make_job(base: Study, overrides: Mapping[str, Any], digests: dict[Path, str]) -> Job:
    """Check a variant's settings, and find its files. `digests` remembers those of the files seen so far."""
    study = base.changed(overrides)
    files = file_digests(study, digests)
    chosen = {setting: str(path) for setting, path in study.chosen.items()}
    return Job(str(study.path), dict(study.overrides), files, chosen, code_digest(), fingerprint(study, files))


def run_job(job: Job, contents: Mapping[str, bytes] | None = None) -> dict[str, Any]:
    """Return a variant's figures, or its `error`. `contents` holds the files by digest, on another machine."""
    if job.code != code_digest():
        return {"error": "A worker has another version of geocosim. Install the same one on all machines."}
    try:
        with _one_at_a_time, tempfile.TemporaryDirectory(prefix="geocosim-") as temporary:
            folder = Path(temporary)
            if contents is None:
                places = {path: Path(path) for path in job.files}
            else:
                places = {path: _mirror(folder, path, contents[digest]) for path, digest in job.files.items()}
            study = Study(places[job.study], job.overrides, {key: places[path] for key, path in job.chosen.items()})
            results = run_variant(study, folder, figures_only=True)
    except (InputError, RunError) as error:
        return {"error": str(error), "refused": isinstance(error, InputError)}
    except Exception as error:  # Whatever it was, it must not stop the other variants.
        return {"error": f"{type(error).__name__}: {error}"}
    return {name: results.summary[name] for name in _KEPT if name in results.summary}


def run_variant(study: Study, folder: Path, figures_only: bool = False) -> Results:
    """Return the priced and checked results of one variant, sized if the sweep asks for that."""
    if study.sections.sweep and study.sections.sweep.size:
        return size_and_conclude(study, folder, silently)
    results = simulate(study, folder, silently, figures_only=figures_only).results
    conclude(study, results, silently)
    return results


def _mirror(folder: Path, path: str, content: bytes) -> Path:
    """Write a client's file under `folder`, keeping the folders above it so that relative paths still hold."""
    parts = [part.replace(":", "") for part in path.replace("\\", "/").split("/") if part not in ("", ".", "..")]
    copy = folder.joinpath("inputs", *parts)
    copy.parent.mkdir(parents=True, exist_ok=True)
    copy.write_bytes(content)
    return copy
