"""Time two things in turn, and hold their ratio against a target."""

import time


def timed(action):
    def measure():
        start = time.perf_counter()
        action()
        return time.perf_counter() - start

    return measure


def side_by_side(first, second, rounds=3):
    """Return the best time of each, taken in turn. One round before those warms the caches."""
    times = [(first(), second()) for _ in range(rounds + 1)][1:]
    return min(pair[0] for pair in times), min(pair[1] for pair in times)


def ratio(title, times, at_most=None, at_least=None):
    value = times[0] / times[1]
    met = value <= at_most if at_most else value >= at_least
    target = f"at most {at_most}" if at_most else f"at least {at_least}"
    return title, f"{times[0]:.3g} s / {times[1]:.3g} s = {value:.3g}", target, met
