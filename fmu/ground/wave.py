"""The seasonal wave of the undisturbed ground."""

import math

from fmu.ground.modes import YEAR
from fmu.hydronics.controllers import DAY_OF_YEAR
from fmu.slave import Record, Slave, Variable, setting


class GroundWave(Slave):
    """The undisturbed ground at one depth, under a surface that follows a yearly sine (Kusuda and Achenbach, 1965)."""

    depth: float = setting("m", "Below the surface", 10.0, ge=0)
    mean_temperature: float = setting("degC", "Of the surface, over the year", 10.2, ge=-30, le=60)
    amplitude: float = setting("K", "Half of the surface's range, from winter to summer", 12.8, ge=0, le=50)
    coldest_day: float = setting("", "Day of the year on which the surface is coldest", 20.0, ge=0, le=366)
    ground_conductivity: float = setting("W/(m.K)", "Conductivity of the ground", 1.3, ge=0.05, le=20)
    ground_heat_capacity: float = setting("J/(m3.K)", "Heat capacity of the ground", 2.25e6, ge=1e5, le=1e7)

    inputs = (DAY_OF_YEAR,)
    outputs = (
        Variable("temperature", "degC", "Of the ground at that depth", 10.0),
        Variable("swing", "K", "The same, less the yearly mean"),
    )
    seasonal = ("coldest_day",)
    compiled = True

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        diffusivity = parameters.ground_conductivity / parameters.ground_heat_capacity
        damping = parameters.depth / math.sqrt(diffusivity * YEAR / math.pi)
        phase = 2 * math.pi * (inputs.day_of_year - parameters.coldest_day) / 365
        outputs.swing = -parameters.amplitude * math.exp(-damping) * math.cos(phase - damping)
        outputs.temperature = parameters.mean_temperature + outputs.swing
        return 0
