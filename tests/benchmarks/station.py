"""The station with a turboexpander and heat pumps, against pygfunction's loop for its borefield alone."""

import numpy as np
import pygfunction
from bench import pygfunction_loop, ratio, side_by_side, stepping

import cosim
from cosim.loading.study import Study
from support import write_csv

EXAMPLE = "station-expander"


def hourly_log(folder, year):
    """Write the stand-in year with a daily swing and noise, so that no step is like the one before."""
    swing = np.sin(2 * np.pi * np.arange(8760) / 24) + np.random.default_rng(1).uniform(-1, 1, (3, 8760))
    columns = {
        "Inlet temperature": year["log.inlet_temperature"] + swing[0],
        "Inlet pressure": year["log.inlet_pressure"] / 1e3 * (1 + 0.03 * swing[1]),
        "Flow": year["log.flow"] * (1 + 0.1 * swing[2]),
        "Outlet temperature": year["log.outlet_temperature"],
    }
    return write_csv(folder / "hourly.csv", time=year.index.strftime("%Y-%m-%dT%H:%M"), **columns)


def measure(folder):
    field = Study(EXAMPLE).components["field"].settings
    x, y = np.array(field.lines())[:, :2].T
    theirs = pygfunction.borefield.Borefield(field.length, field.buried_depth, field.borehole_radius, x, y)
    year = cosim.run(EXAMPLE, overrides={"study.years": 1, "economics": None}).hourly
    loop = pygfunction_loop(year["field.heat_to_ground"].to_numpy(), 25, theirs, dict(field))
    logs = {"monthly": {}, "noisy hourly": {"components.log.file": str(hourly_log(folder, year))}}
    for name, overrides in logs.items():
        times = side_by_side(stepping(EXAMPLE, **overrides), loop)
        yield ratio(f"25 hourly years of {EXAMPLE}, {name} log: the master / pygfunction's loop", times, at_most=1)
