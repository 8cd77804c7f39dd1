"""The layout and monthly cases of the peers GHEDesigner and GHEtool, as studies."""

import numpy as np

from support import data_file, write_study

ATLANTA = {
    "type": "borefield",
    "borehole_radius": 0.07,
    "ground_conductivity": 2.0,
    "ground_heat_capacity": 2_343_493,
    "ground_temperature": 18.3,
    "grout_conductivity": 1.0,
    "grout_heat_capacity": 3_901_000,
    "pipe_inner_radius": 0.01702,
    "pipe_outer_radius": 0.02108,
    "leg_spacing": 0.06072,
    "pipe_conductivity": 0.4,
    "pipe_heat_capacity": 1_542_000,
}


def places(name):
    return np.loadtxt(data_file(f"design/{name}.csv"), delimiter=",", skiprows=1)


def polygon(name):
    rows = [line.split(",") for line in data_file("design/plot.csv").read_text().splitlines()]
    return [[float(x), float(y)] for label, x, y in rows if label == name]


def atlanta(folder, layout=None, plot=None, scale=1, flow=0.5, **field):
    """Write the office's 20 years of ground loads, on a stored `layout` or on a `plot`."""
    heat = {"column": "heat_to_ground_W", "unit": "W", "scale": scale}
    loads = {
        "type": "series",
        "file": str(data_file("design/atlanta-office-ground-load.csv")),
        "signals": {"heat": heat},
    }
    field = {key: value for key, value in (ATLANTA | field).items() if value is not None}
    field["inputs"] = {"imposed_heat": "loads.heat"}
    sizing = {"min_outlet_temperature": 5, "max_outlet_temperature": 35, "min_length": 60, "max_length": 135}
    if layout:
        points = places(f"layout-{layout}")
        field |= {"layout": points.tolist(), "length": 100, "design_mass_flow": flow * len(points)}
        field["inputs"]["mass_flow"] = flow * len(points)
        sizing["max_length"] = 200
    else:
        sizing["plot"] = {"mass_flow_per_borehole": flow} | plot
    return write_study(
        folder, {"study": {"years": 20}, "components": {"loads": loads, "field": field}, "sizing": sizing}
    )


def monthly(folder, kind, limits, **field):
    """Write 20 years of monthly loads with peaks of 6 h, with limits on the mean fluid."""
    heat = {"column": "injection_kWh", "minus": "extraction_kWh", "unit": "kWh", "peak_unit": "kW"}
    heat |= {"peak": "peak_injection_kW", "minus_peak": "peak_extraction_kW", "peak_hours": 6, "minus_peak_hours": 6}
    loads = {"type": "series", "file": str(data_file(f"design/monthly-{kind}.csv")), "signals": {"heat": heat}}
    usual = {"type": "borefield", "rows": 10, "columns": 12, "spacing": 6.5, "length": 100, "buried_depth": 4}
    usual |= {"borehole_resistance": 0.2, "short_time": False, "surface_temperature": 10, "geothermal_gradient": 0}
    usual |= {} if "layers" in field else {"ground_conductivity": 3.5, "ground_heat_capacity": 2.4e6}
    usual |= {"fluid": "ethylene_glycol", "inputs": {"mass_flow": 60, "imposed_heat": "loads.heat"}}
    sizing = dict(zip(("min_mean_fluid_temperature", "max_mean_fluid_temperature"), limits, strict=True))
    components = {"loads": loads | {"interval": "month"}, "field": usual | field}
    return write_study(folder, {"study": {"years": 20}, "components": components, "sizing": sizing})
