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
            "1,752,000 hours of 315 columns.*Set study.years to 180 or less",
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


def test_a_field_too_large_for_the_machines_memory_is_refused(monkeypatch):
    monkeypatch.setattr("os.sysconf", lambda name: 2**16, raising=False)  # 4 GB.
    with pytest.raises(cosim.InputError, match="6,400 boreholes needs about 11 GB"):
        cosim.run("borefield-sizing", overrides={"components.field.rows": 80, "components.field.columns": 80})


@pytest.mark.parametrize("pack", [lambda text: gzip.compress(text.encode()), workbook])
def test_the_limit_holds_for_the_unpacked_size(tmp_path, monkeypatch, pack):
    monkeypatch.setattr("cosim.files.text.MOST_BYTES", 20_000)
    content = pack("Wärme\n" + "1.000000000000000000000\n" * 960)
    assert len(content) < 20_000
    with pytest.raises(cosim.InputError, match="holds more than"):
        read(tmp_path, content)
