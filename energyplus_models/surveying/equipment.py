"""What is known of each kind of equipment that a plant can stand in for. The facts are from the engine's source."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal, TypeAlias

from energyplus_models.objects import Object, same

Duty: TypeAlias = Literal["heating", "cooling"]
HEAT_RECOVERY = "heat_recovery_inlet_node_name"
_TUBE_VELOCITY = 0.5  # m/s. The engine's design velocity in the tubes of a pond or a surface.


@dataclass(frozen=True)
class Use:
    """An output variable that the engine adds to the meter of a resource and an end use."""

    key: str
    variable: str
    resource: str
    end_use: str


def uses_of(item: Object, energies: Mapping[str, str]) -> tuple[Use, ...]:
    """Return the uses of an object, from its variables' end uses. `{}` in a variable stands for the object's fuel."""
    field = next((field for field in ("fuel_type", "heater_fuel_type") if field in item), None)
    if field is None:
        fuel = "NaturalGas" if ":Gas:" in item.kind else "Electricity"
    else:
        described = item.definition.describe(field)
        stated = item[field] or described.get("default", "Electricity")
        fuel = next((choice for choice in described["enum"] if same(choice, stated)), stated)
    return tuple(
        Use(item.name, variable.format(fuel), fuel if "{}" in variable else "Electricity", end_use)
        for variable, end_use in energies.items()
    )


class Request(IntEnum):
    """The flow that equipment asks for."""

    NOTHING = 0
    ALWAYS = 1
    """Its design flow."""
    WITH_LOAD = 2
    """Its design flow while it has a load."""
    MODULATED = 3
    """As much as its load brings to the set point."""
    WHAT_IT_GETS = 4
    """The flow that it has been given, while it has a load."""
    AS_BEFORE = 5


@dataclass(frozen=True)
class Producer:
    """A boiler, chiller, district object or heat pump: it is sized by the engine, and works when it has a load.

    The names that end in `_field` are those of its fields, where it has them.
    """

    duty: Duty
    rate: str
    """The output variable of the heat that it gives."""
    outlet_field: str
    capacity_field: str = "nominal_capacity"
    sized_capacity: str | None = None
    """The EMS internal variable that has its capacity after sizing."""
    flow_mode_field: str | None = None
    limit_field: str | None = None
    """The outlet temperature beyond which the loop gives it no load."""
    loop_limit_field: str | None = None
    """The same, where the loop's field holds it."""
    part_load_ratio: str | None = None
    outlet_temperature: str | None = None
    """Further output variables, which an EMS sensor may watch."""
    standby_fields: tuple[str, ...] = ()
    """What it draws while it is off."""
    locked_request: Request | None = None
    """What it asks for once the loop's flows are locked, if it does not go by its flow mode then."""
    energies: Mapping[str, str] | None = None
    """For a kind that cannot be left idle, since schemes find it by its type: the variables to take off the meters."""


@dataclass(frozen=True)
class Passive:
    """A pipe or a ground heat exchanger: it acts on whatever flows through it."""

    sink: bool
    """Whether the building decides its heat, and its temperatures follow."""
    flow_field: str | None = None
    tube_fields: tuple[str, str] | None = None
    """The inside diameter and the number of the circuits, where these give its design flow."""

    def design_flow(self, item: Object) -> float | None:
        """Return what it asks for, in m3/s. A pipe asks for nothing."""
        if self.tube_fields:
            diameter, circuits = (item.number(field) or 0.0 for field in self.tube_fields)
            return math.pi / 4 * diameter**2 * circuits * _TUBE_VELOCITY
        return item.number(self.flow_field) if self.flow_field else None


def _chiller(
    limit_field: str | None = "chilled_water_outlet_temperature_lower_limit",
    capacity_field: str = "nominal_capacity",
    sized_capacity: str | None = "Chiller Nominal Capacity",
    flow_mode_field: str = "chiller_flow_mode",
    locked_request: Request | None = Request.WHAT_IT_GETS,
) -> Producer:
    return Producer(
        "cooling",
        "Chiller Evaporator Cooling Rate",
        "chilled_water_outlet_node_name",
        capacity_field,
        sized_capacity,
        flow_mode_field,
        limit_field,
        part_load_ratio="Chiller Part Load Ratio",
        outlet_temperature="Chiller Evaporator Outlet Temperature",
        standby_fields=("basin_heater_capacity",),
        locked_request=locked_request,
    )


def _air_source(duty: Duty) -> Producer:
    parts = ("Electricity", "Defrost Electricity", "Crankcase Heater Electricity")
    energies = {f"Heat Pump {part} Energy": duty.title() for part in parts}
    rate = "Heat Pump Load Side Heat Transfer Rate"
    return Producer(duty, rate, "load_side_outlet_node_name", "reference_capacity", energies=energies)


_LEAVING_LIMIT = "leaving_chilled_water_lower_temperature_limit"
_TUBES = ("hydronic_tubing_inside_diameter", "number_of_tubing_circuits")
PRODUCERS = {
    "Boiler:HotWater": Producer(
        "heating",
        "Boiler Heating Rate",
        "boiler_water_outlet_node_name",
        sized_capacity="Boiler Nominal Capacity",
        flow_mode_field="boiler_flow_mode",
        limit_field="water_outlet_upper_temperature_limit",
        part_load_ratio="Boiler Part Load Ratio",
        outlet_temperature="Boiler Outlet Temperature",
        standby_fields=("off_cycle_parasitic_fuel_load",),
        locked_request=Request.AS_BEFORE,
    ),
    "DistrictHeating:Water": Producer(
        "heating",
        "District Heating Water Rate",
        "hot_water_outlet_node_name",
        loop_limit_field="maximum_loop_temperature",
        outlet_temperature="District Heating Water Outlet Temperature",
    ),
    "DistrictCooling": Producer(
        "cooling",
        "District Cooling Water Rate",
        "chilled_water_outlet_node_name",
        loop_limit_field="minimum_loop_temperature",
        outlet_temperature="District Cooling Water Outlet Temperature",
    ),
    "Chiller:Absorption": _chiller(locked_request=Request.WITH_LOAD),
    "Chiller:Absorption:Indirect": _chiller(locked_request=Request.WITH_LOAD),
    "Chiller:CombustionTurbine": _chiller(),
    "Chiller:ConstantCOP": _chiller(None),
    "Chiller:Electric": _chiller(),
    "Chiller:Electric:ASHRAE205": _chiller(None, "rated_capacity", None),
    "Chiller:Electric:EIR": _chiller(_LEAVING_LIMIT, "reference_capacity", locked_request=None),
    "Chiller:Electric:ReformulatedEIR": _chiller(
        _LEAVING_LIMIT, "reference_capacity", flow_mode_field="chiller_flow_mode_type"
    ),
    "Chiller:EngineDriven": _chiller(),
    "HeatPump:PlantLoop:EIR:Heating": _air_source("heating"),
    "HeatPump:PlantLoop:EIR:Cooling": _air_source("cooling"),
}
BOREFIELD, FIXED_SOURCE = "GroundHeatExchanger:System", "PlantComponent:TemperatureSource"
PASSIVES = {
    BOREFIELD: Passive(True, "design_flow_rate"),
    "GroundHeatExchanger:HorizontalTrench": Passive(True, "design_flow_rate"),
    "GroundHeatExchanger:Slinky": Passive(True, "design_flow_rate"),
    FIXED_SOURCE: Passive(True, "design_volume_flow_rate"),
    "GroundHeatExchanger:Pond": Passive(True, tube_fields=_TUBES),
    "GroundHeatExchanger:Surface": Passive(True, tube_fields=_TUBES),
    **{f"Pipe:{kind}": Passive(False) for kind in ("Adiabatic", "Indoor", "Outdoor", "Underground")},
}


def producer_of(item: Object) -> Producer | None:
    """Return what is known of an object, if a plant can stand in for it. A water-source heat pump is left alone."""
    on_water = (
        item.kind.startswith("HeatPump:") and "condenser_type" in item and not same(item["condenser_type"], "AirSource")
    )
    return None if on_water else PRODUCERS.get(item.kind)


def recovers_heat(item: Object) -> bool:
    """Say whether equipment gives recovered heat to another loop."""
    return HEAT_RECOVERY in item and item[HEAT_RECOVERY] != ""
