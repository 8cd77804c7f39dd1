"""Put a study together: its calendar, its signals, its slaves and its building."""

from dataclasses import dataclass, field, replace

import numpy as np

from cosim.clock import DAY, Calendar, days_of_year, line_up
from cosim.coupling.building import CoupledBuilding, couple
from cosim.errors import InputError, engine_errors
from cosim.fmi.imported import ImportedFmu
from cosim.limits import check_results_size
from cosim.master.ordering import order
from cosim.plant.exergy import add_exergy
from cosim.plant.graph import Connection, Plant
from cosim.plant.wiring import Part, Wiring
from cosim.study.loading import Study
from cosim.study.planes import Plane, plane_signals
from cosim.study.series import Series, Signal, series_signals, weather_signal
from energyplus_models.period import PeriodRules
from energyplus_models.weather import QUANTITIES, Weather
from fmu.slave import SettingError, Variable

CONSTANTS = "the constants"
_DAY = "day_of_year"


@dataclass
class Assembly:
    """All that a run needs. Nothing of the input is left to be checked, except by the engine."""

    plant: Plant
    weather: Weather | None
    building: CoupledBuilding | None
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def assemble(study: Study, open_constants: bool = False) -> Assembly:
    """Read the study's files and prepare its slaves. With `open_constants`, constant inputs become named sources."""
    with engine_errors():
        return _assemble(study, open_constants)


def _assemble(study: Study, open_constants: bool) -> Assembly:
    period, weather = study.sections.study, study.weather()
    building = couple(study, study.sections.building) if study.sections.building else None
    leap = bool(weather and weather.leap)
    year = (building.period if building else PeriodRules()).first_year(leap)
    plant = Plant(Calendar.starting(year, period.first_day, leap, period.years, period.days))
    assembly = Assembly(
        plant, weather, building, study.warnings + (weather.warnings(bool(building)) if weather else [])
    )

    parts = building.parts(study.sections.building) if building and study.sections.building else {}
    others = {"weather": {name: quantity.unit for name, quantity in QUANTITIES.items()} | {_DAY: ""}} if weather else {}
    for name, component in study.components.items():
        if isinstance(settings := component.settings, Series | Plane):
            signals = _signals(study, name, settings, assembly)
            plant.signals |= {f"{name}.{key}": signal for key, signal in signals.items()}
            others[name] = {key: signal.unit for key, signal in signals.items()}
        else:
            inputs = dict(component.inputs)
            for key, value in inputs.items():
                if open_constants and isinstance(value, int | float):
                    inputs[key] = source = f"{CONSTANTS}.{name}.{key}"
                    plant.constants[source] = float(value)
                    others.setdefault(CONSTANTS, {})[f"{name}.{key}"] = ""
            parts[name] = Part(f"components.{name}", settings, inputs)
    wiring = Wiring(study.name, parts, others)
    plant.nodes, plant.connections = wiring.nodes(), _as_written(study, wiring.connections)

    _admit_fmus(assembly)
    assembly.notes += [f"{node.name}: {note}." for node in plant.nodes for note in node.prepared.notes]

    used = {source for node in plant.nodes for source in node.sources.values()} | {"weather.air_temperature"}
    for name in QUANTITIES:
        if weather and f"weather.{name}" in used:
            plant.signals[f"weather.{name}"] = weather_signal(weather, name, plant.calendar)
    if f"weather.{_DAY}" in used:
        plant.signals[f"weather.{_DAY}"] = _day_signal(plant.calendar)
    plant.columns = {name: Variable(name, signal.unit, "") for name, signal in plant.signals.items()}
    if building:
        plant.externals = building.externals(parts)
        plant.columns |= building.columns()
    for node in plant.nodes:
        if not node.hidden:
            plant.columns |= {f"{node.name}.{variable.name}": variable for variable in node.slave.outputs}
    if study.sections.exergy:
        try:
            add_exergy(plant, study.sections.exergy)
        except SettingError as error:
            raise InputError(f"{study.name}, {error}") from None
    check_results_size(study.name, plant.calendar.hours, len(plant.columns))
    return assembly


def _day_signal(calendar: Calendar) -> Signal:
    """Return the day's number, from 1 to 365. A 29 February counts as the day before, so seasons keep their dates."""
    return Signal("", np.arange(1.0, 366.0), DAY, line_up(calendar.days, days_of_year(False), repeats=True))


def _as_written(study: Study, connections: list[Connection]) -> list[Connection]:
    """Return the connections with one for each pipe of a gas line, in place of the signals that stand for it."""
    line = {name: item for name, item in study.components.items() if item.upstream}
    piped = {(name, key) for name, item in line.items() for key in item.piped}
    kept = [item for item in connections if (item.target, item.label.rpartition(" ")[2]) not in piped]
    return kept + [Connection(str(item.upstream), name, "outlet to inlet", True) for name, item in line.items()]


def _signals(study: Study, name: str, source: Series | Plane, assembly: Assembly) -> dict[str, Signal]:
    if isinstance(source, Series):
        path = study.file(source.file, f"components.{name}.file")
        signals, warnings = series_signals(source, path, assembly.plant.calendar)
        assembly.warnings += warnings
        return signals
    if assembly.weather is None:
        raise InputError(f"{study.name}, components.{name}: a plane needs weather. Set study.weather to an EPW file.")
    return plane_signals(source, assembly.weather, assembly.plant.calendar)


def _admit_fmus(assembly: Assembly) -> None:
    """Delay the FMUs that would be tried twice but cannot roll back, and tell the user how each is treated."""
    for group in order(assembly.plant.nodes):
        for node in group.nodes:
            if not isinstance(node.slave, ImportedFmu):
                continue
            contents = node.slave.contents
            once = f"{node.name}: {contents.path.name} cannot roll back, so it was stepped once per accepted step."
            if not contents.rolls_back and (group.torn or assembly.building):
                node.prepared = replace(node.prepared, parameters={"delayed": 1.0})
                assembly.warnings.append(f"{once} Its outputs are one step late.")
            elif not contents.rolls_back:
                assembly.notes.append(once)
            if not node.prepared.balanced:
                assembly.notes.append(f"{node.name}: the energy balance does not look inside this FMU.")
            used = {*node.sources, *node.slave.parameters, *(variable.name for variable in node.slave.outputs)}
            units = {name: item.unit for name, item in contents.variables.items() if name in used}
            if converted := [f"{name} ({unit.base})" for name, unit in units.items() if unit[1:] != (1, 0)]:
                assembly.notes.append(f"{node.name}: converted from the FMU's own units: {', '.join(converted)}.")
