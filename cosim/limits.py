"""How large a job may be. Each limit is well above real use, and is checked before the work begins."""

from cosim.errors import InputError

MOST_BYTES = 200_000_000
"""Of an input file, once it is unpacked."""
MOST_COMPONENTS = 1000
MOST_VALUES = 500_000_000
"""Hours times columns of the results, which take 8 bytes each in memory."""


def check_results_size(study: str, hours: int, columns: int) -> None:
    """Refuse a study whose results would not fit in memory."""
    if hours * columns > MOST_VALUES:
        raise InputError(
            f"{study}: its results would be {hours:,} hours of {columns:,} columns, and {MOST_VALUES:,} values is the "
            f"most. Set study.years to {MOST_VALUES // columns // 8784} or less, or split the plant."
        )
