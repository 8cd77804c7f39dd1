"""The steps from a user's text to objects that the engine knows."""

from dataclasses import dataclass, field

from energyplus_models.objects import Object
from energyplus_models.opening import epjson, reading
from energyplus_models.opening.conversion import convert
from energyplus_models.opening.preprocessors import without_preprocessors
from energyplus_models.opening.templates import expand_templates
from energyplus_models.opening.versions import Reader, read_in_its_version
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
    """Open the text of a model, IDF or epJSON. `name` is what messages call it."""
    read: Reader
    if text.lstrip().startswith("{"):
        document = epjson.Document(text, name)
        stated, read, warnings = document.stated_version(), document.objects, document.warnings
    else:
        stated, read, warnings = reading.stated_version(text), _idf_reader(text, name), []
    objects, version = read_in_its_version(read, stated, name, warnings)
    objects = without_preprocessors(objects, name, warnings)
    notes: list[str] = []
    if version != ENGINE:
        objects, notes = convert(objects, version, name, warnings)
    for item in objects:
        if item.kind == "Version":
            item["version_identifier"] = ENGINE
    return Opened(expand_templates(objects, name), stated, notes, warnings)


def _idf_reader(text: str, name: str) -> Reader:
    return lambda version, left_out: reading.read_objects(text, name, version)
