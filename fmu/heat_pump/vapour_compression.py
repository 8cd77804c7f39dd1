"""A water-to-water heat pump worked out as a single-stage refrigerant cycle."""

import numpy as np

from fmu.heat_pump.core import HEATING
from fmu.heat_pump.machine import OUT_OF_RANGE, Machine, serve
from fmu.heat_pump.refrigerant import ROWS, SUPERHEATS, Refrigerant, between, locate, refrigerant
from fmu.slave import Prepared, Record, SettingError, Variable, setting
from fmu.slave.contract import KELVIN, Array

_STRIDE = 3  # The tables of compression take every third row.
_POINTS = (ROWS - 1) // _STRIDE + 1


def _state_point(name: str, where: str) -> tuple[Variable, ...]:
    return (
        Variable(f"{name}_temperature", "degC", where),
        Variable(f"{name}_enthalpy", "J/kg", "Its enthalpy"),
        Variable(f"{name}_entropy", "J/(kg.K)", "Its entropy"),
    )


class VapourCompressionHeatPump(Machine):
    """A reversible water-to-water heat pump whose COP follows from its refrigerant's cycle, with its state points.

    Its capacity is fixed, and its limits and backup heater are those of `heat_pump`. The cycle has no pressure drops,
    and all electricity enters the refrigerant. While it is off, the state points are those that it would start with.
    Evaporating and condensing temperatures are dew points.
    """

    refrigerant: str = setting("", "CoolProp's name, such as R410A, R134a, R32, R290, R407C or R717", "R410A")
    isentropic_efficiency: float = setting("", "Of the compressor with its motor", 0.7, ge=0.3, le=1)
    source_approach: float = setting("K", "From the entering brine to the refrigerant", 8.8, ge=0, le=30)
    load_approach: float = setting("K", "From the leaving water to the refrigerant", 3.0, ge=0, le=30)
    superheat: float = setting("K", "Of the vapour that enters the compressor", 3.5, ge=0, le=30)
    subcooling: float = setting("K", "Of the liquid that enters the valve", 0.0, ge=0, le=20)
    min_pressure_ratio: float = setting("", "The condensing pressure is raised to keep this", 1.5, ge=1.2, le=3)

    outputs = (
        *Machine.outputs,
        Variable("refrigerant_mass_flow", "kg/s", "Mean over the step"),
        Variable("evaporating_temperature", "degC", "At the suction pressure"),
        Variable("condensing_temperature", "degC", "At the discharge pressure"),
        Variable("suction_pressure", "Pa", "In the evaporator"),
        Variable("discharge_pressure", "Pa", "In the condenser"),
        *_state_point("suction", "State 1: vapour entering the compressor"),
        *_state_point("discharge", "State 2: vapour leaving it"),
        *_state_point("liquid", "State 3: liquid entering the valve"),
        *_state_point("expanded", "State 4: the mixture leaving it"),
    )
    statuses = {**Machine.statuses, OUT_OF_RANGE: "its cycle left the refrigerant's tables, and was held at their edge"}

    def prepare(self, given: frozenset[str]) -> Prepared:
        plain, fluid = super().prepare(given), refrigerant(self.refrigerant)
        first, last = fluid.dew_point[[0, -1]]
        for side, approach in (("source", self.source_approach), ("supply", self.load_approach)):
            if getattr(self, f"max_{side}_temperature") + approach > last:
                problem = f"is too high: {self.refrigerant} condenses up to {last:.0f} C, less the approach."
                raise SettingError(f"max_{side}_temperature", problem)
        suction = [
            np.array([np.interp(self.superheat, SUPERHEATS, row) for row in table])
            for table in (fluid.vapour_enthalpy, fluid.vapour_entropy)
        ]
        columns = ("pressure", "bubble_point", "liquid_enthalpy", "liquid_entropy")
        tables = {name: getattr(fluid, name) for name in columns} | self._compression(fluid, *suction)
        tables |= {"suction_enthalpy": suction[0], "suction_entropy": suction[1], "first": first, "last": last}
        tables |= {"dew_enthalpy": fluid.vapour_enthalpy[:, 0], "dew_entropy": fluid.vapour_entropy[:, 0]}
        tables["lowest_condensing"] = fluid.dew_point_at(self.min_pressure_ratio * fluid.pressure)
        fixed = ("isentropic_efficiency", "superheat", "min_pressure_ratio")
        settable = tuple(name for name in plain.settable if name not in fixed)
        return plain.adding(
            tables, settable=settable, notes=(f"its efficiency is assumed, as a cycle of {self.refrigerant}",)
        )

    def _compression(self, fluid: Refrigerant, enthalpy: Array, entropy: Array) -> dict[str, Array]:
        """Return the work and the discharge, with a row for each evaporating and a column for each condensing point."""
        enthalpy, entropy = enthalpy[::_STRIDE], entropy[::_STRIDE]
        work, superheats, entropies = np.zeros((3, _POINTS, _POINTS))
        for column, row in enumerate(range(0, ROWS, _STRIDE)):
            # Along the isobar, from a point far inside the dome, since some fluids are wet after compression.
            vapour_enthalpy, vapour_entropy = fluid.vapour_enthalpy[row], fluid.vapour_entropy[row]
            latent = (fluid.dew_point[row] + KELVIN) * 1e4
            isobar_enthalpy = np.insert(vapour_enthalpy, 0, vapour_enthalpy[0] - latent)
            isobar_entropy = np.insert(vapour_entropy, 0, vapour_entropy[0] - 1e4)
            ideal = np.interp(entropy, isobar_entropy, isobar_enthalpy)
            work[:, column] = (ideal - enthalpy) / self.isentropic_efficiency
            superheats[:, column] = np.interp(enthalpy + work[:, column], vapour_enthalpy, SUPERHEATS)
            entropies[:, column] = np.interp(enthalpy + work[:, column], isobar_enthalpy, isobar_entropy)
        return {"work": work, "discharge_superheat": superheats, "entropy_rise": entropies - entropy[:, None]}

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        status = serve(parameters, inputs, outputs, _capacity, _power_ratio)
        if status < 0:
            return status
        heating = outputs.heating - outputs.backup_heat
        heats = not (outputs.cooling > heating or parameters.heating_capacity == 0)
        leaving, load_rate = outputs.load_outlet_temperature, inputs.load_mass_flow * inputs.load_specific_heat
        if parameters.piped and load_rate > 0:
            leaving -= outputs.backup_heat / load_rate
        elif heats:
            leaving = min(leaving, parameters.max_supply_temperature)
        evaporating, condensing, _ = _levels(parameters, inputs.source_inlet_temperature, leaving, heats)
        low, high = _row(parameters, evaporating), _row(parameters, condensing)
        liquid = _row(parameters, condensing - parameters.subcooling)

        outputs.evaporating_temperature, outputs.condensing_temperature = evaporating, condensing
        outputs.suction_pressure = between(parameters.pressure, low)
        outputs.discharge_pressure = between(parameters.pressure, high)
        outputs.suction_temperature = evaporating + parameters.superheat
        outputs.suction_enthalpy = between(parameters.suction_enthalpy, low)
        outputs.suction_entropy = between(parameters.suction_entropy, low)
        superheat = _across(parameters, parameters.discharge_superheat, evaporating, condensing)
        outputs.discharge_temperature = condensing + superheat
        work = _across(parameters, parameters.work, evaporating, condensing)
        outputs.discharge_enthalpy = outputs.suction_enthalpy + work
        entropy_rise = _across(parameters, parameters.entropy_rise, evaporating, condensing)
        outputs.discharge_entropy = outputs.suction_entropy + entropy_rise
        outputs.liquid_temperature = between(parameters.bubble_point, liquid)
        outputs.liquid_enthalpy = outputs.expanded_enthalpy = between(parameters.liquid_enthalpy, liquid)
        outputs.liquid_entropy = between(parameters.liquid_entropy, liquid)

        boiling_enthalpy, boiling_entropy = (
            between(parameters.liquid_enthalpy, low),
            between(parameters.liquid_entropy, low),
        )
        quality = (outputs.liquid_enthalpy - boiling_enthalpy) / (
            between(parameters.dew_enthalpy, low) - boiling_enthalpy
        )
        bubble_point = between(parameters.bubble_point, low)
        outputs.expanded_temperature = bubble_point + quality * (evaporating - bubble_point)
        outputs.expanded_entropy = boiling_entropy + quality * (between(parameters.dew_entropy, low) - boiling_entropy)
        useful = (outputs.discharge_enthalpy if heats else outputs.suction_enthalpy) - outputs.liquid_enthalpy
        outputs.refrigerant_mass_flow = (heating if heats else outputs.cooling) / max(useful, 1.0)
        return status


def _row(parameters: Record, temperature: float) -> tuple[int, float]:
    return locate(temperature, parameters.first, parameters.last, ROWS)


def _across(parameters: Record, table: Array, evaporating: float, condensing: float) -> float:
    """Look up a table of compression."""
    row, share = locate(evaporating, parameters.first, parameters.last, _POINTS)
    column = locate(condensing, parameters.first, parameters.last, _POINTS)
    return (1 - share) * between(table[row], column) + share * between(table[row + 1], column)


def _levels(parameters: Record, source: float, leaving: float, heats: bool) -> tuple[float, float, int]:
    """Return the evaporating and the condensing temperature, and a status."""
    evaporating = source - parameters.source_approach if heats else leaving - parameters.load_approach
    condensing = leaving + parameters.load_approach if heats else source + parameters.source_approach
    lowest = between(parameters.lowest_condensing, _row(parameters, evaporating))
    inside = parameters.first <= evaporating and condensing <= parameters.last and lowest < parameters.last
    evaporating = min(max(evaporating, parameters.first), parameters.last)
    return evaporating, min(max(condensing, lowest), parameters.last), 0 if inside else OUT_OF_RANGE


def _capacity(parameters: Record, inputs: Record, mode: int, entering: float, nominal: float) -> float:
    return nominal


def _power_ratio(
    parameters: Record, inputs: Record, mode: int, entering: float, leaving: float, share: float
) -> tuple[float, int]:
    evaporating, condensing, status = _levels(parameters, inputs.source_inlet_temperature, leaving, mode == HEATING)
    work = _across(parameters, parameters.work, evaporating, condensing)
    suction = between(parameters.suction_enthalpy, _row(parameters, evaporating))
    effect = suction - between(parameters.liquid_enthalpy, _row(parameters, condensing - parameters.subcooling))
    return work / max(effect + work if mode == HEATING else effect, 1.0), status
