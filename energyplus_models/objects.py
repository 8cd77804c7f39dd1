"""One object of a model, with its fields reached by the names that the schema gives them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from energyplus_models.schema import ENGINE, Definition, Version, definitions


def same(first: object, second: object) -> bool:
    """Compare names as the engine does."""
    return str(first).strip().upper() == str(second).strip().upper()


def number(value: object) -> float | None:
    """Return a field as a number, or None if it is blank or autosized."""
    try:
        return float(str(value))
    except ValueError:
        return None


def object_text(*fields: object) -> str:
    """Return one object, its type first, as IDF text."""
    return ",\n    ".join(map(str, fields)) + ";\n\n"


def without_comments(text: str) -> str:
    """Return IDF text with its lines where they were."""
    return re.sub(r"!.*", "", text)


@dataclass(eq=False)
class Object:
    """`values` are the fields as text, in their order. `line` is where the user's file has it, or 0."""

    definition: Definition
    values: list[str]
    line: int = 0

    @property
    def kind(self) -> str:
        """The type, spelled as in the schema."""
        return self.definition.kind

    @property
    def name(self) -> str:
        """The first field, which names most types of object."""
        return self.values[0] if self.values else ""

    def __str__(self) -> str:
        return f'{self.kind} "{self.name}"' if self.name else self.kind

    def __contains__(self, field: str) -> bool:
        return field in self.definition.fields

    def __getitem__(self, field: str) -> str:
        index = self.definition.fields.index(field)
        return self.values[index] if index < len(self.values) else ""

    def __setitem__(self, field: str, value: object) -> None:
        index = self.definition.fields.index(field)
        self.values += [""] * (index + 1 - len(self.values))
        self.values[index] = str(value)

    def number(self, field: str) -> float | None:
        """Return a field as a number, with the schema's default for a blank. If it is autosized, return None."""
        return number(self[field] or self.definition.describe(field).get("default"))

    def groups(self) -> list[dict[str, str]]:
        """Return a copy of each repeat of the type's group of fields, up to the last that is not blank."""
        names, repeated = self.definition.group, self.values[len(self.definition.fields) :]
        while repeated and not repeated[-1]:
            repeated.pop()
        if not repeated:
            return []
        repeated += [""] * (-len(repeated) % len(names))
        starts = range(0, len(repeated), len(names))
        return [dict(zip(names, repeated[start : start + len(names)], strict=True)) for start in starts]

    def set_groups(self, groups: Iterable[Mapping[str, object]]) -> None:
        """Put these in place of the repeated fields. One that a group leaves out is blank."""
        names, count = self.definition.group, len(self.definition.fields)
        groups = list(groups)
        if unknown := {name for group in groups for name in group} - set(names):
            raise ValueError(f"{self.kind} repeats no field {unknown.pop()}")
        fixed = self.values[:count] + [""] * (count - len(self.values))
        self.values = fixed + [str(group.get(name, "")) for group in groups for name in names]

    def listed(self, field: str) -> list[str]:
        """Return the values of one repeated field, without blanks."""
        return [group[field] for group in self.groups() if group[field]]

    def text(self) -> str:
        """Return the object as IDF text."""
        return object_text(self.kind, *self.values)


def new_object(
    kind: str, groups: Iterable[Mapping[str, object]] = (), version: Version = ENGINE, /, **fields: object
) -> Object:
    """Return an object with these fields, and the rest blank."""
    item = Object(definitions(version)[kind.upper()], [])
    for field, value in fields.items():
        item[field] = value
    if groups := list(groups):
        item.set_groups(groups)
    return item
