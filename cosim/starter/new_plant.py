"""Draft heat pumps, pumps and a borefield for a model that has no ground loop yet."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from cosim.errors import InputError
from cosim.starter.draft import Draft
from cosim.starter.fan_coils import draft_fan_coils
from cosim.starter.first_size import YEARS, first_size, outlet_limits
from energyplus_models.idf import Model
from energyplus_models.probe import Wanted, probe
from energyplus_models.surveying.survey import Found, Survey
from energyplus_models.surveying.zones import ideal_load_zones
from energyplus_models.weather import Weather
from fmu.heat_pump import HeatPump
from fmu.slave.contract import Array

_MARGIN = 1.25  # Over the highest hourly mean, for peaks within the hour.
_LEAST_LOAD = 100.0  # W
_HEATING_COP, _COOLING_COP = 3.5, 5.0  # Only for the first size.
_BRINE_WATTS_PER_FLOW = 3900 * 4.0  # W per kg/s, at 4 K across the heat pump
_HOTTEST: float = HeatPump.model_fields["max_supply_temperature"].default
_NODE = "System Node Temperature"
_MODES = ("heating", "cooling")


@dataclass
class _Unit:
    """One heat pump with its pump. `share` is the part of each hour's heating that the compressor can give."""

    prefix: str
    port: str
    loads: dict[str, Array]
    producer: Found | None = None
    share: Array = field(default_factory=lambda: np.ones(1))
    hottest: float = 0.0

    @property
    def too_hot(self) -> bool:
        return self.hottest > _HOTTEST + 0.5

    def capacity(self, mode: str) -> float:
        return float(f"{_MARGIN * self.loads[mode].max():.2g}") if mode in self.loads else 0.0

    def ground_heat(self, cooler: bool) -> Array:
        taken = self.loads.get("heating", 0.0) * (1.0 if cooler else self.share) * (1 - 1 / _HEATING_COP)
        return np.asarray(self.loads.get("cooling", 0.0) * (1 + 1 / _COOLING_COP) - taken)

    def mass_flow(self) -> float:
        peak = max(self.capacity("heating") * (1 - 1 / _HEATING_COP), self.capacity("cooling") * (1 + 1 / _COOLING_COP))
        return float(f"{peak / _BRINE_WATTS_PER_FLOW:.2g}")


def draft_plant(
    draft: Draft,
    model: Model,
    files: dict[str, Path],
    weather: Weather,
    found: Survey,
    zones: bool,
    progress: Callable[[float], None],
) -> None:
    """Add couplings for all that was found, and a plant that is sized for their loads."""
    wanted = [(name, _ideal_rate(mode)) for name in found.ideal_loads for mode in _MODES]
    for item in found.producers:
        wanted += [(item.name, item.variable), (item.inlet_node, _NODE), (item.supply_node, _NODE)]
    served = {system.upper(): zone for system, zone in ideal_load_zones(model).items()} if zones else {}
    year = probe(model, files, weather, wanted, progress)
    units = _units(draft, found, year)
    if not units:
        raise InputError(
            f"{model.name}: nothing that could be coupled has a load in {weather.name}. Check its schedules."
        )
    for unit in units:
        _draft_coupling(draft, unit, found)
    for unit in units:
        _draft_heat_pump(draft, unit)
    peaks = {
        served[name.upper()]: year[name, _ideal_rate("cooling")].max()
        for name in found.ideal_loads
        if name.upper() in served
    }
    peaks = {zone: float(peak) for zone, peak in peaks.items() if peak >= _LEAST_LOAD}
    coils = draft_fan_coils(draft, peaks) if zones else []
    if found.ideal_loads and not zones:
        draft.note("To cool the zones straight from the ground first, run init again with --coupling zone.")
    _draft_field(draft, units, coils, round(float(weather.values("air_temperature").mean()) + 1.0, 1))


def _ideal_rate(mode: str) -> str:
    return f"Zone Ideal Loads Supply Air Total {mode.title()} Rate"


def _units(draft: Draft, found: Survey, year: dict[Wanted, Array]) -> list[_Unit]:
    units: list[_Unit] = []
    for item in found.producers:
        load = np.abs(year[item.name, item.variable])
        if load.max() < _LEAST_LOAD:
            draft.note(f'{item.kind} "{item.name}" had no load in the weeks sampled, and is left as it is.')
            continue
        count = sum(item.duty in unit.loads for unit in units)
        suffix = f"_{count + 1}" if count else ""
        port = "hot_water" if item.duty == "heating" else "chilled_water"
        unit = _Unit(f"{item.duty}{suffix}_", port + suffix, {item.duty: load}, item)
        if item.duty == "heating":
            entering, supply = year[item.inlet_node, _NODE], year[item.supply_node, _NODE]
            unit.hottest = float(supply[load > _LEAST_LOAD / 2].max())
            unit.share = np.clip((_HOTTEST - entering) / np.maximum(supply - entering, 0.1), 0, 1)
        units.append(unit)
    if found.ideal_loads:
        loads = {mode: np.sum([year[name, _ideal_rate(mode)] for name in found.ideal_loads], axis=0) for mode in _MODES}
        if max(load.max() for load in loads.values()) >= _LEAST_LOAD:
            units.append(_Unit("", "zones", loads))
    return units


def _draft_coupling(draft: Draft, unit: _Unit, found: Survey) -> None:
    heat_pump, item = f"{unit.prefix}heat_pump", unit.producer
    peaks = " and ".join(f"{unit.capacity(mode) / 1000:,g} kW of {mode}" for mode in unit.loads)
    if item is None:
        draft.note(f"{len(found.ideal_loads)} ideal-loads systems are served by a heat pump with {peaks}.")
        inputs = {mode: f"{heat_pump}.{mode}" for mode in _MODES}
        draft.table(f"building.load.{unit.port}", {"serves": found.ideal_loads, "inputs": inputs})
        return
    if unit.too_hot:
        draft.warn(
            f'"{item.loop}" runs at up to {unit.hottest:.0f} C, which is hotter than the {_HOTTEST:.0f} C that a heat '
            "pump gives. The rest is left to electric backup heat. To use the ground more, lower the loop's set point "
            "and its Sizing:Plant temperature in the model, and run init again."
        )
    draft.note(f'{item.kind} "{item.name}" is replaced by a heat pump with {peaks}.')
    settings: dict[str, Any] = {"replaces": item.name} | ({"capacity": unit.capacity(item.duty)} if item.shared else {})
    remarks = {"capacity": "W; the loop gives any more to its other equipment"}
    draft.table(f"building.plant.{unit.port}", settings | {"inputs": {"supply": f"{heat_pump}.load_outlet"}}, remarks)


def _draft_heat_pump(draft: Draft, unit: _Unit) -> None:
    name, pump = f"{unit.prefix}heat_pump", f"{unit.prefix}pump"
    settings: dict[str, Any] = {"type": "heat_pump"} | {f"{mode}_capacity": unit.capacity(mode) for mode in unit.loads}
    settings |= {"carnot_fraction": 0.55, "approach_temperature": 5.0, "part_load_degradation": 0.1}
    inputs = {f"{mode}_demand": f"{unit.port}.{mode}_demand" for mode in unit.loads}
    if "heating" in unit.loads:
        settings |= {"max_supply_temperature": _HOTTEST, "backup_capacity": unit.capacity("heating")}
    if unit.producer:
        inputs["load_inlet"] = f"{unit.port}.return"
    else:
        settings |= {"heating_supply_temperature": 45.0, "cooling_supply_temperature": 7.0}
    remarks = {
        "heating_capacity": "W",
        "cooling_capacity": "W",
        "carnot_fraction": "assumed; a maker's table can be given instead",
        "backup_capacity": "W, electric",
    }
    draft.table(f"components.{name}", settings | {"inputs": inputs | {"source_inlet": f"{pump}.outlet"}}, remarks)
    inputs = {"signal": f"{name}.pump_signal", "inlet": "field.outlet"}
    settings = {"type": "pump", "design_mass_flow": unit.mass_flow(), "speed": "variable", "inputs": inputs}
    draft.table(f"components.{pump}", settings, {"design_mass_flow": "kg/s"})


def _draft_field(draft: Draft, units: list[_Unit], coils: list[str], ground_temperature: float) -> None:
    field = {
        "spacing": 7.0,
        "borehole_radius": 0.075,
        "ground_conductivity": 2.0,
        "ground_heat_capacity": 2.2e6,
        "ground_temperature": ground_temperature,
        "fluid": "propylene_glycol",
        "glycol_fraction": 0.25,
    }
    # A loop that is too hot leaves little to the ground. The field should also do for the day when it runs cooler.
    cases = {False, any(unit.too_hot for unit in units)}
    heats = [np.sum([unit.ground_heat(cooler) for unit in units], axis=0) for cooler in cases]
    limits = lowest, highest = outlet_limits(ground_temperature, direct_cooling=bool(coils))
    sizes = [first_size(field, heat, sum(unit.mass_flow() for unit in units), limits) for heat in heats]
    size = max(sizes, key=lambda size: math.prod(size.values()))
    draft.note(
        f"The borefield has {size['rows']} x {size['columns']} boreholes of {size['length']:g} m: a first size, for an "
        f"outlet of {lowest:.0f} to {highest:.0f} C over {YEARS} years, from four sampled weeks and assumed ground."
    )
    outlets = [f"{unit.prefix}heat_pump.source_outlet" for unit in units] + coils
    inputs = {"inlet": outlets if len(outlets) > 1 else outlets[0]}
    remarks = {
        "length": "m",
        "ground_conductivity": "W/(m K); assumed, so put in your site's",
        "ground_heat_capacity": "J/(m3 K); assumed",
        "ground_temperature": "C; the weather's mean plus 1 K",
    }
    settings = {"type": "borefield", "layout": "rectangle"} | size | field | {"inputs": inputs}
    draft.table("components.field", settings, remarks)
