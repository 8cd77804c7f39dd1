"""Compiled: the master's two verbs, try and accept, and the loop over them. Each returns 0, or 1 if a slave fails."""

import numpy as np

from cosim.clock import HOUR
from cosim.master.exergy import count_exergy
from cosim.master.records import GROUP, LINK, NODE, SIGNAL, TERM, TOLERANCE
from cosim.master.solving import iterate, sweep
from fmu.slave.contract import Record
from fmu.slave.entry import WARNING_BITS
from fmu.slave.pointers import array_at, table_at

_INSTANT = 1e-4  # s. The engine's steps need not be whole seconds, so their sum meets the hour only nearly.


def try_step(master: Record, dt: float, tolerance: float) -> int:
    """Step the plant by `dt` from its accepted state, which stays as it is. Loops start from the last try's outputs."""
    groups = array_at(master.groups, GROUP)
    _read_signals(master, dt)
    for index in range(master.group_count):
        group = groups[index]
        if not (
            iterate(master, group, dt, tolerance)
            if group.end_torn > group.first_torn
            else sweep(master, group, dt, False)
        ):
            return 1
    return 0


def accept_step(master: Record, dt: float) -> int:
    """Make the last try the accepted state, record it, and move the clock on."""
    _keep_state(master)
    _count_warnings(master, dt)
    _balance_energy(master, dt)
    if master.exergy_count:
        count_exergy(master)
    _record(master, dt)
    master.steps += 1
    return 0


def run(master: Record, steps: int, dt: float, rows: int) -> int:
    """Try and accept `steps` steps. If `rows` is an address, each step takes a row of it: dt, then the externals."""
    values = array_at(master.values, np.float64)
    table = table_at(rows, steps, 1 + master.external_count)
    for step in range(steps):
        if rows:
            dt = table[step, 0]
            for index in range(master.external_count):
                values[master.first_external + index] = table[step, 1 + index]
        if try_step(master, dt, TOLERANCE):
            return 1
        accept_step(master, dt)
    return 0


def step_as_slave(master: Record, dt: float) -> int:
    """Try and keep a step, with no clock or record. Return a slave's status: -1 failed, 1 a loop did not converge."""
    if try_step(master, dt, TOLERANCE):
        return -1
    _keep_state(master)
    groups, status = array_at(master.groups, GROUP), 0
    for index in range(master.group_count):
        status |= not groups[index].converged
    return status


def _keep_state(master: Record) -> None:
    values = array_at(master.values, np.float64)
    saved = array_at(master.saved, np.float64)
    links = array_at(master.links, LINK)
    for link in range(master.first_sensor, master.end_sensor):
        values[links[link].target] = values[links[link].source]
    for slot in range(np.uint64(master.state_count)):
        saved[slot] = values[slot]
    nodes = array_at(master.nodes, NODE)
    for index in range(master.node_count):
        nodes[index].tried = 0


def _read_signals(master: Record, dt: float) -> None:
    """Give each signal its mean over the step, which lies within one day."""
    values = array_at(master.values, np.float64)
    signals = array_at(master.signals, SIGNAL)
    day = min(master.hour, master.hours - 1) // 24
    start = (master.hour % 24) * HOUR + master.second
    end = min(start + dt, 24.0 * HOUR)
    for index in range(master.signal_count):
        signal = signals[index]
        first_row = array_at(signal.day_rows, np.int64)[day]
        data = array_at(signal.data + 8 * first_row, np.float64)
        first, last = int((start + _INSTANT) * signal.rate), int((end - _INSTANT) * signal.rate)
        mean = data[first]
        for row in range(first + 1, last + 1):
            overlap = min(end, (row + 1) * signal.interval) - row * signal.interval
            mean += (data[row] - data[first]) * overlap / (end - start)
        values[signal.slot] = mean


def _count_warnings(master: Record, dt: float) -> None:
    nodes = array_at(master.nodes, NODE)
    groups = array_at(master.groups, GROUP)
    for index in range(master.node_count):
        node = nodes[index]
        for bit in range(WARNING_BITS if node.status else 0):
            if node.status >> bit & 1:
                if node.warning_seconds[bit] == 0:
                    node.warning_hour[bit] = master.hour
                node.warning_seconds[bit] += dt
    for index in range(master.group_count):
        group = groups[index]
        if not group.converged:
            if group.misses == 0:
                group.first_miss = master.hour
            group.misses += 1


def _balance_energy(master: Record, dt: float) -> None:
    """Add up what each slave gains or loses unaccounted. Errors of either sign count, so none can cancel.

    Inputs are taken from the outputs that feed them, so a loop that has not converged shows here as well.
    """
    values = array_at(master.values, np.float64)
    nodes = array_at(master.nodes, NODE)
    terms = array_at(master.terms, TERM)
    imbalance = moved = 0.0
    for index in range(master.node_count):
        net = gross = 0.0
        for position in range(nodes[index].first_term, nodes[index].end_term):
            term = terms[position]
            power = term.sign * values[term.flow] * values[term.heat] * (values[term.high] - values[term.low])
            net += power
            gross += abs(power)
        imbalance += abs(net)
        moved = max(moved, (gross + abs(net)) / 2)
    master.imbalance += imbalance * dt
    master.heat_moved += moved * dt


def _record(master: Record, dt: float) -> None:
    """Add the step to the mean of each hour that it covers."""
    values = array_at(master.values, np.float64)
    columns = array_at(master.columns, np.uint64)
    hourly = table_at(master.hourly, master.hours, master.column_count)
    while dt > _INSTANT and master.hour < master.hours:
        part = min(dt, HOUR - master.second)
        row, weight = hourly[master.hour], part * (1 / HOUR) if part < HOUR else 1.0
        for column in range(np.uint64(master.column_count)):
            row[column] += weight * values[columns[column]]
        dt -= part
        master.second += part
        if master.second > HOUR - _INSTANT:
            master.hour += 1
            master.second = 0.0
