"""Choose the number, the places and the length of the boreholes on a plot, with the whole plant in every trial."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
import shapely

from cosim.clock import HOUR
from cosim.errors import InputError
from cosim.results.folder import Results
from cosim.simulation import assemble, simulate
from cosim.study.analyses import Plot
from cosim.systems.ground.fields import borefields, drilling_cost, sharing_ground
from cosim.systems.ground.flows import Flow
from cosim.systems.ground.length_search import Hourly, holds, least, shortest, tightest
from cosim.systems.ground.placing import Land
from cosim.systems.ground.plot import read_plot
from cosim.systems.ground.sizer import ShortfallError, Sizer
from cosim.systems.ground.trials import Trials
from cosim.systems.ground.warming import Warming
from fmu.ground import Borefield
from fmu.ground.layout import axes
from fmu.ground.modes import YEAR, rises, states_after
from fmu.ground.settings import MOST_BOREHOLES, MOST_UNEVEN
from fmu.slave.contract import Array

_FIRST_COUNT, _GENEROUS_COUNT = 30, 300
_NEARLY_BINDING = 0.85
_DEEPEST = 1000.0  # m
_MOST_ADDED = 3


def lay_out(sizer: Sizer, settings: Plot, folder: Path) -> tuple[dict[str, Any], Results]:
    """Return the overrides of the best layout, and the results at its length."""
    search = Search(sizer, settings)
    search.trace = search.record_building(folder) if sizer.study.sections.building else None
    best = search.best()
    for _ in range(_MOST_ADDED):
        try:
            return best.changes, best.sizer.hourly(folder, start=best.length)
        except ShortfallError:  # A live building can ask for a little more than its replay did.
            best = search.layout(best.sizer.field.count() + 1)
    return best.changes, best.sizer.hourly(folder, start=best.length)


@dataclass
class _Layout:
    """A trial. `length` is the greatest at first, and once `sized` the shortest that will do or the nearest miss."""

    changes: dict[str, Any]
    sizer: Sizer
    trials: Trials
    length: float
    hourly: Hourly
    sized: bool = False

    @property
    def will_do(self) -> bool:
        return holds(self.sizer.limits, self.hourly)

    def size(self) -> None:
        if not self.sized:
            known, sizer = {self.length: self.hourly}, self.sizer
            self.length, self.hourly = shortest(
                lambda length: known.get(length) or self.trials(length),
                sizer.limits,
                sizer.field,
                sizer.span,
                self.length,
            )
            self.sized = True


class Search:
    """The layouts of one study. A building is replayed from `trace`."""

    def __init__(self, sizer: Sizer, settings: Plot) -> None:
        study, self._place = sizer.study, f"{sizer.study.name}, sizing.plot"
        if sizer.field.g_function:
            raise InputError(f"{self._place}: {sizer.name} has a `g_function`, which holds for one layout. Remove it.")
        if settings.min_spacing < 2 * sizer.field.borehole_radius:
            raise InputError(f"{self._place}.min_spacing: is less than the diameter of a borehole.")
        self._sizer, self._settings, self._longest = sizer, settings, math.floor(10 * sizer.settings.max_length) / 10
        self._land = Land(self._clear_of_neighbours(read_plot(study, settings).region), settings.min_spacing)
        self._flow = Flow(sizer, settings.mass_flow_per_borehole)
        self._field = sizer.field.model_copy(update={"layout": [(0.0, 0.0)], "length": self._longest})
        self._most = min(self._land.upper_bound, MOST_UNEVEN if sizer.field.groundwater_velocity else MOST_BOREHOLES)
        self._cost = self._pair_cost([rises(YEAR * (study.sections.study.years or 1))])
        self.trace: Array | None = None
        self._layouts: dict[int, _Layout] = {}

    def _clear_of_neighbours(self, region: Any) -> Any:
        fields, name = borefields(self._sizer.study.components), self._sizer.name
        others = [other for group in sharing_ground(fields) if name in group for other in group if other != name]
        for tops, ways in (axes(fields[other].lines()) for other in others):
            paths = shapely.multilinestrings(np.stack([tops[:, :2], (tops + ways)[:, :2] + 1e-6], axis=1))
            region = region.difference(paths.buffer(1.002 * self._settings.min_spacing))
        if region.area < 0.01:
            raise InputError(f"{self._place}: the neighbours of {name} leave no room on it. Enlarge it.")
        return region

    def _pair_cost(self, states: list[Array]) -> Warming:
        """Return what a pair of boreholes does to each other at these states of the ground, from 0 to 1."""
        step = max(self._settings.min_spacing / 50, self._land.reach / 20_000)
        each = [Warming.of(self._field, state, step, self._land.reach) for state in states]
        values = np.sum([warming.values.clip(min=0) for warming in each], axis=0)
        largest = max(values[int(self._settings.min_spacing / step) :].max(initial=0), 1e-300)
        # Where more distance gains nothing, the nearer place saves trenches.
        return replace(each[0], values=(values / largest).clip(max=1) + np.linspace(0, 1e-3, len(values)))

    def _learn(self, hourly: Hourly) -> None:
        """Take the cost of a pair from the hours that bind."""
        ground = self._field.ground().temperature
        limits = [limit for limit in self._sizer.limits if limit.room(ground) > 0]
        strains = [1 + limit.excess(hourly) / float(limit.room(ground)) for limit in limits]
        states = [
            limit.sign * states_after(hourly["heat_to_ground"][: limit.worst_hour(hourly) + 1], HOUR)
            for limit, strain in zip(limits, strains, strict=True)
            if strain >= _NEARLY_BINDING * max(strains)
        ]
        self._cost = self._pair_cost(states) if states else self._cost

    def _placed(self, count: int) -> dict[str, Any]:
        place = self._land.in_rows if self._settings.arrangement == "rows" else self._land.freely
        own = dict.fromkeys(("rows", "columns", "spacing", "origin"))
        own |= {"layout": place(count, self._cost).tolist(), "length": self._longest}
        return {f"components.{self._sizer.name}.{key}": value for key, value in own.items()}

    def record_building(self, folder: Path) -> Array | None:
        """Run a live year on a generous field, so that the building asks for what it really needs."""
        changes = self._placed(min(self._most, _GENEROUS_COUNT)) | self._flow.if_missing(_GENEROUS_COUNT)
        return simulate(self._sizer.study.changed(changes), folder, self._sizer.progress, keep_trace=True).trace

    def layout(self, count: int) -> _Layout:
        """Return the trial of this many boreholes, or of as many as fit."""
        if count not in self._layouts:
            changes = self._placed(count)
            fitted = len(changes[f"components.{self._sizer.name}.layout"])
            self._most = fitted if fitted < count else self._most
            if fitted not in self._layouts:
                self._layouts[fitted] = self._try(changes | self._flow.for_boreholes(fitted), fitted)
            self._layouts[count] = self._layouts[fitted]
        return self._layouts[count]

    def _try(self, changes: dict[str, Any], count: int) -> _Layout:
        def shown(stage: str, share: float) -> None:
            self._sizer.progress(f"{stage}, {count:,} boreholes", share)

        sizer = Sizer(self._sizer.study.changed(changes), shown)
        trials = sizer.trials(assemble(sizer.study).plant, self.trace, "heat_to_ground")
        layout = _Layout(changes, sizer, trials, self._longest, trials(self._longest))
        self._learn(layout.hourly)
        if self._field.geothermal_gradient and not layout.will_do:
            layout.size()
        return layout

    def best(self) -> _Layout:
        """Return the layout that costs least."""
        counts = range(1, self._most + 1)
        ground = np.full(len(counts), self._field.ground().temperature)
        if self._field.geothermal_gradient:  # A limit may have room at a shorter length only.
            ground[:] = self._field.model_copy(update={"length": self._longest / 2}).ground().temperature
        fewest, _ = least(lambda count: self.layout(count).hourly, self._sizer.limits, counts, ground, _FIRST_COUNT)
        best = self.layout(fewest)
        if not best.will_do:
            self._refuse(best)
        # In uniform ground at one price, more and shorter boreholes always take more drilling.
        economics = self._sizer.study.sections.economics
        by_depth = economics and economics.drilling and economics.drilling[1:]
        return self._cheapest_near(best) if self._field.geothermal_gradient or self._field.layers or by_depth else best

    def _price(self, layout: _Layout) -> float:
        layout.size()
        economics, field = self._sizer.study.sections.economics, layout.sizer.field
        sized: Borefield = field.model_copy(update={"length": layout.length})
        price = drilling_cost(sized, economics) if economics and economics.drilling else sized.count() * sized.length
        return price if layout.will_do else math.inf

    def _cheapest_near(self, best: _Layout) -> _Layout:
        """Walk to more or fewer boreholes while that is cheaper, in ever shorter strides."""
        stride = max(best.sizer.field.count() // 4, 1)
        while stride:
            count = best.sizer.field.count()
            others = [self.layout(min(max(count + way * stride, 1), self._most)) for way in (1, -1)]
            cheapest = min([best, *others], key=self._price)
            best, stride = cheapest, stride // 2 if cheapest is best else stride
        return best

    def _refuse(self, nearest: _Layout) -> NoReturn:
        sizer, calendar = nearest.sizer, nearest.trials.plant.calendar
        limit = tightest(sizer.limits, nearest.hourly)
        shortfall = sizer.shortfall(nearest.length, nearest.hourly, calendar)
        sizer.refuse_wrong_side(limit, shortfall)
        deeper = (self._longest, max(_DEEPEST, 2 * self._longest))
        length, hourly = shortest(nearest.trials, sizer.limits, sizer.field, deeper, self._longest)
        room = float(limit.room(sizer.field.model_copy(update={"length": nearest.length}).ground().temperature))
        remedies = [f"Boreholes of {length:g} m would do"] if holds(sizer.limits, hourly) else []
        if room > 0:
            share = room / (room + limit.excess(nearest.hourly))
            remedies.append(f"{'it' if remedies else 'It'} can carry at most about {share:.0%} of this load as it is")
        raise ShortfallError(
            f"The plot is too small: the best that it holds is {sizer.field.count():,} boreholes at least "
            f"{self._settings.min_spacing:g} m apart, and they miss {limit.name} ({limit.temperature:g} C). "
            f"{shortfall} {'; '.join(remedies)}{'. ' if remedies else ''}Enlarge the plot, raise max_length, or ease "
            "the limit."
        )
