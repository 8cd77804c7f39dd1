"""The files that a model names go with it."""

import pytest

import cosim
from support import CHICAGO, edit, engine_output, from_corpus, office_text, write_study


def run_office(folder, text):
    (folder / "model.idf").write_text(text, encoding="utf-8")
    return cosim.run("office-gshp", "out", overrides={"building.model": folder / "model.idf", "study.days": 1})


def at_set_point(file):
    text = edit(office_text(), "ThermostatSetpoint:DualSetpoint", {2: "Filed"})
    return f"{text}Schedule:File,Filed,Any,{file},1,0;"


@pytest.mark.parametrize(
    ("named", "noted"),
    [("Daten/Büro 1.csv", False), ("daten\\BüRO 1.CSV", False), ("C:\\Users\\them\\Daten\\Büro 1.csv", True)],
)
def test_a_schedule_file_is_found_and_the_results_run_without_it(tmp_path, named, noted):
    (folder := tmp_path / "ساختمان;a,b" / "Daten").mkdir(parents=True)
    (folder / "Büro 1.csv").write_text("22\n" * 8760)
    results = run_office(folder.parent, at_set_point(named))
    engine = tmp_path / "out/energyplus"
    assert engine_output(engine, "Core", "Zone Mean Air Temperature") == pytest.approx(22, abs=0.1)
    assert any("is used in its place" in note for note in results.summary["notes"]) == noted
    (copy,) = (engine / "files").iterdir()
    assert copy.name.isascii()
    assert f"files/{copy.name}" in (engine / "model.idf").read_text()
    assert copy.read_text() == "22\n" * 8760


def test_a_changed_file_is_read_anew(tmp_path):
    for temperature in (22, 23):
        (tmp_path / "set.csv").write_text(f"{temperature}\n" * 8760)
        engine = run_office(tmp_path, at_set_point("set.csv")).folder / "energyplus"
        assert engine_output(engine, "Core", "Zone Mean Air Temperature") == pytest.approx(temperature, abs=0.1)


def test_trial_29_a_table_in_a_file_of_its_own(tmp_path):
    (tmp_path / "table.csv").write_text("0,0.5\n1,0.5\n")
    table = """Table:IndependentVariable,Load,Linear,Constant,0,1,,Dimensionless,table.csv,1,1;
        Table:IndependentVariableList,Loads,Load;
        Table:Lookup,Halved,Loads,,,,,Dimensionless,table.csv,2,1;
        Output:Variable,*,Boiler Efficiency,Hourly;"""
    (tmp_path / "model.idf").write_text(edit(office_text(), "Boiler:HotWater", {6: "Halved"}) + table)
    study = write_study(tmp_path, {"study": {"days": 2, "weather": CHICAGO.name}, "building": {"model": "model.idf"}})
    efficiency = engine_output(cosim.run(study, "out").folder / "energyplus", "Boiler", "Boiler Efficiency")
    assert efficiency.max() == pytest.approx(0.45)


def test_trial_29_a_chiller_with_a_representation_file(tmp_path):
    for name in ("_ElectricASHRAE205Chiller.idf", "A205ExampleChiller.RS0001.a205.cbor"):
        from_corpus(tmp_path, f"24.2/{name}")
    study = cosim.init("_ElectricASHRAE205Chiller.idf", CHICAGO).study
    results = cosim.run(study, overrides={"study.start": "07-17", "study.days": 1})
    assert results.summary["overall"]["cooling"] > 10
    assert results.summary["energyplus"]["severe_errors"] == 0
