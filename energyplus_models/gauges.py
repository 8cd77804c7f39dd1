"""Figures of the building itself that are recorded beside the plant's."""

from dataclasses import dataclass

from energyplus_models.engine import Point
from energyplus_models.idf import Model, number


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
        steps_per_hour = next((number(step.obj[1]) for step in model.objects("Timestep") if len(step.obj) > 1), None)
        for mode in ("Heating", "Cooling"):
            point = Point("variable", (f"Facility {mode} Setpoint Not Met While Occupied Time", "Facility"))
            gauges.append(Gauge(f"{mode.lower()}_setpoint_missed", (point,), steps_per_hour or 4.0))
    for mode in ("Heating", "Cooling") if own_heat_pumps else ():
        heat, power = [], []
        kinds = [kind for kind in model.types("HeatPump:WaterToWater:") if kind.endswith(mode)]
        for item in model.objects(*kinds, f"HeatPump:PlantLoop:EIR:{mode}"):
            heat.append(("Heat Pump Load Side Heat Transfer Rate", str(item.Name)))
            power.append(("Heat Pump Electricity Rate", str(item.Name)))
        for item in model.objects(*model.types(f"Coil:{mode}:WaterToAirHeatPump:")):
            rate = "Heating Coil Heating Rate" if mode == "Heating" else "Cooling Coil Total Cooling Rate"
            heat.append((rate, str(item.Name)))
            power.append((f"{mode} Coil Electricity Rate", str(item.Name)))
        for name, variables in ((f"heat_pump_{mode.lower()}", heat), (f"{mode.lower()}_electric_power", power)):
            if variables:
                gauges.append(Gauge(name, tuple(Point("variable", names) for names in variables)))
    return gauges
