"""Put a boiler behind its heat pump."""

from cosim.extension.system import Components

_MACHINES = ("heat_pump", "vapour_compression_heat_pump")
_BOILERS = {"gas_heater": "gas_boiler", "electric_heater": "electric_boiler"}


def join_boilers(components: Components) -> None:
    """A heater on a heat pump's unmet load is a peak boiler. What a heat pump passes on to one is not unmet."""
    machines = [name for name, item in components.items() if item.kind in _MACHINES]
    for item in components.values():
        left = {
            f"{name}.{output}": f"{name}.heating_left" for name in machines for output in ("unmet_load", "heating_left")
        }
        if item.kind in (*_BOILERS, *_BOILERS.values()) and set(item.sources("demand")) & left.keys():
            from fmu.hydronics import KINDS

            item.kind = _BOILERS.get(item.kind, item.kind)
            item.settings = KINDS[item.kind](**dict(item.settings))
            demands = item.inputs["demand"] if isinstance(item.inputs["demand"], list) else [item.inputs["demand"]]
            item.inputs["demand"] = [left.get(str(demand), demand) for demand in demands]
    asked = {source for item in components.values() for source in item.sources("demand", "heating_demand")}
    for name in machines:
        # A tank's thermostat asks for all its heat at once, and gets the rest later.
        demands = components[name].sources("heating_demand")
        if f"{name}.heating_left" in asked or (demands and all(item.endswith(".heater_demand") for item in demands)):
            components[name].change(passes_on_heating=True)
