"""A component of type `fmu`: someone's co-simulation FMU as a slave."""

from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, PrivateAttr

from cosim.errors import suggest
from cosim.files.units import UNITS, Unit
from cosim.fmi.containing import ContainedStepper
from cosim.fmi.reading import SURELY_KELVIN, Contents, Scalar, read_fmu
from cosim.fmi.stepping import Plan, Stepper
from fmu.slave import Prepared, Record, SettingError, Slave, Stream, Variable


class ImportedFmu(Slave):
    """An FMU for FMI 2.0 or 3.0. Its variables are those of its file, which `load` must read first."""

    file: str
    loader: Literal["fmpy", "pyfmi"] = "fmpy"
    parameters: dict[str, bool | float | str] = {}
    units: dict[str, str] = {}
    max_step: float | None = Field(None, gt=0)
    start_time: float | Literal["calendar"] | None = None

    _contents: Contents = PrivateAttr()

    def load(self, path: Path) -> None:
        """Read the FMU, and check the settings against it."""
        if self.loader == "pyfmi" and find_spec("pyfmi") is None:
            raise SettingError("loader", 'PyFMI is not installed. Get it from conda-forge, or use "fmpy".')
        contents = read_fmu(path.absolute())
        variables = dict(contents.variables)
        for name, unit in self.units.items():
            if name not in variables:
                raise SettingError(f"units.{name}", f"{path.name} has no such variable.{suggest(name, variables)}")
            if unit and unit not in UNITS:
                raise SettingError(f"units.{name}", f'"{unit}" is not a known unit. Choose from {", ".join(UNITS)}.')
            variables[name] = replace(variables[name], unit=UNITS.get(unit, Unit("")), maybe_difference=False)
        settable = [name for name, variable in variables.items() if variable.settable and variable.causality != "input"]
        for name, value in self.parameters.items():
            key = f"parameters.{name}"
            if name not in settable:
                raise SettingError(key, f"{path.name} has no such parameter that can be set.{suggest(name, settable)}")
            if isinstance(value, str) != (variables[name].type == "String"):
                raise SettingError(key, f"should be {'a number' if isinstance(value, str) else 'text'}.")
            if not isinstance(value, str) and variables[name].unit == UNITS["K"] and value > SURELY_KELVIN:
                raise SettingError(key, f'is read as {value:g} C. Give it in Celsius, or set units.{name} = "".')
        self._contents = replace(contents, variables=variables)
        if not self._scalars("output"):
            raise SettingError("file", f"{path.name} has no numeric scalar output, so it would have no effect.")

    @property
    def contents(self) -> Contents:
        return self._contents

    def _scalars(self, causality: str) -> list[Scalar]:
        return [
            item for item in self._contents.variables.values() if item.causality == causality and item.type != "String"
        ]

    def _variables(self, causality: str) -> tuple[Variable, ...]:
        roles: dict[str, Any] = self._contents.roles or {}
        return tuple(
            Variable(
                item.name,
                item.unit.base,
                item.description,
                0.0 if item.start is None else item.start * item.unit.factor + item.unit.offset,
                **roles.get(item.name, {}),
            )
            for item in self._scalars(causality)
        )

    @property
    def inputs(self) -> tuple[Variable, ...]:  # type: ignore[override]
        return self._variables("input")

    @property
    def outputs(self) -> tuple[Variable, ...]:  # type: ignore[override]
        return self._variables("output")

    @property
    def streams(self) -> tuple[Stream, ...]:  # type: ignore[override]
        """The streams whose four variables are named as ours are."""
        inputs, outputs = ({item.name for item in self._scalars(side)} for side in ("input", "output"))
        ending = Stream().inlet_temperature
        found = [Stream(name.removesuffix(ending).rstrip("_")) for name in sorted(inputs) if name.endswith(ending)]
        return tuple(
            stream
            for stream in found
            if stream.inlet_temperature in inputs
            and stream.outlet_temperature in outputs
            and {stream.mass_flow, stream.specific_heat} <= inputs | outputs
        )

    def prepare(self, given: frozenset[str]) -> Prepared:
        # A borefield of ours names the fluid of its circuit, as it does when it is not an FMU.
        grounded = any(variable.role == "brine" for variable in self.outputs)
        fluids = {stream.specific_heat for stream in self.streams if grounded}
        start = {item.name: item.start for item in self.inputs if item.name in fluids and item.start is not None}
        return Prepared(
            {"delayed": 0.0, "start_time": 0.0},
            {"count": 0.0, "time": 0.0},
            start,
            balanced=self._contents.roles is not None,
        )

    def open(self) -> "Session":
        """Load the FMU's library, and make an instance with its parameters set."""
        inputs, outputs = self._scalars("input"), self._scalars("output")
        plan = Plan(self._contents, self.loader, self.parameters, inputs, outputs, self.max_step)
        try:
            return Session(Stepper(plan) if self._contents.roles is not None else ContainedStepper(plan))
        except RuntimeError as error:
            raise SettingError("file", f"{self._contents.path.name} could not be started: {error}") from None


class Session:
    """One run of an FMU, as a slave's step. Ours are known not to crash, and are spared a process of their own."""

    def __init__(self, stepper: Stepper | ContainedStepper) -> None:
        self._stepper = stepper

    def close(self, finished: bool) -> list[str]:
        return self._stepper.close(finished)

    def step(self, parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        values = dict(zip(inputs.dtype.names, inputs.item(), strict=True))
        time = float(parameters.start_time + state.time)
        for name, value in self._stepper.advance(
            float(state.count), time, dt, values, bool(parameters.delayed)
        ).items():
            outputs[name] = value
        state.count += 1
        state.time += dt
        return 0
