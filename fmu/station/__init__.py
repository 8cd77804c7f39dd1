"""A gas pressure-reduction station: its gas, and what warms it and lets it down."""

from fmu.station.exchanger import GasExchanger
from fmu.station.expander import Turboexpander
from fmu.station.heat_pump_bank import HeatPumpBank
from fmu.station.line_heater import LineHeater
from fmu.station.supply import GasSupply
from fmu.station.valve import GasValve

__all__ = ["GasExchanger", "GasSupply", "GasValve", "HeatPumpBank", "LineHeater", "Turboexpander"]
KINDS = {
    "gas_supply": GasSupply,
    "gas_valve": GasValve,
    "gas_exchanger": GasExchanger,
    "line_heater": LineHeater,
    "turboexpander": Turboexpander,
    "heat_pump_bank": HeatPumpBank,
}
