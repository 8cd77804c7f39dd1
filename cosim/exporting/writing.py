"""Export a component of a study, or its whole plant, as an FMU."""

import os
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cosim.errors import InputError, RunError, suggest, system_errors
from cosim.exporting.plant_unit import plant_unit
from cosim.files.writing import write_whole
from cosim.loading.controllers import Controller
from cosim.loading.study import Study
from cosim.simulation import Assembly, assemble
from energyplus_models.editing.fmu_import import import_objects
from fmu.export.archive import ROLES, archive, identifier_for
from fmu.export.build import SYSTEMS, need_compiler
from fmu.export.code import ExportError
from fmu.export.unit import Unit, slave_unit
from fmu.slave import Slave
from fmu.slave.contract import Hosted

_OBJECTS = "energyplus.idf"


@dataclass(frozen=True)
class Exported:
    """The FMU that was written and its variables. For FMI 1.0, `idf` holds the objects to paste into a model."""

    path: Path
    inputs: list[str]
    outputs: list[str]
    parameters: list[str]
    idf: Path | None


@system_errors()
def export(
    study: str | os.PathLike[str],
    component: str | None = None,
    output: str | os.PathLike[str] | None = None,
    *,
    fmi: int = 2,
    overrides: Mapping[str, Any] | None = None,
    system: str | None = None,
) -> Exported:
    """Write one component of a study, or with none named its whole plant, as a co-simulation FMU for FMI 1, 2 or 3.

    It runs on "linux", "windows" and "macos", or only on the `system` that is named.
    """
    if system is not None and system not in SYSTEMS:
        raise InputError(f'There is no system "{system}".{suggest(system, SYSTEMS)}')
    if fmi not in (1, 2, 3):
        raise InputError(f"There is no FMI version {fmi}. Choose 1, 2 or 3.")
    try:
        need_compiler()
        loaded = Study(study, overrides)
        _check_choice(loaded, component)
        path = Path(output or f"{component or loaded.title}.fmu")
        idf = path.with_suffix(".idf") if fmi == 1 else None
        _check_output(path, idf)
        assembly = assemble(loaded, open_constants=component is None)
        settings = loaded.resolved()["components"]
        unit = _component_unit(assembly, component) if component else plant_unit(loaded.title, assembly.plant)
        documents = {_OBJECTS: _idf_objects(assembly, unit, component, path)} if idf else {}
        shown, systems = settings[component] if component else settings, [system] if system else list(SYSTEMS)
        content = archive(unit, fmi, identifier_for(path.stem), shown, documents, systems)
    except ExportError as error:
        raise InputError(str(error)) from None
    try:
        write_whole({path: content} | ({idf: documents[_OBJECTS].encode()} if idf else {}))
    except OSError as error:
        raise RunError(f"{path} could not be written: {error.strerror}. Choose another place.") from None
    inputs, outputs, parameters = (
        [port.name for port in unit.ports if port.kind == kind] for kind in ("input", "output", "parameter")
    )
    return Exported(path, inputs, outputs, parameters, idf)


def _check_choice(study: Study, component: str | None) -> None:
    slaves = study.having(Slave)
    if not slaves or (component and component not in slaves):
        wanted = f'a component "{component}" that' if component else "no component that"
        problem = f"does not have {wanted}" if component else f"has {wanted}"
        raise InputError(f"{study.name} {problem} can be exported.{suggest(component or '', slaves)}")
    if not component and (controllers := list(study.having(Controller))):
        raise InputError(
            f"{study.name}, components.{controllers[0]}: a controller in Python cannot go into an FMU. Remove it."
        )
    for name in [component] if component else slaves:
        if isinstance(slaves[name], Hosted):
            raise InputError(
                f"{study.name}, components.{name}: an FMU cannot be built into another. Export the others."
            )


def _check_output(path: Path, idf: Path | None) -> None:
    """Refuse to replace anything but an earlier export, unchanged."""
    if path.suffix.lower() != ".fmu":
        raise InputError(f"{path}: the name of an FMU must end in .fmu.")
    if idf and (set(path.name) & set(",;!") or not path.name.isprintable()):
        raise InputError(f"{path}: an EnergyPlus model cannot name a file with , ; or ! in it. Choose another name.")
    try:
        with zipfile.ZipFile(path) as earlier:
            names = earlier.namelist()
            objects = earlier.read(f"documentation/{_OBJECTS}") if f"documentation/{_OBJECTS}" in names else None
    except (OSError, zipfile.BadZipFile):
        names, objects = [], None
    if path.exists() and ROLES not in names:
        raise InputError(f"{path} is not from an earlier export, and is not overwritten. Choose another name.")
    if idf and idf.exists() and not (idf.is_file() and idf.read_bytes() == objects):
        raise InputError(f"{idf} would take the objects for EnergyPlus, and is not overwritten. Choose another name.")


def _component_unit(assembly: Assembly, name: str) -> Unit:
    """Return one slave, whose inputs start at what fed them in the study."""
    node = next(node for node in assembly.plant.nodes if node.name == name)
    start = node.start | {key: assembly.plant.first_value(source) for key, source in node.sources.items()}
    return slave_unit(name, node.slave, node.prepared, start)


def _idf_objects(assembly: Assembly, unit: Unit, component: str | None, path: Path) -> str:
    """Return the objects for EnergyPlus, with the model's own names if the study couples this component to one."""
    feeders = [link.source for link in assembly.plant.connections if link.target == component and link.fluid]
    links = assembly.building.plants if assembly.building else {}
    link = next((links[name] for name in feeders if name in links and not links[name].joins), None)
    inputs = [port.name for port in unit.ports if port.kind == "input"]
    outputs = {port.name: unit.value(port) for port in unit.ports if port.kind == "output"}
    return import_objects(path.name, identifier_for(path.stem), inputs, outputs, link)
