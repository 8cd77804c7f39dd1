"""`size` for a study's borefield and for those of its baselines."""

import tempfile
from pathlib import Path
from typing import Any

from cosim.analysis.fingerprint import file_digests, fingerprint
from cosim.errors import Progress
from cosim.loading.study import Study
from cosim.results.folder import Results
from cosim.systems.ground.pulse_sizing import size_by_pulses
from cosim.systems.ground.sizer import Sizer
from cosim.systems.ground.split import cheapest_split, on_split
from fmu.slave.cache import cached


def size_field(study: Study, folder: Path, progress: Progress) -> tuple[Study, Results] | None:
    """Size a study, and those of its baselines that ask for it. The first of them gives the length saved."""
    if study.sections.sizing and study.sections.sizing.max_unmet_share is not None:
        return None
    sizer = Sizer(study, progress)
    design, results = _design(sizer, folder)
    sizing, economics, baselines = results.summary["sizing"], study.sections.economics, dict[str, Any]()
    for name, baseline in economics.baselines.items() if economics else ():
        if baseline.set and baseline.size:
            # Its own prices are this study's, and the search on a plot goes by them.
            unpriced: dict[str, Any] = {} if sizer.settings.plot or sizer.settings.auxiliary else {"economics": None}
            if (auxiliary := sizer.settings.auxiliary) and any(
                f"{auxiliary.setting}.".startswith(f"{key}.") for key in baseline.set
            ):
                unpriced = {"sizing.auxiliary": None}  # The baseline has its own.
            their_design, theirs = _baseline_design(study.changed(baseline.set | unpriced), progress)
            if not baselines:
                saved = round(theirs["total_length"] - sizing["total_length"], 2)
                sizing |= {"baseline": name, "baseline_length": theirs["length"], "length_saved": saved}
            baselines[f"economics.baselines.{name}.set"] = baseline.set | their_design
    return sizer.study.changed(design | baselines), results


def _design(sizer: Sizer, folder: Path) -> tuple[dict[str, Any], Results]:
    """Return the overrides that give a study the size that it needs, and its results with them."""
    if sizer.settings.auxiliary:
        found = cheapest_split(sizer, sizer.settings.auxiliary, folder)
        split = {found["setting"]: found["value"]}
        design, results = _design(
            Sizer(sizer.study.changed(split | {"sizing.auxiliary": None}), sizer.progress), folder
        )
        results.summary["sizing"]["auxiliary"] = found
        results.summary["notes"] += on_split(found, sizer.settings.auxiliary)
        return split | design, results
    layout: dict[str, Any] = {}
    if sizer.settings.plot:
        from cosim.systems.ground.layout_search import lay_out

        layout, results = lay_out(sizer, sizer.settings.plot, folder)
    else:
        results = sizer.hourly(folder) if sizer.settings.method == "hourly" else size_by_pulses(sizer, folder)
    return layout | {f"components.{sizer.name}.length": results.summary["sizing"]["length"]}, results


def _baseline_design(baseline: Study, progress: Progress) -> tuple[dict[str, Any], dict[str, Any]]:
    """Size a baseline. The variants of a sweep often share one, so the answer is cached."""

    def find() -> tuple[dict[str, Any], dict[str, Any]]:
        with tempfile.TemporaryDirectory(prefix="geocosim-") as folder:
            design, results = _design(Sizer(baseline, progress), Path(folder))
        return design, results.summary["sizing"]

    return cached("sizing", fingerprint(baseline, file_digests(baseline, {})), find)
