"""Weather, models and studies in the forms that people save them in, each against its plain form."""

import re

import numpy as np
import pytest

import cosim
from cosim.files.models import read_model
from cosim.files.weather import read_weather
from cosim.loading.study import Study
from energyplus_models.idf import Model
from energyplus_models.weather import QUANTITIES
from forms import CELLS, HEAT, PERSIAN, TEXT, joined, log, rows_of, save, with_line
from support import CHICAGO, FIELD, OFFICE, write_study


@pytest.fixture(scope="module")
def chicago():
    weather = read_weather(CHICAGO)
    return CHICAGO.read_text(), weather.site(), [weather.values(name) for name in QUANTITIES]


@pytest.mark.parametrize("form", TEXT | CELLS)
def test_weather(tmp_path, chicago, form):
    text, site, values = chicago
    if form == "workbook":  # Only the fields that are read, since writing a workbook is slow.
        used = {1, 2, 3, *(quantity.field for quantity in QUANTITIES.values())}
        rows = rows_of(text)
        text = joined(rows[:8] + [[cell * (field in used) for field, cell in enumerate(row)] for row in rows[8:]])
    weather = read_weather(save(tmp_path / "site.epw", (TEXT | CELLS)[form](text.replace("Ohare", "Zürich"))))
    assert weather.site() == site
    assert np.array_equal([weather.values(name) for name in QUANTITIES], values)


def with_gaps(text):
    """Return weather that lacks the temperature of 2 January at 03:00, and the direct sun of all that day."""
    rows = rows_of(text)
    rows[8 + 26][6] = "99.9"
    for row in rows[8 + 24 : 8 + 48]:
        row[14] = "9999"
    return joined(rows)


def test_missing_weather_is_refused_or_filled_as_the_study_says(tmp_path, chicago):
    text, _, (air, *_, direct, _, _) = chicago
    save(tmp_path / "site.epw", with_gaps(text))
    field = {"type": "borefield", **FIELD, "inputs": {"mass_flow": 1, "inlet_temperature": 5}}
    study = write_study(tmp_path, {"study": {"weather": "site.epw", "days": 2}, "components": {"field": field}})
    with pytest.raises(cosim.InputError, match=r'line 35, field 7: "99.9" is missing.*study.weather_gaps'):
        cosim.run(study)
    results = cosim.run(study, overrides={"study.weather_gaps": "interpolate"})
    assert results.hourly["weather.air_temperature"].iloc[26] == pytest.approx((air[25] + air[27]) / 2)
    assert "site.epw lacks 24 values of direct normal irradiance. They were interpolated." in results.warnings
    filled = read_weather(tmp_path / "site.epw", interpolate=True).values("direct_normal_irradiance")
    assert np.allclose(filled[24:48], (direct[:24] + direct[48:72]) / 2)
    assert "EnergyPlus put in its own" in read_weather(tmp_path / "site.epw").warnings(for_engine=True)[1]


def persian_values(text):
    return re.sub(r"(?<=[\s,=])-?[\d.]+(?=\s*[,;\n])", lambda number: number[0].translate(PERSIAN), text)


MODELS = TEXT | {
    "a title": with_line(0, "The new office"),
    "Persian digits": persian_values,
    "no-break spaces": lambda text: text.replace(", ", ",\xa0"),
}


@pytest.mark.parametrize("form", MODELS)
def test_a_model(tmp_path, form):
    def fields(text):
        return re.sub(r"!.*|\s", "", text)

    text = "! Büro\n" + (OFFICE / "office.idf").read_text()
    assert fields(read_model(save(tmp_path / "office.idf", MODELS[form](text)))) == fields(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("My office\nVersion,25.2;", 'line 1: "My office" is not a type of EnergyPlus object.*begin it with !'),
        ("Version,25.2;\nMaterial,Brick,Rough,0,2,0,8,1800,900,0,9,0,7,0,7;", "line 2: .*decimal comma"),
    ],
)
def test_what_the_engine_would_refuse_in_a_model_is_named(text, message):
    with pytest.raises(ValueError, match=message):
        Model(text, "office.idf")


def test_the_engine_runs_a_model_and_weather_from_a_persian_desktop_as_it_runs_the_plain_ones(tmp_path, chicago):
    text = persian_values((OFFICE / "office.idf").read_text()).replace("Boiler, Boiler,", "Boiler, دیگ,")
    save(tmp_path / "office.idf", text.lower().replace("\n", "\r\n").encode("utf-16"))
    save(
        tmp_path / "site.epw",
        CELLS["semicolons and decimal commas"](with_line(9, "Year,Month")(f"Title\n{chicago[0].lower()}")).replace(
            "\n", ";;\n"
        ),
    )
    changes = {"building.model": "office.idf", "study.weather": "site.epw", "building.plant.hot_water.replaces": "دیگ"}
    plain, theirs = (cosim.run("office-gshp", overrides={"study.days": 2} | extra) for extra in ({}, changes))
    assert str(theirs.warnings).lower() == str(plain.warnings).lower()
    assert np.allclose(theirs.hourly, plain.hourly, rtol=1e-9)


STUDY = """format = 1  # Für das Büro
[study]
days = 2

[components.loads]
type = "series"
file = "data/new loads.csv"
signals.heat = { column = "Wärme", unit = "kW", scale = 0.5 }

[components.field]
type = "borefield"
length = 110.5
short_time = false
fluid = "propylene_glycol"
ground_conductivity = 2.25
ground_heat_capacity = 2.592e6
ground_temperature = 10
inputs = { mass_flow = 0.75, imposed_heat = "loads.heat" }
"""
STUDIES = MODELS | {
    "no-break spaces": lambda text: text.replace(" =", "\xa0="),
    "decimal commas": lambda text: re.sub(r"(\d)\.(\d)", r"\1,\2", text),
    "curly quotes": lambda text: re.sub('"(.*?)"', r"“\1”", text),
    "numbers as text": lambda text: re.sub(r"= ([\d.e]+)\n", r'= "\1"\n', text),
    "keys in capitals": lambda text: re.sub(r"\w+(?<!heat) =|\[\w+", lambda key: key[0].upper(), text),
    "keywords in capitals": lambda text: re.sub(r"series|borefield|false|propylene_\w+", lambda k: k[0].title(), text),
    "a path from Windows": lambda text: text.replace("data/new loads.csv", "Data\\new Loads.CSV"),
    "backslashes that are no escapes": lambda text: text.replace("data/new", ".\\data\\new"),
}


@pytest.mark.parametrize("form", STUDIES)
def test_a_study_file(tmp_path, form):
    def loaded(content):
        study = Study(save(tmp_path / "study.toml", content), {"components.field.length": 120, "study.years": 1})
        settings = study.resolved()
        del settings["components"]["loads"]["file"]
        return settings, study.all_files()

    (tmp_path / "data").mkdir()
    save(tmp_path / "data/new loads.csv", log())
    assert loaded(STUDIES[form](STUDY)) == loaded(STUDY)


def test_a_study_and_its_table_in_the_persian_code_page(tmp_path):
    save(tmp_path / "بار.csv", log().replace("Wärme", "گرما").encode("cp1256"))
    text = '[study]\nstart = "03-04"\ndays = 2\n[components.بار]\ntype = "series"\nfile = "بار.csv"\nsignals.x = "گرما"'
    assert cosim.run(save(tmp_path / "study.toml", text.encode("cp1256"))).hourly["بار.x"].tolist() == HEAT.tolist()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (STUDY.replace("110.5", "1,105"), "line 12.*\n    length = 1,105\n.*no thousands separator"),
        (f"{STUDY}Office study\n", "line 19.*\n    Office study\n.*a title a #"),
        (STUDY.replace("days = 2", "days = 2\nDays = 3"), "study.Days: is not a setting"),
        (STUDY.replace("data/new", "x" * 300), "there is no file"),
    ],
    ids=range(4),
)
def test_each_refusal_of_a_study_file_names_its_cause(tmp_path, text, message):
    with pytest.raises(cosim.InputError, match=message):
        cosim.run(save(tmp_path / "study.toml", text))
