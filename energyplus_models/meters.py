"""Read what the engine's meters recorded in a run period."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

ELECTRICITY, GAS = "Electricity", "NaturalGas"
FUELS = {
    ELECTRICITY: "electricity",
    GAS: "gas",
    **dict.fromkeys(("Propane", "FuelOilNo1", "FuelOilNo2", "Diesel", "Gasoline", "Coal"), "other_fuels"),
    **dict.fromkeys(("OtherFuel1", "OtherFuel2"), "other_fuels"),
    **dict.fromkeys(("DistrictCooling", "DistrictHeatingWater", "DistrictHeatingSteam"), "district"),
}
"""The engine's resources, each with the name under which we add it up."""
BOUGHT, SOLD = "ElectricityPurchased", "ElectricitySurplusSold"
_END_USES = {
    "Heating": "heating",
    "Cooling": "cooling",
    "HeatRejection": "heat_rejection",
    "Fans": "fans",
    "Pumps": "pumps",
    "WaterSystems": "hot_water",
    "Humidifier": "humidification",
    "HeatRecovery": "heat_recovery",
    "InteriorLights": "lighting",
    "ExteriorLights": "lighting",
    "InteriorEquipment": "equipment",
    "ExteriorEquipment": "equipment",
    "Refrigeration": "refrigeration",
    "Cogeneration": "generators",
}
_JOULES_PER_KWH = 3.6e6
_LEAST = 1e-6  # kWh. Less is what is left where we have taken old equipment off a meter.
_RUN_PERIOD_PEAK = 6  # The place of the highest step among a run period's values.


@dataclass(frozen=True)
class Meters:
    """A whole building's energy in kWh, under our names for the fuels."""

    daily: dict[str, NDArray[np.float64]]
    """Each fuel, and the electricity that is `bought` and `sold`."""
    end_uses: dict[str, dict[str, float]]
    peak_electricity: float
    """W, in one of the zones' time steps."""
    hourly_bought: NDArray[np.float64]


def read_meters(folder: Path, days: int, steps_per_hour: float) -> Meters:
    """Read eplusout.mtr in `folder`, whose last run period has this many days."""
    values = _read(folder / "eplusout.mtr")

    def daily(resource: str) -> NDArray[np.float64]:
        rows = values.get((f"{resource}:Facility", "Daily"), [])[-days:]
        return np.array([row[0] for row in rows] or [0.0] * days) / _JOULES_PER_KWH

    def whole_period(meter: str, place: int = 0) -> float:
        rows = values.get((meter, "RunPeriod"))
        return rows[-1][place] if rows else 0.0

    fuels = {fuel: np.zeros(days) for fuel in FUELS.values()}
    end_uses: dict[str, dict[str, float]] = {}
    for resource, fuel in FUELS.items():
        fuels[fuel] += daily(resource)
        for category, end_use in _END_USES.items():
            if abs(energy := whole_period(f"{category}:{resource}") / _JOULES_PER_KWH) > _LEAST:
                by_fuel = end_uses.setdefault(end_use, {})
                by_fuel[fuel] = by_fuel.get(fuel, 0.0) + energy
    fuels = {fuel: np.where(np.abs(energy) > _LEAST, energy, 0.0) for fuel, energy in fuels.items()}
    generates = bool(whole_period("ElectricityProduced:Facility"))
    fuels["bought"] = daily(BOUGHT) if generates else fuels["electricity"]
    fuels["sold"] = daily(SOLD) if generates else np.zeros(days)
    hours = values.get((f"{BOUGHT if generates else ELECTRICITY}:Facility", "Hourly"), [])[-24 * days :]
    bought = np.array([row[0] for row in hours] or [0.0] * 24 * days) / _JOULES_PER_KWH
    peak = whole_period(f"{ELECTRICITY}:Facility", _RUN_PERIOD_PEAK) * steps_per_hour / 3600
    return Meters(fuels, {name: end_uses[name] for name in _END_USES.values() if name in end_uses}, peak, bought)


def _read(path: Path) -> dict[tuple[str, str], list[list[float]]]:
    """Return the rows of each meter and frequency."""
    text = path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""
    dictionary, _, data = text.partition("End of Data Dictionary")
    entries = re.findall(r"(?m)^(\d+),\d+,(\w+:\w+) \[J\] !(Hourly|Daily|RunPeriod)", dictionary)
    names = {code: (meter, frequency) for code, meter, frequency in entries}
    values: dict[tuple[str, str], list[list[float]]] = {}
    for line in data.splitlines():
        code, _, row = line.partition(",")
        if code in names:
            values.setdefault(names[code], []).append([float(value) for value in row.split(",")])
    return values
