"""What a version's schema lets a field hold."""

import functools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from energyplus_models.objects import Object, number
from energyplus_models.schema import Definition

_AUTOMATIC = frozenset({"AUTOSIZE", "AUTOCALCULATE"})  # The engine takes either for the other.


@dataclass(frozen=True)
class Constraint:
    """`words` are the choices in capitals, or None for any text. The limits themselves are allowed."""

    words: frozenset[str] | None
    numeric: bool
    least: float
    most: float
    required: bool

    def objection(self, value: str) -> str | None:
        """Return why the engine would refuse a value, in words that follow the field's name."""
        if not value:
            return "must be given" if self.required else None
        if self.words is None or value.upper() in self.words:
            return None
        if not self.numeric:
            return f'has no choice "{value}"'
        amount = number(value)
        if amount is None:
            # The engine reads more forms of number than Python does.
            return f'takes a number, and not "{value}"' if value[0].isalpha() else None
        return None if self.least <= amount <= self.most else f"does not allow {value}"


@functools.cache
def constraints(definition: Definition) -> dict[str, Constraint]:
    """Return the constraint on each field of a type."""
    return {field: _constraint(definition, field) for field in definition.fields + definition.group}


def misfits(objects: Iterable[Object]) -> Iterator[tuple[Object, str]]:
    """Yield each value that the objects' own version would refuse, as its object and the reason."""
    for item in objects:
        allowed = constraints(item.definition)
        left_out = [""] * (len(item.definition.fields) - len(item.values))
        for index, value in enumerate(item.values + left_out):
            field = item.definition.field_name(index)
            if objection := allowed[field].objection(value):
                yield item, f"{field} {objection}"


def _constraint(definition: Definition, field: str) -> Constraint:
    described = definition.describe(field)
    words: frozenset[str] | None = frozenset()
    numeric, least, most = False, -math.inf, math.inf
    for form in described.get("anyOf", [described]):
        if form.get("type") in ("number", "integer"):
            numeric = True
            least = _limit(form.get("minimum", least), form.get("exclusiveMinimum"), math.inf)
            most = _limit(form.get("maximum", most), form.get("exclusiveMaximum"), -math.inf)
        elif "enum" in form:
            words = frozenset(word.upper() for word in form["enum"] if word)
        else:
            words = None
    if numeric and words and words & _AUTOMATIC:
        words |= _AUTOMATIC
    return Constraint(words, numeric, least, most, field in definition.fields and definition.requires(field))


def _limit(inclusive: float, exclusive: float | bool | None, inwards: float) -> float:
    """Older schemas mark a limit as exclusive, and newer ones give the exclusive limit itself."""
    if exclusive is None or exclusive is False:
        return inclusive
    return math.nextafter(inclusive if exclusive is True else exclusive, inwards)
