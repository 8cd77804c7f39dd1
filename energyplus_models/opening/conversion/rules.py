"""The kinds of rule that many releases share.

`kinds` are types of object as `Conversion.of` takes them, and `fields` is a regular expression for whole names.
"""

import functools
import re
from collections.abc import Callable, Mapping

from energyplus_models.objects import same
from energyplus_models.opening.conversion.drafts import Conversion
from energyplus_models.schema import ENGINE

Rule = Callable[[Conversion], None]


def renamed(kinds: str, old: str, new: str) -> Rule:
    """Fields have new names, with `new` in place of the expression `old`."""

    @functools.cache
    def new_name(field: str) -> str:
        return re.sub(old, new, field)

    def rule(conversion: Conversion) -> None:
        for draft in conversion.of(kinds):
            draft.fields = {new_name(field): value for field, value in draft.fields.items()}
            draft.groups = [{new_name(field): value for field, value in group.items()} for group in draft.groups]

    return rule


def repeated(kinds: str) -> Rule:
    """Numbered fields have become a group that repeats without limit."""

    def rule(conversion: Conversion) -> None:
        for draft in conversion.of(kinds):
            groups: dict[int, dict[str, str]] = {}
            for field in list(draft.fields):
                if numbered := re.fullmatch(r"(.*)_(\d+)(.*)", field):
                    groups.setdefault(int(numbered[2]), {})[numbered[1] + numbered[3]] = draft.fields.pop(field)
            draft.groups = [group for _, group in sorted(groups.items()) if any(group.values())]

    return rule


def retyped(old: str, new: str) -> Rule:
    """A type has a new name, also in the objects that refer to it."""
    references = choices("*", r".*object(_\d+)?_type|actuated_component_type", {old: new})
    actuators = choices("*:Actuator", "actuated_component_type", {f"Plant Component {old}": f"Plant Component {new}"})

    def rule(conversion: Conversion) -> None:
        for draft in conversion.of(old):
            conversion.retype(draft, new)
        references(conversion)
        actuators(conversion)

    return rule


def choices(kinds: str, fields: str, changes: Mapping[str, str]) -> Rule:
    """Choices have new names. A key of `changes` lists the old ones, separated by |."""
    new_names = {old.upper(): new for olds, new in changes.items() for old in olds.split("|")}

    def rule(conversion: Conversion) -> None:
        for draft, holder, field in conversion.given(kinds, fields):
            draft.put(holder, field, new_names.get(holder[field].upper(), holder[field]))

    return rule


def filled(kinds: str, field: str, value: object) -> Rule:
    """A blank field needs this value to mean what it did: its default has changed, or it is new."""

    def rule(conversion: Conversion) -> None:
        for draft in conversion.of(kinds):
            draft[field] = draft[field] or value

    return rule


def unused(kinds: str, field: str) -> Rule:
    """A field is gone that had no effect on results."""

    def rule(conversion: Conversion) -> None:
        for draft in conversion.of(kinds):
            if draft.take(field):
                conversion.unused.add(f"{field} of {draft.kind}")

    return rule


def left_out(kinds: str, field: str, warning: str, harmless: str = "") -> Rule:
    """A field is gone that had an effect, unless its value is `harmless`."""

    def rule(conversion: Conversion) -> None:
        for draft in conversion.of(kinds):
            value = draft.take(field)
            if value and not same(value, harmless):
                conversion.warn(draft, f"{field} is left out. {warning}")

    return rule


def refused(kinds: str, remedy: str) -> Rule:
    """Nothing can stand for these types."""

    def rule(conversion: Conversion) -> None:
        for draft in conversion.of(kinds):
            raise conversion.refusal(draft, f"{ENGINE} has no such type of object. {remedy}")

    return rule


def refused_values(kinds: str, fields: str, remedy: str, values: str = ".+") -> Rule:
    """Nothing can stand for the values of these fields that match the expression `values`."""

    def rule(conversion: Conversion) -> None:
        for draft, holder, field in conversion.given(kinds, fields):
            if re.fullmatch(values, holder[field], re.IGNORECASE):
                raise conversion.refusal(draft, f'{ENGINE} has nothing for {field} = "{holder[field]}". {remedy}')

    return rule
