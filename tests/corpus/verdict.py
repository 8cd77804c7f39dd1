"""Try one model as a new user would, and judge whether coupling changed how it behaves."""

import math
import tempfile
import traceback
from dataclasses import dataclass, field
from pathlib import Path

import cosim
from corpus.twins import Twins, during
from cosim.errors import engine_errors
from energyplus_models.surveying.survey import survey
from support import CHICAGO

PERIODS = [(1, 15, 3), (7, 15, 3)]
HEAT_LIMIT, FLOW_LIMIT, BALANCE_LIMIT, MISSED_HOURS_A_DAY = 0.02, 0.005, 0.001, 1.0
_LEAST_HEAT = 10_000.0  # Wh. Less than this in all the days is no load to judge by.
_NOTHING_TO_COUPLE = ("has no vertical borefield", "nothing that could be coupled")
_SERVED = {"heating": "Heating Coil Heating Rate", "cooling": "Cooling Coil Total Cooling Rate"}


@dataclass
class Verdict:
    """`outcome` is "same", "runs" (no loop to compare), "nothing to couple", "refused", "differs" or "failed"."""

    model: str
    outcome: str = "runs"
    figures: dict = field(default_factory=dict)
    """The coupled model over the uncoupled one, less 1, and the extra hours a day off set point."""
    remarks: list = field(default_factory=list)
    warnings: list = field(default_factory=list)


def judge(path, label=None):
    """Return the verdict on the model at `path`."""
    verdict = Verdict(label or path.name)
    with tempfile.TemporaryDirectory(prefix="corpus-") as temporary:
        try:
            with engine_errors():
                _try(path, Path(temporary), verdict)
        except (cosim.InputError, cosim.RunError) as error:
            message = " ".join(str(error).split())
            ours = "is the cause" in message and "is the cause of" not in message
            refused = isinstance(error, cosim.InputError) or "cause is in the model itself" in message
            verdict.outcome = "refused" if refused and not ours else "failed"
            verdict.remarks.append(message[:600])
        except Exception:
            verdict.outcome = "failed"
            verdict.remarks.append(" ".join(traceback.format_exc(-2).split()))
    return verdict


def _try(path, folder, verdict):
    twins = Twins(path, PERIODS, folder / "twins")
    try:
        study = cosim.init(path, CHICAGO.name, folder / "study.toml").study
    except cosim.InputError as error:
        if not any(words in str(error) for words in _NOTHING_TO_COUPLE):
            raise
        verdict.outcome = "nothing to couple"
        _count_errors(verdict, twins.alone().severe_errors, 0)
        return
    found, alone = survey(twins.model, 10.0), twins.alone()
    for period in PERIODS:
        results = cosim.run(study, overrides=during(*period))
        verdict.warnings += results.warnings
        if (error := results.summary["energy_balance_error"]) > BALANCE_LIMIT:
            verdict.outcome = "failed"
            verdict.remarks.append(f"The balance of init's study is off by {error:.2%}.")
    if found.producers:
        coupled, runs = twins.with_sources([item.name for item in found.producers])
        names = {duty: [item.name for item in found.producers if item.duty == duty] for duty in _SERVED}
        heats = {duty: [abs(alone.heat(*own)), abs(coupled.heat(*own))] for duty, own in names.items()}
        verdict.warnings += [f"With no limits: {warning}" for results in runs for warning in results.warnings]
    elif found.borefields:  # Our borefield stands in.
        coupled, heats = twins.coupled(study)[0], {}
    else:
        return
    if max(map(max, heats.values()), default=0.0) <= _LEAST_HEAT:  # The model's own coils show any effect.
        heats = {duty: [alone.total(variable), coupled.total(variable)] for duty, variable in _SERVED.items()}
    _compare(verdict, alone, coupled, heats)


def _compare(verdict, alone, coupled, heats):
    figures = verdict.figures
    for duty, (before, after) in heats.items():
        if max(before, after) > _LEAST_HEAT:
            figures[duty] = (after - before) / max(before, _LEAST_HEAT)
    sized = {name: flow for name, flow in alone.flows.items() if flow and "Heat Recovery Fluid" not in name}
    changes = {name: coupled.flows.get(name, math.inf) / flow - 1 for name, flow in sized.items()}
    figures["flows"] = max(changes.values(), key=abs, default=0.0)
    figures["missed"] = (coupled.missed_hours - alone.missed_hours) / sum(days for _, _, days in PERIODS)
    if pumping := alone.total("Pump Electricity Rate"):
        figures["pumps"] = coupled.total("Pump Electricity Rate") / pumping - 1
    alike = (
        all(abs(figures.get(duty, 0.0)) <= HEAT_LIMIT for duty in heats)
        and abs(figures["flows"]) <= FLOW_LIMIT
        and figures["missed"] <= MISSED_HOURS_A_DAY
    )
    if verdict.outcome != "failed":
        verdict.outcome = "same" if alike else "differs"
    if not alike and alone.full_load_hours:
        verdict.remarks.append(f"Its own chillers ran at their limit for {alone.full_load_hours} h.")
    _count_errors(verdict, alone.severe_errors, coupled.severe_errors)


def _count_errors(verdict, alone, coupled):
    if alone:
        verdict.remarks.append(f"{alone} severe errors by itself.")
    elif coupled:
        verdict.outcome = "failed"
        verdict.remarks.append(f"{coupled} severe errors only when it is coupled.")
