"""A whole `geocosim run` beside a plain script, and how time and memory grow with the job.

`make bench` takes these in. Times are processor times of whole processes, start-up included.
"""

import os
import shutil
import subprocess
import sys

import numpy as np

import cosim
from support import FIELD, GROUND, field_study, noisy_load, write_csv, write_study

TEN_BY_TEN = {"rows": 10, "columns": 10, "spacing": 6.0, "length": 120.0}
PLAIN_SCRIPT = f"""
import numpy as np
import pygfunction

conductivity, capacity, undisturbed = {tuple(GROUND.values())}
heat = np.tile(np.loadtxt("loads.csv", skiprows=1), 20)
field = pygfunction.borefield.Borefield.rectangle_field(10, 10, 6.0, 6.0, 120.0, 2.0, 0.075)
aggregation = pygfunction.load_aggregation.ClaessonJaved(3600, len(heat) * 3600)
g = field.evaluate_g_function(conductivity / capacity, aggregation.get_times_for_simulation())
aggregation.initialize(g / (2 * np.pi * conductivity))
wall = np.empty(len(heat))
for hour, per_metre in enumerate(heat / (100 * 120.0)):
    aggregation.next_time_step((hour + 1) * 3600)
    aggregation.set_current_load(per_metre)
    wall[hour] = undisturbed + aggregation.temporal_superposition()
outlet = wall + 0.1 * heat / (100 * 120.0) - heat / (2 * 30.0 * 4000)
print(outlet.min(), outlet.max())
"""
# A small parent, because a child's peak memory starts at its parent's.
MEASURE = """
import resource, subprocess, sys
printed = subprocess.run(sys.argv[1:], stdout=subprocess.PIPE, text=True, check=True).stdout
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss * 1024 / 1e6, printed)
"""


def process(folder, *arguments):
    """Run Python, and return its processor time, its peak memory in MB, and the words that it printed."""
    command = [sys.executable, "-c", MEASURE, sys.executable, *map(str, arguments)]
    # Idle threads would count as time.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "GEOCOSIM_CACHE": str(folder / "cache")}
    seconds, megabytes, *words = subprocess.check_output(command, cwd=folder, env=environment, text=True).split()
    return float(seconds), float(megabytes), words


def whole_process(folder):
    field = TEN_BY_TEN | {"borehole_resistance": 0.1, "fluid_specific_heat": 4000, "short_time": False}
    study = field_study(folder, noisy_load(200e3), years=20, mass_flow=30.0, **field)
    rounds = [(process(folder, "-m", "cosim", "run", study), process(folder, "-c", PLAIN_SCRIPT)) for _ in range(4)]
    outlet = cosim.read_results(folder / "out").hourly["field.outlet_temperature"]
    assert np.allclose([outlet.min(), outlet.max()], np.array(rounds[0][1][2], float), atol=0.3)
    ours, theirs = (min(pair[side][0] for pair in rounds[1:]) for side in (0, 1))
    figure = f"{ours:.3g} s / {theirs:.3g} s = {ours / theirs:.3g}"
    yield "20 years of a borefield: our whole process / a plain pygfunction script", figure, "at most 1", ours <= theirs


def _years(folder, scale):
    return "run", field_study(
        folder, noisy_load(200e3), years=20 * scale, mass_flow=30.0, fluid="ethylene_glycol", **TEN_BY_TEN
    )


def _boreholes(folder, scale):
    shutil.rmtree(folder / "cache" / "ground", ignore_errors=True)
    field = TEN_BY_TEN | ({"rows": 25, "columns": 40} if scale > 1 else {})
    return "run", field_study(folder, noisy_load(200e3 * scale), mass_flow=30.0 * scale, **field)


def _components(folder, scale):
    """Plants of three components side by side, each a loop."""
    write_csv(folder / "loads.csv", heating=noisy_load(20e3).clip(min=0))
    parts = {"loads": {"type": "series", "file": "loads.csv", "signals": {"heating": "heating"}}}
    for n in range(3 * scale):
        feeds = {"heating_demand": "loads.heating", "source_inlet": f"pump{n}.outlet"}
        parts[f"unit{n}"] = {"type": "heat_pump", "heating_capacity": 30e3, "inputs": feeds}
        feeds = {"signal": f"unit{n}.pump_signal", "inlet": f"field{n}.outlet"}
        parts[f"pump{n}"] = {"type": "pump", "design_mass_flow": 2.0, "inputs": feeds}
        feeds = {"inlet": f"unit{n}.source_outlet"}
        parts[f"field{n}"] = {"type": "borefield", **FIELD, "fluid": "propylene_glycol", "inputs": feeds}
    return "run", write_study(folder, {"study": {"years": 2}, "components": parts})


def _rows(folder, scale):
    """A dated log of a year, with rows of 10 minutes or of one."""
    times = np.arange("2023", "2024", 10 // scale, "datetime64[m]")
    write_csv(folder / "log.csv", time=times, heat=np.random.default_rng(1).uniform(0, 9e3, len(times)).round(2))
    return "run", write_study(
        folder, {"components": {"log": {"type": "series", "file": "log.csv", "signals": {"heat": "heat"}}}}
    )


def _variants(folder, scale):
    shutil.rmtree(folder / "out", ignore_errors=True)
    grid = f'sweep.grid={{"components.field.inputs.mass_flow" = {np.linspace(1, 3, 30 * scale).tolist()}}}'
    return "sweep", field_study(folder, noisy_load(10e3)), "--set", grid, "--workers", 1


def ten_times(folder):
    jobs = {
        "20 to 200 years": _years,
        "100 to 1,000 boreholes, g-function not cached": _boreholes,
        "9 to 90 components": _components,
        "52,560 to 525,600 dated rows": _rows,
        "30 to 300 variants": _variants,
    }
    for title, job in jobs.items():
        _, small, large = (process(folder, "-m", "cosim", *job(folder, scale)) for scale in (1, 1, 10))
        figure = f"{small[0]:.2g} s to {large[0]:.3g} s, {small[1]:.0f} MB to {large[1]:.0f} MB"
        yield title, figure, "at most 10 times", large[0] <= 10 * small[0] and large[1] <= 10 * small[1]
