"""The cost of holding the loop from Python."""

import time

import fmpy
from fmpy.fmi2 import FMU2Slave
from measuring import ratio, side_by_side, timed

import cosim
from support import noisy_load, plant_study


def live(folder):
    def stepped():
        with cosim.start("office-gshp", controls=["heating_pump.signal"]) as plant:
            while not plant.finished:
                plant.step(900, {"heating_pump.signal": 1.0})

    ran = timed(lambda: cosim.run("office-gshp", overrides={"components.heating_pump.inputs.signal": 1.0}))
    yield ratio("A year of office-gshp: stepped every 15 minutes / run", side_by_side(timed(stepped), ran, 2), 1.3)

    study = plant_study(folder, -noisy_load(25e3))
    path = str(cosim.export(study, output=folder / "plant.fmu").path)
    times = side_by_side(lambda: _ours(study), lambda: _fmpys(path, folder), 5)
    yield ratio("8,760 steps of a plant, with one input set and all outputs read: ours / its FMU in FMPy", times, 1)


def _ours(study):
    with cosim.start(study, controls=["heat_pump.heating_demand"]) as plant:
        start = time.perf_counter()
        for hour in range(8760):
            plant.step(3600, {"heat_pump.heating_demand": 1e3 * (hour % 9)})
        return time.perf_counter() - start


def _fmpys(path, folder):
    description = fmpy.read_model_description(path)
    unpacked = fmpy.extract(path, str(folder / "unpacked"))
    unit = FMU2Slave(guid=description.guid, modelIdentifier="plant", unzipDirectory=unpacked)
    outputs = [item.valueReference for item in description.modelVariables if item.causality == "output"]
    demand = [item.valueReference for item in description.modelVariables if item.name == "loads.heating"]
    unit.instantiate()
    unit.setupExperiment()
    unit.enterInitializationMode()
    unit.exitInitializationMode()
    start = time.perf_counter()
    for hour in range(8760):
        unit.setReal(demand, [1e3 * (hour % 9)])
        unit.doStep(3600.0 * hour, 3600.0)
        unit.getReal(outputs)
    seconds = time.perf_counter() - start
    unit.freeInstance()
    return seconds
