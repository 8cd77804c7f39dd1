"""Tell whether two studies must give the same results."""

import hashlib
import json
from pathlib import Path

from cosim.loading.study import Study
from fmu.slave.cache import source_digest


def code_digest() -> str:
    """Return a digest of all of geocosim's source."""
    return source_digest("cosim", "energyplus_models", "fmu")


def file_digests(study: Study, known: dict[Path, str]) -> dict[str, str]:
    """Return the digest of each file that a study reads. `known` remembers those of the files seen so far."""
    paths = study.all_files()
    known |= {path: hashlib.sha256(path.read_bytes()).hexdigest() for path in paths if path not in known}
    return {str(path): known[path] for path in paths}


def fingerprint(study: Study, files: dict[str, str]) -> str:
    """Return a digest of all that a study's results depend on, given its `file_digests`."""
    settings = study.resolved() | {"report": None, "sweep": bool(study.sections.sweep and study.sections.sweep.size)}
    inputs = [digest for path, digest in files.items() if path != str(study.path)]
    return hashlib.sha256(
        json.dumps([settings, inputs, code_digest()], sort_keys=True, default=str).encode()
    ).hexdigest()
