"""List the products, and find one by its name."""

import difflib
import functools
from collections.abc import Sequence

from cosim.files.text import folded
from cosim.products import engine_sets, keymark
from cosim.products.product import Product
from fmu.slave.contract import SettingError

_NO_DATA_SETS = "Collectors and water-to-air units need the DataSets of EnergyPlus 25.2: set GEOCOSIM_ENERGYPLUS."
_SOURCES = {
    "flat_plate_collector": (engine_sets.collectors, _NO_DATA_SETS),
    "water_to_air_heat_pump": (engine_sets.water_to_air_units, _NO_DATA_SETS),
    "heat_pump": (
        keymark.heat_pumps,
        'Certified heat pumps need the `products` extra. In the folder of geocosim, run: pip install ".[products]"',
    ),
}


@functools.cache
def _of_kind(kind: str) -> list[Product]:
    return list({product.name: product for product in _SOURCES[kind][0]()}.values())


def listed(words: Sequence[str]) -> list[Product]:
    """Return the products whose type and name have all these words."""
    every = [product for kind in _SOURCES for product in _of_kind(kind)]
    return [product for product in every if all(folded(word) in folded(product.kind + product.name) for word in words)]


def missing_sources() -> list[str]:
    """Return what must be installed for the products that are not there."""
    return list(dict.fromkeys(remedy for kind, (_, remedy) in _SOURCES.items() if not _of_kind(kind)))


def find_product(kind: str, name: str) -> Product:
    """Return the product of this name, which may leave out the maker if no other ends so."""
    if kind not in _SOURCES:
        raise SettingError("product", f"there are products only for the types {', '.join(_SOURCES)}.")
    if not (products := _of_kind(kind)):
        raise SettingError("product", _SOURCES[kind][1])
    found = [item for item in products if folded(item.name) == folded(name)]
    found = found or [
        item for item in products if " ".join(item.name.lower().split()).endswith(f" {name.lower().strip()}")
    ]
    if len(found) == 1:
        return found[0]
    words = list(map(folded, name.split()))

    def likeness(item: Product) -> tuple[int, float]:
        known = folded(item.name)
        return sum(word in known for word in words), difflib.SequenceMatcher(None, folded(name), known).ratio()

    nearest = " or ".join(f'"{item.name}"' for item in sorted(found or products, key=likeness, reverse=True)[:3])
    problem = "is the name of several" if found else "is not listed"
    raise SettingError("product", f'"{name}" {problem}. Did you mean {nearest}? `geocosim products` lists them all.')
