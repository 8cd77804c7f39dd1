"""Link a unit's code and the C entry points into a library for each system, with Zig's compiler."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from fmu.export.code import ExportError
from fmu.export.sources import C_FOLDER, model_header, rest_header, standard_headers
from fmu.export.unit import Unit
from fmu.slave.cache import cached, library_stamp, source_digest
from fmu.slave.native import ENTRY


@dataclass(frozen=True)
class _System:
    target: str
    suffix: str
    folders: tuple[str, ...]
    """Where FMI 1 and 2 put its library."""
    fmi3_folder: str
    options: tuple[str, ...] = ()


SYSTEMS = {
    "linux": _System("x86_64-linux-gnu.2.17", ".so", ("linux64",), "x86_64-linux", ("-Wl,-z,defs", "-lm")),
    "windows": _System("x86_64-windows-gnu", ".dll", ("win64",), "x86_64-windows"),
    # FMI 2.0.5 keeps darwin64 for x86, and asks for the name of FMI 3. FMPy and others still look only in darwin64.
    "macos": _System("aarch64-macos", ".dylib", ("aarch64-darwin", "darwin64"), "aarch64-darwin"),
}


def need_compiler() -> None:
    """Refuse to go on without the `export` extra."""
    if find_spec("ziglang") is None:
        raise ExportError(
            'Exporting needs the `export` extra, a compiler. In the folder of geocosim, run: pip install ".[export]"'
        )


def libraries(unit: Unit, version: int, identifier: str, token: str, systems: Sequence[str]) -> dict[str, bytes]:
    """Return the libraries for these `SYSTEMS`, by their paths in the archive."""
    sources = {name: (C_FOLDER / name).read_text(encoding="utf-8") for name in (f"fmi{version}.c", "unit.h")}
    sources |= {"model.h": model_header(unit, identifier, token), "rest.h": rest_header(version)}
    for index, code in enumerate(unit.functions):
        sources[f"function{index}.ll"] = code.replace(f"@{ENTRY}(", f"@function{index}(")
    key = sources, systems, source_digest(__name__), library_stamp("ziglang"), library_stamp("fmpy")
    return cached("library", key, lambda: _build(sources, version, identifier, [SYSTEMS[name] for name in systems]))


def _build(sources: dict[str, str], version: int, identifier: str, systems: list[_System]) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory(prefix="geocosim-") as temporary:
        folder = Path(temporary)
        # Zig's cache can mistake a changed file for the last one at its path, so every source gets a path of its own.
        for name, text in sources.items():
            (folder / name).write_text(text, encoding="utf-8")
        files = [folder / name for name in sources if not name.endswith(".h")]
        environment = os.environ | {"ZIG_LOCAL_CACHE_DIR": str(folder / "cache")}

        def link(system: _System) -> dict[str, bytes]:
            library = folder / system.fmi3_folder / (identifier + system.suffix)
            library.parent.mkdir()
            command = [sys.executable, "-m", "ziglang", "cc", "-target", system.target, "-shared", "-O2", "-s", "-w"]
            command += ["-fno-strict-aliasing", f"-I{standard_headers()}"]
            command += [*map(str, files), *system.options, "-o", str(library)]
            finished = subprocess.run(
                command, cwd=folder, env=environment, capture_output=True, text=True, errors="replace", check=False
            )
            if finished.returncode:
                raise ExportError(f"The library for {system.target} could not be built:\n{finished.stderr[-2000:]}")
            places = [system.fmi3_folder] if version == 3 else system.folders
            return {f"binaries/{place}/{library.name}": library.read_bytes() for place in places}

        with ThreadPoolExecutor() as pool:
            return {path: data for built in pool.map(link, systems) for path, data in built.items()}
