"""Write a file whole or not at all, keep a folder to one run, and keep users' text from becoming a formula."""

import contextlib
import os
import sys
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from cosim.errors import InputError

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_whole(contents: Mapping[Path, bytes]) -> None:
    """Write files of one folder. None takes its name until all are written."""
    folder = next(iter(contents)).parent
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".geocosim-", dir=folder) as stage:
        for path, content in contents.items():
            (Path(stage) / path.name).write_bytes(content)
        for path in contents:
            (Path(stage) / path.name).replace(path)


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other runs out of a folder. The system lets go of it however this process ends."""
    busy = InputError(f"Another run is writing to {folder}. Wait for it, or choose another folder.")
    if sys.platform == "win32":
        try:
            handle = os.open(folder / ".geocosim.lock", os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
        except FileExistsError:
            raise busy from None
    else:
        import fcntl

        handle = os.open(folder, os.O_RDONLY)
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(handle)
            raise busy from None
        except OSError:
            pass  # Some network drives have no locks.
    try:
        yield
    finally:
        os.close(handle)


def as_text(cell: Any) -> Any:
    """Return a cell for a CSV file. Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell
