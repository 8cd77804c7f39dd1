"""What natural gas is made of, and what burning it gives."""

import re
from collections.abc import Mapping
from typing import Annotated, NamedTuple, TypeAlias

from pydantic import AfterValidator, Field


class Constituent(NamedTuple):
    """`heating_value` is the lower one at 25 C, in kJ/mol. `spellings` are other names for it."""

    coolprop_name: str
    heating_value: float
    carbon_atoms: int
    spellings: str


CONSTITUENTS = {
    "methane": Constituent("Methane", 802.60, 1, "ch4 c1"),
    "ethane": Constituent("Ethane", 1428.64, 2, "c2h6 c2"),
    "propane": Constituent("Propane", 2043.11, 3, "c3h8 c3 npropane"),
    "n_butane": Constituent("n-Butane", 2657.32, 4, "butane nc4 c4 nc4h10 c4h10"),
    "isobutane": Constituent("IsoButane", 2648.42, 4, "ibutane ic4 ic4h10"),
    "n_pentane": Constituent("n-Pentane", 3271.67, 5, "pentane nc5 c5 nc5h12 c5h12"),
    "isopentane": Constituent("Isopentane", 3264.89, 5, "ipentane ic5 ic5h12"),
    "n_hexane": Constituent("n-Hexane", 3886.84, 6, "hexane nc6 c6 c6+ nc6h14 c6h14"),
    "n_heptane": Constituent("n-Heptane", 4501.72, 7, "heptane nc7 c7 c7h16"),
    "n_octane": Constituent("n-Octane", 5116.11, 8, "octane nc8 c8 c8h18"),
    "n_nonane": Constituent("n-Nonane", 5731.49, 9, "nonane nc9 c9 c9h20"),
    "n_decane": Constituent("n-Decane", 6346.14, 10, "decane nc10 c10 c10h22"),
    "nitrogen": Constituent("Nitrogen", 0.0, 0, "n2"),
    "carbon_dioxide": Constituent("CarbonDioxide", 0.0, 1, "co2"),
    "hydrogen": Constituent("Hydrogen", 241.81, 0, "h2"),
    "hydrogen_sulfide": Constituent("HydrogenSulfide", 517.95, 0, "h2s hydrogensulphide"),
    "carbon_monoxide": Constituent("CarbonMonoxide", 282.98, 1, "co"),
    "oxygen": Constituent("Oxygen", 0.0, 0, "o2"),
    "helium": Constituent("Helium", 0.0, 0, "he"),
    "argon": Constituent("Argon", 0.0, 0, "ar"),
}
SOUTH_PARS = {
    "methane": 87.7, "ethane": 4.7, "propane": 1.74, "n_butane": 0.42, "isobutane": 0.37, "n_pentane": 0.10,
    "isopentane": 0.13, "n_hexane": 0.08, "nitrogen": 4.7, "carbon_dioxide": 0.05,
}  # fmt: skip
"""In mol %, as Ghezelbash (2014) gives it."""
_NAMES = {
    word: name for name, item in CONSTITUENTS.items() for word in (name.replace("_", ""), *item.spellings.split())
}
_SUM_TOLERANCE = 0.02
_LEAST_METHANE = 0.5


def mole_fractions(composition: Mapping[str, float]) -> dict[str, float]:
    """Return a composition under our own names and in our own order, with a sum of 1."""
    amounts: dict[str, float] = {}
    for given, amount in composition.items():
        name = _NAMES.get(re.sub(r"[\s_-]", "", given).lower())
        if name is None:
            raise ValueError(f'"{given}" is not a constituent of dry gas. Choose from {", ".join(CONSTITUENTS)}.')
        if name in amounts:
            raise ValueError(f'"{given}" gives {name} a second time. Give it once.')
        amounts[name] = amount
    total = sum(amounts.values())
    if min(abs(total - 1), abs(total / 100 - 1)) > _SUM_TOLERANCE:
        raise ValueError(f"it adds up to {total:g}. Give mole fractions that add up to 1, or mol % that add up to 100.")
    if amounts.get("methane", 0) < _LEAST_METHANE * total:
        raise ValueError("it is less than half methane. The tables and the hydrate curve hold for natural gas only.")
    return {name: round(amounts[name] / total, 12) for name in CONSTITUENTS if amounts.get(name)}


def _checked(composition: dict[str, float]) -> dict[str, float]:
    mole_fractions(composition)
    return composition


Composition: TypeAlias = Annotated[dict[str, Annotated[float, Field(ge=0)]], AfterValidator(_checked)]
