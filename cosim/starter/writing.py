"""Write a study for a user's model."""

import os
from dataclasses import dataclass
from pathlib import Path

from cosim.errors import InputError, Progress, engine_errors, silently, system_errors
from cosim.files.models import read_model
from cosim.files.weather import read_weather
from cosim.files.writing import write_whole
from cosim.starter.analyses import draft_analyses
from cosim.starter.design import Curve, Design, Site
from cosim.starter.draft import Draft
from cosim.starter.field import draft_new_field, draft_own_fields
from cosim.starter.sampling import Sample, sample
from cosim.study.schema import FORMAT
from energyplus_models.editing.attachments import gather_files, locate
from energyplus_models.idf import Model
from energyplus_models.installation import bundled_files
from energyplus_models.surveying.survey import survey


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
    keep_temperatures: bool = False,
    hot_water: bool = False,
) -> Started:
    """Read a model, and write a commented one-year study that runs it on a ground-source plant.

    A model's own borefields are taken over as they are. Any other gets heat pumps on one new borefield, by the recipes
    that fit it. `weather` may also name a file that ships with the engine. With `coupling="zone"`, each zone with ideal
    loads also gets a fan coil that cools it straight from the ground. `keep_temperatures` keeps a hot loop's coils and
    its boiler, and `hot_water` serves the water heaters too.
    """
    show = progress or silently
    model, weather, output = Path(model), Path(weather), Path(output)
    if coupling not in ("load", "zone"):
        raise InputError(f'The coupling of ideal loads is "load" or "zone", not "{coupling}".')
    _check_free(output)
    show("Reading the model", 0.0)
    bundled = None if weather.exists() else bundled_files("weather").get(str(weather))
    with engine_errors():
        climate, text = read_weather(bundled or weather), read_model(model)
        air = climate.values("air_temperature").reshape(-1, climate.rows_per_hour).mean(axis=1)[:8760]
        stay_hot = "its temperatures are to be kept" if keep_temperatures else "cooler water would leave zones cold"

        def open_site(temperature: float | None, curves: dict[str, Curve]) -> Site:
            building = Model(text, model.name)
            files = gather_files(building, lambda given: locate(given, model.parent))
            found = survey(building, round(float(air.mean()), 1))
            return Site(
                building, found, files, climate, air, coupling == "zone", hot_water, temperature, stay_hot, curves
            )

        site = open_site(None, {})
        draft = _begin(model, weather.name if bundled else _relative(weather, output), output)
        draft.notes += site.model.notes
        draft.warnings += site.model.warnings
        if site.zones and (site.found.borefields or not site.found.ideal_loads):
            raise InputError(f"{model.name}: init offers the zone coupling only for ideal loads, with no borefield.")
        if site.found.borefields:
            draft_analyses(draft, draft_own_fields(draft, site), [], is_new=False)
        else:
            design = _design(draft, sample(open_site, keep_temperatures, show))
            draft_analyses(draft, draft_new_field(design, site), design.capacities, is_new=True)
    try:
        _check_free(output)
        write_whole({output: draft.text().encode(errors="replace")})
    except OSError as error:
        raise InputError(f"{output} cannot be written: {error.strerror}. Choose another place.") from None
    return Started(output, draft.notes, draft.warnings)


def _begin(model: Path, weather: str, output: Path) -> Draft:
    draft = Draft()
    draft.comment(f"{model.name} on a ground-source plant. Units are SI, with temperatures in degrees Celsius.")
    draft.lines.append(f"format = {FORMAT}")
    draft.table("study", {"years": 1, "weather": weather})
    remarks = {
        "replay": "true runs EnergyPlus for one year, and repeats its demand for the rest",
        "compare": "also run the model as it is, and show the whole building before and after",
    }
    draft.table("building", {"model": _relative(model, output), "replay": False, "compare": True}, remarks)
    return draft


def _design(draft: Draft, sampled: Sample) -> Design:
    """Let each recipe that fits the model draft its part."""
    design, said = Design(draft, sampled.year), len(draft.notes)
    for proposal in sampled.proposals:
        proposal.draft(design)
    if not design.circuits:
        causes = " ".join(draft.notes[said:]) or (
            "It has no loop, coil or ideal loads that heat or cool. Give its zones ideal loads "
            "(HVACTemplate:Zone:IdealLoadsAirSystem)."
        )
        raise InputError(f"{sampled.site.model.name} has nothing that a ground-source plant could serve. {causes}")
    return design


def _check_free(output: Path) -> None:
    if output.exists():
        raise InputError(f"{output} exists, and is not overwritten. Choose another name, or remove it.")


def _relative(path: Path, study: Path) -> str:
    """Return a path as seen from the study, unless it is far from there."""
    path, folder = path.resolve(), study.resolve().parent
    near = any(path.is_relative_to(base) for base in (folder, folder.parent) if base != base.parent)
    return Path(os.path.relpath(path, folder) if near else path).as_posix()
