"""Repeat the building's recorded year without the engine, with the engine's own steps."""

import numpy as np

from cosim.clock import DAY, line_up
from cosim.coupling.building import external
from cosim.coupling.ports import REPLAYING
from cosim.master.master import Master
from fmu.slave.contract import Array


def replay(master: Master, trace: Array) -> None:
    """Step to the end of the study. `trace` has a row for each step of its first year: dt, then the externals."""
    calendar = master.plant.calendar
    days, recorded = calendar.days, calendar.year_starts()[1]
    trace[:, 1 + master.plant.externals.index(external("", REPLAYING))] = 1.0
    middles = np.cumsum(trace[:, 0]) - trace[:, 0] / 2
    first_rows = np.searchsorted(middles, DAY * np.arange(recorded + 1))
    for day in line_up(days[master.hour // 24 :], days[:recorded], repeats=True):
        master.run_rows(trace[first_rows[day] : first_rows[day + 1]])
