"""The figures of any plant that burns gas or makes electricity."""

from cosim.clock import HOUR
from cosim.extension.hours import energy_of, over
from cosim.extension.system import Figure, System
from fmu.slave.contract import Array


def _amount(rates: Array) -> float:
    return HOUR * float(rates.sum(axis=1).sum())


SYSTEM = System(
    figures=(
        Figure("gas_volume", "m3", "Fuel", over("gas_volume", _amount), "At the standard condition"),
        Figure("gas", "kWh", "Gas burnt", energy_of("gas"), "By its lower heating value"),
        Figure("co2", "kg", "CO2 of the fuel", over("co2", _amount), "From the carbon in the gas"),
        Figure("generation", "kWh", "Electricity made", energy_of("generation"), "Before the plant's own use"),
    ),
    compared=["gas_volume"],
)
