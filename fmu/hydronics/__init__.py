"""Pumps and the other parts of a water circuit."""

from fmu.hydronics.pump import Pump

__all__ = ["Pump"]
