"""The cheapest split of the load between the boreholes and an auxiliary plant."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from cosim.economics.pricing import check_economics, life_cycle_cost
from cosim.errors import InputError, suggest
from cosim.simulation import assemble, rehearse, simulate
from cosim.study.analyses import Auxiliary
from cosim.systems.ground.length_search import holds, shortest
from cosim.systems.ground.sizer import ShortfallError, Sizer
from fmu.slave.contract import Array, unit_of

_FIRST_VALUES, _HALVINGS = 6, 3
_UNMET_SHARE = 0.001  # A split may leave this much more of the load unmet than the best one does.


def cheapest_split(sizer: Sizer, auxiliary: Auxiliary, folder: Path) -> dict[str, Any]:
    """Return the value of the auxiliary's setting at which the plant costs least, with a field sized for each value."""
    unit, trace = _check(sizer, auxiliary), _record_building(sizer, auxiliary, folder)
    trials: dict[float, dict[str, Any]] = {}

    def best_of(values: Array) -> float:
        for value in (float(f"{value:.3g}") for value in values.clip(auxiliary.min, auxiliary.max)):
            trials[value] = trials.get(value) or _try(sizer, auxiliary.setting, value, trace)
        sound = [trial for trial in trials.values() if trial["cost"] is not None]
        if not sound:
            raise ShortfallError(
                f"No {auxiliary.setting} up to {auxiliary.max:g} will do. {trials[max(trials)]['miss']}"
            )
        # Load that is left unmet costs nothing, and must not pass for a saving.
        most_unmet = min(trial["unmet_share"] for trial in sound) + _UNMET_SHARE
        return float(
            min((item for item in sound if item["unmet_share"] <= most_unmet), key=lambda item: item["cost"])["value"]
        )

    values, stride = np.linspace(auxiliary.min, auxiliary.max, _FIRST_VALUES, retstep=True)
    best = best_of(values)
    for halving in range(1, _HALVINGS + 1):
        best = best_of(best + stride / 2**halving * np.array([-1, 1]))
    listed = [trials[value] for value in sorted(trials)]
    return {"setting": auxiliary.setting, "value": best, "unit": unit, "cost": trials[best]["cost"], "trials": listed}


def on_split(found: dict[str, Any], auxiliary: Auxiliary) -> list[str]:
    """Return a note if the range was too narrow."""
    at_end = math.isclose(found["value"], auxiliary.max, rel_tol=0.005)
    return [f"The cheapest {auxiliary.setting} is the highest that was tried. Raise sizing.auxiliary.max."] * at_end


def _check(sizer: Sizer, auxiliary: Auxiliary) -> str:
    """Refuse a setting that is none, or a study whose costs cannot tell one split from another. Return the unit."""
    study, place = sizer.study, f"{sizer.study.name}, sizing.auxiliary"
    units = {
        f"components.{name}.{key}": unit_of(type(item.settings).model_fields[key])
        for name, item in study.components.items()
        for key, value in item.settings
        if isinstance(value, float) and name != sizer.name
    }
    if auxiliary.setting not in units:
        raise InputError(
            f'{place}.setting: "{auxiliary.setting}" is not a number of the study.{suggest(auxiliary.setting, units)}'
        )
    economics = study.sections.economics
    if economics is None or economics.drilling is None or study.sections.study.days:
        raise InputError(f"{place}: the cheapest split needs [economics] with `drilling`, and a study of whole years.")
    if auxiliary.setting.endswith("capacity") and auxiliary.setting not in [
        item.per for item in economics.investment.values()
    ]:
        raise InputError(f'{place}: its size has no price. Add an investment with per = "{auxiliary.setting}".')
    return units[auxiliary.setting]


def _record_building(sizer: Sizer, auxiliary: Auxiliary, folder: Path) -> Array | None:
    if not sizer.study.sections.building:
        return None
    ample = Sizer(sizer.study.changed({auxiliary.setting: auxiliary.max}), sizer.progress)
    if ample.settings.plot:
        from cosim.systems.ground.layout_search import Search

        return Search(ample, ample.settings.plot).record_building(folder)
    return simulate(ample.at(ample.span[1]), folder, ample.progress, keep_trace=True).trace


def _try(whole: Sizer, setting: str, value: float, trace: Array | None) -> dict[str, Any]:
    def shown(stage: str, share: float) -> None:
        whole.progress(f"{stage}, auxiliary of {value:,.0f}", share)

    sizer = Sizer(whole.study.changed({setting: value}), shown)
    try:
        if sizer.settings.plot:
            from cosim.systems.ground.layout_search import Search

            search = Search(sizer, sizer.settings.plot)
            search.trace = trace
            sizer = search.best().sizer
        plant = assemble(sizer.study).plant
        check_economics(sizer.study, {variable.role for variable in plant.columns.values()})
        length, hourly = shortest(sizer.trials(plant, trace), sizer.limits, sizer.field, sizer.span)
        if not holds(sizer.limits, hourly):
            sizer.refuse(length, hourly, plant.calendar)
    except ShortfallError as error:
        return {"value": value, "cost": None, "miss": str(error)}
    results = rehearse(sized := sizer.at(length), trace)
    overall = results.summary["overall"]
    unmet = overall.get("unmet_load", 0.0)
    return {
        "value": value,
        "total_length": round(length * sizer.field.count(), 2),
        "cost": life_cycle_cost(sized, results),
        "unmet_share": unmet / max(unmet + overall.get("heating", 0.0) + overall.get("cooling", 0.0), 1.0),
    }
