"""Look into someone's FMU before any of its code runs."""

import json
import platform
import re
import stat
import sys
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

from cosim.errors import InputError
from cosim.files.units import UNITS, Unit
from fmu.export.archive import ROLES
from fmu.slave.contract import KELVIN

_LARGEST = 4e9  # Bytes, unpacked.
SURELY_KELVIN = 200.0
# A study gives these in the FMU's own units, unless `units` names them.
_AS_THEY_ARE = ("s", "m")
_ALSO_AS_THEY_ARE = re.compile(r"[kMG]J.*|k?Btu|MMBtu|therm|ton\.h|L(/.*)?|gal|gp[mh]|cfm|kW/m2|Btu/\(.*|km/h|mph")
_OUR_UNITS = {(0, 0, 0, 1): "degC", (1, 2, -3, 0): "W", (1, 0, -1, 0): "kg/s", (1, -1, -2, 0): "Pa"}


@dataclass(frozen=True)
class Scalar:
    """A variable of an FMU. `type` is as in the names of the functions that get and set it."""

    name: str
    reference: int
    type: str
    causality: str
    description: str
    start: float | None
    settable: bool
    unit: Unit
    """A value of the FMU, times `factor`, plus `offset`, is in our unit `base`."""
    maybe_difference: bool = False
    """Whether it is in kelvin, and nothing shows that it is a temperature."""


@dataclass(frozen=True)
class Contents:
    """What an FMU says of itself. `roles` is there only if geocosim exported it."""

    path: Path
    version: int
    identifier: str
    token: str
    rolls_back: bool
    variable_step: bool
    usual_step: float | None
    variables: dict[str, Scalar]
    roles: dict[str, dict[str, Any]] | None


def read_fmu(path: Path) -> Contents:
    """Check an FMU's archive, and read its model description."""
    import fmpy

    try:
        with zipfile.ZipFile(path) as archive:
            _check_entries(path, archive)
            names = [name.replace("\\", "/") for name in archive.namelist()]
            roles = json.loads(archive.read(ROLES)) if ROLES in names else None
    except InputError:
        raise
    except (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"{path.name} is damaged, or is no FMU ({error}). Export or copy it again.") from None
    try:
        description = fmpy.read_model_description(str(path), validate=False)
    except Exception as error:  # FMPy raises plain exceptions.
        raise InputError(f"{path.name}: its modelDescription.xml cannot be read ({error}). Export it again.") from None
    version, interface = int(description.fmiVersion[0]), description.coSimulation
    if interface is None:
        raise InputError(f"{path.name} is for model exchange only. Export it again for co-simulation.")
    if version == 1:
        raise InputError(f"{path.name} is for FMI 1.0. Export it again for FMI 2.0 or 3.0.")
    folder = fmpy.platform_tuple if version == 3 else fmpy.platform
    if f"binaries/{folder}/{interface.modelIdentifier}{fmpy.sharedLibraryExtension}" not in names:
        others = sorted(
            {name.split("/")[1] for name in names if name.startswith("binaries/") and name[-1] != "/"} - {folder}
        )
        raise InputError(
            f"{path.name} has no binary for this system ({folder}: {sys.platform} on {platform.machine()}). "
            f"It has {', '.join(others) or 'none for any other'}. Export it again for this one."
        )
    definitions = {unit.name: unit.baseUnit for unit in description.unitDefinitions}
    variables = {
        item.name: _scalar(item, version, definitions)
        for item in description.modelVariables
        if not item.dimensions and item.type not in ("Binary", "Clock")
    }
    rolls_back, variable_step = interface.canGetAndSetFMUstate, interface.canHandleVariableCommunicationStepSize
    usual = description.defaultExperiment and description.defaultExperiment.stepSize
    names_itself = interface.modelIdentifier, description.guid
    return Contents(
        path, version, *names_itself, rolls_back, variable_step, float(usual or 0) or None, variables, roles
    )


def _check_entries(path: Path, archive: zipfile.ZipFile) -> None:
    for entry in archive.infolist():
        name = entry.filename.replace("\\", "/")
        escapes = name.startswith("/") or PureWindowsPath(name).drive or ".." in PurePosixPath(name).parts
        if escapes or stat.S_ISLNK(entry.external_attr >> 16):
            raise InputError(f'{path.name} holds "{entry.filename}", which leads out of its folder. Do not use it.')
    if sum(entry.file_size for entry in archive.infolist()) > _LARGEST:
        raise InputError(f"{path.name} would unpack to over {_LARGEST / 1e9:g} GB. Export it without its bulk.")
    if broken := archive.testzip():
        raise zipfile.BadZipFile(f"{broken} fails its checksum")


def _scalar(item: Any, version: int, definitions: dict[str, Any]) -> Scalar:
    kind = {"Enumeration": "Int64" if version == 3 else "Integer"}.get(item.type, item.type)
    try:
        start = float({"true": 1, "false": 0}.get(item.start, item.start))
    except (TypeError, ValueError):
        start = None
    declared = item.declaredType
    name = item.unit or (declared and declared.unit) or ""
    relative = item.relativeQuantity in (True, "true") or (declared and declared.relativeQuantity in (True, "true"))
    unit = _our_unit(name, definitions.get(name))
    relative = relative or (declared and re.search("Difference|Delta", declared.name))
    if relative and unit.base == "degC":
        unit = Unit("K difference", unit.factor)
    settable = item.variability != "constant" and item.causality != "output" and item.start is not None
    shown = item.displayUnit or (declared and declared.displayUnit)
    doubtful = unit == UNITS["K"] and shown not in ("degC", "degF") and not (start or 0) > SURELY_KELVIN
    description = item.description or ""
    return Scalar(item.name, item.valueReference, kind, item.causality, description, start, settable, unit, doubtful)


def _our_unit(name: str, base: Any) -> Unit:
    """Return the conversion from a unit, by its name or else its definition. An unknown one stays as it is."""
    if name in UNITS and UNITS[name].base not in _AS_THEY_ARE and not _ALSO_AS_THEY_ARE.fullmatch(name):
        return UNITS[name]
    if base is not None and not (base.A or base.mol or base.cd or base.rad):
        ours = _OUR_UNITS.get((base.kg, base.m, base.s, base.K))
        if ours:
            return Unit(ours, base.factor, base.offset - (KELVIN if ours == "degC" else 0))
    return Unit("" if name == "1" else name)
