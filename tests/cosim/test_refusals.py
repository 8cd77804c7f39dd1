"""Every refusal names the file, the place and the remedy, and comes before any stepping."""

import re

import pytest

import cosim
from support import OFFICE, edit, office_text


def refusal(overrides, study="office-gshp"):
    stages = []
    with pytest.raises(cosim.InputError) as error:
        cosim.run(study, "out", overrides=overrides, progress=lambda stage, share: stages.append(stage))
    assert stages == ["Preparing"]
    return str(error.value)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("building.plant.hot_water.replaces", "Boiler1", 'no plant equipment named "Boiler1". Did you mean "Boiler"'),
        (
            "components.field.type",
            "borefeld",
            'components.field.type: "borefeld" is not a type. Did you mean "borefield"',
        ),
        ("components.heating_pump.inputs.inlet", "feild.outlet", 'no component "feild". Did you mean "field"'),
        ("components.feild.length", 100, 'Did you mean "field"'),
        ("components.heating_pump.inputs.inlet", "field.outlt", 'no fluid outlet "outlt". Did you mean "outlet"'),
        (
            "components.heating_pump.inputs.signl",
            1,
            'inputs.signl: is not an input of this component. Did you mean "signal"',
        ),
        ("components.heating_pump.inputs.signal", "heating_heat_pump.pump_sgnal", 'Did you mean "pump_signal"'),
        (
            "components.field.lenght",
            100,
            'study.toml, components.field.lenght: is not a setting. Did you mean "length"',
        ),
        ("study.yeras", 2, 'study.toml, study.yeras: is not a setting. Did you mean "years"'),
        ("building.plant.hot_water.replace", "x", 'hot_water.replace: is not a setting. Did you mean "replaces"'),
        ("components.field.fluid", "propylene", 'Did you mean "propylene_glycol"'),
        ("components.field.layout", "rectangel", 'field.layout: "rectangel" is not possible. Did you mean "rectangle"'),
    ],
)
def test_trial_6_misspellings_get_their_near_matches(key, value, message):
    assert message in refusal({key: value})


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        (
            "components.field.spacing",
            0.1,
            "components.field.spacing: 0.1 m is less than the borehole diameter (0.15 m).",
        ),
        ("components.field.length", None, "components.field.length: is missing. Give it in m."),
        ("components.field.length", -5, "should be greater than or equal to 1 m, not -5."),
        ("components.field.length", "long", "should be a valid number, not long."),
        ("components.field.length", float("nan"), "should be a finite number"),
        ("components.field.ground_heat_capacity", 2200, "greater than or equal to 100000 J/(m3.K)"),
        ("components.field.inputs.imposed_heat", 5, "give either `inlet_temperature`"),
        ("components.field.inputs.inlet", None, "give either `inlet_temperature`"),
        ("components.heating_heat_pump.heating_capacity", None, "heating_capacity: is missing"),
        (
            "components.heating_heat_pump.inputs.source_inlet",
            "field.outlet",
            "feeds 3 inlets. Begin each branch with a pump",
        ),
        (
            "components.heating_heat_pump.inputs.heating_demand",
            "field.wall_temperature",
            "takes W, but field.wall_temp",
        ),
        ("building.plant.hot_water.inputs", {}, "hot_water.inputs.supply_temperature: is missing"),
        ("building.plant.chilled_water.replaces", "Boiler", "is coupled already"),
        ("building.model", "ofice.idf", 'Did you mean "office.idf"'),
        ("study.weather", None, "study.weather: is missing"),
        ("study.step", 700, "700 s must divide an hour"),
        ("study.start", "13-01", "Write month and day"),
        ("study.years.x", 1, "study.years is a single value"),
        ("format", 2, "this release reads format 1"),
        ("components.weather.type", "pump", "this name is in use already"),
    ],
)
def test_bad_settings(key, value, message, tmp_path):
    assert message in refusal({key: value})
    assert not (tmp_path / "out").exists()


def test_a_circuit_without_a_pump():
    overrides = {"components.cooling_heat_pump.inputs.source_inlet": "cooling_heat_pump.source_outlet"}
    overrides["components.field.inputs.inlet"] = "heating_heat_pump.source_outlet"
    assert "nothing sets this flow. Put a pump in the circuit" in refusal(overrides)


def test_a_study_that_is_not_toml_or_not_there(tmp_path):
    (tmp_path / "bad.toml").write_text("[study]\nyears = ten\n")
    assert re.search("bad.toml is not valid TOML: .*line 2", refusal({}, "bad.toml"))
    assert 'Did you mean "office-gshp"' in refusal({}, "office-ghsp")


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (
            lambda text: "Version,25.2;\n\nZoen,A;",
            'mine.idf, line 3: "Zoen" is not a type of EnergyPlus object. Did you mean "Zone"',
        ),
        (lambda text: "Version,9.4;\nDistrictHeeting,A;", 'line 2: "DistrictHeeting" is not a type'),
        (lambda text: text[: text.index("Brick, Rough") + 8], "this Material does not end with a semicolon"),
        (lambda text: "! nothing\n", "holds no EnergyPlus objects"),
        (lambda text: '{"Version": {}}', "holds no EnergyPlus objects"),
        (
            lambda text: text.replace(", 1, 1, 0, 1.1, 1, 100;", ";"),
            "HVACTemplate objects cannot be expanded",
        ),
        (lambda text: text + "Schedule:File,S,,gone.csv,1,0;", "gone.csv, which does not exist"),
        (
            lambda text: edit(office_text(), "PlantLoop", {13: "Gone"}),
            'refers to a BranchList "Gone", which is not there',
        ),
    ],
)
def test_bad_models(tmp_path, damage, message):
    (tmp_path / "mine.idf").write_text(damage((OFFICE / "office.idf").read_text()))
    assert message in refusal({"building.model": "mine.idf"})
