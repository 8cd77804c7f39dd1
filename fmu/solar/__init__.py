"""Solar collectors, and the controller that decides where their heat goes."""

from fmu.solar.flat_plate import FlatPlateCollector
from fmu.solar.pvt import PvtCollector
from fmu.solar.strategies import SolarController

__all__ = ["FlatPlateCollector", "PvtCollector", "SolarController"]
KINDS = {"flat_plate_collector": FlatPlateCollector, "pvt_collector": PvtCollector, "solar_controller": SolarController}
