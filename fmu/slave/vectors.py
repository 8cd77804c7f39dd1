"""Sums over whole arrays of a step's records. Compiled, each is a few wide instructions: see `wide.py`."""

from fmu.slave.contract import Array


def weigh(weights: Array, values: Array) -> float:
    """Return the sum of weights times values."""
    return float(weights @ values)


def approach(values: Array, target: float, shares: Array) -> None:
    """Move each value its share of the way to a target."""
    values += shares * (target - values)
