"""Figures of the building itself that are recorded beside the plant's."""

from collections.abc import Collection
from dataclasses import dataclass

from energyplus_models.editing.period import steps_per_hour
from energyplus_models.editing.stand_ins.component import PlantLink
from energyplus_models.engine import Point
from energyplus_models.idf import Model
from energyplus_models.objects import same
from energyplus_models.surveying.coils import VRF_KINDS, is_water_cooled, vrf_duty
from energyplus_models.surveying.equipment import PRODUCERS, Duty, producer_of
from energyplus_models.surveying.loops import find_loops

_Variables = list[tuple[str, str]]


@dataclass(frozen=True)
class Gauge:
    """The sum of some of the engine's variables, times `scale`."""

    name: str
    points: tuple[Point, ...]
    scale: float = 1.0


def find_gauges(model: Model, links: Collection[PlantLink]) -> list[Gauge]:
    """Return the gauges that this model can feed. Its own heat pumps count if it takes its ground loop from us."""
    gauges = []
    if model.objects("People") and model.objects("ZoneControl:Thermostat"):
        for mode in ("Heating", "Cooling"):
            point = Point("variable", (f"Facility {mode} Setpoint Not Met While Occupied Time", "Facility"))
            gauges.append(Gauge(f"{mode.lower()}_setpoint_missed", (point,), steps_per_hour(model)))
    sums: dict[str, _Variables] = {}
    if any(link.sink for link in links):
        sums["heat_pump_heating"], sums["heating_electric_power"] = _own_heat_pumps(model, "heating")
        sums["heat_pump_cooling"], sums["cooling_electric_power"] = _own_heat_pumps(model, "cooling")
    sums["boiler_heat"], sums["loop_pump_power"] = _kept_on_our_loops(model, links)
    return gauges + [
        Gauge(name, tuple(Point("variable", names) for names in parts)) for name, parts in sums.items() if parts
    ]


def _own_heat_pumps(model: Model, duty: Duty) -> tuple[_Variables, _Variables]:
    """Return the output and the electricity of the heat pumps that draw on a water loop."""
    heat, power, mode = [], [], duty.title()
    for item in model.family("HeatPump:WaterToWater:", "HeatPump:PlantLoop:EIR:"):
        if item.kind.endswith(mode) and not producer_of(item):
            heat.append(("Heat Pump Load Side Heat Transfer Rate", item.name))
            power.append(("Heat Pump Electricity Rate", item.name))
    for item in model.family(f"Coil:{mode}:WaterToAirHeatPump:"):
        heat.append(
            ("Heating Coil Heating Rate" if duty == "heating" else "Cooling Coil Total Cooling Rate", item.name)
        )
        power.append((f"{mode} Coil Electricity Rate", item.name))
    for item in filter(is_water_cooled, model.objects(*VRF_KINDS)):
        coils = vrf_duty(model, item, duty)
        heat += [(coils.rate, key) for key in coils.keys]
        power += [(f"VRF Heat Pump {mode} Electricity Rate", item.name)] * (coils.uses[0].resource == "Electricity")
    return heat, power


def _kept_on_our_loops(model: Model, links: Collection[PlantLink]) -> tuple[_Variables, _Variables]:
    """Return the heat of the boilers that share a loop with the plant, and the pumps of the source loops it joins."""
    heat, power = [], []
    replaced = {link.equipment.upper() for link in links if not link.joins}
    for loop in find_loops(model) if links else ():
        ours = [link for link in links if link.loop == loop.name and (link.duty or link.joins)]
        for place in loop.supply if ours else ():
            for kind, known in PRODUCERS.items():
                burns = known.duty == "heating" and not known.energies
                if burns and same(place.kind, kind) and place.name.upper() not in replaced:
                    heat.append((known.rate, place.name))
        pumps = [
            place
            for place in [*loop.supply, *loop.demand]
            if place.kind.upper().startswith(("PUMP:", "HEADEREDPUMPS:"))
        ]
        power += [("Pump Electricity Rate", place.name) for place in pumps if any(link.sink for link in ours)]
    return heat, power
