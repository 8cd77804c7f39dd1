"""The three-pulse method: a peak of six hours, after a month, after ten years."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cosim.clock import DAY, HOUR, Calendar
from cosim.study.analyses import Pulses, ThreePulse
from cosim.systems.ground.length_search import Limit
from fmu.ground import Borefield
from fmu.ground.design import borehole_resistance, ground_resistances, interference
from fmu.slave.contract import Array, SettingError

PULSES = (6 * HOUR, 30 * DAY, 3650 * DAY)
_CLOSE_ENOUGH, _MOST_ROUNDS = 0.002, 60  # m


def pulses_of(heat: Array, calendar: Calendar) -> Pulses:
    """Reduce a year of hourly heat into the ground to its pulses."""
    months = np.repeat([date.month for date in calendar.dates], 24)[: len(heat)]
    pulses = {"year": float(heat.mean())}
    for mode, load in (("heating", (-heat).clip(min=0)), ("cooling", heat.clip(min=0))):
        peak = float(load.max())
        month = max(float(load[months == month].mean()) for month in set(months.tolist()))
        pulses |= {f"{mode}_peak": peak, f"{mode}_month": min(month, peak)}
    return Pulses(**pulses)


@dataclass(frozen=True)
class Design:
    """A field with the loads and the flow that it is sized for."""

    field: Borefield
    settings: ThreePulse
    pulses: Pulses
    mass_flow: float

    def length_for(self, limit: Limit) -> dict[str, Any]:
        """Return the length of each borehole that meets one limit, with the terms that it rests on."""
        mode = "cooling" if limit.sign > 0 else "heating"
        peak, month = (limit.sign * getattr(self.pulses, f"{mode}_{pulse}") for pulse in ("peak", "month"))
        field, settings, count = self.field, self.settings, self.field.count()
        change = peak / (self.mass_flow * field.borehole().fluid.specific_heat)
        mean_fluid = limit.temperature + (change / 2 if limit.output == "outlet_temperature" else 0.0)
        terms: dict[str, Any] = {"length": 0.0, "entering_temperature": mean_fluid + change / 2}
        terms["mean_fluid_temperature"] = mean_fluid
        length = 100.0
        for attempt in range(_MOST_ROUNDS if peak else 0):
            trial = field.model_copy(update={"length": length})
            flow = self.mass_flow / count
            borehole = replace(trial.borehole(), temperature=mean_fluid, film_coefficient=settings.film_coefficient)
            inside = borehole_resistance(trial, borehole, flow, settings.resistance, settings.leg_short_circuit)
            hours, days, years = ground_resistances(trial, settings.ground_response, inside["borehole"], flow, PULSES)
            neighbours = interference(trial, settings.interference, PULSES[-1])
            # The penalty is year * neighbours / total length. Moved to this side, it leaves no sign to flip.
            kelvin_metres = peak * (inside["borehole"] + settings.short_circuit_factor * hours) + month * days
            kelvin_metres += self.pulses.year * (years + neighbours)
            terms["length"] = max(kelvin_metres / (mean_fluid - trial.ground().temperature) / count, 0.0)
            terms["resistances"] = inside | {"six_hours": hours, "month": days, "ten_years": years}
            terms["penalty"] = self.pulses.year * neighbours / (count * length)
            wanted = min(max(terms["length"], 10.0), 5000.0)
            if abs(wanted - length) < _CLOSE_ENOUGH:
                return terms
            length = math.sqrt(wanted * length) if attempt > 8 else wanted
        if peak:
            raise SettingError("three_pulse", "the length does not settle with these corrections. Size hourly instead.")
        return terms
