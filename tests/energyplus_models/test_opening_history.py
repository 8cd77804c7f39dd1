"""Whatever vanishes between two consecutive schemas is accounted for. The schemas are the source of truth."""

import pytest
from idfkit import ENERGYPLUS_VERSIONS

from energyplus_models.errors import ModelError
from energyplus_models.objects import Object, new_object, number, same
from energyplus_models.opening.constraints import constraints
from energyplus_models.opening.conversion.binding import bind
from energyplus_models.opening.conversion.converter import VERSIONS, next_version
from energyplus_models.opening.conversion.drafts import Conversion
from energyplus_models.opening.conversion.history import STEPS
from energyplus_models.schema import Version, definitions

# The types of which a rule refuses something. Any other must convert.
REFUSED = {
    Version(9, 0): {"FaultModel:PressureSensorOffset:OutdoorAir"},
    Version(9, 2): {"OtherEquipment"},
    Version(24, 1): {"RoomAir:Node:AirflowNetwork:HVACEquipment"},
    Version(26, 1): {"AirTerminal:SingleDuct:ParallelPIU:Reheat"},
    Version(26, 2): {
        "Building",
        "Coil:Cooling:DX:CurveFit:OperatingMode",
        "FenestrationSurface:Detailed",
        "MaterialProperty:VariableAbsorptance",
        "Space",
        "ZoneBaseboard:OutdoorTemperatureControlled",
        "ZoneControl:Humidistat",
        *(definitions(Version(26, 2))[kind].kind for kind in definitions(Version(26, 2)).keys() - definitions().keys()),
    },
}
# Defaults that changed in the schema, and need no rule.
SAME_BEHAVIOUR = {
    "version_identifier": "is set anew",
    "day_of_week_for_start_day": "is warned of",
    "season": "the old default was not among the choices",
    "fuel_type": "a choice's new name",
    "system_outdoor_air_method": "a choice's new name",
    "mean_radiant_temperature_calculation_type": "a choice's new name",
    "minimum_actuated_flow": "1e-7 m3/s against 0",
    "cell_control": "the engine always took a blank for the new default",
    "economizer_lockout": "the engine always took a blank for the new default",
    "deadband_temperature_difference": "the engine always took a blank for the new default",
    "sky_view_factor": "the engine works out a blank in both",
    "ground_view_factor": "the engine works out a blank in both",
    "frame_conductance": "a blank is 0 in both",
}
# Samples that the schema alone cannot make consistent.
COMPLETIONS = {
    "Table:MultiVariableLookup": {"external_file_name": "", "number_of_independent_variables": "1"},
    "Table:TwoIndependentVariables": {"external_file_name": ""},
}


def sample_value(definition, field):
    allowed = constraints(definition)[field]
    if allowed.numeric:
        return str(
            next(value for value in (1, 0.5, 30, allowed.least, allowed.most) if not allowed.objection(str(value)))
        )
    return min(allowed.words) if allowed.words else "X"


def sample(definition, **chosen):
    """Return an object with a value in every field."""
    given = COMPLETIONS.get(definition.kind, {}) | chosen
    fields = definition.fields + (() if definition.kind == "Table:MultiVariableLookup" else definition.group)
    return Object(definition, [given.get(field, sample_value(definition, field)) for field in fields], 1)


def neighbours(item, version):
    """Return the objects that a sample may refer to."""
    kinds = {
        "AirTerminal": ["Coil:Heating:Electric"],
        "AirflowNetwork": ["OutdoorAir:Mixer"],
        **{kind: ["Wall:Exterior", "WindowProperty:ShadingControl"] for kind in ("FenestrationSurface", "GlazedDoor")},
        "Window": ["Wall:Exterior", "WindowProperty:ShadingControl"],
        "WindowProperty": ["Wall:Exterior", "Window"],
    }.get(item.kind.split(":")[0], [])
    known = definitions(version)
    return [sample(known[kind.upper()]) for kind in kinds if kind.upper() in known]


def samples_of_what_vanishes(old, new):
    """Yield objects that together have each field and choice of `old` that `new` lacks."""
    before, after = constraints(old), constraints(new) if new else {}
    # What was free text can only have held something that the engine understood.
    now_choices = [field for field in before.keys() & after.keys() if before[field].words is None]
    understood = {field: sample_value(new, field) for field in now_choices}
    newly_required = any(after[field].required for field in after.keys() - before.keys())
    if before.keys() - after.keys() or newly_required:
        yield sample(old, **understood)
    for field, allowed in before.items():
        for word in allowed.words or ():
            if field not in after or after[field].objection(word):
                yield sample(old, **understood | {field: word})


def after_rules(objects, version):
    conversion = Conversion(objects, version, "model.idf")
    for rule in STEPS[version]:
        rule(conversion)
    return conversion


def test_every_version_that_has_a_schema_is_converted():
    assert {Version(*release[:2]) for release in ENERGYPLUS_VERSIONS if release[:2] <= (26, 2)} == set(VERSIONS)


@pytest.mark.parametrize("version", STEPS, ids=str)
def test_each_vanished_type_field_and_choice_has_a_rule_or_a_refusal(version):
    following = next_version(version)
    refused, unaccounted = set(), []
    for key, old in definitions(version).items():
        new = definitions(following).get(key)
        for item in () if new and new.schema == old.schema else samples_of_what_vanishes(old, new):
            try:
                conversion = after_rules([item, *neighbours(item, version)], version)
            except ModelError:
                refused.add(item.kind)
                continue
            try:
                bind(conversion, following)
            except ModelError as error:
                unaccounted.append(str(error))
    assert not unaccounted
    assert refused == REFUSED.get(version, set())


@pytest.mark.parametrize("version", STEPS, ids=str)
def test_a_changed_default_is_kept_or_known_to_change_nothing(version):
    lost = []
    for key, old in definitions(version).items():
        new = definitions(next_version(version)).get(key)
        if new is None or new.schema == old.schema or old.kind in REFUSED.get(version, ()):
            continue
        for field in set(old.fields + old.group) & set(new.fields + new.group) - SAME_BEHAVIOUR.keys():
            before, after = (definition.describe(field).get("default") for definition in (old, new))
            if before is None or before == after or same(before, after):
                continue
            (draft,) = after_rules([new_object(key, (), version)], version).drafts()
            if number(draft[field]) != before:
                lost.append((old.kind, field, before, after))
    assert not lost


def test_a_value_that_no_rule_takes_is_refused_and_never_dropped():
    boiler = new_object("Boiler:HotWater", (), Version(8, 9), name="B", design_water_outlet_temperature=80)
    with pytest.raises(ModelError, match='no field design_water_outlet_temperature to hold "80"'):
        bind(Conversion([boiler], Version(8, 9), "model.idf"), Version(9, 0))
