"""Collectors and water-to-air heat pumps from the data sets that ship with EnergyPlus."""

import itertools
import re
from collections.abc import Callable, Iterator
from typing import Any

from cosim.files.units import UNITS
from cosim.products.product import Product
from energyplus_models.installation import data_sets
from energyplus_models.objects import without_comments
from fmu.slave.contract import KELVIN

_WATER_DENSITY = 1000.0
_CURVE_TEMPERATURE = 283.15  # K, by which the curves divide each temperature.
_SENSIBLE_SHARE = 0.75
_RATING = re.compile(r"(?i)(\w+) (capacity|efficiency): ([\d.]+) .* at ([\d.]+)F entering water.* ([\d.]+)F/([\d.]+)F")
_DRY_BULBS = (21.0, 32.0)


def _text(name: str) -> str:
    path = next((folder / name for folder in data_sets() if (folder / name).is_file()), None)
    return path.read_text(encoding="latin-1") if path else ""


def _objects(text: str) -> list[list[str]]:
    """Return the fields of each object, less its type. The schema is not needed for these, and takes long to load."""
    return [[field.strip() for field in item.split(",")][1:] for item in without_comments(text).split(";")[:-1]]


def collectors() -> Iterator[Product]:
    for name, area, _, flow, _, *coefficients in _objects(_text("SolarCollectors.idf")):
        optical, *losses = (float(value or 0) for value in [*coefficients, "", "", ""][:5])
        names = ("linear_loss", "quadratic_loss", "incidence_coefficient", "second_incidence_coefficient")
        settings: dict[str, Any] = {key: 0.0 - value for key, value in zip(names, losses, strict=True)}
        settings |= {"module_area": float(area), "optical_efficiency": optical, "temperature_basis": "inlet"}
        settings["test_mass_flow"] = _WATER_DENSITY * float(flow)
        summary = f"{float(area):.2f} m2, {optical:.2f} less {-losses[0]:.1f} W/(m2 K)"
        yield Product(
            "flat_plate_collector", name, settings, summary, "as the SRCC rated it in 2007, on its gross area"
        )


def water_to_air_units() -> Iterator[Product]:
    for section in re.split(r"(?m)^(?=!- .* - .*heat pump *$)", _text("WaterToAirHeatPumps.idf"))[1:]:
        maker_and_model, _, use = section.partition("\n")[0].removeprefix("!- ").partition(" - ")
        ratings = {(mode.lower(), what): list(map(float, rest)) for mode, what, *rest in _RATING.findall(section)}
        curves = {
            name.split("_", 2)[2]: list(map(float, filter(_is_number, rest))) for name, *rest in _objects(section)
        }
        tables = {f"{mode}_catalogue": _table(mode, ratings, curves) for mode in ("heating", "cooling")}
        heating, cooling = (
            ratings[mode, "capacity"][0] * UNITS["kBtu/h"].factor / 1000 for mode in ("heating", "cooling")
        )
        yield Product(
            "water_to_air_heat_pump",
            f"{maker_and_model} {re.split('/| heat', use)[0].lower()}",
            tables,
            f"{heating:.1f} kW of heating, {cooling:.1f} kW of cooling",
            f"from the curves of EnergyPlus's data set. That does not give the sensible share at the rating, for which "
            f"{_SENSIBLE_SHARE} is assumed",
        )


def _is_number(field: str) -> bool:
    return bool(re.match(r"-?[\d.]", field))


def _celsius(fahrenheit: float) -> float:
    return (fahrenheit - 32) / 1.8


def _curve(numbers: list[float], rated: list[float]) -> Callable[..., float]:
    """Return a curve in some temperatures, at the rated flows, over its value at the `rated` temperatures."""

    def value(*temperatures: float) -> float:
        terms = [1.0, *((item + KELVIN) / _CURVE_TEMPERATURE for item in temperatures), 1.0, 1.0]
        return sum(factor * term for factor, term in zip(numbers, terms, strict=False))

    return lambda *temperatures: value(*temperatures) / value(*rated)


def _table(
    mode: str, ratings: dict[tuple[str, str], list[float]], curves: dict[str, list[float]]
) -> dict[str, list[float]]:
    """Return a mode's curves at the corners of their range, between which a table is as linear as they are."""
    cools, rated = mode == "cooling", ratings[mode, "capacity"]
    capacity, (source, dry, wet) = rated[0] * UNITS["kBtu/h"].factor, map(_celsius, rated[1:])
    cop = ratings[mode, "efficiency"][0] * (UNITS["Btu/h"].factor if cools else 1.0)
    prefix, at_rating = ("CLG", [wet, source]) if cools else ("HTG", [dry, source])
    output, power = (_curve(curves[f"{prefix}_{name}"], at_rating) for name in ("CAPFT", "PWRFT"))
    limits = [round(_CURVE_TEMPERATURE * limit - KELVIN, 2) for limit in curves[f"{prefix}_CAPFT"][5:9]]
    corners = list(itertools.product(limits[:2], limits[2:], _DRY_BULBS if cools else [dry]))
    table = {
        "source_temperature": [water for _, water, _ in corners],
        "air_temperature": [dry_bulb if cools else air for air, _, dry_bulb in corners],
        "capacity": [capacity * output(air, water) for air, water, _ in corners],
        "power": [capacity / cop * power(air, water) for air, water, _ in corners],
    }
    if cools:
        sensible = _curve(curves["CLG_SENSCAPFT"], [dry, wet, source])
        table["wet_bulb_temperature"] = [air for air, _, _ in corners]
        table["sensible_capacity"] = [
            _SENSIBLE_SHARE * capacity * sensible(dry_bulb, air, water) for air, water, dry_bulb in corners
        ]
    return table
