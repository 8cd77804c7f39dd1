"""Check the tables of `[components]`, reading the catalogues, FMUs and slaves that they name."""

from pathlib import Path
from typing import Any

from cosim.errors import InputError, suggest
from cosim.extension.system import Component, built_in
from cosim.files.tables import Column, TableFile, TableSource
from cosim.files.units import clash
from cosim.fmi.imported import ImportedFmu
from cosim.loading import kinds
from cosim.loading.controllers import Controller, controller_class
from cosim.loading.finding import Finder
from cosim.loading.user_code import users_slave
from cosim.study.analyses import flattened
from cosim.study.checking import check, models_in, renamed, setting_errors
from cosim.study.schema import Sections
from fmu.slave.contract import SettingError, Slave, Table, unit_of

_WATER_DENSITY = 1000.0  # kg/m3, for the flows in a maker's table.


class ComponentReader:
    """Reads the components of one study. `code` gathers the Python files that they run."""

    def __init__(self, files: Finder, sections: Sections) -> None:
        self._placeholders = [system.placeholders(sections) for system in built_in() if system.placeholders]
        self._files, self._study = files, files.study.name
        self.code: list[Path] = []
        self.warnings: list[str] = []
        self.notes: list[str] = []

    def read(self, name: str, table: dict[str, Any]) -> Component:
        """Return the component that this table describes."""
        key = f"components.{name}"
        settings = renamed(table, ("type", "inputs"))
        kind, inputs = settings.pop("type", None), settings.pop("inputs", {})
        if not isinstance(kind, str):
            raise InputError(f"{self._study}, {key}.type: is missing.{suggest('', kinds.kinds())}")
        kind = kind if ":" in kind else kinds.spelled(kind)
        if not isinstance(inputs, dict) or (inputs and kind in kinds.SOURCES):
            problem = f"a {kind} has none" if kind in kinds.SOURCES else "should be a table, as in { mass_flow = 2.0 }"
            raise InputError(f"{self._study}, {key}.inputs: {problem}.")
        if kind in kinds.SOURCES:
            return Component(kind, check(kinds.SOURCES[kind], settings, self._study, key), {})
        if kind == kinds.FMU:
            return Component(kind, self._fmu(settings, key), flattened(inputs))
        if controller := self._controller(kind, settings, key):
            if inputs:
                raise InputError(f"{self._study}, {key}.inputs: a controller sees every output, and needs none.")
            return Component(kind, controller, {})
        slave = self._slave_type(kind, f"{key}.type")
        settings = renamed(settings, [*slave.model_fields, "product"])
        product = None if "product" in slave.model_fields else settings.pop("product", None)
        if product is not None:
            with setting_errors(self._study, key):
                product, settings = self._with_product(kind, str(product), settings, name)
        for placeholders in self._placeholders:
            settings = {**placeholders.get(kind, {}), **settings}
        inputs = renamed(inputs, [*(item.name for item in slave.inputs), *(item.inlet for item in slave.streams)])
        for setting, field in slave.model_fields.items():
            source = settings.get(setting)
            is_path = isinstance(source, str) and ("." in source or not isinstance(field.default, str))
            source = {"file": source} if is_path else source
            source = renamed(source, ["file"]) if isinstance(source, dict) else source
            columns = next((model for model in models_in(field.annotation) if issubclass(model, Table)), None)
            if columns and isinstance(source, dict) and "file" in source:
                settings[setting] = self._read_table(columns, source, f"{key}.{setting}")
        return Component(kind, check(slave, settings, self._study, key, ("type", "inputs")), inputs, product=product)

    def _with_product(self, kind: str, wanted: str, settings: dict[str, Any], name: str) -> tuple[str, dict[str, Any]]:
        """Return a product's name as it is listed, and the component's settings with the product's."""
        from cosim.products.listing import find_product

        product = find_product(kind, wanted)
        if mixed := sorted(product.settings.keys() & settings.keys()):
            raise SettingError(mixed[0], f'is set by the product "{product.name}". Remove one of them.')
        self.notes.append(f"{name}: {product.name}, {product.origin}.")
        return product.name, product.settings | settings

    def _fmu(self, settings: dict[str, Any], key: str) -> ImportedFmu:
        tables = {name: flattened(value) for name, value in settings.items() if isinstance(value, dict)}
        fmu = check(ImportedFmu, settings | tables, self._study, key, ("type", "inputs"))
        with setting_errors(self._study, key):
            fmu.load(self._files.find(fmu.file, f"{key}.file"))
        return fmu

    def _controller(self, kind: str, settings: dict[str, Any], key: str) -> Controller | None:
        file, _, name = kind.rpartition(":")
        if not file.endswith(".py") or not (
            found := controller_class(path := self._files.find(file, f"{key}.type"), name)
        ):
            return None
        self.code.append(path)
        ours = {name: value for name, value in settings.items() if name in ("period", "controls", "observe")}
        options = {name: value for name, value in settings.items() if name not in ours}
        controller = check(Controller, ours | {"options": options}, self._study, key)
        with setting_errors(self._study, key):
            controller.bind(found, path)
        return controller

    def _slave_type(self, kind: str, key: str) -> type[Slave]:
        file, _, name = kind.rpartition(":")
        if not file.endswith(".py"):
            return kinds.built_in(kind, f"{self._study}, {key}")
        self.code.append(self._files.find(file, key))
        return users_slave(self.code[-1], name, f"{self._study}, {key}")

    def _read_table(self, model: type[Table], source: dict[str, Any], key: str) -> dict[str, list[float]]:
        """Read a setting's columns from its file. A column that is not described has the setting's name and unit."""
        fields = model.model_fields
        source = renamed(source, [*TableSource.model_fields, *fields])
        rest = {name: value for name, value in source.items() if name not in fields}
        origin = check(TableSource, rest, self._study, key, tuple(fields))
        columns = {}
        for name in fields:
            described = source.get(name, {})
            described = renamed(described, ["column"]) if isinstance(described, dict) else described
            described = {"column": name} | described if isinstance(described, dict) else described
            columns[name] = check(Column, described, self._study, f"{key}.{name}")
        needed = [name for name, field in fields.items() if name in source or field.is_required()]
        wanted = [header for name in needed for header in columns[name].names]
        file, table = TableFile(self._files.find(origin.file, f"{key}.file"), origin, wanted), {}
        for name, field in fields.items():
            if name in needed or file.has(name):
                values, unit = file.read(columns[name])
                if (unit, unit_of(field)) == ("m3/s", "kg/s"):
                    values, unit = _WATER_DENSITY * values, "kg/s"
                if clash(unit, unit_of(field)):
                    raise InputError(f"{self._study}, {key}.{name}: its unit cannot be turned into {unit_of(field)}.")
                table[name] = values.tolist()
        doubts = model.doubts({name: columns[name].column for name in table})
        self.warnings += [*file.warnings, *(f"{file.name}: {doubt}" for doubt in doubts)]
        return table
