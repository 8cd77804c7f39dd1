"""How large a job may be. Each limit is well above real use, and is checked before the work begins."""

from cosim.errors import InputError

MOST_BYTES = 200_000_000
"""Of an input file, once it is unpacked."""
MOST_COMPONENTS = 1000
MOST_STEPS = 1_000_000_000
MOST_VALUES = 500_000_000
"""Hours times columns of the results, which take 8 bytes each in memory."""


def check_results_size(study: str, hours: int, columns: int) -> None:
    """Refuse a study whose results would not fit in memory."""
    if hours * columns > MOST_VALUES:
        raise InputError(
            f"{study}: its results would be {hours:,} hours of {columns:,} columns, and {MOST_VALUES:,} values is the "
            f"most. Set study.years to {MOST_VALUES // columns // 8784} or less, or split the plant."
        )


def check_steps(study: str, hours: int, step: int) -> None:
    """Refuse a study that would take hours to step."""
    if (steps := 3600 * hours // step) > MOST_STEPS:
        least = next(size for size in range(step, 3601) if 3600 % size == 0 and 3600 * hours // size <= MOST_STEPS)
        raise InputError(
            f"{study}: it has {steps:,} steps, and {MOST_STEPS:,} is the most. Set study.step to {least} s or more, or "
            "shorten the study."
        )
