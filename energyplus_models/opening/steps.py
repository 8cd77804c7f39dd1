"""The steps from a user's text to objects that the engine knows."""

from dataclasses import dataclass, field

from energyplus_models.objects import Object
from energyplus_models.opening.reading import read_objects, stated_version
from energyplus_models.opening.templates import expand_templates
from energyplus_models.schema import ENGINE, Version


@dataclass
class Opened:
    """Objects of the engine's version. `version` is that of the user's file, if it states one."""

    objects: list[Object]
    version: Version | None
    notes: list[str] = field(default_factory=list)
    """What was converted."""
    warnings: list[str] = field(default_factory=list)
    """What may behave differently than in the user's version, or was left out."""


def open_model(text: str, name: str) -> Opened:
    """Open the text of a model. `name` is what messages call it."""
    objects = read_objects(text, name, ENGINE)
    if any(item.kind.startswith("HVACTemplate:") for item in objects):
        objects = read_objects(expand_templates(text, name), name, ENGINE)
    return Opened(objects, stated_version(text))
