"""The cheapest PV array and battery that leave no more than a share of the hours unmet.

The plant is simulated once with no lack of power. Array and battery are then tried alone against that load, which is
quick, and the whole plant confirms the choice.
"""

import math
from collections.abc import Callable
from pathlib import Path

import numpy as np

from cosim.clock import HOUR
from cosim.economics.cash_flow import growth, present_values, renewals
from cosim.errors import InputError, Progress, RunError
from cosim.loading.study import Study
from cosim.master.graph import Plant, Signal
from cosim.master.master import run_alone
from cosim.results.folder import Results
from cosim.simulation import assemble, simulate
from fmu.electric import Battery, PvArray

_ENDLESS = {"capacity": 1e18, "initial_charge": 1.0, "max_power": None}
_HOURS_OF_STORAGE = (0.25, 2000.0)  # The range of batteries, in hours of the mean load.
_ARRAY_RATIOS = (0.1, 2000.0)  # The range of arrays, over the mean load.
_PRECISION = 0.002
_MARGIN, _MOST_CONFIRMATIONS = 1.02, 6


def size_solar(study: Study, folder: Path, progress: Progress) -> tuple[Study, Results] | None:
    """Return the study with the sizes found, and its results. `max_unmet_share` holds for the worst year."""
    if study.sections.sizing is None or (share := study.sections.sizing.max_unmet_share) is None:
        return None
    array, battery = _only(study, PvArray), _only(study, Battery)
    if study.sections.building:
        raise InputError(f"{study.name}, sizing.max_unmet_share: size without [building], and then run with it.")
    if study.components[battery].inputs.get("generation") != f"{array}.electric_power":
        raise InputError(f'{study.name}, components.{battery}.inputs.generation: must be "{array}.electric_power".')
    keys = f"components.{array}.rated_power", f"components.{battery}.capacity"
    array_cost, battery_cost = (_cost(study, key) for key in keys)
    progress("Simulating the load", 0.0)
    trials = _Trials(study, array, battery)

    def cost(log_capacity: float) -> float:
        progress(f"Trying {math.exp(log_capacity) / 3.6e6:,.0f} kWh", 0.0)
        power = trials.least_array(math.exp(log_capacity), share)
        return array_cost(power) + battery_cost(math.exp(log_capacity)) if power < math.inf else math.inf

    low, high = (math.log(HOUR * hours * trials.mean_load) for hours in _HOURS_OF_STORAGE)
    capacity = _rounded(math.exp(_lowest(cost, low, high)) / 3.6e6) * 3.6e6
    if (power := trials.least_array(capacity, share)) == math.inf:
        raise RunError(
            f"No array and battery leave at most {share:.1%} of the hours unmet. Check the light on {array}, and the "
            f"max_power and initial_charge of {battery}."
        )
    for _ in range(_MOST_CONFIRMATIONS):
        power = _rounded(power)
        sized = study.changed(dict(zip(keys, (power, capacity), strict=True)))
        results = simulate(sized, folder, progress).results
        found = max(year["unmet_hours"] / year["hours"] for year in results.summary["yearly"])
        if found <= share:
            sizes = {"array": array, "rated_power": power, "battery": battery, "capacity": capacity}
            results.summary["sizing"] = sizes | {"unmet_share": found, "max_unmet_share": share}
            return sized, results
        power *= _MARGIN
    raise RunError(
        f"With enough electricity, {found:.1%} of the hours are still unmet, and max_unmet_share is {share:.1%}. Run "
        "the study, and see in its warnings what else holds the plant back."
    )


class _Trials:
    """The array and the battery alone, with the inputs that they get when power never lacks."""

    def __init__(self, study: Study, array: str, battery: str) -> None:
        self._names, self._step = (array, battery), study.sections.study.step
        whole = assemble(study).plant
        self._nodes = [node for name in self._names for node in whole.nodes if node.name == name]
        given = [source for node in self._nodes for source in node.sources.values() if isinstance(source, str)]
        needed = [source for source in dict.fromkeys(given) if source.partition(".")[0] != array]
        load = self._nodes[1].sources["load"]
        recorded = run_alone(whole.trial({battery: _ENDLESS}, needed), self._step).hourly
        days = [24 * day for day in range(len(whole.calendar.dates))]
        signals = {name: Signal("", recorded[:, index].copy(), HOUR, days) for index, name in enumerate(needed)}
        self._plant = Plant(whole.calendar, self._nodes, signals)
        self._years = 24 * np.array(whole.calendar.year_starts())
        self.mean_load = float(signals[load].values.mean()) if isinstance(load, str) else load
        if self.mean_load <= 0:
            raise RunError(f"There is nothing to size: the load of {battery} is zero throughout the study.")

    def _unmet_share(self, power: float, capacity: float) -> float:
        array, battery = self._names
        sizes = {array: {"rated_power": power}, battery: {"capacity": capacity}}
        unmet = run_alone(self._plant.trial(sizes, [f"{battery}.unmet_time"]), self._step).hourly[:, 0]
        return float((np.add.reduceat(unmet, self._years[:-1]) / np.diff(self._years)).max())

    def least_array(self, capacity: float, share: float) -> float:
        """Return the least rated power that will do with this battery, or infinity."""
        low, high = (self.mean_load * ratio for ratio in _ARRAY_RATIOS)
        if self._unmet_share(high, capacity) > share:
            return math.inf
        while high > low * (1 + _PRECISION):
            middle = math.sqrt(low * high)
            low, high = (middle, high) if self._unmet_share(middle, capacity) > share else (low, middle)
        return high


def _only(study: Study, kind: type[PvArray | Battery]) -> str:
    names = list(study.having(kind))
    if len(names) != 1:
        raise InputError(f"{study.name}, sizing.max_unmet_share: it needs just one pv_array and one battery.")
    return names[0]


def _cost(study: Study, key: str) -> Callable[[float], float]:
    """Return the present cost of a setting's value, with its renewals."""
    settings = study.sections.economics
    items = [item for item in settings.investment.values() if item.per == key and item.price > 0] if settings else []
    if not settings or not items:
        raise InputError(
            f"{study.name}, economics.investment: sizing weighs the array against the battery by their prices. Add "
            f'an item such as {{ price = 1.0, per = "{key}" }}.'
        )
    years = settings.years or study.sections.study.years or 1
    prices = growth(years, settings.inflation, "compound")
    factors = [1 + present_values(renewals(item, years) * prices, settings.nominal_rate).sum() for item in items]
    return lambda value: sum(float(factor) * item.cost(value) for factor, item in zip(factors, items, strict=True))


def _lowest(function: Callable[[float], float], low: float, high: float) -> float:
    """Return where a function is lowest, by golden sections. It may be infinite at the low end."""
    ratio = (math.sqrt(5) - 1) / 2
    left, right = high - ratio * (high - low), low + ratio * (high - low)
    at_left, at_right = function(left), function(right)
    while high - low > 0.05:
        if at_left < at_right:
            high, right, at_right = right, left, at_left
            at_left = function(left := high - ratio * (high - low))
        else:
            low, left, at_left = left, right, at_right
            at_right = function(right := low + ratio * (high - low))
    return left if at_left < at_right else right


def _rounded(value: float) -> float:
    """Round up to three significant digits."""
    step = 10.0 ** (math.floor(math.log10(value)) - 2)
    return math.ceil(value / step) * step
