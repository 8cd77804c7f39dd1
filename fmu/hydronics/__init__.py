"""Pumps and the other parts of a water circuit."""

from fmu.hydronics.boilers import ElectricBoiler, GasBoiler
from fmu.hydronics.controllers import DifferentialController, HeatingCurve, SeasonalController, ThermostatController
from fmu.hydronics.coolers import CoolingTower, DryCooler
from fmu.hydronics.exchanger import HeatExchanger
from fmu.hydronics.fan_coil import FanCoil
from fmu.hydronics.ground_controls import PeakShaver, RechargeController
from fmu.hydronics.heaters import ElectricHeater, GasHeater
from fmu.hydronics.pump import Pump
from fmu.hydronics.tank import WaterTank
from fmu.hydronics.valves import DivertingValve, MixingValve

KINDS = {
    "fan_coil": FanCoil,
    "pump": Pump,
    "water_tank": WaterTank,
    "heat_exchanger": HeatExchanger,
    "diverting_valve": DivertingValve,
    "mixing_valve": MixingValve,
    "gas_heater": GasHeater,
    "electric_heater": ElectricHeater,
    "gas_boiler": GasBoiler,
    "electric_boiler": ElectricBoiler,
    "dry_cooler": DryCooler,
    "cooling_tower": CoolingTower,
    "peak_shaver": PeakShaver,
    "recharge_controller": RechargeController,
    "differential_controller": DifferentialController,
    "thermostat_controller": ThermostatController,
    "seasonal_controller": SeasonalController,
    "heating_curve": HeatingCurve,
}
__all__ = [slave.__name__ for slave in KINDS.values()]
