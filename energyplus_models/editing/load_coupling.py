"""The load coupling: ideal loads, coils, load profiles and taps state their demand, and get what the plant can give."""

from dataclasses import dataclass

from energyplus_models.editing import ems
from energyplus_models.engine import Point
from energyplus_models.errors import ModelError, UnknownNameError
from energyplus_models.idf import Model
from energyplus_models.objects import Object, same
from energyplus_models.surveying.coils import WATER_HEATERS, Coil, find_coils
from energyplus_models.surveying.equipment import Use
from energyplus_models.surveying.zones import CONNECTIONS, IDEAL_LOADS, ideal_load_zones, nodes_in

PROFILE, WATER_USE = "LoadProfile:Plant", "WaterUse:Equipment"
ALL = "*"
_ACTUATED = {IDEAL_LOADS: "Ideal Loads Air System", PROFILE: "Plant Load Profile"}


@dataclass(frozen=True)
class LoadLink:
    """How to exchange values with one object. Its demand is `heating` less `cooling`; a profile has only `heating`."""

    equipment: str
    ideal_loads: bool
    points: dict[str, Point]
    can_be_limited: bool = True
    """A coil or a tap cannot, and neither can what the model's own EMS sets."""
    cools: bool = False
    """Whether its `heating` is a rate of cooling."""
    uses: tuple[Use, ...] = ()
    """What it puts on the engine's meters."""
    hot_water: bool = False


def couple_loads(model: Model, names: list[str]) -> list[LoadLink]:
    """Return the links to these objects, or with `ALL` to every ideal-loads system."""
    if names == [ALL]:
        names = [item.name for item in model.objects(IDEAL_LOADS)]
        if not names:
            raise ModelError(
                f"{model.name} has no ideal loads. Add HVACTemplate:Zone:IdealLoadsAirSystem to its zones."
            )
    coils, links = find_coils(model), list[LoadLink]()
    for name in names:
        named = [coil for coil in coils if same(coil.name, name)]
        links += (
            [link for coil in named for link in _couple_coil(coil)] if named else [_couple_load(model, name, coils)]
        )
    felt = {link.ideal_loads or "set_first" in link.points for link in links}
    if len(felt) > 1:
        raise ModelError(
            f"{model.name}: one coupling serves both ideal loads or profiles, and coils or taps. Give these their own."
        )
    if any(same(coil.name, name) for coil in coils for name in names):
        note = (
            "The model's own coils and heaters go on working, and the plant is given their output as its load. Their "
            "energy is taken off the meters. A shortfall of the plant is unmet load, which the zones do not feel."
        )
        model.notes += [note] if note not in model.notes else []
    return links


def _couple_coil(coil: Coil) -> list[LoadLink]:
    rates = [{"heating": Point("variable", (coil.rate, key))} for key in coil.keys]
    return [
        LoadLink(coil.name, False, rate, False, coil.duty == "cooling", coil.uses, coil.kind in WATER_HEATERS)
        for rate in rates
    ]


def _couple_load(model: Model, name: str, coils: list[Coil]) -> LoadLink:
    candidates = model.objects(IDEAL_LOADS, PROFILE, WATER_USE)
    item = next((item for item in candidates if same(item.name, name)), None)
    if item is None:
        message = f'{model.name} has no ideal loads, coil, water heater, load profile or water use named "{name}".'
        raise UnknownNameError(message, name, [*(item.name for item in candidates), *(coil.name for coil in coils)])
    name = item.name
    if item.kind == WATER_USE:
        # The engine books a tap as district heat, unless it is on a loop, whose own heater then stays on the meters.
        on_loop = any(
            taps["inlet_node_name"] and name.upper() in map(str.upper, taps.values)
            for taps in model.objects("WaterUse:Connections")
        )
        use = Use(name, "Water Use Equipment Heating Energy", "DistrictHeatingWater", "WaterSystems")
        rate = Point("variable", ("Water Use Equipment Heating Rate", name))
        return LoadLink(
            name, False, {"heating": rate}, can_be_limited=False, uses=() if on_loop else (use,), hot_water=True
        )
    is_free = not ems.is_actuated(model, name, _ACTUATED[item.kind])
    if not is_free:
        model.warnings.append(
            f'The EMS of {model.name} sets "{name}" itself. So a shortfall of the plant is counted as unmet load, but '
            "the building does not feel it."
        )
    if item.kind == PROFILE:
        if same(item["plant_loop_fluid_type"], "Steam"):
            raise ModelError(f'{model.name}: "{name}" is a steam load. Only loads on water or brine can be coupled.')
        power = Point("variable", ("Plant Load Profile Heat Transfer Rate", name))
        points = {"heating": power, "set_first": Point("actuator", (_ACTUATED[PROFILE], "Power", name))}
        return LoadLink(name, False, points, can_be_limited=is_free)

    def variable(quantity: str) -> Point:
        return Point("variable", (f"Zone Ideal Loads {quantity}", name))

    points = {
        "heating": variable("Supply Air Total Heating Rate"),
        "cooling": variable("Supply Air Total Cooling Rate"),
        "supply_temperature": variable("Supply Air Temperature"),
        "supply_humidity": variable("Supply Air Humidity Ratio"),
        "mixed_temperature": variable("Mixed Air Temperature"),
        "mixed_humidity": variable("Mixed Air Humidity Ratio"),
        "mass_flow": variable("Supply Air Mass Flow Rate"),
        "set_flow": Point("actuator", (_ACTUATED[IDEAL_LOADS], "Air Mass Flow Rate", name)),
        "set_first": Point("actuator", (_ACTUATED[IDEAL_LOADS], "Air Temperature", name)),
        "set_second": Point("actuator", (_ACTUATED[IDEAL_LOADS], "Air Humidity Ratio", name)),
    }
    if node := _return_node(model, item):
        points["outdoor_mass_flow"] = variable("Outdoor Air Mass Flow Rate")
        points["return_temperature"] = Point("variable", ("System Node Temperature", node))
        points["return_humidity"] = Point("variable", ("System Node Humidity Ratio", node))
    uses = tuple(
        Use(name, f"Zone Ideal Loads Supply Air Total {mode} Energy", resource, mode)
        for mode, resource in (("Heating", "DistrictHeatingWater"), ("Cooling", "DistrictCooling"))
    )
    return LoadLink(name, True, points, can_be_limited=is_free, uses=uses)


def _return_node(model: Model, system: Object) -> str | None:
    """Return the zone's return node, if an ideal-loads system draws from that for want of an exhaust node."""
    zones = {name.upper(): zone for name, zone in ideal_load_zones(model).items()}
    connections = model.find(CONNECTIONS, zones.get(system.name.upper(), ""))
    if system["zone_exhaust_air_node_name"] or connections is None:
        return None
    return next(iter(nodes_in(model, connections["zone_return_air_node_or_nodelist_name"])), None)
