"""Properties of water and antifreeze brines, from SecondaryCoolantProps (Melinder, 2010)."""

import functools
import pkgutil
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

FluidName: TypeAlias = Literal["water", "propylene_glycol", "ethylene_glycol", "ethanol", "methanol"]
_BRINES = {
    "propylene_glycol": "scp.propylene_glycol:PropyleneGlycol",
    "ethylene_glycol": "scp.ethylene_glycol:EthyleneGlycol",
    "ethanol": "scp.ethyl_alcohol:EthylAlcohol",
    "methanol": "scp.methyl_alcohol:MethylAlcohol",
}


@dataclass(frozen=True)
class Fluid:
    """A liquid at one temperature, in SI units."""

    density: float
    specific_heat: float
    viscosity: float
    conductivity: float
    freezing_temperature: float


@dataclass(frozen=True)
class Brine:
    """A liquid with a `fraction` of antifreeze by mass. `fixed` pairs properties with values that replace its own."""

    name: FluidName
    fraction: float
    fixed: tuple[tuple[str, float], ...] = ()

    @property
    def warmest(self) -> float:
        """The temperature up to which its properties are known."""
        return float(_liquid(self.name, self.fraction).t_max)

    def at(self, temperature: float) -> Fluid:
        """Return the properties at `temperature`, or at the nearest one at which they are known."""
        liquid = _liquid(self.name, self.fraction)
        known = min(max(temperature, liquid.t_min), liquid.t_max)
        own = (liquid.density(known), liquid.specific_heat(known), liquid.viscosity(known), liquid.conductivity(known))
        return replace(Fluid(*own, liquid.t_min), **dict(self.fixed))


@functools.cache
def _liquid(name: FluidName, fraction: float) -> Any:
    return (
        pkgutil.resolve_name("scp.water:Water")() if name == "water" else pkgutil.resolve_name(_BRINES[name])(fraction)
    )
