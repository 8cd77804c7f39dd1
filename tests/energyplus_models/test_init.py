"""`init`, and then `run` with no edits."""

import gzip
import re
import tomllib

import pytest

import cosim
from energyplus_models.installation import bundled_files
from fmu.ground import Borefield
from fmu.slave import Instance
from support import CHICAGO, OFFICE, data_file, edit, geocosim, model_text, office_text


def check(results):
    assert results.summary["energyplus"]["severe_errors"] == 0
    assert results.summary["energy_balance_error"] <= 1e-3
    assert results.summary["unconverged_steps"] == 0
    overall = results.summary["overall"]
    assert overall["heat_into_ground"] + overall["heat_from_ground"] > 100
    assert -7 < overall["min_brine_temperature"] < overall["max_brine_temperature"] < 40
    assert overall.get("unmet_hours", 0) < 0.02 * overall["hours"]


@pytest.mark.parametrize("name", ["GSHP-GLHE", "5Zone_IdealLoadsAirSystems_ReturnPlenum", "PlantLoadProfile"])
def test_a_year_of_the_engines_examples(tmp_path, name):
    original = gzip.decompress(data_file(f"idf/{name}.idf.gz").read_bytes())
    (tmp_path / "model.idf").write_bytes(original)
    started = geocosim("init", "model.idf", CHICAGO, "-o", "studies/first.toml")
    assert started.returncode == 0
    assert geocosim("run", "studies/first.toml", "-o", "out", "--set", "building.compare=false").returncode == 0
    results = cosim.read_results("out")
    check(results)
    assert len(results.hourly) == 8760
    assert results.summary["overall"].get("backup_heat", 0) < 1000
    assert (tmp_path / "model.idf").read_bytes() == original


@pytest.mark.parametrize(("name", "start", "couplings"), [("PrimarySchool", "01-09", 1), ("LargeOffice", "05-20", 3)])
def test_a_week_of_the_reference_buildings(name, start, couplings):
    started = cosim.init(bundled_files("model")[f"RefBldg{name}New2004_Chicago.idf"], CHICAGO.name)
    results = cosim.run(started.study, overrides={"study.days": 7, "study.start": start, "building.compare": False})
    check(results)
    assert len(results.summary["settings"]["building"]["plant"]) == couplings


def test_the_first_size_holds_for_twenty_years():
    study = cosim.init(OFFICE / "office.idf", CHICAGO).study
    overrides = {"study.years": 20, "building.replay": True, "building.compare": False}
    outlet = cosim.run(study, overrides=overrides).hourly["field.outlet_temperature"]
    # It aims at 0 to 32 C. Plausible means within 4 K of that, and not far too large either.
    assert -4 < outlet.min() < outlet.max() < 36
    assert outlet.min() < 4 or outlet.max() > 28


def test_a_borefield_is_taken_from_the_model(tmp_path):
    text = model_text("GSHP-GLHE-CalcGFunctions")
    text = edit(text, "PlantLoop", {2: "UserDefinedFluidType", 3: "Brine"})
    (tmp_path / "model.idf").write_text(text + "FluidProperties:GlycolConcentration,Brine,EthyleneGlycol,,0.3;")
    field = tomllib.loads(cosim.init("model.idf", CHICAGO).study.read_text())["components"]["field"]
    expected = {"rows": 2, "columns": 2, "spacing": 5, "length": 100, "buried_depth": 1, "borehole_radius": 0.057}
    expected |= {"ground_conductivity": 2.5, "ground_heat_capacity": 2.5e6, "ground_temperature": 15.5}
    expected |= {"pipe_inner_radius": 0.013721, "leg_spacing": 0.04913, "boundary_condition": "uniform_heat_rate"}
    expected |= {"fluid": "ethylene_glycol", "glycol_fraction": 0.3}
    assert {name: field[name] for name in expected} == expected


def own_field(folder, text):
    (folder / "model.idf").write_text(text)
    started = cosim.init("model.idf", CHICAGO)
    (replaced,) = (note for note in started.notes if "is replaced by a borefield" in note)
    return replaced, " ".join(started.warnings), tomllib.loads(started.study.read_text())["components"]["field"]


def test_trial_33_boreholes_of_mixed_lengths_are_taken_over(tmp_path):
    text = gzip.decompress(data_file("trials/mixed-lengths/model.idf.gz").read_bytes()).decode()
    replaced, warnings, field = own_field(tmp_path, text)
    assert "the same boreholes" in replaced
    assert "differ" not in warnings
    ours = Borefield(**{key: value for key, value in field.items() if key not in ("type", "inputs")})
    wall = Instance(ours).step(20 * 8760 * 3600, imposed_heat=-4000, mass_flow=1).wall_temperature
    assert ours.ground_temperature - wall == pytest.approx(5.98, abs=0.03)  # By pygfunction. Averaged, they give 8.0.


@pytest.mark.parametrize(
    ("brine", "named", "settings"),
    [
        ("UserDefinedGlycolType,Own,0.3", "water stands in", {"fluid": "water"}),
        ("PropyleneGlycol,,0.7", "70% glycol, and 60% stands in", {"glycol_fraction": 0.6}),
    ],
)
def test_trial_33_a_substitute_for_the_fluid_is_named(tmp_path, brine, named, settings):
    text = edit(model_text("GSHP-GLHE-CalcGFunctions"), "PlantLoop", {2: "UserDefinedFluidType", 3: "Brine"})
    replaced, warnings, field = own_field(tmp_path, f"{text}FluidProperties:GlycolConcentration,Brine,{brine};")
    assert replaced.endswith("with the same boreholes and ground.")
    assert named in warnings
    assert "fluid_viscosity" in warnings
    assert field.items() >= settings.items()


def test_trial_33_a_substitute_for_the_ground_is_named(tmp_path):
    kind = "Site:GroundTemperature:Undisturbed:FiniteDifference"
    text = edit(model_text("GSHP-GLHE-CalcGFunctions"), "GroundHeatExchanger:System", {5: kind, 6: "Soil"})
    replaced, warnings, field = own_field(tmp_path, f"{text}{kind},Soil,1.08,962,2576,30,50,0.408;")
    assert "ground" not in replaced
    assert f"the weather's mean of {field['ground_temperature']:g} C stands in" in warnings


def test_init_refuses_to_overwrite_or_to_couple_nothing(tmp_path):
    (tmp_path / "study.toml").write_text("mine")
    with pytest.raises(cosim.InputError, match="is not overwritten"):
        cosim.init(OFFICE / "office.idf", CHICAGO)
    (tmp_path / "shell.idf").write_text(re.sub(r"HVACTemplate:[^;]*;", "", (OFFICE / "office.idf").read_text()))
    with pytest.raises(cosim.InputError, match="has no loop, coil or ideal loads that heat or cool"):
        cosim.init("shell.idf", CHICAGO, "other.toml")
    (tmp_path / "broken.idf").write_text(edit(office_text(), "Material", {3: -1}))
    with pytest.raises(cosim.InputError, match="EnergyPlus refused broken"):
        cosim.init("broken.idf", CHICAGO, "other.toml")
    assert (tmp_path / "study.toml").read_text() == "mine"
    assert not (tmp_path / "other.toml").exists()
