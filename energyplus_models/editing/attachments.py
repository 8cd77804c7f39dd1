"""The files that a model names. They are copied beside it, under names that the engine can open on any system."""

import functools
import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path, PureWindowsPath

from energyplus_models import installation
from energyplus_models.errors import ModelError
from energyplus_models.idf import Model
from energyplus_models.objects import Object

_FOLDER = "files"
_FIELDS = ("file_name", "external_file_name", "representation_file_name", "fmu_file_name")
_WINDOW_DATA, _DEFAULT_WINDOW_FILE = "Construction:WindowDataFile", "Window5DataFile.dat"
_MAY_NAME_A_FILE = re.compile(r"(?i)Schedule:File|WindowDataFile|ASHRAE205|Table:\w*(Lookup|Variable)|UnitImport")


@functools.lru_cache(maxsize=4)
def file_names(text: str) -> list[str]:
    """Return the names of the files that a model needs, as it writes them. Most models are not opened for this."""
    if not _MAY_NAME_A_FILE.search(text):
        return []
    try:
        return list(dict.fromkeys(given for _, _, given in _mentions(Model(text, ""))))
    except ModelError:  # Whoever opens it for a run will say why, and with its name.
        return []


def locate(given: str, folder: Path) -> Path:
    """Return the file that a model in `folder` means, or else the place where it should be.

    Models travel. So a path may be in Windows' form and any letter case, and one that leads nowhere may mean a file
    that has come along with the model, or one of the data sets that ship with the engine.
    """
    written = PureWindowsPath(given)
    stated = folder / given.replace("\\", "/")
    parts = [part for part in written.parts if part != written.anchor]
    roots = [folder, folder / _FOLDER, folder.parent / _FOLDER, *installation.data_sets()]
    endings = [parts[start:] for start in range(len(parts)) if ".." not in parts[start:]]
    candidates = [stated, *(root.joinpath(*ending) for ending in endings for root in roots)]
    return next(filter(None, map(in_any_case, candidates)), stated).resolve()


def gather_files(model: Model, find: Callable[[str], Path]) -> dict[str, Path]:
    """Make the model name copies of its files. Return the file to be copied to each place, relative to the model."""
    places: dict[Path, str] = {}
    for item, field, given in _mentions(model):
        path = find(given)
        if not os.path.isfile(path):  # noqa: PTH113  Path's own test fails on a name that is too long.
            raise ModelError(f"{model.name}: {item} needs {path}, which does not exist. Put it beside the model.")
        if path not in places:
            plain_name = re.sub(r"[^A-Za-z0-9.]+", "_", path.name)[-60:]
            places[path] = f"{_FOLDER}/{len(places) + 1}_{plain_name}"
            if not _leads_to(given, path):
                model.notes.append(f"{model.name} names {given}, which is not there. {path} is used in its place.")
        item[field] = places[path]
    return {place: path for path, place in places.items()}


def _mentions(model: Model) -> Iterator[tuple[Object, str, str]]:
    for item in model.family(""):
        for field in _FIELDS:
            default = _DEFAULT_WINDOW_FILE if item.kind == _WINDOW_DATA else ""
            if field in item and (given := item[field] or default):
                yield item, field, given


def _leads_to(given: str, path: Path) -> bool:
    """Say whether `path` ends with all the names in `given`."""
    written = PureWindowsPath(given.lower())
    names = tuple(part for part in written.parts if part not in (written.anchor, ".."))
    return PureWindowsPath(str(path).lower()).parts[-len(names) :] == names


def in_any_case(path: Path) -> Path | None:
    """Return the file at a path whose letters may be in another case, as Windows would find it."""
    if os.path.isfile(path):  # noqa: PTH113
        return path
    found = Path(path.anchor)
    for part in path.relative_to(found).parts:
        try:
            alike = [other for other in found.iterdir() if other.name.lower() == part.lower()]
        except (OSError, ValueError):
            alike = []
        found = alike[0] if len(alike) == 1 else found / part
    return found if os.path.isfile(found) else None  # noqa: PTH113
