"""`fit` on the example's log, which was simulated with 2.4 W/(m K) and 0.11 m K/W, in the forms that loggers write."""

import tomllib

import pandas
import pytest

import cosim
from fmu.ground import Borefield
from support import geocosim, opened


@pytest.fixture
def log():
    return pandas.read_csv(cosim.examples("response-test", "mine").with_name("log.csv"), parse_dates=["Time"])


def refit(log, changes=None, **form):
    log.to_csv("mine/log.csv", index=False, **form)
    return cosim.fit("mine", overrides=changes)


def assert_true_values(results):
    found = results.summary["response_test"]
    assert (found["ground_conductivity"], found["borehole_resistance"]) == pytest.approx((2.4, 0.11), rel=0.01)


def test_the_command_gives_lines_to_paste_and_a_report():
    finished = geocosim("fit", "response-test", "-o", "out")
    assert (finished.returncode, finished.stderr) == (0, "")
    pasted = tomllib.loads(finished.stdout[finished.stdout.index("[components") :].partition("\n\n")[0])
    assert Borefield(length=100, **pasted["components"]["field"]).ground_conductivity == pytest.approx(2.4, rel=0.01)
    with opened("out/report.html") as page:
        assert [page.locator(f"#{name} .scatterlayer .trace").count() for name in ("fit", "residual", "drift")] == [
            3,
            2,
            2,
        ]
    with pytest.raises(cosim.InputError, match="fit of a response test"):
        cosim.read_results("out")


def test_the_slope_is_not_misled_by_the_cut(log):
    whole = refit(log).summary["response_test"]["line_source"]
    before = refit(log, {"response_test.last_hour": 29.5}).summary["response_test"]["line_source"]
    assert before["ground_conductivity"] < whole["ground_conductivity"] < 2.4
    assert whole["rms_error"] < 0.08


def test_a_cut_in_which_the_logger_was_off_too(log):
    results = refit(log[(log["Power [kW]"] > 0) | (log.index < 20)])
    assert_true_values(results)
    assert "taken as a power cut" in results.warnings[0]


def test_other_forms_give_the_same(log):
    assert_true_values(refit(log[::-1], sep=";", decimal=",", date_format="%d.%m.%Y %H:%M:%S"))
    assert_true_values(refit(log, {"response_test.power": None, "response_test.mass_flow": 0.4}))
    late = log.assign(Time=(log.index * 5 - 62) / 60)[200:]
    results = refit(late, {"response_test.elapsed_time": {"column": "Time", "unit": "h"}})
    assert_true_values(results)
    assert "The log begins after 15.6 h" in results.summary["notes"][0]


@pytest.mark.parametrize(
    ("rows", "changes", "message"),
    [
        (slice(90), {}, r"too short to fit: .* hour 6\.\d\. This borehole needs at least 1\d h"),
        (slice(200, None), {}, "far from ground_temperature"),
        (slice(None), {"components.field.length": 1}, "which no ground has"),
        (slice(None), {"components.field.rows": 2, "components.field.spacing": 6}, "of one borehole"),
        (slice(None), {"response_test.power": None}, "power: is missing"),
    ],
)
def test_what_cannot_be_fitted_is_refused_with_what_would_do(log, rows, changes, message):
    with pytest.raises(cosim.InputError, match=message):
        refit(log[rows], changes)


def test_a_wrong_ground_temperature_is_noticed(log):
    assert "but ground_temperature is 10 C" in refit(log, {"components.field.ground_temperature": 10}).warnings[0]
