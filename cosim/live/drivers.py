"""The two ways to move a study on: its master in this process, or in the engine's."""

import math
import threading
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import CancelledError, Future

import numpy as np

from cosim.coupling.remote import receive, send
from cosim.errors import RunError
from cosim.master.graph import Plant
from cosim.master.master import Master, Recording
from cosim.simulation import Simulation
from energyplus_models.process import Conversation


class Alone:
    """A plant with no building."""

    def __init__(
        self, plant: Plant, controls: Sequence[str], step: int, finish: Callable[[Recording], Simulation]
    ) -> None:
        self.master, self._step, self._finish = Master(plant), step, finish
        self._panel = self.master.panel(controls)

    def advance(self, seconds: int, numbers: Mapping[str, float]) -> dict[str, float]:
        self._panel.write(numbers)
        self.master.advance(seconds // self._step, self._step)
        return self._panel.read()

    def finish(self) -> Simulation:
        return self._finish(self.master.recording())

    def close(self) -> None:
        self.master.close()


class Coupled:
    """A plant with its building. A thread goes through the whole run, and lends us the engine's pipes meanwhile."""

    def __init__(self, seen: list[str], controls: Sequence[str], run: Callable[[Conversation], Simulation]) -> None:
        self._seen, self._places = seen, {name: 1 + index for index, name in enumerate(controls)}
        self._request = np.full(1 + len(controls), math.nan)
        self._pipes: tuple[int, int] | None = None
        self._lent, self._returned, self._abandoned = threading.Event(), threading.Event(), False
        self._outcome: Future[Simulation] = Future()
        self._thread = threading.Thread(target=self._work, args=(run,), daemon=True)
        self._thread.start()

    def _work(self, run: Callable[[Conversation], Simulation]) -> None:
        try:
            self._outcome.set_result(run(self._lend))
        except BaseException as error:
            self._outcome.set_exception(error)
        self._lent.set()

    def _lend(self, requests: int, answers: int) -> None:
        self._pipes = requests, answers
        self._lent.set()
        self._returned.wait()
        if self._abandoned:
            raise CancelledError

    def advance(self, seconds: int, numbers: Mapping[str, float]) -> dict[str, float]:
        self._request[0] = seconds
        for name, number in numbers.items():
            self._request[self._places[name]] = number
        try:
            if self._pipes is None:
                self._lent.wait()
            requests, answers = self._pipes or (-1, -1)
            send(requests, self._request)
            return dict(zip(self._seen, receive(answers, len(self._seen)).tolist(), strict=True))
        except (EOFError, OSError):
            pass
        self.finish()  # That raises the cause.
        raise RunError("EnergyPlus ended before the study did.")

    def finish(self) -> Simulation:
        self._returned.set()
        return self._outcome.result()

    def close(self) -> None:
        self._abandoned = True
        self._returned.set()
        self._thread.join()
