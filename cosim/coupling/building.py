"""A user's model, edited for the couplings of a study."""

import pkgutil
from dataclasses import dataclass, replace
from pathlib import Path

from cosim.errors import InputError
from cosim.extension.system import own_models
from cosim.loading.study import Study
from cosim.master.graph import Source
from cosim.plant.assembly import Boundary
from cosim.plant.ports import REPLAYING, LoadPort, PlantPort, ZonePort
from cosim.plant.wiring import Part
from cosim.signals.weather import EngineClock
from cosim.study.schema import Building, Inputs, LoopSettings, PlantCoupling
from energyplus_models import room
from energyplus_models.editing import temperatures
from energyplus_models.editing.attachments import gather_files
from energyplus_models.editing.gauges import Gauge, find_gauges
from energyplus_models.editing.load_coupling import ALL, LoadLink, couple_loads
from energyplus_models.editing.metering import Posting, add_postings, request_meters
from energyplus_models.editing.period import PeriodRules, steps_per_hour, take_run_periods
from energyplus_models.editing.plant_coupling import PlantLink, couple_plant, join_loop
from energyplus_models.editing.steering import Steering, is_engines, open_to_control
from energyplus_models.editing.zone_coupling import ZoneLink, couple_zone
from energyplus_models.engine import Point
from energyplus_models.idf import Model
from energyplus_models.surveying.loops import named_loop
from fmu.slave import Slave, Variable
from fmu.slave.cache import cached, library_stamp, source_digest

GAUGES = {
    variable.name: variable
    for variable in (
        Variable(
            "heating_setpoint_missed", "", "Share of the time with an occupied zone too cold", role="off_setpoint"
        ),
        Variable(
            "cooling_setpoint_missed", "", "Share of the time with an occupied zone too warm", role="off_setpoint"
        ),
        Variable("boiler_heat", "W", "Heat of the boilers that are kept", role="boiler_heat"),
        Variable("loop_pump_power", "W", "Electricity of the heat pump loop's own pumps", role="electricity"),
        Variable("heat_pump_heating", "W", "Heating by the model's own heat pumps", role="heating"),
        Variable("heat_pump_cooling", "W", "Cooling by the model's own heat pumps", role="cooling"),
        Variable("heating_electric_power", "W", "Their electricity for heating", role="heating_electricity"),
        Variable("cooling_electric_power", "W", "Their electricity for cooling", role="cooling_electricity"),
    )
}
_OWN_SETPOINT = Variable(
    "own_setpoint_missed",
    "",
    "Share of the time with an occupied zone outside the model's own set points",
    role="off_own_setpoint",
)


def external(port: str, name: str) -> str:
    """Return the name of the plant's external that feeds an input of a port."""
    return f"engine of {port}.{name}" if name != REPLAYING else f"engine state.{REPLAYING}"


@dataclass(frozen=True)
class OwnModel:
    """A system's built-in model: one loop, in which the slave `port` takes the place of the equipment `replaces`."""

    name: str
    text: str
    weather: str
    """A bundled file, for a study that has none."""
    replaces: str
    port: Slave
    inputs: Inputs
    readings: dict[str, Point]
    """What the engine gives to the port's inputs `engine_NAME`."""
    set_duty: Point
    """The actuator that follows the port's output `duty`."""
    relieved: list[str]
    """Columns whose place the port's take. They stay in the results, but no longer count in the figures."""


@dataclass(frozen=True)
class CoupledBuilding:
    """The edited model, which still lacks a run period, and how to exchange values with it."""

    name: str
    version: str | None
    text: str
    unedited: str
    """The same without the couplings."""
    files: dict[str, Path]
    notes: list[str]
    warnings: list[str]
    period: PeriodRules
    plants: dict[str, PlantLink]
    loads: dict[str, list[LoadLink]]
    zones: dict[str, ZoneLink]
    gauges: list[Gauge]
    postings: list[Posting]
    steps_per_hour: float
    steering: Steering
    own: OwnModel | None = None

    def couplings(self) -> list[str]:
        """Return the names of all couplings."""
        return [*self.plants, *self.loads, *self.zones]

    def _parts(self, settings: Building) -> dict[str, Part]:
        """Return a slave for each coupling."""
        if own := self.own:
            return {own.name: _part("building", own.name, own.port, own.inputs)}
        ports: list[tuple[str, str, Slave]] = [
            ("plant", name, PlantPort(sink=link.sink)) for name, link in self.plants.items()
        ]
        for name, links in self.loads.items():
            ports.append(("load", name, LoadPort(unheard=not all(link.can_be_limited for link in links))))
        ports += [("zone", name, ZonePort(comfort_limit=settings.comfort_limit)) for name in self.zones]
        return {
            name: _part(f"building.{kind}.{name}", name, port, getattr(settings, kind)[name].inputs)
            for kind, name, port in ports
        }

    def boundary(self, settings: Building) -> Boundary:
        """Return the building as the plant sees it."""
        parts = self._parts(settings)
        columns = {f"building.{gauge.name}": GAUGES[gauge.name] for gauge in self.gauges}
        columns |= {"building.own_setpoint_missed": _OWN_SETPOINT} if self.steering.zones else {}
        fed = [
            external(name, key) for name in self.couplings() for key in parts[name].sources if key.startswith("engine_")
        ]
        clock = EngineClock(round(self.steps_per_hour), self.period.switches[-1].lower() == "hour1")
        return Boundary(self.period, parts, [external("", REPLAYING), *fed, *columns], columns, clock)


def _part(key: str, name: str, port: Slave, inputs: Inputs) -> Part:
    ours = [item.name for item in port.inputs if item.name.startswith("engine_") or item.name == REPLAYING]
    sources: dict[str, Source] = {item: external(name, item) for item in ours}
    return Part(key, port, inputs, sources)


def couple(study: Study, settings: Building) -> CoupledBuilding:
    """Edit the study's model. Opening a model can take a second, so the result is cached."""
    loads = {name: coupling.serves for name, coupling in settings.load.items()}
    for kind, served in (("load", loads), ("zone", {name: [item.serves] for name, item in settings.zone.items()})):
        everything = [item.upper() for items in served.values() for item in items]
        for name, items in served.items():
            if twice := [
                item for item in items if everything.count(item.upper()) > 1 or (item == ALL and everything[1:])
            ]:
                raise InputError(
                    f'{study.name}, building.{kind}.{name}.serves: "{twice[0]}" is served twice. Name it once.'
                )
    own: OwnModel | None = None
    if settings.model in own_models():
        own = pkgutil.resolve_name(own_models()[settings.model])(study)
    if own:
        path, text = Path(f"the built-in {own.name}"), own.text
        settings = settings.model_copy(update={"plant": {own.name: PlantCoupling(replaces=own.replaces)}})
    elif settings.model == room.NAME:
        path, text = Path("the built-in room"), room.room_text(*settings.room_settings())
    else:
        path, text = study.model(settings)
    couplings = settings.model_dump(include={"loop", "plant", "load", "zone"})
    choices = [(name, {**table, "inputs": None}) for tables in couplings.values() for name, table in tables.items()]
    code = source_digest("energyplus_models", "cosim.coupling")
    files = study.model_files(path, text)
    found = [(file, file in study.chosen.values()) for file in files.values()]
    with_plant = bool(study.components) and not own
    steered = list(filter(is_engines, study.all_controls())), study.all_observed()
    key = (text, path.name, found, choices, with_plant, steered, code, library_stamp("idfkit"))
    return replace(cached("model", key, lambda: _edit(text, path, files, settings, with_plant, steered)), own=own)


def _edit(
    text: str,
    path: Path,
    named: dict[str, Path],
    settings: Building,
    with_plant: bool,
    steered: tuple[list[str], list[str]],
) -> CoupledBuilding:
    model = Model(text, path.name)
    files = gather_files(model, named.__getitem__)
    period = take_run_periods(model)
    unedited = model.text()
    for loop in settings.loop.values():
        _set_temperatures(model, loop)
    plants = {name: _couple_plant(model, item, serial) for serial, (name, item) in enumerate(settings.plant.items(), 1)}
    loads = {name: couple_loads(model, coupling.serves) for name, coupling in settings.load.items()}
    zones = {
        name: couple_zone(model, coupling.serves, coupling.second_stage, serial)
        for serial, (name, coupling) in enumerate(settings.zone.items(), 1)
    }
    gauges = find_gauges(model, plants.values())
    replaced = [use for link in plants.values() for use in link.uses]
    replaced += [use for links in loads.values() for link in links for use in link.uses]
    postings = add_postings(model, replaced, with_plant)
    request_meters(model)
    steering = open_to_control(model, *steered)
    return CoupledBuilding(
        name=path.name,
        version=model.version,
        text=model.text(),
        unedited=unedited,
        files=files,
        notes=model.notes,
        warnings=model.warnings,
        period=period,
        plants=plants,
        loads=loads,
        zones=zones,
        gauges=gauges,
        postings=postings,
        steps_per_hour=steps_per_hour(model),
        steering=steering,
    )


def _set_temperatures(model: Model, settings: LoopSettings) -> None:
    loop = named_loop(model, settings.name)
    if settings.design_temperature:
        temperatures.redesign(model, loop, settings.design_temperature)
    if settings.heating_curve:
        temperatures.follow_curve(model, loop, settings.heating_curve)
    if settings.dead_band:
        temperatures.widen_dead_band(model, loop, *settings.dead_band)


def _couple_plant(model: Model, settings: PlantCoupling, serial: int) -> PlantLink:
    if settings.joins:
        return join_loop(model, settings.joins, settings.capacity, settings.max_supply_temperature, serial)
    return couple_plant(model, settings.replaces or "", settings.capacity, serial)
