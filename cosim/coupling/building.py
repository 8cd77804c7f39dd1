"""A user's model, edited for the couplings of a study."""

from dataclasses import dataclass
from pathlib import Path

from cosim.coupling.ports import REPLAYING, LoadPort, PlantPort
from cosim.errors import InputError
from cosim.files.text import read_text
from cosim.plant.graph import Source
from cosim.plant.wiring import Part
from cosim.study.loading import Study
from cosim.study.schema import Building
from energyplus_models import installation
from energyplus_models.gauges import Gauge, find_gauges
from energyplus_models.idf import Model, named_files
from energyplus_models.load_coupling import LoadLink, couple_load
from energyplus_models.period import PeriodRules, take_run_periods
from energyplus_models.plant_coupling import PlantLink, couple_plant
from fmu.slave import Slave, Variable
from fmu.slave.cache import cached, source_digest

GAUGES = {
    variable.name: variable
    for variable in (
        Variable(
            "heating_setpoint_missed", "", "Share of the time with an occupied zone too cold", role="off_setpoint"
        ),
        Variable(
            "cooling_setpoint_missed", "", "Share of the time with an occupied zone too warm", role="off_setpoint"
        ),
        Variable("heat_pump_heating", "W", "Heating by the model's own heat pumps", role="heating"),
        Variable("heat_pump_cooling", "W", "Cooling by the model's own heat pumps", role="cooling"),
        Variable("heating_electric_power", "W", "Their electricity for heating", role="heating_electricity"),
        Variable("cooling_electric_power", "W", "Their electricity for cooling", role="cooling_electricity"),
    )
}


def external(port: str, name: str) -> str:
    """Return the name of the plant's external that feeds an input of a port."""
    return f"engine of {port}.{name}" if name != REPLAYING else f"engine state.{REPLAYING}"


@dataclass(frozen=True)
class CoupledBuilding:
    """The edited model, which still lacks a run period, and how to exchange values with it."""

    name: str
    version: str | None
    text: str
    period: PeriodRules
    plants: dict[str, PlantLink]
    loads: dict[str, list[LoadLink]]
    gauges: list[Gauge]

    def parts(self, settings: Building) -> dict[str, Part]:
        """Return a slave for each coupling."""

        def part(key: str, name: str, port: Slave, inputs: dict[str, object]) -> Part:
            ours = [item.name for item in port.inputs if item.name.startswith("engine_") or item.name == REPLAYING]
            sources: dict[str, Source] = {item: external(name, item) for item in ours}
            return Part(f"building.{key}.{name}", port, inputs, sources)

        plants = {name: PlantPort(sink=link.sink) for name, link in self.plants.items()}
        return {name: part("plant", name, port, settings.plant[name].inputs) for name, port in plants.items()} | {
            name: part("load", name, LoadPort(), settings.load[name].inputs) for name in self.loads
        }

    def externals(self, parts: dict[str, Part]) -> list[str]:
        """Return the names of all values that the engine sets."""
        fed = [
            external(name, key)
            for name in [*self.plants, *self.loads]
            for key in parts[name].sources
            if key.startswith("engine_")
        ]
        return [external("", REPLAYING), *fed, *self.columns()]

    def columns(self) -> dict[str, Variable]:
        """Return the building's own columns of the results."""
        return {f"building.{gauge.name}": GAUGES[gauge.name] for gauge in self.gauges}


def couple(study: Study, settings: Building) -> CoupledBuilding:
    """Edit the study's model. Reading a model takes seconds, so the result is cached."""
    served = [name.upper() for coupling in settings.load.values() for name in coupling.serves]
    for name, coupling in settings.load.items():
        if twice := [item for item in coupling.serves if served.count(item.upper()) > 1]:
            raise InputError(f'{study.name}, building.load.{name}.serves: "{twice[0]}" is named twice. Name it once.')
    path = study.file(settings.model, "building.model")
    text = read_text(path)
    plants = {name: (coupling.replaces, coupling.capacity) for name, coupling in settings.plant.items()}
    loads = {name: coupling.serves for name, coupling in settings.load.items()}
    code = source_digest("energyplus_models", "cosim.coupling")
    place = (path.name, named_files(text, path.parent))
    key = (text, place, plants, loads, code, installation.data_dictionary())
    return cached("model", key, lambda: _edit(text, path, plants, loads))


def _edit(
    text: str, path: Path, plants: dict[str, tuple[str, float | None]], loads: dict[str, list[str]]
) -> CoupledBuilding:
    model = Model(text, path.name)
    model.anchor_files(path.parent)
    period = take_run_periods(model)
    plant_links = {
        name: couple_plant(model, equipment, capacity, serial)
        for serial, (name, (equipment, capacity)) in enumerate(plants.items(), 1)
    }
    load_links = {name: [couple_load(model, item) for item in served] for name, served in loads.items()}
    gauges = find_gauges(model, own_heat_pumps=any(link.sink for link in plant_links.values()))
    return CoupledBuilding(path.name, model.version, model.text(), period, plant_links, load_links, gauges)
