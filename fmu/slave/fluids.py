"""Properties of water and antifreeze brines, from SecondaryCoolantProps (Melinder, 2010)."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

FluidName: TypeAlias = Literal["water", "propylene_glycol", "ethylene_glycol"]


@dataclass(frozen=True)
class Fluid:
    """A liquid at one temperature, in SI units."""

    density: float
    specific_heat: float
    viscosity: float
    conductivity: float
    freezing_temperature: float


def fluid_properties(name: FluidName, glycol_fraction: float, temperature: float) -> Fluid:
    """Return the properties at `temperature`, or just above the freezing point if that is higher."""
    from scp.ethylene_glycol import EthyleneGlycol
    from scp.propylene_glycol import PropyleneGlycol
    from scp.water import Water

    brines = {"propylene_glycol": PropyleneGlycol, "ethylene_glycol": EthyleneGlycol}
    liquid = Water() if name == "water" else brines[name](glycol_fraction)
    freezing = liquid.freeze_point(glycol_fraction)
    temperature = max(temperature, freezing + 1.0)
    return Fluid(
        liquid.density(temperature),
        liquid.specific_heat(temperature),
        liquid.viscosity(temperature),
        liquid.conductivity(temperature),
        freezing,
    )
