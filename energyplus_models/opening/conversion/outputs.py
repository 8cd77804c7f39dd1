"""The output variables and meters that a model names, and its requests for output."""

import functools
import re
from collections.abc import Mapping

from energyplus_models.objects import number
from energyplus_models.opening.conversion.drafts import Conversion
from energyplus_models.opening.conversion.rules import Rule

_NAMING_TYPES = (
    "Output:Variable Output:Table:* Meter:* EnergyManagementSystem:Sensor UtilityCost:Tariff "
    "DemandManagerAssignmentList ElectricLoadCenter:* ExternalInterface:*:From:Variable"
)
_NAMING_FIELDS = r"(.*_)?meter_name|(output_)?variable_name|variable_or_meter_or_ems_variable_or_field_name"
_DEFINING_TYPES = "Meter:* EnergyManagementSystem:*OutputVariable PythonPlugin:OutputVariable"


def outputs_renamed(changes: Mapping[str, str]) -> Rule:
    """Variables and meters have new names. `changes` are regular expressions and their replacements, in turn."""

    @functools.cache
    def new_name(name: str) -> str:
        for old, new in changes.items():
            name = re.sub(old, new, name, flags=re.IGNORECASE)
        return name

    def rule(conversion: Conversion) -> None:
        own = conversion.named(_DEFINING_TYPES)
        named = [*conversion.given(_NAMING_TYPES, _NAMING_FIELDS), *conversion.given("Output:Meter*", "key_name")]
        for draft, holder, field in named:
            without_unit = holder[field].partition("[")[0].strip()
            if without_unit.upper() not in own:
                draft.put(holder, field, new_name(holder[field]))

    return rule


def _resource(old: str) -> str:
    """Return an expression for a resource in a meter's name, which a zone or a subcategory of that name escapes."""
    first = rf"^{old}(?=:(Facility|Building|HVAC|Plant|Zone|SpaceType)\b|:\*)"
    after_end_use = rf"(?<=:)(?<!:Zone:)(?<!:SpaceType:){old}(?=:Zone:|:SpaceType:|\s*\[|$)"
    return f"{first}|{after_end_use}"


TO_9_3 = {"^Water to Water (?=Heat Pump)": ""}
TO_9_4 = {
    "^Generator Produced Electric ": "Generator Produced AC Electric ",
    r"\bElectric (Demand |Loss )?Power\b": r"Electricity \1Rate",
    # This one was passed over when the others were renamed.
    r"(?<!^Refrigeration Zone Air Chiller Fan )\bElectric (Loss |Loss Decrement )?Energy\b": r"Electricity \1Energy",
    r"Fuel ?Oil ?#": "FuelOilNo",
    r"^Environmental Impact Natural Gas": "Environmental Impact NaturalGas",
    r"(?<= )Gas (Use )?(?=(Rate|Energy|Consumption|Mass|HHV)\b)": "NaturalGas ",
    _resource("Gas"): "NaturalGas",
}
TO_22_1 = {"ElectricEmissions:": "ElectricityEmissions:", " CO2 (?=Water Consumption)": " "}
TO_23_2 = {
    r"^District (Heating|Cooling) (Hot Water |Chilled Water )?(?=Energy|Rate|Inlet|Outlet|Mass)": r"District \1 Water ",
    r"(?<= )DistrictHeating(?= )": "DistrictHeatingWater",
    r"^(Water Heater.*|.*Other Equipment|Exterior Equipment) Steam(?= )": r"\1 DistrictHeatingSteam",
    _resource("DistrictHeating"): "DistrictHeatingWater",
    _resource("Steam"): "DistrictHeatingSteam",
}
TO_24_2 = {
    r"^Zone (?=(Exterior |Interior )?Windows Total Transmitted)": "Enclosure ",
    "Living Wall Energy Required": "Living Wall Energy Rate Required",
}
TO_25_1 = {
    r"^((Zone )?Infiltration|Zone Ventilation) (?=Air Change Rate)": r"\1 Current Density ",
    "DehumidificationLoad": "Dehumidification Load",
    "Heat Tansfer": "Heat Transfer",
}
TO_25_2 = {"Inside Faces Total Conduction": "Inside Faces Conduction"}


def join_diagnostics(conversion: Conversion) -> None:
    """A model may now have only one Output:Diagnostics."""
    requests = conversion.of("Output:Diagnostics")
    for later in requests[1:]:
        requests[0].groups += later.groups
        conversion.remove(later)


def debugging_as_choices(conversion: Conversion) -> None:
    """Output:DebuggingData took 1 for yes, and any other number for no."""
    for draft, holder, field in conversion.given("Output:DebuggingData", ".*"):
        draft.put(holder, field, "Yes" if number(holder[field]) == 1 else "No")


def space_sizing_file(conversion: Conversion) -> None:
    """The new file of space sizing is written where that of zone sizing is."""
    for draft, holder, field in conversion.given("OutputControl:Files", "output_zone_sizing"):
        draft["output_space_sizing"] = holder[field]


def specific_heat_function(conversion: Conversion) -> None:
    """The EMS function for the specific heat of air no longer takes a temperature."""
    for draft, holder, field in conversion.given("EnergyManagementSystem:*", "program_line"):
        line = re.sub(r"(?i)@CpAirFnWTdb(\s+\S+)\s+-?[\w.]+", r"@CpAirFnW\1", holder[field])
        if "@CPAIRFNWTDB" in line.upper():
            raise conversion.refusal(draft, f'in "{line}", give @CpAirFnWTdb two plain variables or numbers.')
        draft.put(holder, field, line)
