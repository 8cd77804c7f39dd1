"""A reversible water-to-water heat pump, from a Carnot fraction, a COP curve or a catalogue."""

import math
from typing import Self

import numpy as np
from pydantic import model_validator

from fmu.heat_pump.core import COOLING, HEATING, OUTSIDE_CATALOGUE
from fmu.heat_pump.equation_fit import CAPACITY, FIT_SIZE, POWER, Catalogue, evaluate, outside
from fmu.heat_pump.machine import OUT_OF_RANGE, Machine, serve
from fmu.slave import Prepared, Record, SettingError, setting
from fmu.slave.contract import KELVIN


class HeatPump(Machine):
    """A reversible water-to-water heat pump, in steady state during each step, with an electric backup heater.

    A mode follows its catalogue or COP curve if it has one, and otherwise a fraction of the Carnot COP. At a limit it
    runs for just so much of the step that the limit is kept. If it is asked for both modes in one step, it heats first
    and cools in the time that is left.
    """

    carnot_fraction: float = setting("", "COP over the Carnot COP", 0.5, gt=0, le=1)
    approach_temperature: float = setting(
        "K", "How far the refrigerant lies beyond the entering brine and the leaving water", 0.0, ge=0, le=30
    )
    heating_catalogue: Catalogue | None = setting("", "Table for the equation fit in heating", None)
    cooling_catalogue: Catalogue | None = setting("", "Table for the equation fit in cooling", None)
    heating_cop_curve: tuple[float, float, float] | None = setting(
        "", "[a, b, c] of the heating COP a + b T + c T^2, where T is the entering brine in degC", None
    )

    statuses = {**Machine.statuses, OUT_OF_RANGE: OUTSIDE_CATALOGUE}

    @model_validator(mode="after")
    def _check(self) -> Self:
        for mode in ("heating", "cooling"):
            if getattr(self, f"{mode}_catalogue") and getattr(self, f"{mode}_capacity") is not None:
                raise SettingError(f"{mode}_capacity", "the catalogue sets the capacity. Use `units` for more of it.")
        if self.heating_catalogue and self.heating_cop_curve:
            raise SettingError("heating_cop_curve", "the catalogue sets the COP. Remove one of them.")
        return self

    def nominal_capacity(self, mode: str) -> float | None:
        catalogue = getattr(self, f"{mode}_catalogue")  # With one, this only scales the pump's signal.
        return float(np.median(catalogue.capacity)) if catalogue else super().nominal_capacity(mode)

    def prepare(self, given: frozenset[str]) -> Prepared:
        plain, fits, fitted = super().prepare(given), np.zeros((2, FIT_SIZE)), np.zeros(2)
        for mode, catalogue in ((HEATING, self.heating_catalogue), (COOLING, self.cooling_catalogue)):
            if catalogue:
                fits[mode], fitted[mode] = catalogue.packed(self.units), True
        curve = np.array(self.heating_cop_curve or (0.0, 0.0, 0.0))
        return plain.adding({"fits": fits, "fitted": fitted, "curve": curve, "curved": bool(self.heating_cop_curve)})

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        return serve(parameters, inputs, outputs, _capacity, _power_ratio)


def _fitted(parameters: Record, inputs: Record, mode: int, quantity: int, entering: float) -> float:
    load_flow = inputs.load_mass_flow if parameters.piped else math.inf
    source = inputs.source_inlet_temperature
    return evaluate(parameters.fits[mode], quantity, entering, source, load_flow, inputs.source_mass_flow)


def _capacity(parameters: Record, inputs: Record, mode: int, entering: float, nominal: float) -> float:
    return max(_fitted(parameters, inputs, mode, CAPACITY, entering), 0.0) if parameters.fitted[mode] else nominal


def _power_ratio(
    parameters: Record, inputs: Record, mode: int, entering: float, leaving: float, capacity: float
) -> tuple[float, int]:
    source, sign = inputs.source_inlet_temperature, 1.0 if mode == HEATING else -1.0
    if parameters.fitted[mode]:
        status = OUT_OF_RANGE if outside(parameters.fits[mode], entering, source) else 0
        return _fitted(parameters, inputs, mode, POWER, entering) / capacity, status
    if parameters.curved and mode == HEATING:
        return 1 / max(parameters.curve[0] + source * (parameters.curve[1] + source * parameters.curve[2]), 1.0), 0
    lift = sign * (leaving - source) + 2 * parameters.approach_temperature
    return lift / (parameters.carnot_fraction * (leaving + sign * parameters.approach_temperature + KELVIN)), 0
