"""The memory that the master's Python side lays out and its compiled side works on.

Every number of the plant has a slot in one array, `values`: first all states, then all outputs, then the rest. `saved`
holds the states as they were at the last accepted step. Fields named like arrays hold addresses. The states
end with the readings of sensors, which the last links fill when a step is accepted.
"""

from enum import IntEnum
from typing import Any

import numpy as np

from fmu.slave.entry import WARNING_BITS


def record(integers: str, floats: str = "", **arrays: Any) -> np.dtype[np.void]:
    """Return a record type with these space-separated integer and float fields."""
    fields = [(name, np.int64) for name in integers.split()] + [(name, np.float64) for name in floats.split()]
    return np.dtype([*fields, *((name, *kind) for name, kind in arrays.items())])


class Worth(IntEnum):
    """What `amount` is in a flow of exergy, and what `high` then holds."""

    STREAM = 0  # a mass flow, with its specific `heat`, from the temperature `high` to `low`
    OPEN_STREAM = 1  # the same, which then leaves the plant
    WORK = 2
    SUN = 3  # the sun's temperature, in kelvin
    HEAT = 4  # its temperature
    ENTROPY = 5  # the entropy that goes with this power


NODE = record(
    "step parameters state inputs outputs first_link end_link first_output end_output first_term end_term "
    "first_state end_state is_torn tried status",
    warning_seconds=(np.float64, (WARNING_BITS,)),
    warning_hour=(np.int64, (WARNING_BITS,)),
)
"""`tried` says that its state has moved on from the accepted one."""
LINK = record("source target")
GROUP = record("first_node end_node first_torn end_torn converged misses first_miss first_slope")
"""`first_slope` is the slot at which the inverse Jacobian of a loop is kept from step to step."""
TERM = record("flow heat high low", "sign")
"""A power into a slave: sign * flow * heat * (high - low), where each is a slot."""
EXERGY = record("worth amount heat high low supplied product total", "sign")
"""A flow of exergy into an account. All but `worth` and `sign` are slots, of which the last three are added to."""
SIGNAL = record("data day_rows slot", "interval rate")
MASTER = record(
    "values saved state_count nodes node_count links groups group_count torn work terms first_sensor end_sensor "
    "signals signal_count columns column_count hourly hours first_external external_count "
    "exergy exergy_count dead_state first_account end_account hour steps failed_node failed_status",
    "second imbalance heat_moved",
)
TOLERANCE = 1e-9
"""To which loops are solved in an accepted step: relative, or absolute for values below 1."""
WORK_VECTORS = 6
"""Vectors that the iteration of a loop needs, beside one square matrix."""
