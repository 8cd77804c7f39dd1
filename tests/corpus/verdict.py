"""Try one model as a new user would. Judge the plant that `init` designs, and whether a stand-in changes the model."""

import math
import re
import tempfile
import traceback
from dataclasses import dataclass, field
from pathlib import Path

import cosim
from corpus.twins import Twins, during
from cosim.errors import engine_errors
from energyplus_models.meters import read_meters
from energyplus_models.surveying.survey import survey
from support import CHICAGO, write_study

PERIODS = [(1, 15, 3), (7, 15, 3)]
HEAT_LIMIT, FLOW_LIMIT, BALANCE_LIMIT, MISSED_HOURS_A_DAY = 0.02, 0.005, 0.001, 1.0
LEAST_GROUND_SHARE, MOST_RESISTANCE_SHARE = 0.1, 0.1
_LEAST_HEAT = 10_000.0  # Wh. Less than this in all the days is no load to judge by.
_SERVED = {"heating": "Heating Coil Heating Rate", "cooling": "Cooling Coil Total Cooling Rate"}


@dataclass
class Verdict:
    """The outcome of each check. Either may be "cannot run", if the model itself is at fault, or "failed", if we are.

    `design` is otherwise "sound", "unsound", "not served" or "no load", and `stand_in` "same", "differs" or "no loop".
    """

    model: str
    outcomes: dict = field(default_factory=dict)
    figures: dict = field(default_factory=dict)
    remarks: list = field(default_factory=list)
    warnings: list = field(default_factory=list)


def judge(path, label=None, checks=("design", "stand_in")):
    """Return the verdict on the model at `path`."""
    verdict = Verdict(label or path.name)
    with tempfile.TemporaryDirectory(prefix="corpus-") as temporary:
        for check in checks:
            try:
                with engine_errors():
                    verdict.outcomes[check] = _CHECKS[check](path, Path(temporary), verdict)
            except (cosim.InputError, cosim.RunError) as error:
                message = " ".join(str(error).split())
                ours = "EnergyPlus" in message[:10] and "cause is in the model itself" not in message
                in_its_study = message.startswith(("study.toml", "building.")) or "does not offer" in message
                verdict.outcomes[check] = "failed" if ours or in_its_study else "cannot run"
                verdict.remarks += [message[:700]] if len(verdict.outcomes) == 1 or ours else []
            except Exception:
                verdict.outcomes[check] = "failed"
                verdict.remarks.append(" ".join(traceback.format_exc(-2).split()))
    return verdict


def _design(path, folder, verdict):
    try:
        study = cosim.init(path, CHICAGO.name, folder / "study.toml").study
    except cosim.InputError as error:
        if "has nothing that a ground-source plant could serve" not in str(error):
            raise
        verdict.remarks.append(str(error).partition("serve. ")[2][:300])
        return "not served" if _heats_or_cools(path, folder) else "no load"
    runs = [cosim.run(study, folder / "out", overrides=during(*period)) for period in PERIODS]
    verdict.warnings += [warning for results in runs for warning in results.warnings]
    if not all("whole_building" in results.summary for results in runs):
        return "cannot run"

    def total(*names):
        return sum(results.summary["overall"].get(name, 0.0) for results in runs for name in names)

    wholes = [results.summary["whole_building"] for results in runs]
    worse = [whole["after"]["setpoint_missed_hours"] - whole["before"]["setpoint_missed_hours"] for whole in wholes]
    ground, figures = total("heat_into_ground", "heat_from_ground"), verdict.figures
    figures["ground"] = ground / max(total("heating", "cooling", "boiler_heat"), ground, 1e-9)
    figures["resistance"] = total("backup_heat") / max(total("heating", "boiler_heat"), 1e-9)
    figures["balance"] = max(results.summary["energy_balance_error"] for results in runs)
    figures["comfort"] = max(hours / days for hours, (_, _, days) in zip(worse, PERIODS, strict=True))
    sound = (
        figures["ground"] >= LEAST_GROUND_SHARE
        and figures["resistance"] < MOST_RESISTANCE_SHARE
        and figures["balance"] <= BALANCE_LIMIT
        and figures["comfort"] <= MISSED_HOURS_A_DAY
    )
    return "sound" if sound else "unsound"


def _heats_or_cools(path, folder):
    study = write_study(folder, {"study": {"weather": CHICAGO.name}, "building": {"model": str(path)}}, "bare.toml")
    for period in PERIODS:
        results = cosim.run(study, folder / "bare", overrides=during(*period))
        end_uses = read_meters(results.folder / "energyplus", period[2], 1).end_uses
        if end_uses.keys() & {"heating", "cooling"}:
            return True
    return False


def _stand_in(path, folder, verdict):
    twins = Twins(path, PERIODS, folder / "twins")
    found = survey(twins.model, 10.0)
    if not (found.producers or found.borefields):
        return "no loop"
    alone, heats = twins.alone(), {}
    if found.producers:
        coupled, runs = twins.with_sources([item.name for item in found.producers])
        names = {duty: [item.name for item in found.producers if item.duty == duty] for duty in _SERVED}
        heats = {duty: [abs(alone.heat(*own)), abs(coupled.heat(*own))] for duty, own in names.items()}
        verdict.warnings += [f"With no limits: {warning}" for results in runs for warning in results.warnings]
    else:  # Our borefield stands in.
        coupled, runs = twins.coupled(cosim.init(path, CHICAGO.name, folder / "field.toml").study)
    if max(map(max, heats.values()), default=0.0) <= _LEAST_HEAT:  # The model's own coils show any effect.
        heats = {duty: [alone.total(variable), coupled.total(variable)] for duty, variable in _SERVED.items()}
    if alone.severe_errors:
        verdict.remarks.append(f"{alone.severe_errors} severe errors by itself.")
    elif coupled.severe_errors:
        verdict.remarks.append(f"{coupled.severe_errors} severe errors only when it is coupled.")
        said = re.findall(
            r"\*\* Severe +\*\* (\w+)", " ".join(warning for results in runs for warning in results.warnings)
        )
        if set(said) != {"CheckWarmupConvergence"}:  # Whether warm-up settles in time can turn on the last digit.
            return "failed"
    return _compare(verdict, alone, coupled, heats)


def _compare(verdict, alone, coupled, heats):
    figures = verdict.figures
    for duty, (before, after) in heats.items():
        if max(before, after) > _LEAST_HEAT:
            figures[duty] = (after - before) / max(before, _LEAST_HEAT)
    # A chiller that has been parted from its heat recovery no longer reports that flow. Its loop's is compared.
    sized = {name: flow for name, flow in alone.flows.items() if flow and "Heat Recovery Fluid" not in name}
    changes = [coupled.flows.get(name, math.inf) / flow - 1 for name, flow in sized.items()]
    figures["flows"] = max(changes, key=abs, default=0.0)
    figures["missed"] = (coupled.missed_hours - alone.missed_hours) / sum(days for _, _, days in PERIODS)
    alike = (
        all(abs(figures.get(duty, 0.0)) <= HEAT_LIMIT for duty in heats)
        and abs(figures["flows"]) <= FLOW_LIMIT
        and figures["missed"] <= MISSED_HOURS_A_DAY
    )
    if not alike and alone.full_load_hours:
        verdict.remarks.append(f"Its own chillers ran at their limit for {alone.full_load_hours} h.")
    return "same" if alike else "differs"


_CHECKS = {"design": _design, "stand_in": _stand_in}
