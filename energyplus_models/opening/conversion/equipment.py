"""Other equipment that was split or replaced."""

from energyplus_models.objects import number, same
from energyplus_models.opening.conversion.drafts import Conversion, Draft
from energyplus_models.schema import definitions

_RADIANT = (
    "ZoneHVAC:Baseboard:RadiantConvective:Water ZoneHVAC:Baseboard:RadiantConvective:Steam "
    "ZoneHVAC:LowTemperatureRadiant:VariableFlow ZoneHVAC:LowTemperatureRadiant:ConstantFlow"
)
_LEAST_DEADBAND = 1e-4  # K. The engine took this in place of none.


def name_outdoor_air_mixer(conversion: Conversion) -> None:
    """An airflow network had one air loop, and so one mixer, which its outdoor and relief air must now name."""
    mixers = conversion.of("OutdoorAir:Mixer")
    for flow in conversion.of("AirflowNetwork:Distribution:Component:*AirFlow"):
        if not mixers:
            raise conversion.refusal(flow, "the model has no OutdoorAir:Mixer for it. Add one, or remove this object.")
        flow["outdoor_air_mixer_name"] = mixers[0]["name"]
        if len(mixers) > 1:
            conversion.warn(flow, "it must now name its OutdoorAir:Mixer, and is given the model's first.")


def one_network_node_each(conversion: Conversion) -> None:
    """Only one node of an airflow network may now stand for a node of an air loop: that of its fan or coil, if any."""
    ducts = conversion.named("AirflowNetwork:Distribution:Component:Duct")
    links = conversion.of("AirflowNetwork:Distribution:Linkage")
    components = [link for link in links if link["component_name"].upper() not in ducts]
    at_component = {link[end].upper() for link in components for end in ("node_1_name", "node_2_name")}
    nodes, taken = conversion.of("AirflowNetwork:Distribution:Node"), set()
    for node in sorted(nodes, key=lambda node: node["name"].upper() not in at_component):
        named = node["component_name_or_node_name"].upper()
        if named and named in taken:
            node["component_name_or_node_name"] = ""
            conversion.warn(node, "another node of the network stands for the same one, so this is now a junction.")
        taken.add(named)


def split_radiant_designs(conversion: Conversion) -> None:
    """The settings that radiant units can share have moved to an object of their own."""
    for unit in conversion.of(_RADIANT):
        kind = f"{unit.kind}:Design"
        shared = [field for field in definitions()[kind.upper()].fields if field != "name"]
        settings = {field: unit.take(field) for field in shared}
        unit["design_object"] = conversion.add(kind, unit, name=f"{unit['name']} Design", **settings)["name"]


def effectiveness_as_curves(conversion: Conversion) -> None:
    """A heat exchanger's effectiveness lay on a line through its values at 75 % and 100 % of the flow."""
    for exchanger in conversion.of("HeatExchanger:AirToAir:SensibleAndLatent"):
        for heat in ("sensible", "latent"):
            for duty in ("heating", "cooling"):
                _effectiveness_curve(conversion, exchanger, heat, duty)


def _effectiveness_curve(conversion: Conversion, exchanger: Draft, heat: str, duty: str) -> None:
    at_full = conversion.number(exchanger, exchanger[f"{heat}_effectiveness_at_100_{duty}_air_flow"] or "0")
    at_part = conversion.number(exchanger, exchanger.take(f"{heat}_effectiveness_at_75_{duty}_air_flow") or "0")
    if at_part == at_full:
        return
    if not at_full:
        reason = f"its {heat} effectiveness in {duty} is 0 at full flow, but not at 75 %. Give both, or neither."
        raise conversion.refusal(exchanger, reason)
    slope = (1 - at_part / at_full) / 0.25
    exchanger[f"{heat}_effectiveness_of_{duty}_air_flow_curve_name"] = conversion.add_curve(
        "Curve:Linear",
        exchanger,
        f"{heat} {duty} Effectiveness".title(),
        coefficient1_constant=1 - slope,
        coefficient2_x=slope,
        minimum_value_of_x=0,
        maximum_value_of_x=10,
        minimum_curve_output=0,
    )


def replace_terminal_fans(conversion: Conversion) -> None:
    """The terminal of a VRF system can no longer have a Fan:VariableVolume."""
    fans = conversion.named("Fan:VariableVolume")
    for terminal in conversion.of("ZoneHVAC:TerminalUnit:VariableRefrigerantFlow"):
        if same(terminal["supply_air_fan_object_type"], "Fan:VariableVolume"):
            terminal["supply_air_fan_object_type"] = "Fan:SystemModel"
            if fan := fans.pop(terminal["supply_air_fan_object_name"].upper(), None):
                _as_system_model(conversion, fan)


def _as_system_model(conversion: Conversion, fan: Draft) -> None:
    conversion.retype(fan, "Fan:SystemModel")
    fan["design_maximum_air_flow_rate"] = fan.take("maximum_flow_rate")
    fan["design_pressure_rise"] = fan.take("pressure_rise")
    fan["motor_in_air_stream_fraction"] = fan.take("motor_in_airstream_fraction")
    fan["speed_control_method"] = "Continuous"
    fan["design_electric_power_consumption"] = "Autosize"
    fan["design_power_sizing_method"] = "TotalEfficiencyAndPressure"
    fan["electric_power_minimum_flow_rate_fraction"] = _least_fan_fraction(conversion, fan)
    terms = ("constant", "x", "x_2", "x_3", "x_4")
    curve = {
        f"coefficient{place}_{term}": fan.take(f"fan_power_coefficient_{place}") or "0"
        for place, term in enumerate(terms, start=1)
    }
    fan["electric_power_function_of_flow_fraction_curve_name"] = conversion.add_curve(
        "Curve:Quartic", fan, "Power", **curve, minimum_value_of_x=0, maximum_value_of_x=1, minimum_curve_output=0
    )


def _least_fan_fraction(conversion: Conversion, fan: Draft) -> float:
    fraction = conversion.number(fan, fan.take("fan_power_minimum_flow_fraction") or "0.25")
    least_flow = conversion.number(fan, fan.take("fan_power_minimum_air_flow_rate") or "0")
    if not same(fan.take("fan_power_minimum_flow_rate_input_method"), "FixedFlowRate"):
        return fraction
    if most_flow := number(fan["design_maximum_air_flow_rate"]):
        return least_flow / most_flow
    if least_flow:
        conversion.warn(
            fan, "the least flow for its power is left out, since its share of an autosized one is unknown."
        )
    return 0.0


def least_deadband(conversion: Conversion) -> None:
    """A stratified chilled-water tank can no longer state a dead band of nothing."""
    for tank, holder, field in conversion.given("ThermalStorage:ChilledWater:Stratified", "deadband_.*"):
        if conversion.number(tank, holder[field]) < _LEAST_DEADBAND:
            tank[field] = _LEAST_DEADBAND


def unsized_baseboards(conversion: Conversion) -> None:
    """A baseboard of given UA and flow makes no use of its capacity, but now needs zone sizing if that is autosized."""
    zones_are_sized = any(
        same(item["do_zone_sizing_calculation"], "Yes") for item in conversion.of("SimulationControl")
    )
    if zones_are_sized and conversion.of("Sizing:Zone HVACTemplate:Zone:*"):
        return
    for baseboard in conversion.of("ZoneHVAC:Baseboard:Convective:Water"):
        sizes = [number(baseboard[field]) for field in ("u_factor_times_area_value", "maximum_water_flow_rate")]
        if None not in sizes and number(baseboard["heating_design_capacity"]) is None:
            baseboard["heating_design_capacity"] = 0
