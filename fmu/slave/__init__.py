"""The slave contract: what a component declares, and the means to step one by hand."""

from fmu.slave.contract import Prepared, Record, SettingError, Slave, Stream, Variable, setting
from fmu.slave.instance import Instance, StepError
from fmu.slave.runtime import offer_runtime

__all__ = ["Instance", "Prepared", "Record", "SettingError", "Slave", "StepError", "Stream", "Variable", "setting"]

offer_runtime()
