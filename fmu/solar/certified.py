"""Collectors and PV/T modules by the quasi-dynamic equation of ISO 9806."""

import math
from typing import ClassVar, Self

from numpy.typing import ArrayLike
from pydantic import model_validator

from fmu.slave import Prepared, Record, SettingError, Stream, Variable, setting
from fmu.slave.contract import Array
from fmu.solar.absorber import AIR_TEMPERATURE, FLUID, HEAT, IRRADIANCE, LOSS, STAGNATION, SUNLIGHT
from fmu.solar.certificate import MODIFIER_STEP, CollectorCertificate
from fmu.solar.flat_plate import BAD_INPUT, OVERHEATED, STAGNATING, FlatPlateCollector

_WIND_OF_2017 = 3.0  # m/s
_LEAST_LOSS = 0.1  # W/(m2.K)
_ABSORPTANCE = 0.9  # Of a PV laminate.


class CertifiedCollector(CollectorCertificate):
    """Flat plates, tubes or unglazed absorbers from their ISO 9806 certificate, with their heat capacity.

    The array has one mean fluid temperature, which is followed exactly through each step. Its heat and its outlet are
    means over the step. At low flow, that temperature lies nearer the outlet than halfway.
    """

    inputs = (
        IRRADIANCE,
        Variable("sky_irradiance", "W/m2", "The part of it that comes from the sky", minimum=0),
        Variable("ground_irradiance", "W/m2", "The part of it that the ground reflects", 0.0, minimum=0),
        Variable("incidence_angle", "deg", "Of the rest, from the plane's normal; not for tubes", 0.0),
        Variable("transverse_angle", "deg", "For tubes: the same across them", 0.0),
        Variable("longitudinal_angle", "deg", "For tubes: the same along them", 0.0),
        Variable("wind_speed", "m/s", "Over the array, with a wind term", 0.0, minimum=0),
        Variable("net_long_wave", "W/m2", "With a sky term, as a `plane` gives it", 0.0),
        AIR_TEMPERATURE,
        *FLUID,
    )
    outputs: ClassVar[tuple[Variable, ...]] = (
        HEAT,
        Variable("outlet_temperature", "degC", "Fluid leaving the array; the mean at no flow", 20.0),
        Variable("mean_temperature", "degC", "Of the fluid in the array", 20.0),
        Variable("temperature_rise", "K", "From inlet to outlet; 0 at no flow"),
        Variable(
            "stored_heat", "W", "Rise of the array's own heat", energy=-1, role="stored", quality="mean_temperature"
        ),
        STAGNATION,
        SUNLIGHT,
        LOSS,
    )
    streams = (Stream(),)
    statuses = FlatPlateCollector.statuses
    compiled = True

    def needs(self) -> dict[str, bool]:
        """Say for each input that depends on the certificate whether it is needed."""
        tubes = self.transverse_modifiers is not None
        needs = {"incidence_angle": not tubes, "transverse_angle": tubes, "longitudinal_angle": tubes}
        return needs | {"wind_speed": self.is_windswept, "net_long_wave": bool(self.sky_loss or self.wind_sky_loss)}

    def prepare(self, given: frozenset[str]) -> Prepared:
        for name, needed in self.needs().items():
            if needed and name not in given:
                raise SettingError(f"inputs.{name}", "is missing, and this certificate needs it. Or name a `plane`.")
        parameters: dict[str, ArrayLike] = {
            "area": self.modules * self.module_area,
            "tubes": self.transverse_modifiers is not None,
            "beam_table": self.modifier_table(self.beam_modifiers),
            "transverse_table": self.modifier_table(self.transverse_modifiers),
            "test_wind": _WIND_OF_2017 if self.edition == 2017 else 0.0,
        }
        unused = tuple(name for name, needed in self.needs().items() if not needed and name not in given)
        settable = ("optical_efficiency", "diffuse_modifier", "linear_loss", "quadratic_loss", "heat_capacity")
        state = {"temperature": 0.0, "started": 0.0}
        return super().prepare(given).adding(parameters, state=state, settable=settable, unused=unused)

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        return _collect(parameters, state, inputs, outputs, dt)


class CertifiedPvtCollector(CertifiedCollector):
    """PV/T modules whose certificate was taken at the maximum power point, with the power of their datasheet.

    The cells lie above the fluid by the heat that passes to it, and the light counts with the certificate's modifiers.
    """

    rated_power: float = setting("W", "Of one module, at 1000 W/m2 and 25 C", gt=0)
    power_coefficient: float = setting("1/K", "Change of that power: -0.004 for -0.4 %/K", ge=-0.01, le=0)
    electrical_losses: float = setting("", "Share lost to soiling, mismatch, wiring and the inverter", ge=0, lt=1)
    cell_conductance: float | None = setting(
        "W/(m2.K)",
        "From cells to fluid; if left out, it follows from the certificate and an absorptance of 0.9",
        None,
        gt=0,
    )

    outputs = (
        *CertifiedCollector.outputs,
        Variable("electric_power", "W", "Electricity that it makes", energy=-1, role="generation", quality="work"),
        Variable("cell_temperature", "degC", "Mean of the cells", 20.0),
    )

    @model_validator(mode="after")
    def _check_power(self) -> Self:
        if self._released() <= self.optical_efficiency:
            raise SettingError(
                "rated_power", "with the heat, it is more than the module absorbs. Check it and the area."
            )
        return self

    def _released(self) -> float:
        """Return the share of the light that turns to heat in the cells."""
        return _ABSORPTANCE - self.rated_power / (1000 * self.module_area)

    def prepare(self, given: frozenset[str]) -> Prepared:
        # The certificate's efficiency is that share times the collector's factor F', which gives away the resistance.
        loss = self.linear_loss + self.wind_loss * (0.0 if self.edition == 2017 else _WIND_OF_2017)
        derived = loss / (1 - self.optical_efficiency / self._released())
        return super().prepare(given).adding({"cell_conductance": self.cell_conductance or derived})

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        status = _collect(parameters, state, inputs, outputs, dt)
        passed = (outputs.heat + outputs.stored_heat) / parameters.area if parameters.area > 0 else 0.0
        outputs.cell_temperature = outputs.mean_temperature + passed / parameters.cell_conductance
        warmth = max(1 + parameters.power_coefficient * (outputs.cell_temperature - 25), 0.0)
        rated = parameters.modules * parameters.rated_power * (1 - parameters.electrical_losses)
        outputs.electric_power = rated * warmth * _light(parameters, inputs) / 1000
        outputs.loss -= outputs.electric_power
        return status


def _modifier(table: Array, angle: float) -> float:
    place = abs(angle) / MODIFIER_STEP
    if not place < len(table) - 1:
        return 0.0
    return float(table[int(place)] + (place - int(place)) * (table[int(place) + 1] - table[int(place)]))


def _light(parameters: Record, inputs: Record) -> float:
    """Return the light that counts, as if all of it came from straight ahead."""
    diffuse = min(inputs.sky_irradiance + inputs.ground_irradiance, inputs.irradiance)
    beam = _modifier(parameters.beam_table, inputs.longitudinal_angle if parameters.tubes else inputs.incidence_angle)
    beam *= _modifier(parameters.transverse_table, inputs.transverse_angle) if parameters.tubes else 1.0
    return float(beam * (inputs.irradiance - diffuse) + parameters.diffuse_modifier * diffuse)


def _conductance(parameters: Record, linear: float, above_air: float) -> float:
    """Return the loss of each m2 for each K, at a temperature above the air."""
    size = abs(above_air)
    return float(linear + size * (parameters.quadratic_loss + parameters.radiation_loss * size * size))


def _collect(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
    """Set the outputs of `CertifiedCollector`. Powers are for each m2, and temperatures are counted from the air's."""
    if min(inputs.irradiance, inputs.mass_flow) < 0 or inputs.specific_heat <= 0:
        return BAD_INPUT
    wind, air = inputs.wind_speed - parameters.test_wind, inputs.air_temperature
    gain = (
        parameters.optical_efficiency * _light(parameters, inputs)
        - parameters.wind_optical_loss * wind * inputs.irradiance
    )
    gain += (parameters.sky_loss - parameters.wind_sky_loss * wind) * inputs.net_long_wave
    linear = max(parameters.linear_loss + parameters.wind_loss * wind, _LEAST_LOSS)
    stagnant = 2 * gain / (linear + math.sqrt(linear * linear + 4 * parameters.quadratic_loss * abs(gain)))
    for _ in range(4 if parameters.radiation_loss else 0):
        stagnant = (stagnant + gain / _conductance(parameters, linear, stagnant)) / 2

    rate = inputs.mass_flow * inputs.specific_heat / parameters.area if parameters.area > 0 else 0.0
    inlet = inputs.inlet_temperature - air
    start = state.temperature - air
    mean, end, loss, removal = inlet if rate > 0 else stagnant, start, linear, 0.0
    for _ in range(4 if parameters.quadratic_loss or parameters.radiation_loss else 1):
        loss = _conductance(parameters, linear, mean)
        units = loss / rate if rate > 0 else math.inf
        removal = rate / (0.5 + units / 12 if units < 1e-3 else -1 / math.expm1(-units) - 1 / units)
        steady = (gain + removal * inlet) / (loss + removal)
        start = start if state.started else steady  # A run begins with it settled.
        lag = parameters.heat_capacity / ((loss + removal) * dt)
        gone = -math.expm1(-1 / lag) if lag > 0 else 1.0
        end, mean = start + gone * (steady - start), steady + (start - steady) * gone * lag
    state.temperature, state.started = air + end, 1.0

    outputs.heat = parameters.area * removal * (mean - inlet)
    outputs.stored_heat = parameters.area * parameters.heat_capacity * (end - start) / dt
    outputs.temperature_rise = removal * (mean - inlet) / rate if rate > 0 else 0.0
    outputs.mean_temperature, outputs.stagnation_temperature = air + mean, air + stagnant
    outputs.outlet_temperature = (
        inputs.inlet_temperature + outputs.temperature_rise if inputs.mass_flow > 0 else air + mean
    )
    outputs.sunlight = parameters.area * inputs.irradiance
    outputs.loss = parameters.area * (inputs.irradiance - gain + loss * mean)
    if inputs.mass_flow > 0:
        return OVERHEATED if outputs.outlet_temperature > parameters.max_temperature else 0
    return STAGNATING if outputs.sunlight > 0 and air + mean > parameters.stagnation_limit else 0
