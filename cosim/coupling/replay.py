"""Repeat the building's recorded year without the engine, with the engine's own steps."""

import numpy as np

from cosim.clock import DAY, line_up
from cosim.coupling.building import external
from cosim.coupling.ports import REPLAYING
from cosim.master.master import Master
from fmu.slave.contract import Array


def replay(master: Master, trace: Array) -> None:
    """Step to the end of the study. `trace` has a row for each step so far: its length, then the plant's externals."""
    days, live_days = master.plant.calendar.days, master.hour // 24
    trace[:, 1 + master.plant.externals.index(external("", REPLAYING))] = 1.0
    middles = np.cumsum(trace[:, 0]) - trace[:, 0] / 2
    first_rows = np.searchsorted(middles, DAY * np.arange(live_days + 1))
    for day in line_up(days[live_days:], days[:live_days], repeats=True):
        master.run_rows(trace[first_rows[day] : first_rows[day + 1]])
