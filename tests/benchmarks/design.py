"""Borefield design beside pygfunction, GHEtool and GHEDesigner, with warm compiled code and no cached responses.

Each side runs in a process of its own, because importing GHEtool changes pygfunction. Imports are not timed.
"""

import json
import os
import shutil
import subprocess
import sys

import numpy as np
from measuring import ratio, side_by_side

from design_cases import atlanta, polygon
from support import ROOT, data_file, sizing_case

OURS = """
import json, sys, time
import scipy.special, scp.propylene_glycol, scp.water, threadpoolctl
import cosim.systems.ground.layout_search, cosim.systems.ground.sizing
from cosim import size
start = time.perf_counter()
sizing = size(sys.argv[1]).summary["sizing"]
print(sizing[sys.argv[2]], time.perf_counter() - start)
"""
OUR_G = """
import sys, time, numpy as np
from fmu.ground import Borefield, g_function, modes, shapes
points = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1).tolist()
field = Borefield(layout=points, length=150, ground_conductivity=2, ground_heat_capacity=2e6, ground_temperature=9)
for _ in range(2):
    shapes._even_warming.cache_clear()
    start = time.perf_counter()
    g = modes.rises(np.geomspace(1e5, 3.15e9, 55)) @ g_function.field_effect(field.field())
print(g[-1], time.perf_counter() - start)
"""
THEIR_G = """
import sys, time, numpy as np, pygfunction
field = pygfunction.borefield.Borefield(150, 2, 0.075, *np.loadtxt(sys.argv[1], delimiter=",", skiprows=1).T)
for _ in range(2):
    start = time.perf_counter()
    g = field.evaluate_g_function(1e-6, np.geomspace(1e5, 3.15e9, 55), method="equivalent")
print(g[-1], time.perf_counter() - start)
"""
LARGEST = """
import re, time
from fmu.ground import Borefield
from fmu.slave import Instance
start = time.perf_counter()
ground = {"ground_conductivity": 2, "ground_heat_capacity": 2e6, "ground_temperature": 9}
Instance(Borefield(rows=100, columns=100, spacing=6, length=150, **ground)).step(3600, imposed_heat=1, mass_flow=1)
kilobytes = int(re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1])
print(kilobytes * 1024 / 1e6, time.perf_counter() - start)
"""
GHETOOL = """
import sys, time
from GHEtool import Borefield, GroundConstantTemperature, HourlyGeothermalLoad
start = time.perf_counter()
field, load = Borefield(), HourlyGeothermalLoad(simulation_period=10)
load.load_hourly_profile(sys.argv[1], header=True, separator=",", col_extraction=1, col_injection=0)
field.ground_data, field.load = GroundConstantTemperature(2.25, 10, 2.592e6), load
field.create_rectangular_borefield(7, 7, 5, 5, 110, 2.5, 0.075)
field.Rb = 0.1
# Its limits are on the mean fluid, which lies half the peak's temperature change beyond the outlet.
field.set_max_fluid_temperature(35 + 331.0e3 / (2 * 33.1 * 4019))
field.set_min_fluid_temperature(0 - 238.67e3 / (2 * 33.1 * 4019))
print(field.size_L4(100), time.perf_counter() - start)
"""
GHEDESIGNER = """
import json, sys, time
from ghedesigner.ghe.manager import GroundHeatExchanger
settings = json.load(open(sys.argv[1]))
start = time.perf_counter()
field = GroundHeatExchanger.init_from_dictionary(settings).design_and_size_ghe(settings, 240)[2]
print(field.nbh * field.bhe.borehole.H, time.perf_counter() - start)
"""


class Script:
    """Calling it gives the seconds that it reports. `answer` is then the number that it printed before those."""

    def __init__(self, folder, *command, python=sys.executable):
        self._cache, self._command = folder / "cache", [python, "-c", *map(str, command)]

    def __call__(self):
        shutil.rmtree(self._cache / "ground", ignore_errors=True)
        environment = os.environ | {"GEOCOSIM_CACHE": str(self._cache), "OPENBLAS_NUM_THREADS": "1"}
        self.answer, seconds = map(float, subprocess.check_output(self._command, env=environment).split()[-2:])
        return seconds


def g_function(folder):
    points = data_file("design/field-irregular-120.csv")
    times = side_by_side(Script(folder, THEIR_G, points), Script(folder, OUR_G, points))
    yield ratio("The g-function of 120 irregular boreholes: pygfunction's `equivalent` / ours", times, at_least=30)
    largest = Script(folder, LARGEST)
    seconds = largest()
    figure = f"{largest.answer:.0f} MB, {seconds:.1f} s"
    yield "10,000 boreholes: peak memory, and time", figure, "under 1 GB", largest.answer < 1000


def sizing(folder):
    theirs = Script(folder, GHETOOL, data_file("sizing/test3.csv"))
    ours = Script(folder, OURS, sizing_case(folder, "test3"), "length")
    times = side_by_side(theirs, ours)
    yield ratio(
        f"Hourly sizing of test 3: GHEtool ({theirs.answer:.1f} m) / ours ({ours.answer} m)", times, at_least=20
    )


def layout(folder):
    plot = {"boundary": polygon("plot"), "no_go": [polygon("no_go_1")]}
    loads = -np.loadtxt(data_file("design/atlanta-office-ground-load.csv"), skiprows=1)
    pipe = {"inner_diameter": 0.03404, "outer_diameter": 0.04216, "shank_spacing": 0.01856, "roughness": 1e-6}
    rows = {
        "perimeter_spacing_ratio": 0.8,
        "min_spacing": 10,
        "max_spacing": 20,
        "spacing_step": 0,
        "method": "ROWWISE",
    }
    rows |= {"min_rotation": -90, "max_rotation": 0, "rotate_step": 10}
    settings = {
        "flow_rate": 0.5,
        "flow_type": "BOREHOLE",
        "grout": {"conductivity": 1, "rho_cp": 3_901_000},
        "soil": {"conductivity": 2, "rho_cp": 2_343_493, "undisturbed_temp": 18.3},
        "pipe": pipe | {"conductivity": 0.4, "rho_cp": 1_542_000, "arrangement": "SINGLEUTUBE"},
        "borehole": {"buried_depth": 2, "diameter": 0.14},
        "geometric_constraints": rows | {"property_boundary": plot["boundary"], "no_go_boundaries": plot["no_go"]},
        "design": {"max_eft": 35, "min_eft": 5, "max_height": 135, "min_height": 60},
        "loads": {"load_values": loads.tolist()},
    }
    (folder / "theirs.json").write_text(json.dumps(settings))
    theirs = Script(folder, GHEDESIGNER, folder / "theirs.json", python=ROOT / ".venv/peers/bin/python")
    ours = Script(
        folder, OURS, atlanta(folder, plot=plot, boundary_condition="equal_fluid_temperature"), "total_length"
    )
    yield ratio("The search on L1's plot: GHEDesigner's row-wise / ours", side_by_side(theirs, ours, 2), at_least=5)
    yield (
        "Its drilling: ours / theirs",
        f"{ours.answer:,.0f} m / {theirs.answer:,.0f} m",
        "less",
        ours.answer < theirs.answer,
    )
