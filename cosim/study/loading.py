"""Load a study file, with its overrides and the files that its settings name."""

import os
import re
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cosim import gallery
from cosim.errors import InputError, suggest
from cosim.files import toml
from cosim.files.models import read_model
from cosim.files.tables import Column, TableFile, TableSource
from cosim.files.text import read_text
from cosim.files.units import clash
from cosim.files.weather import read_weather
from cosim.fmi.imported import ImportedFmu
from cosim.limits import MOST_COMPONENTS
from cosim.study import overrides as overriding
from cosim.study import registry
from cosim.study.analyses import flattened
from cosim.study.checking import check, models_in, renamed
from cosim.study.planes import Plane
from cosim.study.schema import Building, Inputs, Sections
from cosim.study.series import Series
from energyplus_models.attachments import named_files
from energyplus_models.installation import bundled_files
from energyplus_models.weather import Weather
from fmu.slave.contract import SettingError, Slave, Table, unit_of


@dataclass(frozen=True)
class Component:
    """A checked table of `[components]`. In a gas line, the inputs in `piped` come from the one `upstream`."""

    kind: str
    settings: Slave | Series | Plane
    inputs: Inputs
    upstream: str | None = None
    piped: tuple[str, ...] = ()


class Study:
    """A study's checked settings. `code` lists the Python files that it runs.

    `chosen` says which file each path in a setting means; one that is not in it yet is looked for. `typed` names
    the overrides that the user gave, as opposed to those from the study's own variants and baselines.
    """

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
        self._typed = set(self.overrides) if typed is None else typed
        self.code: list[Path] = []
        self.warnings: list[str] = []
        tables = toml.parse(read_text(self.path, (file.name for file in self.path.parent.glob("*"))), self.name)
        overriding.apply(tables, self.overrides)
        self.sections = check(Sections, tables, self.name)
        if len(self.sections.names()) > MOST_COMPONENTS:
            raise InputError(
                f"{self.name} has {len(self.sections.names()):,} components and couplings, and {MOST_COMPONENTS:,} is "
                "the most. Split it, or let one component stand for several equal ones."
            )
        self.components = {name: self._component(name, table) for name, table in self.sections.components.items()}
        if "fmu.station" in sys.modules:  # It is imported only for a study that names one of its types.
            from cosim.study.gas_line import join_gas_lines

            self.components = join_gas_lines(self.components, self.name)

    def file(self, given: str, key: str) -> Path:
        """Return the path in the setting `key`. An override is also looked for from the current folder."""
        if (choice := f"{key} = {given}") in self.chosen:
            return self.chosen[choice]
        candidates = [self.path.parent / os.path.expanduser(given)]  # noqa: PTH111  Path's fails on ~$draft.xlsx.
        if any(f"{key}.".startswith(f"{overridden}.") for overridden in self._typed):
            candidates.insert(0, Path(given).absolute())
        bundled = bundled_files("weather") if key == "study.weather" else {}
        candidates += [bundled[given]] if given in bundled else []
        candidates += _as_on_windows(self.path.parent, given)
        path = next(filter(os.path.isfile, candidates), None)  # Path's own test fails on a name that is too long.
        if path is None:
            beside = [other.name for candidate in candidates for other in _listed(candidate.parent)]
            advice = suggest(candidates[0].name, [name for name in [*beside, *bundled] if name != self.name])
            raise InputError(f"{self.name}, {key}: there is no file {candidates[0]}.{advice}")
        self.chosen[choice] = path.resolve() if ".." in path.parts else path
        return self.chosen[choice]

    def weather(self) -> Weather | None:
        """Read the study's weather."""
        period, remedy = self.sections.study, ' To fill the gaps, set study.weather_gaps = "interpolate".'
        if not period.weather:
            return None
        return read_weather(self.file(period.weather, "study.weather"), bool(period.weather_gaps), remedy)

    def model(self, building: Building) -> tuple[Path, str]:
        """Return the path and the text of the study's EnergyPlus model."""
        names = [item.replaces for item in building.plant.values()] + [item.serves for item in building.zone.values()]
        path = self.file(building.model, "building.model")
        return path, read_model(path, [*names, *(name for item in building.load.values() for name in item.serves)])

    def changed(self, overrides: Mapping[str, Any]) -> "Study":
        """Return this study with further overrides, which are applied after its own."""
        kept = {key: value for key, value in self.overrides.items() if key not in overrides}
        for key, alternative in overriding.ALTERNATIVES.items():
            if overrides.get(key) is not None:
                kept.pop(f"study.{alternative}", None)
        return Study(self.path, kept | dict(overrides), dict(self.chosen), self._typed - set(overrides))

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
                study.file(weather, "study.weather")
            if (building := study.sections.building) and not building.built_in:
                model, text = study.model(building)
                files += filter(Path.is_file, named_files(text, model.parent))
            for name, component in study.components.items():
                if isinstance(component.settings, Series):
                    study.file(component.settings.file, f"components.{name}.file")
            files += [module for path in study.code for module in sorted(path.parent.glob("*.py"))]
            self.chosen |= study.chosen
        return list(dict.fromkeys([*files, *self.chosen.values()]))

    def resolved(self) -> dict[str, Any]:
        """Return every setting as it is used, defaults included."""
        components = {
            name: {"type": item.kind, **item.settings.model_dump(mode="json", exclude_none=True), "inputs": item.inputs}
            for name, item in self.components.items()
        }
        return self.sections.model_dump(mode="json", exclude_none=True) | {"components": components}

    def _component(self, name: str, table: dict[str, Any]) -> Component:
        key = f"components.{name}"
        settings = renamed(table, ("type", "inputs"))
        kind, inputs = settings.pop("type", None), settings.pop("inputs", {})
        if not isinstance(kind, str):
            raise InputError(f"{self.name}, {key}.type: is missing.{suggest('', registry.kinds())}")
        kind = kind if ":" in kind else registry.spelled(kind)
        if not isinstance(inputs, dict) or (inputs and kind in registry.SOURCES):
            problem = (
                f"a {kind} has none" if kind in registry.SOURCES else "should be a table, as in { mass_flow = 2.0 }"
            )
            raise InputError(f"{self.name}, {key}.inputs: {problem}.")
        if kind in registry.SOURCES:
            return Component(kind, check(registry.SOURCES[kind], settings, self.name, key), {})
        if kind == registry.FMU:
            return Component(kind, self._fmu(settings, key), flattened(inputs))
        slave = self._slave_type(kind, f"{key}.type")
        settings = renamed(settings, slave.model_fields)
        inputs = renamed(inputs, [*(item.name for item in slave.inputs), *(item.inlet for item in slave.streams)])
        for setting, field in slave.model_fields.items():
            source = settings.get(setting)
            source = {"file": source} if isinstance(source, str) else source
            source = renamed(source, ["file"]) if isinstance(source, dict) else source
            columns = next((model for model in models_in(field.annotation) if issubclass(model, Table)), None)
            if columns and isinstance(source, dict) and "file" in source:
                settings[setting] = self._read_table(columns, source, f"{key}.{setting}")
        return Component(kind, check(slave, settings, self.name, key, ("type", "inputs")), inputs)

    def _fmu(self, settings: dict[str, Any], key: str) -> ImportedFmu:
        tables = {name: flattened(value) for name, value in settings.items() if isinstance(value, dict)}
        fmu = check(ImportedFmu, settings | tables, self.name, key, ("type", "inputs"))
        try:
            fmu.load(self.file(fmu.file, f"{key}.file"))
        except SettingError as error:
            raise InputError(f"{self.name}, {key}.{error}") from None
        return fmu

    def _slave_type(self, kind: str, key: str) -> type[Slave]:
        file, _, name = kind.rpartition(":")
        if not file.endswith(".py"):
            return registry.built_in(kind, f"{self.name}, {key}")
        self.code.append(self.file(file, key))
        return registry.users_slave(self.code[-1], name, f"{self.name}, {key}")

    def _read_table(self, model: type[Table], source: dict[str, Any], key: str) -> dict[str, list[float]]:
        """Read a setting's columns from its file. A column that is not described has the setting's name and unit."""
        fields = model.model_fields
        source = renamed(source, [*TableSource.model_fields, *fields])
        rest = {name: value for name, value in source.items() if name not in fields}
        origin = check(TableSource, rest, self.name, key, tuple(fields))
        columns = {}
        for name in fields:
            described = source.get(name, {})
            described = renamed(described, ["column"]) if isinstance(described, dict) else described
            described = {"column": name} | described if isinstance(described, dict) else described
            columns[name] = check(Column, described, self.name, f"{key}.{name}")
        needed = [name for name, field in fields.items() if name in source or field.is_required()]
        wanted = [header for name in needed for header in columns[name].names]
        file, table = TableFile(self.file(origin.file, f"{key}.file"), origin, wanted), {}
        for name, field in fields.items():
            if name in needed or file.has(name):
                values, unit = file.read(columns[name])
                if clash(unit, unit_of(field)):
                    raise InputError(f"{self.name}, {key}.{name}: its unit cannot be turned into {unit_of(field)}.")
                table[name] = values.tolist()
        self.warnings += file.warnings
        return table


def _listed(folder: Path) -> list[Path]:
    try:
        return list(folder.iterdir())
    except (OSError, ValueError):
        return []


def _as_on_windows(folder: Path, given: str) -> list[Path]:
    """Return the file that a path from Windows means: with backslashes, some taken as escapes, and in any case."""
    escapes = dict(zip(map(ord, "\\\b\t\n\f\r"), ("/", "/b", "/t", "/n", "/f", "/r"), strict=True))
    for part in Path(given.translate(escapes)).parts:
        alike = [path for path in _listed(folder) if path.name.lower() == part.lower()]
        folder = alike[0] if len(alike) == 1 else folder / part
    return [folder] if os.path.isfile(folder) else []  # noqa: PTH113
