"""The direct-expansion water heater of Fathollahi and Safarzadeh (2015)."""

import numpy as np
import pytest

import cosim
from fmu.heat_pump import DirectExpansionHeatPump
from fmu.slave import Instance
from fmu.solar.absorber import top_loss
from support import write_study

SOURCE, RECOMPUTED = "Fathollahi and Safarzadeh (2015)", "The water heater's equations, solved separately"
BASE = {"irradiance": 700, "air_temperature": 20, "wind_speed": 3, "condensing_temperature": 50}
KERMANSHAH = {
    "air_temperature": [2.8, 2.8, 9.8, 14.3, 20.1, 25.9, 29.8, 29.1, 24.0, 16.3, 8.1, 5.9],
    "irradiance": [535.7, 531.3, 647.4, 668.3, 584.1, 649.7, 621.4, 600.2, 488.8, 491.7, 415.8, 408.4],
    "wind_speed": [2.8, 2.9, 2.8, 2.8, 2.9, 3.2, 3.3, 3.0, 3.1, 3.7, 2.4, 2.0],
}
JANUARY, FEBRUARY, JULY, SEPTEMBER, DECEMBER = 0, 1, 6, 8, 11
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def point(**changes):
    inputs = BASE | {name: changes.pop(name) for name in BASE if name in changes}
    unit = DirectExpansionHeatPump(**changes)
    found = Instance(unit).step(60, **inputs)
    absorbed = 0.9 * unit.cover_transmittance**unit.covers * inputs["irradiance"]
    lost = found.loss_coefficient * (found.evaporating_temperature - inputs["air_temperature"])
    assert found.efficiency_factor * unit.collector_area * (absorbed - lost) == pytest.approx(
        found.evaporator_heat, rel=1e-4
    )
    assert found.heat == pytest.approx(found.evaporator_heat + found.electric_power, rel=1e-4)
    return found


def test_the_published_points(evidence):
    warm = {"condensing_temperature": 60}
    cases = [{"condensing_temperature": 40}, {"collector_area": 2}, warm | {"compressor_speed": 3500}]
    cases += [warm | {"wind_speed": 0.5}, warm | {"air_temperature": -10}, warm | {"air_temperature": 50}]
    points, check = [point(**case) for case in cases], evidence(SOURCE, "consistent").close
    check("COP at six operating points", [item.cop for item in points], [10.51, 4.86, 4.97, 5.85, 3.98, 8.16], rel=0.03)
    efficiencies = [100 * item.collector_efficiency for item in points]
    check("Collector efficiency there, % (107 is printed as 100.07)", efficiencies, [88, 107, 87, 85, 51, 115], abs=2)
    losses = [point(**warm).loss_coefficient, points[3].loss_coefficient]
    check("Loss coefficient of the bare plate at 3 and 0.5 m/s, W/(m2 K)", losses, [12.34, 4.88], rel=0.01)


def months(condensing):
    points = [
        point(**dict(zip(KERMANSHAH, values, strict=True)), condensing_temperature=condensing)
        for values in zip(*KERMANSHAH.values(), strict=True)
    ]
    table = {name: np.array([getattr(item, name) for item in points]) for name in vars(points[0])}
    table["load"] = 30 * 997 * 0.15 * 4180 * (50 - np.array(KERMANSHAH["air_temperature"])) / 3.6e6
    return table | {"hours": 1000 * table["load"] / table["heat"], "efficiency": 100 * table["collector_efficiency"]}


@pytest.mark.parametrize("condensing", [50, 55, 60])
def test_the_months_of_kermanshah(evidence, condensing):
    table, check = months(condensing), evidence(SOURCE, "consistent").close
    check(
        f"Run time in July and December, h, condensing at {condensing} C",
        table["hours"][[JULY, DECEMBER]],
        [37, 130],
        rel=0.04,
    )
    extremes = [table["cop"].argmax(), table["cop"].argmin(), table["efficiency"].argmax()]
    assert [*extremes, table["hours"].argmin(), table["hours"].argmax()] == [JULY, DECEMBER, SEPTEMBER, JULY, DECEMBER]
    assert table["efficiency"].argmin() in (JANUARY, FEBRUARY)
    if condensing > 50:
        what = f"Collector efficiency in September and February, %, at {condensing} C"
        check(what, table["efficiency"][[SEPTEMBER, FEBRUARY]], [99, 68], abs=4 if condensing == 55 else 1.5)
    if condensing == 55:
        check("COP in July and December, at 55 C", table["cop"][[JULY, DECEMBER]], [6.71, 3.96], rel=0.07)
        expected = [4.48, 4.45, 5.37, 5.78, 5.73, 6.58, 6.76, 6.54, 5.52, 5.03, 4.29, 4.18]
        evidence(RECOMPUTED, "exact").close("COP in each month at Kermanshah", table["cop"], expected, rel=0.01)


def test_a_months_load_is_what_the_tank_takes(evidence):
    from fmu.hydronics import WaterTank

    def load(month):
        cold = WaterTank(initial_temperature=KERMANSHAH["air_temperature"][month], loss_conductance=0)
        return 30 * Instance(cold).step(3600, heater_heat=0).heater_demand / 1000

    loads = [load(month) for month in (JULY, JANUARY, FEBRUARY)]
    evidence(SOURCE, "consistent").close(
        "Load of July, January and February, kWh", loads, [105.23, 245.88, 245.88], rel=0.005
    )


@pytest.mark.parametrize(
    ("change", "cop", "efficiency"),
    [
        ({"air_temperature": 25}, 1, 1),
        ({"irradiance": 800}, 1, -1),
        ({"collector_area": 5}, 1, -1),
        ({"condensing_temperature": 55}, -1, -1),
        ({"compressor_speed": 3200}, -1, 1),
        ({"wind_speed": 4}, -1, -1),
    ],
)
def test_the_published_trends(change, cop, efficiency):
    before, after = point(), point(**change)
    assert np.sign([after.cop - before.cop, after.collector_efficiency - before.collector_efficiency]).tolist() == [
        cop,
        efficiency,
    ]


def test_weak_sun_and_covers(evidence):
    weak = point(irradiance=300)
    assert weak.collector_efficiency > 1
    assert point(irradiance=300, wind_speed=4).heat > weak.heat
    clear = [point(covers=covers, cover_transmittance=1, condensing_temperature=60) for covers in range(4)]
    gains = 100 * (np.array([item.cop for item in clear[1:]]) / [item.cop for item in clear[:-1]] - 1)
    check, cut = evidence(SOURCE, "consistent"), 100 * (1 - clear[1].loss_coefficient / clear[0].loss_coefficient)
    check.close("The first cover cuts the loss coefficient by, %", cut, 80, abs=2)
    check.within("COP gained by the second and the third, %", gains[1:], 0, 1, "very small")
    assert gains[0] > 1
    reason = (
        "It is approached only with glass that passes all light. At a transmittance of 0.9, a cover lowers the COP."
    )
    check.missed("COP gained by the first cover, %", gains[0], 11, reason)


@pytest.mark.parametrize(
    ("title", "change", "share", "expected"),
    [
        (
            "Base case",
            {},
            0.01,
            {
                "evaporating_temperature": 22.34,
                "plate_temperature": 22.76,
                "loss_coefficient": 12.32,
                "efficiency_factor": 0.991,
                "refrigerant_mass_flow": 0.01711,
                "suction_pressure": 615070,
                "discharge_pressure": 1319170,
                "evaporator_heat": 2384,
                "electric_power": 373.4,
                "heat": 2757,
                "cop": 7.384,
                "collector_efficiency": 0.851,
            },
        ),
        (
            "Condensing at 60 C",
            {"condensing_temperature": 60},
            0.01,
            {
                "evaporating_temperature": 24.53,
                "electric_power": 495.1,
                "heat": 2772,
                "cop": 5.599,
                "collector_efficiency": 0.813,
            },
        ),
        ("In the dark", {"irradiance": 0}, 0.02, {"evaporating_temperature": -0.96, "heat": 1371, "cop": 3.81}),
        (
            "One cover",
            {"covers": 1},
            0.01,
            {"evaporating_temperature": 20.78, "cop": 6.96, "collector_efficiency": 0.807},
        ),
    ],
)
def test_solved_points(evidence, title, change, share, expected):
    found = vars(point(**change))
    for tolerance, kelvin in (({"abs": 0.3}, True), ({"rel": share}, False)):
        names = [name for name in expected if name.endswith("temperature") == kelvin]
        what = f"{title}: {', '.join(names).replace('_', ' ')}"
        evidence(RECOMPUTED, "exact").close(
            what, [found[name] for name in names], [expected[name] for name in names], **tolerance
        )


def test_kleins_correlation(evidence):
    ours = top_loss(373.15, 283.15, 10, 1, 45, 0.95, 0.88)
    evidence("Klein (1979)", "exact").close(
        "Top loss of a black plate at 100 C under one cover, W/(m2 K)", ours, 6.64, rel=0.005
    )


@pytest.mark.parametrize("step", [60, 3600])
def test_heating_a_tank(tmp_path, evidence, step):
    inputs = BASE | {"tank_temperature": "tank.heater_temperature", "heat_demand": "tank.heater_demand"}
    inputs["tank_spread"] = "tank.heater_spread"
    del inputs["condensing_temperature"]
    tank = {"type": "water_tank", "layers": 1, "loss_conductance": 0, "inputs": {"heater_heat": "unit.heat"}}
    components = {"unit": {"type": "dx_heat_pump", "inputs": inputs}, "tank": tank}
    results = cosim.run(write_study(tmp_path, {"study": {"days": 1, "step": step}, "components": components}))
    hourly = results.hourly
    found = [60 * hourly["unit.run_fraction"].sum(), hourly["unit.electric_power"].sum() / 1000]
    check = evidence(RECOMPUTED, "exact").close
    check(f"From 20 to 50 C in steps of {step} s: minutes and kWh", found, [114, 0.505], rel=0.03)
    assert hourly["tank.temperature"].iloc[-1] == pytest.approx(50)
    assert results.warnings == []
    last = Instance(DirectExpansionHeatPump()).step(60, irradiance=700, air_temperature=20, tank_temperature=50)
    assert last.condenser_temperature == pytest.approx(54.6, abs=0.5)


def test_the_limits():
    def flagged(message, settings=None, **inputs):
        with pytest.warns(UserWarning, match=message):
            return Instance(DirectExpansionHeatPump(**settings or {})).step(60, **BASE | inputs)

    hot = flagged(
        "to keep min_pressure_ratio",
        {"compressor_speed": 1500},
        irradiance=850,
        air_temperature=30,
        condensing_temperature=50,
    )
    assert hot.discharge_pressure / hot.suction_pressure == pytest.approx(1.5, rel=1e-3)
    # The bare equations have no root here, and that ratio takes it past its limit.
    assert flagged("would condense", {"compressor_speed": 1500}, irradiance=1000, air_temperature=40).heat == 0
    assert flagged("would condense above 70 C", condensing_temperature=72).heat == 0
    assert flagged("would evaporate below -40 C", {"covers": 3}, irradiance=0, air_temperature=-30).electric_power == 0
    assert flagged("wind above 5 m/s", wind_speed=8).heat > 0
    off = Instance(DirectExpansionHeatPump()).step(60, **BASE, signal=0)
    assert (off.heat, off.electric_power, off.refrigerant_mass_flow) == (0, 0, 0)
