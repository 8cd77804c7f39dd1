import gzip

import numpy as np
import pandas as pd
import pytest

import cosim
from support import CHICAGO, FIELD, data_file, write_csv, write_study

YEAR = np.arange(8760.0)


def read(folder, study=None, signal="value", **series):
    components = {"data": {"type": "series", "file": "data.csv", "signals": {"x": signal}, **series}}
    return cosim.run(write_study(folder, {"study": study or {}, "components": components}))


def stamps(start, periods, step="h"):
    return pd.date_range(start, periods=periods, freq=step).strftime("%Y-%m-%dT%H:%M")


def test_a_year_repeats_and_follows_the_calendar(tmp_path):
    write_csv(tmp_path / "data.csv", value=YEAR)
    hourly = read(tmp_path, {"years": 4, "start": "10-01"}).hourly
    assert np.array_equal(hourly["data.x"], np.tile(np.roll(YEAR, -273 * 24), 4))
    assert (str(hourly.index[0]), str(hourly.index[-1])) == ("2017-10-01 00:00:00", "2021-09-30 23:00:00")


@pytest.mark.parametrize("step", [60, 900, 3600])
def test_rows_of_another_length_keep_their_energy(tmp_path, step):
    values = np.random.default_rng(1).uniform(0, 9, 144)
    write_csv(tmp_path / "data.csv", value=values)
    hourly = read(tmp_path, {"days": 1, "step": step}, {"column": "value", "unit": "kWh"}, interval=600).hourly
    assert np.allclose(hourly["data.x"], 1000 * values.reshape(24, 6).sum(axis=1))


@pytest.mark.parametrize("first", ["2023-03-01 00:00", "2023-03-01 00:30"])
def test_a_time_column_gives_the_dates_and_the_interval(tmp_path, first):
    write_csv(tmp_path / "data.csv", Time=stamps(first, 144, "30min"), value=range(144))
    assert list(read(tmp_path, {"days": 2, "start": "03-02"}).hourly["data.x"][:2]) == [48.5, 50.5]


def test_our_own_results_can_be_read_as_a_series(tmp_path):
    write_csv(tmp_path / "data.csv", value=YEAR)
    components = {"data": {"type": "series", "file": "data.csv", "signals": {"x": "value"}}}
    first = cosim.run(write_study(tmp_path, {"study": {"years": 4}, "components": components}), tmp_path / "out")
    second = read(tmp_path, {"years": 4}, "data.x", file="out/hourly.csv")
    assert first.hourly.equals(second.hourly)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_semicolons_decimal_commas_and_a_blank_last_row(tmp_path, encoding):
    (tmp_path / "data.csv").write_bytes(("Kälte;Wärme\r\n" + "1,5;0,25\r\n" * 24 + ";\r\n\r\n").encode(encoding))
    signal = {"column": "Kälte", "minus": "wärme", "unit": "kW"}
    assert set(read(tmp_path, {"days": 1}, signal).hourly["data.x"]) == {1250}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["1,2"] * 8759, "has 8759 rows of 3600 s, and none for 31 December"),
        (["1,2"] * 10 + ["1,"] + ["1,2"] * 8749, 'line 12, column "value": the cell is empty'),
        (["1,2"] * 10 + [""] + ["1,2"] * 8749, "line 12: the row is empty"),
        (["1,2", "1,n/a"] + ["1,2"] * 8758, 'line 3, column "value": "n/a" is not a number'),
        (["1,2", "1,nan"] + ["1,2"] * 8758, "line 3"),
        (["1,5,2,5"] * 8760, "line 2: there are more fields"),
        ([], "no rows of data"),
    ],
)
def test_gaps_are_refused_with_their_line(tmp_path, rows, message):
    (tmp_path / "data.csv").write_text("\n".join(["other,value", *rows]))
    with pytest.raises(cosim.InputError, match=message):
        read(tmp_path)


def test_a_missing_time_is_refused_with_its_line(tmp_path):
    write_csv(tmp_path / "data.csv", time=stamps("2023-01-01", 8761).delete(100), value=YEAR)
    with pytest.raises(cosim.InputError, match="line 102: 2023-01-05T05:00 follows 2023-01-05T03:00"):
        read(tmp_path)


def test_rows_left_over_are_reported(tmp_path):
    write_csv(tmp_path / "data.csv", value=range(8761))
    assert "its last 1 were not used" in read(tmp_path).warnings[0]


def test_trial_11_leap_weather_with_a_common_year_of_load(tmp_path):
    write_csv(tmp_path / "data.csv", value=YEAR)
    weather = data_file("weather/MadeUpLeapYear.epw.gz")
    results = read(tmp_path, {"years": 2, "weather": str(weather)})
    hourly = results.hourly
    assert list(results.yearly["hours"]) == [8784, 8760]
    assert "28 February was used twice" in results.warnings[0]
    assert hourly.loc["2012-03-01 00:00", "data.x"] == hourly.loc["2013-03-01 00:00", "data.x"] == 59 * 24
    row = next(line for line in gzip.decompress(weather.read_bytes()).splitlines() if line.startswith(b"2016,3,1,1,"))
    assert hourly.loc["2013-03-01 00:00", "weather.air_temperature"] == float(row.split(b",")[6])


def weather_study(folder, weather):
    inputs = {"mass_flow": 1.0, "inlet_temperature": "weather.air_temperature"}
    sun = {
        "type": "pump",
        "design_mass_flow": 1,
        "inputs": {"signal": "weather.global_horizontal_irradiance", "inlet_temperature": 5},
    }
    components = {"field": {"type": "borefield", **FIELD, "inputs": inputs}, "sun": sun}
    return write_study(folder, {"study": {"weather": str(weather)}, "components": components})


def test_trial_13_latin_1_weather_in_a_persian_folder(tmp_path):
    (folder := tmp_path / "آب و هوا").mkdir()
    (folder / "mannheim.epw").write_bytes(gzip.decompress(data_file("weather/mannheim.epw.gz").read_bytes()))
    hourly = cosim.run(weather_study(folder, "mannheim.epw"), folder / "out").hourly
    assert (len(hourly), hourly["weather.air_temperature"].mean()) == (8760, pytest.approx(12.38, abs=0.005))


def test_trial_14_half_hourly_weather_is_not_counted_twice(tmp_path):
    hourly = cosim.run(weather_study(tmp_path, data_file("weather/weather_30m.epw.gz"))).hourly
    assert hourly["weather.global_horizontal_irradiance"].sum() / 1000 == pytest.approx(1693, abs=1)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda lines: lines[:4000], "has 3992 rows of data, but one year has 8760"),
        (lambda lines: lines[:20] + lines[21:], "line 21: expected month 1, day 1, hour 13"),
        (lambda lines: [*lines[:-1], lines[-1][:30]], "line 8768: this is not a whole row"),
        (lambda lines: lines[1:], "is not an EPW weather file"),
        (
            lambda lines: [*lines[:8], lines[8].replace("-12.2", "99.9"), *lines[9:]],
            'line 9, field 7: "99.9" is missing',
        ),
    ],
)
def test_damaged_weather_is_refused(tmp_path, damage, message):
    (tmp_path / "site.epw").write_text("\n".join(damage(CHICAGO.read_text().splitlines())))
    with pytest.raises(cosim.InputError, match=f"site.epw.*{message}"):
        cosim.run(weather_study(tmp_path, "site.epw"))


IRANIAN_MONTHS = ["2013-03-21", "2013-04-21", "2013-05-22", "2013-06-22", "2013-07-23", "2013-08-23"]
IRANIAN_MONTHS += ["2013-09-23", "2013-10-23", "2013-11-22", "2013-12-22", "2014-01-21", "2014-02-20"]


@pytest.mark.parametrize(
    ("columns", "series"),
    [
        ({}, {"interval": "month"}),
        ({"Month": range(1, 13)}, {"interval": "month"}),
        ({"Month": pd.date_range("2023", periods=12, freq="MS").strftime("%B")}, {}),
        ({"Month": pd.date_range("2023", periods=12, freq="MS").strftime("%Y-%m")}, {}),
        ({"Date": pd.date_range("2024", periods=12, freq="MS").strftime("%Y-%m-%d")}, {}),
        ({"Date": pd.date_range("2024", periods=12, freq="ME").strftime("%Y-%m-%d")}, {}),
    ],
)
def test_calendar_months_keep_their_energy(tmp_path, columns, series):
    write_csv(tmp_path / "data.csv", **columns, value=range(1, 13))
    power = read(tmp_path, {"years": 2, "start": "10-01"}, {"column": "value", "unit": "MWh"}, **series).hourly[
        "data.x"
    ]
    assert np.allclose(power.groupby(power.index.month).sum(), 2e6 * np.arange(1, 13))


def test_a_leap_february_keeps_its_energy(tmp_path):
    write_csv(tmp_path / "data.csv", value=[1] * 12)
    study = {"years": 2, "weather": str(data_file("weather/MadeUpLeapYear.epw.gz"))}
    power = read(tmp_path, study, {"column": "value", "unit": "kWh"}, interval="month").hourly["data.x"]
    assert np.allclose(power.resample("MS").sum(), 1000)


@pytest.mark.parametrize(
    ("columns", "series"), [({"date": IRANIAN_MONTHS}, {}), ({}, {"interval": "month", "calendar": "solar_hijri"})]
)
def test_iranian_months_hold_from_21_march(tmp_path, columns, series):
    write_csv(tmp_path / "data.csv", **columns, value=range(12))
    values = read(tmp_path, {"years": 2, "start": "03-21"}, **series).hourly["data.x"]
    assert np.array_equal(values[::24], np.tile(np.repeat(range(12), [31] * 6 + [30] * 5 + [29]), 2))


def test_daily_rows_meet_the_study_by_their_dates(tmp_path):
    write_csv(
        tmp_path / "data.csv", Date=pd.date_range("2013-03-21", periods=365).strftime("%Y-%m-%d"), value=range(365)
    )
    assert np.array_equal(read(tmp_path).hourly["data.x"][::24], np.roll(range(365), 79))


def test_a_missing_month_is_refused(tmp_path):
    write_csv(tmp_path / "data.csv", date=IRANIAN_MONTHS[:4] + IRANIAN_MONTHS[5:], value=range(11))
    with pytest.raises(cosim.InputError, match="line 6: 2013-08-23 follows 2013-06-22"):
        read(tmp_path)


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        ("psia", 6894.757),
        ("psig", 108219.757),
        ("bar(g)", 201325),
        ("kPag", 102325),
        ("MPa", 1e6),
        ("Sm³/hr", 1 / 3600),
    ],
)
def test_pressures_and_volume_flows_reach_their_base_units(tmp_path, unit, expected):
    write_csv(tmp_path / "data.csv", value=[1] * 24)
    assert np.allclose(read(tmp_path, {"days": 1}, {"column": "value", "unit": unit}).hourly["data.x"], expected)
