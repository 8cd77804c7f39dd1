"""Read a model in epJSON, the engine's JSON form of input."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from energyplus_models.errors import ModelError, UnknownNameError
from energyplus_models.objects import Object
from energyplus_models.opening.reading import read_as, version_from
from energyplus_models.schema import Version, definitions

_STRING = re.compile(r'"(?:[^"\\]|\\.)*"(\s*:\s*\{)?')
_MARKS = re.compile(r"[,;!\r\n]")  # What ends a field of IDF.
_BOOKKEEPING = ("idf_order", "idf_max_fields", "idf_max_extensible_fields")
_NOT_NAMES = re.compile(r"field|program_line|.*file_name|.*_file|.*_path")


class Document:
    """The text of an epJSON model, parsed. `name` is what messages call it."""

    def __init__(self, text: str, name: str) -> None:
        self._text, self._name = text, name
        self._strings: set[str] = set()
        self._renamed: dict[str, str] = {}
        try:
            self._types = json.loads(text, object_pairs_hook=self._table, parse_float=str, parse_int=str)
        except json.JSONDecodeError as error:
            raise ModelError(
                f"{name}, line {error.lineno}: this is not valid epJSON ({error.msg}). Mend it, or save it again."
            ) from None
        except RecursionError:
            raise ModelError(f"{name} is nested too deeply to be epJSON. Give an EnergyPlus model.") from None
        self.warnings = self._rename_for_idf()

    def stated_version(self) -> Version | None:
        """Return the version that the model says it is of."""
        for fields in self._entries(self._types.get("Version", {}), f'{self._name}: "Version"').values():
            return version_from(str(fields.get("version_identifier", "")))
        return None

    def objects(self, version: Version, left_out: list[str]) -> list[Object]:
        """Return the objects of a model of this version. Add a warning to `left_out` for each unknown field."""
        known, lines = definitions(version), self._lines_of_tables()
        objects = []
        unknown_fields: dict[tuple[str, str], list[Object]] = defaultdict(list)
        for kind, entries in self._types.items():
            entries = self._entries(entries, f'{self._name}: "{kind}"')
            line = next(lines)
            if kind.upper() not in known:
                message = f'{self._name}, line {line}: "{kind}" is not a type of EnergyPlus object.{read_as(version)}'
                raise UnknownNameError(message, kind, (item.kind for item in known.values()))
            for key, fields in entries.items():
                item = Object(known[kind.upper()], [], next(lines))
                objects.append(item)
                for field in self._fill(item, key, fields):
                    unknown_fields[item.kind, field].append(item)
        for (_, field), (first, *others) in sorted(unknown_fields.items()):
            more = f" and {len(others)} more" if others else ""
            left_out.append(
                f'{self._name}, line {first.line}, {first}{more}: EnergyPlus {version} has no field "{field}" there, '
                "so it is left out. Check its spelling."
            )
        if not objects:
            raise ModelError(f"{self._name} holds no EnergyPlus objects. Give an IDF or epJSON file.")
        return objects

    def _fill(self, item: Object, key: str, fields: dict[str, Any]) -> set[str]:
        """Give an object its fields, and return the names of those that it lacks. The engine passes over them too."""
        definition, place = item.definition, f'{self._name}, line {item.line}: {item.kind} "{key}"'
        unknown: set[str] = set()

        def known(table: dict[str, Any], names: tuple[str, ...]) -> dict[str, str]:
            unknown.update(table.keys() - names)
            return {field: self._field_text(field, value, place) for field, value in table.items() if field in names}

        fixed = {field: value for field, value in fields.items() if field not in _BOOKKEEPING}
        list_name = definition.schema["legacy_idd"].get("extension")
        groups = fixed.pop(list_name, [])
        if not isinstance(groups, list) or not all(isinstance(group, dict) for group in groups):
            raise ModelError(f"{place}: {list_name} must be a list of tables, as in [{{...}}, {{...}}].")
        if "name" in definition.schema:
            item.values.append(self._field_text("name", key, place))
        for field, value in known(fixed, definition.fields).items():
            item[field] = value
        if groups:
            item.set_groups(known(group, definition.group) for group in groups)
        if item.kind.startswith("HVACTemplate:"):  # The program that expands a template refuses one that ends early.
            item.values += [""] * (len(definition.fields) - len(item.values))
        return unknown

    def _field_text(self, field: str, value: object, place: str) -> str:
        if not isinstance(value, str):
            raise ModelError(f"{place}: {field} must be a number or a text in quotes.")
        if _MARKS.search(value) and _NOT_NAMES.fullmatch(field):
            raise ModelError(f'{place}: {field} is "{value}". Write it without a comma, semicolon, ! or line break.')
        return self._renamed.get(value, value).strip()

    def _table(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        """Build one JSON object, and remember the strings in it."""
        table = dict(pairs)
        if len(table) < len(pairs):
            ((twice, _),) = Counter(key for key, _ in pairs).most_common(1)
            raise ModelError(f'{self._name} has "{twice}" twice in one table. Rename one, or join the two.')
        self._strings.update(table, (value for value in table.values() if isinstance(value, str)))
        return table

    def _rename_for_idf(self) -> list[str]:
        """The engine is given IDF, whose names cannot hold all that those of epJSON can. Return a warning of it."""
        unfit = sorted(string for string in self._strings if _MARKS.search(string))
        owners = {string.upper(): string for string in self._strings}
        for old in unfit:
            new = self._renamed[old] = _MARKS.sub("_", old)
            other = owners.setdefault(new.upper(), old)
            if other.upper() != old.upper():
                raise ModelError(
                    f'{self._name}: a name cannot hold , ; or !, and with _ in their place "{old}" cannot be told '
                    f'from "{other}". Rename one of them.'
                )
        if not unfit:
            return []
        return [
            f'{self._name}: a name cannot hold , ; or !, so each becomes _ and "{unfit[0]}" is now '
            f'"{self._renamed[unfit[0]]}" ({len(unfit)} in all). Use the new names in the study.'
        ]

    def _lines_of_tables(self) -> Iterator[int]:
        """Yield the line of each type and each object, in the order of the file."""
        line, counted = 1, 0
        for match in _STRING.finditer(self._text):
            if match[1]:
                line += self._text.count("\n", counted, match.start())
                counted = match.start()
                yield line

    @staticmethod
    def _entries(entries: object, place: str) -> dict[str, dict[str, Any]]:
        if not isinstance(entries, dict) or not all(isinstance(fields, dict) for fields in entries.values()):
            raise ModelError(f"{place} does not hold objects by their names, as epJSON does. Give an EnergyPlus model.")
        return entries
