"""The checks on a result. Each is a row: a condition on the summary, and a sentence with the remedy."""

from collections.abc import Sequence

from cosim.errors import RunError
from cosim.extension.system import Check, Summary, System, duties
from cosim.results.figures import all_systems


def _much_is_unmet(summary: Summary) -> bool:
    overall: dict[str, float] = summary["overall"]
    return overall.get("unmet_load", 0) > 0.01 * sum(overall.get(duty, 0) for duty in ("heating", "cooling", *duties()))


def _much_resistance_heat(summary: Summary) -> bool:
    overall: dict[str, float] = summary["overall"]
    return overall.get("backup_heat", 0) > max(0.1 * (overall.get("heating", 0) + overall.get("boiler_heat", 0)), 1.0)


def _leaves_much_out(summary: Summary) -> bool:
    if not (engine := summary["energyplus"]) or "seasonal_cop" not in summary["overall"]:
        return False
    live_share: float = engine["live_hours"] / summary["overall"]["hours"]
    return bool(engine["other_equipment"] > max(0.1 * live_share * summary["overall"]["electricity"], 1.0))


def _comfort_is_held_back(summary: Summary) -> bool:
    overall: dict[str, float] = summary["overall"]
    return (
        overall.get("own_setpoint_missed_hours", 0) > overall.get("setpoint_missed_hours", 0) + 0.01 * overall["hours"]
    )


CHECKS = (
    Check(
        lambda summary: summary["energy_balance_error"] > 1e-3,
        "The energy balance is off by {energy_balance_error:.2%} of the heat moved. Check that every circuit is "
        "connected both ways, and that slaves of your own declare the powers that they take and give.",
        grave=True,
    ),
    Check(
        _much_resistance_heat,
        "{overall[backup_heat]:,.0f} of the {overall[heating]:,.0f} kWh of heating is resistance heat, which should be "
        "for rare peaks only. Enlarge the heat pump or the field, run the loop cooler, or keep a boiler behind it.",
    ),
    Check(
        _leaves_much_out,
        "The seasonal COP leaves out {energyplus[other_equipment]:,.0f} kWh that the model's other equipment used for "
        "heating and cooling. Judge the design by the whole building, which `building.compare = true` gives.",
    ),
    Check(
        _comfort_is_held_back,
        "Under control, zones were outside the model's own set points for {overall[own_setpoint_missed_hours]:,.0f} "
        "occupied hours. Part of any saving is comfort that is not given.",
    ),
    Check(
        lambda summary: "economics" in summary and _much_is_unmet(summary),
        "Over 1 % of the load is unmet, and the economics put no price on that.",
    ),
)


def add_warnings(summary: Summary, own: Sequence[System]) -> None:
    """Add to a finished summary the sentence of each check that holds."""
    for check in [*CHECKS, *(check for system in all_systems(own) for check in system.checks)]:
        found = check.condition(summary)
        names = found if isinstance(found, list) else [""] if found else []
        try:
            said = [check.sentence.format(name=name, **summary) for name in names]
        except (LookupError, TypeError, ValueError) as error:
            raise RunError(f'The summary cannot fill in "{check.sentence}" ({error!r}). Mend its braces.') from None
        summary["warnings"] = said + summary["warnings"] if check.grave else summary["warnings"] + said
