"""A disk cache for the results of slow preparation, under a key made of every input."""

import contextlib
import functools
import hashlib
import os
import pickle
import re
import tempfile
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import TypeVar

import platformdirs

T = TypeVar("T")
_DIGEST_SIZE = hashlib.sha256().digest_size
_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(rb"(?m)^ *(?:from|import) ((?:fmu|cosim|energyplus_models)[\w.]*)(?: import (\([^)]*|.*))?")


def cached(kind: str, key: object, compute: Callable[[], T]) -> T:
    """Return `compute()`, from disk if it was stored under this `key`, whose repr must hold every input in full."""
    folder = Path(os.environ.get("GEOCOSIM_CACHE") or platformdirs.user_cache_dir("geocosim")) / kind
    path = folder / hashlib.sha256(repr(key).encode()).hexdigest()
    with contextlib.suppress(Exception):  # Whatever keeps an entry from being read, it is made anew.
        stored = path.read_bytes()
        if _seal(path, body := stored[_DIGEST_SIZE:]) == stored[:_DIGEST_SIZE]:
            value: T = pickle.loads(body)
            return value
    value = compute()
    body = pickle.dumps(value)
    # A cache that cannot be written costs time only. The rename keeps other processes from reading half an entry.
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as stage:
            (written := Path(stage) / path.name).write_bytes(_seal(path, body) + body)
            written.replace(path)
    return value


def _seal(path: Path, body: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + body).digest()


@functools.cache
def source_digest(*names: str) -> str:
    """Return a digest of `source_files`, for the key of anything that they compute."""
    return hashlib.sha256(b"".join(map(_source, source_files(*names)))).hexdigest()


def source_files(*names: str) -> list[Path]:
    """Return the files of these packages of ours, or of these modules and all of ours that they import."""
    places = [_ROOT.joinpath(*name.split(".")) for name in names]
    found = {path for place in places for path in place.rglob("*.py")}
    waiting = [place.with_suffix(".py") for place in places if not place.is_dir()]
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _imports(path)
    return sorted(found, key=Path.as_posix)


@functools.cache
def _source(path: Path) -> bytes:
    return path.read_bytes().replace(b"\r\n", b"\n")


@functools.cache
def _imports(path: Path) -> list[Path]:
    files = []
    for module, names in _IMPORT.findall(_source(path)):
        place = _ROOT.joinpath(*module.decode().split("."))
        if not place.is_dir():
            files.append(place.with_suffix(".py"))
            continue
        for name in re.findall(r"\w+", re.sub(r"#.*| as \w+", "", names.decode())) or ["__init__"]:
            # By the listing, since some systems would find borefield.py for the class Borefield.
            is_module = f"{name}.py" in [file.name for file in place.iterdir()]
            files.append(place / (f"{name}.py" if is_module else "__init__.py"))
    return [file for file in files if file.is_file()]


def library_stamp(package: str) -> tuple[str, int] | None:
    """Return something that changes when a library is upgraded, without the cost of importing it."""
    spec = find_spec(package)
    return (spec.origin, Path(spec.origin).stat().st_mtime_ns) if spec and spec.origin else None
