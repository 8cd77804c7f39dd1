"""A borefield as the report's design tells it."""

import numpy as np

from cosim.loading.study import Study
from cosim.results.design import Design, Rows
from cosim.results.folder import Results
from cosim.results.wording import label, rounded
from fmu.ground import Borefield

_LIMITED_AS = {"outlet_temperature": "leaving the field", "mean_fluid_temperature": "in the field, as a mean"}


def limited_output(sizing: dict[str, object]) -> str:
    """Return the output of a field that the limits of `[sizing]` apply to."""
    on_mean = any(name.endswith("_mean_fluid_temperature") for name in sizing)
    return (
        "mean_fluid_temperature" if on_mean and not any("_outlet_" in name for name in sizing) else "outlet_temperature"
    )


def describe(study: Study, fields: dict[str, Borefield], results: Results, design: Design) -> None:
    """Add these fields, and the limits on their brine."""
    limits = study.sections.sizing.limits() if study.sections.sizing else {}
    output = limited_output(dict(limits))
    design.limited, design.limited_as = [f"{name}.{output}" for name in fields], _LIMITED_AS[output]
    sides = {f"min_{output}": "Lower limit", f"max_{output}": "Upper limit"}
    design.limits = {title: limits[key] for key, title in sides.items() if key in limits}
    if "Lower limit" not in design.limits:
        design.limits["Freezing point"] = max(field.borehole().fluid.freezing_temperature for field in fields.values())
    design.equipment = [row for row in design.equipment if row[0] not in map(label, fields)]
    design.phrases[:0] = [
        f"{field.count():,} borehole{'s' * (field.count() > 1)} of {rounded(field.length, 4)} m"
        for field in fields.values()
    ]
    for name, field in fields.items():
        which = f" of {label(name).lower()}" * (len(fields) > 1)
        design.tables[f"Boreholes and ground{which}"] = _boreholes(field)
        design.tables[f"Brine and flow{which}"] = _brine(name, field, results, output, design.limits)


def _boreholes(field: Borefield) -> Rows:
    ground, count = field.ground(), field.count()
    apart = f", {field.spacing:g} m apart" if field.spacing and count > 1 else ""
    pipes = "Coaxial" if field.pipes == "coaxial" else "Double U-tube" if field.u_tubes == 2 else "Single U-tube"
    return [
        ("Boreholes", f"{count:,}{apart}"),
        ("Length of each", f"{rounded(field.length, 4)} m"),
        ("Length in all", f"{count * field.length:,.0f} m"),
        ("Diameter", f"{2000 * field.borehole_radius:.0f} mm"),
        ("Pipes", f"{pipes}, {2000 * field.pipe_outer_radius:.0f} mm"),
        ("Ground's conductivity", f"{ground.conductivity:.2f} W/(m K)"),
        ("Ground's heat capacity", f"{ground.heat_capacity:,.0f} J/(m³ K)"),
        ("Undisturbed temperature", f"{ground.temperature:.1f} °C"),
    ]


def _brine(name: str, field: Borefield, results: Results, output: str, limits: dict[str, float]) -> Rows:
    fluid, brine = field.borehole().fluid, results.total([f"{name}.{output}"])
    share = f", {100 * field.glycol_fraction:g} % by mass" if field.glycol_fraction else ""
    rows: Rows = [("Brine", f"{label(field.fluid)}{share}; freezes at {fluid.freezing_temperature:z.1f} °C")]
    rows.append((f"Brine {_LIMITED_AS[output]}", f"{brine.min():z.1f} to {brine.max():z.1f} °C"))
    for title, limit in limits.items():
        beyond = int((brine > limit + 0.05).sum() if title == "Upper limit" else (brine < limit - 0.05).sum())
        rows.append((title, f"{limit:z.1f} °C: " + (f"passed for {beyond:,} hours" if beyond else "kept")))
    flow, reynolds = results.input_of(name, "mass_flow"), results.total([f"{name}.reynolds_number"])
    if flow is not None and flow.any():
        most = 1000 * float(flow.max()) / fluid.density
        rows.append(("Highest flow", f"{rounded(most)} L/s, or {rounded(most / field.count(), 2)} L/s a borehole"))
        full = flow > 0.9 * flow.max()
        rows.append(("Reynolds number at that flow", f"{reynolds[full].min():,.0f} to {reynolds[full].max():,.0f}"))
        rows.append(("Highest pressure drop", f"{rounded(results.total([f'{name}.pressure_drop']).max() / 1000)} kPa"))
        resistance = np.median(results.total([f"{name}.effective_resistance"])[full])
        rows.append(("Borehole resistance at that flow", f"{resistance:.3f} m K/W"))
    return rows
