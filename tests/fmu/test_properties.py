"""What must hold for every slave, with random valid settings, inputs and steps. The seeds are fixed."""

import contextlib
import math
import random
import typing

import pytest
from pydantic import ValidationError

from cosim.loading import kinds
from fmi_support import CASES
from fmu.slave import Instance, SettingError, StepError
from fmu.slave.contract import start_values
from fmu.slave.reference import limits_of

pytestmark = pytest.mark.filterwarnings(r"ignore:[A-Z]\w+\x3a :UserWarning")
STEPS = 60
FEWER = {"borefield": 8}  # Each of these takes a g-function.
LARGEST = {"rows": 4, "columns": 4}


def any_value(chance, name, declared, value):
    """Return a limit of a setting, a value between its limits, or one up to 30 times its own either way."""
    if typing.get_origin(declared.annotation) is typing.Literal:
        return chance.choice(typing.get_args(declared.annotation))
    if isinstance(value, bool):
        return chance.random() < 0.5
    if not isinstance(value, int | float):
        return value
    limits = limits_of(declared)
    choices = [(value or 1) * 30 ** chance.uniform(-1, 1)] * 3 + [limits[key] for key in ("ge", "le") if key in limits]
    if len(limits) == 2:
        choices.append(chance.uniform(*limits.values()))
    chosen = min(chance.choice(choices), LARGEST.get(name, math.inf))
    return round(chosen) if declared.annotation is int else chosen


def any_slave(chance, kind):
    """Change about half of the settings, one at a time, keeping each change that the slave accepts."""
    model, settings = kinds.built_in(kind, ""), dict(CASES[kind][0])
    slave = model(**settings)
    for name, declared in chance.sample(list(model.model_fields.items()), math.ceil(len(model.model_fields) / 2)):
        value = any_value(chance, name, declared, getattr(slave, name))
        if value != getattr(slave, name):
            with contextlib.suppress(ValidationError, SettingError):
                slave = model(**settings | {name: value})
                settings[name] = value
    return slave


def imbalance(slave, prepared, values, dt):
    """Return what the slave gains unaccounted, and the largest of the powers that it declares."""
    signs = {item.name: item.energy for item in slave.inputs + slave.outputs} | dict(prepared.energy)
    powers = [sign * values[name] for name, sign in signs.items()]
    rounding = 1e-6 + 1e-15 * 4e8 * getattr(slave, "volume", 0) / dt  # The last digit of a tank's whole energy.
    for stream in slave.streams:
        if stream.inlet_temperature not in prepared.unused:
            rate = values[stream.outlet_mass_flow] * values[stream.specific_heat]
            powers.append(rate * (values[stream.inlet_temperature] - values[stream.outlet_temperature]))
            rounding += 1e-12 * rate
    return abs(sum(powers)), rounding + 1e-6 * max(map(abs, powers))


def attempt(instance, dt, inputs):
    """Return a step's outputs, or None if the slave refuses it for a reason that it has declared."""
    try:
        return vars(instance.step(dt, **inputs))
    except StepError as error:
        refusal = str(error)
    assert not any(words in refusal for words in ("no finite value", "undeclared", "exception")), refusal
    return None


@pytest.mark.parametrize("kind", dict(kinds.slaves()))
def test_finite_conserving_and_restorable(kind):
    inputs_at, taken, slaves = CASES[kind][1], 0, FEWER.get(kind, 40)
    given = frozenset(inputs_at(0))
    for seed in range(slaves):
        chance = random.Random(f"{kind} {seed}")
        slave = any_slave(chance, kind)
        try:
            prepared = slave.prepare(given)
        except SettingError:
            continue
        start = start_values(slave, prepared, given)
        steps = [
            (10 ** chance.uniform(-0.3, 6.5), {name: inputs_at(chance.randrange(1000))[name] for name in sorted(given)})
            for _ in range(STEPS)
        ]
        instance, results, saved = Instance(slave), [], None
        for index, (dt, inputs) in enumerate(steps):
            saved = instance._state.copy() if index == STEPS // 2 else saved
            results.append(outputs := attempt(instance, dt, inputs))
            if outputs:
                taken += 1
                found, allowed = imbalance(slave, prepared, start | inputs | outputs, dt)
                assert found <= allowed, (seed, slave, dt, inputs, outputs)
        instance._state[:] = saved
        assert [attempt(instance, *step) for step in steps[STEPS // 2 :]] == results[STEPS // 2 :], (seed, slave)
    assert taken > 0.3 * slaves * STEPS
