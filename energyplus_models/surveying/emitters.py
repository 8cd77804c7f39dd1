"""Whether a hot loop's emitters could do with cooler water."""

from energyplus_models.idf import Model
from energyplus_models.objects import Object, same
from energyplus_models.surveying.loops import Loop

RATED_BASEBOARD = "ZoneHVAC:Baseboard:RadiantConvective:Water"
_FLOW = "maximum_water_flow_rate"
_SIZED_BY = {
    "COIL:HEATING:WATER": (_FLOW, "u_factor_times_area_value"),
    "ZONEHVAC:BASEBOARD:CONVECTIVE:WATER": (_FLOW, "u_factor_times_area_value"),
    RATED_BASEBOARD.upper(): (_FLOW,),
    "AIRTERMINAL:SINGLEDUCT:CONSTANTVOLUME:FOURPIPEBEAM": ("design_hot_water_volume_flow_rate",),
    "ZONEHVAC:LOWTEMPERATURERADIANT:VARIABLEFLOW": ("maximum_hot_water_flow",),
    "ZONEHVAC:LOWTEMPERATURERADIANT:CONSTANTFLOW": (),
}
"""The equipment that heats rooms, with the fields that the engine must size for it to follow a new design."""


def heats_only_rooms(loop: Loop) -> bool:
    """Say whether all that the loop serves needs less heat in mild weather, as a tank or a process does not."""
    return all(place.kind.upper() in _SIZED_BY for place in loop.loads)


def fixed_emitters(model: Model, loop: Loop) -> list[str]:
    """Return the names of the loop's loads that would not be sized anew for cooler water."""
    emitters = [(place, model.find(place.kind, place.name)) for place in loop.loads]
    return [place.name for place, item in emitters if item is None or not _is_autosized(item)]


def _is_autosized(item: Object) -> bool:
    if item.kind.upper() not in _SIZED_BY:
        return False
    fields = _SIZED_BY[item.kind.upper()]
    if "performance_input_method" in item and same(item["performance_input_method"], "NominalCapacity"):
        fields = (_FLOW, "rated_capacity")
    return all(item.number(field) is None for field in fields)
