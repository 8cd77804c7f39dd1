"""Heat pumps, above all those whose coefficients and cycling losses have become curves."""

import math
import re

from energyplus_models.objects import same
from energyplus_models.opening.conversion.drafts import Conversion, Draft

_CURVES = {5: ("Curve:QuadLinear", "wxyz"), 6: ("Curve:QuintLinear", "vwxyz")}
_WIDE_LIMIT = 100  # The inputs are ratios near 1, and had no limits.
# For each duty: its capacity, and the default rated temperatures of the entering air and water in C.
_RATINGS = {"cooling": ("total_cooling_capacity", 19, 30), "heating": ("heating_capacity", 20, 20)}
_UNITS = "AirLoopHVAC:UnitarySystem AirLoopHVAC:UnitaryHeatPump:WaterToAir ZoneHVAC:WaterToAirHeatPump"
_COILS_WITH_CURVE = "Coil:*:WaterToAirHeatPump:EquationFit Coil:*:WaterToAirHeatPump:ParameterEstimation"
_COILS_WITH_TIMES = "Coil:Cooling:WaterToAirHeatPump:* Coil:Cooling:DX:VariableSpeed"
# Each setting's field in the unit, its field in the coil, and its default in the unit.
_CYCLING = (
    ("maximum_cycling_rate", "maximum_cycling_rate", "2.5"),
    ("heat_pump_time_constant", "latent_capacity_time_constant", "60"),
    ("heat_pump_fan_delay_time", "fan_delay_time", "60"),
)


def coefficients_as_curves(conversion: Conversion) -> None:
    """Move each set of an equation fit's coefficients into a curve."""
    for unit in conversion.of("Coil:*:WaterToAirHeatPump:EquationFit HeatPump:WaterToWater:EquationFit:*"):
        fields = unit.origin.definition.fields
        for quantity in (field.removesuffix("_coefficient_1") for field in fields if field.endswith("_coefficient_1")):
            values = [unit.take(field) or "0" for field in fields if re.fullmatch(rf"{quantity}_coefficient_\d", field)]
            kind, inputs = _CURVES[len(values)]
            curve: dict[str, object] = {}
            for place, (term, value) in enumerate(zip(["constant", *inputs], values, strict=True), start=1):
                curve[f"coefficient{place}_{term}"] = value
            for term in inputs:
                curve |= {f"minimum_value_of_{term}": -_WIDE_LIMIT, f"maximum_value_of_{term}": _WIDE_LIMIT}
            purpose = quantity.replace("_", " ").title()
            unit[f"{quantity}_curve_name"] = conversion.add_curve(kind, unit, purpose, **curve)


def cop_at_rated_temperatures(conversion: Conversion) -> None:
    """The COP of an autosized coil held where its curves are 1. Now it holds at the rated temperatures."""
    curves = conversion.named("Curve:QuadLinear")
    for duty, (capacity, air, water) in _RATINGS.items():
        for coil in conversion.of(f"Coil:{duty}:WaterToAirHeatPump:EquationFit"):
            if not coil[f"gross_rated_{capacity}"].upper().startswith("AUTO"):
                continue
            conversion.warn(coil, "the engine now sizes such a coil at rated temperatures, so its size may differ.")
            names = coil[f"{capacity}_curve_name"], coil[f"{duty}_power_consumption_curve_name"]
            if not all(name.upper() in curves for name in names):
                conversion.warn(coil, "its COP now counts as that at the rated temperatures. Check that it is.")
                continue
            output, power = (_at_rating(conversion, curves[name.upper()], air, water) for name in names)
            if output <= 0 or power <= 0:
                reason = f"its curves are not positive for air at {air} C and water at {water} C. Give its capacity."
                raise conversion.refusal(coil, reason)
            field = f"gross_rated_{duty}_cop"
            coil[field] = f"{conversion.number(coil, coil[field]) * output / power:.12g}"


def _at_rating(conversion: Conversion, curve: Draft, air: float, water: float) -> float:
    """Return a curve's value at the rated flows. It takes temperatures as ratios to 10 C, in kelvins."""
    inputs = {"constant": 1, "w": (air + 273.15) / 283.15, "x": (water + 273.15) / 283.15, "y": 1, "z": 1}
    terms = enumerate(inputs.items(), start=1)
    return sum(value * conversion.number(curve, curve[f"coefficient{place}_{term}"]) for place, (term, value) in terms)


def cycling_in_coils(conversion: Conversion) -> None:
    """Move a unit's settings for cycling to its coils, and give those a curve of part-load losses."""
    usual = {in_coil: default for _, in_coil, default in _CYCLING}
    of_coil = {}
    for unit in conversion.of(_UNITS):
        settings = {in_coil: unit.take(in_unit) or default for in_unit, in_coil, default in _CYCLING}
        unit.take("fraction_of_on_cycle_power_use")  # Only the coils that are warned of below used it.
        for duty in ("heating", "cooling"):
            of_coil[unit[f"{duty}_coil_object_type"].upper(), unit[f"{duty}_coil_name"].upper()] = settings
    for coil in conversion.of(_COILS_WITH_TIMES):
        for field, value in of_coil.get((coil.kind.upper(), coil["name"].upper()), {}).items():
            coil[field] = value
    for coil in conversion.of(_COILS_WITH_CURVE):
        loss = _degradation(conversion, coil, of_coil.get((coil.kind.upper(), coil["name"].upper()), usual))
        line = {"coefficient1_constant": 1 - loss, "coefficient2_x": loss}
        limits = {"minimum_value_of_x": 0, "maximum_value_of_x": 1}
        curve = conversion.add_curve("Curve:Linear", coil, "Part Load Fraction", **line, **limits)
        coil["part_load_fraction_correlation_curve_name"] = curve
        conversion.warn(
            coil,
            "cycling losses now follow a straight line, worked out from the unit's cycling rate and time constant. "
            "Its fraction_of_on_cycle_power_use no longer counts.",
        )


def _degradation(conversion: Conversion, coil: Draft, settings: dict[str, str]) -> float:
    """Return the share of efficiency that is lost at no load, for a capacity that rises with a first-order lag."""
    cycles_per_second = conversion.number(coil, settings["maximum_cycling_rate"]) / 3600
    lag_over_run = 4 * cycles_per_second * conversion.number(coil, settings["latent_capacity_time_constant"])
    return lag_over_run * (1 - math.exp(-1 / lag_over_run)) if lag_over_run > 0 else 0.0


def no_load_flow(conversion: Conversion) -> None:
    """Only a unit with a variable-speed DX coil ran at its lowest speed without load. That is now the default."""
    units = "AirLoopHVAC:UnitarySystem ZoneHVAC:PackagedTerminal* ZoneHVAC:WaterToAirHeatPump"
    for unit in conversion.of(units):
        duties = ("heating", "cooling")
        variable = any(same(unit[f"{duty}_coil_object_type"], f"Coil:{duty}:DX:VariableSpeed") for duty in duties)
        unit["no_load_supply_air_flow_rate_control_set_to_low_speed"] = "Yes" if variable else "No"


def own_outdoor_nodes(conversion: Conversion) -> None:
    """The engine reports air-source heat pumps that share their nodes, so all but the first get copies."""
    outdoor_nodes, used = conversion.named("OutdoorAir:Node"), set()
    for pump in conversion.of("HeatPump:PlantLoop:EIR:*"):
        if not same(pump["condenser_type"], "AirSource"):
            continue
        for field in ("source_side_inlet_node_name", "source_side_outlet_node_name"):
            node = pump[field].upper()
            if node in used:
                pump[field] = f"{pump[field]} of {pump['name']}"
                if original := outdoor_nodes.get(node):
                    conversion.add("OutdoorAir:Node", pump, **original.fields | {"name": pump[field]})
                elif "inlet" in field:
                    conversion.add("OutdoorAir:Node", pump, name=pump[field])
            used.add(node)
