"""Tables and weather say what they are, and are read so."""

import numpy as np
import pandas
import pytest

import cosim
from cosim import InputError
from cosim.files.weather import read_weather
from cosim.signals.sun_time import sun_warnings
from energyplus_models.installation import bundled_files
from support import CHICAGO, FIELD, HOUSE, OFFICE, data_file, engine_output, geocosim, reporting, write_csv, write_study

QUARTERS = pandas.date_range("2025-01-01", periods=192, freq="15min")
HEAT = np.arange(192.0)
MEANS = HEAT.reshape(-1, 4).mean(axis=1)


def trial(name, **overrides):
    return cosim.run(data_file(f"trials/{name}/study.toml"), overrides=overrides)


def read(folder, signal="Heat", study=None, **series):
    components = {"data": {"type": "series", "file": "data.csv", "signals": {"x": signal}, **series}}
    return cosim.run(write_study(folder, {"study": study or {"days": 2}, "components": components}))


def test_trial_44_a_column_of_times_under_any_header():
    series = trial("unknown-time-header").summary["series"]
    assert [series[name]["total"] for name in ("loads.h", "loads.c")] == pytest.approx([16_730, 11_154], abs=1)
    how = {"rows": 35_040, "interval": 900, "first": "01-01 00:00", "last": "12-31 23:45", "read_as": "W"}
    assert series["loads.h"].items() >= how.items()


@pytest.mark.parametrize(
    "columns",
    [
        {"Von": QUARTERS.strftime("%d.%m.%Y %H:%M"), "Nach": QUARTERS.shift().strftime("%d.%m.%Y %H:%M")},
        {"Period ending": QUARTERS.shift().strftime("%m/%d/%Y %I:%M %p")},
        {"Fecha": QUARTERS.strftime("%Y%m%d"), "Hora": QUARTERS.strftime("%H:%M")},
        {
            "Date": QUARTERS.strftime("%Y-%m-%d"),
            "Slot": QUARTERS.strftime("%H:%M - ") + QUARTERS.shift().strftime("%H:%M"),
        },
        {"Meter": ["A"] * 192, "Exported": ["2026-02-03"] * 192, "Read at": QUARTERS.strftime("%Y-%m-%dT%H:%M+01:00")},
        {"": QUARTERS.strftime("%Y-%m-%d %H:%M:%S")},
        {"When": 45658 + HEAT / 96},
        {"ts": [1735689600 + 900 * row for row in range(192)]},
        {"Elapsed [min]": 15 * HEAT},
        {"t_s": 900 * HEAT},
        {"Time (h)": HEAT / 4},
    ],
    ids=lambda columns: next(iter(columns)) or "no name",
)
def test_times_are_known_by_their_content(tmp_path, columns):
    write_csv(tmp_path / "data.csv", **columns, Heat=HEAT)
    results = read(tmp_path)
    assert list(results.hourly["data.x"]) == list(MEANS)
    assert len(results.warnings) == ("ts" in columns)


def test_a_count_with_no_unit_is_asked_about_and_the_remedy_holds(tmp_path):
    write_csv(tmp_path / "data.csv", t=900 * HEAT, Heat=HEAT)
    with pytest.raises(InputError, match=r"rises by 900 a row. Set `interval`"):
        read(tmp_path)
    assert list(read(tmp_path, interval=900).hourly["data.x"]) == list(MEANS)
    write_csv(tmp_path / "data.csv", Row=HEAT, Meter=1000 + 7 * HEAT, Heat=HEAT)
    assert list(read(tmp_path).hourly["data.x"]) == list(HEAT[:48])


def test_trial_45_the_engines_joules():
    results = trial("engine-csv")
    assert results.hourly["loads.heat"].sum() / 1000 == pytest.approx(813.6, abs=0.05)
    assert "If that is heat taken out of the ground, set scale = -1" in results.warnings[0]
    column = results.summary["series"]["loads.heat"]["column"]
    assert "imposed_heat" not in str(
        trial("engine-csv", **{"components.loads.signals.heat": {"column": column, "scale": -1}}).warnings
    )


@pytest.mark.parametrize(
    "header", ["Q [kW]", "Q (kWh)", "Q_kW", "Q kW", "Q / kW", "Q in kWth", "kW_heat", "Q {kW} east", "Q [kWh](Hourly)"]
)
def test_a_unit_in_the_header(tmp_path, header):
    write_csv(tmp_path / "data.csv", **{header: [2.0] * 48})
    for given in ({}, {"unit": "kW"}, {"unit": "kWh"}, {"scale": 1000}, {"unit": "W", "scale": 1000}):
        results = read(tmp_path, {"column": header, **given})
        assert (set(results.hourly["data.x"]), results.warnings) == ({2000}, [])
    for given in ({"unit": "W"}, {"unit": "W", "scale": 3}, {"scale": 0.5}, {"unit": "degC"}, {"unit": "MWh"}):
        with pytest.raises(InputError, match=r'is in kWh?, but the study takes it as .* Set unit = "kWh?"'):
            read(tmp_path, {"column": header, **given})
    assert set(read(tmp_path, {"column": header, "unit": "W", "trust_header": False}).hourly["data.x"]) == {2}


@pytest.mark.parametrize(
    ("header", "given", "value"),
    [
        ("Rise [K]", {}, 50),
        ("Air (°F)", {}, 10),
        ("Zone C", {}, 50),
        ("Sun [h]", {}, 50),
        ("Load (MBH)", {}, 14_653.55),
        ("Flow, gpm", {"density": 1000}, 3.1545),
        ("Line [bar]", {"unit": "barg"}, 5_101_325),
    ],
)
def test_other_headers(tmp_path, header, given, value):
    (tmp_path / "data.csv").write_text(f"{header};Other\n" + "50;1\n" * 48, encoding="utf-8")
    results = read(tmp_path, {"column": header, **given})
    assert (results.hourly["data.x"].iloc[0], results.warnings) == (pytest.approx(value, rel=1e-4), [])


def test_a_conversion_that_is_made_twice(tmp_path):
    write_csv(tmp_path / "data.csv", Q_kW=HEAT[:48])
    assert "both `unit` and `scale`" in read(tmp_path, {"column": "Q_kW", "unit": "kW", "scale": 1e3}).warnings[0]


def test_energy_in_quarter_hours_is_no_power(tmp_path):
    write_csv(tmp_path / "data.csv", Time=QUARTERS, **{"Heat [kWh]": HEAT})
    with pytest.raises(InputError, match='Set unit = "kWh"'):
        read(tmp_path, {"column": "Heat [kWh]", "unit": "kW"})


def test_trial_46_design_days_are_passed_over():
    results = trial("design-days")
    assert "its first 2 days stand apart" in " ".join(results.summary["notes"])
    assert (results.summary["series"]["loads.h"]["first"], results.warnings) == ("03-04 00:00", [])


def test_the_engines_csv_with_design_days_and_two_frequencies(tmp_path):
    rows = ["Date/Time,A:Rate [W](TimeStep),A:Energy [J](Hourly) "]
    for day, watts in (("01/21", 9), ("01/21", 9), ("07/21", 9), ("01/01", 1), ("01/02", 2)):
        for half in range(1, 49):
            rows.append(f" {day}  {half // 2:02}:{half % 2 * 30:02}:00,{watts},{'' if half % 2 else 3600 * watts}")
    (tmp_path / "data.csv").write_text("\n".join(rows))
    for column in ("A:Rate [W](TimeStep)", "A:Energy [J](Hourly)"):
        assert list(read(tmp_path, column).hourly["data.x"]) == [1] * 24 + [2] * 24
    with pytest.raises(InputError, match=r"hourly and timestep. Read each kind in a series of its own"):
        read(tmp_path, {"column": "A:Rate [W](TimeStep)", "minus": "A:Energy [J](Hourly)"})


def test_modelicas_tables(tmp_path):
    def table(name, start, apart=" "):
        return f"double {name}(193,2) # made up\n" + "".join(f"{start + 900 * row}{apart}{row}\n" for row in range(193))

    (tmp_path / "data.csv").write_text("#1\n" + table("loads", 0, "\t"))
    assert list(read(tmp_path, 2).hourly["data.x"]) == list(MEANS)
    (tmp_path / "data.csv").write_text(
        "#1\n" + table("winter", 0) + table("summer", 181 * 86400, ", ").replace("up", "up\n#time,Heat")
    )
    assert list(read(tmp_path, sheet="summer", study={"days": 2, "start": "07-01"}).hourly["data.x"]) == list(MEANS)
    with pytest.raises(InputError, match=r'several tables. Name one as `sheet`. Choose from "winter", "summer"'):
        read(tmp_path, 2)
    (tmp_path / "data.csv").write_text("#1\n" + table("loads", 0).replace("900 1\n", ""))
    with pytest.raises(InputError, match="declared with 193 rows"):
        read(tmp_path, 2)


def test_trial_47_dashes_for_units():
    assert trial("dash-units-row").hourly["loads.h"].iloc[0] == 1200.5


def test_trial_47_lines_that_a_spreadsheet_has_quoted_whole(tmp_path):
    def quoted(text):
        return "\n".join('"' + line.replace('"', '""') + '"' if "," in line else line for line in text.splitlines())

    (tmp_path / "weather.epw").write_text(quoted(CHICAGO.read_text()))
    (tmp_path / "office.idf").write_text(quoted((OFFICE / "office.idf").read_text()))
    files = {"study.weather": str(tmp_path / "weather.epw"), "building.model": str(tmp_path / "office.idf")}
    clean, other = (cosim.run("office-gshp", overrides={"study.days": 1} | more) for more in ({}, files))
    assert np.allclose(other.hourly, clean.hourly)
    (tmp_path / "data.csv").write_text(quoted("Heat,Other\n" + "1.5,2\n" * 48))
    assert set(read(tmp_path).hourly["data.x"]) == {1.5}


@pytest.mark.parametrize("signs", [(1, -1), (-1, 1), (-1, -1)])
def test_trial_48_a_sign_against_the_use(tmp_path, signs):
    write_csv(tmp_path / "data.csv", In=[5 * signs[0]] * 48, Out=[0, 2 * signs[1]] * 24)
    signal = {"column": "In", "minus": "Out"}
    assert "is negative throughout" in read(tmp_path, signal).warnings[0]
    mended = read(tmp_path, signal | {"absolute": True})
    assert (set(mended.hourly["data.x"]), mended.warnings) == ({5, 3}, [])


@pytest.fixture
def early_sun(tmp_path):
    lines = CHICAGO.read_text().splitlines()
    rows = [line.split(",") for line in lines[8:]]
    moved = [row[:13] + later[13:19] + row[19:] for row, later in zip(rows, rows[1:] + rows[:1], strict=True)]
    (tmp_path / "early.epw").write_text("\n".join(lines[:8] + list(map(",".join, moved))))
    return str(tmp_path / "early.epw")


def test_trial_49_sunshine_an_hour_from_its_time_zone(tmp_path, early_sun):
    def east(weather, **more):
        plane = {"wall": {"type": "plane", "tilt": 90, "azimuth": 90}}
        results = cosim.run(write_study(tmp_path, {"study": {"weather": weather, **more}, "components": plane}))
        return results.hourly["wall.irradiance"].sum(), results.warnings

    right, (wrong, warnings) = east(str(CHICAGO))[0], east(early_sun)
    assert wrong > 1.15 * right
    assert "Set study.sun_offset = 60." in warnings[0]
    assert east(early_sun, sun_offset=60) == east(early_sun, sun_offset="fit") == (pytest.approx(right), [])
    assert "Set study.sun_offset = 60." in east(early_sun, sun_offset=25)[1][0]


def test_the_engine_gets_the_moved_sunshine_too(early_sun):
    days = {"study.days": 2, "study.start": "07-05"}
    right, wrong, mended = (
        cosim.run("office-gshp", overrides=days | more).hourly["chilled_water.cooling_demand"]
        for more in ({}, {"study.weather": early_sun}, {"study.weather": early_sun, "study.sun_offset": 60})
    )
    assert np.allclose(mended, right)
    assert not np.allclose(wrong, right, 0.01)


def test_the_engines_own_weather_files_fit_their_sun():
    files = [path for name, path in bundled_files("weather").items() if name.endswith(".epw")]
    assert len(files) > 5
    assert [warning for path in files for warning in sun_warnings(read_weather(path))] == []


def test_with_a_building_the_air_is_the_engines(tmp_path):
    wanted = ("Environment", "Site Outdoor Air Drybulb Temperature")
    (tmp_path / "house.idf").write_text(reporting(HOUSE.read_text(), wanted))
    study = {"study": {"days": 3, "start": "03-10", "weather": str(CHICAGO)}, "building": {"model": "house.idf"}}
    ours = cosim.run(write_study(tmp_path, study), "out").hourly["weather.air_temperature"]
    assert np.allclose(ours, engine_output(tmp_path / "out/energyplus", *wanted), atol=1e-9)


def test_trial_53_too_many_steps(tmp_path):
    field = {"type": "borefield", **FIELD, "inputs": {"mass_flow": 1, "imposed_heat": 1}}
    with pytest.raises(InputError, match=r"6,307,200,000 steps, and 1,000,000,000 is the most. Set study.step to 8 s"):
        cosim.run(write_study(tmp_path, {"study": {"years": 200, "step": 1}, "components": {"field": field}}))


def test_the_version():
    assert geocosim("--version").stdout.startswith("geocosim 0.")
