"""The load coupling: ideal-loads systems and load profiles state their demand, and get what the plant can give."""

from dataclasses import dataclass

from energyplus_models.engine import Point
from energyplus_models.errors import ModelError, UnknownNameError
from energyplus_models.idf import Model, same

IDEAL_LOADS, PROFILE = "ZoneHVAC:IdealLoadsAirSystem", "LoadProfile:Plant"
ALL = "*"


@dataclass(frozen=True)
class LoadLink:
    """How to exchange values with one object. Its demand is `heating` less `cooling`; a profile has only `heating`."""

    equipment: str
    ideal_loads: bool
    points: dict[str, Point]


def couple_loads(model: Model, names: list[str]) -> list[LoadLink]:
    """Return the links to these objects, or with `ALL` to every ideal-loads system. The model needs no change."""
    if names == [ALL]:
        names = [str(item.Name) for item in model.objects(IDEAL_LOADS)]
        if not names:
            raise ModelError(
                f"{model.name} has no ideal loads. Add HVACTemplate:Zone:IdealLoadsAirSystem to its zones."
            )
    return [_couple_load(model, name) for name in names]


def _couple_load(model: Model, name: str) -> LoadLink:
    candidates = model.objects(IDEAL_LOADS, PROFILE)
    item = next((item for item in candidates if same(item.Name, name)), None)
    if item is None:
        message = f'{model.name} has no ideal-loads system or load profile named "{name}".'
        raise UnknownNameError(message, name, [str(item.Name) for item in candidates])
    name = str(item.Name)
    if same(item.key, PROFILE):
        if same(item.Plant_Loop_Fluid_Type, "Steam"):
            raise ModelError(f'{model.name}: "{name}" is a steam load. Only loads on water or brine can be coupled.')
        power = Point("variable", ("Plant Load Profile Heat Transfer Rate", name))
        return LoadLink(
            name, False, {"heating": power, "set_first": Point("actuator", ("Plant Load Profile", "Power", name))}
        )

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
        "set_flow": Point("actuator", ("Ideal Loads Air System", "Air Mass Flow Rate", name)),
        "set_first": Point("actuator", ("Ideal Loads Air System", "Air Temperature", name)),
        "set_second": Point("actuator", ("Ideal Loads Air System", "Air Humidity Ratio", name)),
    }
    return LoadLink(name, True, points)
