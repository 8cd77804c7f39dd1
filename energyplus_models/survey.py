"""Find what in a model a ground-source plant could stand in for."""

from dataclasses import dataclass
from typing import Any, Literal

from energyplus_models.errors import ModelError
from energyplus_models.idf import Model, Object, number, same
from energyplus_models.load_coupling import IDEAL_LOADS
from energyplus_models.loops import Place, places

_PRODUCERS: dict[str, tuple[Literal["heating", "cooling"], str]] = {
    "BOILER:HOTWATER": ("heating", "Boiler Heating Rate"),
    "DISTRICTHEATING:WATER": ("heating", "District Heating Water Rate"),
    "CHILLER:": ("cooling", "Chiller Evaporator Cooling Rate"),
    "DISTRICTCOOLING": ("cooling", "District Cooling Water Rate"),
}
_GROUND = "GroundHeatExchanger:System"
_GLYCOLS = {"PROPYLENEGLYCOL": "propylene_glycol", "ETHYLENEGLYCOL": "ethylene_glycol"}


@dataclass(frozen=True)
class Producer:
    """A boiler, chiller or district object. `variable` reports its output, and `shared` says if its loop has others."""

    kind: str
    name: str
    duty: Literal["heating", "cooling"]
    variable: str
    loop: str
    inlet_node: str
    supply_node: str
    shared: bool


@dataclass(frozen=True)
class Survey:
    """What was found. Each borefield is given as the settings of a `borefield` component."""

    borefields: dict[str, dict[str, Any]]
    producers: list[Producer]
    ideal_loads: list[str]


def survey(model: Model, mean_air_temperature: float) -> Survey:
    """Look through a model. The air's temperature stands in for the ground's if the model gives none."""
    supply = [place for place in places(model) if place.supply_side]
    borefields = {
        place.name: _borefield(model, place, mean_air_temperature) for place in supply if same(place.kind, _GROUND)
    }
    active = [place for place in supply if not place.kind.upper().startswith(("PIPE:", "PUMP:", "HEADEREDPUMPS:"))]
    producers = [
        Producer(
            place.kind,
            place.name,
            *reported,
            str(place.loop.Name),
            place.inlet,
            str(place.loop.obj[12]),
            sum(other.loop is place.loop for other in active) > 1,
        )
        for place in active
        for prefix, reported in _PRODUCERS.items()
        if place.loop is not None and place.kind.upper().startswith(prefix)
    ]
    return Survey(borefields, producers, [str(item.Name) for item in model.objects(IDEAL_LOADS)])


def _borefield(model: Model, place: Place, mean_air_temperature: float) -> dict[str, Any]:
    system = model.need(_GROUND, place.name, place.branch)

    def value(item: Object, index: int) -> float:
        found = number(item.obj[index]) if index < len(item.obj) else None
        if found is None:
            raise ModelError(f'{model.name}: {item.key} "{item.obj[1]}" needs a number in {item.fieldnames[index]}.')
        return found

    def named(kind: str) -> list[Object]:
        # Found by name and not by position, since fields were inserted before these in version 25.2.
        return [item for field in system.obj[9:] if (item := model.find(f"GroundHeatExchanger:{kind}", field))]

    settings: dict[str, Any]
    if sources := named("ResponseFactors"):
        table = sources[0]
        last = max(index for index, field in enumerate(table.obj) if field != "")
        pairs = [[value(table, index), value(table, index + 1)] for index in range(5, last + 1, 2)]
        ratio = number(table.obj[4]) or 0.0005
        settings = {"boreholes": int(value(table, 3)), "g_function_radius_ratio": ratio, "g_function": pairs}
        settings["short_time"] = False  # As in the engine, the table is the whole response behind a steady resistance.
    elif sources := named("Vertical:Array"):
        columns, rows, spacing = (value(sources[0], index) for index in (3, 4, 5))
        settings = {"layout": "rectangle", "rows": int(rows), "columns": int(columns), "spacing": spacing}
    elif sources := named("Vertical:Single"):
        settings = {"layout": [[value(single, 3), value(single, 4)] for single in sources]}
    else:
        raise ModelError(
            f'{model.name}: {_GROUND} "{place.name}" names no response factors, array or single boreholes. Give it one.'
        )
    if "layout" in settings and not any(same(field, "UBHWTcalc") for field in system.obj[9:]):
        settings["boundary_condition"] = "uniform_heat_rate"

    boreholes = [model.need("GroundHeatExchanger:Vertical:Properties", item.obj[2], item) for item in sources]
    # Like the engine, take the mean where the boreholes differ.
    top, length, diameter, grout, grout_capacity, pipe, pipe_capacity, outer, wall, legs = (
        sum(value(item, index) for item in boreholes) / len(boreholes) for index in range(2, 12)
    )
    return settings | {
        "length": length,
        "buried_depth": top,
        "borehole_radius": diameter / 2,
        "ground_conductivity": value(system, 7),
        "ground_heat_capacity": value(system, 8),
        "ground_temperature": _ground_temperature(model, system, mean_air_temperature),
        "pipe_outer_radius": outer / 2,
        "pipe_inner_radius": outer / 2 - wall,
        "leg_spacing": min(max(legs, outer), diameter - outer),
        "pipe_conductivity": pipe,
        "pipe_heat_capacity": pipe_capacity,
        "grout_conductivity": grout,
        "grout_heat_capacity": grout_capacity,
        **_fluid(model, place.loop),
    }


def _ground_temperature(model: Model, system: Object, mean_air_temperature: float) -> float:
    ground = model.find(str(system.obj[5]), system.obj[6])
    if ground is None or "FINITEDIFFERENCE" in ground.key.upper():
        return mean_air_temperature
    mean = number(ground.obj[5]) if len(ground.obj) > 5 else None
    monthly = [
        number(field) or 0.0 for item in model.objects("Site:GroundTemperature:Shallow") for field in item.obj[1:]
    ]
    return mean if mean is not None else sum(monthly) / len(monthly) if monthly else mean_air_temperature


def _fluid(model: Model, loop: Object) -> dict[str, Any]:
    brine = model.find("FluidProperties:GlycolConcentration", loop.User_Defined_Fluid_Type)
    if same(loop.Fluid_Type, "UserDefinedFluidType") and brine:
        glycol, fraction = _GLYCOLS.get(str(brine.Glycol_Type).upper()), number(brine.Glycol_Concentration)
        if glycol and fraction:
            return {"fluid": glycol, "glycol_fraction": fraction}
    return {"fluid": "water"}
