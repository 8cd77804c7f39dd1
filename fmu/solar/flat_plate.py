"""Flat-plate collectors, from the coefficients of their test sheet."""

import math
from typing import Any, Literal, Self

from pydantic import model_validator

from fmu.slave import Prepared, Record, SettingError, Slave, Stream, Variable, setting
from fmu.slave.contract import WATER_SPECIFIC_HEAT
from fmu.solar.absorber import AIR_TEMPERATURE, FLUID, HEAT, IRRADIANCE, LOSS, STAGNATION, SUNLIGHT

BAD_INPUT = -1
STAGNATING, OVERHEATED = 1, 2
_STANDARD_FLOW = 0.02  # kg/s for each m2, in the tests of ISO 9806 and ASHRAE 93
_MOST_EFFECTIVENESS = 0.99
_SHEET = ("module_area", "optical_efficiency", "linear_loss")


class FlatPlateCollector(Slave):
    """Equal modules in parallel strings, in steady state during each step.

    At its test flow a module has the efficiency of its test sheet, `optical_efficiency - (linear_loss x +
    quadratic_loss x |x|) / irradiance`, where x is the fluid's temperature above the air. At other flows the fluid
    approaches the stagnation temperature as in an exchanger. Fluid that is hotter than that loses heat.
    """

    modules: int = setting("", "Modules in all; 0 for a plant without them", 4, ge=0, le=100_000)
    modules_in_series: int = setting("", "Modules in each string", 1, ge=1, le=100)
    module_area: float = setting("m2", "The area to which the coefficients refer", 2.3, gt=0, le=100)
    optical_efficiency: float = setting("", "Efficiency with the fluid at the air's temperature", 0.82, gt=0, le=1)
    linear_loss: float = setting("W/(m2.K)", "First loss coefficient, as a positive number", 1.2, ge=0.1, le=50)
    quadratic_loss: float = setting(
        "W/(m2.K2)", "Second loss coefficient; 0 if only the first is given", 0.08, ge=-0.1, le=1
    )
    temperature_basis: Literal["inlet", "mean"] = setting(
        "", "The fluid temperature of the test: inlet in ASHRAE 93, mean in ISO 9806", "inlet"
    )
    test_mass_flow: float | None = setting("kg/s", "Through one module; if left out, 0.02 for each m2", None, gt=0)
    test_specific_heat: float = setting("J/(kg.K)", "Of the test's fluid", WATER_SPECIFIC_HEAT, ge=500)
    incidence_coefficient: float = setting(
        "", "b0 of the modifier 1 - b0 s - b1 s^2, with s = 1 / cos(angle) - 1", 0.0, ge=-2, le=1
    )
    second_incidence_coefficient: float = setting("", "b1 of that modifier", 0.0, ge=-1, le=2)
    cutoff_angle: float = setting("deg", "Light beyond this is lost; EnergyPlus takes 60", 90.0, gt=0, le=90)
    tilt: float = setting("deg", "Of the plane, for the modifier of light from sky and ground", 30.0, ge=0, le=90)
    stagnation_limit: float = setting("degC", "It warns when it stands without flow above this", 80.0)
    max_temperature: float = setting("degC", "It warns when the fluid leaves above this", 120.0)

    inputs = (
        IRRADIANCE,
        Variable("sky_irradiance", "W/m2", "The part of it that comes from the sky", 0.0, minimum=0),
        Variable("ground_irradiance", "W/m2", "The part of it that the ground reflects", 0.0, minimum=0),
        Variable("incidence_angle", "deg", "Of the rest, from the plane's normal", 0.0),
        AIR_TEMPERATURE,
        *FLUID,
    )
    outputs = (
        HEAT,
        Variable("outlet_temperature", "degC", "Fluid leaving the array; the stagnation temperature at no flow", 20.0),
        Variable("temperature_rise", "K", "From inlet to outlet; 0 at no flow"),
        Variable("efficiency", "", "Heat over the light that falls on it; 0 in the dark"),
        STAGNATION,
        SUNLIGHT,
        LOSS,
    )
    streams = (Stream(),)
    statuses = {
        STAGNATING: "it stagnated, standing in the sun without flow above {parameters.stagnation_limit:g} C",
        OVERHEATED: "its fluid left above {parameters.max_temperature:g} C, and boiling is not modelled",
        BAD_INPUT: "irradiance or mass_flow is negative, or specific_heat is not positive",
    }
    compiled = True

    @model_validator(mode="before")
    @classmethod
    def _one_product(cls, table: Any) -> Any:
        """A test sheet with one loss coefficient is a straight line."""
        return {"quadratic_loss": 0.0, **table} if isinstance(table, dict) and "linear_loss" in table else table

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.modules % self.modules_in_series:
            raise SettingError("modules", f"{self.modules} do not make whole strings of {self.modules_in_series}.")
        if self._test_rate() < 2 * self.linear_loss * self.module_area:
            raise SettingError("test_mass_flow", "is too low for these losses. Give it in kg/s, for one module.")
        return self

    def _test_rate(self) -> float:
        return (self.test_mass_flow or _STANDARD_FLOW * self.module_area) * self.test_specific_heat

    def prepare(self, given: frozenset[str]) -> Prepared:
        first, second, tilt = self.incidence_coefficient, self.second_incidence_coefficient, self.tilt
        if (first or second) and "incidence_angle" not in given:
            raise SettingError("inputs.incidence_angle", "is missing, and the modifier needs it. A `plane` gives it.")
        # The angles at which diffuse light acts, by Brandemuehl and Beckman (1980).
        angles = {"sky": 59.68 - 0.1388 * tilt + 0.001497 * tilt**2, "ground": 90 - 0.5788 * tilt + 0.002693 * tilt**2}
        derived = {f"{name}_modifier": _modifier(first, second, self.cutoff_angle, at) for name, at in angles.items()}
        derived |= {"test_rate": self._test_rate(), "by_mean": self.temperature_basis == "mean"}
        settable = ("optical_efficiency", "linear_loss", "quadratic_loss", "stagnation_limit", "max_temperature")
        doubts = []
        if self.model_fields_set & {*_SHEET[1:]} and (
            missing := [name for name in _SHEET if name not in self.model_fields_set]
        ):
            taken = " and ".join(f"{name} = {getattr(self, name):g}" for name in missing)
            doubts.append(f"its test sheet is not whole, and {taken} is the default collector's. Give your own")
        return super().prepare(given).adding(derived, settable=settable, warnings=tuple(doubts))

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        if min(inputs.irradiance, inputs.mass_flow) < 0 or inputs.specific_heat <= 0:
            return BAD_INPUT
        absorbed = parameters.optical_efficiency * _modified_light(parameters, inputs)
        linear, quadratic = parameters.linear_loss, parameters.quadratic_loss
        stagnant = 2 * absorbed / (linear + math.sqrt(max(linear * linear + 4 * quadratic * absorbed, 0.0)))

        # Temperatures are counted from the air's.
        rate = inputs.mass_flow * inputs.specific_heat
        fluid = inlet = inputs.inlet_temperature - inputs.air_temperature
        for _ in range(int(parameters.modules_in_series) if rate > 0 and parameters.modules > 0 else 0):
            string_rate = rate * parameters.modules_in_series / parameters.modules
            tested = _test_effectiveness(parameters, fluid, stagnant)
            fluid -= (stagnant - fluid) * math.expm1(math.log1p(-tested) * parameters.test_rate / string_rate)

        outputs.temperature_rise = fluid - inlet
        outputs.heat = rate * outputs.temperature_rise
        outputs.stagnation_temperature = inputs.air_temperature + stagnant
        outputs.outlet_temperature = inputs.air_temperature + (fluid if rate > 0 else stagnant)
        outputs.sunlight = parameters.modules * parameters.module_area * inputs.irradiance
        outputs.loss = outputs.sunlight - outputs.heat
        outputs.efficiency = outputs.heat / outputs.sunlight if outputs.sunlight > 0 else 0.0
        if rate > 0:
            return OVERHEATED if outputs.outlet_temperature > parameters.max_temperature else 0
        hot = outputs.sunlight > 0 and outputs.stagnation_temperature > parameters.stagnation_limit
        return STAGNATING if hot else 0


def _modifier(first: float, second: float, cutoff: float, angle: float) -> float:
    """Return the share of the light from this angle that counts, against light from straight ahead."""
    if abs(angle) > cutoff:
        return 0.0
    slant = 1 / math.cos(math.radians(angle)) - 1
    if second < 0:  # The fit would turn upwards again, or go on rising beyond the 60 degrees of the test.
        slant = min(slant, -first / (2 * second) if first > 0 else 1.0)
    return max(1 - slant * (first + second * slant), 0.0)


def _modified_light(parameters: Record, inputs: Record) -> float:
    if inputs.irradiance == 0:
        return 0.0
    first, second = parameters.incidence_coefficient, parameters.second_incidence_coefficient
    beam = max(inputs.irradiance - inputs.sky_irradiance - inputs.ground_irradiance, 0.0)
    light: float = beam * _modifier(first, second, parameters.cutoff_angle, inputs.incidence_angle)
    light += parameters.sky_modifier * inputs.sky_irradiance + parameters.ground_modifier * inputs.ground_irradiance
    parts = beam + inputs.sky_irradiance + inputs.ground_irradiance
    return max(light * float(inputs.irradiance / parts), 0.0)


def _test_effectiveness(parameters: Record, inlet: float, stagnant: float) -> float:
    """Return how much of the way from its inlet to stagnation a module takes the fluid, at the test flow."""
    basis, effectiveness = inlet, 0.0
    for _ in range(5 if parameters.by_mean else 1):
        # The test sheet's gain is this conductance times the distance from the basis to stagnation.
        chord = stagnant + basis if basis >= 0 else (stagnant * stagnant + basis * basis) / (stagnant - basis)
        conductance = parameters.module_area * max(parameters.linear_loss + parameters.quadratic_loss * chord, 0.01)
        effectiveness = conductance / (parameters.test_rate + parameters.by_mean * conductance / 2)
        effectiveness = min(effectiveness, _MOST_EFFECTIVENESS)
        basis = inlet + effectiveness * (stagnant - inlet) / 2
    return effectiveness
