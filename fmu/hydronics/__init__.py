"""Pumps and the other parts of a water circuit."""

from fmu.hydronics.fan_coil import FanCoil
from fmu.hydronics.pump import Pump

__all__ = ["FanCoil", "Pump"]
KINDS = {"fan_coil": FanCoil, "pump": Pump}
