"""What the rules of conversion make of objects. Expected values follow from each release's input rules, or by hand."""

import math

import pytest

from energyplus_models.errors import ModelError
from energyplus_models.objects import new_object
from energyplus_models.opening.conversion import convert
from energyplus_models.opening.reading import read_objects
from energyplus_models.schema import Version


class Converted:
    """A fragment of a model after conversion. Its parts are IDF text, or a type and its fields by name."""

    def __init__(self, version, *parts):
        version = Version(*map(int, version.split(".")))
        texts = [
            part if isinstance(part, str) else new_object(part[0], (), version, **part[1]).text() for part in parts
        ]
        self.warnings = []
        objects = read_objects("".join(texts), "m.idf", version)
        self.objects, self.notes = convert(objects, version, "m.idf", self.warnings)

    def all(self, kind):
        return [item for item in self.objects if item.kind == kind]

    def one(self, kind, name=None):
        (found,) = (item for item in self.all(kind) if name in (None, item.name))
        return found


@pytest.mark.parametrize(
    ("fields", "years", "weekday", "warning"),
    [
        ("1,1,12,31,Tuesday", ["", ""], "Tuesday", None),
        ("1,1,12,31,UseWeatherFile", ["", ""], "", "1 January is a Sunday"),
        ("1,1,12,31,Tuesday,,,,,,3", ["2019", "2021"], "Tuesday", None),  # 2019 began on a Tuesday.
        ("10,1,3,31,,,,,,,1,,2010", ["2010", "2011"], "", None),
        ("1,1,12,31,Monday,,,,,,1,,2019", ["2019", "2019"], "", "follows from the year"),
        ("6,1,8,31,Thursday,,,,,,2", ["2017", "2018"], "Thursday", "days in between"),
    ],
)
def test_run_periods_get_years_and_a_name(fields, years, weekday, warning):
    model = Converted("8.9", f"RunPeriod,,{fields};")
    period = model.one("RunPeriod", "Run Period")
    assert [period["begin_year"], period["end_year"]] == years
    assert period["day_of_week_for_start_day"] == weekday
    assert [warning in text for text in model.warnings] == ([True] if warning else [])


def test_each_zone_gets_a_shading_control_that_lists_its_windows():
    model = Converted(
        "8.9",
        "Wall:Exterior,North,C,A;Wall:Exterior,South,C,B;Daylighting:Controls,Light,B;",
        "Window,W1,G,North,Blind;GlazedDoor,W2,G,South,Blind;Window,W3,G,North,BLIND;Window,W4,G,North;",
        "WindowProperty:ShadingControl,Blind,InteriorBlind,Shaded,AlwaysOn;",
        "WindowProperty:ShadingControl,Idle,InteriorBlind,Shaded,AlwaysOn;",
    )
    first, second = model.all("WindowShadingControl")
    assert (first["zone_name"], first.listed("fenestration_surface_name")) == ("A", ["W1", "W3"])
    assert (second.name, second["daylighting_control_object_name"]) == ("Blind-B", "Light")
    assert second["construction_with_shading_name"] == "Shaded"
    assert '"Idle": no window uses this control' in model.warnings[0]


def lookup(model):
    axes = [list(map(float, axis.listed("value"))) for axis in model.all("Table:IndependentVariable")]
    return axes, list(map(float, model.one("Table:Lookup", "T").listed("output_value")))


def test_the_points_of_a_table_are_sorted_into_a_grid():
    head = "Table:TwoIndependentVariables,T,,LinearInterpolationOfTable,,,,,,,,,,10,,"
    model = Converted("9.1", head + "2,5,25, 1,6,16, 1,5,15, 2,6,26;")
    assert lookup(model) == ([[1, 2], [5, 6]], [15, 16, 25, 26])
    assert model.one("Table:Lookup")["normalization_divisor"] == "10"
    assert not model.warnings
    with pytest.raises(ModelError, match="do not fill a grid"):
        Converted("9.1", head + "2,5,25, 1,6,16, 1,5,15;")


def test_a_table_of_matrices_is_read_in_its_sort_orders():
    # The digits of each output are its three inputs.
    head = "Table:MultiVariableLookup,T,,,,,,Descending,Ascending" + "," * 23
    model = Converted("9.1", head + "3, 2,2,2, 1,2, 3,4, 5,6,  5, 235,135,245,145,  6, 236,136,246,146;")
    assert lookup(model) == ([[1, 2], [3, 4], [5, 6]], [135, 136, 145, 146, 235, 236, 245, 246])
    assert "cubic splines" in model.warnings[0]


def test_an_uncontrolled_terminal_gets_an_inlet_and_a_unit():
    model = Converted(
        "9.1",
        "AirTerminal:SingleDuct:Uncontrolled,T,,Supply,0.5;AirLoopHVAC:ZoneSplitter,S,In,SUPPLY,Other;",
        "ZoneHVAC:EquipmentList,E,,AirTerminal:SingleDuct:Uncontrolled,T,1,1,0.4,;NodeList,Inlets,Supply;",
        ("AirLoopHVAC", {"name": "Loop", "demand_side_inlet_node_names": "Inlets"}),
    )
    terminal = model.one("AirTerminal:SingleDuct:ConstantVolume:NoReheat")
    inlet = terminal["air_inlet_node_name"]
    assert (terminal["air_outlet_node_name"], terminal["maximum_air_flow_rate"]) == ("Supply", "0.5")
    assert model.one("AirLoopHVAC:ZoneSplitter").listed("outlet_node_name") == ["SUPPLY ATInlet", "Other"]
    assert model.one("NodeList", "Inlets").listed("node_name") == ["Supply"]
    assert model.one("NodeList", model.one("AirLoopHVAC")["demand_side_inlet_node_names"]).values[1:] == [inlet]
    (entry,) = model.one("ZoneHVAC:EquipmentList").groups()
    unit = model.one(entry["zone_equipment_object_type"], entry["zone_equipment_name"])
    assert (unit.kind, unit["air_terminal_name"]) == ("ZoneHVAC:AirDistributionUnit", "T")
    share = model.one("Schedule:Constant", entry["zone_equipment_sequential_cooling_fraction_schedule_name"])
    assert share["hourly_value"] == "0.4"


def test_cycling_settings_move_to_the_coil_and_give_its_curve():
    kind = "Coil:Cooling:WaterToAirHeatPump:EquationFit"
    unit = {"cooling_coil_object_type": kind, "cooling_coil_name": "c", "maximum_cycling_rate": 3}
    model = Converted("23.1", ("ZoneHVAC:WaterToAirHeatPump", unit), f"{kind},C;")
    coil = model.one(kind)
    assert (coil["maximum_cycling_rate"], coil["latent_capacity_time_constant"]) == ("3", "60")
    curve = model.one("Curve:Linear", coil["part_load_fraction_correlation_curve_name"])
    assert curve.number("coefficient2_x") == pytest.approx(0.2 * (1 - math.exp(-5)))  # 4 * 3 / 3600 * 60 = 0.2
    assert curve.number("coefficient1_constant") + curve.number("coefficient2_x") == pytest.approx(1)


def test_the_curve_of_a_heat_exchanger_passes_through_both_effectivenesses():
    model = Converted("23.2", "HeatExchanger:AirToAir:SensibleAndLatent,HX,,1,0.7,0.6,0.8,0.6;")
    exchanger, curve = model.objects
    assert exchanger["sensible_effectiveness_of_heating_air_flow_curve_name"] == curve.name
    constant, slope = curve.number("coefficient1_constant"), curve.number("coefficient2_x")
    assert [0.7 * (constant + slope * flow) for flow in (0.75, 1)] == pytest.approx([0.8, 0.7])


def test_the_fan_of_a_vrf_terminal_becomes_a_system_model():
    terminal = {"supply_air_fan_object_type": "Fan:VariableVolume", "supply_air_fan_object_name": "F"}
    fans = "Fan:VariableVolume,F,,0.6,500,2,FixedFlowRate,,0.5,0.9,1,0.1,0.2,0.3,0.4,0,In,Out;Fan:VariableVolume,G;"
    model = Converted("24.1", ("ZoneHVAC:TerminalUnit:VariableRefrigerantFlow", terminal), fans)
    fan = model.one("Fan:SystemModel", "F")
    assert (fan["electric_power_minimum_flow_rate_fraction"], fan["design_pressure_rise"]) == ("0.25", "500")
    assert model.one("Curve:Quartic")["coefficient4_x_3"] == "0.4"
    assert model.one("Fan:VariableVolume").name == "G"


def test_a_fan_powered_terminal_of_a_newer_model_names_its_coils_inlet():
    terminal = {"reheat_coil_object_type": "Coil:Heating:Electric", "reheat_coil_name": "C"}
    model = Converted("26.1", ("AirTerminal:SingleDuct:SeriesPIU:Reheat", terminal), "Coil:Heating:Electric,C,,1,9,N;")
    assert model.objects[0]["reheat_coil_air_inlet_node_name"] == "N"


def test_a_renamed_type_is_renamed_where_it_is_referred_to():
    model = Converted(
        "8.9",
        "PlantEquipmentList,L,DistrictHeating,DistrictHeating;OtherEquipment,O,DistrictHeating,Z;",
        "EnergyManagementSystem:Actuator,A,D,Plant Component DistrictHeating,On/Off Supervisory;",
    )
    equipment, other, actuator = model.objects
    assert equipment.values == ["L", "DistrictHeating:Water", "DistrictHeating"]
    assert other["fuel_type"] == "DistrictHeatingWater"
    assert actuator["actuated_component_type"] == "Plant Component DistrictHeating:Water"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Fan Electric Power", "Fan Electricity Rate"),
        ("Facility Total Electric Demand Power", "Facility Total Electricity Demand Rate"),
        ("Zone Electric Equipment Electric Energy [J]", "Zone Electric Equipment Electricity Energy [J]"),
        ("Generator Produced Electric Power", "Generator Produced AC Electricity Rate"),
        ("Water to Water Heat Pump Electric Energy", "Heat Pump Electricity Energy"),
        ("Zone Gas Equipment Gas Rate", "Zone Gas Equipment NaturalGas Rate"),
        ("Generator Product Gas Temperature", "Generator Product Gas Temperature"),
        ("Boiler FuelOil#2 Rate", "Boiler FuelOilNo2 Rate"),
        ("District Heating Hot Water Rate", "District Heating Water Rate"),
        ("Zone Infiltration Air Change Rate", "Zone Infiltration Current Density Air Change Rate"),
        ("Gas:Facility", "NaturalGas:Facility"),
        ("Gas:InteriorEquipment:Gas:Zone:Gas", "Gas:InteriorEquipment:NaturalGas:Zone:Gas"),
        ("Heating:DistrictHeating", "Heating:DistrictHeatingWater"),
        ("My Electric Power", "My Electric Power"),
    ],
)
def test_variables_and_meters_get_their_new_names_unless_the_model_defines_them(old, new):
    model = Converted(
        "8.9",
        f"EnergyManagementSystem:Sensor,S,K,{old};Output:Meter,{old};Meter:Custom,M,Generic,K,{old};",
        f"Output:Table:Monthly,T,2,{old};UtilityCost:Tariff,U,{old};",
        "EnergyManagementSystem:OutputVariable,My Electric Power,x;",
    )
    assert all(new in item.values for item in model.objects[:5])


def test_the_ems_function_for_specific_heat_loses_its_temperature():
    model = Converted("9.2", "EnergyManagementSystem:Program,P,SET cp = (@CpAirFnWTdb w T_in) * 2;")
    assert model.objects[0].listed("program_line") == ["SET cp = (@CpAirFnW w) * 2"]


def test_a_field_that_had_no_effect_is_named_in_the_notes():
    model = Converted("9.5", "AirLoopHVAC:OutdoorAirSystem,S,Controllers,Equipment,Managers;")
    assert model.objects[0].values == ["S", "Controllers", "Equipment"]
    assert "availability_manager_list_name of AirLoopHVAC:OutdoorAirSystem" in model.notes[1]


@pytest.mark.parametrize(("sizing", "capacity"), [("", "0"), ("SimulationControl,Yes;Sizing:Zone,Z;", "Autosize")])
def test_a_baseboard_of_given_size_needs_no_zone_sizing(sizing, capacity):
    model = Converted("9.6", "ZoneHVAC:Baseboard:Convective:Water,B,,In,Out,,Autosize,,,500,0.001;", sizing)
    assert model.objects[0]["heating_design_capacity"] == capacity


def test_air_source_heat_pumps_get_outdoor_nodes_of_their_own():
    pumps = [f"HeatPump:PlantLoop:EIR:{duty},{duty},,,AirSource,In,Out;" for duty in ("Heating", "Cooling")]
    model = Converted("24.2", *pumps, "OutdoorAir:Node,In,12;")
    inlets = [pump["source_side_inlet_node_name"] for pump in model.objects[:2]]
    assert [node.values for node in model.all("OutdoorAir:Node")] == [[inlet, "12"] for inlet in inlets]
    assert inlets == ["In", "In of Cooling"]


@pytest.mark.parametrize(("capacity", "cop"), [("Autosize", 4 * 0.6 / (293.15 / 283.15)), ("5000", 4)])
def test_an_autosized_coil_keeps_its_power_for_each_unit_of_heat(capacity, cop):
    fits = "0.2,0,0,0.3,0.1, 0,1,0,0,0"  # The capacity is 0.6, and the power is the air's temperature over 283.15 K.
    model = Converted("9.4", f"Coil:Heating:WaterToAirHeatPump:EquationFit,C,a,b,c,d,1,1,{capacity},4,{fits};")
    assert model.objects[0].number("gross_rated_heating_cop") == pytest.approx(cop)


def test_of_two_network_nodes_for_one_node_that_of_the_fan_stays():
    network = "AirflowNetwork:Distribution"
    model = Converted("9.2", f"{network}:Node,A,N;{network}:Node,B,N;{network}:Linkage,L,B,C,Fan;")
    assert [node["component_name_or_node_name"] for node in model.objects[:2]] == ["", "N"]
