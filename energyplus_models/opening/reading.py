"""Read IDF text into objects, and refuse what is not one with its line."""

import re

from energyplus_models.errors import ModelError, UnknownNameError
from energyplus_models.objects import Object, without_comments
from energyplus_models.schema import ENGINE, Version, definitions

_DIRECTIVE = re.compile(r"(?im)^[ \t]*(##(?:include|fileprefix|def|set1|if|else|endif|enddef).*)")


def stated_version(text: str) -> Version | None:
    """Return the version that IDF text says it is of."""
    found = re.search(r"(?i)(?:^|;)\s*Version\s*,\s*([^,;]*)", without_comments(text))
    return version_from(found[1]) if found else None


def version_from(identifier: str) -> Version | None:
    """Return the version that the field of a Version object names."""
    found = re.match(r"\s*(\d+)(?:\.(\d+))?", identifier)
    return Version(int(found[1]), int(found[2] or 0)) if found else None


def read_as(version: Version) -> str:
    """Return a sentence for a message on what a version lacks, unless that version is the engine's."""
    return "" if version == ENGINE else f" The model's Version object says that it is for EnergyPlus {version}."


def read_objects(text: str, name: str, version: Version) -> list[Object]:
    """Return the objects of a model of this version. `name` is what messages call it."""
    known, bare = definitions(version), without_comments(text)
    if "##" in bare and (directive := _DIRECTIVE.search(bare)):
        line = bare.count("\n", 0, directive.start()) + 1
        raise _macro_error(f"{name}, line {line}", directive[1].strip()[:60])
    objects: list[Object] = []
    line, counted = 1, 0
    for match in re.finditer(r"([^\s;][^;]*)(;?)", bare):
        line += bare.count("\n", counted, match.start())
        counted, place = match.start(), f"{name}, line {line}"
        kind, *values = (field.strip() for field in match[1].split(","))
        definition = known.get(kind.upper())
        if definition is None:
            kind = kind.split("\n")[0][:60]
            if kind.startswith("##"):
                raise _macro_error(place, kind)
            message = f'{place}: "{kind}" is not a type of EnergyPlus object.{read_as(version)}'
            if not objects and " " in kind:
                raise ModelError(f"{message} If it is a title, begin it with !")
            raise UnknownNameError(message, kind, (item.kind for item in known.values()))
        if len(values) > len(definition.fields) and not definition.group:
            raise ModelError(
                f"{place}: this {kind} has more than its {len(definition.fields)} fields. Look for a decimal "
                f"comma, a comma in a name or a missing semicolon.{read_as(version)}"
            )
        if not match[2]:
            raise ModelError(f"{place}: this {kind} does not end with a semicolon. Is the file cut short?")
        objects.append(Object(definition, values, line))
    if not objects:
        raise ModelError(f"{name} holds no EnergyPlus objects. Give an IDF file.")
    return objects


def _macro_error(place: str, directive: str) -> ModelError:
    return ModelError(f"{place}: {directive} is a macro. Run EPMacro first, and give its result.")
