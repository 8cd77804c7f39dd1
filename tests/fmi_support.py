"""What the tests and benchmarks of FMUs share."""

import ctypes
import subprocess
import sys
import zipfile

import fmpy
from fmpy import fmi2
from fmpy.fmi1 import printLogMessage
from fmpy.logging import addLoggerProxy
from fmpy.simulation import instantiate_fmu

import cosim
import equipment_cases
import solar_cases
import station_cases
from fmu.export.sources import standard_headers
from support import FIELD, ROOT, write_study

_PRINTER = fmi2.fmi2CallbackLoggerTYPE(printLogMessage)
# For every registered slave: its settings, and its inputs in a given step.
CASES = (
    station_cases.CASES
    | solar_cases.CASES
    | equipment_cases.CASES
    | {
        "borefield": (FIELD, lambda i: {"mass_flow": 0.5 * (i // 6 % 5), "inlet_temperature": 2.0 + i * 7 % 23}),
        "fan_coil": (
            {"outdoor_air_fraction": 0.4, "condensing": True, "fan_power": 40, "control_period": 600},
            lambda i: {
                "cooling_demand": 400.0 * (i % 7),
                "room_temperature": 24.0 + i % 3,
                "room_humidity": 0.009,
                "outdoor_temperature": 15.0 + i * 3 % 22,
                "outdoor_humidity": 0.002 * (i % 5 + 1),
                "inlet_temperature": 5.0 + i * 5 % 19,
                "mass_flow": 0.1 * (i % 4),
            },
        ),
        "heat_pump": (
            {"heating_capacity": 1e4, "cooling_capacity": 8e3, "backup_capacity": 1e3, "part_load_degradation": 0.1},
            lambda i: {
                "heating_demand": 1500.0 * (i % 9),
                "cooling_demand": 2500.0 * (i % 4),
                "source_inlet_temperature": -8.0 + i * 5 % 41,
                "source_mass_flow": 0.6,
            },
        ),
        "pump": (
            {"design_mass_flow": 2.0, "speed": "variable"},
            lambda i: {"signal": i % 6 / 4, "inlet_temperature": i % 9},
        ),
    }
)


def export_case(folder, kind, version=2, name=None, **settings):
    components = {"part": {"type": kind, **CASES[kind][0], **settings, "inputs": CASES[kind][1](7)}}
    study = write_study(folder, {"components": components}, "export.toml")
    return cosim.export(study, "part", folder / f"{name or kind}.fmu", fmi=version).path


class Running:
    """An FMU under FMPy, stepped by the names of its variables."""

    def __init__(self, path, start=0.0, **parameters):
        self.description = fmpy.read_model_description(str(path))
        self.three = self.description.fmiVersion == "3.0"
        self.references = {item.name: item.valueReference for item in self.description.modelVariables}
        self.outputs = [item.name for item in self.description.modelVariables if item.causality == "output"]
        # FMPy has one logger for all FMI 2 units of a process, and a study that imported one has taken it.
        addLoggerProxy(ctypes.byref(fmi2.fmi2CallbackFunctions(logger=_PRINTER)))
        self.fmu = instantiate_fmu(fmpy.extract(str(path)), self.description, "CoSimulation")
        self.set(**parameters)
        self.initialise(start)

    def initialise(self, start=0.0):
        self.time = start
        if self.three:
            self.fmu.enterInitializationMode(startTime=start)
        else:
            self.fmu.setupExperiment(startTime=start)
            self.fmu.enterInitializationMode()
        self.fmu.exitInitializationMode()

    def set(self, **values):
        setter = self.fmu.setFloat64 if self.three else self.fmu.setReal
        setter([self.references[name] for name in values], list(values.values()))

    def get(self):
        getter = self.fmu.getFloat64 if self.three else self.fmu.getReal
        return dict(zip(self.outputs, getter([self.references[name] for name in self.outputs]), strict=True))

    def step(self, dt, **inputs):
        self.set(**inputs)
        self.fmu.doStep(self.time, dt)
        self.time += dt
        return self.get()

    def on_state(self, verb, *arguments):
        name = f"{verb}FMUState".lower()
        return next(getattr(self.fmu, method) for method in dir(self.fmu) if method.lower() == name)(*arguments)


def host_command(folder, fmu, steps, windows=False):
    """Build the C host, and return the command that runs a borefield's FMU in it."""
    program = folder / ("host.exe" if windows else "host")
    target = "x86_64-windows-gnu" if windows else "x86_64-linux-gnu.2.17"
    build = [sys.executable, "-m", "ziglang", "cc", "-target", target, "-O2", "-s", f"-I{standard_headers()}"]
    subprocess.run([*build, ROOT / "tests/fmi/host.c", "-o", program], check=True)
    with zipfile.ZipFile(fmu) as archive:
        name = f"binaries/win64/{fmu.stem}.dll" if windows else f"binaries/linux64/{fmu.stem}.so"
        library = archive.extract(name, folder)
    description = fmpy.read_model_description(str(fmu))
    references = {item.name: str(item.valueReference) for item in description.modelVariables}
    names = ("mass_flow", "inlet_temperature", "outlet_temperature")
    return [str(program), library, description.guid, *(references[name] for name in names), str(steps)]
