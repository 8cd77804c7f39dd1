"""Join the slaves of a gas station into a line, from the `inputs.inlet` of each.

Each gets the gas's temperature, pressure, flow and remaining demand from upstream. The whole line has one gas, one
standard condition and one delivery pressure, and its supply learns of the turboexpander that it must heat the gas for.
"""

from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NoReturn

from cosim.errors import InputError, suggest
from fmu.station import GasExchanger, GasSupply, GasValve, LineHeater, Turboexpander
from fmu.station.expansion import Expansion
from fmu.station.passage import GasSlave

if TYPE_CHECKING:
    from cosim.study.loading import Component

_INLET = "inlet"


def _lines(components: dict[str, "Component"], file: str) -> list[list[str]]:
    """Return the names in each line that has more than one component, in the order of the flow."""
    names = [name for name, item in components.items() if isinstance(item.settings, GasSlave)]
    outlets = {f"{name}.outlet": name for name in names}
    following: dict[str, str] = {}
    for name in names:
        if (source := components[name].inputs.get(_INLET)) is None or isinstance(components[name].settings, GasSupply):
            continue
        if not isinstance(source, str) or source not in outlets:
            _refuse(file, name, "inputs.inlet", f'"{source}" is not an outlet of gas.{suggest(str(source), outlets)}')
        if outlets[source] in following:
            problem = f"{source} feeds {following[outlets[source]]} too. Give each branch a gas_supply of its own."
            _refuse(file, name, "inputs.inlet", problem)
        following[outlets[source]] = name
    lines = [[name] for name in following if isinstance(components[name].settings, GasSupply)]
    for line in lines:
        while line[-1] in following:
            line.append(following.pop(line[-1]))
    for name in following.values():
        _refuse(file, name, "inputs.inlet", "no gas_supply lies upstream of it. Begin the line with one.")
    return lines


def join_gas_lines(components: dict[str, "Component"], file: str) -> dict[str, "Component"]:
    """Return the components, with the inputs and the settings that they get from their line."""
    joined = dict(components)
    for names in _lines(components, file):
        line = {name: components[name] for name in names}
        settings, inputs = _shared_settings(line, file), _inputs(line, file)
        for name, item in line.items():
            joined[name] = replace(item, settings=item.settings.model_copy(update=settings[name]), inputs=inputs[name])
        for upstream, name in pairwise(names):
            piped = tuple(key for key in inputs[name] if key not in line[name].inputs)
            joined[name] = replace(joined[name], upstream=upstream, piped=piped)
    return joined


def _refuse(file: str, name: str, key: str, problem: str) -> NoReturn:
    raise InputError(f"{file}, components.{name}.{key}: {problem}")


def _reducers(line: dict[str, "Component"]) -> list[str]:
    return [name for name, item in line.items() if isinstance(item.settings, GasValve | Turboexpander)]


def _agreed(given: dict[str, Any], key: str, file: str) -> Any:
    """Return the value that some components give, or None if none does."""
    for name, value in given.items():
        first = next(iter(given))
        if value != given[first]:
            _refuse(file, name, key, f"differs from that of {first}, in the same line. Give it once, in the supply.")
    return next(iter(given.values()), None)


def _shared_settings(line: dict[str, "Component"], file: str) -> dict[str, dict[str, Any]]:
    supply, reducers = next(iter(line)), _reducers(line)
    updates: dict[str, dict[str, Any]] = {name: {} for name in line}
    for key in ("composition", "standard_temperature", "standard_pressure", "outlet_pressure"):
        own = {
            name: getattr(item.settings, key) for name, item in line.items() if key in item.settings.model_fields_set
        }
        earlier = reducers[:-1] if key == "outlet_pressure" else []  # An earlier valve may have its own.
        value = _agreed({name: value for name, value in own.items() if name not in earlier}, key, file)
        value = getattr(line[supply].settings, key) if value is None else value
        for name, item in line.items():
            if name not in own and key in type(item.settings).model_fields:
                updates[name][key] = value
            elif name in earlier and own[name] < value:
                _refuse(file, name, key, f"is below the {value:g} Pa at the end of the line.")
    if "expander" in line[supply].settings.model_fields_set:
        _refuse(file, supply, "expander", "is taken from the line. Remove it, and set the turboexpander itself.")
    for name in reducers:
        if isinstance(expander := line[name].settings, Turboexpander):
            if len(reducers) > 1 or name != list(line)[-1]:
                _refuse(file, name, "inputs.inlet", "a turboexpander must end its line, and the line have no valve.")
            updates[supply]["expander"] = Expansion(**expander.model_dump(include=set(Expansion.model_fields)))
    return updates


def _inputs(line: dict[str, "Component"], file: str) -> dict[str, dict[str, Any]]:
    supply, reducers = next(iter(line)), _reducers(line)
    inputs = {name: dict(item.inputs) for name, item in line.items()}
    ends = [supply, *reducers[-1:]]
    key = "pressure_setpoint"
    logged = _agreed({name: inputs[name][key] for name in ends if key in inputs[name]}, f"inputs.{key}", file)
    for name in [supply, *reducers] if logged is not None else ():
        if name in ends or "outlet_pressure" not in line[name].settings.model_fields_set:
            inputs[name].setdefault(key, logged)

    before, pressure, demand = supply, f"{supply}.leaving_pressure", f"{supply}.heating_demand"
    for name, item in list(line.items())[1:]:
        del inputs[name][_INLET]
        gas = {"inlet_temperature": f"{before}.outlet_temperature", "inlet_pressure": pressure}
        gas["mass_flow"] = f"{supply}.gas_flow"
        for twice in sorted(gas.keys() & inputs[name].keys()):
            _refuse(file, name, "inputs.inlet", f"sets `{twice}` too. Remove one of them.")
        if isinstance(item.settings, GasExchanger | LineHeater):
            gas["heating_demand"] = demand
            demand = f"{name}.{'unmet_load' if isinstance(item.settings, LineHeater) else 'remaining_demand'}"
        else:
            pressure = f"{name}.leaving_pressure"
        before, inputs[name] = name, gas | inputs[name]
    return inputs
