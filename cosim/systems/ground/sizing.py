"""The length that a study's borefield needs."""

import contextlib
import math
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from cosim.analysis.fingerprint import file_digests, fingerprint
from cosim.clock import Calendar
from cosim.coupling.replay import replay
from cosim.errors import InputError, Progress, RunError, suggest
from cosim.loading.study import Study
from cosim.master.graph import Plant
from cosim.master.master import Master, run_alone
from cosim.results.folder import Results
from cosim.simulation import assemble, simulate
from cosim.study.analyses import IdealLoads, Pulses, Sizing
from cosim.study.checking import setting_errors
from cosim.systems.ground.length_search import Limit, limits_of, shortest
from cosim.systems.ground.three_pulse import PULSES, Design, pulses_of
from energyplus_models.editing.load_coupling import ALL
from fmu.ground import Borefield
from fmu.ground.design import outside_correlation
from fmu.slave.cache import cached
from fmu.slave.contract import Array

_CONFIRMED = 0.005  # A live year confirms a length if replaying it asks for at most this share less.
_MOST_LIVE_YEARS = 6


def size_field(study: Study, folder: Path, progress: Progress) -> tuple[Study, Results] | None:
    """Size a study, and those of its baselines that ask for it. The first of them gives the length saved."""
    if study.sections.sizing and study.sections.sizing.max_unmet_share is not None:
        return None
    sizer = _Sizer(study, progress)
    results = sizer.find(folder)
    sizing, economics, lengths = results.summary["sizing"], study.sections.economics, dict[str, Any]()
    for name, baseline in economics.baselines.items() if economics else ():
        if baseline.set and baseline.size:
            theirs = _baseline_sizing(study.changed(baseline.set | {"economics": None}), progress)
            if not lengths:
                saved = round(theirs["total_length"] - sizing["total_length"], 2)
                sizing |= {"baseline": name, "baseline_length": theirs["length"], "length_saved": saved}
            length = {f"components.{theirs['component']}.length": theirs["length"]}
            lengths[f"economics.baselines.{name}.set"] = baseline.set | length
    return sizer.at(sizing["length"]).changed(lengths), results


def _baseline_sizing(baseline: Study, progress: Progress) -> dict[str, Any]:
    """Size a baseline. The variants of a sweep often share one, so the answer is cached."""

    def find() -> dict[str, Any]:
        with tempfile.TemporaryDirectory(prefix="geocosim-") as folder:
            return dict(_Sizer(baseline, progress).find(Path(folder)).summary["sizing"])

    return cached("sizing", fingerprint(baseline, file_digests(baseline, {})), find)


class _Sizer:
    def __init__(self, study: Study, progress: Progress) -> None:
        if study.sections.sizing is None:
            raise InputError(f"{study.name}, economics.baselines: a baseline with `size` must keep [sizing].")
        self.settings: Sizing = study.sections.sizing
        fields = study.having(Borefield)
        self.name = self.settings.component or (next(iter(fields)) if len(fields) == 1 else "")
        if self.name not in fields:
            raise InputError(f"{study.name}, sizing.component: must name a borefield.{suggest(self.name, fields)}")
        building = study.sections.building
        changes: dict[str, Any] = {"building.replay": True} if building and not building.replay else {}
        if self.settings.years and not study.sections.study.days:
            changes["study.years"] = self.settings.years
        self.study = study.changed(changes) if changes else study
        self.field, self.limits, self.progress = fields[self.name], limits_of(self.settings), progress
        self.outlet = f"{self.name}.outlet_temperature"

    def at(self, length: float) -> Study:
        return self.study.changed({f"components.{self.name}.length": length})

    def find(self, folder: Path) -> Results:
        return self.hourly(folder) if self.settings.method == "hourly" else self.three_pulse(folder)

    def hourly(self, folder: Path) -> Results:
        ground, cap = self.field.ground_temperature, self.settings.max_length
        if self.study.sections.building is None:
            plant = assemble(self.study).plant
            length, outlet = shortest(self._trials(plant, None), self.settings, ground)
            self._refuse_shortfall(length, outlet, plant.calendar)
            return self._describe(simulate(self.at(length), folder, self.progress).results, length)

        # The first live year has the longest field, so that the building asks for what it really needs.
        live = simulate(self.at(length := cap), folder, self.progress, keep_trace=True)
        for attempt in range(_MOST_LIVE_YEARS):
            start = {"start": length} if attempt else {}
            wanted, outlet = shortest(self._trials(live.plant, live.trace), self.settings, ground, **start)
            holds = max(limit.excess(live.results.total([self.outlet])) for limit in self.limits) <= 0
            if holds and (wanted >= (1 - _CONFIRMED) * length or attempt > 2):
                live.results.summary["notes"].append("The length was found by replay, and confirmed by a live year.")
                return self._describe(live.results, length)
            if length == cap:
                self._refuse_shortfall(wanted, outlet, live.plant.calendar)
            length = wanted if holds else min(max(wanted, length + 0.1) + 0.1 * attempt, cap)
            live = simulate(self.at(length := round(length, 1)), folder, self.progress, keep_trace=True)
        raise RunError(f"The length of {self.name} did not settle: live years kept moving it, last to {length:g} m.")

    def _trials(self, plant: Plant, trace: Array | None) -> Callable[[float], Array]:
        """Return a function that simulates the whole plant with one length, and gives the hourly outlet."""

        def outlet_at(length: float) -> Array:
            self.progress(f"Trying {length:g} m", 0.0)
            trial = plant.trial({self.name: {"length": length}}, [self.outlet])
            if trace is None:
                return run_alone(trial, self.study.sections.study.step).hourly[:, 0]
            with contextlib.closing(Master(trial)) as master:
                replay(master, trace)
                return master.recording().hourly[:, 0]

        return outlet_at

    def _refuse_shortfall(self, length: float, outlet: Array, calendar: Calendar) -> None:
        limit = max(self.limits, key=lambda limit: limit.excess(outlet))
        if (excess := limit.excess(outlet)) <= 0:
            return
        when = calendar.label(limit.worst_hour(outlet))
        shortfall = f"At {length:g} m the outlet passes it by {excess:.2f} K, at {when}."
        self._refuse_wrong_side(limit, shortfall)
        raise RunError(
            f"No length up to max_length keeps {self.name} within {limit.name} ({limit.temperature:g} C). {shortfall} "
            "Add boreholes, space them wider, or ease the limit."
        )

    def _refuse_wrong_side(self, limit: Limit, shortfall: str = "") -> None:
        if limit.room(self.field.ground_temperature) <= 0:
            raise RunError(
                f"No length can keep {self.name} within {limit.name} ({limit.temperature:g} C), since it lies on the "
                f"wrong side of the ground's {self.field.ground_temperature:g} C. {shortfall}".strip()
            )

    def three_pulse(self, folder: Path) -> Results:
        design, cap = self._design(folder), self.settings.max_length
        modes = {}
        with setting_errors(self.study.name, "sizing"):
            for limit in self.limits:
                self._refuse_wrong_side(limit)
                modes[limit.name] = design.length_for(limit)
        binding = max(modes, key=lambda name: modes[name]["length"])
        if (needed := modes[binding]["length"]) > cap:
            raise RunError(
                f"No length up to max_length keeps {self.name} within {binding}: it needs {needed:.1f} m, which is "
                f"{needed - cap:.1f} m more. Add boreholes, space them wider, or ease the limit."
            )
        length = max(math.ceil(100 * needed) / 100, self.settings.min_length)
        results = self._describe(simulate(self.at(length), folder, self.progress).results, length)
        sizing, warnings = results.summary["sizing"], results.summary["warnings"]
        if (excess := -sizing["margin"]) > 0:
            warnings.append(
                f"Simulated hour by hour, this length passes {sizing['binding_limit']} by {excess:.2f} K, at "
                f"{sizing['binding_time']}. The three pulses miss that; size hourly to meet it."
            )
        sized = self.field.model_copy(update={"length": length})
        correlated = self.settings.three_pulse.interference == "correlation" and sized.count() > 1
        if correlated and (outside := outside_correlation(sized, PULSES[-1])):
            warnings.append(f"The correlation for the penalty is used outside its range: {'; '.join(outside)}.")
        sizing |= {"binding_limit": binding if needed >= self.settings.min_length else "min_length"}
        sizing |= {"binding_time": None, "binding_year": None, "pulses": design.pulses.model_dump(), "terms": modes}
        return results

    def _design(self, folder: Path) -> Design:
        """Return the given pulses and flow, or else those of a simulated year."""
        settings = self.settings.three_pulse
        constant = self.study.components[self.name].inputs.get("mass_flow")
        pulses, flow = settings.pulses, settings.mass_flow or (constant if isinstance(constant, int | float) else None)
        if settings.ideal_loads:
            if pulses or not flow or not self.study.sections.building:
                problem = "needs a building and `mass_flow`, and takes the place of `pulses`."
                raise InputError(f"{self.study.name}, sizing.three_pulse.ideal_loads: {problem}")
            pulses = self._ideal_pulses(settings.ideal_loads, folder)
        if pulses is None or flow is None:
            year = simulate(self.study.changed({"study.years": 1}), folder, self.progress).results
            names = ("heat_to_ground", "entering_temperature", "outlet_temperature")
            heat, entering, outlet = (year.total([f"{self.name}.{name}"]) for name in names)
            peak = int(abs(heat).argmax())
            change = self.field.borehole().fluid.specific_heat * (entering[peak] - outlet[peak])
            flow = flow or (float(heat[peak] / change) if change else 0.0)
            pulses = pulses or pulses_of(heat, year.calendar)
        if flow <= 0:
            raise InputError(f"{self.study.name}, sizing.three_pulse.mass_flow: is missing. Give the flow at the peak.")
        return Design(self.field, settings, pulses, flow)

    def _ideal_pulses(self, ideal: IdealLoads, folder: Path) -> Pulses:
        """Run the building for a calendar year without the plant, and turn its ideal loads into ground loads."""
        unlimited = {"serves": ALL, "inputs": {mode: f"ideal.{mode}_demand" for mode in ("heating", "cooling")}}
        alone: dict[str, Any] = dict.fromkeys(("components", "economics", "building.plant", "building.zone"))
        alone |= {
            "building.compare": False,
            "building.load": {"ideal": unlimited},
            "study.years": 1,
            "study.start": "01-01",
        }
        year = simulate(self.study.changed(ideal.set | alone), folder, self.progress).results
        rejected = year.total(["ideal.cooling_demand"]) * (1 + (1 / ideal.cooling_cop if ideal.cooling_cop else 0))
        return pulses_of(rejected - year.total(["ideal.heating_demand"]) * (1 - 1 / ideal.heating_cop), year.calendar)

    def _describe(self, results: Results, length: float) -> Results:
        outlet, calendar = results.total([self.outlet]), results.calendar
        limit = max(self.limits, key=lambda limit: limit.excess(outlet))
        hour = limit.worst_hour(outlet)
        results.summary["sizing"] = {
            "component": self.name,
            "method": self.settings.method,
            "length": length,
            "total_length": round(length * self.field.count(), 2),
            "binding_limit": limit.name if length > self.settings.min_length + 0.05 else "min_length",
            "binding_time": calendar.label(hour),
            "binding_year": sum(24 * day <= hour for day in calendar.year_starts()),
            "margin": -limit.excess(outlet),
        }
        if self.field.g_function:
            results.summary["warnings"].append(
                f"{self.name} has a g-function table, which holds for one ratio of spacing to length. At another "
                "length it stands for a field whose spacing has changed in proportion; give the layout instead."
            )
        return results
