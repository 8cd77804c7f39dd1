"""The figures of plants that burn gas or make electricity."""

from typing import Any

import numpy as np

from cosim.clock import HOUR
from cosim.results.hours import Hours
from fmu.slave.contract import Array, Role

FIGURES = {
    "gas": ("kWh", "Gas burnt"),
    "gas_volume": ("m3", "Fuel"),
    "co2": ("kg", "CO2 of the fuel"),
    "gas_heat": ("kWh", "Heat to the gas"),
    "generation": ("kWh", "Electricity made"),
    "min_hydrate_margin": ("K", "Least hydrate margin"),
    "min_field_outlet_temperature": ("degC", "Coldest field outlet"),
}
"""Each figure's unit and title."""
HEADLINES = {
    "gas_volume": "At the standard condition",
    "gas": "By its lower heating value",
    "co2": "From the carbon in the gas",
    "generation": "Before the plant's own use",
    "min_hydrate_margin": "After any valve or expander, while gas flows",
}
"""The figures that the report and the command line show first, each with a line of detail."""
_ENERGIES: tuple[Role, ...] = ("gas", "gas_heat", "generation")
_AMOUNTS: tuple[Role, ...] = ("gas_volume", "co2")


def figures(hours: Hours) -> dict[str, float]:
    """Return those of `FIGURES` that the plant has something for."""
    found: dict[str, float] = {role: hours.energy(role) for role in _ENERGIES if hours.names(role)}
    found |= {role: HOUR * float(hours.total(role).sum()) for role in _AMOUNTS if hours.names(role)}
    margins = [_column(hours, name)[_flowing(hours, name)] for name in hours.names("hydrate_margin")]
    if any(map(len, margins)):
        found["min_hydrate_margin"] = float(np.concatenate(margins).min())
    outlets = [name for name in hours.names("brine") if name.endswith(".outlet_temperature")]
    if outlets and hours.names("gas_heat"):
        found["min_field_outlet_temperature"] = min(float(_column(hours, name).min()) for name in outlets)
    return found


def sizing_headlines(sizing: dict[str, Any]) -> list[tuple[str, str, str, str]]:
    """Return the lines of `report.headlines` on a sized array and battery."""
    unmet = f"{sizing['unmet_share']:.1%} of the worst year's hours are unmet"
    return [
        ("PV array", f"{sizing['rated_power'] / 1e3:,.5g}", "kW", f"The cheapest pair found; {unmet}"),
        ("Battery", f"{sizing['capacity'] / 3.6e6:,.5g}", "kWh", f"Nominal: capacity = {sizing['capacity']:.6g} J"),
    ]


def _column(hours: Hours, name: str) -> Array:
    return hours.values[:, list(hours.plant.columns).index(name)]


def _flowing(hours: Hours, output: str) -> np.typing.NDArray[np.bool_]:
    """Mark the hours in which gas flows through the component that has this output."""
    node = next(node for node in hours.plant.nodes if node.name == output.partition(".")[0])
    flow = node.sources.get("mass_flow")
    if isinstance(flow, str) and flow in hours.plant.columns:
        return _column(hours, flow) > 0
    return np.full(len(hours.values), flow != 0)
