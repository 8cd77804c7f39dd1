"""What is known of each kind of equipment that heats or cools with energy of its own, and is on no loop that we join.

Such equipment stays in the model and goes on working. A plant takes its output as a load, and its energy is taken off
the meters.
"""

from dataclasses import dataclass

from energyplus_models.idf import Model
from energyplus_models.objects import Object, same
from energyplus_models.surveying.equipment import Duty, Use, uses_of

_HEATING, _COOLING = "Heating Coil Heating Rate", "Cooling Coil Total Cooling Rate"
_VRF = "AirConditioner:VariableRefrigerantFlow"
VRF_KINDS = (_VRF, f"{_VRF}:FluidTemperatureControl", f"{_VRF}:FluidTemperatureControl:HR")
WATER_HEATERS = ("WaterHeater:Mixed", "WaterHeater:Stratified")


@dataclass(frozen=True)
class _Kind:
    duty: Duty
    rate: str
    energies: dict[str, str]
    """The variables that the engine may put on its meters, with their end uses. `{}` stands for the fuel."""


def _energies(prefix: str, end_use: str, *parts: str) -> dict[str, str]:
    return {f"{prefix} {part} Energy": end_use for part in parts}


_ASIDES = ("Crankcase Heater Electricity", "Evaporative Condenser Pump Electricity", "Basin Heater Electricity")
_DX_COOLING = _Kind("cooling", _COOLING, _energies("Cooling Coil", "Cooling", "{}", "Electricity", *_ASIDES))
_HEATER = _Kind(
    "heating",
    _HEATING,
    _energies("Heating Coil", "Heating", "{}", "Ancillary {}", "Defrost {}")
    | _energies("Heating Coil", "Heating", "Electricity", "Defrost Electricity", "Crankcase Heater Electricity"),
)
_BASEBOARD = _Kind("heating", "Baseboard Total Heating Rate", {"Baseboard Electricity Energy": "Heating"})
_TANK = _Kind("heating", "Water Heater Heating Rate", {"Water Heater {} Energy": "WaterSystems"})
_SPEEDS = ("SingleSpeed", "MultiSpeed", "VariableSpeed")
_KINDS = {
    "Coil:Cooling:DX": _DX_COOLING,
    **{f"Coil:Cooling:DX:{form}": _DX_COOLING for form in (*_SPEEDS, "TwoSpeed", "TwoStageWithHumidityControlMode")},
    **{f"Coil:Heating:DX:{form}": _HEATER for form in _SPEEDS},
    **{f"Coil:Heating:{form}": _HEATER for form in ("Fuel", "Gas:MultiStage", "Electric", "Electric:MultiStage")},
    **{f"ZoneHVAC:Baseboard:{form}:Electric": _BASEBOARD for form in ("Convective", "RadiantConvective")},
    **dict.fromkeys(WATER_HEATERS, _TANK),
}
_VRF_ENERGIES = {
    "heating": _energies("VRF Heat Pump", "Heating", "Heating {}", "Defrost {}", "Defrost Electricity"),
    "cooling": _energies("VRF Heat Pump", "Cooling", "Cooling {}", *_ASIDES),
}


@dataclass(frozen=True)
class Coil:
    """One duty of one such object. Its output is the sum of the variable `rate` over `keys`."""

    kind: str
    name: str
    duty: Duty
    rate: str
    keys: tuple[str, ...]
    uses: tuple[Use, ...]


def find_coils(model: Model) -> list[Coil]:
    """Return the model's DX coils, furnaces, electric coils and baseboards, air-cooled VRF and water heaters."""
    coils = [
        Coil(kind, item.name, known.duty, known.rate, (item.name,), uses_of(item, known.energies))
        for kind, known in _KINDS.items()
        for item in model.objects(kind)
    ]
    outdoor_units = [item for item in model.objects(*VRF_KINDS) if not is_water_cooled(item)]
    return coils + [vrf_duty(model, item, duty) for item in outdoor_units for duty in ("heating", "cooling")]


def is_water_cooled(vrf: Object) -> bool:
    """Say whether an outdoor unit is on a water loop."""
    return "condenser_type" in vrf and same(vrf["condenser_type"], "WaterCooled")


def vrf_duty(model: Model, vrf: Object, duty: Duty) -> Coil:
    """Return a VRF system's heating or cooling, which is that of the coils in its terminal units."""
    listed = model.need("ZoneTerminalUnitList", vrf["zone_terminal_unit_list_name"], vrf)
    names = listed.listed("zone_terminal_unit_name")
    terminals = [model.need("ZoneHVAC:TerminalUnit:VariableRefrigerantFlow", name, listed) for name in names]
    keys = tuple(filter(None, (terminal[f"{duty}_coil_object_name"] for terminal in terminals)))
    rate = _HEATING if duty == "heating" else _COOLING
    return Coil(vrf.kind, vrf.name, duty, rate, keys, uses_of(vrf, _VRF_ENERGIES[duty]))
