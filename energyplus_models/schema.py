"""What each version of EnergyPlus knows: its types of object and their fields, from the schemas that idfkit ships."""

import functools
from dataclasses import dataclass
from typing import Any, NamedTuple


class Version(NamedTuple):
    """A release of EnergyPlus. Its third number never changes the input."""

    major: int
    minor: int

    def __str__(self) -> str:
        return f"{self.major}.{self.minor}"


ENGINE = Version(25, 2)


@dataclass(frozen=True, eq=False)
class Definition:
    """A type of object. After its `fields`, the `group` of fields may repeat any number of times."""

    kind: str
    fields: tuple[str, ...]
    group: tuple[str, ...]
    schema: dict[str, Any]
    """The type's whole entry in the schema."""

    def field_name(self, index: int) -> str:
        """Return the name of the field at this place."""
        repeated = index - len(self.fields)
        return self.fields[index] if repeated < 0 else self.group[repeated % len(self.group)]

    def describe(self, field: str) -> dict[str, Any]:
        """Return what the schema says of a field: its type, choices, default and limits."""
        (body,) = self.schema["patternProperties"].values()
        properties = body.get("properties", {})
        if field in self.group:
            repeated = properties.get(self.schema["legacy_idd"].get("extension"), {})
            properties = repeated.get("items", {}).get("properties", {})
        return dict(properties.get(field, {}))

    def requires(self, field: str) -> bool:
        """Tell whether the engine refuses a blank in this field, of those that do not repeat."""
        (body,) = self.schema["patternProperties"].values()
        return field in body.get("required", ())


@functools.cache
def definitions(version: Version = ENGINE) -> dict[str, Definition]:
    """Return a version's types by their names in capitals."""
    from idfkit import ENERGYPLUS_VERSIONS, get_schema

    schema = get_schema(next(release for release in ENERGYPLUS_VERSIONS if release[:2] == version))
    found = {}
    for kind in schema.object_types:
        entry = schema.get_object_schema(kind) or {}
        layout = entry["legacy_idd"]
        found[kind.upper()] = Definition(kind, tuple(layout["fields"]), tuple(layout.get("extensibles", ())), entry)
    return found
