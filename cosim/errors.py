"""The two errors that users see, and the translation of other packages' errors into them."""

import contextlib
import difflib
import errno
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from energyplus_models.errors import EngineError, ModelError, UnknownNameError

Progress: TypeAlias = Callable[[str, float], None]
"""Takes what is being done, and the share of it that is finished."""
_LISTED_CHOICES = 16


class InputError(ValueError):
    """The input was refused before any stepping. The message names the file, the place and the remedy."""


class RunError(RuntimeError):
    """The run failed."""


def silently(stage: str, share: float) -> None:
    """Show no progress."""


def suggest(name: str, choices: Iterable[str]) -> str:
    """Return a sentence, with a space before it, that offers the nearest of `choices`, or all if there are few."""
    by_lower = {choice.lower(): choice for choice in choices}
    if near := difflib.get_close_matches(name.lower(), by_lower):
        return " Did you mean " + " or ".join(f'"{by_lower[match]}"' for match in near) + "?"
    if 0 < len(by_lower) <= _LISTED_CHOICES:
        return " Choose from " + ", ".join(f'"{choice}"' for choice in by_lower.values()) + "."
    return ""


@contextlib.contextmanager
def system_errors() -> Iterator[None]:
    """Raise a full disk, a locked file or a lack of memory as a failed run."""
    try:
        yield
    except OSError as error:
        if error.errno == errno.EPIPE:
            raise
        remedy = (
            "Close any program that has it open." if isinstance(error, PermissionError) else "Check the free space."
        )
        raise RunError(f"A file could not be written: {error}. {remedy}") from None
    except MemoryError:
        raise RunError("The memory ran out. Shorten the study, or split its plant or its borefield.") from None


@contextlib.contextmanager
def engine_errors() -> Iterator[None]:
    """Raise the errors of `energyplus_models` as ours."""
    try:
        yield
    except UnknownNameError as error:
        raise InputError(f"{error}{suggest(error.name, error.choices)}") from None
    except ModelError as error:
        raise InputError(str(error)) from None
    except EngineError as error:
        raise RunError(str(error)) from None
