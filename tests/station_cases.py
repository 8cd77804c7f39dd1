"""For each slave of `fmu.station` and `fmu.electric`: its settings, and its inputs in a given step."""

CASES = {}
