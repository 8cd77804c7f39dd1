"""The building as the plant sees it: one slave for each coupling.

Inputs that begin with `engine_` are set from the engine during a live run, and from its recording during a replay.
"""

from fmu.slave import Record, Slave, Stream, Variable
from fmu.slave.moist_air import enthalpy

REPLAYING = "replaying"
_DEMANDS = (
    Variable("heating_demand", "W", "Heat that the building asks for"),
    Variable("cooling_demand", "W", "Cooling that the building asks for"),
)
_HEAT = Variable("heat", "W", "Heat given to the building, by the engine's own account; negative in cooling", energy=-1)
_FROM_ENGINE = (Variable("engine_heat", "W", ""), Variable(REPLAYING, "", ""))


class _Loop(Stream):
    """The building's side of a loop: we supply it, and it returns."""

    @property
    def inlet(self) -> str:
        return "supply"

    @property
    def outlet(self) -> str:
        return "return"


class PlantPort(Slave):
    """The place of replaced equipment in one of the building's loops."""

    sink: bool

    inputs = (
        Variable("supply_temperature", "degC", "Fluid that the plant gives back to the building's loop"),
        Variable("engine_inlet_temperature", "degC", ""),
        Variable("engine_mass_flow", "kg/s", ""),
        Variable("engine_specific_heat", "J/(kg.K)", ""),
        Variable("engine_load", "W", ""),
        *_FROM_ENGINE,
    )
    outputs = (
        Variable("return_temperature", "degC", "Fluid that comes from the building's loop", 20.0),
        Variable("mass_flow", "kg/s", "Its flow"),
        Variable("specific_heat", "J/(kg.K)", "Its specific heat", 4186.0),
        *_DEMANDS,
        _HEAT,
    )
    streams = (_Loop(),)
    compiled = True

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        outputs.return_temperature = inputs.engine_inlet_temperature
        outputs.mass_flow = inputs.engine_mass_flow
        if inputs.engine_specific_heat > 0:  # It is not known until the engine has first called.
            outputs.specific_heat = inputs.engine_specific_heat
        capacity_rate = outputs.mass_flow * outputs.specific_heat
        outputs.heating_demand = max(inputs.engine_load, 0.0) if capacity_rate > 0 else 0.0
        outputs.cooling_demand = max(-inputs.engine_load, 0.0) if capacity_rate > 0 else 0.0
        outputs.heat = inputs.engine_heat
        if inputs.replaying and capacity_rate > 0:
            # What repeats is the building's demand. On a ground loop that is the heat, whatever the ground's drift.
            if parameters.sink:
                outputs.return_temperature = inputs.supply_temperature - inputs.engine_heat / capacity_rate
            else:
                outputs.heat = capacity_rate * (inputs.supply_temperature - outputs.return_temperature)
        return 0


class LoadPort(Slave):
    """Ideal-loads systems and load profiles, or else taps, taken together."""

    unheard: bool
    """Whether the engine goes on as if its demand were met."""

    inputs = (
        Variable("heating", "W", "Heat that the plant gives", 0.0, energy=1),
        Variable("cooling", "W", "Cooling that the plant gives", 0.0, energy=-1),
        Variable("engine_heating_demand", "W", ""),
        Variable("engine_cooling_demand", "W", ""),
        *_FROM_ENGINE,
    )
    outputs = (*_DEMANDS, _HEAT)
    echoes = {variable.name: f"engine_{variable.name}" for variable in _DEMANDS}
    compiled = True

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        outputs.heating_demand = inputs.engine_heating_demand
        outputs.cooling_demand = inputs.engine_cooling_demand
        heard = not (inputs.replaying or parameters.unheard)  # Whether the engine has taken what the plant gave.
        outputs.heat = inputs.engine_heat if heard else inputs.heating - inputs.cooling
        return 0


FROM_ZONE = ("room_temperature", "room_humidity", "setpoint", "outdoor_temperature", "outdoor_humidity", "air_pressure")


class ZonePort(Slave):
    """A zone with a terminal for our supply air."""

    comfort_limit: float

    inputs = (
        Variable("supply_temperature", "degC", "Air that the plant blows in"),
        Variable("air_mass_flow", "kg/s", "Its flow"),
        Variable("supply_humidity", "kg/kg", "Its humidity ratio"),
        *(Variable(f"engine_{name}", "", "") for name in (*FROM_ZONE, "load", "end_temperature")),
        *(Variable(f"engine_node_{name}", "", "") for name in ("temperature", "humidity", "mass_flow")),
        Variable(REPLAYING, "", ""),
    )
    outputs = (
        Variable("cooling_demand", "W", "Sensible cooling that would hold the zone at its set point"),
        Variable("setpoint", "degC", "The zone's cooling set point", 25.0),
        Variable("room_temperature", "degC", "The zone's air, as the step begins", 25.0),
        Variable("room_humidity", "kg/kg", "Its humidity ratio"),
        Variable("outdoor_temperature", "degC", "Outdoor air", 25.0),
        Variable("outdoor_humidity", "kg/kg", "Its humidity ratio"),
        Variable("air_pressure", "Pa", "Of the outdoor air", 101325.0),
        Variable("air_temperature", "degC", "The zone's air, as the step ends", role="room"),
        Variable("supplied_heat", "W", "Heat that our air brings in, over the zone's own air", energy=1),
        _HEAT,
        Variable("operating", "", "1 while air is supplied, else 0", role="operating"),
        Variable("too_warm", "", "1 while it is supplied and the zone is above the comfort limit", role="discomfort"),
    )
    compiled = True

    @staticmethod
    def step(parameters: Record, state: Record, inputs: Record, outputs: Record, dt: float) -> int:
        outputs.cooling_demand = max(-inputs.engine_load, 0.0)
        outputs.setpoint = inputs.engine_setpoint
        outputs.room_temperature = inputs.engine_room_temperature
        outputs.room_humidity = inputs.engine_room_humidity
        outputs.outdoor_temperature = inputs.engine_outdoor_temperature
        outputs.outdoor_humidity = inputs.engine_outdoor_humidity
        if inputs.engine_air_pressure > 0:  # It is not known until the engine has first called.
            outputs.air_pressure = inputs.engine_air_pressure
        outputs.air_temperature = inputs.engine_end_temperature
        room = enthalpy(inputs.engine_room_temperature, inputs.engine_room_humidity)
        outputs.supplied_heat = inputs.air_mass_flow * (
            enthalpy(inputs.supply_temperature, inputs.supply_humidity) - room
        )
        taken = inputs.engine_node_mass_flow * (
            enthalpy(inputs.engine_node_temperature, inputs.engine_node_humidity) - room
        )
        outputs.heat = outputs.supplied_heat if inputs.replaying else taken
        outputs.operating = inputs.air_mass_flow > 0
        outputs.too_warm = inputs.air_mass_flow > 0 and inputs.engine_end_temperature > parameters.comfort_limit
        return 0
