"""Compiled: put the plant's energy on the engine's meters, and take that of replaced equipment off.

The engine works out the electricity that is bought, which its tariffs go by, before it says that a step is final. So
where we are called in each pass over a step, an estimate is posted, and what it misses is carried into the next step's.
Elsewhere the engine goes by the step before: asking to be called would add passes. Either way the sum is true.
"""

from cosim.clock import HOUR
from cosim.coupling.exchange import get, variable
from cosim.coupling.records import ABSENT, POSTING, TERM
from fmu.slave.contract import Record
from fmu.slave.pointers import array_at, call_float, call_int


def post_estimates(bridge: Record) -> int:
    """Post the step's energies as the engine's last pass has left them."""
    for index in range(bridge.posting_count if bridge.ready else 0):
        posting = array_at(bridge.postings, POSTING)[index]
        posting.estimate = _energy(bridge, posting)
        call_int(bridge.set_global, (bridge.engine, posting.handle, posting.estimate + posting.carried))
    return 0


def post_final(bridge: Record) -> None:
    """Post the energies of the step that is accepted."""
    for index in range(bridge.posting_count):
        posting = array_at(bridge.postings, POSTING)[index]
        energy = _energy(bridge, posting)
        posting.carried = energy - posting.estimate
        call_int(bridge.set_global, (bridge.engine, posting.handle, energy))


def _energy(bridge: Record, posting: Record) -> float:
    dt: float = call_float(bridge.system_step, (bridge.engine,)) * HOUR
    total = 0.0
    for position in range(posting.first_term, posting.end_term):
        term = array_at(bridge.terms, TERM)[position]
        if term.slot != ABSENT:
            total += get(bridge, term.slot) * dt
        elif term.handle != ABSENT:
            total -= variable(bridge, term.handle)
    return total
