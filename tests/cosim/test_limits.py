"""What is over a stated limit is refused before any work."""

import gzip

import pytest

import cosim
from cosim import limits
from forms import read, workbook


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"study.years": 201}, "study.years: should be less than or equal to 200"),
        ({"components.field.rows": 101, "components.field.columns": 100}, "10,100 boreholes, and 10,000 is the most"),
        ({f"components.p{n}.type": "pump" for n in range(1000)}, "1,004 components and couplings, and 1,000 is the"),
        ({"components.loads.file": "huge.csv"}, "huge.csv holds more than 200 MB"),
        (
            {"study.years": 200} | {f"components.loads.signals.s{n}": "Heating" for n in range(290)},
            "1,752,000 hours of 320 columns.*Set study.years to 177 or less",
        ),
        ({"sweep.grid": {f"study.{key}": list(range(1, 51)) for key in ("days", "step", "start")}}, "125,000 variants"),
    ],
    ids=["years", "boreholes", "components", "file", "results", "variants"],
)
def test_what_is_over_a_limit_is_refused_before_any_work(tmp_path, changes, message):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)  # It takes no space.
    stages = []
    command = cosim.sweep if "sweep.grid" in changes else cosim.run
    with pytest.raises(cosim.InputError, match=message):
        command("borefield-sizing", overrides=changes, progress=lambda stage, share: stages.append(stage))
    assert set(stages) <= {"Preparing"}


def test_a_field_too_large_to_be_integrated_pair_by_pair_is_refused():
    field = {"rows": 40, "columns": 40, "groundwater_velocity": 1e-7, "groundwater_direction": 0}
    with pytest.raises(cosim.InputError, match=r"1,600 boreholes.* 1,000 is the most"):
        cosim.run("borefield-sizing", overrides={f"components.field.{key}": value for key, value in field.items()})


@pytest.mark.parametrize("pack", [lambda text: gzip.compress(text.encode()), workbook])
def test_the_limit_holds_for_the_unpacked_size(tmp_path, monkeypatch, pack):
    monkeypatch.setattr("cosim.files.text.MOST_BYTES", 20_000)
    content = pack("Wärme\n" + "1.000000000000000000000\n" * 960)
    assert len(content) < 20_000
    with pytest.raises(cosim.InputError, match="holds more than"):
        read(tmp_path, content)
