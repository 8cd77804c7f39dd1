"""What a study's borefields add to its finished results."""

import functools
import re
from collections.abc import Iterator
from typing import Any

from cosim.loading.study import Study
from cosim.results.folder import Results
from cosim.signals.series import Series
from cosim.systems.ground.described import describe
from cosim.systems.ground.fields import borefields, sharing_ground
from cosim.systems.ground.plan import borehole_table, plan
from fmu.ground import Borefield

BOREHOLES = "boreholes.csv"
_TAKEN = re.compile(r"(?i)heating|extract|entzug|heiz")


def review(study: Study, results: Results) -> None:
    """Add the plans and the table of sized boreholes, and say which fields were kept apart."""
    fields, summary = borefields(study.components), results.summary
    summary["warnings"] += [warning for name in fields for warning in _on_signs(study, name, summary["series"])]
    if fields and not results.figures_only:
        describe(study, fields, results, results.design)
    groups = sharing_ground(fields)
    if groups[1:]:
        summary["notes"].append(
            f"The borefields {groups[0][0]} and {groups[1][0]} each have the ground to themselves. If they are within "
            f'about a borehole\'s length of each other, set neighbours = ["{groups[1][0]}"] in the first.'
        )
    sizing, outline, own = study.sections.sizing, None, None
    if sizing and sizing.plot and (own := sizing.component or next(iter(fields), None)) in fields:
        from cosim.systems.ground.plot import read_plot

        outline = read_plot(study, sizing.plot)
        summary["notes"] += outline.notes
        if "sizing" not in summary:
            summary["warnings"][:0] = _on_placing(str(own), fields[str(own)], outline.strays(fields[str(own)].lines()))
    for group in groups:
        placed = {name: fields[name] for name in group if not fields[name].g_function}
        if sum(field.count() for field in placed.values()) > 1 or (placed and own in group):
            results.drawings.append(functools.partial(plan, placed, results, outline if own in group else None))
    if "layout" in summary.get("sizing", {}):
        name = summary["sizing"]["component"]
        results.tables[BOREHOLES] = functools.partial(borehole_table, fields[name], results, outline)


def _on_signs(study: Study, name: str, series: dict[str, dict[str, Any]]) -> Iterator[str]:
    """Yield a warning for a column that is named as heat out of the ground, but only puts heat in."""
    for read in (series[source] for source in study.components[name].sources("imposed_heat") if source in series):
        first, _, second = read["column"].partition(" minus ")
        scales = [
            item.scale
            for settings in study.having(Series).values()
            for item in settings.signals.values()
            if item.column == first
        ]
        if (
            _TAKEN.search(first)
            and not _TAKEN.search(second)
            and read["peak"] > 0 < min(scales)
            and (second or read["lowest"] >= 0)
        ):
            yield (
                f'{name}: imposed_heat goes into the ground, but is given "{read["column"]}". If that is heat taken '
                "out of the ground, set scale = -1."
            )


def _on_placing(name: str, field: Borefield, strays: list[int]) -> list[str]:
    if field.count() == 1 and isinstance(field.layout, str):
        return [f"{name} has no layout, so it ran as one borehole. Use `size` to lay it out on the plot."]
    if strays:
        return [
            f"{len(strays)} boreholes of {name} leave the plot or enter a no-go zone, first number {strays[0] + 1}."
        ]
    return []
