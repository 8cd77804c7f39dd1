"""Give a stand-in the place of old equipment in all that decides its load."""

import re

from energyplus_models.errors import ModelError
from energyplus_models.idf import Model
from energyplus_models.objects import Object, same
from energyplus_models.surveying.loops import EQUIPMENT_LISTS, SCHEME_LISTS, SCHEMES, Place, mentions

_SETPOINT, _STORAGE = f"{SCHEMES}ComponentSetpoint", f"{SCHEMES}ThermalEnergyStorage"
BY_SETPOINT = (_SETPOINT, _STORAGE)
BY_LOAD = (f"{SCHEMES}HeatingLoad", f"{SCHEMES}CoolingLoad", _SETPOINT)
"""Under these schemes a ground heat exchanger asks for flow only while it has a load."""
_OVERRIDE = "component_override_loop_supply_side_inlet_node_name"
_SETPOINT_FIELDS = {
    "object_type": "equipment_{}_object_type",
    "name": "equipment_{}_name",
    "demand_calculation_node_name": "demand_calculation_{}_node_name",
    "setpoint_node_name": "setpoint_{}_node_name",
    "flow_rate": "component_{}_flow_rate",
    "operation_type": "operation_{}_type",
}


def hand_over(model: Model, old: Place, new: Place) -> None:
    """Name `new` wherever `old` is given a load, or is shut down in favour of free cooling."""
    for storage in model.objects(_STORAGE):
        if mentions(storage, old.kind, old.name):
            _restate_storage_scheme(model, storage)
    for item in model.family(*EQUIPMENT_LISTS, SCHEMES):
        for index in mentions(item, old.kind, old.name) if item.kind != _STORAGE else ():
            item.values[index] = new.kind
    for exchanger in model.objects("HeatExchanger:FluidToFluid"):
        if same(exchanger[_OVERRIDE], old.inlet):
            exchanger[_OVERRIDE] = new.inlet


def _restate_storage_scheme(model: Model, storage: Object) -> None:
    """Put a set-point scheme in the place of an ice store's, which cannot name a stand-in but works the same way.

    The store's scheme stays, switched off, since it makes the set points.
    """
    name = f"{storage.name} by set points"
    if model.find(_SETPOINT, name):
        return
    scheme = model.add(_SETPOINT, name=name)
    for field, value in zip(storage.definition.fields, storage.values, strict=False):
        if value and (numbered := re.fullmatch(r"component_(\d+)_(\w+)", field)):
            scheme[_SETPOINT_FIELDS[numbered[2]].format(numbered[1])] = value
    for listing in model.objects(SCHEME_LISTS[0]):
        slots = [field.removesuffix("_object_type") for field in listing.definition.fields if "object_type" in field]
        for slot in slots:
            if same(listing[f"{slot}_object_type"], _STORAGE) and same(listing[f"{slot}_name"], storage.name):
                free = next((other for other in slots if not listing[f"{other}_object_type"]), None)
                if free is None:
                    raise ModelError(f"{model.name}: {listing} is full, and coupling needs one more scheme in it.")
                listing[f"{free}_object_type"], listing[f"{free}_name"] = _SETPOINT, name
                listing[f"{free}_schedule_name"] = listing[f"{slot}_schedule_name"]
                listing[f"{slot}_schedule_name"] = model.constant_schedule(0)
