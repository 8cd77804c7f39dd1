"""A disk cache for the results of slow preparation, under a key made of every input."""

import contextlib
import functools
import hashlib
import os
import pickle
import tempfile
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import TypeVar

import platformdirs

T = TypeVar("T")
_DIGEST_SIZE = hashlib.sha256().digest_size


def cached(kind: str, key: object, compute: Callable[[], T]) -> T:
    """Return `compute()`, from disk if it was stored under this `key`, whose repr must hold every input in full."""
    folder = Path(os.environ.get("GEOCOSIM_CACHE") or platformdirs.user_cache_dir("geocosim")) / kind
    path = folder / hashlib.sha256(repr(key).encode()).hexdigest()
    with contextlib.suppress(OSError):
        stored = path.read_bytes()
        digest, body = stored[:_DIGEST_SIZE], stored[_DIGEST_SIZE:]
        if hashlib.sha256(body).digest() == digest:
            value: T = pickle.loads(body)
            return value
    value = compute()
    body = pickle.dumps(value)
    # A cache that cannot be written costs time only. The rename keeps other processes from reading half an entry.
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=folder, delete=False) as file:
            file.write(hashlib.sha256(body).digest() + body)
        Path(file.name).replace(path)
    return value


@functools.cache
def source_digest(*packages: str) -> str:
    """Return a digest of the source of these packages of ours, for the key of anything that they compute."""
    digest = hashlib.sha256()
    for package in packages:
        for path in sorted(Path(__file__).parents[2].joinpath(*package.split(".")).rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def library_stamp(package: str) -> tuple[str, int] | None:
    """Return something that changes when a library is upgraded, without the cost of importing it."""
    spec = find_spec(package)
    return (spec.origin, Path(spec.origin).stat().st_mtime_ns) if spec and spec.origin else None
