"""What changed from each release to its neighbour on the way to the engine's. Fields that only moved need no rule."""

from energyplus_models.opening.conversion import envelope, equipment, heat_pumps, outputs, periods, tables, terminals
from energyplus_models.opening.conversion.outputs import outputs_renamed
from energyplus_models.opening.conversion.rules import (
    Rule,
    choices,
    filled,
    left_out,
    refused,
    refused_values,
    renamed,
    repeated,
    retyped,
    unused,
)
from energyplus_models.schema import Version

_FUEL_FIELDS = r"(.*_)?fuel(_use)?_type|resource(_type)?|existing_fuel_resource_name"
_FUELS = {
    "Electric|Elec": "Electricity",
    "Gas|Natural Gas": "NaturalGas",
    "PropaneGas|Propane Gas|LPG": "Propane",
    "FuelOil#1|Fuel Oil #1|Fuel Oil|DistillateOil|Distillate Oil": "FuelOilNo1",
    "FuelOil#2|Fuel Oil #2|ResidualOil|Residual Oil": "FuelOilNo2",
}
_GEOMETRY = {
    "ULC": "UpperLeftCorner",
    "LLC": "LowerLeftCorner",
    "LRC": "LowerRightCorner",
    "URC": "UpperRightCorner",
    "CCW": "Counterclockwise",
    "CW": "Clockwise",
    "Absolute|WCS|WorldCoordinateSystem": "World",
    "Local|Rel|RelativeCoordinateSystem": "Relative",
}
_REPORTS = {
    "ABUPS|BEPS": "AnnualBuildingUtilityPerformanceSummary",
    "IVRS": "InputVerificationandResultsSummary",
    "CSS": "ComponentSizingSummary",
    "SHAD": "SurfaceShadowingSummary",
    "EIO": "InitializationSummary",
}
_EQUIPMENT_GAINS = "ElectricEquipment GasEquipment HotWaterEquipment SteamEquipment OtherEquipment"
_ZONES_OR_SPACES = "zone_or_zonelist_or_space_or_spacelist_name"
_AIR_EXCHANGE = "ZoneInfiltration:DesignFlowRate ZoneVentilation:DesignFlowRate"
_ICE, _ACTUATOR = "ThermalStorage:Ice:Detailed", "EnergyManagementSystem:Actuator"
_AS_IN_25_2 = "Model it as in 25.2, or leave it out."

_FROM_8_9 = [
    periods.periods_with_years,
    envelope.controls_list_windows,
    equipment.name_outdoor_air_mixer,
    repeated("Schedule:Year"),
    unused("Boiler:HotWater", "design_water_outlet_temperature"),
    choices("WindowMaterial:ComplexShade", "layer_type", {"Venetian": "VenetianHorizontal"}),
    choices("Table:*", "curve_type", {"Exponent|BiCubic|TriQuadratic|Other": ""}),
]
_FROM_9_0 = [
    repeated("PlantEquipmentList CondenserEquipmentList"),
    refused("FaultModel:PressureSensorOffset:OutdoorAir", "Remove it."),
]
_FROM_9_1 = [
    periods.name_periods,
    tables.tables_as_lookups,
    terminals.fractions_as_schedules,
    choices("Schedule:File", "column_separator", {"Fixed": "Space"}),
    choices(_ICE, "discharging_curve_object_type", {"QuadraticLinear": "FractionDischargedLMTD"}),
    choices(_ICE, "charging_curve_object_type", {"QuadraticLinear": "FractionChargedLMTD"}),
    choices(_ICE, ".*_curve_object_type", {"CubicLinear": "LMTDMassFlow"}),
    renamed(_ICE, "object_type", "variable_specifications"),
    renamed("InternalMass ZoneProperty:UserViewFactors:*", "^zone_name", "zone_or_zonelist_name"),
    renamed("CoolingTower:SingleSpeed", "^free_convection_(?=air_flow|u_factor.*value$)", "free_convection_regime_"),
    renamed("WindowShadingControl", "_$", ""),
]
_FROM_9_2 = [
    terminals.replace_uncontrolled,
    retyped(terminals.UNCONTROLLED, terminals.CONSTANT_VOLUME),
    choices(
        "EnergyManagementSystem:InternalVariable",
        "internal_data_type",
        {f"{terminals.UNCONTROLLED} Maximum Mass Flow Rate": f"{terminals.CONSTANT_VOLUME} Maximum Mass Flow Rate"},
    ),
    retyped("HeatPump:WaterToWater:EIR:Heating", "HeatPump:PlantLoop:EIR:Heating"),
    retyped("HeatPump:WaterToWater:EIR:Cooling", "HeatPump:PlantLoop:EIR:Cooling"),
    choices("*", _FUEL_FIELDS, _FUELS),
    refused_values("OtherEquipment", "fuel_type", "Choose None, and meter the water with WaterUse:Equipment.", "Water"),
    choices("GlobalGeometryRules", ".*", _GEOMETRY),
    choices("Output:Table:SummaryReports", "report_name", _REPORTS),
    choices(
        "ShadowCalculation",
        "calculation_method",
        {"AverageOverDaysInFrequency": "Periodic", "TimestepFrequency": "Timestep"},
    ),
    choices(
        "ShadowCalculation",
        "external_shading_calculation_method",
        {"InternalCalculation": "PolygonClipping", "ScheduledShading": "Scheduled", "ImportedShading": "Imported"},
    ),
    renamed("ShadowCalculation", "^calculation_method", "shading_calculation_update_frequency_method"),
    renamed("ShadowCalculation", "^calculation_frequency", "shading_calculation_update_frequency"),
    renamed("ShadowCalculation", "^external_", ""),
    renamed("Controller:MechanicalVentilation", "^zone_name", "zone_or_zonelist_name"),
    filled("Building", "minimum_number_of_warmup_days", 6),
    outputs.specific_heat_function,
    outputs_renamed(outputs.TO_9_3),
]
_FROM_9_3 = [
    filled("ZoneHVAC:HybridUnitaryHVAC", "fan_heat_included_in_lookup_tables", "Yes"),
    unused("ZoneHVAC:HybridUnitaryHVAC", "number_of_operating_modes"),
    renamed("Curve:DoubleExponentialDecay", "coefficient3_c([45])", r"coefficient\1_c\1"),
    renamed("Meter:Custom*", "fuel_type", "resource_type"),
    repeated("Output:Diagnostics PythonPlugin:SearchPaths PythonPlugin:Variables"),
    equipment.one_network_node_each,
    outputs.join_diagnostics,
    outputs.debugging_as_choices,
    choices("PythonPlugin:OutputVariable", "resource_type", _FUELS),
    choices("PerformancePrecisionTradeoffs", "override_mode", {"Mode05": "Mode06"}),
    choices(
        _ACTUATOR,
        "actuated_component_control_type",
        {"Electric Power Level": "Electricity Rate", "Gas Power Level": "NaturalGas Rate"},
    ),
    outputs_renamed(outputs.TO_9_4),
]
_FROM_9_4 = [
    envelope.split_internal_sources,
    equipment.split_radiant_designs,
    heat_pumps.coefficients_as_curves,
    choices("ZoneAirMassFlowConservation", "adjust_zone_mixing.*", {"Yes": "AdjustMixingOnly", "No": "None"}),
    renamed("ZoneAirMassFlowConservation", "mixing_for_zone_air", "mixing_and_return_for_air"),
    left_out("Construction:AirBoundary", "solar_and_daylighting_method", "The zones share light.", "GroupedZones"),
    left_out("Construction:AirBoundary", "radiant_exchange_method", "The zones share radiation.", "GroupedZones"),
    choices("UtilityCost:Variable", "variable_type", {"Power": "Demand"}),
]
_FROM_9_5 = [
    renamed(f"People Lights {_EQUIPMENT_GAINS}", "^zone_or_zonelist_name", _ZONES_OR_SPACES),
    renamed("ZoneProperty:UserViewFactors:*", "^zone_or_zonelist_name", _ZONES_OR_SPACES),
    renamed("ZoneBaseboard:OutdoorTemperatureControlled", "^zone_name", _ZONES_OR_SPACES),
    renamed("ElectricEquipment:ITE:AirCooled", "^zone_name", "zone_or_space_name"),
    renamed("Daylighting:Controls Daylighting:ReferencePoint", "^zone_name", "zone_or_space_name"),
    renamed("Daylighting:Controls", "fraction_of_zone", "fraction_of_lights"),
    renamed("People", "zone_floor_area", "floor_area"),
    renamed("Construction:ComplexFenestrationState", "layer_3_material", "layer_3_name"),
    renamed(
        "AirConditioner:VariableRefrigerantFlow",
        "imum_outdoor_temperature_in_",
        "imum_condenser_inlet_node_temperature_in_",
    ),
    filled("AirflowNetwork:MultiZone:ReferenceCrackConditions", "reference_temperature", 20),
    choices(
        "Sizing:System Controller:MechanicalVentilation",
        "system_outdoor_air_method",
        {"VentilationRateProcedure": "Standard62.1VentilationRateProcedure"},
    ),
    choices("PerformancePrecisionTradeoffs", "override_mode", {"Mode06": "Mode07", "Mode07": "Mode08"}),
    unused("AirLoopHVAC:OutdoorAirSystem", "availability_manager_list_name"),
]
_FROM_22_1 = [
    renamed(_AIR_EXCHANGE, "^zone_or_zonelist_name", _ZONES_OR_SPACES),
    renamed("ZoneInfiltration:* ZoneVentilation:* ZoneMixing ZoneCrossMixing", "zone_name", "zone_or_space_name"),
    renamed("ZoneInfiltration:DesignFlowRate", "^flow_per_", "flow_rate_per_"),
    renamed(f"{_AIR_EXCHANGE} ZoneMixing ZoneCrossMixing", "zone_floor_area", "floor_area"),
    renamed("ZoneMixing ZoneCrossMixing", "imum_zone_temperature", "imum_receiving_temperature"),
    renamed("ZoneMixing ZoneCrossMixing", "source_zone_temperature", "source_temperature"),
    renamed(
        "Coil:Cooling:DX:CurveFit:Speed Coil:*:DX:SingleSpeed Coil:*:DX:MultiSpeed",
        "^(.*rated_.*fan_power_per_volume_flow_rate)$",
        r"2017_\1",
    ),
    unused("FuelFactors", "units_of_measure"),
    unused("FuelFactors", "energy_per_unit_factor"),
    envelope.plausible_tube_spacing,
    heat_pumps.cop_at_rated_temperatures,
]
_FROM_23_1 = [
    retyped("DistrictHeating", "DistrictHeating:Water"),
    choices("*", _FUEL_FIELDS, {"DistrictHeating": "DistrictHeatingWater", "Steam": "DistrictHeatingSteam"}),
    heat_pumps.cycling_in_coils,
    renamed("HVACTemplate:Zone:WaterToAirHeatPump", "heat_pump_time_constant", "latent_capacity_time_constant"),
    left_out("HVACTemplate:Zone:WaterToAirHeatPump", "fraction_of_on_cycle_power_use", "Cycling losses may differ."),
    renamed("Site:GroundTemperature:Undisturbed:Xing", "tempeature", "temperature"),
    renamed("Construction:ComplexFenestrationState", "absoptance", "absorptance"),
    renamed("SurfaceProperty:LocalEnvironment", "external_shading_fraction", "sunlit_fraction"),
    renamed(
        "Coil:Heating:Fuel Coil:Heating:Gas:MultiStage Coil:Heating:Desuperheater Boiler:HotWater",
        "parasitic_electric_load",
        "on_cycle_parasitic_electric_load",
    ),
    renamed("Coil:Heating:Fuel Coil:Heating:Gas:MultiStage", "^(?=parasitic_(fuel|gas)_load)", "off_cycle_"),
    renamed("EnvironmentalImpactFactors", "district_heating_efficiency", "district_heating_water_efficiency"),
    renamed("EnvironmentalImpactFactors", "^steam_", "district_heating_steam_"),
    filled("HeatPump:PlantLoop:EIR:*", "reference_coefficient_of_performance", 7.5),
    outputs_renamed(outputs.TO_23_2),
]
_FROM_23_2 = [
    equipment.effectiveness_as_curves,
    heat_pumps.no_load_flow,
    renamed(f"Lights {_EQUIPMENT_GAINS} ElectricEquipment:ITE:AirCooled", "zone_floor_area", "floor_area"),
    choices("People", "mean_radiant_temperature_calculation_type", {"ZoneAveraged": "EnclosureAveraged"}),
    unused("ComfortViewFactorAngles", "zone_name"),
]
_FROM_24_1 = [
    equipment.replace_terminal_fans,
    equipment.unsized_baseboards,
    repeated("MaterialProperty:PhaseChange MaterialProperty:VariableThermalConductivity"),
    renamed("IndoorLivingWall", "_$", ""),
    renamed("Output:IlluminanceMap ZoneCoolTower:Shower", "^zone_name", "zone_or_space_name"),
    renamed("ZoneRefrigerationDoorMixing ZoneThermalChimney", r"^zone_(\d+)_name", r"zone_or_space_name_\1"),
    renamed("ZoneThermalChimney", "through_zone", "through_inlet"),
    refused_values(
        "RoomAir:Node:AirflowNetwork:HVACEquipment",
        ".*_object_type",
        "Give the heater's whole type, which ends with PumpedCondenser or WrappedCondenser.",
        "WaterHeater:HeatPump",
    ),
    outputs.space_sizing_file,
    outputs_renamed(outputs.TO_24_2),
]
_FROM_25_1 = [
    repeated("ComfortViewFactorAngles"),
    renamed("Coil:Cooling:DX:VariableSpeed", "unit_condenser_(air_)?flow", "unit_rated_condenser_air_flow"),
    renamed("Coil:Heating:DX:VariableSpeed", r"(?<=\d_)(?=heating_capacity_function_of_air_flow)", "total_"),
    renamed("Coil:Heating:WaterToAirHeatPump:VariableSpeedEquationFit", "rated_air_flow$", "rated_air_flow_rate"),
    renamed("Coil:WaterHeating:AirToWaterHeatPump:VariableSpeed", r"^(rated_.*)_at_(speed_\d+)$", r"\2_\1"),
    renamed("Output:Table:ReportPeriod", "_$", ""),
    unused(
        "AirLoopHVAC:UnitaryHeatPump:AirToAir:MultiSpeed",
        "minimum_outdoor_dry_bulb_temperature_for_compressor_operation",
    ),
    equipment.least_deadband,
    heat_pumps.own_outdoor_nodes,
    outputs_renamed(outputs.TO_25_2),
]
_FROM_26_1 = [
    refused_values("AirTerminal:SingleDuct:ParallelPIU:Reheat", "backdraft_damper_.*", "Leave it blank."),
    terminals.name_reheat_inlets,
]
_FROM_26_2 = [
    refused("*:Instance *:Definition", "Give the gain as one object, such as People or Lights."),
    refused("Schedule:Year:Rules Schedule:Week:Rule", "Give the schedule as a Schedule:Year or Schedule:Compact."),
    refused("ConstructionAssignmentSet *ConstructionAssignments", "Name each surface's construction in the surface."),
    refused("ZoneMRTCalculation", _AS_IN_25_2),
    refused_values("Building Space", "construction_assignment_set_name", "Name each surface's construction."),
    envelope.one_absorptance,
    refused_values("MaterialProperty:VariableAbsorptance", ".*_inside_face", "Leave it blank."),
    refused_values(
        "FenestrationSurface:Detailed",
        "surface_type",
        "Choose Window or Door.",
        "FixedWindow|OperableWindow|Skylight|OverheadDoor",
    ),
    choices("SurfaceProperty:SurroundingSurfaces", "(sky|ground)_view_factor", {"Autocalculate|Autosize": ""}),
    refused_values("ZoneBaseboard:OutdoorTemperatureControlled", ".*_temperature", "Give a number.", "Auto.*"),
    unused("ZoneBaseboard:OutdoorTemperatureControlled", "design_zone_heating_setpoint"),
    refused_values("ZoneControl:Humidistat", "control_variable", "Control the relative humidity.", "Dewpoint"),
    unused("ZoneControl:Humidistat", "control_variable"),
    renamed("ZoneControl:Humidistat", "ing_setpoint", "ing_relative_humidity_setpoint"),
    refused_values("Coil:Cooling:DX:CurveFit:OperatingMode", "apply_part_load_fraction.*", "Choose No.", "Yes"),
    unused("Coil:Cooling:DX:CurveFit:OperatingMode", "apply_part_load_fraction_to_speeds_greater_than_1"),
]

STEPS: dict[Version, list[Rule]] = {
    Version(8, 9): _FROM_8_9,
    Version(9, 0): _FROM_9_0,
    Version(9, 1): _FROM_9_1,
    Version(9, 2): _FROM_9_2,
    Version(9, 3): _FROM_9_3,
    Version(9, 4): _FROM_9_4,
    Version(9, 5): _FROM_9_5,
    Version(9, 6): [outputs_renamed(outputs.TO_22_1)],
    Version(22, 1): _FROM_22_1,
    Version(22, 2): [],
    Version(23, 1): _FROM_23_1,
    Version(23, 2): _FROM_23_2,
    Version(24, 1): _FROM_24_1,
    Version(24, 2): [outputs_renamed(outputs.TO_25_1)],
    Version(25, 1): _FROM_25_1,
    Version(26, 1): _FROM_26_1,
    Version(26, 2): _FROM_26_2,
}
"""The rules that take a model of each version one release nearer to the engine's."""
