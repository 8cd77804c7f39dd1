"""Repeat the building's recorded year without the engine."""

import contextlib

import numpy as np

from cosim.clock import DAY, HOUR, line_up
from cosim.coupling.building import external
from cosim.master.graph import Plant
from cosim.master.master import Master, Recording, run_alone
from cosim.plant.ports import REPLAYING
from cosim.plant.steering import check_replayable
from fmu.slave.contract import Array


def hourly_means(trace: Array) -> Array:
    """Return a trace with one step for each hour. No step of the engine spans two hours."""
    hours = (np.cumsum(trace[:, 0]) - trace[:, 0] / 2) // HOUR
    firsts = np.flatnonzero(np.diff(hours, prepend=-1))
    means = np.add.reduceat(trace * trace[:, :1], firsts) / HOUR
    means[:, 0] = HOUR
    return means


def replay(master: Master, trace: Array) -> None:
    """Step to the end of the study. `trace` has a row for each step of its first year: dt, then the externals."""
    check_replayable(master.plant)
    calendar = master.plant.calendar
    days, recorded = calendar.days, calendar.year_starts()[1]
    trace[:, 1 + master.plant.externals.index(external("", REPLAYING))] = 1.0
    middles = np.cumsum(trace[:, 0]) - trace[:, 0] / 2
    first_rows = np.searchsorted(middles, DAY * np.arange(recorded + 1))
    wanted = np.array(line_up(days[master.hour // 24 :], days[:recorded], repeats=True))
    for stretch in np.split(wanted, np.flatnonzero(np.diff(wanted) != 1) + 1):
        master.run_rows(trace[first_rows[stretch[0]] : first_rows[stretch[-1] + 1]])


def run_or_replay(plant: Plant, step: int, trace: Array | None) -> Recording:
    """Step a plant through its whole study: on a building's `trace`, or with none in steps of `step` s."""
    if trace is None:
        return run_alone(plant, step)
    with contextlib.closing(Master(plant)) as master:
        replay(master, trace)
        return master.recording()
