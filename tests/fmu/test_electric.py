"""The PV array against pvlib, and the battery against closed forms."""

import pytest
from pvlib import pvsystem, temperature

from fmu.electric import Battery, PvArray
from fmu.slave import Instance

KWH = 3.6e6


def test_the_array_agrees_with_pvlib(evidence):
    array, weather = Instance(PvArray(rated_power=5e3)), [(0, 5), (200, -5), (800, 20), (1100, 42)]
    ours = [array.step(60, irradiance=light, air_temperature=air).electric_power for light, air in weather]
    theirs = [0.8 * pvsystem.pvwatts_dc(light, temperature.ross(light, air, 45), 5e3, -0.004) for light, air in weather]
    evidence("pvlib (Anderson et al., 2023)", "peer").close(
        "PV array, PVWatts with Ross's cells, W", ours, theirs, rel=1e-9
    )


@pytest.mark.parametrize("dt", [60, 3600, 86400])
def test_a_battery_gives_back_its_round_trip_share_at_any_step(dt):
    battery, steps = Instance(Battery(capacity=10 * KWH, initial_charge=0, round_trip_efficiency=0.81)), 86400 // dt
    filling = [battery.step(dt, generation=1500, load=500) for _ in range(steps)]
    emptying = [battery.step(dt, generation=0, load=500) for _ in range(steps)]
    assert dt * sum(out.charging_power for out in filling) == pytest.approx(8 * KWH / 0.9)
    assert dt * sum(out.spilled_power for out in filling) == pytest.approx((24 - 8 / 0.9) * KWH)
    assert dt * sum(out.grid_power for out in emptying) == pytest.approx((12 - 8 * 0.9) * KWH)
    assert (filling[-1].state_of_charge, emptying[-1].state_of_charge) == pytest.approx((1, 0.2))
    assert (filling[-1].unmet_time, emptying[-1].unmet_time) == (0, 1)


def test_a_battery_keeps_its_power_limit_and_may_export():
    battery = Instance(Battery(capacity=100 * KWH, initial_charge=0.5, max_power=2e3, exports=True))
    out = battery.step(60, generation=5e3, load=1e3)
    assert (out.charging_power, out.grid_power, out.spilled_power, out.available_power) == (2e3, -2e3, 0, 7e3)
    assert battery.step(60, generation=0, load=3e3).grid_power == 1e3
