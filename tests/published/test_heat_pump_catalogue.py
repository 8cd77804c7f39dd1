"""The equation fit against the Bernoulli WWG240 catalogue and its coefficients, as Ghezelbash (2014) gives them."""

import numpy as np
import pytest

import cosim
from fmu.heat_pump.catalogue import Catalogue
from fmu.heat_pump.equation_fit import EquationFit
from support import write_csv, write_study

GHEZELBASH = "Ghezelbash (2014)"
SOURCE = [35, 40, 50, 60, 70] * 5  # degF, entering
LOAD = [leaving - 10 for leaving in (100, 110, 120, 125, 130) for _ in range(5)]
CAPACITY = [
    *(217035, 231453, 262454, 296422, 333451),
    *(216113, 230135, 260236, 293163, 329013),
    *(215248, 228884, 258103, 290006, 324693),
    *(214834, 228282, 257067, 288464, 322577),
    *(214432, 227692, 256048, 286944, 320486),
]  # Btu/h
POWER = [
    *(16970, 17089, 17331, 17593, 17896),
    *(18920, 19033, 19259, 19502, 19782),
    *(21124, 21231, 21440, 21662, 21919),
    *(22328, 22430, 22630, 22841, 23085),
    *(23602, 23702, 23891, 24090, 24319),
]  # W


@pytest.fixture
def results(tmp_path):
    """Run the catalogue's points, one an hour, from a file in the maker's units."""
    write_csv(tmp_path / "maker.csv", EST=SOURCE, ELT=LOAD, HC=CAPACITY, power=POWER)
    write_csv(tmp_path / "points.csv", source=(SOURCE * 2)[:48], load=(LOAD * 2)[:48])
    signals = {name: {"column": name, "unit": "degF"} for name in ("source", "load")}
    catalogue = {
        "file": "maker.csv",
        "source_temperature": {"column": "EST", "unit": "degF"},
        "load_temperature": {"column": "ELT", "unit": "degF"},
        "capacity": {"column": "HC", "unit": "Btu/h"},
    }
    inputs = {"heating_demand": 1e6, "source_mass_flow": 3.0, "load_mass_flow": 4.0}
    inputs |= {"source_inlet_temperature": "points.source", "load_inlet_temperature": "points.load"}
    components = {
        "points": {"type": "series", "file": "points.csv", "signals": signals},
        "unit": {"type": "heat_pump", "heating_catalogue": catalogue, "inputs": inputs},
    }
    return cosim.run(write_study(tmp_path, {"study": {"days": 2}, "components": components}))


def test_the_fit_meets_every_point_within_two_percent(results, evidence):
    ratios = (
        results.hourly[["unit.heating", "unit.electric_power"]][:25] / np.transpose([CAPACITY, POWER]) / [0.29307, 1]
    )
    what = "Largest error of the fit to the WWG240's 25 catalogue points, in heat and in power, %"
    evidence(GHEZELBASH, "published").within(what, 100 * (ratios - 1).abs().max(), high=2)


def test_the_fitted_coefficients_are_the_published_ones(results, evidence):
    capacity, power = EquationFit(
        Catalogue(**results.summary["settings"]["components"]["unit"]["heating_catalogue"])
    ).coefficients
    check = evidence(GHEZELBASH, "published").close
    check("Coefficients of that heat pump's capacity", capacity[:3], [-3.6354, -0.3590, 4.8172], abs=0.005)
    check("Those of its power", power[:3], [-6.3789, 6.1975, 0.6545], abs=0.005)
