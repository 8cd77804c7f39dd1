"""Put a study together: its calendar, its signals, its slaves and its building."""

from dataclasses import dataclass, field

from cosim.clock import Calendar
from cosim.errors import InputError
from cosim.limits import check_results_size, check_steps
from cosim.loading.study import Study
from cosim.master.graph import Connection, Plant, Signal
from cosim.plant.controls import DemandSwitch, Switch, add_switches, around_switches
from cosim.plant.exergy import add_exergy
from cosim.plant.foreign import admit_fmus
from cosim.plant.steering import add_controllers
from cosim.plant.storing import count_once
from cosim.plant.wiring import Part, Wiring
from cosim.signals.planes import OPTIONAL, Plane, plane_signals
from cosim.signals.series import Series, series_signals
from cosim.signals.sun_time import sun_warnings
from cosim.signals.weather import WEATHER_UNITS, EngineClock, weather_signal
from cosim.study.checking import setting_errors
from energyplus_models.editing.period import PeriodRules
from energyplus_models.weather import Weather
from fmu.slave import Slave, Variable

CONSTANTS = "the constants"


@dataclass(frozen=True)
class Boundary:
    """A building as the plant sees it: a slave for each coupling, the values that it sets, and its own columns."""

    period: PeriodRules = field(default_factory=PeriodRules)
    parts: dict[str, Part] = field(default_factory=dict)
    externals: list[str] = field(default_factory=list)
    columns: dict[str, Variable] = field(default_factory=dict)
    clock: EngineClock | None = None


def build_plant(study: Study, weather: Weather | None, building: Boundary | None, open_constants: bool) -> Plant:
    """Read the study's files and prepare its slaves. With `open_constants`, constant inputs become named sources."""
    period, boundary = study.sections.study, building or Boundary()
    leap = bool(weather and weather.leap)
    year = boundary.period.first_year(leap)
    plant = Plant(Calendar.starting(year, period.first_day, leap, period.years, period.days))
    if not building:
        check_steps(study.name, plant.calendar.hours, period.step)
    plant.warnings = study.warnings + (weather.warnings(bool(building)) if weather else [])

    plant.notes = list(study.notes)

    parts = dict(boundary.parts)
    others = {"weather": WEATHER_UNITS} if weather else {}
    for name, component in study.components.items():
        if isinstance(settings := component.settings, Series | Plane):
            signals = _signals(study, name, settings, weather, plant)
            plant.signals |= {f"{name}.{key}": signal for key, signal in signals.items()}
            others[name] = {key: signal.unit for key, signal in signals.items()}
        elif isinstance(settings, Slave):
            inputs = dict(component.inputs)
            for key, value in inputs.items():
                if open_constants and isinstance(value, int | float):
                    inputs[key] = source = f"{CONSTANTS}.{name}.{key}"
                    plant.constants[source] = float(value)
                    others.setdefault(CONSTANTS, {})[f"{name}.{key}"] = ""
            parts[name] = Part(f"components.{name}", _in_hemisphere(name, settings, weather, plant), inputs)
    plant.controls = add_switches(study.name, parts, study.all_controls())
    wiring = Wiring(study.name, parts, others)
    plant.nodes, plant.connections = wiring.nodes(), _as_written(study, around_switches(wiring.connections))
    for node in plant.nodes:
        node.hidden |= isinstance(node.slave, Switch) and not isinstance(node.slave, DemandSwitch)

    plant.notes += [f"{node.name}: {note}." for node in plant.nodes for note in node.prepared.notes]

    plant.warnings += [f"{node.name}: {warning}." for node in plant.nodes for warning in node.prepared.warnings]

    used = {source for node in plant.nodes for source in node.sources.values()} | {"weather.air_temperature"}
    for name in WEATHER_UNITS:
        if weather and f"weather.{name}" in used:
            plant.signals[f"weather.{name}"] = weather_signal(weather, name, plant.calendar, boundary.clock)
    plant.columns = {name: Variable(name, signal.unit, "") for name, signal in plant.signals.items()}
    plant.externals = boundary.externals
    plant.columns |= boundary.columns
    for node in plant.nodes:
        if not node.hidden:
            plant.columns |= {f"{node.name}.{variable.name}": variable for variable in node.slave.outputs}
    count_once(plant)
    admit_fmus(plant, bool(building))
    if weather and (building or study.having(Plane) or any(str(name).endswith("l_irradiance") for name in used)):
        plant.warnings += sun_warnings(weather)
        moved = f"The sunshine of {weather.name} was moved by {weather.sun_offset:+} minutes."
        plant.notes += [moved] if weather.sun_offset else []
    if study.sections.exergy:
        with setting_errors(study.name):
            add_exergy(plant, study.sections.exergy)
    add_controllers(plant, study, weather, boundary.clock)
    check_results_size(study.name, plant.calendar.hours, len(plant.columns))
    return plant


def _in_hemisphere(name: str, slave: Slave, weather: Weather | None, plant: Plant) -> Slave:
    """South of the equator, move the seasons that the user has left as they are."""
    if not slave.seasonal or slave.model_fields_set & {*slave.seasonal} or not weather or weather.site().latitude >= 0:
        return slave
    days = {setting: (getattr(slave, setting) + 181) % 365 + 1 for setting in slave.seasonal}
    moved = " and ".join(f"{setting} = {day:g}" for setting, day in days.items())
    plant.notes.append(f"{name}: the weather is from south of the equator, so it takes {moved}.")
    return slave.model_copy(update=days)


def _as_written(study: Study, connections: list[Connection]) -> list[Connection]:
    """Return the connections with one for each of a system's pipes, in place of the signals that stand for it."""
    line = {name: item for name, item in study.components.items() if item.upstream}
    piped = {(name, key) for name, item in line.items() for key in item.piped}
    kept = [item for item in connections if (item.target, item.label.rpartition(" ")[2]) not in piped]
    return kept + [Connection(str(item.upstream), name, "outlet to inlet", True) for name, item in line.items()]


def _signals(
    study: Study, name: str, source: Series | Plane, weather: Weather | None, plant: Plant
) -> dict[str, Signal]:
    if isinstance(source, Series):
        path = study.files.find(source.file, f"components.{name}.file")
        read = series_signals(source, path, plant.calendar, _cooling(study, name, source))
        plant.warnings += read.warnings
        plant.notes += read.notes
        plant.readings |= {f"{name}.{key}": reading for key, reading in read.readings.items()}
        return read.signals
    if weather is None:
        raise InputError(f"{study.name}, components.{name}: a plane needs weather. Set study.weather to an EPW file.")
    wanted = {item for component in study.components.values() for item in component.sources()}
    return plane_signals(source, weather, plant.calendar, [key for key in OPTIONAL if f"{name}.{key}" in wanted])


def _cooling(study: Study, name: str, series: Series) -> tuple[str, ...]:
    """Return the signals of a series that are a component's demand for cooling."""
    demands = ("cooling_demand", "sensible_cooling_demand")
    sources = [source for component in study.components.values() for source in component.sources(*demands)]
    return tuple(key for key in series.signals if f"{name}.{key}" in sources)
