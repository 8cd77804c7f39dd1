"""For each slave of `fmu.station` and `fmu.electric`: its settings, and its inputs in a given step."""


def _gas(i):
    """Gas that is sometimes still, and sometimes arrives below the outlet's pressure."""
    return {"inlet_temperature": 4.0 + i * 7 % 25, "inlet_pressure": 1.5e6 + 0.5e6 * (i * 3 % 11), "mass_flow": i % 5}


CASES = {
    "gas_supply": ({"expander": {"rated_power": 3e5}}, lambda i: _gas(i) | {"target_temperature": 8.0 + i % 6}),
    "gas_valve": ({"min_outlet_temperature": 8.0}, _gas),
    "gas_exchanger": (
        {},
        lambda i: (
            _gas(i)
            | {"heating_demand": 2e4 * (i % 4), "water_inlet_temperature": 9.0 + i * 5 % 31, "water_mass_flow": i % 3}
        ),
    ),
    "line_heater": (
        {"water_mass": 3000.0, "capacity": 1.2e5},
        lambda i: _gas(i) | {"heating_demand": 1.5e4 * (i % 4) * (i % 5), "supplied_heat": 2e4 * (i % 3)},
    ),
    "turboexpander": ({"rated_power": 3e5}, lambda i: _gas(i) | {"inlet_temperature": 50.0 + i * 7 % 45}),
    "heat_pump_bank": (
        {"units": 3},
        lambda i: {
            "heating_demand": 4e4 * (i % 9),
            "load_temperature": 30.0 + i * 3 % 17,
            "available_power": 2e4 * (i % 5),
            "source_inlet_temperature": -8.0 + i * 5 % 29,
            "source_mass_flow": 3.0 * (i % 4),
        },
    ),
    "pv_array": ({"rated_power": 5e3}, lambda i: {"irradiance": 130.0 * (i % 9), "air_temperature": i * 7 % 40 - 5}),
    "battery": ({"capacity": 3.6e7}, lambda i: {"generation": 900.0 * (i % 8), "load": 2e3 * (i % 5)}),
}
