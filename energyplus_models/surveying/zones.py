"""Which equipment and nodes a model's zones have."""

from energyplus_models.idf import Model
from energyplus_models.objects import Object, same

CONNECTIONS, IDEAL_LOADS = "ZoneHVAC:EquipmentConnections", "ZoneHVAC:IdealLoadsAirSystem"


def equipment_list(model: Model, connections: Object) -> Object:
    """Return the list of a zone's equipment."""
    return model.need("ZoneHVAC:EquipmentList", connections["zone_conditioning_equipment_list_name"], connections)


def ideal_load_zones(model: Model) -> dict[str, str]:
    """Return the zone of each ideal-loads system."""
    return {
        entry["zone_equipment_name"]: connections["zone_name"]
        for connections in model.objects(CONNECTIONS)
        for entry in equipment_list(model, connections).groups()
        if same(entry["zone_equipment_object_type"], IDEAL_LOADS)
    }


def nodes_in(model: Model, named: str) -> list[str]:
    """Return the nodes of a field that is blank, names one node, or names a list of them."""
    listed = model.find("NodeList", named)
    return listed.listed("node_name") if listed else [named] if named else []
