"""Load a study file, with its overrides and the files that its settings name."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from cosim import gallery
from cosim.errors import InputError
from cosim.extension.system import built_in, own_models
from cosim.files import toml
from cosim.files.models import read_model
from cosim.files.text import read_text
from cosim.files.weather import read_weather
from cosim.limits import MOST_COMPONENTS
from cosim.loading.components import ComponentReader
from cosim.loading.controllers import Controller
from cosim.loading.finding import Finder
from cosim.loading.user_code import users_systems
from cosim.signals.series import Series
from cosim.signals.sun_time import fit_sun
from cosim.study import overrides as overriding
from cosim.study.checking import check, setting_errors
from cosim.study.schema import Building, Sections
from energyplus_models import room
from energyplus_models.editing.attachments import file_names, locate
from energyplus_models.weather import Weather
from fmu.slave import SettingError

Kind = TypeVar("Kind")


class Study:
    """A study's checked settings. `chosen` and `typed` are its `Finder`'s, and `code` lists its Python files."""

    def __init__(
        self,
        study: str | os.PathLike[str],
        overrides: Mapping[str, Any] | None = None,
        chosen: dict[str, Path] | None = None,
        typed: set[str] | None = None,
    ) -> None:
        self.path = Path(os.path.normpath(gallery.locate(study)))
        self.name = self.path.name
        title = self.path.parent.name if self.path.stem == "study" else self.path.stem
        self.title = re.sub(r"[\0-\x1f\ud800-\udfff]", "?", title)  # Neither XML nor UTF-8 can hold these.
        self.overrides, self.chosen = dict(overrides or {}), {} if chosen is None else chosen
        self.files = Finder(self.path, self.chosen, set(self.overrides) if typed is None else typed)
        tables = toml.parse(read_text(self.path, (file.name for file in self.path.parent.glob("*"))), self.name)
        overriding.apply(tables, self.overrides)
        self.sections = check(Sections, tables, self.name)
        if len(self.sections.names()) > MOST_COMPONENTS:
            raise InputError(
                f"{self.name} has {len(self.sections.names()):,} components and couplings, and {MOST_COMPONENTS:,} is "
                "the most. Split it, or let one component stand for several equal ones."
            )
        with setting_errors(self.name):
            _check_building(self.sections)
        reader = ComponentReader(self.files, self.sections)
        self.components = {name: reader.read(name, table) for name, table in self.sections.components.items()}
        self.code, self.warnings, self.notes = reader.code, reader.warnings, reader.notes
        self.is_live, self.controls, self.observed = False, list[str](), list[str]()  # Of a caller who steps it.
        self.own_systems = users_systems(self.code)
        self.systems = [*built_in(), *self.own_systems]
        with setting_errors(self.name):
            for system in self.systems:
                if system.wiring:
                    system.wiring(self.components)

    def having(self, kind: type[Kind]) -> dict[str, Kind]:
        """Return the settings of the components of one class, by their names."""
        return {name: item.settings for name, item in self.components.items() if isinstance(item.settings, kind)}

    def all_controls(self) -> list[str]:
        """Return what its controllers and its caller may set."""
        return [*self.controls, *(name for item in self.having(Controller).values() for name in item.controls)]

    def all_observed(self) -> list[str]:
        """Return the engine's variables that they ask for."""
        own = (name for item in self.having(Controller).values() for name in item.observe)
        return list(dict.fromkeys([*self.observed, *own]))

    def weather(self) -> Weather | None:
        """Read the study's weather."""
        period, remedy = self.sections.study, ' To fill the gaps, set study.weather_gaps = "interpolate".'
        if not period.weather:
            return None
        weather = read_weather(self.files.find(period.weather, "study.weather"), bool(period.weather_gaps), remedy)
        if period.sun_offset != "fit":
            return weather.with_sun_later(period.sun_offset) if period.sun_offset else weather
        if (fit := fit_sun(weather)) is None:
            raise InputError(
                f"{self.name}, study.sun_offset: a fit needs global, direct and diffuse light. Give minutes."
            )
        return weather.with_sun_later(fit.offset)

    def model(self, building: Building) -> tuple[Path, str]:
        """Return the path and the text of the study's EnergyPlus model."""
        names = [item.replaces or item.joins or "" for item in building.plant.values()]
        names += [item.serves for item in building.zone.values()]
        path = self.files.find(building.model, "building.model")
        return path, read_model(path, [*names, *(name for item in building.load.values() for name in item.serves)])

    def model_files(self, model: Path, text: str) -> dict[str, Path]:
        """Return the file that each name in a model means. Those that exist join the study's own, and go with it."""
        files, setting = {}, self.sections.building and self.sections.building.model
        for given in file_names(text):
            choice = f"a file of {setting} = {given}"
            files[given] = self.chosen.get(choice) or locate(given, model.parent)
            if os.path.isfile(files[given]):  # noqa: PTH113  Path's own test fails on a name that is too long.
                self.chosen[choice] = files[given]
        return files

    def changed(self, overrides: Mapping[str, Any]) -> "Study":
        """Return this study with further overrides, which are applied after its own."""
        kept = {key: value for key, value in self.overrides.items() if key not in overrides}
        for key, alternative in overriding.ALTERNATIVES.items():
            if overrides.get(key) is not None:
                kept.pop(f"study.{alternative}", None)
        return Study(self.path, kept | dict(overrides), dict(self.chosen), self.files.typed - set(overrides))

    def all_files(self) -> list[Path]:
        """Return every file that a run reads, those of its baselines included."""
        studies, files = [self], [self.path]
        for name, item in self.sections.economics.baselines.items() if self.sections.economics else ():
            try:
                studies += [self.changed(item.set)] if item.set else []
            except InputError as error:
                raise InputError(f"{error}\nThat is with the changes of economics.baselines.{name}.") from None
        for study in studies:
            if weather := study.sections.study.weather:
                study.files.find(weather, "study.weather")
            if (building := study.sections.building) and building.model not in (room.NAME, *own_models()):
                study.model_files(*study.model(building))
            for name, series in study.having(Series).items():
                study.files.find(series.file, f"components.{name}.file")
            if (sizing := study.sections.sizing) and sizing.plot and sizing.plot.file:
                study.files.find(sizing.plot.file, "sizing.plot.file")
            if test := study.sections.response_test:
                study.files.find(test.file, "response_test.file")
            files += [module for path in study.code for module in sorted(path.parent.glob("*.py"))]
            self.chosen |= study.chosen
        return list(dict.fromkeys([*files, *self.chosen.values()]))

    def resolved(self) -> dict[str, Any]:
        """Return every setting as it is used, defaults included."""
        components = {
            name: {"type": item.kind, **item.settings.model_dump(mode="json", exclude_none=True), "inputs": item.inputs}
            | ({"product": item.product} if item.product else {})
            for name, item in self.components.items()
        }
        return self.sections.model_dump(mode="json", exclude_none=True) | {"components": components}


def _check_building(sections: Sections) -> None:
    """A model needs weather, unless it is one that couples itself, which takes no couplings."""
    if (building := sections.building) is None:
        return
    if building.model not in own_models():
        if not sections.study.weather:
            raise SettingError("study.weather", "is missing. A building needs the path of an EPW file.")
        return
    for name in ("replay", "compare", "loop", "plant", "load", "zone"):
        if getattr(building, name):
            problem = f"the {building.model} couples itself, and needs no replay. For long runs, leave out [building]."
            raise SettingError(f"building.{name}", problem)
    if building.model in sections.components:
        raise SettingError(f"components.{building.model}", "this name is in use already. Choose another.")
