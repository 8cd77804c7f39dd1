"""A model on its way between versions: objects whose fields have names but no places."""

import functools
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase

from energyplus_models.errors import ModelError
from energyplus_models.objects import Object, number, same
from energyplus_models.schema import ENGINE, Version


@dataclass(eq=False)
class Draft:
    """One object. `origin` is the one in the user's file that it comes from.

    A field that the user left blank is kept, because the engine fills in defaults only up to an object's last field.
    """

    kind: str
    fields: dict[str, str]
    groups: list[dict[str, str]]
    origin: Object
    rewritten: bool = False

    def __getitem__(self, field: str) -> str:
        return self.fields.get(field, "")

    def __setitem__(self, field: str, value: object) -> None:
        self.put(self.fields, field, str(value))

    def put(self, holder: dict[str, str], field: str, value: str) -> None:
        """Set a value in `holder`, which is the object's fields or one of its groups."""
        self.rewritten |= holder.get(field, "") != value
        holder[field] = value

    def take(self, field: str) -> str:
        """Remove a field and return its value."""
        value = self.fields.pop(field, "")
        self.rewritten |= bool(value)
        return value


class Conversion:
    """The drafts of a model of `version`, and what there is to say of them. `name` is what messages call it."""

    def __init__(self, objects: Iterable[Object], version: Version, name: str) -> None:
        self.version, self.name = version, name
        self.unused: set[str] = set()
        """Fields that were given and are gone, but had no effect."""
        self._drafts = [_draft(item) for item in objects]
        self._removed: set[Draft] = set()
        self._warnings: dict[str, dict[Object, None]] = defaultdict(dict)
        self._by_kind: dict[str, dict[Draft, None]] = defaultdict(dict)
        for draft in self._drafts:
            self._by_kind[draft.kind.upper()][draft] = None

    def drafts(self) -> list[Draft]:
        """Return all objects: the user's in their order, and then the new ones."""
        return [draft for draft in self._drafts if draft not in self._removed]

    def of(self, kinds: str) -> list[Draft]:
        """Return the objects of some types. Those are separated by spaces, and * in one stands for any text."""
        found: list[Draft] = []
        for pattern in kinds.upper().split():
            matching = [kind for kind in self._by_kind if fnmatchcase(kind, pattern)] if "*" in pattern else [pattern]
            for kind in matching:
                found += self._by_kind.get(kind, ())
        return found

    def named(self, kinds: str) -> dict[str, Draft]:
        """Return the objects of some types by their names in capitals."""
        return {draft["name"].upper(): draft for draft in self.of(kinds)}

    def given(self, kinds: str, fields: str) -> Iterator[tuple[Draft, dict[str, str], str]]:
        """Yield the object, holder and name of each field that is not blank and matches the expression `fields`."""
        for draft in self.of(kinds):
            for holder in (draft.fields, *draft.groups):
                for field in _matching(fields, tuple(holder)):
                    if holder[field]:
                        yield draft, holder, field

    def add(self, kind: str, parent: Draft, groups: Iterable[Mapping[str, object]] = (), /, **fields: object) -> Draft:
        """Add an object that takes over some of `parent`."""
        draft = Draft(kind, _as_text(fields), [_as_text(group) for group in groups], parent.origin, rewritten=True)
        self._drafts.append(draft)
        self._by_kind[kind.upper()][draft] = None
        return draft

    def remove(self, draft: Draft) -> None:
        """Remove an object."""
        del self._by_kind[draft.kind.upper()][draft]
        self._removed.add(draft)
        draft.rewritten = True

    def retype(self, draft: Draft, kind: str) -> None:
        """Make an object one of another type, with the fields that it has."""
        del self._by_kind[draft.kind.upper()][draft]
        self._by_kind[kind.upper()][draft] = None
        draft.kind, draft.rewritten = kind, True

    def free_name(self, kinds: str, wanted: str) -> str:
        """Return `wanted`, with a number after it if an object of these types has that name."""
        drafts, name, count = self.of(kinds), wanted, 1
        while any(same(draft["name"], name) for draft in drafts):
            count += 1
            name = f"{wanted} {count}"
        return name

    def add_curve(self, kind: str, parent: Draft, purpose: str, /, **fields: object) -> str:
        """Add a curve for `parent`, and return its name."""
        name = self.free_name("Curve:* Table:*", f"{parent['name']} {purpose}")
        self.add(kind, parent, name=name, **fields)
        return name

    def number(self, draft: Draft, value: str) -> float:
        """Return a value of an object that a rule must calculate with."""
        amount = number(value)
        if amount is None or not abs(amount) < 1e300:
            raise self.refusal(draft, f'it has "{value}" where a number must be. Mend that field.')
        return amount

    def refusal(self, draft: Draft, reason: str) -> ModelError:
        """Return the error for an object that cannot be converted. `reason` ends with the remedy."""
        return ModelError(
            f"{self.name}, line {draft.origin.line}: {draft.origin} cannot be converted from EnergyPlus "
            f"{self.version} to {ENGINE}: {reason}"
        )

    def warn(self, draft: Draft, text: str) -> None:
        """Say that an object may behave differently. Objects with the same text share one warning."""
        self._warnings[text][draft.origin] = None

    def warnings(self) -> list[str]:
        """Return the warnings, each with the place of its first object."""
        found = []
        for text, (first, *others) in self._warnings.items():
            more = f" and {len(others)} more" if others else ""
            found.append(f"{self.name}, line {first.line}, {first}{more}: {text}")
        return found

    def rewritten(self) -> set[Object]:
        """Return the user's objects that took more than carrying their fields over."""
        return {draft.origin for draft in self._drafts if draft.rewritten}


def _draft(item: Object) -> Draft:
    fields, group = item.definition.fields, item.definition.group
    starts = range(len(fields), len(item.values), len(group)) if group else ()
    groups = [dict(zip(group, item.values[start : start + len(group)], strict=False)) for start in starts]
    return Draft(item.kind, dict(zip(fields, item.values, strict=False)), groups, item)


def _as_text(fields: Mapping[str, object]) -> dict[str, str]:
    return {field: f"{value:.12g}" if isinstance(value, float) else str(value) for field, value in fields.items()}


@functools.cache
def _matching(pattern: str, fields: tuple[str, ...]) -> list[str]:
    return [field for field in fields if re.fullmatch(pattern, field)]
