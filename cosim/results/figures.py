"""The figures that any plant may have, and the list of all that have a say in the results."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from cosim.errors import InputError
from cosim.extension.hours import COOLING, ELECTRICITY, HEATING, Hours, energy_of, over
from cosim.extension.system import Figure, Summary, System, built_in
from cosim.results.exergy import EXERGY
from cosim.results.whole_building import WHOLE_BUILDING
from fmu.slave.contract import Role

_GIVE_WAY: tuple[str, ...] = ("boiler_heat", "peak_heat", "rejected_heat", "water_use", "own_setpoint_missed_hours")
_GIVE_WAY += tuple(f"{side}_{name}_temperature" for side in ("min", "max") for name in ("outlet", "mean_fluid"))
"""Names that users' systems were free to take before we did. A user's figure then stands in place of ours."""
_WARMEST = "While operating, in the warmest zone"


def _cop(heat: float, electricity: float) -> float | None:
    return heat / electricity if heat > 1e-6 and electricity > 1e-6 else None


def _seasonal_cop(hours: Hours) -> float | None:
    through_tanks = hours.energy("hot_water") if hours.names("charging") else 0.0
    delivered = hours.energy(*HEATING) - hours.energy("peak_heat") + hours.energy(*COOLING) + through_tanks
    return _cop(delivered, hours.energy(*ELECTRICITY))


def _heating_cop(hours: Hours) -> float | None:
    return _cop(
        hours.energy("heating", "charging") - hours.energy("backup") - hours.energy("peak_heat"),
        hours.energy("heating_electricity"),
    )


def _cooling_cop(hours: Hours) -> float | None:
    return _cop(hours.energy("cooling"), hours.energy("cooling_electricity"))


def _delivered(roles: tuple[Role, ...]) -> Callable[[Hours], float | None]:
    return lambda hours: hours.energy(*roles) if hours.names(*HEATING, *COOLING) else None


def _time(role: Role) -> Callable[[Hours], float | None]:
    """Count the hours of any column."""
    return over(role, lambda shares: shares.sum(axis=1).clip(max=1).sum())


def _longest(role: Role) -> Callable[[Hours], float | None]:
    """Count the hours of the zone that has the most."""
    return lambda hours: hours.having(role).sum(axis=0).max(initial=0) if hours.names("operating") else None


def _on_cop(summary: Summary, listed: Callable[..., str]) -> str:
    compressor = listed("heating_cop", "cooling_cop")
    return "With pumps, fans and backup" + (f". Compressor alone: {compressor}" if compressor else "")


def _on_electricity(summary: Summary, listed: Callable[..., str]) -> str:
    delivered = listed(
        *(name for name in ("heating", "cooling", "hot_water", "backup_heat") if summary["overall"].get(name))
    )
    return f"To deliver {delivered}" if delivered else "Of the whole plant"


def _on_operating(summary: Summary, listed: Callable[..., str]) -> str:
    return f"With air supplied to a zone: {listed('free_cooling')}"


FIGURES = (
    Figure("hours", "h", "Length", lambda hours: len(hours.values)),
    Figure("seasonal_cop", "", "Seasonal COP", _seasonal_cop, _on_cop),
    Figure("heating_cop", "", "Heating COP", _heating_cop),
    Figure("cooling_cop", "", "Cooling COP", _cooling_cop),
    Figure("electricity", "kWh", "Electricity", energy_of(*ELECTRICITY), _on_electricity),
    Figure("heating", "kWh", "Heating", _delivered(HEATING)),
    Figure("cooling", "kWh", "Cooling", _delivered(COOLING)),
    Figure("backup_heat", "kWh", "Backup heat", energy_of("backup")),
    Figure("boiler_heat", "kWh", "Boiler heat", energy_of("boiler_heat"), "From the boilers that are kept"),
    Figure("unmet_load", "kWh", "Unmet load", energy_of("unmet")),
    Figure("unmet_hours", "h", "Unmet hours", _time("unmet_time"), lambda _, listed: listed("unmet_load")),
    Figure("free_cooling", "kWh", "Free cooling", energy_of("free_cooling")),
    Figure("operating_hours", "h", "Operating hours", _longest("operating"), _on_operating),
    Figure("discomfort_hours", "h", "Above comfort limit", _longest("discomfort"), _WARMEST),
    Figure("setpoint_missed_hours", "h", "Zones off set point", _time("off_setpoint"), "While occupied, by EnergyPlus"),
    Figure(
        "own_setpoint_missed_hours",
        "h",
        "Outside own set points",
        _time("off_own_setpoint"),
        "While occupied, whatever the controller set",
    ),
)
_GENERAL = System(figures=FIGURES, compared=("seasonal_cop", "electricity", "unmet_hours"))


def all_systems(own: Sequence[System] = ()) -> list[System]:
    """Return ours and the user's `own`, in the order of the report."""
    return [WHOLE_BUILDING, _GENERAL, *built_in(), EXERGY, *own]


def all_figures(own: Sequence[System] = ()) -> dict[str, Figure]:
    """Return their figures by name."""
    figures: dict[str, Figure] = {}
    for figure in (figure for system in all_systems(own) for figure in system.figures):
        if figure.name in figures and figure.name not in _GIVE_WAY:
            raise InputError(f'There is a figure "{figure.name}" already. Give that of your System another name.')
        figures[figure.name] = figure
    return figures


def left_out(settings: Mapping[str, Any]) -> set[str]:
    """Return the figures that the report of a study with these settings does not show."""
    return {name for system in built_in() if system.leaves_out for name in system.leaves_out(settings)}
