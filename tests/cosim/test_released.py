"""What release 0.1.0 read, wrote and offered still holds. The files in tests/released were written by it."""

import inspect
import json
import pkgutil
import shutil

import fmpy
import numpy as np
import pytest

import cosim
from cosim.loading.study import Study
from cosim.results.figures import all_figures
from cosim.simulation import assemble
from fmi_support import export_case
from fmu.slave.fluids import Brine
from support import ROOT, write_study

RELEASED = ROOT / "tests" / "released"
INTERFACE = json.loads((RELEASED / "interface.json").read_text())


def released_study(name):
    study = cosim.examples(name, "study")
    return shutil.copyfile(RELEASED / f"{name}.toml", study)


def within(new, old):
    """Return as much of `new` as `old` has keys for."""
    return {key: within(new.get(key), old[key]) for key in old} if isinstance(new, dict) else new


@pytest.mark.parametrize(("name", "settings"), INTERFACE["settings"].items())
def test_its_studies_mean_what_they_meant(name, settings):
    assert within(Study(released_study(name)).resolved(), settings) == settings


@pytest.mark.parametrize(("name", "columns"), INTERFACE["columns"].items())
def test_its_studies_have_their_columns(name, columns):
    plant = assemble(Study(released_study(name), {"study.days": 1})).plant
    assert within({column: variable.unit for column, variable in plant.columns.items()}, columns) == columns


def test_its_figures_have_their_units():
    units = {name: figure.unit for name, figure in all_figures().items()}
    assert within(units, INTERFACE["figures"]) == INTERFACE["figures"]


def test_its_results_open_whole_agree_with_a_new_run_and_are_replaced_by_it():
    shutil.copytree(RELEASED / "results", "out")
    stored = cosim.read_results("out")
    assert stored.summary == json.loads((RELEASED / "results/summary.json").read_text())
    assert list(stored.yearly["hours"]) == [len(stored.hourly)] == [24]
    # The release took the brine's properties at the ground's temperature, and pygfunction's g-function.
    brine = Brine("propylene_glycol", 0.25).at(11.0)
    fixed = {f"components.field.fluid_{name}": value for name, value in vars(brine).items()}
    new = cosim.run(released_study("borefield-sizing"), "out", overrides={"study.days": 1, **fixed})
    assert new.hourly.index.equals(stored.hourly.index)
    assert np.allclose(new.hourly[stored.hourly.columns], stored.hourly, rtol=1e-4, atol=1e-3)
    assert within(new.summary["overall"], stored.summary["overall"]) == pytest.approx(
        stored.summary["overall"], rel=1e-4, abs=1e-3
    )
    assert stored.summary.keys() <= cosim.read_results("out").summary.keys()


@pytest.mark.parametrize("table", ["q\n" + "12.500\n" * 24, "n\tq\n" + "1\t12.500\n" * 24, "n;q\n" + "1;12,500\n" * 24])
def test_its_tables_with_three_decimals_are_read_as_they_were(tmp_path, table):
    (tmp_path / "log.csv").write_text(table)
    log = {"type": "series", "file": "log.csv", "signals": {"q": "q"}}
    results = cosim.run(write_study(tmp_path, {"study": {"days": 1}, "components": {"log": log}}))
    assert list(results.hourly["log.q"]) == [12.5] * 24
    assert "Set `decimal_mark`" in results.warnings[0]


@pytest.mark.parametrize(("kind", "variables"), INTERFACE["variables"].items())
def test_its_fmus_variables_are_there(tmp_path, kind, variables):
    description = fmpy.read_model_description(str(export_case(tmp_path, kind)))
    found = {item.name: f"{item.causality} {item.unit}" for item in description.modelVariables}
    assert within(found, variables) == variables


@pytest.mark.parametrize("name", INTERFACE["names"])
def test_what_its_docs_name_imports_from_where_it_did(name):
    assert pkgutil.resolve_name(name)


def test_its_functions_take_their_arguments():
    for name, arguments in INTERFACE["arguments"].items():
        assert list(inspect.signature(getattr(cosim, name)).parameters)[: len(arguments)] == arguments
