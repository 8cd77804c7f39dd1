"""What a slave declares: settings, variables with units, state, and one step function."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Literal, Protocol, TypeAlias, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import BaseModel, ConfigDict, Field

Array: TypeAlias = NDArray[np.float64]
Record: TypeAlias = Any
"""Named numbers, read and written as attributes: `inputs.mass_flow`."""
Argument: TypeAlias = np.dtype[Any] | type[int] | type[float]
Role: TypeAlias = Literal[
    "heating",
    "cooling",
    "free_cooling",
    "free_heating",
    "charging",
    "conditioning",
    "room",
    "operating",
    "discomfort",
    "unmet",
    "unmet_time",
    "off_setpoint",
    "off_own_setpoint",
    "backup",
    "boiler_heat",
    "peak_heat",
    "rejected_heat",
    "water",
    "electricity",
    "heating_electricity",
    "cooling_electricity",
    "generation",
    "gas",
    "gas_volume",
    "gas_heat",
    "co2",
    "withheld",
    "hydrate_margin",
    "hot_water",
    "solar_heat",
    "solar_use",
    "stored",
    "tank",
    "tank_loss",
    "ground_heat",
    "brine",
    "mean_brine",
    "ground",
    "exergy_supplied",
    "exergy_product",
    "exergy_delivered",
    "exergy_stored",
]
KELVIN = 273.15
WATER_SPECIFIC_HEAT = 4186.0
RAISED = -1000
"""The status of a function that raised an exception."""
UNMET_SHARE = 0.01
"""A step counts towards the role "unmet_time" if more than this share of its demand is not given."""


class SettingError(ValueError):
    """A setting that cannot be used. `name` is its place in the component's table."""

    def __init__(self, name: str, problem: str) -> None:
        super().__init__(f"{name}: {problem}")
        self.name = name
        self.problem = problem


@dataclass(frozen=True)
class Variable:
    """An input or an output.

    An input without a `start` value must be given. `energy` is +1 for a power that enters the component other than
    with a fluid stream, and -1 for one that leaves it. `role` tells the summary which figure an output counts towards.

    `quality` tells an exergy analysis what such a power is worth: "work", "sun", or the name of a variable or setting
    that holds the temperature at which it crosses (degC) or the entropy that it carries (W/K). Left out, it is heat
    exchanged with the surroundings, which is worth nothing.

    A `sensor` input reads a slave's output as the last accepted step left it, so that switching on it cannot undo
    itself within a step. An `uncontrolled` output depends on the weather alone, and a sensor reads it at once.
    """

    name: str
    unit: str
    description: str
    start: float | None = None
    energy: Literal[-1, 0, 1] = 0
    role: Role | None = None
    minimum: float | None = None
    maximum: float | None = None
    quality: str | None = None
    sensor: bool = False
    uncontrolled: bool = False


@dataclass(frozen=True)
class Stream:
    """A fluid that passes through a component, from its port `<name>_inlet` to its port `<name>_outlet`.

    The stream's four variables carry the same prefix. If `mass_flow` is an output, the component sets the flow.
    """

    name: str = ""

    def _prefixed(self, word: str) -> str:
        return f"{self.name}_{word}" if self.name else word

    @property
    def inlet(self) -> str:
        return self._prefixed("inlet")

    @property
    def outlet(self) -> str:
        return self._prefixed("outlet")

    @property
    def inlet_temperature(self) -> str:
        return f"{self.inlet}_temperature"

    @property
    def outlet_temperature(self) -> str:
        return f"{self.outlet}_temperature"

    @property
    def mass_flow(self) -> str:
        return self._prefixed("mass_flow")

    @property
    def outlet_mass_flow(self) -> str:
        """The flow at the outlet. It has a name of its own only where several streams share one inlet."""
        return self.mass_flow

    @property
    def specific_heat(self) -> str:
        return self._prefixed("specific_heat")


@dataclass(frozen=True)
class Prepared:
    """The numbers that a step function works on.

    `start` holds values that depend on the settings: for an input that is left out, and for an output before the
    first step. A start value for a stream's specific heat names the fluid of the whole circuit. `energy` adds to
    the variables' own signs, for powers that cross the component's boundary only in this use of it.

    Only the state is rolled back. A step may keep a memo in its parameters, of what it could work out again from them.
    """

    parameters: Mapping[str, ArrayLike]
    state: Mapping[str, ArrayLike] = field(default_factory=dict)
    start: Mapping[str, float] = field(default_factory=dict)
    energy: Mapping[str, int] = field(default_factory=dict)
    settable: tuple[str, ...] = ()
    """Settings that are parameters just as they stand, so that the importer of an FMU may change them."""
    unused: tuple[str, ...] = ()
    """Inputs that have no effect in this use of the slave."""
    balanced: bool = True
    """False if the powers that cross its boundary are not known, which leaves it out of the energy balance."""
    notes: tuple[str, ...] = ()
    """What the results should tell the user about the preparation."""

    warnings: tuple[str, ...] = ()
    """The same, for what may make them wrong."""

    def adding(self, parameters: Mapping[str, ArrayLike], **changes: Any) -> "Prepared":
        """Return this with further parameters, and with any of its other fields changed."""
        return replace(self, parameters={**self.parameters, **parameters}, **changes)


def setting(unit: str, description: str, default: Any = ..., **limits: Any) -> Any:
    """Declare a setting. `limits` are pydantic's `gt`, `ge`, `lt` and `le`."""
    return Field(default, description=description, json_schema_extra={"unit": unit}, **limits)


def unit_of(declared: Any) -> str:
    """Return the unit that a setting, given as its pydantic field, was declared with."""
    return str((declared.json_schema_extra or {}).get("unit", ""))


class Settings(BaseModel):
    """Checked, unchangeable settings that refuse unknown names."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class Table(Settings):
    """A setting made of columns of equal length, which a study may read from a file."""

    def check_lengths(self, leading: str) -> None:
        """Refuse a column that is not as long as the `leading` one."""
        for name, column in self:
            if column is not None and len(column) != (count := len(getattr(self, leading))):
                raise SettingError(name, f"has {len(column)} values, but {leading} has {count}.")

    @classmethod
    def doubts(cls, headers: Mapping[str, str]) -> list[str]:
        """Return warnings on a file in which the columns have these headers."""
        return []


class Slave(Settings):
    """A component. Its fields are its settings; the class attributes below declare the rest."""

    inputs: ClassVar[tuple[Variable, ...]] = ()
    outputs: ClassVar[tuple[Variable, ...]] = ()
    streams: ClassVar[tuple[Stream, ...]] = ()
    state: ClassVar[Mapping[str, ArrayLike]] = {}
    statuses: ClassVar[Mapping[int, str]] = {}
    """What `step` may return besides 0: failures are negative, warnings are powers of two and can be added."""
    echoes: ClassVar[Mapping[str, str]] = {}
    """Outputs that only repeat an input. What reads them is linked to that input's source, which keeps loops small."""
    seasonal: ClassVar[tuple[str, ...]] = ()
    """Settings that are days of the year. South of the equator, their defaults move by half a year."""
    compiled: ClassVar[bool] = False

    def prepare(self, given: frozenset[str]) -> Prepared:
        """Do the slow work once. `given` names the inputs that will be supplied."""
        numbers = {name: value for name, value in self if isinstance(value, int | float)}
        return Prepared(numbers, self.state, settable=tuple(name for name, value in self if isinstance(value, float)))

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        """Advance `state` by `dt` seconds, set every output and return a status."""
        raise TypeError("a slave must define step(parameters, state, inputs, outputs, dt)")


@runtime_checkable
class Hosted(Protocol):
    """A slave that stands for something outside this program, which must be opened for a run and then closed."""

    def open(self) -> "Session": ...


class Session(Protocol):
    """One run of a hosted slave. Its step takes the place of the slave's own."""

    def step(self, parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int: ...

    def close(self, finished: bool) -> list[str]:
        """Free what was opened, and return warnings. If the run has `finished`, its last step was accepted."""


def is_piped(stream: Stream, given: frozenset[str]) -> bool:
    """Say whether an optional stream is connected, and refuse one that is only half so."""
    if (stream.inlet_temperature in given) != (stream.mass_flow in given):
        raise SettingError(
            "inputs", f"give `{stream.inlet_temperature}` and `{stream.mass_flow}` together, or neither."
        )
    return stream.mass_flow in given


def start_values(slave: Slave, prepared: Prepared, given: frozenset[str]) -> dict[str, float]:
    """Return the value of every variable before the first step, and refuse an input that is missing."""
    values = {}
    for variable in slave.inputs + slave.outputs:
        value = prepared.start.get(variable.name, variable.start)
        if value is None and variable in slave.inputs and variable.name not in given:
            raise SettingError(
                f"inputs.{variable.name}", f"is missing. Give a number in {variable.unit}, or an output to follow."
            )
        values[variable.name] = 0.0 if value is None else value
    return values


def pack(values: Mapping[str, ArrayLike]) -> NDArray[np.void]:
    """Lay named numbers and arrays out as one record of doubles."""
    values = values or {"unused": 0.0}
    record = np.zeros(1, [(name, np.float64, np.shape(value)) for name, value in values.items()])
    for name, value in values.items():
        record[name] = value
    return record
