"""`size`: hand a study to the system that can size it."""

import os
import pkgutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cosim.errors import InputError, Progress, silently
from cosim.loading.study import Study
from cosim.results.folder import Results, staging
from cosim.simulation import conclude


def size(
    study: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    progress: Progress | None = None,
) -> Results:
    """Find the borehole length that the study's `[sizing]` asks for, and return the results of the study at it.

    The length is `summary["sizing"]["length"]`. Raises `RunError`, with the shortfall, if no length will do.
    With `max_unmet_share`, it finds a PV array's `rated_power` and a battery's `capacity` instead.
    """
    loaded = Study(study, overrides)
    with staging(output, loaded.all_files()) as stage:
        results = size_and_conclude(loaded, stage.folder, progress or silently)
        stage.publish(results)
    return results


def size_and_conclude(study: Study, folder: Path, progress: Progress) -> Results:
    """Return the priced and checked results of a study at the size that it needs."""
    for name in (system.size for system in study.systems if system.size and study.sections.sizing):
        found: tuple[Study, Results] | None = pkgutil.resolve_name(name)(study, folder, progress)
        if found:
            conclude(*found, progress)
            return found[1]
    raise InputError(f"{study.name} has no [sizing]. Add one with min_outlet_temperature and max_outlet_temperature.")
