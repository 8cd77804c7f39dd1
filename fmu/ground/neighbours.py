"""What one borefield does to another in the same ground."""

import math
from dataclasses import replace

import numpy as np
from pydantic import Field

from fmu.ground import modes
from fmu.ground.borefield import Borefield
from fmu.ground.g_function import shared_effects
from fmu.ground.modes import MODES, advance, set_step
from fmu.ground.response import remembered
from fmu.ground.strata import Ground
from fmu.slave import Prepared, Record, Slave, Variable
from fmu.slave.vectors import weigh


class Neighbour(Slave):
    """What the field `source` adds to the walls of the field `receiver`.

    Both are places in `fields`, which share a ground.
    Heat takes days to get from one field to another, so it is read a step late and makes no loop.
    """

    fields: list[Borefield] = Field(exclude=True)
    receiver: int = Field(exclude=True)
    source: int = Field(exclude=True)

    inputs = (
        Variable("heat", "W", "Heat that the source gives the ground", sensor=True),
        Variable("own_heat", "W", "The receiver's, some of which the source carries away", sensor=True),
    )
    outputs = (Variable("warming", "K", "Of the receiver's walls"),)
    compiled = True

    def prepare(self, given: frozenset[str]) -> Prepared:
        ground, first = Ground(*np.mean([item.ground() for item in self.fields], axis=0).tolist()), self.fields[0]
        medium = ground.medium(first.groundwater_velocity, first.groundwater_direction or 0.0)
        fields = tuple(replace(item.field(), medium=medium) for item in self.fields)
        per_watt = [[1 / (2 * math.pi * ground.conductivity * field.total_length)] for field in fields]
        weights = remembered(shared_effects, fields)[self.receiver] * per_watt
        parameters = {"weights": weights[self.source], "own_weights": weights[self.receiver] / (len(fields) - 1)}
        return Prepared(parameters | modes.initial_memo(), dict.fromkeys(("modes", "own_modes"), np.zeros(MODES)))

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        set_step(parameters, dt)
        advance(parameters, state.modes, inputs.heat)
        advance(parameters, state.own_modes, inputs.own_heat)
        outputs.warming = weigh(parameters.weights, state.modes) + weigh(parameters.own_weights, state.own_modes)
        return 0
