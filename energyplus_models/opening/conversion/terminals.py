"""Air terminals, and the lists of a zone's equipment."""

from energyplus_models.objects import same
from energyplus_models.opening.conversion.drafts import Conversion, Draft

UNCONTROLLED = "AirTerminal:SingleDuct:Uncontrolled"
CONSTANT_VOLUME = "AirTerminal:SingleDuct:ConstantVolume:NoReheat"
_UNIT = "ZoneHVAC:AirDistributionUnit"
_NETWORK = "AirflowNetwork:Distribution"
_SUFFIX = " ATInlet"


def fractions_as_schedules(conversion: Conversion) -> None:
    """The share of a load that zone equipment serves is now a schedule."""
    limits = ""
    for equipment, group, field in conversion.given("ZoneHVAC:EquipmentList", ".*_fraction"):
        if not limits:
            limits = conversion.free_name("ScheduleTypeLimits", "Share of Load")
            bounds = {"lower_limit_value": 0, "upper_limit_value": 1, "numeric_type": "Continuous"}
            conversion.add("ScheduleTypeLimits", equipment, name=limits, **bounds)
        share = group.pop(field)
        name = f"{limits} {share}"
        if name.upper() not in conversion.named("Schedule:Constant"):
            conversion.add(
                "Schedule:Constant", equipment, name=name, schedule_type_limits_name=limits, hourly_value=share
            )
        group[f"{field}_schedule_name"] = name


def replace_uncontrolled(conversion: Conversion) -> None:
    """An uncontrolled terminal had one node. Its successor has an inlet as well, and sits in a distribution unit."""
    units, outlets = {}, set()
    for terminal in conversion.of(UNCONTROLLED):
        outlet = terminal.take("zone_supply_air_node_name")
        conversion.retype(terminal, CONSTANT_VOLUME)
        terminal["air_inlet_node_name"], terminal["air_outlet_node_name"] = outlet + _SUFFIX, outlet
        sizing = "design_specification_air_terminal_sizing_object_name"
        # The unit now reports what the terminal did, so under the same name it keeps the keys of those variables.
        unit = conversion.add(
            _UNIT,
            terminal,
            name=conversion.free_name(_UNIT, terminal["name"]),
            air_distribution_unit_outlet_node_name=outlet,
            air_terminal_object_type=CONSTANT_VOLUME,
            air_terminal_name=terminal["name"],
            **{sizing: terminal.take(sizing)},
        )
        units[terminal["name"].upper()] = unit["name"]
        outlets.add(outlet.upper())
    for equipment, group, field in conversion.given("ZoneHVAC:EquipmentList", "zone_equipment_object_type"):
        if same(group[field], UNCONTROLLED):
            name = group.get("zone_equipment_name", "")
            equipment.put(group, field, _UNIT)
            equipment.put(group, "zone_equipment_name", units.get(name.upper(), name))
    if outlets:
        _feed_inlets(conversion, outlets)
        _extend_network(conversion, outlets)


def _feed_inlets(conversion: Conversion, outlets: set[str]) -> None:
    """Make whatever supplied a terminal's one node supply its new inlet."""
    lists = conversion.named("NodeList")

    def inlet(node: str) -> str:
        return node + _SUFFIX if node.upper() in outlets else node

    feeding = [
        *conversion.given("AirLoopHVAC:ZoneSplitter AirLoopHVAC:SupplyPlenum", "outlet_node_name"),
        *conversion.given("AirLoopHVAC", "demand_side_inlet_node_names"),
    ]
    for draft, holder, field in feeding:
        node_list = lists.get(holder[field].upper())
        nodes = [group["node_name"] for group in node_list.groups] if node_list else []
        if node_list and any(node.upper() in outlets for node in nodes):
            # The zone may use the same list for its own inlets, so that stays as it is.
            name = conversion.free_name("NodeList", holder[field] + _SUFFIX)
            conversion.add("NodeList", node_list, [{"node_name": inlet(node)} for node in nodes], name=name)
            draft.put(holder, field, name)
        else:
            draft.put(holder, field, inlet(holder[field]))


def _extend_network(conversion: Conversion, outlets: set[str]) -> None:
    """An airflow network needs each new inlet as a node, and a duct of next to no length across the terminal."""
    ducts = conversion.named(f"{_NETWORK}:Component:Duct")
    ends = set()
    for node in conversion.of(f"{_NETWORK}:Node"):
        if node["component_name_or_node_name"].upper() in outlets:
            ends.add(node["name"].upper())
            _copy(conversion, node)["component_name_or_node_name"] += _SUFFIX
    for link in conversion.of(f"{_NETWORK}:Linkage"):
        if link["node_2_name"].upper() not in ends:
            continue
        if link["component_name"].upper() not in ducts:
            raise conversion.refusal(link, f"it leads to an {UNCONTROLLED}, and is no duct. Put a duct between them.")
        across = _copy(conversion, link)
        link["node_2_name"] += _SUFFIX
        duct = _copy(conversion, ducts[link["component_name"].upper()])
        duct["name"] = across["component_name"] = f"{across['name']} Duct"
        across["node_1_name"] = link["node_2_name"]
        duct["duct_length"] = 1e-4
        duct["coefficient_for_local_dynamic_loss_due_to_fitting"] = 0
        duct["heat_transmittance_coefficient_u_factor_for_duct_wall_construction"] = 1e-7
        duct["overall_moisture_transmittance_coefficient_from_air_to_air"] = 1e-7


def _copy(conversion: Conversion, draft: Draft) -> Draft:
    return conversion.add(draft.kind, draft, **draft.fields | {"name": draft["name"] + _SUFFIX})


def name_reheat_inlets(conversion: Conversion) -> None:
    """Before 26.1, a fan-powered terminal repeats the inlet node of its coil."""
    for terminal in conversion.of("AirTerminal:SingleDuct:*PIU:Reheat"):
        coils = conversion.named(terminal["reheat_coil_object_type"])
        coil = coils.get(terminal["reheat_coil_name"].upper())
        if coil is None:
            raise conversion.refusal(terminal, f'its coil "{terminal["reheat_coil_name"]}" is not there. Add it.')
        terminal["reheat_coil_air_inlet_node_name"] = coil["air_inlet_node_name"]
