"""The studies that ship with geocosim. Each is a folder whose study.toml begins with a line that describes it."""

import os
import re
from pathlib import Path

from cosim.errors import InputError, suggest
from cosim.files.writing import write_whole

_FOLDER = Path(__file__).parent / "examples"
_STUDY = "study.toml"
_SHARED = re.compile(r'"\.\./([\w.-]+)"')  # A file of several examples, of which a copy gets its own.


def examples(name: str | None = None, output: str | os.PathLike[str] | None = None) -> dict[str, str] | Path:
    """Return the examples' names and descriptions; or copy one to the folder `output` and return its study file."""
    studies = _studies()
    if name is None:
        if output is not None:
            raise InputError(f"Name the example to copy.{suggest('', studies)}")
        return {key: path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ") for key, path in studies.items()}
    if name not in studies:
        raise InputError(f'There is no example "{name}".{suggest(name, studies)}')
    folder = Path(name if output is None else output)
    text = studies[name].read_text(encoding="utf-8")
    files = [file for file in studies[name].parent.iterdir() if file.is_file()]
    files += [_FOLDER / shared for shared in _SHARED.findall(text)]
    for file in files:
        if (folder / file.name).exists():
            raise InputError(f"{folder / file.name} exists, and is not overwritten. Choose another folder.")
    try:
        contents = {folder / file.name: file.read_bytes() for file in files}
        write_whole(contents | {folder / _STUDY: _SHARED.sub(r'"\1"', text).encode()})
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror}. Choose another folder.") from None
    return folder / _STUDY


def locate(study: str | os.PathLike[str]) -> Path:
    """Return the study file that is meant by a path, by a folder that holds a study.toml, or by an example's name."""
    path, studies = Path(study), _studies()
    for candidate in (path, path / _STUDY, studies.get(str(study))):
        if candidate and candidate.is_file():
            return candidate.absolute()
    choices = [*studies, *(str(other) for other in path.parent.glob("*.toml"))]
    raise InputError(f'"{study}" is neither a study file nor an example.{suggest(str(study), choices)}')


def _studies() -> dict[str, Path]:
    return {path.parent.name: path for path in sorted(_FOLDER.glob(f"*/{_STUDY}"))}
