"""Solar collectors, and the controller that decides where their heat goes."""

from fmu.solar.certified import CertifiedCollector, CertifiedPvtCollector
from fmu.solar.flat_plate import FlatPlateCollector
from fmu.solar.pvt import PvtCollector
from fmu.solar.strategies import SolarController

__all__ = ["CertifiedCollector", "CertifiedPvtCollector", "FlatPlateCollector", "PvtCollector", "SolarController"]
KINDS = {
    "flat_plate_collector": FlatPlateCollector,
    "pvt_collector": PvtCollector,
    "certified_collector": CertifiedCollector,
    "certified_pvt_collector": CertifiedPvtCollector,
    "solar_controller": SolarController,
}
