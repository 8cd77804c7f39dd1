"""The two ends of the line between a caller who holds the loop and the master in the engine's process.

A request is the seconds to step and then every control; its answer is all that the caller sees. Both are plain doubles.
"""

import os
import select
import sys
import time
from collections.abc import Sequence

import numpy as np

from cosim.master.master import Master
from fmu.slave.contract import Array

# To fall asleep and be woken costs half as much as a small building's step. So each side first waits awake, for this
# many seconds, where it has a core to itself.
_WAKEFUL = 3e-4 if sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1 else 0.0
_SELECTABLE = 1024


def send(pipe: int, numbers: Array) -> None:
    """Write all of `numbers`."""
    data = numbers.tobytes()
    while data:
        data = data[os.write(pipe, data) :]


def receive(pipe: int, count: int) -> Array:
    """Read this many numbers, or raise EOFError."""
    give_up = time.perf_counter() + _WAKEFUL
    while _WAKEFUL and pipe < _SELECTABLE and not select.select([pipe], (), (), 0)[0] and time.perf_counter() < give_up:
        pass
    data = b""
    while len(data) < 8 * count:
        if not (more := os.read(pipe, 8 * count - len(data))):
            raise EOFError
        data += more
    return np.frombuffer(data)


class Caller:
    """The caller, as one more of the master's samplers. Its first controls hold from the warm-up on."""

    def __init__(self, master: Master, controls: Sequence[str], requests: int, answers: int) -> None:
        self._panel, self._requests, self._answers = master.panel(controls), requests, answers
        self._slots, self._end = np.array(list(self._panel.control_slots.values()), np.intp), master.end
        self.due = self._listen()

    def sample(self, elapsed: float) -> None:
        try:
            send(self._answers, self._panel.values[self._panel.slots])
        except OSError:
            os._exit(1)
        self.due += self._listen() if elapsed < self._end else np.inf

    def _listen(self) -> float:
        try:
            request = receive(self._requests, 1 + len(self._slots))
        except (EOFError, OSError):
            os._exit(1)  # The process that wanted this run is gone.
        self._panel.values[self._slots] = request[1:]
        return float(request[0])
