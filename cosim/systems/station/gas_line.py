"""Join the slaves of a gas station into a line, from the `inputs.inlet` of each.

Each gets the gas's temperature, pressure, flow and remaining demand from upstream. The whole line has one gas, one
standard condition and one delivery pressure, and its supply learns of the turboexpander that it must heat the gas for.
"""

from itertools import pairwise
from typing import Any

from cosim.extension.system import Components
from cosim.plant.pipes import Pipes
from fmu.slave import SettingError, Stream
from fmu.station import GasExchanger, GasSupply, LineHeater, Turboexpander
from fmu.station.expansion import Expansion
from fmu.station.passage import INLET, GasSlave, Reducer

_GAS = Stream()
_CARRIED = [variable.name for variable in INLET]


def join_gas_lines(components: Components) -> None:
    """Give the components the inputs and the settings that they get from their line."""
    for names in _lines(components):
        line = {name: components[name] for name in names}
        updates = _shared_settings(line)
        _pass_gas_on(line)
        for name, item in line.items():
            item.settings = item.settings.model_copy(update=updates[name])


def _lines(components: Components) -> list[list[str]]:
    """Return the names in each line that has more than one component, in the order of the flow."""
    streams = {name: [_GAS] if isinstance(item.settings, GasSlave) else [] for name, item in components.items()}
    pipes = Pipes("gas", streams, {name: f"components.{name}" for name in components})
    for name, item in components.items():
        if streams[name] and _GAS.inlet in item.inputs and not isinstance(item.settings, GasSupply):
            pipes.lay((name, _GAS), [item.inputs[_GAS.inlet]], _CARRIED, item.inputs)
    pipes.check_branches(lambda passage: False, "Give each branch a gas_supply of its own.")
    following = {feeder: name for (name, _), [(feeder, _)] in pipes.upstream.items()}
    lines = [[name] for name in following if isinstance(components[name].settings, GasSupply)]
    for line in lines:
        while line[-1] in following:
            line.append(following.pop(line[-1]))
    for name in following.values():
        pipes.refuse(name, _GAS.inlet, "no gas_supply lies upstream of it. Begin the line with one.")
    return lines


def _reducers(line: Components) -> list[str]:
    return [name for name, item in line.items() if isinstance(item.settings, Reducer)]


def _agreed(given: dict[str, Any], key: str) -> Any:
    """Return the value that some components give, or None if none does."""
    for name, value in given.items():
        first = next(iter(given))
        if value != given[first]:
            problem = f"differs from that of {first}, in the same line. Give it once, in the supply."
            raise SettingError(f"components.{name}.{key}", problem)
    return next(iter(given.values()), None)


def _shared_settings(line: Components) -> dict[str, dict[str, Any]]:
    supply, reducers = next(iter(line)), _reducers(line)
    updates: dict[str, dict[str, Any]] = {name: {} for name in line}
    for key in ("composition", "standard_temperature", "standard_pressure", "outlet_pressure"):
        own = {
            name: getattr(item.settings, key) for name, item in line.items() if key in item.settings.model_fields_set
        }
        earlier = reducers[:-1] if key == "outlet_pressure" else []  # An earlier valve may have its own.
        value = _agreed({name: value for name, value in own.items() if name not in earlier}, key)
        value = getattr(line[supply].settings, key) if value is None else value
        for name, item in line.items():
            if name not in own and key in type(item.settings).model_fields:
                updates[name][key] = value
            elif name in earlier and own[name] < value:
                raise SettingError(f"components.{name}.{key}", f"is below the {value:g} Pa at the end of the line.")
    if "expander" in line[supply].settings.model_fields_set:
        problem = "is taken from the line. Remove it, and set the turboexpander itself."
        raise SettingError(f"components.{supply}.expander", problem)
    for name in reducers:
        if isinstance(expander := line[name].settings, Turboexpander):
            if len(reducers) > 1 or name != list(line)[-1]:
                problem = "a turboexpander must end its line, and the line have no valve."
                raise SettingError(f"components.{name}.inputs.inlet", problem)
            updates[supply]["expander"] = Expansion(**expander.model_dump(include=set(Expansion.model_fields)))
    return updates


def _pass_gas_on(line: Components) -> None:
    """Put signals in the place of each pipe, and share a logged delivery pressure."""
    supply, reducers = next(iter(line)), _reducers(line)
    written = {name: set(item.inputs) for name, item in line.items()}
    ends, key = [supply, *reducers[-1:]], "pressure_setpoint"
    logged = _agreed({name: line[name].inputs[key] for name in ends if key in written[name]}, f"inputs.{key}")
    for name in [supply, *reducers] if logged is not None else ():
        if name in ends or "outlet_pressure" not in line[name].settings.model_fields_set:
            line[name].inputs.setdefault(key, logged)

    pressure, demand = f"{supply}.leaving_pressure", f"{supply}.heating_demand"
    for before, name in pairwise(line):
        item = line[name]
        gas = dict(zip(_CARRIED, (f"{before}.outlet_temperature", pressure, f"{supply}.gas_flow"), strict=True))
        if isinstance(item.settings, GasExchanger | LineHeater):
            gas["heating_demand"] = demand
            demand = f"{name}.{'unmet_load' if isinstance(item.settings, LineHeater) else 'remaining_demand'}"
        else:
            pressure = f"{name}.leaving_pressure"
        del item.inputs[_GAS.inlet]
        item.inputs = gas | item.inputs
        item.upstream, item.piped = before, tuple(item.inputs.keys() - written[name])
