"""Read, change and write an EnergyPlus model, through eppy."""

import functools
import io
import math
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeAlias

from energyplus_models import installation
from energyplus_models.errors import ModelError, UnknownNameError

Object: TypeAlias = Any
"""An eppy object. Fields are attributes, and `obj` is the list of its type and its fields."""

_FILE_FIELDS = {"Schedule:File": 3, "Schedule:File:Shading": 1, "Construction:WindowDataFile": 2}


def same(first: object, second: object) -> bool:
    """Compare names as the engine does."""
    return str(first).strip().upper() == str(second).strip().upper()


def number(value: object) -> float | None:
    """Return a field as a number, or None if it is blank or autosized."""
    try:
        return float(str(value))
    except ValueError:
        return None


def object_text(*fields: object) -> str:
    """Return one object, its type first, as IDF text."""
    return ",\n    ".join(map(str, fields)) + ";\n\n"


class Model:
    """A model in memory, with its templates expanded. `name` is what messages call it."""

    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self._added: list[str] = []
        types = self._check(text)
        if any(kind.startswith("HVACTEMPLATE:") for kind in types):
            text = _expand(text, name)
        self._idf = _reader()(io.StringIO(text))

    def _check(self, text: str) -> set[str]:
        """Refuse what eppy would pass over in silence, and return the types of object that the model has."""
        known = _object_types()
        bare = _bare(text)
        if bare.lstrip().startswith("{"):
            raise ModelError(f"{self.name} is epJSON. Convert it to IDF with EnergyPlus's ConvertInputFormat.")
        version = re.search(r"(?i)(?:^|;)\s*Version\s*,\s*(\d+\.\d+)", bare)
        self.version = version[1] if version else None
        types = set()
        for match in re.finditer(r"([^\s;][^,;]*)[^;]*(;?)", bare):
            kind = match[1].strip()
            fits = kind.upper() in known and match[0].count(",") <= _most_fields(kind.upper())
            if fits and match[2]:
                types.add(kind.upper())
                continue
            line = bare.count("\n", 0, match.start()) + 1
            place, kind = f"{self.name}, line {line}", kind.split("\n")[0][:60]
            if kind.startswith("##"):
                raise ModelError(f"{place}: {kind} is a macro. Run EPMacro first, and give its result.")
            if kind.upper() in known and not fits:
                raise ModelError(
                    f"{place}: this {kind} has more than its {_most_fields(kind.upper())} fields. Look for a decimal "
                    f"comma, a comma in a name or a missing semicolon.{version_advice(self.version)}"
                )
            if kind.upper() in known:
                raise ModelError(f"{place}: this {kind} does not end with a semicolon. Is the file cut short?")
            message = f'{place}: "{kind}" is not a type of EnergyPlus object.{version_advice(self.version)}'
            if not types and " " in kind:
                raise ModelError(f"{message} If it is a title, begin it with !")
            raise UnknownNameError(message, kind, known.values())
        if not types:
            raise ModelError(f"{self.name} holds no EnergyPlus objects. Give an IDF file.")
        return types

    def objects(self, *types: str) -> list[Object]:
        """Return the objects of these types."""
        return [item for kind in types for item in self._idf.idfobjects[kind.upper()]]

    def types(self, prefix: str) -> list[str]:
        """Return the types that begin with `prefix`."""
        return [name for kind, name in _object_types().items() if kind.startswith(prefix.upper())]

    def find(self, kind: str, name: object) -> Object | None:
        """Return the object of this type and name, if there is one."""
        known = kind.upper() in _object_types()
        return next((item for item in self.objects(kind) if same(item.obj[1], name)), None) if known else None

    def need(self, kind: str, name: object, user: Object) -> Object:
        """Return the object that `user` refers to."""
        if (found := self.find(kind, name)) is None:
            names = [str(item.obj[1]) for item in self.objects(*self.types(kind))]
            message = f'{self.name}: {user.key} "{user.obj[1]}" refers to a {kind} "{name}", which is not there.'
            raise UnknownNameError(message, str(name), names)
        return found

    def fields(self) -> Iterator[list[Any]]:
        """Yield the type and fields of every object, as a list that may be changed."""
        for objects in self._idf.model.dt.values():
            yield from objects

    def add(self, *fields: object) -> None:
        """Add an object. It is written out, but cannot be looked up."""
        self._added.append(object_text(*fields))

    def remove(self, item: Object) -> None:
        """Remove an object."""
        self._idf.removeidfobject(item)

    def anchor_files(self, folder: Path) -> None:
        """Make the files that the model names absolute, since the engine runs in another folder."""
        for kind, index in _FILE_FIELDS.items():
            for item in self.objects(kind):
                given = str(item.obj[index]).replace("\\", "/") if len(item.obj) > index else ""
                if not given:
                    continue
                path = (folder / given).resolve()
                if not path.is_file():
                    raise ModelError(f'{self.name}: {kind} "{item.obj[1]}" needs {path}, which does not exist.')
                if set(str(path)) & set(",;!"):
                    raise ModelError(f"{self.name}: a model cannot name {path}. Move it to a path without , ; or !")
                item.obj[index] = str(path)

    def text(self) -> str:
        """Return the model as IDF text. eppy's own writer takes many seconds on a large model."""
        return "".join([*(object_text(*fields) for fields in self.fields()), *self._added])


def named_files(text: str, folder: Path) -> list[Path]:
    """Return the files that a model in `folder` names, without the cost of reading it as a model."""
    objects = re.findall(rf"(?i)(?:^|(?<=;))\s*({'|'.join(_FILE_FIELDS)})\s*,([^;]*)", _bare(text))
    places = {kind.upper(): index for kind, index in _FILE_FIELDS.items()}
    names = [name.strip() for kind, fields in objects for name in fields.split(",")[places[kind.upper()] - 1 :][:1]]
    return [(folder / name.replace("\\", "/")).resolve() for name in names if name]


def version_advice(model_version: str | None) -> str:
    """Return a sentence on upgrading if the model is not of the engine's version, and otherwise nothing."""
    with installation.data_dictionary().open(encoding="latin-1") as file:
        engine_version = ".".join(file.readline().split()[-1].split(".")[:2])
    if model_version in (None, engine_version):
        return ""
    return (
        f" The model is for EnergyPlus {model_version} and the engine is {engine_version}; "
        "if that is the cause, convert a copy with EnergyPlus's IDFVersionUpdater."
    )


def _bare(text: str) -> str:
    return re.sub(r"!.*", "", text)


@functools.cache
def _reader() -> Any:
    from eppy import bunchhelpers
    from eppy.modeleditor import IDF

    # eppy would work out the name of every possible field anew for each object, which is most of its reading time.
    bunchhelpers.makefieldname = functools.cache(bunchhelpers.makefieldname)
    # eppy keeps one dictionary for each class. A class of our own leaves the user's use of eppy alone.
    reader: Any = type("Reader", (IDF,), {"iddname": None, "idd_info": None, "block": None})
    reader.setiddname(str(installation.data_dictionary()))
    return reader


@functools.cache
def _definitions() -> dict[str, str]:
    """Return the dictionary's text on each type of object."""
    dictionary = installation.data_dictionary().read_text(encoding="latin-1")
    _, *parts = re.split(r"\n {0,2}([A-Za-z][A-Za-z:]{2}[\w:-]*) *,[ \t]*(?=\n)", dictionary)
    return dict(zip(parts[::2], parts[1::2], strict=True))


@functools.cache
def _object_types() -> dict[str, str]:
    return {name.upper(): name for name in _definitions()}


@functools.cache
def _most_fields(kind: str) -> float:
    text = _definitions()[_object_types()[kind]]
    return math.inf if "\\extensible" in text else len(re.findall(r"[AN]\d+\s*[,;]", re.sub(r"[\\!].*", "", text)))


def _expand(text: str, name: str) -> str:
    with tempfile.TemporaryDirectory(prefix="geocosim-") as temporary:
        folder = Path(temporary)
        (folder / "in.idf").write_text(text, encoding="utf-8")
        (folder / "Energy+.idd").write_bytes(installation.data_dictionary().read_bytes())
        finished = subprocess.run([installation.expand_objects()], cwd=folder, capture_output=True, check=False)
        log, expanded = folder / "expandedidf.err", folder / "expanded.idf"
        problems = log.read_text(encoding="utf-8", errors="replace").strip() if log.exists() else ""
        result = expanded.read_text(encoding="utf-8", errors="replace") if expanded.exists() else ""
    # The program reports an error by writing it into its result as an object.
    errors = re.findall(r"(?is)Output:PreprocessorMessage\s*,[^,]*,\s*(?:Severe|Fatal)\s*,([^;]*);", _bare(result))
    if finished.returncode or errors or not result:
        details = "\n".join(f"  {' '.join(error.replace(',', ' ').split())}" for error in errors) or problems
        raise ModelError(
            f"{name}: its HVACTemplate objects cannot be expanded. Mend what ExpandObjects says:\n{details}"
        )
    return result
