"""Tell the user how each imported FMU is treated, and what had to be guessed about it."""

from collections.abc import Iterator
from dataclasses import replace

from cosim.files.units import UNITS
from cosim.fmi.imported import ImportedFmu
from cosim.master.graph import Node, Plant
from cosim.master.ordering import order


def admit_fmus(plant: Plant, coupled: bool) -> None:
    """Set the FMUs' clocks, and delay those that would be tried twice but cannot roll back."""
    for group in order(plant.nodes):
        for node in group.nodes:
            if not isinstance(fmu := node.slave, ImportedFmu):
                continue
            contents, delayed = fmu.contents, not fmu.contents.rolls_back and bool(group.torn or coupled)
            first = plant.calendar.dates[0]
            into_year = 86400.0 * (first.timetuple().tm_yday - 1)
            start = into_year if fmu.start_time == "calendar" else fmu.start_time or 0.0
            node.prepared = replace(node.prepared, parameters={"delayed": float(delayed), "start_time": start})
            if fmu.start_time is None and into_year and contents.roles is None:
                plant.warnings.append(
                    f"{node.name}: its clock starts at 0, and the study on {first.day} {first:%B}. If it has weather "
                    'or schedules of its own, set start_time = "calendar"; if not, start_time = 0.'
                )
            once = f"{node.name}: {contents.path.name} cannot roll back, so it was stepped once per accepted step."
            if delayed:
                plant.warnings.append(f"{once} Its outputs are one step late.")
            elif not contents.rolls_back:
                plant.notes.append(once)
            if not node.prepared.balanced:
                plant.notes.append(f"{node.name}: the energy balance does not look inside this FMU.")
            used = {*node.sources, *fmu.parameters, *(variable.name for variable in fmu.outputs)}
            units = {name: item.unit for name, item in contents.variables.items() if name in used}
            if converted := [f"{name} ({unit.base})" for name, unit in units.items() if unit[1:] != (1, 0)]:
                plant.notes.append(f"{node.name}: converted from the FMU's own units: {', '.join(converted)}.")
            plant.warnings += [f"{node.name}: {guess}." for guess in _guesses(plant, node, fmu)]


def _guesses(plant: Plant, node: Node, fmu: ImportedFmu) -> Iterator[str]:
    for name in (name for name in (*node.sources, *fmu.parameters) if name not in fmu.units):
        variable, source = fmu.contents.variables[name], plant.columns.get(str(node.sources.get(name)))
        if variable.maybe_difference:
            yield (
                f'"{name}" is in K, and was taken as a temperature, so that 5 is sent as 278.15. If it is a '
                f'difference, set units."{name}" = ""; if not, "K"'
            )
        elif source and source.unit in UNITS and variable.unit.base not in UNITS:
            declared = f'is in "{variable.unit.base}", which is not known' if variable.unit.base else "has no unit"
            yield f'"{name}" {declared}, and is sent {source.unit}. Give its unit in `units`'
