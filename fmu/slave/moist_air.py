"""Moist air, for step functions. Humidity is in kg of water for each kg of dry air, and enthalpy in J for the same."""

import math

DRY_AIR, VAPOUR, VAPORISATION = 1006.0, 1860.0, 2_501_000.0


def air_specific_heat(humidity: float) -> float:
    """Return the specific heat in J/(kg K)."""
    return DRY_AIR + VAPOUR * humidity


def enthalpy(temperature: float, humidity: float) -> float:
    """Return the enthalpy, from zero for dry air and liquid water at 0 C."""
    return air_specific_heat(humidity) * temperature + VAPORISATION * humidity


def saturation_humidity(temperature: float, pressure: float) -> float:
    """Return the humidity of saturated air, by Magnus's formula over liquid water."""
    vapour = min(610.94 * math.exp(17.625 * temperature / (temperature + 243.04)), 0.9 * pressure)
    return 0.621945 * vapour / (pressure - vapour)


def saturation_enthalpy(temperature: float, pressure: float) -> float:
    """Return the enthalpy of saturated air."""
    return enthalpy(temperature, saturation_humidity(temperature, pressure))


def saturation_temperature(wanted: float, pressure: float, above: float) -> float:
    """Return the temperature of saturated air of this enthalpy, by Newton's method from a temperature `above` it."""
    temperature = above
    for _ in range(20):
        here = saturation_enthalpy(temperature, pressure)
        move = (here - wanted) * 1e-3 / (saturation_enthalpy(temperature + 1e-3, pressure) - here)
        temperature -= move
        if abs(move) < 1e-11:
            break
    return temperature


def wet_bulb_temperature(temperature: float, humidity: float, pressure: float) -> float:
    """Return the temperature of saturated air of the same enthalpy, which is the wet bulb to about 0.1 K."""
    return saturation_temperature(enthalpy(temperature, humidity), pressure, temperature)
