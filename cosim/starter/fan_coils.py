"""Draft a fan coil on the ground's water for each zone, ahead of its ideal loads."""

import re

from cosim.plant.ports import FROM_ZONE
from cosim.starter.draft import Draft
from fmu.slave.moist_air import DRY_AIR

_AIR_TEMPERATURE_DROP = 7.0  # K. Ground water is warmer than chilled water, so the coil needs much air.
_TRANSFER_UNITS = 2.5
_FAN_POWER_PER_FLOW = 150.0  # W per kg/s


def draft_fan_coils(draft: Draft, peaks: dict[str, float]) -> list[str]:
    """Add a coupling, a coil and a pump for each zone, given its peak cooling. Return the coils' water outlets."""
    draft.note(f"{len(peaks)} zones are first cooled straight from the ground; the heat pump does what is left.")
    outlets = []
    for index, (zone, peak) in enumerate(peaks.items(), 1):
        name = f"zone_{index}_" + re.sub(r"\W+", "_", zone.lower()).strip("_")
        coil, air = f"coil_{index}", float(f"{peak / (DRY_AIR * _AIR_TEMPERATURE_DROP):.2g}")
        supply = {key: f"{coil}.{key}" for key in ("supply_temperature", "supply_humidity", "air_mass_flow")}
        remarks = {"second_stage": "false leaves all cooling to the fan coil"}
        draft.table(f"building.zone.{name}", {"serves": zone, "second_stage": True, "inputs": supply}, remarks)
        sensed = {key: f"{name}.{key}" for key in ("cooling_demand", *FROM_ZONE)}
        settings = {
            "type": "fan_coil",
            "max_air_mass_flow": air,
            "conductance": float(f"{_TRANSFER_UNITS * DRY_AIR * air:.2g}"),
            "fan_power": _FAN_POWER_PER_FLOW * air,
            "outdoor_air_fraction": 0.0,
            "air_control": "modulated",
            "condensing": True,
            "inputs": sensed | {"inlet": f"{coil}_pump.outlet"},
        }
        draft.table(f"components.{coil}", settings, {"max_air_mass_flow": "kg/s", "conductance": "W/K"})
        inputs = {"signal": f"{coil}.pump_signal", "inlet": "field.outlet"}
        draft.table(f"components.{coil}_pump", {"type": "pump", "design_mass_flow": air / 2, "inputs": inputs})
        outlets.append(f"{coil}.outlet")
    return outlets
