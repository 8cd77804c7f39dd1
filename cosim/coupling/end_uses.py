"""Say on which of the engine's meters each of the plant's energies belongs."""

from cosim.coupling.building import CoupledBuilding
from cosim.master.graph import Plant
from energyplus_models.meters import ELECTRICITY, GAS, Meters
from fmu.slave.contract import Array

_END_USES = {"heating": ["heating"], "cooling": ["cooling", "heat_rejection"]}


def plant_meters(plant: Plant, building: CoupledBuilding) -> dict[str, tuple[str, str]]:
    """Return the resource and the end use of each column that is on no meter yet."""
    taps = {name for name, links in building.loads.items() if all(link.hot_water for link in links)}
    heat_taps = {link.source for link in plant.connections if link.target in taps}
    heat_taps |= {name.partition(".")[0] for name, variable in plant.columns.items() if variable.role == "hot_water"}
    meters = {}
    for name, variable in plant.columns.items():
        component, _, output = name.partition(".")
        if component == "building":
            continue
        heating = "WaterSystems" if component in heat_taps else "Heating"
        if variable.role == "gas":
            meters[name] = GAS, "WaterSystems"
        elif variable.role == "cooling_electricity":
            meters[name] = ELECTRICITY, "Cooling"
        elif variable.role == "heating_electricity":
            meters[name] = ELECTRICITY, heating
        elif variable.role == "electricity":
            heats = output.startswith("backup") or component in heat_taps
            meters[name] = ELECTRICITY, heating if heats else "Fans" if output.startswith("fan") else "Pumps"
    return meters


def other_equipment(plant: Plant, building: CoupledBuilding, columns: dict[str, Array], meters: Meters) -> float:
    """Return the kWh that the model's other equipment used, in the live days, for the duties that the plant has too."""
    duties = _END_USES.keys() & {variable.role for variable in plant.columns.values()}
    end_uses = [end_use for duty in sorted(duties) for end_use in _END_USES[duty]]
    metered = sum(sum(meters.end_uses.get(end_use, {}).values()) for end_use in end_uses)
    ours = [name for name, (_, end_use) in plant_meters(plant, building).items() if end_use.lower() in end_uses]
    ours += [f"building.{duty}_electric_power" for duty in sorted(duties)]
    hours = 24 * len(meters.daily["electricity"])
    counted = sum(float(columns[name][:hours].sum()) for name in ours if name in columns) / 1000
    return max(round(metered - counted, 3), 0.0)
