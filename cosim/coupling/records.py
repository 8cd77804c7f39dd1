"""The memory that the bridge lays out and the compiled callbacks work on. Fields hold addresses, handles or slots."""

from cosim.master.records import record
from cosim.plant.ports import FROM_ZONE

ENGINE_FUNCTIONS = {
    "get_internal": "getInternalVariableValue",
    "get_variable": "getVariableValue",
    "get_global": "getEMSGlobalVariableValue",
    "set_global": "setEMSGlobalVariableValue",
    "set_actuator": "setActuatorValue",
    "reset_actuator": "resetActuator",
    "system_step": "systemTimeStep",
    "warming_up": "warmupFlag",
    "kind_of_run": "kindOfSim",
    "month": "month",
    "day_of_month": "dayOfMonth",
    "stop": "stopSimulation",
}
BRIDGE = record(
    " ".join(ENGINE_FUNCTIONS) + " engine master try_step accept_step plants plant_count loads load_count units "
    "unit_count zones zone_count watchers postings posting_count terms "
    "gauges gauge_count dates live_hours trace trace_capacity trace_rows ready sizing passes fresh stopped culprit "
    "duty set_duty",
    "tried_step",
)
OPTIONAL_POINTS = ("design_mass_flow", "nominal", "upstream_temperature", "available_share")
"""The handles that a stand-in may lack, which are then `ABSENT`."""
ABSENT = -1
PLANT = record(
    "inlet_temperature mass_flow specific_heat density load set_outlet_temperature request_mass_flow "
    "node_outlet_temperature node_mass_flow loop_shortfall loop_mass_flow most "
    "own_low_setpoint own_high_setpoint loop_low_setpoint loop_high_setpoint "
    "engine_inlet_temperature engine_mass_flow engine_specific_heat engine_load engine_heat supply_temperature "
    "request locked_request locked sink heats cools from_setpoint first_watcher end_watcher calls "
    + " ".join(OPTIONAL_POINTS),
    "volume_flow coldest hottest idle_while_short full_while_short",
)
WATCHER = record("handle is_ratio")
LOAD = record(
    "engine_heating_demand engine_cooling_demand engine_heat heating cooling first_unit end_unit limited unheard"
)
UNIT = record(
    "ideal_loads cools heating cooling supply_temperature supply_humidity mixed_temperature mixed_humidity "
    "mass_flow set_first set_second set_flow draws_return_air outdoor_mass_flow return_temperature return_humidity",
    "first_return_temperature first_return_humidity",
)
ZONE = record(
    " ".join(
        f"{name} engine_{name}" for name in (*FROM_ZONE, "load", "node_temperature", "node_humidity", "node_mass_flow")
    )
    + " engine_end_temperature supply_temperature supply_humidity air_mass_flow "
    "set_temperature set_humidity set_supply_flow set_exhaust_flow"
)
POSTING = record("handle first_term end_term", "estimate carried")
TERM = record("handle slot")
"""A variable of the engine in J that is taken off a meter, or else a power of the plant that is put on it."""
GAUGE = record("handle slot", "scale")

# Why the callbacks stopped the engine.
SLAVE_FAILED, NEVER_CALLED, OUT_OF_STEP = 1, 2, 3
THERMOSTAT = record("air people kind heating cooling both low high")
"""A zone's handles: its type of control, and the set points of the types that it has."""
