"""What goes into an FMU, whatever its version: one block of memory, the code that steps it, and its variables."""

import inspect
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from fmu.export.code import step_code
from fmu.slave.contract import KELVIN, RAISED, Prepared, Slave, Variable, pack, unit_of
from fmu.slave.entry import NOT_FINITE, status_message
from fmu.slave.reference import limits_of

_PHYSICAL_MINIMA = {"degC": -KELVIN, "kg/s": 0.0, "J/(kg.K)": 0.0}


@dataclass(frozen=True)
class Port:
    """A variable of the FMU, held in one word of its memory. `limits` are named as pydantic's: ge, gt, le and lt."""

    name: str
    kind: Literal["input", "output", "parameter", "constant"]
    word: int
    variable: Variable
    limits: dict[str, float]

    @classmethod
    def signal(cls, name: str, kind: Literal["input", "output"], word: int, variable: Variable) -> "Port":
        """Return an input or an output."""
        lowest = _PHYSICAL_MINIMA.get(variable.unit) if variable.minimum is None else variable.minimum
        limits = {"ge": lowest, "le": variable.maximum}
        return cls(name, kind, word, variable, {key: value for key, value in limits.items() if value is not None})


@dataclass
class Unit:
    """A model as words of 8 bytes. The first `state_words` are all that changes; the rest are tables.

    A step calls the function `entry` with pointers to the words `arguments`, and with dt. Its status goes into word 0.
    """

    name: str
    description: str
    memory: bytearray = field(default_factory=lambda: bytearray(8))
    state_words: int = 0
    ports: list[Port] = field(default_factory=list)
    functions: list[str] = field(default_factory=list)
    """LLVM text."""
    entry: int = 0
    arguments: list[int] = field(default_factory=list)
    pointers: dict[int, int] = field(default_factory=dict)
    """Words that point to another word."""
    function_pointers: dict[int, int] = field(default_factory=dict)
    """Words that point to one of `functions`."""
    messages: list[tuple[int, int, str]] = field(default_factory=list)
    """A word that holds a status, a failure or a warning's bit in it, and what to log for that."""

    def add(self, array: np.ndarray[Any, Any]) -> int:
        """Append an array to the memory, and return its first word."""
        word = len(self.memory) // 8
        self.memory += array.tobytes()
        return word

    def add_function(self, code: str) -> int:
        """Return the index of a function, adding it unless it is there."""
        if code not in self.functions:
            self.functions.append(code)
        return self.functions.index(code)

    def end_state(self) -> None:
        """Mark that what is added from here on is no part of the state."""
        self.state_words = len(self.memory) // 8

    def value(self, port: Port) -> float:
        """Return a variable's start value."""
        return float(np.frombuffer(self.memory, np.float64, 1, 8 * port.word)[0])

    def add_parameters(self, prefix: str, slave: Slave, prepared: Prepared) -> int:
        """Append a slave's parameters, with a variable for each of its numeric settings. Return their first word."""
        record = pack(prepared.parameters)
        first = self.add(record)
        for name, declared in type(slave).model_fields.items():
            variable = Variable(name, unit_of(declared), declared.description or "")
            if name in prepared.settable:
                port = Port(
                    prefix + name, "parameter", first + word_of(record.dtype, name), variable, limits_of(declared)
                )
                self.ports.append(port)
            elif isinstance(value := getattr(slave, name), int | float):
                self.ports.append(
                    Port(prefix + name, "constant", self.add(np.array([value], np.float64)), variable, {})
                )
        return first

    def add_messages(self, word: int, prefix: str, slave: Slave, prepared: Prepared) -> None:
        """Say what the statuses of a slave mean, which it leaves in `word`."""
        parameters = pack(prepared.parameters).view(np.recarray)[0]
        texts = {status: status_message(slave, status, parameters) for status in slave.statuses}
        texts |= {RAISED: "its step raised an exception", NOT_FINITE: "its step gave an output that is not finite"}
        self.messages += [(word, status, prefix + text) for status, text in texts.items()]


def word_of(dtype: Any, name: str) -> int:
    """Return the place of a field within its record."""
    return int(dtype.fields[name][1]) // 8


def slave_unit(name: str, slave: Slave, prepared: Prepared, start: dict[str, float]) -> Unit:
    """Return the unit of one slave."""
    unit = Unit(name, inspect.cleandoc(type(slave).__doc__ or type(slave).__name__))
    inputs, outputs = (pack({item.name: start[item.name] for item in side}) for side in (slave.inputs, slave.outputs))
    state = pack(prepared.state)
    input_word, output_word = unit.add(inputs), unit.add(outputs)
    for index, item in enumerate(slave.inputs):
        if item.name not in prepared.unused:
            unit.ports.append(Port.signal(item.name, "input", input_word + index, _in_use(item, prepared)))
    for index, item in enumerate(slave.outputs):
        unit.ports.append(Port.signal(item.name, "output", output_word + index, _in_use(item, prepared)))
    unit.arguments = [unit.add_parameters("", slave, prepared), unit.add(state), input_word, output_word]
    unit.end_state()
    dtypes = (pack(prepared.parameters).dtype, state.dtype, inputs.dtype, outputs.dtype)
    unit.entry = unit.add_function(step_code(slave, dtypes))
    unit.add_messages(0, "", slave, prepared)
    return unit


def _in_use(variable: Variable, prepared: Prepared) -> Variable:
    changes: dict[str, Any] = {"energy": prepared.energy.get(variable.name, variable.energy)}
    return replace(variable, **changes)
