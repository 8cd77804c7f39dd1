"""A gas station as a hot-water loop: the gas's duty is a load profile, and the line heater a boiler.

A pipe ahead of the boiler marks the place of the ground plant. The loop carries heat and nothing else, so it has no
pump heat, no losses and next to no water, and its temperature is not that of the gas.
"""

from energyplus_models.engine import Point
from energyplus_models.objects import object_text

GROUND_PLANT, _DUTY, _BOILER = "Ground plant", "Gas duty", "Line heater"
WEATHER = "USA_IL_Chicago-OHare.Intl.AP.725300_TMY3.epw"
"""The engine runs only with weather, though none of it reaches this model."""
SET_DUTY = Point("actuator", ("Plant Load Profile", "Power", _DUTY))
READINGS = {
    "boiler_heat": Point("variable", ("Boiler Heating Rate", _BOILER)),
    "fuel_power": Point("variable", ("Boiler NaturalGas Rate", _BOILER)),
}
_FLOW = 0.25  # m3/s. A duty of 50 MW cools it by 50 K.
_VOLUME = 1e-3  # m3
_SUPPLY_TEMPERATURE = 80.0
_CAPACITY = 1e8  # W. What the real burner cannot give is left out of the duty.


def station_text(efficiency: float) -> str:
    """Return the model, with a line heater of this efficiency."""
    pump = ("Pump:ConstantSpeed", "Pump", "Supply inlet", "Pump outlet")
    ground = ("Pipe:Adiabatic", GROUND_PLANT, "Pump outlet", "Heater inlet")
    boiler = ("Boiler:HotWater", _BOILER, "Heater inlet", "Supply outlet")
    duty = ("LoadProfile:Plant", _DUTY, "Demand inlet", "Demand outlet")
    sides = [item for side in ("Supply", "Demand") for item in (f"{side} inlet", f"{side} outlet", side, "")]
    objects: list[tuple[object, ...]] = [
        ("Version", 25.2),
        ("SimulationControl", "No", "No", "No", "No", "Yes"),
        ("Building", "Station", 0, "Country", 0.04, 0.4, "MinimalShadowing", 1, 1),
        ("Timestep", 4),
        ("GlobalGeometryRules", "LowerLeftCorner", "Counterclockwise", "World"),
        ("RunPeriod", "Year", 1, 1, "", 12, 31, "", "Sunday", "No", "No", "No", "No", "No"),
        ("ScheduleTypeLimits", "Any"),
        ("Schedule:Constant", "Always", "Any", 1),
        ("Schedule:Constant", "Set in each step", "Any", 0),
        ("Schedule:Constant", "Supply temperature", "Any", _SUPPLY_TEMPERATURE),
        ("PlantLoop", "Bath", "Water", "", "Operation", "Supply outlet", 100, 3, _FLOW, 0, _VOLUME, *sides),
        ("SetpointManager:Scheduled", "Bath set point", "Temperature", "Supply temperature", "Supply outlet"),
        ("BranchList", "Supply", "Supply branch"),
        ("BranchList", "Demand", "Demand branch"),
        ("Branch", "Supply branch", "", *pump, *ground, *boiler),
        ("Branch", "Demand branch", "", *duty),
        (*pump, _FLOW, 0, 0, 1, 0, "Continuous"),
        ground,
        (*boiler[:2], "NaturalGas", _CAPACITY, efficiency, "", "", _FLOW, 0, 1, 1, *boiler[2:], 100, "ConstantFlow"),
        (*duty, "Set in each step", _FLOW, "Always"),
        (
            "PlantEquipmentOperationSchemes",
            "Operation",
            "PlantEquipmentOperation:ComponentSetpoint",
            "Burner",
            "Always",
        ),
        ("PlantEquipmentOperation:ComponentSetpoint", "Burner", *boiler, _FLOW, "Heating"),
        ("Output:Meter", "NaturalGas:Facility", "Monthly"),
    ]
    return "".join(object_text(*fields) for fields in objects)
