"""Apply the rules between a model's version and the engine's, and say what they did."""

from collections import Counter

from energyplus_models.objects import Object
from energyplus_models.opening.conversion.binding import bind
from energyplus_models.opening.conversion.drafts import Conversion
from energyplus_models.opening.conversion.history import STEPS
from energyplus_models.schema import ENGINE, Version

VERSIONS = sorted([*STEPS, ENGINE])
"""The versions that can be opened."""


def next_version(version: Version) -> Version:
    """Return the release next to this one, on the way to the engine's."""
    return VERSIONS[VERSIONS.index(version) + (1 if version < ENGINE else -1)]


def convert(objects: list[Object], version: Version, name: str, warnings: list[str]) -> tuple[list[Object], list[str]]:
    """Return the objects in the engine's version, and notes on what was done. Add to `warnings`."""
    conversion = Conversion(objects, version, name)
    while version != ENGINE:
        for rule in STEPS[version]:
            rule(conversion)
        version = next_version(version)
    converted = bind(conversion, ENGINE)
    warnings += conversion.warnings()
    return converted, _notes(conversion)


def _notes(conversion: Conversion) -> list[str]:
    counts = Counter(item.kind for item in conversion.rewritten())
    rewritten = ", ".join(f"{count} {kind}" for kind, count in sorted(counts.items()))
    note = f"{conversion.name} was converted from EnergyPlus {conversion.version} to {ENGINE}"
    notes = [f"{note}, with these objects rewritten: {rewritten}." if counts else f"{note}."]
    if conversion.unused:
        notes.append(f"These fields had no effect, and no longer exist: {', '.join(sorted(conversion.unused))}.")
    return notes
