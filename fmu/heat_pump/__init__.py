"""Heat pumps."""

from fmu.heat_pump.direct_expansion import DirectExpansionHeatPump
from fmu.heat_pump.vapour_compression import VapourCompressionHeatPump
from fmu.heat_pump.water_to_air import WaterToAirHeatPump
from fmu.heat_pump.water_to_water import HeatPump

__all__ = ["DirectExpansionHeatPump", "HeatPump", "VapourCompressionHeatPump", "WaterToAirHeatPump"]
KINDS = {
    "heat_pump": HeatPump,
    "water_to_air_heat_pump": WaterToAirHeatPump,
    "vapour_compression_heat_pump": VapourCompressionHeatPump,
    "dx_heat_pump": DirectExpansionHeatPump,
}
