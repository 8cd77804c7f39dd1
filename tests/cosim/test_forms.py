"""Tables in the forms that people save them in. The expected values are those that were written."""

import datetime
import functools
import gzip

import numpy as np
import pytest

import cosim
from cosim.files.dates import stamps
from cosim.loading.study import Study
from forms import CELLS, HEAT, PERSIAN, START, TABLES, TEXT, joined, log, read, rows_of, save, with_line, workbook
from support import data_file, write_study

EVERY = TEXT | CELLS | TABLES


@pytest.mark.parametrize("form", EVERY)
def test_a_dated_log(tmp_path, form):
    assert read(tmp_path, EVERY[form](log())) == (HEAT.tolist(), [])


@pytest.mark.parametrize("form", EVERY)
def test_a_load_file_without_times(tmp_path, form):
    assert read(tmp_path, EVERY[form](log(lambda time: "x", "Site"))) == (HEAT.tolist(), [])


@pytest.mark.parametrize("form", EVERY)
def test_a_catalogue(tmp_path, form):
    points = [(load, source) for load in (30, 40, 50) for source in (-5, 0, 5, 10.5, 15)]
    rows = [(load, source, 9000 + 250 * source - 20 * load, 1000.5 + 30 * load) for load, source in points]
    names = ("load_temperature", "source_temperature", "capacity", "power")
    save(tmp_path / "maker", EVERY[form](joined([["Load_Temperature", *names[1:]], *rows])))
    unit = {"type": "heat_pump", "heating_catalogue": "maker"}
    catalogue = (
        Study(write_study(tmp_path, {"components": {"unit": unit}})).components["unit"].settings.heating_catalogue
    )
    assert list(zip(*(getattr(catalogue, name) for name in names), strict=True)) == rows


def solar(time):
    return f"1401/12/{time.day + 9}"  # 1 Farvardin 1402 was 21 March 2023.


SPELLINGS = {
    "Time": [
        "%Y-%m-%d %H:%M", "%Y/%m/%d %H:%M:%S", "%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M", "%d.%m.%Y %H:%M", "%d.%m.%y %H:%M",
        "%m/%d/%y %I:%M %p", "%m/%d/%Y %I %p", "%d-%b-%y %H:%M", "%d %B %Y %H:%M", '"%a, %b %d, %Y %H:%M"',
        "%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d %H:%M:%S.000+03:30", "%Y%m%d %H:%M", "%Y-%m-%d %H:30", "%Y-%m-%d %H:00:02",
        "%H:%M", "%H", "%Y-%m-%d",
        lambda time: f" {time:%m/%d}  {time.hour + 1:02}:00:00",  # As EnergyPlus writes it.
        lambda time: f"{(time - datetime.datetime(1899, 12, 30)) / datetime.timedelta(1):.5f}",
        lambda time: f"{solar(time)} {time:%H:%M}".translate(PERSIAN),
        lambda time: f"{time.day + 9} اسفند 1401 {time:%H:%M}",
    ],
    "Date,Time": ["%d/%m/%Y,%H:%M", "%Y-%m-%d,%I:%M:%S %p"],
    "Date,Hour": ["%Y-%m-%d,%H", lambda time: f"{time:%m/%d/%Y},{time.hour + 1}"],
    "Month,Day,Hour": ["%m,%d,%H", "%b,%d,%H"],
    "Year,Month,Day,Hour,Minute": [lambda time: f"{time:%Y,%m,%d},{time.hour + 1},60"],
    "Date": ["%d.%m.%Y"],
    "تاریخ,ساعت": [lambda time: f"{solar(time)},{time:%H:%M}"],
}  # fmt: skip


@pytest.mark.parametrize(("header", "spelling"), [(key, item) for key, items in SPELLINGS.items() for item in items])
def test_spellings_of_times(tmp_path, header, spelling):
    text = log(spelling if callable(spelling) else lambda time: time.strftime(spelling), header)
    if spelling in ("%H:%M", "%H"):
        assert read(tmp_path, text) == (HEAT.tolist(), [])
    else:  # The second day alone, which only the dates can find.
        assert read(tmp_path, text, {"days": 1, "start": "03-05"}) == (HEAT[24:].tolist(), [])


def test_solar_hijri_new_years_days():
    """Nowruz fell on 20 March in 2016, 2020 and 2024, and on 21 March in 1979, 2013, 2021 and 2025."""
    days = stamps([f"{year}/1/1" for year in (1395, 1399, 1403, 1358, 1392, 1400, 1404)], "day_first")
    assert [(day.year, day.month, day.day) for day in days] == [
        *((year, 3, 20) for year in (2016, 2020, 2024)),
        *((year, 3, 21) for year in (1979, 2013, 2021, 2025)),
    ]


@pytest.mark.parametrize(("year", "last", "warnings"), [(1401, 29, 0), (1402, 29, 1), (1403, 30, 1)])
def test_a_solar_hijri_year_of_days_or_of_month_ends_repeats(tmp_path, year, last, warnings):
    lengths = list(enumerate([31] * 6 + [30] * 5 + [last], 1))
    study = {"years": 2, "start": "03-20" if year == 1403 else "03-21"}
    days = [(f"{year}/{month}/{day + 1}", month) for month, length in lengths for day in range(length)]
    expected = [month for _, month in days[:365]] * 2
    values, said = read(tmp_path, joined([("تاریخ", "Wärme"), *days]), study)
    assert (values, len(said)) == (expected, warnings)
    ends = [(f"{year}/{month}/{length}", month) for month, length in lengths]
    assert read(tmp_path, joined([("Date", "Wärme"), *ends]), study) == (expected, [])


def test_a_column_of_hours_that_does_not_count_the_rows_is_passed_over(tmp_path):
    assert read(tmp_path, log(lambda time: time.hour**2 % 7, "Hours")) == (HEAT.tolist(), [])


def test_damage_anywhere_in_a_log_is_read_or_refused_and_never_a_crash(tmp_path):
    random, refused = np.random.default_rng(1), 0
    spellings = [(key, item) for key, items in SPELLINGS.items() for item in items if isinstance(item, str)]
    for header, spelling in spellings * 12:
        text = list(log(lambda time, spelling=spelling: time.strftime(spelling), header))
        for place in random.integers(0, random.choice([80, len(text)]), random.integers(1, 4)):
            text[place] = random.choice(["", *'0139,;:./- "\n#Tx²\u06f5', "99999", "1e999", "\n\n"])
        try:
            read(tmp_path, "".join(text), **random.choice([{}, {"gaps": "zero"}, {"interval": "month"}]))
        except cosim.InputError:
            refused += 1
    assert 0 < refused < len(spellings) * 12


def test_the_newest_row_first_and_a_start_in_the_day(tmp_path):
    header, *rows = log().splitlines(keepends=True)
    assert read(tmp_path, "".join([header, *rows[::-1]])) == (HEAT.tolist(), [])
    values, (warning,) = read(tmp_path, "".join([header, *rows[9:]]), {"days": 1, "start": "03-05"})
    assert (values, "before the next midnight were not used" in warning) == (HEAT[24:].tolist(), True)


@pytest.mark.parametrize("offsets", [False, True])
def test_a_year_in_daylight_saving_time(tmp_path, offsets):
    def spell(hour):
        summer = 84 * 24 + 2 <= hour < 301 * 24 + 2
        time = datetime.datetime(2023, 1, 1) + datetime.timedelta(hours=hour + summer)
        return time.isoformat() + f"+0{1 + summer}:00" * offsets

    values, warnings = read(tmp_path, joined([("time", "Wärme"), *((spell(h), h) for h in range(8760))]), {"years": 1})
    assert (values, len(warnings)) == (list(range(8760)), 1 - offsets)


@pytest.mark.parametrize(
    ("name", "code_page"), [("بار گرمایی", "cp1256"), ("Нагрузка", "cp1251"), ("热负荷", "gbk"), ("Ciepło", "cp1250")]
)
def test_the_code_page_is_the_one_in_which_the_column_is_found(tmp_path, name, code_page):
    content = log().replace("Wärme", name.replace("ی", "ي")).encode(code_page)  # cp1256 has only the Arabic yeh.
    assert read(tmp_path, content, signal=name) == (HEAT.tolist(), [])


def without_row(row):
    return lambda text: "".join(line for index, line in enumerate(text.splitlines(True)) if index != row)


THOUSANDS = "Site;Wärme\n" + "x;1.250\nx;980\n" * 24
AMBIGUOUS = [
    (THOUSANDS, 'line 2.*"1.250" may be 1.25 or.* 1250', {"decimal_mark": ","}, [1250, 980] * 24),
    (THOUSANDS.replace(".", ","), "line 2.*may be 1.25 or.* 1250", {"decimal_mark": ","}, [1.25, 980] * 24),
    ("Wärme\n" + '"1,250"\n' * 48, "line 2.*may be 1.25 or.* 1250", {"decimal_mark": "."}, [1250] * 48),
    (
        "Date,Wärme\n" + "".join(f"{day:02}/03/2023,{day}\n" for day in range(1, 13)),
        'line 2.*"01/03/2023" may be 01 March or 03 January',
        {"date_order": "day_first"},
        [4, 5],
    ),
    (without_row(5)(log()), "line 6: .*a row is missing", {"gaps": "interpolate"}, HEAT),
    (without_row(5)(log(lambda time: time.hour, "Hour")), "line 6: 5 follows 3", {"gaps": "interpolate"}, HEAT),
    (log().replace(",-1314.0,", ",,").replace(",-1451.0,", ",#N/A,"), "line 6.*#N/A", {"gaps": "interpolate"}, HEAT),
    ("Wärme\n" + "1\n" * 20 + "\n" + "1\n" * 27, "line 22: the row is empty", {"gaps": "zero"}, np.arange(48) != 20),
    (
        workbook(log().replace(",7", ",8").replace(".0,", ".1,"), log()),
        '"Data" and "More" have the same columns',
        {"sheet": "more"},
        HEAT,
    ),
]


@pytest.mark.parametrize(("content", "cause", "setting", "expected"), AMBIGUOUS, ids=lambda value: str(value)[:20])
def test_what_is_ambiguous_is_refused_with_the_setting_that_settles_it(tmp_path, content, cause, setting, expected):
    with pytest.raises(cosim.InputError, match=f"log.*{cause}.*`{next(iter(setting))}`"):
        read(tmp_path, content)
    values, warnings = read(tmp_path, content, **setting)
    assert np.allclose(values, expected)
    assert len(warnings) == ("gaps" in setting)


def test_days_that_are_missing_around_the_end_of_february_are_filled(tmp_path):
    days = [datetime.date(2023, 1, 1) + datetime.timedelta(day) for day in range(365)]
    text = joined([("Date", "Wärme"), *((day, n) for n, day in enumerate(days) if not 55 < n < 63)])
    values, (warning,) = read(tmp_path, text, {"years": 1}, gaps="interpolate")
    assert (values, "7 in all" in warning) == (list(range(365)), True)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "has no rows of data"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "is an .xls workbook"),
        (workbook(log())[:900], "cannot be read as a workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "is not a text file"),
        (gzip.compress(log().encode())[:99], "cannot be read"),
        (log().encode("utf-16")[:-1], "cannot be read as utf-16"),
        (log().replace(",-1451.0", ',"-1451.0'), "line 6: a quotation mark is not closed"),
        (log().replace("-1451.0", "about 5"), 'line 6, column "Wärme": "about 5" is not a number'),
        (log().replace("-1451.0", "inf"), 'line 6, column "Wärme": "inf" is not a number'),
        (log().replace("-2000.0", "n/a"), 'line 2, column "Wärme": "n/a" is not a number'),
        (log().replace("2023-03-04T05", "2023-02-30T05"), 'line 7, column "Time": .* is not a time'),
        (log().replace("T05", "T04", 1), "line 7: .* a row is missing or doubled"),
        (f"Title\n{log().replace('Wärme', 'Wärme (kW)')}", r'no column "Wärme". Did you mean "Wärme \(kW\)"'),
        (log(lambda t: (t - START) / datetime.timedelta(hours=1), "Hours", step=0.25), "rises by 0.25.*`interval`"),
    ],
    ids=lambda value: "bytes" if isinstance(value, bytes) else value[-25:],  # Archives hold the time of day.
)
def test_each_refusal_of_a_table_names_its_cause(tmp_path, content, message):
    with pytest.raises(cosim.InputError, match=f"log.*{message}"):
        read(tmp_path, content)


def test_units_totals_and_codes_are_not_misread_in_silence(tmp_path):
    kilowatts = {"column": "Wärme", "unit": "kW"}
    assert read(tmp_path, with_line(1, "-,[kW],[kg/s]")(log()), signal=kilowatts) == ((1000 * HEAT).tolist(), [])
    assert read(tmp_path, with_line(1, ",kW,kg/s")(log())) == ((1000 * HEAT).tolist(), [])
    assert "a code for a missing one" in read(tmp_path, log().replace("-1451.0", "-9999"))[1][0]
    values, (warning,) = read(tmp_path, "Wärme\n" + "1,5\n" * 8760 + "13140\n", {"years": 2})
    assert (set(values), "line 8762, is the total" in warning) == ({1.5}, True)


def test_trial_15_a_row_missing_a_blank_last_row_an_empty_cell_and_decimal_commas(tmp_path):
    text = data_file("sizing/test3.csv").read_text(encoding="utf-8-sig")
    loads = functools.partial(read, tmp_path, study={"years": 1}, signal={"column": "Heating", "unit": "kW"})
    expected = [1000 * float(row[1]) for row in rows_of(text)[1:]]
    assert sum(expected) == pytest.approx(327.38e6, abs=1e4)  # Wh, as its source gives it.
    for content in (f"{text.rstrip()}\n,\n", CELLS["semicolons and decimal commas"](text)):
        assert loads(content) == (expected, [])
    with pytest.raises(cosim.InputError, match=r"has 8759 rows.*ends at line 8760"):
        loads(without_row(100)(text))
    with pytest.raises(cosim.InputError, match='line 3, column "Heating": the cell is empty'):
        loads(text.replace("0,144\n", "0,\n", 1))


def test_a_file_that_changes_between_two_runs_is_read_again(tmp_path):
    assert read(tmp_path, log())[0][0] == -2000
    assert read(tmp_path, log().replace("-2000", "-3000"))[0][0] == -3000
