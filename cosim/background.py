"""Do a second run of the engine beside the first. The work is in the engine's process, so a thread is enough."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from typing import TypeVar

from cosim.errors import Progress

T = TypeVar("T")


@contextlib.contextmanager
def alongside(work: Callable[[Progress], T]) -> Iterator[Future[T]]:
    """Start `work`. If it has not finished when the context ends, it is stopped as it next reports its progress."""
    abandoned = threading.Event()

    def stop_if_abandoned(stage: str, share: float) -> None:
        if abandoned.is_set():
            raise CancelledError

    with ThreadPoolExecutor(1) as pool:
        try:
            yield pool.submit(work, stop_if_abandoned)
        finally:
            abandoned.set()
