"""Opening a model: its version, epJSON, missing programs, and real models of older versions in the engine."""

import json
import os
import re
import subprocess
import sys

import pytest

from cosim.files.models import read_model
from energyplus_models.errors import ModelError
from energyplus_models.objects import number
from energyplus_models.opening import open_model
from energyplus_models.opening.reading import read_objects
from energyplus_models.schema import ENGINE, Version
from support import OFFICE, ROOT, data_file

WALL = "BuildingSurface:Detailed,W,Wall,C,Z,{}Outdoors,,SunExposed,WindExposed,,3,0,0,0,1,0,0,1,0,1;"
OLD_WALL, NEW_WALL = WALL.format(""), WALL.format(",")


def opened(text):
    return open_model(text, "m.idf")


def text_of(model):
    return "".join(item.text() for item in model.objects)


def corpus_model(name):
    return open_model(read_model(data_file(f"corpus/{name}.idf.gz")), name)


def test_a_current_model_is_left_alone():
    model = opened(f"Version,25.2;\n{NEW_WALL}")
    assert (model.version, model.notes, model.warnings) == (Version(25, 2), [], [])
    assert model.objects[1].values == NEW_WALL[:-1].split(",")[1:]


def test_an_old_model_keeps_its_lines_and_says_what_was_rewritten():
    model = opened(f"Version,9.4;\n{OLD_WALL}\n\nDistrictHeating,D,In,Out,1000;")
    assert text_of(model) == text_of(opened(f"Version,25.2;{NEW_WALL}DistrictHeating:Water,D,In,Out,1000;"))
    assert [item.line for item in model.objects] == [1, 2, 4]
    assert (model.version, model.warnings) == (Version(9, 4), [])
    assert model.notes == [
        "m.idf was converted from EnergyPlus 9.4 to 25.2, with these objects rewritten: 1 DistrictHeating."
    ]


@pytest.mark.parametrize(
    ("version", "warning"),
    [
        ("", "states no version"),
        ("Version,9.4;", "says that it is for EnergyPlus 9.4, but its objects fit 25.2"),
        ("Version,8.5;", "8.5, which cannot be converted.*IDFVersionUpdater"),
        ("Version,27.1;", "27.1, which cannot be converted.*26.2 or earlier"),
    ],
)
def test_objects_that_fit_the_engine_are_taken_whatever_version_is_stated(version, warning):
    model = opened(version + NEW_WALL)
    assert model.objects[-1]["outside_boundary_condition"] == "Outdoors"
    assert not model.notes
    (only,) = model.warnings
    assert re.search(warning, only)


def test_objects_of_a_version_between_are_converted_from_that():
    model = opened(f"Version,9.5;{NEW_WALL}DistrictHeating,D,In,Out,1000;")
    assert "its objects fit 9.6" in model.warnings[0]
    assert model.objects[1]["outside_boundary_condition"] == "Outdoors"
    assert model.objects[2].kind == "DistrictHeating:Water"


def test_a_slip_in_an_old_model_does_not_stop_its_conversion():
    model = opened(f"Version,24.1;{NEW_WALL}Timestep,often;")
    assert "converted from EnergyPlus 24.1" in model.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"Version,8.5;\n{OLD_WALL}", "for EnergyPlus 8.5, and only models of 8.9 to 26.2.*IDFVersionUpdater.*line 2"),
        ("Version,27.1;\nNovelty,A;", 'for EnergyPlus 27.1.*26.2 or earlier.*line 2: "Novelty"'),
        ("Version,24.2;\nZoen,A;", 'line 2: "Zoen" is not a type.*for EnergyPlus 24.2'),
        (
            "Version,9.0;\n\nFaultModel:PressureSensorOffset:OutdoorAir,F;",
            'line 3: FaultModel:PressureSensorOffset:OutdoorAir "F" cannot be converted from EnergyPlus 9.0 to 25.2',
        ),
        ("Version,26.2;\nLights:Definition,L;", 'line 2: Lights:Definition "L" cannot be .* 26.2 to 25.2'),
        ("Version,26.2;\nMaterial,M,Rough,1,1,1,900,0.9,0.7,0.7,0.5;", "line 2: .*one thermal_absorptance"),
        ("Version,24.2;\nBoiler:HotWater,B,NaturalGas,0;", "line 2: .*nominal_capacity does not allow 0"),
        ("Version,25.2;\nZone,\n##include more.idf\nA;", "line 3: ##include more.idf is a macro. Run EPMacro"),
        ("Version,9.4;\nPythonPlugin:Instance,P,No,m,C;", 'line 2: PythonPlugin:Instance "P" is a Python plug-in'),
        ("Version,25.2;\nGroundHeatTransfer:Control,G,Yes,No;", "line 2: .*needs the Basement preprocessor"),
        (NEW_WALL.replace("Outdoors", "GroundSlabPreprocessorCore"), '"W" needs the Slab preprocessor'),
        ("Parametric:SetValueForRun,$n,4;\nTimestep,=$n;", r"line 2: =\$n in Timestep.* needs the Parametric"),
    ],
)
def test_a_refusal_names_the_cause_and_its_line(text, message):
    with pytest.raises(ModelError, match=message):
        opened(text)


def test_a_newer_model_is_taken_if_it_uses_nothing_new():
    model = opened("Version,26.2;Material,M,Rough,1,1,1,900,0.9,0.7,0.7,0.90;ZoneControl:Humidistat,H,Z,Low,High;")
    assert model.objects[1].values == ["M", "Rough", "1", "1", "1", "900", "0.9", "0.7", "0.7"]
    assert model.objects[2]["dehumidifying_relative_humidity_setpoint_schedule_name"] == "High"


def test_input_for_a_preprocessor_that_is_not_used_is_left_out():
    idle = "GroundHeatTransfer:Control,G,No,No;GroundHeatTransfer:Slab:Materials,2;Parametric:SetValueForRun,$n,4;"
    model = opened(f"Version,25.2;\n{idle}")
    assert [item.kind for item in model.objects] == ["Version"]
    assert re.search("line 2: GroundHeatTransfer:Control.*left out, 3 in all", model.warnings[0])


def test_templates_are_converted_and_then_expanded():
    text = (OFFICE / "office.idf").read_text()
    boiler = "HVACTemplate:Plant:Boiler,Spare,HotWaterBoiler,1000,0.8,{},2,1,0,1.1,1,100;"
    old = opened(re.sub(r"(?i)Version,\s*25\.2", "Version,25.1", text) + boiler.format("Propane"))
    new = opened(text + boiler.format("Propane"))
    assert text_of(old) == text_of(new)
    assert not any(item.kind.startswith("HVACTemplate") for item in old.objects)
    zone = next(item for item in old.objects if item.kind == "Zone")
    assert text.split("\n")[zone.line - 1].strip().startswith("Zone,")
    assert {item.line for item in old.objects if item.kind == "PlantLoop"} == {0}


def epjson(version="9.4", **types):
    return json.dumps({"Version": {"Version 1": {"version_identifier": version}}, **types}, indent=1)


def test_epjson_gives_the_objects_of_the_same_idf(tmp_path):
    lights = {"zone_or_zonelist_name": "Z", "schedule_name": "S", "watts_per_zone_floor_area": 8.5, "idf_order": 3}
    zones = {"zones": [{"zone_name": "Z"}, {"zone_name": "اتاق۱"}]}
    text = epjson(Lights={"L": lights}, ZoneList={"All": zones}).encode().decode("unicode_escape")
    (tmp_path / "m.epJSON").write_text(text, encoding="utf-8")
    model = opened(read_model(tmp_path / "m.epJSON"))
    assert text_of(model) == text_of(opened("Version,9.4;Lights,L,Z,S,,,8.5;ZoneList,All,Z,اتاق۱;"))
    assert [item.line for item in model.objects] == [3, 8, 16]


def test_templates_in_epjson_are_expanded():
    types = {}
    for item in read_objects((OFFICE / "office.idf").read_text(), "office.idf", ENGINE):
        fields = {field: item[field] for field in item.definition.fields if item[field] and field != "name"}
        if groups := item.groups():
            fields[item.definition.schema["legacy_idd"]["extension"]] = groups
        types.setdefault(item.kind, {})[item.name if "name" in item else str(item.line)] = fields

    def contents(model):
        return sorted(",".join([item.kind, *item.values]).rstrip(",") for item in model.objects)

    assert contents(opened(json.dumps(types))) == contents(opened((OFFICE / "office.idf").read_text()))


def test_marks_of_idf_in_epjson_names_are_replaced_everywhere():
    model = opened(
        epjson("25.2", Zone={"Hall, east!": {}}, ZoneList={"All": {"zones": [{"zone_name": "HALL, EAST!"}]}})
    )
    assert (model.objects[1].name, model.objects[2].listed("zone_name")) == ("Hall_ east_", ["HALL_ EAST_"])
    assert '"HALL, EAST!" is now "HALL_ EAST_"' in model.warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"Version": {}}', "holds no EnergyPlus objects"),
        ('{"Zone":\n{"A": {},}}', "line 2: this is not valid epJSON"),
        ('{"Zone": {"A": {}, "A": {}}}', 'has "A" twice'),
        ('{"Zone": [1]}', '"Zone" does not hold objects by their names'),
        ('{"Zone": {"A": {"multiplier": {"a": 1}}}}', "multiplier must be a number or a text"),
        ('{"ZoneList": {"A": {"zones": ["Z"]}}}', "zones must be a list of tables"),
        ('{"Zone": {"A,B": {}, "a_b": {}}}', '"A,B" cannot be told from "a_b"'),
        ('{"Schedule:File": {"S": {"file_name": "a,b.csv"}}}', "file_name is .*without a comma"),
    ],
)
def test_faulty_epjson_is_refused(text, message):
    with pytest.raises(ModelError, match=message):
        opened(text)


def test_an_unknown_epjson_field_is_left_out_with_a_warning():
    (warning,) = opened(epjson("25.2", Zone={"A": {"multipler": 2}, "B": {"multipler": 3}})).warnings
    assert 'line 8, Zone "A" and 1 more: EnergyPlus 25.2 has no field "multipler"' in warning


def test_a_stale_version_in_epjson_loses_no_field():
    lights = {"zone_or_zonelist_or_space_or_spacelist_name": "Z", "schedule_name": "S", "watts_per_floor_area": 8}
    model = opened(epjson("23.2", Lights={"L": lights}))
    assert model.objects[1]["watts_per_floor_area"] == "8"
    assert "its objects fit 25.2" in model.warnings[0]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("5ZoneAirCooledWithSlab", "Slab preprocessor"),
        ("ParametricInsulation-5ZoneAirCooled", "Parametric preprocessor"),
        ("PythonPluginConstantVolumePurchasedAir", "Python plug-in"),
    ],
)
def test_examples_that_cannot_run_are_refused_with_their_cause(name, cause):
    with pytest.raises(ModelError, match=rf"line \d+: .*{cause}"):
        corpus_model(f"24.2/{name}")


def test_equation_fits_become_the_curves_of_the_example_as_its_authors_converted_it():
    def coefficients(version):
        objects = corpus_model(f"{version}/HeatPumpWaterToAirEquationFit").objects
        curves = {item.name.upper(): item for item in objects if item.kind.startswith("Curve:Qu")}
        coils = [item for item in objects if item.kind.endswith("EquationFit")]
        used = [curves[value.upper()] for coil in coils for value in coil.values if value.upper() in curves]
        fits = [curve for curve in used if curve.kind.endswith("Linear")]
        return [[number(fit[field]) for field in fit.definition.fields if "coefficient" in field] for fit in fits]

    assert len(coefficients("8.9")) == 25  # Five for each of five units.
    assert coefficients("8.9") == coefficients("9.6")


def test_the_oldest_models_of_the_corpus_run_in_the_engine():
    script = ROOT / "tests" / "corpus" / "conversion.py"
    command = [sys.executable, script, data_file("corpus/8.9"), "--run", "--jobs", "1"]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    finished = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert "7 of 7 pass" in finished.stdout, finished.stdout + finished.stderr
