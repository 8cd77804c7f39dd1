"""Put a switch ahead of each input that is controlled from outside the plant's own connections."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

from cosim.errors import InputError, suggest
from cosim.extension.hours import COOLING, HEATING
from cosim.master.graph import Connection, Control
from cosim.plant.wiring import Part
from energyplus_models.editing.steering import is_engines
from fmu.slave import Record, Slave, Variable
from fmu.slave.contract import UNMET_SHARE

_SWITCH = Variable("control", "", "NaN while the study's own source counts")
_SERVING = {*HEATING, *COOLING, "hot_water", "peak_heat"}


class Switch(Slave):
    """Passes on a control while that is set, and otherwise what the study connects."""

    inputs: ClassVar[tuple[Variable, ...]] = (_SWITCH, Variable("given", "", "The study's"))
    outputs: ClassVar[tuple[Variable, ...]] = (Variable("value", "", "What counts", uncontrolled=True),)
    compiled = True

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        outputs.value = inputs.given if math.isnan(inputs.control) else inputs.control
        return 0


class SensorSwitch(Switch):
    """The same for an input that reads the last accepted step."""

    inputs = (_SWITCH, Variable("given", "", "The study's", sensor=True))


class DemandSwitch(Switch):
    """The same for a demand, of which what is held back is unmet."""

    outputs = (
        Variable("value", "W", "The demand that is passed on"),
        Variable("unmet_load", "W", "The demand that is held back", role="unmet"),
        Variable("unmet_time", "", "1 while more than 1 % of it is held back, else 0", role="unmet_time"),
    )

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        outputs.value = inputs.given if math.isnan(inputs.control) else inputs.control
        outputs.unmet_load = max(inputs.given - outputs.value, 0.0)
        outputs.unmet_time = outputs.unmet_load > UNMET_SHARE * max(inputs.given, 0.0)
        return 0


def add_switches(study: str, parts: dict[str, Part], names: Sequence[str]) -> dict[str, Control]:
    """Return these controls, having rewired `parts` for those that are inputs."""
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f'{study}: "{twice[0]}" is controlled twice. Leave it to one controller.')
    inputs = {
        f"{name}.{item.name}": (name, item)
        for name, part in parts.items()
        for item in part.slave.inputs
        if item.name not in part.sources
    }
    controls = {}
    for number, name in enumerate(names):
        controls[name] = control = Control(f"the controls.{number}")
        if is_engines(name):
            continue
        if name not in inputs:
            raise InputError(
                f'{study}: "{name}" is no input of a component, so it cannot be controlled.{suggest(name, inputs)}'
            )
        owner, variable = inputs[name]
        lowest = 0.0 if variable.unit == "kg/s" else variable.minimum
        limits = (-math.inf if lowest is None else lowest, math.inf if variable.maximum is None else variable.maximum)
        controls[name] = Control(control.slot, *limits, _insert(study, parts, owner, variable, control.slot))
    return controls


def _insert(study: str, parts: dict[str, Part], owner: str, variable: Variable, slot: str) -> bool:
    """Put the switch in. Say whether the input has no value but the control's."""
    part, key = parts[owner], variable.name
    for stream in part.slave.streams:
        if (
            stream.inlet in part.inputs
            and key not in part.inputs
            and key in (stream.inlet_temperature, stream.mass_flow, stream.specific_heat)
        ):
            raise InputError(
                f'{study}: "{owner}.{key}" comes with its `{stream.inlet}`. Control the pump or the heat upstream.'
            )
    given = part.inputs.get(key, variable.start)
    # A tank's thermostat asks for heat that can wait. What its taps then lack is the tank's to report.
    is_load = key.endswith("demand") and key in part.inputs and not str(given).endswith(".heater_demand")
    serves = any(item.role in _SERVING for item in part.slave.outputs)
    switch = DemandSwitch() if is_load and serves else SensorSwitch() if variable.sensor else Switch()
    name = f"{owner} {key.replace('.', ' ')}"
    parts[name] = Part(f"{part.key}.inputs", switch, {"given": given or 0.0}, {"control": slot})
    part.inputs = {**part.inputs, key: f"{name}.value"}
    return given is None


def around_switches(connections: list[Connection]) -> list[Connection]:
    """Return the connections as the study has them."""
    inward = [item for item in connections if " " not in item.source or item.source.startswith("the ")]
    return [replace(item, target=item.target.partition(" ")[0]) for item in inward]
