"""The units that a column may be given in."""

from typing import NamedTuple


class Unit(NamedTuple):
    """A value in this unit, times `factor`, plus `offset`, is in the unit `base`."""

    base: str
    factor: float = 1.0
    offset: float = 0.0


_BTU_PER_HOUR = 1055.05585262 / 3600
UNITS = {
    "W": Unit("W"),
    "kW": Unit("W", 1e3),
    "MW": Unit("W", 1e6),
    "Btu/h": Unit("W", _BTU_PER_HOUR),
    "kBtu/h": Unit("W", 1e3 * _BTU_PER_HOUR),
    "ton": Unit("W", 12_000 * _BTU_PER_HOUR),
    "J": Unit("J"),
    "Wh": Unit("J", 3600),
    "kWh": Unit("J", 3.6e6),
    "degC": Unit("degC"),
    "C": Unit("degC"),
    "K": Unit("degC", 1, -273.15),
    "degF": Unit("degC", 5 / 9, -160 / 9),
    "F": Unit("degC", 5 / 9, -160 / 9),
    "kg/s": Unit("kg/s"),
    "kg/h": Unit("kg/s", 1 / 3600),
    "Pa": Unit("Pa"),
    "kPa": Unit("Pa", 1e3),
    "bar": Unit("Pa", 1e5),
    "W/m2": Unit("W/m2"),
    "m/s": Unit("m/s"),
    "J/(kg.K)": Unit("J/(kg.K)"),
}


def clash(first: str, second: str) -> bool:
    """Say whether two units are both known and are not the same."""
    return first in UNITS and second in UNITS and UNITS[first] != UNITS[second]
