"""Data-sheet equipment and the parts of a hybrid plant, as `fmi_support.CASES` takes them. The figures are made up."""

FLAT_PLATE = {"modules": 2, "gross_area": 2.5, "optical_efficiency": 0.75, "diffuse_modifier": 0.92, "linear_loss": 3.2}
FLAT_PLATE |= {
    "quadratic_loss": 0.012,
    "heat_capacity": 8000,
    "beam_modifiers": [1, 1, 0.98, 0.96, 0.92, 0.85, 0.7, 0.35, 0],
}
PVT = FLAT_PLATE | {"optical_efficiency": 0.45, "linear_loss": 11, "wind_loss": 1.5, "sky_loss": 0.5, "edition": 2017}
PVT |= {"rated_power": 450, "power_coefficient": -0.0035, "electrical_losses": 0.1}
AIR_UNIT = {
    "heating_catalogue": {
        "source_temperature": [0, 0, 20, 20],
        "air_temperature": [15, 25, 15, 25],
        "capacity": [8200, 7800, 12400, 12000],
        "power": [2100, 2500, 2300, 2700],
    },
    "cooling_catalogue": {
        "source_temperature": [10, 10, 35, 35],
        "air_temperature": [24, 30, 24, 30],
        "wet_bulb_temperature": [16, 22, 16, 22],
        "capacity": [10500, 12500, 8500, 10500],
        "sensible_capacity": [8400, 8600, 7400, 7600],
        "power": [1700, 1750, 2700, 2750],
    },
}


def _fluid(i):
    return {"inlet_temperature": 2.0 + i * 11 % 43, "mass_flow": 0.4 * (i % 5), "air_temperature": -12.0 + i * 7 % 47}


def _light(i):
    return _fluid(i) | {
        "irradiance": 130.0 * (i % 8),
        "sky_irradiance": 20.0 * (i % 8),
        "incidence_angle": i * 17 % 120,
    }


CASES = {
    "certified_collector": (FLAT_PLATE, _light),
    "certified_pvt_collector": (PVT, lambda i: _light(i) | {"wind_speed": i % 6, "net_long_wave": -15.0 * (i % 7)}),
    "water_to_air_heat_pump": (
        AIR_UNIT | {"standby_power": 20},
        lambda i: {
            "heating_demand": 1500.0 * (i % 9),
            "sensible_cooling_demand": 2500.0 * (i % 4),
            "air_temperature": 18.0 + i % 11,
            "air_humidity": 0.002 * (2 + i % 7),
            "source_inlet_temperature": -8.0 + i * 5 % 53,
            "source_mass_flow": 0.6,
        },
    ),
    "dry_cooler": ({"capacity": 20e3, "setpoint": 25}, lambda i: _fluid(i) | {"recharge_signal": i % 3 // 2}),
    "cooling_tower": (
        {"capacity": 20e3},
        lambda i: _fluid(i) | {"dew_point_temperature": -15.0 + i * 7 % 47, "demand": 4e3 * (i % 7)},
    ),
    "gas_boiler": ({"capacity": 2e4}, lambda i: {"demand": 5e3 * (i % 7), "inlet_temperature": 40, "mass_flow": i % 3}),
    "electric_boiler": ({"capacity": 2e4, "efficiency": 0.98}, lambda i: {"demand": 5e3 * (i % 7)}),
    "peak_shaver": ({"limit": 5e3}, lambda i: {"load": 2e3 * (i % 7 - 2)}),
    "recharge_controller": (
        {"target": 15},
        lambda i: {"ground_temperature": 12 + i % 9, "air_temperature": i * 7 % 30 - 8},
    ),
}
