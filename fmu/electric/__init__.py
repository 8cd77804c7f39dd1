"""Making and storing electricity."""

from fmu.electric.battery import Battery
from fmu.electric.pv_array import PvArray

__all__ = ["Battery", "PvArray"]
KINDS = {"pv_array": PvArray, "battery": Battery}
