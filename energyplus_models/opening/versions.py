"""Find the version that a model's objects are of, which is not always the one that it states."""

from collections.abc import Callable

from energyplus_models.errors import ModelError
from energyplus_models.objects import Object
from energyplus_models.opening.constraints import misfits
from energyplus_models.opening.conversion import VERSIONS
from energyplus_models.schema import ENGINE, Version

Reader = Callable[[Version, list[str]], list[Object]]
"""Reads a model as one of a version, and adds a warning to the list for whatever it leaves out."""


def read_in_its_version(
    read: Reader, stated: Version | None, name: str, warnings: list[str]
) -> tuple[list[Object], Version]:
    """Return a model's objects, and the version by which they were read."""
    if stated == ENGINE:
        return read(ENGINE, warnings), ENGINE
    if stated is None:
        warnings.append(
            f"{name} states no version, so it is taken to be for EnergyPlus {ENGINE} and is not converted. "
            "If it is for another, give it a Version object."
        )
        return read(ENGINE, warnings), ENGINE
    if stated not in VERSIONS:
        objects = _read_unconverted(read, stated, name, warnings)
        warnings.append(
            f"{name} is for EnergyPlus {stated}, which cannot be converted. Its objects fit {ENGINE}, so it is taken "
            f"as it is, but a field or an output may have meant something else. {_remedy(stated)}"
        )
        return objects, ENGINE
    objects, faults = _attempt(read, stated)
    if not faults:
        return objects, stated
    # Someone who brings objects up to date by hand may forget the Version object.
    for version in [ENGINE, *(later for later in VERSIONS if stated < later < ENGINE)]:
        other, other_faults = _attempt(read, version)
        if other and other_faults < faults and (version == ENGINE or not other_faults):
            warnings.append(
                f"{name} says that it is for EnergyPlus {stated}, but its objects fit {version} better, and are read "
                f"as those. If that is right, set its Version object to {version}."
            )
            return read(version, warnings), version
    return read(stated, warnings), stated


def _attempt(read: Reader, version: Version) -> tuple[list[Object], int]:
    """Return the objects as of a version and their number of faults. What cannot be read is no objects, and one."""
    left_out: list[str] = []
    try:
        objects = read(version, left_out)
    except ModelError:
        return [], 1
    return objects, len(left_out) + len(list(misfits(objects)))


def _read_unconverted(read: Reader, stated: Version, name: str, warnings: list[str]) -> list[Object]:
    refusal = (
        f"{name} is for EnergyPlus {stated}, and only models of {VERSIONS[0]} to {VERSIONS[-1]} can be converted to "
        f"{ENGINE}. {_remedy(stated)} As it is, it does not fit:"
    )
    try:
        objects = read(ENGINE, warnings)
    except ModelError as error:
        raise ModelError(f"{refusal} {error}") from None
    # Templates never reach the engine, and the program that expands them is more lenient.
    for item, reason in misfits(item for item in objects if not item.kind.startswith("HVACTemplate:")):
        raise ModelError(f"{refusal} {name}, line {item.line}: in {item}, {reason}.")
    return objects


def _remedy(stated: Version) -> str:
    if stated < VERSIONS[0]:
        return f"Bring a copy to {VERSIONS[0]} or later with EnergyPlus's IDFVersionUpdater."
    if stated > VERSIONS[-1]:
        return f"Save it for EnergyPlus {VERSIONS[-1]} or earlier in the program that wrote it."
    return f"There was no release {stated}, so mend its Version object."
