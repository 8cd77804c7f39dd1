"""The part of a borefield's step that lets the resistance follow the brine's temperature.

What follows from the flow is worked out at the two whole degrees around that temperature, and kept as a memo in the
table `parameters.rows`. A step at the flow of an earlier one therefore needs no correlation.
"""

from typing import TypeAlias

import numpy as np

from fmu.ground.pipes import ANNULUS, PIPE, effective_resistance, pressure_drop, reynolds_number
from fmu.ground.response import COLDEST_ROW, ROWS
from fmu.slave.contract import Array, Record

Idle: TypeAlias = tuple[float, float, float]
"""Where the fluid would end a step with no heat, and the colder and the warmer of that and the wall."""
# The columns of the memo: what a row is for, what is reported, and then the K of the mean fluid for each W, and the W
# for each K of the inlet above the idle fluid.
_FLOW, _SPECIFIC_HEAT, _STEP, _RESISTANCE, _LEFT_OUT, _REYNOLDS, _DROP, _RISE, _GAIN = _COLUMNS = range(9)


def initial_memo() -> Array:
    return np.zeros((ROWS, len(_COLUMNS)))


def fluid_rise(parameters: Record, resistance: float) -> float:
    """Return how far each watt moves the fluid's mean within the step, behind this resistance."""
    return float(parameters.fluid_rise + max(resistance - parameters.included_resistance, 0.0) * parameters.per_metre)


def follow_brine(parameters: Record, state: Record, inputs: Record, outputs: Record, idle: Idle) -> tuple[float, float]:
    """Find the temperature at which the brine's resistance gives that very temperature, and set what follows from it.

    Near the end of turbulence there can be two. The search starts from the last step's resistance, and so keeps its
    kind of flow for as long as it can. Return the heat, and the resistance that is left out.
    """
    guess = idle[0] + _heat(parameters, inputs, idle, state.gain) * state.rise - COLDEST_ROW
    row = int(min(guess, ROWS - 2.0)) if guess > 0 else 0
    below, above = _excess(parameters, inputs, idle, row), _excess(parameters, inputs, idle, row + 1)
    while below < 0 and row > 0:
        row -= 1
        below, above = _excess(parameters, inputs, idle, row), below
    while above > 0 and below >= 0 and row < ROWS - 2:
        row += 1
        below, above = above, _excess(parameters, inputs, idle, row + 1)
    share = 0.0 if below <= 0 else 1.0 if above >= 0 else below / (below - above)
    rows = parameters.rows
    outputs.effective_resistance = _between(rows, row, _RESISTANCE, share)
    outputs.reynolds_number = _between(rows, row, _REYNOLDS, share)
    outputs.pressure_drop = _between(rows, row, _DROP, share)
    state.rise, state.gain = _between(rows, row, _RISE, share), _between(rows, row, _GAIN, share)
    return _heat(parameters, inputs, idle, state.gain), rows[np.uint64(row), _LEFT_OUT]


def _between(rows: Array, row: int, column: int, share: float) -> float:
    below, above = rows[np.uint64(row), column], rows[np.uint64(row + 1), column]
    return float(below + share * (above - below))


def _heat(parameters: Record, inputs: Record, idle: Idle, gain: float) -> float:
    if parameters.driven_by_heat:
        return float(inputs.imposed_heat)
    idle_fluid, coldest, warmest = idle
    inlet, capacity_rate = inputs.inlet_temperature, inputs.mass_flow * inputs.specific_heat
    most, least = capacity_rate * (inlet - coldest), capacity_rate * (inlet - warmest)
    return float(max(min(gain * (inlet - idle_fluid), max(most, 0.0)), min(least, 0.0)))


def _excess(parameters: Record, inputs: Record, idle: Idle, row: int) -> float:
    """Return by how much the fluid would end warmer than one row's temperature, if it had that row's properties."""
    memo = parameters.rows[np.uint64(row)]
    if (
        memo[_FLOW] != inputs.mass_flow
        or memo[_SPECIFIC_HEAT] != inputs.specific_heat
        or memo[_STEP] != parameters.growth_step
    ):
        _fill(parameters, inputs, row)
    return float(idle[0] + _heat(parameters, inputs, idle, memo[_GAIN]) * memo[_RISE] - (COLDEST_ROW + row))


def _fill(parameters: Record, inputs: Record, row: int) -> None:
    memo, flow = parameters.rows[row], inputs.mass_flow * parameters.per_borehole
    capacity_rate = inputs.mass_flow * inputs.specific_heat
    memo[_FLOW], memo[_SPECIFIC_HEAT], memo[_STEP] = inputs.mass_flow, inputs.specific_heat, parameters.growth_step
    resistance, memo[_LEFT_OUT] = effective_resistance(parameters, row, flow, parameters.total_length / capacity_rate)
    memo[_RESISTANCE] = max(resistance, parameters.included_resistance)
    memo[_REYNOLDS] = reynolds_number(parameters, ANNULUS if parameters.coaxial else PIPE, row, flow)
    memo[_DROP] = pressure_drop(parameters, row, flow)
    memo[_RISE] = fluid_rise(parameters, resistance)
    memo[_GAIN] = capacity_rate / (0.5 + capacity_rate * memo[_RISE])
