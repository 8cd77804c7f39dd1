import gc
import os
from pathlib import Path

import pytest

from evidence import Evidence
from support import ROOT
from validation import Validation

# One cache for all runs of the suite, apart from the user's own.
os.environ.setdefault("GEOCOSIM_CACHE", str(ROOT / ".geocosim_cache"))
# The tests start hundreds of processes, which need neither compile the source anew nor start idle threads.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(100_000)


def pytest_addoption(parser):
    parser.addoption("--validation", metavar="PAGE", help="run only the tests that give evidence, and write it here")


def pytest_configure(config):
    if page := config.getoption("validation"):
        config.pluginmanager.register(Validation(Path(page).absolute()))


@pytest.fixture
def evidence(record_property):
    """Make an `Evidence` from a source and a kind."""
    return lambda source, kind: Evidence(record_property, source, kind)


@pytest.fixture(autouse=True)
def _own_folders(tmp_path, tmp_path_factory, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path_factory.mktemp("temporary")))
