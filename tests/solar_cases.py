"""Settings and inputs for the slaves of the solar systems, as `fmi_support.CASES` takes them."""


def _sun(i):
    return {"irradiance": 130.0 * (i % 8), "air_temperature": -12.0 + i * 7 % 47}


def _fluid(i, name=""):
    return {f"{name}inlet_temperature": 4.0 + i * 11 % 67, f"{name}mass_flow": 0.03 * (i % 5)}


def _day(i):
    return {"day_of_year": 1.0 + i * 53 % 365}


CASES = {
    "buried_tank": ({"volume": 50}, lambda i: _fluid(i) | {"imposed_heat": 300.0 * (i % 4), "ground_swing": i % 3}),
    "ground_wave": ({"depth": 2}, _day),
    "vapour_compression_heat_pump": (
        {"heating_capacity": 1e4, "cooling_capacity": 8e3, "backup_capacity": 1e3, "subcooling": 3},
        lambda i: {
            "heating_demand": 1500.0 * (i % 9),
            "cooling_demand": 2500.0 * (i % 4),
            "heating_setpoint": 30.0 + i * 3 % 35,
            "source_inlet_temperature": -8.0 + i * 5 % 41,
            "source_mass_flow": 0.6,
        },
    ),
    "dx_heat_pump": (
        {"covers": 1},
        lambda i: (
            _sun(i)
            | {
                "wind_speed": i % 7,
                "tank_spread": i % 3,
                "tank_temperature": 15.0 + i * 5 % 56,
                "heat_demand": 900.0 * (i % 5),
            }
        ),
    ),
    "water_tank": (
        {},
        lambda i: {
            "hot_water_demand": 900.0 * (i % 3),
            "heating_demand": 500.0 * (i % 2),
            "mains_temperature": 8.0 + i % 11,
            "heater_heat": 1.0 * (i % 6),
            **_fluid(i, "coil_"),
            **_fluid(i + 2, "upper_coil_"),
        },
    ),
    "heat_exchanger": ({"conductance": 400}, lambda i: _fluid(i, "hot_") | _fluid(3 * i + 1, "cold_")),
    "diverting_valve": ({}, lambda i: _fluid(i) | {"position": i % 7 / 4 - 0.25}),
    "mixing_valve": ({}, lambda i: _fluid(i, "load_") | {"setpoint": 35, "source_inlet_temperature": i * 13 % 80}),
    "gas_heater": ({}, lambda i: {"demand": 5e3 * (i % 7)}),
    "electric_heater": ({"efficiency": 0.97}, lambda i: {"demand": 5e3 * (i % 7)}),
    "differential_controller": (
        {},
        lambda i: {"hot_temperature": 40 + i * 7 % 60, "cold_temperature": 30 + i * 3 % 55},
    ),
    "thermostat_controller": ({"setpoint": 50}, lambda i: {"temperature": 40 + i * 3 % 14}),
    "seasonal_controller": ({}, lambda i: _day(i) | {"air_temperature": i * 5 % 24, "value": i}),
    "heating_curve": ({}, lambda i: {"air_temperature": -25.0 + i * 7 % 53}),
    "flat_plate_collector": (
        {"modules_in_series": 2, "temperature_basis": "mean", "incidence_coefficient": 0.1},
        lambda i: _sun(i) | _fluid(i) | {"incidence_angle": i * 17 % 120, "sky_irradiance": 20.0 * (i % 8)},
    ),
    "pvt_collector": ({}, lambda i: _sun(i) | _fluid(i) | {"wind_speed": i % 6}),
    "solar_controller": (
        {"strategy": 5},
        lambda i: (
            _day(i)
            | {
                "stagnation_temperature": i * 19 % 110,
                "tank_temperature": 20 + i * 7 % 65,
                "ground_temperature": i % 33,
            }
        ),
    ),
}
