"""Figures of the building itself that are recorded beside the plant's."""

from dataclasses import dataclass

from energyplus_models.engine import Point
from energyplus_models.idf import Model


@dataclass(frozen=True)
class Gauge:
    """The sum of some of the engine's variables, times `scale`."""

    name: str
    points: tuple[Point, ...]
    scale: float = 1.0


def find_gauges(model: Model, own_heat_pumps: bool) -> list[Gauge]:
    """Return the gauges that this model can feed. Its own heat pumps count if it takes its ground loop from us."""
    gauges = []
    if model.objects("People") and model.objects("ZoneControl:Thermostat"):
        steps_per_hour = next((step.number("number_of_timesteps_per_hour") for step in model.objects("Timestep")), None)
        for mode in ("Heating", "Cooling"):
            point = Point("variable", (f"Facility {mode} Setpoint Not Met While Occupied Time", "Facility"))
            gauges.append(Gauge(f"{mode.lower()}_setpoint_missed", (point,), steps_per_hour or 4.0))
    for mode in ("Heating", "Cooling") if own_heat_pumps else ():
        heat, power = [], []
        on_loops = model.family("HeatPump:WaterToWater:", "HeatPump:PlantLoop:EIR:")
        for item in (item for item in on_loops if item.kind.endswith(mode)):
            heat.append(("Heat Pump Load Side Heat Transfer Rate", item.name))
            power.append(("Heat Pump Electricity Rate", item.name))
        for item in model.family(f"Coil:{mode}:WaterToAirHeatPump:"):
            rate = "Heating Coil Heating Rate" if mode == "Heating" else "Cooling Coil Total Cooling Rate"
            heat.append((rate, item.name))
            power.append((f"{mode} Coil Electricity Rate", item.name))
        for name, variables in ((f"heat_pump_{mode.lower()}", heat), (f"{mode.lower()}_electric_power", power)):
            if variables:
                gauges.append(Gauge(name, tuple(Point("variable", names) for names in variables)))
    return gauges
