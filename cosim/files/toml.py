"""Read TOML as people type it. What is not TOML is mended only where it can mean one thing."""

import re
import tomllib
from typing import Any

from cosim.errors import InputError
from cosim.files.text import plain

_QUOTED = re.compile(r'''(#.*|"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|["“„][^"“”\n]*["“”]|'[^'\n]*')''')
_ESCAPES = re.compile(r'(?:[^\\]|\\[btnfr"\\]|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8})*')
_DECIMAL_COMMA = re.compile(r"(=\s*[+-]?(?:0|\d{4,}|\d+(?!,\d{3}\b))),(\d+(?:[eE][+-]?\d+)?\s*(?:[,}\n]|$))")
_TITLE = re.compile(r"\A\s*?(?=\w[^\n=\[\]]*\n)")
_FORMS = "Text needs quotation marks, a title a # before it, and numbers a decimal point and no thousands separator."


def parse(text: str, name: str) -> dict[str, Any]:
    """Return the tables of the file `name`."""
    try:
        return loads(text)
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"at line (\d+)", str(error))
        shown = f"\n    {text.split(chr(10))[int(line[1]) - 1].strip()[:100]}\n" if line else " "
        raise InputError(f"{name} is not valid TOML: {error}.{shown}{_FORMS}") from None
    except RecursionError:
        raise InputError(f"{name} is not a study: its brackets are nested too deeply.") from None


def loads(text: str) -> dict[str, Any]:
    """Return the tables of a text, or raise TOMLDecodeError."""
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        parts = _QUOTED.split(_TITLE.sub(r"\g<0># ", text))
        return tomllib.loads("".join(_text(part) if index % 2 else _bare(part) for index, part in enumerate(parts)))


def _text(part: str) -> str:
    """Straighten a word processor's quotation marks, and take the backslashes of a Windows path as they are."""
    if part[0] not in '"“„' or part.startswith('"""'):
        return part
    inner = part[1:-1]
    return '"' + (inner if _ESCAPES.fullmatch(inner) else inner.replace("\\", "\\\\")) + '"'


def _bare(part: str) -> str:
    part = _DECIMAL_COMMA.sub(r"\1.\2", plain(part))
    part = re.sub(r"(?i)(=\s*)(true|false)\b", lambda match: match[1] + match[2].lower(), part)
    part = re.sub(r"(=\s*[+-]?)(?=\.\d)", r"\g<1>0", part)
    return re.sub(r"[\w-]*[^\W\x00-\x7f][\w-]*(?=\s*[.=\]])", r'"\g<0>"', part)  # A name in another script.
