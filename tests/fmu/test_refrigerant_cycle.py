"""The vapour-compression heat pump, against direct flashes of CoolProp."""

import pytest

from fmu.heat_pump import VapourCompressionHeatPump
from fmu.slave import Instance, SettingError


def step(demand="heating_demand", **settings):
    unit = VapourCompressionHeatPump(heating_capacity=1e4, cooling_capacity=1e4, **settings)
    source = 3 if demand == "heating_demand" else 28
    return Instance(unit).step(60, **{demand: 8000}, source_inlet_temperature=source, source_mass_flow=1)


@pytest.mark.parametrize("name", ["R410A", "R134a", "R32", "R290", "R407C", "R404A", "R22", "R1234yf", "R600a", "R717"])
def test_state_points_and_cop(name, evidence):
    from CoolProp.CoolProp import PropsSI

    ours, theirs = [], []
    for demand, evaporating, condensing in (("heating_demand", -5.8, 48), ("cooling_demand", 4, 36.8)):
        found = step(demand, refrigerant=name, subcooling=3)
        low, high = (PropsSI("P", "T", 273.15 + dew, "Q", 1, name) for dew in (evaporating, condensing))
        suction, entropy = (PropsSI(key, "P", low, "T", 276.65 + evaporating, name) for key in "HS")
        work = (PropsSI("H", "P", high, "S", entropy, name) - suction) / 0.7
        liquid = PropsSI("H", "P", high, "T", PropsSI("T", "P", high, "Q", 0, name) - 3, name)
        useful = suction - liquid + (work if demand == "heating_demand" else 0)
        ours.append(found.cop)
        theirs.append(useful / work)
        assert [found.suction_pressure, found.discharge_pressure] == pytest.approx([low, high], rel=1e-3)
        assert found.refrigerant_mass_flow == pytest.approx(8000 / useful, rel=3e-3)
        assert found.discharge_temperature + 273.15 == pytest.approx(
            PropsSI("T", "P", high, "H", suction + work, name), abs=0.3
        )
        assert found.expanded_entropy == pytest.approx(PropsSI("S", "P", low, "H", liquid, name), rel=2e-3)
        assert found.discharge_entropy > found.suction_entropy
    evidence("CoolProp's direct flashes", "peer").close(
        f"COP of {name} in heating and cooling", ours, theirs, rel=0.003
    )


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"refrigerant": "R-410a"}, 'Did you mean "R410A"'),
        ({"refrigerant": "CO2"}, "Transcritical cycles are not modelled"),
        ({"max_supply_temperature": 70}, "R410A condenses up to 69 C"),
    ],
)
def test_refusals(settings, message):
    with pytest.raises(SettingError, match=message):
        step(**settings)
