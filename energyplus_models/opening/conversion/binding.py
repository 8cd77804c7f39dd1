"""Lay drafts out as the objects of one version, and refuse whatever has no place there."""

import functools

from energyplus_models.objects import Object
from energyplus_models.opening.constraints import Constraint, constraints
from energyplus_models.opening.conversion.drafts import Conversion, Draft
from energyplus_models.schema import Definition, Version, definitions


def bind(conversion: Conversion, version: Version) -> list[Object]:
    """Return the model as objects of `version`."""
    known, objects = definitions(version), []
    for draft in conversion.drafts():
        definition = known.get(draft.kind.upper())
        if definition is None:
            raise conversion.refusal(draft, f"{version} has no such type of object. Model it another way.")
        if fault := _lost_value(draft, definition) or _refused_value(draft, definition):
            raise conversion.refusal(draft, f"in {version}, {fault}. Change that field.")
        objects.append(Object(definition, _values(draft, definition), draft.origin.line))
    return objects


def _lost_value(draft: Draft, definition: Definition) -> str | None:
    holders = [(draft.fields, definition.fields), *((group, definition.group) for group in draft.groups)]
    for holder, places in holders:
        for field in sorted(holder.keys() - places):
            if holder[field]:
                return f'there is no field {field} to hold "{holder[field]}"'
    return None


def _refused_value(draft: Draft, definition: Definition) -> str | None:
    for field, constraint in _changed_constraints(draft.origin.definition, definition).items():
        for holder in [draft.fields] if field in definition.fields else draft.groups:
            if objection := constraint.objection(holder.get(field, "")):
                return f"{field} {objection}"
    return None


@functools.cache
def _changed_constraints(old: Definition, new: Definition) -> dict[str, Constraint]:
    """What both versions refuse is no fault of the conversion, and is left for the engine to name."""
    before = constraints(old)
    return {field: constraint for field, constraint in constraints(new).items() if constraint != before.get(field)}


def _values(draft: Draft, definition: Definition) -> list[str]:
    values = [draft.fields.get(field) for field in definition.fields]
    for group in draft.groups:
        values += [group.get(field) for field in definition.group]
    while values and values[-1] is None:
        values.pop()
    if definition.kind.startswith("HVACTemplate:"):  # The program that expands a template refuses one that ends early.
        values += [""] * (len(definition.fields) - len(values))
    return [value or "" for value in values]
