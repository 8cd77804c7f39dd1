"""Certified brine and water heat pumps, from the package hplib.

That holds regressions of each Heat Pump KEYMARK certificate and not its points, so those are worked out again.
"""

import csv
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from cosim.products.product import Product

_SOURCES = {"Brine/Water": 0.0, "Water/Water": 10.0}
_POINTS = [
    (application, outdoor, supply)
    for application, supplies in ((35, (34, 30, 27, 24)), (55, (52, 42, 36, 30)))
    for outdoor, supply in zip((-7, 2, 7, 12), supplies, strict=True)
]
_LEAST_POWER = 0.25  # Of that at full load, as hplib has it.


def heat_pumps() -> Iterator[Product]:
    spec = find_spec("hplib")
    if spec is None or spec.origin is None:
        return
    with Path(spec.origin).with_name("hplib_database.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["Type"] in _SOURCES and row["Model"] != "Generic"]
    yield from map(_product, rows)


def _product(row: dict[str, str]) -> Product:
    source = _SOURCES[row["Type"]]

    def regression(quantity: str, outdoor: float, supply: float) -> float:
        factors = [
            float(next(row[key] for key in row if key.startswith(f"p{term}_{quantity} "))) for term in range(1, 5)
        ]
        return factors[0] * source + factors[1] * supply + factors[2] + factors[3] * outdoor

    cops = [regression("COP", outdoor, supply) for _, outdoor, supply in _POINTS]
    powers = [
        max(regression("P_el_h", outdoor, supply), _LEAST_POWER * regression("P_el_h", -7, supply))
        for _, outdoor, supply in _POINTS
    ]
    certificate = {
        "application": [point[0] for point in _POINTS],
        "outdoor_temperature": [point[1] for point in _POINTS],
        "heat": [float(row["P_el_h_ref [W]"]) * power * cop for power, cop in zip(powers, cops, strict=True)],
        "cop": cops,
        "source_temperature": [source] * len(_POINTS),
    }
    maker, model = (" ".join(row[key].split()) for key in ("Manufacturer", "Model"))
    name = model if model.lower().startswith(maker.lower().split()[0]) else f"{maker} {model}"
    return Product(
        "heat_pump",
        name + (" (on water)" if source else ""),
        {"certificate": certificate, "standby_power": float(row["PSB [W]"] or 0)},
        f"{float(row['P_th_h_ref [W]']) / 1000:.1f} kW, COP {cops[0]:.1f} at 34 C, {row['Subtype'].lower()}",
        f"from hplib's fit of its KEYMARK certificate, which misses that by {float(row['MAPE_COP']):.1f} % on average",
    )
