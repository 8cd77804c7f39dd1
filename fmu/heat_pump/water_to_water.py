"""A reversible water-to-water heat pump, from a Carnot fraction, a COP curve, a catalogue or a certificate."""

import math
from collections.abc import Iterator
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from fmu.heat_pump.catalogue import Catalogue
from fmu.heat_pump.certificate import CERTIFICATE_SIZE, MISPRINT, Certificate, certified_capacity, certified_power_ratio
from fmu.heat_pump.core import HEATING, OUTSIDE_CATALOGUE
from fmu.heat_pump.equation_fit import CAPACITY, FIT_SIZE, POWER, WORST_FIT, EquationFit, evaluate, outside
from fmu.heat_pump.machine import OUT_OF_RANGE, Machine, serve, set_supply
from fmu.heat_pump.performance_map import beyond_map, look_up, stacked
from fmu.slave import Prepared, Record, SettingError, setting
from fmu.slave.contract import KELVIN, Array

CARNOT, CURVE, FIT, BY_ENTERING, BY_LEAVING, CERTIFIED = range(6)
_MODES = ("heating", "cooling")
_NOTICEABLE_ERROR = 0.03


class HeatPump(Machine):
    """A reversible water-to-water heat pump, in steady state during each step, with an electric backup heater.

    A mode follows its catalogue, certificate or COP curve if it has one, and otherwise a fraction of the Carnot COP.
    At a limit it runs for just so much of the step that the limit is kept. If it is asked for both modes in one step,
    it heats first and cools in the time that is left. With a boiler behind it, it cools first.
    """

    carnot_fraction: float = setting("", "COP over the Carnot COP", 0.5, gt=0, le=1)
    approach_temperature: float = setting(
        "K", "How far the refrigerant lies beyond the entering brine and the leaving water", 0.0, ge=0, le=30
    )
    heating_catalogue: Catalogue | None = setting("", "The maker's table for heating", None)
    cooling_catalogue: Catalogue | None = setting("", "The maker's table for cooling", None)
    interpolate: bool | None = setting(
        "",
        "Whether a catalogue returns its own points. If left out, one by entering water is fitted if it can be",
        None,
    )
    certificate: Certificate | None = setting("", "The points of EN 14825, for heating", None)
    heating_cop_curve: tuple[float, float, float] | None = setting(
        "", "[a, b, c] of the heating COP a + b T + c T^2, where T is the entering brine in degC", None
    )

    statuses = {**Machine.statuses, OUT_OF_RANGE: OUTSIDE_CATALOGUE}

    @model_validator(mode="after")
    def _check(self) -> Self:
        names = ("heating_catalogue", "certificate", "heating_cop_curve")
        if len(given := [name for name in names if getattr(self, name)]) > 1:
            raise SettingError(given[1], f"the {given[0].removeprefix('heating_')} sets the COP. Remove one of them.")
        for mode in _MODES:
            model = self._model(mode)
            if model >= FIT and getattr(self, f"{mode}_capacity") is not None:
                source = "certificate" if model == CERTIFIED else "catalogue"
                raise SettingError(f"{mode}_capacity", f"the {source} sets the capacity. Use `units` for more of it.")
            if model in (BY_ENTERING, BY_LEAVING):
                try:
                    getattr(self, f"{mode}_catalogue").check_smooth()
                except SettingError as error:
                    raise SettingError(f"{mode}_catalogue.{error.name}", error.problem) from None
                if self.interpolate is False:
                    raise SettingError("interpolate", "this catalogue is by leaving water, or too curved for the fit.")
        return self

    def _model(self, mode: str) -> int:
        catalogue: Catalogue | None = getattr(self, f"{mode}_catalogue")
        if catalogue is None:
            return (
                CARNOT
                if mode == "cooling"
                else CERTIFIED
                if self.certificate
                else CURVE
                if self.heating_cop_curve
                else CARNOT
            )
        if catalogue.load_outlet_temperature:
            return BY_LEAVING
        return BY_ENTERING if self.interpolate or EquationFit(catalogue).error > WORST_FIT else FIT

    def nominal_capacity(self, mode: str) -> float | None:
        """With a catalogue or a certificate, this only scales the pump's signal."""
        if self._model(mode) == CERTIFIED and self.certificate:
            return max(self.certificate.heat)
        catalogue = getattr(self, f"{mode}_catalogue")
        return float(np.median(catalogue.capacity)) if catalogue else super().nominal_capacity(mode)

    def prepare(self, given: frozenset[str]) -> Prepared:
        models, catalogues = list(map(self._model, _MODES)), (self.heating_catalogue, self.cooling_catalogue)
        fits, maps = np.zeros((2, FIT_SIZE)), list[Array | None]([None, None])
        for mode, catalogue in enumerate(catalogues):
            if catalogue and models[mode] == FIT:
                fits[mode] = EquationFit(catalogue).packed(self.units)
            elif catalogue:
                maps[mode] = catalogue.as_map(self.units)
        parameters: dict[str, ArrayLike] = {
            "models": np.array(models),
            "fits": fits,
            "maps": stacked(maps),
            "curve": np.array(self.heating_cop_curve or (0.0, 0.0, 0.0)),
            "certified": self.certificate.packed(self.units) if self.certificate else np.zeros(CERTIFICATE_SIZE),
        }
        published = {name: value for name, value in self._published().items() if name not in self.model_fields_set}
        return (
            super()
            .prepare(given)
            .adding(parameters | published, notes=tuple(self._notes(given)), warnings=tuple(self._misprints()))
        )

    def _published(self) -> dict[str, float]:
        """Return the limits that follow from the data, for those that the user leaves out."""
        if self.certificate:
            hottest = max(self.max_supply_temperature, *self.certificate.application)
            return {"min_part_load": self.certificate.least_load, "max_supply_temperature": hottest}
        table = self.heating_catalogue
        if table is None or self._model("heating") == FIT:
            return {}
        hottest = table.conditions()[:, 1].max() + (0 if table.load_outlet_temperature else 5)
        best = np.divide(table.capacity, table.power).max()
        return {"max_supply_temperature": max(self.max_supply_temperature, hottest), "max_cop": max(self.max_cop, best)}

    def _misprints(self) -> Iterator[str]:
        for row, error in enumerate(self.certificate.errors() if self.certificate else ()):
            if self.certificate and abs(error) > MISPRINT:
                cop = self.certificate.cop[row]
                yield (
                    f"entry {row + 1} of its certificate has a COP of {cop:g}, where the others point to "
                    f"{cop * (1 + error):.2f}. Check it for a typo"
                )

    def _notes(self, given: frozenset[str]) -> Iterator[str]:
        if assumed := [mode for mode in _MODES if f"{mode}_demand" in given and self._model(mode) == CARNOT]:
            yield (
                f"its efficiency in {' and '.join(assumed)} is assumed, as {self.carnot_fraction:g} of Carnot's. A "
                "maker's table, a certificate or a `product` gives a real unit's"
            )
        for mode in _MODES:
            if (
                self._model(mode) == FIT
                and (error := EquationFit(getattr(self, f"{mode}_catalogue")).error) > _NOTICEABLE_ERROR
            ):
                yield (
                    f"the fit misses its {mode} catalogue by up to {error:.0%}. With interpolate = true it meets "
                    "every point"
                )
        if self.certificate:
            yield (
                f"it meets its certificate's COPs within {np.abs(self.certificate.errors()).max():.1%}. At other "
                "source temperatures the COP follows the lift, and the capacity is assumed to rise by 3 % a kelvin"
            )

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        return serve(parameters, inputs, outputs, _capacity, _power_ratio)


def _full_load(parameters: Record, inputs: Record, mode: int, water: float) -> tuple[float, float]:
    """Return the capacity and the power by the unit's data, with the water at the temperature that those go by."""
    source, source_flow = inputs.source_inlet_temperature, inputs.source_mass_flow
    load_flow = inputs.load_mass_flow if parameters.piped else math.inf
    if parameters.models[mode] == CERTIFIED:
        return certified_capacity(parameters.certified, source, water), 0.0
    if parameters.models[mode] == FIT:
        fit = parameters.fits[mode]
        capacity = evaluate(fit, CAPACITY, water, source, load_flow, source_flow)
        return max(capacity, 0.0), evaluate(fit, POWER, water, source, load_flow, source_flow)
    capacity, power, _ = look_up(parameters.maps[mode], (source, water, source_flow, load_flow))
    return max(capacity, 0.0), power


def _held(parameters: Record, leaving: float) -> float:
    return float(min(max(leaving, parameters.min_supply_temperature), parameters.max_supply_temperature))


def _capacity(parameters: Record, inputs: Record, mode: int, entering: float, nominal: float) -> float:
    if parameters.models[mode] < FIT:
        return nominal
    if parameters.models[mode] < BY_LEAVING:
        return _full_load(parameters, inputs, mode, entering)[0]
    if not parameters.piped:
        return _full_load(parameters, inputs, mode, _held(parameters, set_supply(parameters, inputs, mode == HEATING)))[
            0
        ]
    # The water that leaves at full load depends on the capacity, which depends a little on that water.
    capacity, per_watt = (
        nominal,
        (1.0 if mode == HEATING else -1.0) / (inputs.load_mass_flow * inputs.load_specific_heat),
    )
    for _ in range(3):
        capacity = _full_load(parameters, inputs, mode, _held(parameters, entering + capacity * per_watt))[0]
    return capacity


def _power_ratio(
    parameters: Record, inputs: Record, mode: int, entering: float, leaving: float, share: float
) -> tuple[float, int]:
    source, model = inputs.source_inlet_temperature, parameters.models[mode]
    if model == CARNOT:
        sign = 1.0 if mode == HEATING else -1.0
        lift = sign * (leaving - source) + 2 * parameters.approach_temperature
        return lift / (parameters.carnot_fraction * (leaving + sign * parameters.approach_temperature + KELVIN)), 0
    if model == CURVE:
        return 1 / max(parameters.curve[0] + source * (parameters.curve[1] + source * parameters.curve[2]), 1.0), 0
    if not parameters.piped:
        leaving = _held(parameters, set_supply(parameters, inputs, mode == HEATING))
    if model == CERTIFIED:
        each = share * parameters.units / math.ceil(share * parameters.units)
        return certified_power_ratio(parameters.certified, source, leaving, each), 0
    water = leaving if model == BY_LEAVING else entering
    capacity, power = _full_load(parameters, inputs, mode, water)
    beyond = (
        outside(parameters.fits[mode], water, source)
        if model == FIT
        else beyond_map(parameters.maps[mode], source, water)
    )
    return power / max(capacity, 1e-9), OUT_OF_RANGE if beyond else 0
