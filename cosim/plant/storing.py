"""Heat that a heat pump puts into a tank is delivered only when it leaves the tank."""

from dataclasses import replace

from cosim.master.graph import Plant

_CHARGING = ("heating to heater_heat", "load_outlet to coil_inlet", "load_outlet to upper_coil_inlet")


def count_once(plant: Plant) -> None:
    """Take such heat out of the plant's heating. What the tank then fails to give is the load that is unmet."""
    read = {source for node in plant.nodes for source in node.sources.values()}
    for link in (link for link in plant.connections if link.label in _CHARGING):
        heat, top = plant.columns.get(f"{link.source}.heating"), plant.columns.get(f"{link.target}.top_temperature")
        if not (heat and top and top.role == "tank" and heat.role in ("heating", "charging")):
            continue
        tank = next(node for node in plant.nodes if node.name == link.target)
        if not tank.sources.keys() & {"heating_demand", "hot_water_demand", "draw_mass_flow"}:
            continue  # Its heat goes on by some way that no figure counts.
        plant.columns[f"{link.source}.heating"] = replace(heat, role="charging")
        for name in (f"{link.target}.heating_left", f"{link.target}.hot_water_left"):
            if name not in read:
                plant.columns[name] = replace(plant.columns[name], role="unmet")
