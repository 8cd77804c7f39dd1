"""What the recipes work from, and the plant that they build up."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from cosim.starter.draft import Draft
from energyplus_models.idf import Model
from energyplus_models.probe import Wanted
from energyplus_models.surveying.survey import Survey
from energyplus_models.weather import Weather
from fmu.heat_pump import HeatPump
from fmu.slave.contract import Array

HOTTEST: float = HeatPump.model_fields["max_supply_temperature"].default
COLDEST: float = HeatPump.model_fields["min_supply_temperature"].default
LEAST_LOAD = 100.0  # W
MARGIN = 1.25  # Over the highest hourly mean, for peaks within the hour.
TYPICAL = {"carnot_fraction": 0.62, "approach_temperature": 8.0, "part_load_degradation": 0.1}
"""A heat pump near the median of the KEYMARK certificates, and at none of their points better."""
_STANDBY_SHARE = 0.001  # Of the capacity, as in those certificates.
_HEATING_COP, _COOLING_COP = 3.5, 5.0  # Only for the first size.
_BRINE_WATTS_PER_FLOW = 3900 * 4.0  # W per kg/s, at 4 K across the heat pump
_COLDEST_WATER = 1.0  # C. Where the field shares the building's water, nothing may freeze it.
Curve: TypeAlias = list[tuple[float, float]]
_REMARKS = {
    "heating_capacity": "W",
    "cooling_capacity": "W",
    "carnot_fraction": "assumed, as typical of certified units; or give a table, a certificate or a product",
    "standby_power": "W, assumed",
    "backup_capacity": "W, electric, for rare peaks",
}


@dataclass(frozen=True)
class Site:
    """A model, what was found in it, and what the user has asked for."""

    model: Model
    found: Survey
    files: dict[str, Path]
    weather: Weather
    air_temperature: Array
    """Of each hour of a year."""
    zones: bool
    hot_water: bool
    design_temperature: float | None
    """What hot loops are redesigned for, unless they `stay_hot`."""
    stay_hot: str
    """Why they do, if there is no such temperature."""
    curves: dict[str, Curve]
    """The heating curves of the loops that stay hot."""
    redesigned: list[str] = field(default_factory=list)
    """The loops that a recipe has redesigned in `model`, so that its loads are sampled as they will be."""


class Circuit(NamedTuple):
    """One of the parallel circuits on the borefield, with an estimated year of the heat that it gives the ground."""

    outlet: str
    heat: Array
    mass_flow: float


@dataclass
class Design:
    """`year` has the estimated hours of what the recipes wanted, as far as the model has it."""

    draft: Draft
    year: dict[Wanted, Array]
    circuits: list[Circuit] = field(default_factory=list)
    capacities: list[str] = field(default_factory=list)
    """The setting by which each heat pump is priced."""
    loop_fluid: dict[str, Any] | None = None
    """The fluid of a loop of the building's, if that flows through the field."""
    direct_cooling: bool = False
    _names: set[str] = field(default_factory=set)

    def series(self, *wanted: Wanted) -> Array:
        """Return the hourly sum of some variables."""
        return sum((self.year[item] for item in wanted if item in self.year), np.zeros(8760))

    def name(self, stem: str) -> str:
        """Return a name that is not in use yet."""
        candidates = (f"{stem}_{count}" if count > 1 else stem for count in range(1, len(self._names) + 2))
        self._names.add(name := next(name for name in candidates if name not in self._names))
        return name

    def add_heat_pump(
        self, prefix: str, port: str, loads: dict[str, Array], settings: dict[str, Any], margin: float = MARGIN
    ) -> None:
        """Add `{prefix}heat_pump` with its pump, sized for the `loads` of a coupling. `settings` go over the usual."""
        name, pump = f"{prefix}heat_pump", f"{prefix}pump"
        capacities = {mode: capacity_for(load, margin) for mode, load in loads.items()}
        table: dict[str, Any] = {"type": "heat_pump"} | {f"{mode}_capacity": size for mode, size in capacities.items()}
        table |= TYPICAL | {"standby_power": float(f"{_STANDBY_SHARE * max(capacities.values()):.2g}")}
        if "heating" in loads:
            table |= {"max_supply_temperature": HOTTEST, "backup_capacity": capacities["heating"]}
        if self.loop_fluid == {"fluid": "water"}:
            table["min_source_temperature"] = _COLDEST_WATER
        inputs = {f"{mode}_demand": f"{port}.{mode}_demand" for mode in loads} | settings.get("inputs", {})
        self.draft.table(
            f"components.{name}", table | settings | {"inputs": inputs | {"source_inlet": f"{pump}.outlet"}}, _REMARKS
        )
        to_ground = {"heating": 1 / _HEATING_COP - 1, "cooling": 1 + 1 / _COOLING_COP}
        peak = max(size * abs(to_ground[mode]) for mode, size in capacities.items())
        flow = float(f"{peak / _BRINE_WATTS_PER_FLOW:.2g}")
        inputs = {"signal": f"{name}.pump_signal", "inlet": "field.outlet"}
        table = {"type": "pump", "design_mass_flow": flow, "speed": "variable", "inputs": inputs}
        self.draft.table(f"components.{pump}", table, {"design_mass_flow": "kg/s"})
        heat = np.sum([load * to_ground[mode] for mode, load in loads.items()], axis=0)
        self.circuits.append(Circuit(f"{name}.source_outlet", heat, flow))
        self.capacities.append(f"components.{name}.{max(capacities, key=capacities.__getitem__)}_capacity")


class Proposal(NamedTuple):
    """A recipe's part of the study: the variables that it needs a year of, and how to draft it from those."""

    wanted: list[Wanted]
    draft: Callable[[Design], None]


def capacity_for(load: Array, margin: float = MARGIN) -> float:
    """Return a round capacity for an hourly load."""
    return float(f"{margin * load.max():.2g}")


def kilowatts(load: Array, margin: float = MARGIN) -> str:
    """Return that capacity in words."""
    return f"{capacity_for(load, margin) / 1000:,g} kW"
