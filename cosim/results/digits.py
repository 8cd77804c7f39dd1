"""Compiled: write the rows of hourly.csv as `%.10g` does, in a tenth of its time."""

import math

import numpy as np

from fmu.slave.pointers import array_at

_ZERO, _POINT, _MINUS, _PLUS, _COMMA, _EXPONENT, _NEW_LINE = b"0.-+,e\n"
_TENS = 10.0 ** np.arange(23)  # These are exact.
_DIGITS = 10


def write_rows(values: int, rows: int, columns: int, stamps: int, stamp_size: int, text: int) -> int:
    """Write each row after its stamp, and return the number of bytes. Values must be finite."""
    numbers, times, out = array_at(values, np.float64), array_at(stamps, np.uint8), array_at(text, np.uint8)
    end = 0
    for row in range(rows):
        for index in range(stamp_size):
            out[end + index] = times[row * stamp_size + index]
        end += stamp_size
        for column in range(columns):
            out[end] = _COMMA
            end = _write_number(text, end + 1, numbers[row * columns + column])
        out[end] = _NEW_LINE
        end += 1
    return end


def _write_number(text: int, end: int, value: float) -> int:
    out = array_at(text, np.uint8)
    if math.copysign(1.0, value) < 0:
        out[end] = _MINUS
        end, value = end + 1, -value
    if value == 0:
        out[end] = _ZERO
        return end + 1
    exponent = math.floor(math.log10(value))
    digits = _scaled(value, _DIGITS - 1 - exponent)
    if digits >= 10**_DIGITS:
        exponent, digits = exponent + 1, digits // 10
    count = _DIGITS
    while digits % 10 == 0:
        digits, count = digits // 10, count - 1
    if -4 <= exponent < _DIGITS:
        if exponent >= count:
            digits, count = digits * int(_TENS[exponent + 1 - count]), exponent + 1
        return _write_digits(text, end, digits, count + max(-exponent, 0), max(exponent, 0) + 1)
    end = _write_digits(text, end, digits, count, 1)
    out[end], out[end + 1] = _EXPONENT, _MINUS if exponent < 0 else _PLUS
    return _write_digits(text, end + 2, abs(exponent), 2 + (abs(exponent) > 99), 3)


def _scaled(value: float, power: int) -> int:
    """Return the whole number nearest to `value` times ten to the `power`."""
    while abs(power) > 22:
        value, power = (value * _TENS[22], power - 22) if power > 0 else (value / _TENS[22], power + 22)
    return int(np.rint(value * _TENS[power] if power >= 0 else value / _TENS[-power]))


def _write_digits(text: int, start: int, digits: int, count: int, before_point: int) -> int:
    out = array_at(text, np.uint8)
    end = start + count + (count > before_point)
    for place in range(end - 1, start - 1, -1):
        if place == start + before_point:
            out[place] = _POINT
        else:
            rest = digits // 10
            out[place], digits = _ZERO + digits - 10 * rest, rest
    return end
