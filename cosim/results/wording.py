"""Plain labels for names, and amounts in SI with their US twins, of which the page shows one."""

import math
import re
from html import escape

_WORDS = {word.lower(): word for word in ("COP", "NPV", "IRR", "CO2", "PV", "PVT", "DX", "FMU", "Carnot", "Reynolds")}
_PRINTED = {"degC": "°C", "deg": "°", "m2": "m²", "m3": "m³"}
_BTU, _FOOT, _POUND = 3.412142, 3.280840, 2.204623  # For each Wh, m and kg.
US_UNITS = {
    "°C": ("°F", 1.8, 32.0), "K": ("°F", 1.8, 0.0), "m": ("ft", _FOOT, 0.0), "mm": ("in", 1 / 25.4, 0.0),
    "m²": ("ft²", _FOOT**2, 0.0), "m³": ("ft³", _FOOT**3, 0.0), "kg": ("lb", _POUND, 0.0),
    "t": ("short tons", _POUND / 2, 0.0), "kg/s": ("lb/h", 3600 * _POUND, 0.0), "L/s": ("gpm", 15.85032, 0.0),
    "kPa": ("psi", 0.1450377, 0.0), "Pa": ("psi", 1.450377e-4, 0.0), "m/s": ("ft/s", _FOOT, 0.0),
    "W/K": ("Btu/(h °F)", _BTU / 1.8, 0.0), "W/(m K)": ("Btu/(h ft °F)", 0.5777893, 0.0),
    "m K/W": ("h ft °F/Btu", 1.730735, 0.0), "J/(m³ K)": ("Btu/(ft³ °F)", 1.491066e-5, 0.0),
}  # fmt: skip
"""The US unit, the factor and the offset."""
US_HEAT = {"kWh": ("kBtu", _BTU, 0.0), "kW": ("kBtu/h", _BTU, 0.0), "W": ("Btu/h", _BTU, 0.0)}
"""The same for heat and fuel. Electricity stays in these."""
_ELECTRIC = re.compile(r"(?i)electric|power|batter|\bPV\b|fan|pump(?!s)")
_NUMBER = r"[-+]?\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?"
_UNITS = "|".join(map(re.escape, sorted(US_UNITS | US_HEAT, key=len, reverse=True)))
_AMOUNT = re.compile(rf"(?<![\w.])(?:({_NUMBER}) (to|and) )?({_NUMBER}) ({_UNITS})(?![\w/²³])")


def label(name: str) -> str:
    """Return a name such as `heat_pump.heating_cop` as "Heat pump: heating COP"."""
    parts = [" ".join(_WORDS.get(word, word) for word in part.split("_")) for part in name.split(".")]
    text = ": ".join(parts[:2]) + "".join(f", {part}" for part in parts[2:])
    return text[:1].upper() + text[1:]


def printed(unit: str) -> str:
    """Return a unit as it is set in print."""
    return (
        re.sub(r"degC|deg\b|m[23]", lambda match: _PRINTED[match[0]], unit).replace(".", " ")
        if len(unit) < 16
        else unit
    )


def rounded(value: float, digits: int = 3) -> str:
    """Return a number with at least this many digits, and its thousands set apart."""
    if not value or not math.isfinite(value):
        return f"{value:z.0f}"
    text = f"{value:z,.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def us_unit(unit: str, about: str) -> tuple[str, float, float] | None:
    """Return how to convert a unit. `about` is the title of the amount, which tells heat from electricity."""
    return US_UNITS.get(unit) or (None if _ELECTRIC.search(about.replace("eat pump", "")) else US_HEAT.get(unit))


def us_number(text: str, conversion: tuple[str, float, float]) -> str:
    """Return a printed number converted, or any other text as it is."""
    if not re.fullmatch(_NUMBER, text):
        return text
    value = float(text.replace(",", "")) * conversion[1] + conversion[2]
    return "+" * (text[0] == "+" and value >= 0) + (f"{value:z.1f}" if conversion[0] == "°F" else rounded(value))


def either(si: str, us: str) -> str:
    """Return HTML of which the page shows one text."""
    return escape(si) if si == us else f'<span class="si">{escape(si)}</span><span class="us">{escape(us)}</span>'


def dual(text: str, about: str = "electricity") -> str:
    """Return a text as HTML, with each amount in it converted for US units. `about` is as for `us_unit`."""

    def convert(match: re.Match[str]) -> str:
        if (conversion := us_unit(match[4], about)) is None:
            return match[0]
        first = f"{us_number(match[1], conversion)} {match[2]} " if match[1] else ""
        return f"{first}{us_number(match[3], conversion)} {conversion[0]}"

    return either(text, _AMOUNT.sub(convert, text))
