"""The gas station through the real engine."""

import re

import numpy as np
import pytest

import cosim
from gas_support import run

ENGINE = {"building.model": "station"}


@pytest.mark.parametrize("example", ["ground", "pv-heat-pump", "expander"])
def test_a_year_through_the_engine_agrees_with_a_year_without_it(evidence, tmp_path, example):
    alone = run(example).summary
    coupled = cosim.run(
        f"station-{example}", tmp_path / "out", overrides=ENGINE | {"study.years": 1, "economics": None}
    )
    summary, peer = coupled.summary, evidence("EnergyPlus 25.2", "peer")
    fuel = summary["overall"]["gas_volume"]
    peer.close(
        f"station-{example}: a year's fuel without the engine, m3", alone["overall"]["gas_volume"], fuel, rel=0.01
    )
    error = 100 * max(summary["energy_balance_error"], alone["energy_balance_error"])
    peer.within(f"station-{example}: energy balance error, %", error, high=0.1)
    assert (summary["unconverged_steps"], summary["energyplus"]["severe_errors"]) == (0, 0)

    # The fuel that is reported is that of the engine's own meter, and the engine saw the ground plant's heat.
    meter = (tmp_path / "out/energyplus/eplusout.mtr").read_text()
    code = re.search(r"(?m)^(\d+),\d+,NaturalGas:Facility", meter)[1]
    months = re.findall(rf"(?m)^{code},([^,\n]+)", meter.partition("End of Data Dictionary")[2])
    assert sum(map(float, months)) / 3.6e6 == pytest.approx(summary["overall"]["gas"], rel=1e-6)
    ours = coupled.hourly["exchanger.heat" if example == "ground" else "heat_pumps.heating"]
    assert ours.mean() > 5e3
    assert np.allclose(coupled.hourly["station.heat"], ours, atol=1)


def test_a_heater_with_a_bath_and_too_small_a_burner_agrees_too():
    heater = {"water_mass": 20_000, "capacity": 70e3, "efficiency": 0.55, "initial_temperature": 5}
    changes = {f"components.heater.{name}": value for name, value in heater.items()}
    changes |= {"study.years": None, "study.days": 40, "study.step": 900}
    alone, coupled = run("baseline", changes), run("baseline", changes | ENGINE)
    assert np.allclose(coupled.hourly["station.fuel_power"], alone.hourly["heater.fuel_power"], rtol=1e-3)
    assert coupled.summary["energy_balance_error"] < 1e-3
    assert any("at its capacity" in warning for warning in coupled.warnings)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"building.replay": True}, "building.replay: the station couples itself"),
        ({"components.heater": None, "components.valve.inputs.inlet": "supply.outlet"}, "needs one line_heater"),
    ],
)
def test_what_the_station_cannot_do_is_refused(changes, message):
    with pytest.raises(cosim.InputError, match=message):
        run("baseline", ENGINE | changes)
