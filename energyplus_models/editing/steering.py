"""Open a model's schedules, actuators and variables to a controller, and keep its set points to judge comfort by."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from energyplus_models.engine import Point
from energyplus_models.errors import ModelError, UnknownNameError
from energyplus_models.idf import Model
from energyplus_models.objects import Object, same

_SCHEDULES = ("Schedule:Constant", "Schedule:Compact", "Schedule:Year", "Schedule:File")
_SET_POINTS = {"heating_setpoint": "Heating Setpoint", "cooling_setpoint": "Cooling Setpoint"}
_FORMS = '"schedule:NAME", "heating_setpoint:ZONE", "cooling_setpoint:ZONE" or "actuator:TYPE|CONTROL|NAME"'
_BANDS = {
    "THERMOSTATSETPOINT:SINGLEHEATING": {"heating": "setpoint_temperature_schedule_name"},
    "THERMOSTATSETPOINT:SINGLECOOLING": {"cooling": "setpoint_temperature_schedule_name"},
    "THERMOSTATSETPOINT:SINGLEHEATINGORCOOLING": {"both": "setpoint_temperature_schedule_name"},
    "THERMOSTATSETPOINT:DUALSETPOINT": {
        "low": "heating_setpoint_temperature_schedule_name",
        "high": "cooling_setpoint_temperature_schedule_name",
    },
}


@dataclass(frozen=True)
class Steering:
    """The engine's points by the user's names. Each of `zones` has a zone's air, its people and its own set points."""

    actuators: dict[str, Point] = field(default_factory=dict)
    variables: dict[str, Point] = field(default_factory=dict)
    zones: list[dict[str, Point]] = field(default_factory=list)
    tolerance: float = 0.2
    """K by which a zone may miss a set point."""
    has_people: bool = True


def is_engines(name: str) -> bool:
    """Say whether the name of a control or of a variable means something in the model."""
    return ":" in name


def open_to_control(model: Model, controls: Sequence[str], variables: Sequence[str]) -> Steering:
    """Return the points behind these names."""
    actuators = {name: _actuator(model, name) for name in controls}
    observed = {name: Point("variable", _parts(name, "variable", 2, '"variable:NAME|KEY"')) for name in variables}
    overridden = [point.names[2] for point in actuators.values() if same(point.names[1], "Schedule Value")]
    zones = list(_thermostats(model, overridden)) if actuators else []
    stated = [
        item.number("tolerance_for_time_heating_setpoint_not_met")
        for item in model.objects("OutputControl:ReportingTolerances")
    ]
    return Steering(actuators, observed, zones, next(filter(None, stated), 0.2), bool(model.objects("People")))


def _parts(name: str, kind: str, count: int, forms: str) -> tuple[str, ...]:
    given, _, rest = name.partition(":")
    parts = tuple(part.strip() for part in rest.split("|"))
    if not same(given, kind) or len(parts) != count or not all(parts):
        raise ModelError(f'"{name}" names nothing in a model. Write {forms}.')
    return parts


def _actuator(model: Model, name: str) -> Point:
    kind, _, wanted = (part.strip() for part in name.partition(":"))
    if kind.lower() in _SET_POINTS:
        zones = [zone for item in model.objects("ZoneControl:Thermostat") for zone in _zones(model, item)]
        if not any(same(zone, wanted) for zone in zones):
            raise UnknownNameError(f'{model.name} has no zone "{wanted}" with a thermostat.', wanted, zones)
        return Point("actuator", ("Zone Temperature Control", _SET_POINTS[kind.lower()], wanted))
    if not same(kind, "schedule"):
        return Point("actuator", _parts(name, "actuator", 3, _FORMS))
    if (schedule := _schedule(model, wanted)) is None:
        names = [item.name for item in model.objects(*_SCHEDULES)]
        raise UnknownNameError(f'{model.name} has no schedule "{wanted}".', wanted, names)
    return Point("actuator", (schedule.kind, "Schedule Value", schedule.name))


def _schedule(model: Model, name: str) -> Object | None:
    return next((item for item in model.objects(*_SCHEDULES) if same(item.name, name)), None)


def _zones(model: Model, thermostat: Object) -> list[str]:
    listed = model.find("ZoneList", name := thermostat["zone_or_zonelist_name"])
    return listed.listed("zone_name") if listed else [name]


def _thermostats(model: Model, overridden: list[str]) -> Iterator[dict[str, Point]]:
    def own_value(name: str) -> Point:
        """A schedule that is overridden reports the new value, so a copy of it is read."""
        if (schedule := _schedule(model, name)) and any(same(name, other) for other in overridden):
            name = f"geocosim own {name}"[:100]
            if not _schedule(model, name):
                model.add(schedule.kind).values = [name, *schedule.values[1:]]
        return Point("variable", ("Schedule Value", name))

    for thermostat in model.objects("ZoneControl:Thermostat"):
        points = {"kind": own_value(thermostat["control_type_schedule_name"])}
        for number in range(1, 5):
            kind = thermostat[f"control_{number}_object_type"].upper()
            if kind in _BANDS and (band := model.find(kind, thermostat[f"control_{number}_name"])):
                points |= {role: own_value(band[name]) for role, name in _BANDS[kind].items()}
        for zone in _zones(model, thermostat):
            variables = {"air": "Zone Air Temperature", "people": "Zone People Occupant Count"}
            yield points | {role: Point("variable", (name, zone)) for role, name in variables.items()}
