"""The load coupling: ideal loads, load profiles and taps state their demand, and get what the plant can give."""

from dataclasses import dataclass

from energyplus_models.engine import Point
from energyplus_models.errors import ModelError, UnknownNameError
from energyplus_models.idf import Model
from energyplus_models.objects import same

IDEAL_LOADS, PROFILE, WATER_USE = "ZoneHVAC:IdealLoadsAirSystem", "LoadProfile:Plant", "WaterUse:Equipment"
ALL = "*"


@dataclass(frozen=True)
class LoadLink:
    """How to exchange values with one object. Its demand is `heating` less `cooling`; a profile has only `heating`."""

    equipment: str
    ideal_loads: bool
    points: dict[str, Point]

    @property
    def water_use(self) -> bool:
        """Whether it is a tap, whose demand the engine tells but does not let us limit."""
        return "set_first" not in self.points


def couple_loads(model: Model, names: list[str]) -> list[LoadLink]:
    """Return the links to these objects, or with `ALL` to every ideal-loads system. The model needs no change."""
    if names == [ALL]:
        names = [item.name for item in model.objects(IDEAL_LOADS)]
        if not names:
            raise ModelError(
                f"{model.name} has no ideal loads. Add HVACTemplate:Zone:IdealLoadsAirSystem to its zones."
            )
    links = [_couple_load(model, name) for name in names]
    if len({link.water_use for link in links}) > 1:
        raise ModelError(f"{model.name}: one coupling serves both taps and other loads. Give the taps their own.")
    return links


def _couple_load(model: Model, name: str) -> LoadLink:
    candidates = model.objects(IDEAL_LOADS, PROFILE, WATER_USE)
    item = next((item for item in candidates if same(item.name, name)), None)
    if item is None:
        message = f'{model.name} has no ideal-loads system, load profile or water use named "{name}".'
        raise UnknownNameError(message, name, [item.name for item in candidates])
    name = item.name
    if item.kind == WATER_USE:
        return LoadLink(name, False, {"heating": Point("variable", ("Water Use Equipment Heating Rate", name))})
    if item.kind == PROFILE:
        if same(item["plant_loop_fluid_type"], "Steam"):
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
