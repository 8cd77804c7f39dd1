"""Heat pumps."""

from fmu.heat_pump.water_to_water import HeatPump

__all__ = ["HeatPump"]
KINDS = {"heat_pump": HeatPump}
