"""Couple a study's gas line to the built-in station model."""

from dataclasses import replace

from cosim.coupling.building import OwnModel
from cosim.errors import InputError
from cosim.loading.study import Study
from cosim.plant.ports import PlantPort
from cosim.systems.station import model
from fmu.slave import Record, Slave, Variable
from fmu.station import GasExchanger, LineHeater
from fmu.station.line_heater import burn

_FUEL = [item for item in LineHeater.outputs if item.name in ("fuel_power", "fuel_flow", "co2_flow")]


class StationPort(Slave):
    """The engine's loop. We set its duty and add the ground plant's heat, and its boiler burns for the rest.

    Its energy balance holds the heat that the engine put into the loop against the duty that we set.
    """

    volume_per_joule: float
    co2_per_joule: float

    inputs = (
        Variable("gas_heat", "W", "What the gas and the heater's bath gain"),
        Variable("plant_heat", "W", "The part of it that does not come from the burner"),
        *(item for item in PlantPort.inputs if item.name.startswith("engine_")),
        *(Variable(f"engine_{name}", "W", "") for name in model.READINGS),
    )
    outputs = (
        Variable("duty", "W", "Load that the engine is given", energy=-1),
        Variable("heat", "W", "Heat of the ground plant, by the engine's own account", energy=1),
        Variable("boiler_heat", "W", "Heat of the engine's boiler", energy=1),
        *(replace(item, energy=0, quality=None) for item in _FUEL),
        Variable("mass_flow", "kg/s", "Flow in the loop"),
        Variable("supply_temperature", "degC", "Water that leaves the ground plant for the boiler"),
    )
    compiled = True

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        capacity_rate = inputs.engine_mass_flow * inputs.engine_specific_heat
        rise = inputs.plant_heat / capacity_rate if capacity_rate > 0 else 0.0
        outputs.supply_temperature = inputs.engine_inlet_temperature + rise
        outputs.mass_flow = inputs.engine_mass_flow
        outputs.duty = inputs.gas_heat
        outputs.heat = inputs.engine_heat
        outputs.boiler_heat = inputs.engine_boiler_heat
        burn(parameters, outputs, inputs.engine_fuel_power)
        return 0


def link_station(study: Study) -> OwnModel:
    """Find the study's line heater, and what warms the gas besides its burner."""
    heaters, exchangers = study.having(LineHeater), study.having(GasExchanger)
    if len(heaters) != 1:
        raise InputError(
            f"{study.name}, building.model: the station needs one line_heater, and the study has {len(heaters)}. "
            "Start from the example station-baseline."
        )
    ((name, heater),) = heaters.items()
    supplied = study.components[name].inputs.get("supplied_heat", 0.0)
    inputs: dict[str, list[str | float]] = {
        "gas_heat": [f"{name}.stored_heat", *(f"{other}.enthalpy_rise" for other in (name, *exchangers))],
        "plant_heat": [*(supplied if isinstance(supplied, list) else [supplied]), *(f"{x}.heat" for x in exchangers)],
    }
    return OwnModel(
        name="station",
        text=model.station_text(heater.efficiency),
        weather=model.WEATHER,
        replaces=model.GROUND_PLANT,
        port=StationPort(**heater.fuel_parameters()),
        inputs=inputs,
        readings=model.READINGS,
        set_duty=model.SET_DUTY,
        relieved=[f"{name}.{item.name}" for item in _FUEL],
    )
