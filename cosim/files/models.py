"""Read the text of an EnergyPlus model."""

import re
from collections.abc import Iterable
from pathlib import Path

from cosim.files.text import plain, read_text, unquoted


def read_model(path: Path, names: Iterable[str] = ()) -> str:
    """Return epJSON as it is, or IDF text whose numbers are in ASCII.

    `names` are some that the model should hold, to tell its code page by.
    """
    text = read_text(path, names)
    if text.lstrip().startswith("{"):
        return text
    text = unquoted(text)
    # A first line of words, with no mark of an object in it, is a title.
    text = re.sub(r"\A\s*?(?=\w[^\n,;! ]* +\w[^\n,;!]*\n)", r"\g<0>! ", text)
    return text if text.isascii() else re.sub(r"[^,;!\n]+", _field, text)


def _field(match: re.Match[str]) -> str:
    text = plain(match[0])
    return text if text.isascii() and "," not in text else match[0]
