"""The room of Minaei and Maerefat (2016), with ideal loads: 8 m by 6 m, with two windows to the south.

Its geometry, materials, gains and hours are theirs. The layers' thicknesses, the floor, the glass and the settings are
assumed, since they give none.
"""

from energyplus_models.objects import object_text

NAME = "room"
# Thickness, conductivity, density and specific heat.
_MATERIALS = {
    "Gypsum": (0.02, 0.3, 800, 1000),
    "Concrete": (0.20, 1.4, 2300, 960),
    "Stone": (0.02, 2.9, 2590, 880),
    "Asphalt": (0.03, 0.7, 2100, 920),
}
_INSULATION = {1: 0.0, 2: 0.0, 3: 0.025, 4: 0.05}  # m of polystyrene, by envelope
_WIDTH, _DEPTH, _HEIGHT = 8, 6, 2.7


def room_text(envelope: int, use: str, heating_setpoint: float, cooling_setpoint: float) -> str:
    """Return the model. Envelope 1 has single glazing, 2 double, and 3 and 4 insulation too."""

    def schedule(name: str, in_use: float, idle: float) -> tuple[object, ...]:
        hours = ("Until: 08:00", idle, "Until: 18:00", in_use, "Until: 24:00", idle)
        day = hours if use == "office" else ("Until: 24:00", in_use)
        return ("Schedule:Compact", name, "Any", "Through: 12/31", "For: AllDays", *day)

    materials = _MATERIALS | (
        {"Polystyrene": (_INSULATION[envelope], 0.037, 35, 1300)} if _INSULATION[envelope] else {}
    )
    inner = [name for name in ("Concrete", "Polystyrene", "Gypsum") if name in materials]
    objects: list[tuple[object, ...]] = [
        ("Version", 25.2),
        ("SimulationControl", "No", "No", "No", "No", "Yes"),
        ("Building", "Room", 0, "Country", 0.04, 0.4, "FullInteriorAndExterior", 25, 6),
        ("Timestep", 6),
        ("GlobalGeometryRules", "LowerLeftCorner", "Counterclockwise", "World"),
        ("RunPeriod", "Year", 1, 1, "", 12, 31, "", "Sunday", "No", "No", "No", "Yes", "Yes"),
        ("Site:GroundTemperature:BuildingSurface", *[18] * 12),
        *(
            ("Material", name, "Smooth" if name == "Gypsum" else "Rough", *values, 0.9, 0.7, 0.7)
            for name, values in materials.items()
        ),
        (
            "WindowMaterial:Glazing",
            "Pane",
            "SpectralAverage",
            "",
            0.003,
            0.837,
            0.075,
            0.075,
            0.898,
            0.081,
            0.081,
            0,
            0.84,
            0.84,
            0.9,
        ),
        ("WindowMaterial:Gas", "Gap", "Air", 0.013),
        ("Construction", "Glazing", *(["Pane"] if envelope == 1 else ["Pane", "Gap", "Pane"])),
        ("Construction", "Wall", "Stone", *inner),
        ("Construction", "Roof", "Asphalt", *inner),
        ("Construction", "Floor", "Concrete"),
        ("Zone", "Room"),
        ("Wall:Exterior", "South", "Wall", "Room", "", 180, 90, 0, 0, 0, _WIDTH, _HEIGHT),
        ("Wall:Adiabatic", "East", "Wall", "Room", "", 90, 90, _WIDTH, 0, 0, _DEPTH, _HEIGHT),
        ("Wall:Adiabatic", "North", "Wall", "Room", "", 0, 90, _WIDTH, _DEPTH, 0, _WIDTH, _HEIGHT),
        ("Wall:Adiabatic", "West", "Wall", "Room", "", 270, 90, 0, _DEPTH, 0, _DEPTH, _HEIGHT),
        ("Roof", "Top", "Roof", "Room", "", 180, 0, 0, 0, _HEIGHT, _WIDTH, _DEPTH),
        ("Floor:GroundContact", "Bottom", "Floor", "Room", "", 180, 180, 0, _DEPTH, 0, _WIDTH, _DEPTH),
        *(("Window", f"Window at {x} m", "Glazing", "South", "", 1, x, 0.2, 3, 2) for x in (0.5, 4.5)),
        ("ScheduleTypeLimits", "Any"),
        ("Schedule:Constant", "Always", "Any", 1),
        ("Schedule:Constant", "Activity", "Any", 120),
        schedule("In Use", 1, 0),
        schedule("Heating", heating_setpoint, -60),
        schedule("Cooling", cooling_setpoint, 100),
        ("People", "Occupant", "Room", "In Use", "People", 1, "", "", 0.3, "autocalculate", "Activity"),
        ("Lights", "Lights", "Room", "In Use", "LightingLevel", 240, "", "", 0, 0.4, 0.2),
        ("ElectricEquipment", "Appliances", "Room", "In Use", "EquipmentLevel", 250, "", "", 0, 0.3),
        (
            "ZoneInfiltration:DesignFlowRate",
            "Air Change",
            "Room",
            "Always",
            "AirChanges/Hour",
            "",
            "",
            "",
            0.5,
            1,
            0,
            0,
            0,
        ),
        ("ScheduleTypeLimits", "Control", 0, 4, "Discrete"),
        ("Schedule:Constant", "Dual", "Control", 4),
        ("ThermostatSetpoint:DualSetpoint", "Set Points", "Heating", "Cooling"),
        ("ZoneControl:Thermostat", "Thermostat", "Room", "Dual", "ThermostatSetpoint:DualSetpoint", "Set Points"),
        ("ZoneHVAC:EquipmentConnections", "Room", "Equipment", "Room Supply", "", "Room Air", "Room Return"),
        (
            "ZoneHVAC:EquipmentList",
            "Equipment",
            "SequentialLoad",
            "ZoneHVAC:IdealLoadsAirSystem",
            "Room Ideal Loads",
            1,
            1,
        ),
        ("ZoneHVAC:IdealLoadsAirSystem", "Room Ideal Loads", "", "Room Supply", *[""] * 14, "None", "", "None"),
        ("Output:Variable", "Room", "Zone Mean Air Temperature", "Hourly"),
    ]
    return "".join(object_text(*fields) for fields in objects)
