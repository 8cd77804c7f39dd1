"""Size a study by the three-pulse method, and hold the result against an hourly run."""

import math
from pathlib import Path
from typing import Any

from cosim.errors import InputError, RunError
from cosim.results.folder import Results
from cosim.simulation import simulate
from cosim.study.analyses import IdealLoads, Pulses
from cosim.study.checking import setting_errors
from cosim.systems.ground.sizer import Sizer
from cosim.systems.ground.three_pulse import PULSES, Design, pulses_of
from energyplus_models.editing.load_coupling import ALL
from fmu.ground.design import outside_correlation


def size_by_pulses(sizer: Sizer, folder: Path) -> Results:
    """Return the results at the length that the three pulses ask for."""
    design, cap = _design(sizer, folder), sizer.span[1]
    modes = {}
    with setting_errors(sizer.study.name, "sizing"):
        for limit in sizer.limits:
            sizer.refuse_wrong_side(limit)
            modes[limit.name] = design.length_for(limit)
    binding = max(modes, key=lambda name: modes[name]["length"])
    if (needed := modes[binding]["length"]) > cap:
        raise RunError(
            f"No length up to max_length keeps {sizer.name} within {binding}: it needs {needed:.1f} m, which is "
            f"{needed - cap:.1f} m more. Add boreholes, space them wider, or ease the limit."
        )
    length = max(math.ceil(100 * needed) / 100, sizer.span[0])
    results = sizer.describe(simulate(sizer.at(length), folder, sizer.progress), length)
    sizing, warnings = results.summary["sizing"], results.summary["warnings"]
    if (excess := -sizing["margin"]) > 0:
        warnings.append(
            f"Simulated hour by hour, this length passes {sizing['binding_limit']} by {excess:.2f} K, at "
            f"{sizing['binding_time']}. The three pulses miss that; size hourly to meet it."
        )
    sized = sizer.field.model_copy(update={"length": length})
    correlated = sizer.settings.three_pulse.interference == "correlation" and sized.count() > 1
    if correlated and (outside := outside_correlation(sized, PULSES[-1])):
        warnings.append(f"The correlation for the penalty is used outside its range: {'; '.join(outside)}.")
    sizing |= {"binding_limit": binding if needed >= sizer.span[0] else "min_length"}
    sizing |= {"binding_time": None, "binding_year": None, "pulses": design.pulses.model_dump(), "terms": modes}
    return results


def _design(sizer: Sizer, folder: Path) -> Design:
    """Return the given pulses and flow, or else those of a simulated year."""
    settings = sizer.settings.three_pulse
    constant = sizer.study.components[sizer.name].inputs.get("mass_flow")
    pulses, flow = settings.pulses, settings.mass_flow or (constant if isinstance(constant, int | float) else None)
    if settings.ideal_loads:
        if pulses or not flow or not sizer.study.sections.building:
            problem = "needs a building and `mass_flow`, and takes the place of `pulses`."
            raise InputError(f"{sizer.study.name}, sizing.three_pulse.ideal_loads: {problem}")
        pulses = _ideal_pulses(sizer, settings.ideal_loads, folder)
    if pulses is None or flow is None:
        year = simulate(sizer.study.changed({"study.years": 1}), folder, sizer.progress).results
        names = ("heat_to_ground", "entering_temperature", "outlet_temperature")
        heat, entering, outlet = (year.total([f"{sizer.name}.{name}"]) for name in names)
        peak = int(abs(heat).argmax())
        change = sizer.field.borehole().fluid.specific_heat * (entering[peak] - outlet[peak])
        flow = flow or (float(heat[peak] / change) if change else 0.0)
        pulses = pulses or pulses_of(heat, year.calendar)
    if flow <= 0:
        raise InputError(f"{sizer.study.name}, sizing.three_pulse.mass_flow: is missing. Give the flow at the peak.")
    return Design(sizer.field, settings, pulses, flow)


def _ideal_pulses(sizer: Sizer, ideal: IdealLoads, folder: Path) -> Pulses:
    """Run the building for a calendar year without the plant, and turn its ideal loads into ground loads."""
    unlimited = {"serves": ALL, "inputs": {mode: f"ideal.{mode}_demand" for mode in ("heating", "cooling")}}
    alone: dict[str, Any] = dict.fromkeys(("components", "economics", "building.plant", "building.zone"))
    alone |= {
        "building.compare": False,
        "building.load": {"ideal": unlimited},
        "study.years": 1,
        "study.start": "01-01",
    }
    year = simulate(sizer.study.changed(ideal.set | alone), folder, sizer.progress).results
    rejected = year.total(["ideal.cooling_demand"]) * (1 + (1 / ideal.cooling_cop if ideal.cooling_cop else 0))
    return pulses_of(rejected - year.total(["ideal.heating_demand"]) * (1 - 1 / ideal.heating_cop), year.calendar)
