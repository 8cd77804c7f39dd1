"""The four-parameter model of a PV module: a current source, a diode and a series resistance."""

import math
from typing import NamedTuple

from fmu.slave.contract import KELVIN, Record

REFERENCE_IRRADIANCE, REFERENCE_TEMPERATURE = 1000.0, 25 + KELVIN


class Diode(NamedTuple):
    """A module at 1000 W/m2 and 25 C. `ideality` is the modified ideality factor, in V."""

    light_current: float
    saturation_current: float
    series_resistance: float
    ideality: float


def fit(short_circuit: float, open_circuit: float, current: float, voltage: float, clamp: bool = True) -> Diode:
    """Fit the curve to a datasheet's two ends and its maximum power point, as Duffie and Beckman (2013) do.

    A high fill factor gives a negative resistance. With `clamp` it is then zero, and the curve still passes through
    the three points, though its maximum lies a little beside the datasheet's.
    """
    log_rest = math.log(1 - current / short_circuit)
    ideality = (2 * voltage - open_circuit) / (current / (short_circuit - current) + log_rest)
    resistance = (ideality * log_rest + open_circuit - voltage) / current
    if resistance < 0 and clamp:
        ideality, resistance = (voltage - open_circuit) / log_rest, 0.0
    return Diode(short_circuit, short_circuit * math.exp(-open_circuit / ideality), resistance, ideality)


def at_conditions(module: Record, irradiance: float, temperature: float) -> tuple[float, float, float]:
    """Return the light current, saturation current and ideality of a module whose cells are at this temperature.

    `module` has the fields of `Diode`, a `current_coefficient` in A/K, and `gap_voltage`, its cells' band gaps.
    """
    ratio = max(temperature + KELVIN, 100.0) / REFERENCE_TEMPERATURE
    light = module.light_current + module.current_coefficient * REFERENCE_TEMPERATURE * (ratio - 1)
    warming = ratio * ratio * ratio * math.exp(module.gap_voltage / module.ideality * (1 - 1 / ratio))
    return light * irradiance / REFERENCE_IRRADIANCE, module.saturation_current * warming, module.ideality * ratio


def maximum_power(light: float, saturation: float, ideality: float, resistance: float) -> tuple[float, float]:
    """Return the power and the voltage at the maximum power point."""
    if light <= 0:
        return 0.0, 0.0
    total = light + saturation
    open_circuit, drop = math.log(total / saturation), 2 * resistance * total / ideality
    # The unknown is the current over the diode's. Its equation is concave, so Newton's method climbs straight to it.
    ratio = max(open_circuit - math.log(1 + open_circuit) - drop, 0.0)
    for _ in range(50):
        share = 1 / (1 + ratio)
        miss = open_circuit - ratio + math.log(share) - drop * ratio * share
        move = miss / (1 + share + drop * share * share)
        ratio += move
        if abs(move) <= 1e-3 * ratio:  # The power's error goes as the fourth power of this.
            break
    current = total * ratio / (1 + ratio)
    voltage = ideality * (open_circuit - math.log(1 + ratio)) - current * resistance
    return max(current * voltage, 0.0), voltage
