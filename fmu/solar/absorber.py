"""What all collectors share: their variables, and the sheet-and-tube absorber."""

import math

from fmu.slave import SettingError, Variable
from fmu.slave.contract import WATER_SPECIFIC_HEAT

_STEFAN_BOLTZMANN = 5.67e-8
IRRADIANCE = Variable("irradiance", "W/m2", "All light on the collector's plane", minimum=0)
AIR_TEMPERATURE = Variable("air_temperature", "degC", "Outdoor air")
FLUID = (
    Variable("inlet_temperature", "degC", "Fluid entering the array"),
    Variable("mass_flow", "kg/s", "Flow through the whole array"),
    Variable("specific_heat", "J/(kg.K)", "Of the fluid", WATER_SPECIFIC_HEAT),
)
HEAT = Variable("heat", "W", "Heat given to the fluid", role="solar_heat")
SUNLIGHT = Variable("sunlight", "W", "Light that falls on the array", energy=1, quality="sun")
LOSS = Variable("loss", "W", "Light reflected, and heat lost to the air", energy=-1, quality="air_temperature")
STAGNATION = Variable("stagnation_temperature", "degC", "The absorber, if nothing flowed", 20.0, uncontrolled=True)


def check_tubes(inner_diameter: float, outer_diameter: float, pitch: float) -> None:
    """Refuse tubes that cannot be built."""
    if not inner_diameter <= outer_diameter <= pitch:
        raise SettingError("tube_outer_diameter", "must lie between tube_inner_diameter and tube_pitch.")


def fin_width(loss: float, plate_conductance: float, pitch: float, diameter: float) -> float:
    """Return the width of plate, for each tube, that would gain as much if it were all at the tube's temperature.

    `loss` is in W/(m2.K), and `plate_conductance` is the plate's conductivity times its thickness.
    """
    fin = math.sqrt(loss / plate_conductance) * (pitch - diameter) / 2
    return diameter + (pitch - diameter) * (math.tanh(fin) / fin if fin > 0 else 1.0)


def efficiency_factor(loss: float, width: float, pitch: float, tube_conductance: float) -> float:
    """Return Hottel and Whillier's F', from `fin_width` and the film's conductance in each metre of tube."""
    return 1 / (pitch * (1 / width + loss / tube_conductance))


def top_loss(
    plate: float, air: float, wind: float, covers: float, tilt: float, plate_emittance: float, glass_emittance: float
) -> float:
    """Return the loss coefficient of a plate, by Klein's (1979) correlation if it has covers.

    Temperatures are in kelvin, the sky is at the air's, and `wind` is the outside film coefficient. The correlation
    was fitted to hot plates, so for one below the air it is approximate.
    """
    radiation = _STEFAN_BOLTZMANN * (plate + air) * (plate * plate + air * air)
    if covers == 0:
        return wind + plate_emittance * radiation
    # In a gale the fit would turn negative for a black plate.
    factor = max(1 + 0.089 * wind - 0.1166 * wind * plate_emittance, 0.1) * (1 + 0.07866 * covers)
    slope = min(tilt, 70.0)
    gap = max(abs(plate - air), 0.01) / (covers + factor)
    convection = 520 * (1 - 0.000051 * slope * slope) / plate * math.pow(gap, 0.43 * (1 - 100 / plate))
    shields = 1 / (plate_emittance + 0.00591 * covers * wind) - covers
    shields += (2 * covers + factor - 1 + 0.133 * plate_emittance) / glass_emittance
    return 1 / (covers / convection + 1 / wind) + radiation / shields
