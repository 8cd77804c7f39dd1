"""Read a model's own borefield as the settings of ours, and say what could not be taken over as it is."""

from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

from energyplus_models.errors import ModelError
from energyplus_models.idf import Model
from energyplus_models.objects import Object, number, same

_GLYCOLS = {"PROPYLENEGLYCOL": "propylene_glycol", "ETHYLENEGLYCOL": "ethylene_glycol"}
_MOST_GLYCOL = 0.6  # The brines' properties are known this far.
_FAMILY = "GroundHeatExchanger:"


@dataclass
class OwnBorefield:
    """`settings` are those of a `borefield` component."""

    name: str
    settings: dict[str, Any] = field(default_factory=dict)
    substitutes: dict[str, str] = field(default_factory=dict)
    """For "boreholes", "ground" or "fluid", a sentence on what stands in for the model's own."""


def read_borefield(model: Model, system: Object, loop: Object, mean_air_temperature: float) -> OwnBorefield:
    """Read a GroundHeatExchanger:System and the fluid of its loop."""
    found = OwnBorefield(system.name)
    sources = _read_layout(model, system, found)
    kinds = [
        model.need(f"{_FAMILY}Vertical:Properties", item["ghe_vertical_properties_object_name"], item)
        for item in sources
    ]
    _read_boreholes(model, kinds, found)
    found.settings["ground_conductivity"] = _value(model, system, "ground_thermal_conductivity")
    found.settings["ground_heat_capacity"] = _value(model, system, "ground_thermal_heat_capacity")
    _read_ground_temperature(model, system, mean_air_temperature, found)
    read_fluid(model, loop, found)
    return found


def _value(model: Model, item: Object, name: str) -> float:
    if (value := item.number(name)) is None:
        raise ModelError(f"{model.name}: {item} needs a number in its field {name.replace('_', ' ')}.")
    return value


def _read_layout(model: Model, system: Object, found: OwnBorefield) -> list[Object]:
    """Read the field's shape. Return the objects that give it, each of which names its boreholes' properties."""
    if name := system["ghe_vertical_responsefactors_object_name"]:
        table = model.need(f"{_FAMILY}ResponseFactors", name, system)
        pairs = [[number(value) for value in group.values()] for group in table.groups()]
        if any(None in pair for pair in pairs):
            raise ModelError(f"{model.name}: {table} needs pairs of numbers.")
        found.settings |= {
            "boreholes": int(_value(model, table, "number_of_boreholes")),
            "g_function_radius_ratio": table.number("g_function_reference_ratio"),
            "g_function": pairs,
            "short_time": False,  # As in the engine, the table is the whole response behind a steady resistance.
        }
        return [table]
    if name := system["ghe_vertical_array_object_name"]:
        sources = [array := model.need(f"{_FAMILY}Vertical:Array", name, system)]
        found.settings |= {
            "layout": "rectangle",
            "rows": int(_value(model, array, "number_of_boreholes_in_y_direction")),
            "columns": int(_value(model, array, "number_of_boreholes_in_x_direction")),
            "spacing": _value(model, array, "borehole_spacing"),
        }
    elif names := system.listed("ghe_vertical_single_object_name"):
        sources = [model.need(f"{_FAMILY}Vertical:Single", name, system) for name in names]
        found.settings["layout"] = [[_value(model, item, f"{axis}_location") for axis in "xy"] for item in sources]
    else:
        raise ModelError(f"{model.name}: {system} names no response factors, array or single boreholes. Give it one.")
    if not same(system["g_function_calculation_method"], "UBHWTcalc"):
        found.settings["boundary_condition"] = "uniform_heat_rate"
    return sources


def _read_boreholes(model: Model, boreholes: list[Object], found: OwnBorefield) -> None:
    differing = []

    def mean(name: str) -> float:
        values = [_value(model, item, name) for item in boreholes]
        if min(values) < max(values):
            differing.append(f"{name.replace('_', ' ')} ({min(values):g} to {max(values):g}, mean {fmean(values):g})")
        return fmean(values)

    diameter, outer, legs = mean("borehole_diameter"), mean("pipe_outer_diameter"), mean("u_tube_distance")
    fitted_legs = min(max(legs, outer), diameter - outer)
    for setting, name in (("length", "borehole_length"), ("buried_depth", "depth_of_top_of_borehole")):
        values = [_value(model, item, name) for item in boreholes]
        found.settings[setting] = fmean(values)
        if min(values) < max(values):
            layout = found.settings["layout"]
            layout = (
                layout
                if isinstance(layout, dict)
                else dict(zip("xy", map(list, zip(*layout, strict=True)), strict=True))
            )
            found.settings["layout"] = layout | {setting: values}
    found.settings |= {
        "borehole_radius": diameter / 2,
        "pipe_outer_radius": outer / 2,
        "pipe_inner_radius": outer / 2 - mean("pipe_thickness"),
        "leg_spacing": fitted_legs,
        "pipe_conductivity": mean("pipe_thermal_conductivity"),
        "pipe_heat_capacity": mean("pipe_thermal_heat_capacity"),
        "grout_conductivity": mean("grout_thermal_conductivity"),
        "grout_heat_capacity": mean("grout_thermal_heat_capacity"),
    }
    sentences = []
    if differing:
        sentences.append(f"Its boreholes differ in {' and '.join(differing)}, and all are given the mean.")
    if fitted_legs != legs:
        sentences.append(
            f"Legs {legs:g} m apart do not fit its pipes and borehole, and are put {fitted_legs:g} m apart."
        )
    if sentences:
        found.substitutes["boreholes"] = " ".join(sentences)


def _read_ground_temperature(model: Model, system: Object, mean_air_temperature: float, found: OwnBorefield) -> None:
    kind, name = (system[f"undisturbed_ground_temperature_model_{part}"] for part in ("type", "name"))
    ground = model.need(kind, name, system)
    mean_field = "average_soil_surface_temperature"
    temperature = ground.number(mean_field) if mean_field in ground else None
    if temperature is None and mean_field in ground:
        shallow = model.objects("Site:GroundTemperature:Shallow")
        months = [item.number(month) or 0.0 for item in shallow for month in item.definition.fields]
        temperature = fmean(months) if months else None
    if temperature is None:
        temperature = mean_air_temperature
        found.substitutes["ground"] = (
            f"Its {ground.kind} states no mean temperature, so the weather's mean of {temperature:g} C stands in. "
            "Put in your site's as ground_temperature."
        )
    found.settings["ground_temperature"] = temperature


def read_fluid(model: Model, loop: Object, found: OwnBorefield) -> None:
    """Add a loop's fluid to what was `found`."""
    found.settings["fluid"] = "water"
    if not same(loop["fluid_type"], "UserDefinedFluidType"):
        return
    brine = model.find("FluidProperties:GlycolConcentration", loop["user_defined_fluid_type"])
    glycol = _GLYCOLS.get(brine["glycol_type"].upper()) if brine else None
    fraction = (brine and brine.number("glycol_concentration")) or 0.0
    remedy = "Give its own as fluid_density, fluid_specific_heat, fluid_viscosity and fluid_conductivity."
    if glycol is None:
        found.substitutes["fluid"] = (
            f'Its fluid "{loop["user_defined_fluid_type"]}" is user-defined, and water stands in for it, which '
            f"transfers heat better and freezes at 0 C. {remedy}"
        )
    elif fraction:
        found.settings |= {"fluid": glycol, "glycol_fraction": min(fraction, _MOST_GLYCOL)}
        if fraction > _MOST_GLYCOL:
            found.substitutes["fluid"] = (
                f"Its brine has {fraction:.0%} glycol, and {_MOST_GLYCOL:.0%} stands in, the most for which we have "
                f"properties. {remedy}"
            )
