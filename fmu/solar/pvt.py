"""Photovoltaic-thermal collectors."""

import math
from typing import Self

from pydantic import model_validator

from fmu.slave import Prepared, Record, SettingError, Slave, Stream, Variable, setting
from fmu.solar.absorber import (
    AIR_TEMPERATURE,
    FLUID,
    HEAT,
    IRRADIANCE,
    LOSS,
    STAGNATION,
    SUNLIGHT,
    check_tubes,
    efficiency_factor,
    fin_width,
)
from fmu.solar.diode import Diode, at_conditions, fit, maximum_power

BAD_INPUT = -1


class PvtCollector(Slave):
    """PV laminates on sheet-and-tube absorbers with no extra cover, in steady state during each step.

    All modules are in parallel, and each is held at its maximum power point. Its I-V curve is fitted to the datasheet.
    The defaults are the 90 W module of Karami, Sarhaddi and Sobhnamayan (2019), with a typical construction.
    """

    modules: int = setting("", "Modules in all", 65, ge=0, le=1_000_000)
    module_area: float = setting("m2", "Of one module", 0.65, gt=0, le=100)
    bypass: bool = setting("", "Whether the fluid passes it by in the dark, and when it would lose heat", True)

    short_circuit_current: float = setting("A", "At 1000 W/m2 and 25 C, as are the next three", 5.29, gt=0)
    open_circuit_voltage: float = setting("V", "With no current", 21.0, gt=0)
    max_power_current: float = setting("A", "At the maximum power point", 4.92, gt=0)
    max_power_voltage: float = setting("V", "At the maximum power point", 18.3, gt=0)
    current_coefficient: float = setting("A/K", "Rise of the short-circuit current", 2.06e-3, ge=0, le=0.1)
    cells_in_series: int = setting("", "Cells in series in a module", 36, ge=1, le=1000)
    band_gap: float = setting("V", "Of the cells' material, in eV", 1.12, ge=0.5, le=2.5)

    glass_transmittance: float = setting("", "Of the laminate's glass", 0.95, gt=0, le=1)
    glass_resistance: float = setting("m2.K/W", "Its thickness over its conductivity", 0.003, ge=0, le=1)
    cell_absorptance: float = setting("", "Of the cells", 0.85, gt=0, le=1)
    packing_factor: float = setting("", "Share of the module that the cells cover", 0.83, gt=0, le=1)
    backsheet_absorptance: float = setting("", "Of the sheet between them", 0.5, ge=0, le=1)
    backsheet_conductance: float = setting("W/(m2.K)", "From the cells to the absorber", 66.0, ge=1)
    insulation_resistance: float = setting("m2.K/W", "Behind the absorber", 0.05 / 0.035, ge=0)
    plate_conductivity: float = setting("W/(m.K)", "Of the absorber", 400.0, gt=0)
    plate_thickness: float = setting("m", "Of the absorber", 0.002, gt=0)
    tube_pitch: float = setting("m", "From tube to tube", 0.1, gt=0)
    tube_outer_diameter: float = setting("m", "Of the tubes", 0.01, gt=0)
    tube_inner_diameter: float = setting("m", "Of the tubes", 0.008, gt=0)
    film_coefficient: float = setting("W/(m2.K)", "Inside the tubes", 300.0, gt=0)

    inputs = (IRRADIANCE, AIR_TEMPERATURE, Variable("wind_speed", "m/s", "Over the array", 1.0, minimum=0), *FLUID)
    outputs = (
        HEAT,
        Variable("electric_power", "W", "Electricity that it makes", energy=-1, role="generation", quality="work"),
        Variable("cell_temperature", "degC", "Mean of the cells", 20.0),
        Variable("plate_temperature", "degC", "Mean of the absorber", 20.0),
        Variable("outlet_temperature", "degC", "Fluid leaving the array; the stagnation temperature at no flow", 20.0),
        Variable("temperature_rise", "K", "From inlet to outlet; 0 at no flow"),
        Variable("voltage", "V", "Of one module"),
        STAGNATION,
        SUNLIGHT,
        LOSS,
    )
    streams = (Stream(),)
    statuses = {BAD_INPUT: "irradiance, wind_speed or mass_flow is negative, or specific_heat is not positive"}
    compiled = True

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 0.5 < self.max_power_current / self.short_circuit_current < 1:
            raise SettingError("max_power_current", "must lie between half and all of short_circuit_current.")
        if not 0.55 < self.max_power_voltage / self.open_circuit_voltage < 0.95:
            raise SettingError("max_power_voltage", "must lie between 55 and 95 % of open_circuit_voltage.")
        if not 0.25 < self.open_circuit_voltage / (self.cells_in_series * self.band_gap) < 1:
            volts = self.open_circuit_voltage / self.cells_in_series
            raise SettingError("cells_in_series", f"gives {volts:.2f} V for each cell, which no such cell has.")
        if self.diode().ideality < self.open_circuit_voltage / 100:
            raise SettingError("max_power_current", "no diode fits these four points. Check them with the datasheet.")
        if self.max_power_current * self.max_power_voltage > 500 * self._absorptance() * self.module_area:
            raise SettingError("module_area", "is too small for a module of this power.")
        check_tubes(self.tube_inner_diameter, self.tube_outer_diameter, self.tube_pitch)
        return self

    def _absorptance(self) -> float:
        cells = self.packing_factor * self.cell_absorptance
        return self.glass_transmittance * (cells + (1 - self.packing_factor) * self.backsheet_absorptance)

    def diode(self, clamp: bool = True) -> Diode:
        """Return the module's fitted curve. Without `clamp`, its series resistance may be negative."""
        ends = (self.short_circuit_current, self.open_circuit_voltage)
        return fit(*ends, self.max_power_current, self.max_power_voltage, clamp)

    def prepare(self, given: frozenset[str]) -> Prepared:
        derived = {"gap_voltage": self.band_gap * self.cells_in_series, "absorptance": self._absorptance()}
        notes: tuple[str, ...] = ()
        if (resistance := self.diode(clamp=False).series_resistance) < 0:
            notes = (f"the datasheet gives a series resistance of {resistance:.3g} ohm, so the fit takes 0 instead",)
        settable = ("glass_resistance", "backsheet_conductance", "insulation_resistance", "film_coefficient")
        return super().prepare(given).adding(self.diode()._asdict() | derived, settable=settable, notes=notes)

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        if min(inputs.irradiance, inputs.wind_speed, inputs.mass_flow) < 0 or inputs.specific_heat <= 0:
            return BAD_INPUT
        # Conductances in W/(m2.K). Temperatures are counted from the air's.
        wind = 5.7 + 3.8 * inputs.wind_speed
        top = 1 / (parameters.glass_resistance + 1 / wind)
        back = 1 / (parameters.insulation_resistance + 1 / wind)
        bond = parameters.backsheet_conductance
        downward = bond / (bond + top)  # The share of the laminate's heat that reaches the absorber.
        loss = downward * top + back

        # The cells' temperature is a straight line in the heat that the laminate releases.
        slope = (1 + bond * downward / loss) / (top + bond)
        power, voltage, released = _generate(parameters, inputs, 0.0, slope)
        stagnant = downward * released / loss
        inlet, area = inputs.inlet_temperature - inputs.air_temperature, parameters.modules * parameters.module_area
        rate, removal = inputs.mass_flow * inputs.specific_heat, 0.0
        if rate > 0 and area > 0 and not (parameters.bypass and (inputs.irradiance == 0 or stagnant <= inlet)):
            plate_conductance = parameters.plate_conductivity * parameters.plate_thickness
            width = fin_width(loss, plate_conductance, parameters.tube_pitch, parameters.tube_outer_diameter)
            film = math.pi * parameters.tube_inner_diameter * parameters.film_coefficient
            factor = efficiency_factor(loss, width, parameters.tube_pitch, film)
            removal = -rate / (loss * area) * math.expm1(-factor * loss * area / rate)
            slope = (1 + bond * downward * (1 - removal) / loss) / (top + bond)
            power, voltage, released = _generate(parameters, inputs, downward * removal * inlet, slope)
        gain = removal * (downward * released - loss * inlet)
        plate = (downward * released - gain) / loss
        cell = (released + bond * plate) / (top + bond)

        outputs.heat = area * gain
        outputs.electric_power = parameters.modules * power
        outputs.voltage = voltage
        outputs.cell_temperature = inputs.air_temperature + cell
        outputs.plate_temperature = inputs.air_temperature + plate
        outputs.stagnation_temperature = inputs.air_temperature + stagnant
        outputs.temperature_rise = outputs.heat / rate if rate > 0 else 0.0
        outputs.outlet_temperature = inputs.air_temperature + (
            inlet + outputs.temperature_rise if rate > 0 else stagnant
        )
        outputs.sunlight = area * inputs.irradiance
        outputs.loss = (1 - parameters.absorptance) * outputs.sunlight + area * (top * cell + back * plate)
        return 0


def _generate(parameters: Record, inputs: Record, offset: float, slope: float) -> tuple[float, float, float]:
    """Return a module's power and voltage, and the heat released in each m2 of it.

    The cells lie `offset + slope * released` above the air, and their power takes away from what is released.
    """
    absorbed = parameters.absorptance * inputs.irradiance
    if absorbed == 0:
        return 0.0, 0.0, 0.0
    guess = last_guess = last_miss = power = voltage = 0.0
    for _ in range(20):
        cell = inputs.air_temperature + offset + slope * (absorbed - guess / parameters.module_area)
        light, saturation, ideality = at_conditions(parameters, inputs.irradiance, cell)
        power, voltage = maximum_power(light, saturation, ideality, parameters.series_resistance)
        miss = power - guess
        if abs(miss) <= 1e-9 * power or miss == last_miss:
            break
        move = miss * (guess - last_guess) / (last_miss - miss) if last_miss != 0 else miss
        last_guess, last_miss, guess = guess, miss, guess + move
    return power, voltage, absorbed - power / parameters.module_area
