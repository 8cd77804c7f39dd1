"""The gas station: its line, its figures and its EnergyPlus model. Only a study that uses them imports its slaves."""

import numpy as np

from cosim.extension.hours import Hours, energy_of
from cosim.extension.system import Components, Figure, Line, System

_SLAVES = "fmu.station"
_MARGIN = "After any valve or expander, while gas flows"


def _wire(components: Components) -> None:
    classes = {base for item in components.values() for base in type(item.settings).__mro__}
    if any(base.__module__.startswith(_SLAVES) for base in classes):
        from cosim.systems.station.gas_line import join_gas_lines

        join_gas_lines(components)


def _least_hydrate_margin(hours: Hours) -> float | None:
    margins = [hours.column(name)[_flowing(hours, name)] for name in hours.names("hydrate_margin")]
    return float(np.concatenate(margins).min()) if any(map(len, margins)) else None


def _flowing(hours: Hours, output: str) -> np.typing.NDArray[np.bool_]:
    """Mark the hours in which gas flows through the component that has this output."""
    node = next(node for node in hours.plant.nodes if node.name == output.partition(".")[0])
    flow = node.sources.get("mass_flow")
    if isinstance(flow, str) and flow in hours.plant.columns:
        return hours.column(flow) > 0
    return np.full(len(hours.values), flow != 0)


def _coldest_field_outlet(hours: Hours) -> float | None:
    outlets = [name for name in hours.names("brine") if name.endswith(".outlet_temperature")]
    return min(hours.column(name).min() for name in outlets) if outlets and hours.names("gas_heat") else None


SYSTEM = System(
    slaves=[_SLAVES],
    wiring=_wire,
    models={"station": "cosim.systems.station.loop:link_station"},
    duties=("gas_heat",),
    figures=(
        Figure("gas_heat", "kWh", "Heat to the gas", energy_of("gas_heat")),
        Figure("min_hydrate_margin", "K", "Least hydrate margin", _least_hydrate_margin, _MARGIN),
        Figure("min_field_outlet_temperature", "degC", "Coldest field outlet", _coldest_field_outlet, in_table=False),
    ),
    lines=[Line("Gas", "Heat to the gas", ("gas_heat",), "red")],
)
