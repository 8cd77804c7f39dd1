"""Read numbers as people write them: with either decimal mark, with their thousands set apart, in any digits."""

import math
import re
from collections.abc import Iterable
from typing import Literal, TypeAlias

from cosim.files.rows import Stored
from cosim.files.text import plain

Mark: TypeAlias = Literal[".", ","]
_THOUSANDS: dict[Mark, str] = {".": ",", ",": "."}
_GRAMMARS = {
    mark: re.compile(
        rf"[+-]?(([1-9]\d{{0,2}}([{other} '\u2019\u066c]\d{{3}})+|\d+)(\{mark}\d*)?|\{mark}\d+)([eEdD][+-]?\d+)?"
    )
    for mark, other in _THOUSANDS.items()
}
_PERSIAN_FRACTION = re.compile(r"(?<=[\u0660-\u0669\u06f0-\u06f9])/")  # Typists use a slash for the decimal mark.


def readings(cell: str) -> dict[Mark, float]:
    """Return the number in a cell under each decimal mark with which it is one. "1,234" has two values."""
    if isinstance(cell, Stored):
        return {".": float(cell), ",": float(cell)}
    text = cell.strip()
    certain = not text.isascii() and ("\u066b" in text or bool(_PERSIAN_FRACTION.search(text)))
    text = plain(_PERSIAN_FRACTION.sub(".", text) if certain else text).strip().removeprefix("'")
    found: dict[Mark, float] = {}
    for mark, grammar in _GRAMMARS.items():
        if grammar.fullmatch(text) and not (certain and mark == ","):
            value = float(re.sub(rf"[^\d{mark}eE+-]", "", re.sub("[dD]", "e", text)).replace(",", "."))
            found |= {mark: value} if math.isfinite(value) else {}
    return dict.fromkeys(_GRAMMARS, found["."]) if certain and found else found


def shown_mark(cells: Iterable[str]) -> Mark | None:
    """Return the decimal mark that these cells prove, if they prove one and not the other."""
    marks = {next(iter(found)) for cell in set(cells) if len(found := readings(cell)) == 1}
    return marks.pop() if len(marks) == 1 else None
