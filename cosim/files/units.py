"""The units that a column may be given in."""

import re
import unicodedata
from typing import NamedTuple


class Unit(NamedTuple):
    """A value in this unit, times `factor`, plus `offset`, is in the unit `base`."""

    base: str
    factor: float = 1.0
    offset: float = 0.0


_BTU, _POUND, _GALLON, _FOOT = 1055.05585262, 0.45359237, 3.785411784e-3, 0.3048
_BTU_PER_HOUR = _BTU / 3600
_ATMOSPHERE = 101_325.0
_PRESSURES = {"Pa": 1.0, "kPa": 1e3, "MPa": 1e6, "mbar": 1e2, "bar": 1e5, "psi": _POUND * 9.80665 / 0.0254**2}
_SECONDS = {"s": 1, "min": 60, "h": 3600, "day": 86400}
UNITS = {
    "W": Unit("W"),
    "kW": Unit("W", 1e3),
    "MW": Unit("W", 1e6),
    "Btu/h": Unit("W", _BTU_PER_HOUR),
    "kBtu/h": Unit("W", 1e3 * _BTU_PER_HOUR),
    "ton": Unit("W", 12_000 * _BTU_PER_HOUR),
    "MBH": Unit("W", 1e3 * _BTU_PER_HOUR),
    "MMBtu/h": Unit("W", 1e6 * _BTU_PER_HOUR),
    "J": Unit("J"),
    **{f"{prefix}J": Unit("J", factor) for prefix, factor in (("k", 1e3), ("M", 1e6), ("G", 1e9))},
    **{name: Unit("J", factor * _BTU) for name, factor in (("Btu", 1), ("kBtu", 1e3), ("therm", 1e5), ("MMBtu", 1e6))},
    "ton.h": Unit("J", 12_000 * _BTU),
    "Wh": Unit("J", 3600),
    "kWh": Unit("J", 3.6e6),
    "MWh": Unit("J", 3.6e9),
    "degC": Unit("degC"),
    "C": Unit("degC"),
    "K": Unit("degC", 1, -273.15),
    "degF": Unit("degC", 5 / 9, -160 / 9),
    "F": Unit("degC", 5 / 9, -160 / 9),
    "kg/s": Unit("kg/s"),
    "kg/h": Unit("kg/s", 1 / 3600),
    "kg/min": Unit("kg/s", 1 / 60),
    "t/h": Unit("kg/s", 1000 / 3600),
    **{f"lb/{time}": Unit("kg/s", _POUND / _SECONDS[time]) for time in ("s", "min", "h")},
    "m3": Unit("m3"),
    "L": Unit("m3", 1e-3),
    "gal": Unit("m3", _GALLON),
    **{f"L/{time}": Unit("m3/s", 1e-3 / seconds) for time, seconds in _SECONDS.items()},
    "gpm": Unit("m3/s", _GALLON / 60),
    "gph": Unit("m3/s", _GALLON / 3600),
    "cfm": Unit("m3/s", _FOOT**3 / 60),
    **{f"m3/{time}": Unit("m3/s", 1 / seconds) for time, seconds in _SECONDS.items()},
    **{name: Unit("Pa", factor) for name, factor in _PRESSURES.items()},
    **{f"{name}g": Unit("Pa", factor, _ATMOSPHERE) for name, factor in _PRESSURES.items()},
    "W/m2": Unit("W/m2"),
    **{time: Unit("s", seconds) for time, seconds in _SECONDS.items()},
    "m": Unit("m"),
    "ft": Unit("m", _FOOT),
    "kW/m2": Unit("W/m2", 1e3),
    "Btu/(h.ft2)": Unit("W/m2", _BTU_PER_HOUR / _FOOT**2),
    "m/s": Unit("m/s"),
    "km/h": Unit("m/s", 1 / 3.6),
    "mph": Unit("m/s", 0.44704),
    "kJ/(kg.K)": Unit("J/(kg.K)", 1e3),
    "J/(kg.K)": Unit("J/(kg.K)"),
}
RATES = {"J": "W", "m3": "m3/s"}
"""Base units of an amount in each row, and the base unit of that amount per second."""
_SPELLINGS = {name.lower(): name for name in UNITS} | {f"{name.lower()}a": name for name in _PRESSURES}
_SPELLINGS |= {"scmh": "m3/h", "scmd": "m3/day", "btuh": "Btu/h", "tons": "ton", "sec": "s", "hr": "h", "hours": "h"}
_SPELLINGS |= {"watt": "W", "watts": "W", "kilowatt": "kW", "kilowatts": "kW", "joules": "J", "celsius": "degC"}
_SPELLINGS |= {"fahrenheit": "degF", "kelvin": "K", "seconds": "s", "minutes": "min", "kwh/h": "kW", "wh/h": "W"}

_SPELLINGS |= {"gal/min": "gpm", "usgpm": "gpm", "gal/h": "gph", "lpm": "L/min", "lps": "L/s", "kbtuh": "kBtu/h"}
_SPELLINGS |= {
    "therms": "therm",
    "ton-h": "ton.h",
    "ton-hr": "ton.h",
    "tonh": "ton.h",
    "lbm/h": "lb/h",
    "lbm/s": "lb/s",
}


def spelled(text: str) -> str | None:
    """Return the name in `UNITS` of a unit as people write it (`KW`, `°C`, `bar(a)`, `Sm³/hr`), or None."""
    plain = re.sub(r"[\s^]", "", unicodedata.normalize("NFKC", text))
    if re.match(r"m(Wh?|J)$|mPa", plain):  # A thousandth, not a million.
        return None
    plain = re.sub(r"\(([ag])\)$", r"\1", plain.lower().replace("°", "deg"))
    plain = re.sub(r"^(sm3|scm)(?=/|$)", "m3", plain)
    return _SPELLINGS.get(re.sub(r"/d$", "/day", re.sub(r"/(hr|hour)$", "/h", plain)))


def known(text: str) -> str:
    """Return the name in `UNITS` of a unit that a user set, or raise ValueError."""
    if name := spelled(text):
        return name
    if spelled(text[1:]) and text[:2].lower() == "nm":
        raise ValueError(
            f'"{text}" implies a reference temperature, which is not converted here. Write "{text[1:]}", and state '
            "the reference condition in the component that takes the flow."
        )
    raise ValueError(f'"{text}" is not a known unit. Choose from {", ".join(UNITS)}.')


def clash(first: str, second: str) -> bool:
    """Say whether two units are both known and are not the same."""
    return first in UNITS and second in UNITS and UNITS[first] != UNITS[second]
