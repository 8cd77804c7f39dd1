import numpy as np
import pytest

import cosim
from support import FIELD, noisy_load, plant_study, write_study

SLAVES = """
from fmu.slave import Slave, Stream, Variable, setting


class Heater(Slave):
    power: float = setting("W", "Heat added")
    declared: float = 1.0
    inputs = (
        Variable("inlet_temperature", "degC", ""),
        Variable("mass_flow", "kg/s", ""),
        Variable("specific_heat", "J/(kg.K)", "", 4186.0),
    )
    outputs = (
        Variable("outlet_temperature", "degC", ""),
        Variable("electric_power", "W", "", energy=1, role="electricity"),
        Variable("hours", "h", ""),
    )
    streams = (Stream(),)
    state = {"seconds": 0.0}

    @staticmethod
    def step(parameters, state, inputs, outputs, dt):
        state.seconds += dt
        outputs.hours = state.seconds / 3600
        outputs.electric_power = parameters.power * parameters.declared
        rise = parameters.power / (inputs.mass_flow * inputs.specific_heat)
        outputs.outlet_temperature = inputs.inlet_temperature + rise
        return 0


class FastHeater(Heater):
    compiled = True


class Linear(Slave):
    gain: float = 1.0
    offset: float = 0.0
    inputs = (Variable("x", "", ""),)
    outputs = (Variable("y", "", ""),)

    @staticmethod
    def step(parameters, state, inputs, outputs, dt):
        outputs.y = parameters.gain * inputs.x + parameters.offset


class Switch(Linear):
    @staticmethod
    def step(parameters, state, inputs, outputs, dt):
        outputs.y = 0.0 if inputs.x > 0.5 else 1.0


class Raises(Linear):
    @staticmethod
    def step(parameters, state, inputs, outputs, dt):
        raise ValueError("no such luck")


class RaisesCompiled(Raises):
    compiled = True


class NoComma(Linear):
    outputs = (Variable("y", "", ""))


class Piped(Linear):
    streams = (Stream(),)


class Wordy(Linear):
    state = {"mode": "off"}


class Uncompilable(Linear):
    compiled = True

    @staticmethod
    def step(parameters, state, inputs, outputs, dt):
        outputs.y = len(open("x").read())
        return 0
"""


def run(folder, components, **study):
    (folder / "mine.py").write_text(SLAVES)
    return cosim.run(write_study(folder, {"study": {"days": 2} | study, "components": components}))


def heated_loop(kind="Heater", **heater):
    return {
        "pump": {"type": "pump", "design_mass_flow": 2.0, "design_power": 0, "inputs": {"inlet": "field.outlet"}},
        "heater": {"type": f"mine.py:{kind}", "power": 2e4, **heater, "inputs": {"inlet": "pump.outlet"}},
        "field": {"type": "borefield", **FIELD, "fluid": "propylene_glycol", "inputs": {"inlet": "heater.outlet"}},
        "twin": {
            "type": "borefield",
            **FIELD,
            "fluid": "propylene_glycol",
            "inputs": {"mass_flow": 2, "imposed_heat": 2e4},
        },
    }


@pytest.mark.parametrize("kind", ["Heater", "FastHeater"])
@pytest.mark.parametrize("step", [60, 3600])
def test_a_loop_with_a_users_slave_is_solved_without_lag(tmp_path, kind, step):
    results = run(tmp_path, heated_loop(kind), step=step)
    hourly = results.hourly
    assert np.allclose(hourly["field.outlet_temperature"], hourly["twin.outlet_temperature"], atol=1e-5, rtol=0)
    assert hourly["heater.hours"].iloc[-1] == pytest.approx(47.5 + step / 7200)  # Only accepted steps count.
    assert results.summary["overall"]["electricity"] == pytest.approx(960)
    assert results.summary["energy_balance_error"] < 1e-6
    assert not results.warnings


def test_the_balance_finds_a_slave_that_makes_energy(tmp_path):
    results = run(tmp_path, heated_loop(declared=0.9))
    assert results.summary["energy_balance_error"] == pytest.approx(0.1, rel=1e-3)
    assert "energy balance is off by 10.00%" in results.warnings[0]


@pytest.mark.parametrize("gain", [0.5, 0.9999, -0.99, -25.0])
def test_a_linear_loop_reaches_its_fixed_point_where_plain_passes_would_not(tmp_path, gain):
    components = {
        "a": {"type": "mine.py:Linear", "gain": gain, "inputs": {"x": ["b.y", 1.0, 2.0]}},
        "b": {"type": "mine.py:Linear", "inputs": {"x": "a.y"}},
    }
    assert np.allclose(run(tmp_path, components).hourly["a.y"], 3 * gain / (1 - gain), rtol=1e-5)


def test_a_loop_without_a_solution_is_reported(tmp_path):
    results = run(tmp_path, {"a": {"type": "mine.py:Switch", "inputs": {"x": "a.y"}}})
    assert results.summary["unconverged_steps"] == 48
    assert "The loop of a did not converge in 48 steps, first at 2017-01-01 00:00" in results.warnings[0]


@pytest.mark.parametrize(
    ("component", "error", "message"),
    [
        (
            {"type": "mine.py:Raises"},
            cosim.RunError,
            r"a failed at 2017-01-01 00:00: mine.py, line \d+: .*no such luck",
        ),
        ({"type": "mine.py:RaisesCompiled"}, cosim.RunError, "raised an exception"),
        ({"type": "mine.py:Linear", "gain": 1e308}, cosim.RunError, "no finite value for y. Its inputs were x = 10"),
        ({"type": "mine.py:Uncompilable"}, cosim.InputError, "Numba cannot compile"),
        ({"type": "mine.py:NoComma"}, cosim.InputError, "needs a comma"),
        ({"type": "mine.py:Piped"}, cosim.InputError, 'needs the variable "inlet_temperature"'),
        ({"type": "mine.py:Wordy"}, cosim.InputError, "must be named numbers"),
        ({"type": "mine.py:Lineer"}, cosim.InputError, 'Did you mean "Linear"'),
    ],
)
@pytest.mark.filterwarnings("ignore:overflow")
def test_a_users_slave_that_fails_is_named(tmp_path, component, error, message):
    with pytest.raises(error, match=message):
        run(tmp_path, {"a": component | {"inputs": {"x": 10}}})


def test_parallel_branches_mix_by_their_flows(tmp_path):
    components = heated_loop()
    components["second_pump"] = components["pump"] | {"design_mass_flow": 0.5}
    components["field"]["inputs"] = {"inlet": ["heater.outlet", "second_pump.outlet"]}
    components["twin"]["inputs"]["mass_flow"] = 2.5
    hourly = run(tmp_path, components).hourly
    assert np.allclose(hourly["field.entering_temperature"], hourly["twin.entering_temperature"], atol=1e-5, rtol=0)


@pytest.mark.parametrize("speed", ["constant", "variable"])
@pytest.mark.parametrize("operation", ["continuous", "intermittent"])
def test_trial_9_delivered_heat_is_ground_heat_plus_electricity(tmp_path, speed, operation):
    load = -noisy_load(25e3)
    study = plant_study(tmp_path, np.where(np.abs(load) < 4e3, 0, load))
    results = cosim.run(study, overrides={"components.pump.speed": speed, "components.pump.operation": operation})
    total = results.hourly.sum()
    supplied = total["heat_pump.electric_power"] + total["pump.electric_power"] - total["field.heat_to_ground"]
    assert total["heat_pump.heating"] - total["heat_pump.cooling"] == pytest.approx(supplied, rel=1e-6)
    assert (results.hourly["pump.mass_flow"] == 0).any() == (operation == "intermittent")


@pytest.mark.parametrize("step", [300, 3600, 86400])
@pytest.mark.parametrize(("length", "flow"), [(12, 2.0), (3, 40.0), (120, 0.05)])
def test_the_loop_converges_at_the_heat_pumps_limits(tmp_path, step, length, flow):
    overrides = {"components.field.length": length, "components.pump.design_mass_flow": flow, "study.step": step}
    results = cosim.run(
        plant_study(tmp_path, -noisy_load(25e3)), overrides=overrides | {"components.pump.design_power": 0}
    )
    assert results.summary["unconverged_steps"] == 0
    assert results.summary["energy_balance_error"] < 1e-5
    assert results.summary["overall"]["min_brine_temperature"] == pytest.approx(-7, abs=1e-3)


def test_summary_figures_follow_from_the_hourly_table(tmp_path):
    results = cosim.run(plant_study(tmp_path, -noisy_load(45e3), years=3))
    last, figures = results.hourly.iloc[-8760:], results.yearly.loc[3]
    electricity = (last["heat_pump.electric_power"] + last["pump.electric_power"]).sum()
    assert figures["electricity"] == pytest.approx(electricity / 1000)
    assert figures["seasonal_cop"] == pytest.approx(
        (last["heat_pump.heating"] + last["heat_pump.cooling"]).sum() / electricity
    )
    demand = last["loads.heating"] + last["loads.cooling"]
    assert figures["unmet_hours"] == (last["heat_pump.unmet_load"] > 0.01 * demand).sum() > 0
    assert results.summary["overall"]["ground_drift"] == pytest.approx(last["field.wall_temperature"].mean() - 11)
