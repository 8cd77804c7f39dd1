"""Write a study for a user's model."""

import math
import os
from dataclasses import dataclass
from pathlib import Path

from cosim.errors import InputError, Progress, engine_errors, silently, system_errors
from cosim.files.models import read_model
from cosim.files.weather import read_weather
from cosim.files.writing import write_whole
from cosim.starter.draft import Draft
from cosim.starter.new_plant import draft_plant
from cosim.study.checking import check
from cosim.study.schema import FORMAT
from energyplus_models.editing.attachments import gather_files, locate
from energyplus_models.idf import Model
from energyplus_models.installation import bundled_files
from energyplus_models.surveying.survey import Survey, survey
from fmu.ground import Borefield


@dataclass(frozen=True)
class Started:
    """The study file that `init` wrote, what it found and chose, and what the user should look at."""

    study: Path
    notes: list[str]
    warnings: list[str]


@system_errors()
def init(
    model: str | os.PathLike[str],
    weather: str | os.PathLike[str],
    output: str | os.PathLike[str] = "study.toml",
    *,
    coupling: str = "load",
    progress: Progress | None = None,
) -> Started:
    """Read an IDF file, and write a commented one-year study that runs it on a ground-source plant.

    A model's own borefields are taken over as they are. In a model without any, boilers, chillers, district objects and
    ideal loads are given heat pumps on one new borefield. `weather` may also name a file that ships with the engine.
    With `coupling="zone"`, each zone with ideal loads also gets a fan coil that cools it straight from the ground.
    """
    show = progress or silently
    model, weather, output = Path(model), Path(weather), Path(output)
    if coupling not in ("load", "zone"):
        raise InputError(f'The coupling of ideal loads is "load" or "zone", not "{coupling}".')
    _check_free(output)
    show("Reading the model", 0.0)
    bundled = None if weather.exists() else bundled_files("weather").get(str(weather))
    draft = Draft()
    draft.comment(f"{model.name} on a ground-source plant. Units are SI, with temperatures in degrees Celsius.")
    draft.lines.append(f"format = {FORMAT}")
    draft.table("study", {"years": 1, "weather": weather.name if bundled else _relative(weather, output)})
    remarks = {"replay": "true runs EnergyPlus for one year, and repeats its demand for the rest"}
    draft.table("building", {"model": _relative(model, output), "replay": False}, remarks)
    with engine_errors():
        climate = read_weather(bundled or weather)
        building = Model(read_model(model), model.name)
        files = gather_files(building, lambda given: locate(given, model.parent))
        draft.notes += building.notes
        draft.warnings += building.warnings
        found = survey(building, round(float(climate.values("air_temperature").mean()), 1))
        if coupling == "zone" and (found.borefields or not found.ideal_loads):
            raise InputError(f"{model.name}: init offers the zone coupling only for ideal loads, with no borefield.")
        if found.borefields:
            _draft_own_fields(draft, model.name, found)
        elif found.producers or found.ideal_loads:
            draft_plant(
                draft,
                building,
                files,
                climate,
                found,
                coupling == "zone",
                lambda share: show("Sampling the model's loads", share),
            )
        else:
            raise InputError(
                f"{model.name} has no vertical borefield, hot-water boiler, chiller, district object or ideal-loads "
                "system to couple. Give its zones ideal loads (HVACTemplate:Zone:IdealLoadsAirSystem) or a water loop."
            )
    try:
        _check_free(output)
        write_whole({output: draft.text().encode(errors="replace")})
    except OSError as error:
        raise InputError(f"{output} cannot be written: {error.strerror}. Choose another place.") from None
    return Started(output, draft.notes, draft.warnings)


def _check_free(output: Path) -> None:
    if output.exists():
        raise InputError(f"{output} exists, and is not overwritten. Choose another name, or remove it.")


def _relative(path: Path, study: Path) -> str:
    """Return a path as seen from the study, unless it is far from there."""
    path, folder = path.resolve(), study.resolve().parent
    near = any(path.is_relative_to(base) for base in (folder, folder.parent) if base != base.parent)
    return Path(os.path.relpath(path, folder) if near else path).as_posix()


def _draft_own_fields(draft: Draft, model: str, found: Survey) -> None:
    others = [f'"{name}"' for name in [*(item.name for item in found.producers), *found.ideal_loads]]
    if others:
        draft.note(f"The model has its own ground loop, so these are left as they are: {', '.join(others)}.")
    for index, borefield in enumerate(found.borefields):
        name, settings = borefield.name, dict(borefield.settings)
        suffix = f"_{index + 1}" if index else ""
        check(Borefield, settings, model, f'"{name}"')
        # EnergyPlus reads this ratio and then overwrites it. The study starts from what the engine would have done.
        stated, actual = settings.pop("g_function_radius_ratio", None), settings["borehole_radius"] / settings["length"]
        if stated and not math.isclose(stated, actual, rel_tol=0.05):
            draft.warn(
                f'The g-function of "{name}" is stated for a radius over length of {stated:g}, but the boreholes have '
                f"{actual:.3g}. EnergyPlus makes no correction for that, and so neither does this study. To make it, "
                f"set components.field{suffix}.g_function_radius_ratio = {stated:g}."
            )
        *first, last = [part for part in ("boreholes", "ground", "fluid") if part not in borefield.substitutes] or [""]
        alike = f" with the same {', '.join(first)}{' and ' if first else ''}{last}" if last else ""
        draft.note(f'"{name}" is replaced by a borefield{alike}.')
        for substitute in borefield.substitutes.values():
            draft.warn(f'"{name}" is not taken over as it is. {substitute}')
        draft.table(
            f"building.plant.ground_loop{suffix}", {"replaces": name, "inputs": {"supply": f"field{suffix}.outlet"}}
        )
        settings = {"type": "borefield", **settings, "inputs": {"inlet": f"ground_loop{suffix}.return"}}
        draft.table(f"components.field{suffix}", settings, {"length": "m", "ground_temperature": "C, undisturbed"})
