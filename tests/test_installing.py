"""The package as users get it: built, and installed outside the checkout."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from support import ROOT


@pytest.mark.skipif(not (shutil.which("git") and (ROOT / ".git").exists()), reason="needs a git checkout")
def test_installed_from_git_the_example_runs_on_an_empty_cache(tmp_path):
    # pip builds the wheel from what is committed. The dependencies are this environment's.
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, "--target", tmp_path / "site", f"git+{ROOT.as_uri()}"], check=True, capture_output=True)
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site"), "GEOCOSIM_CACHE": str(tmp_path / "cache")}
    where = [sys.executable, "-c", "import cosim, fmu.ground; print(cosim.__file__, fmu.ground.__file__)"]
    assert subprocess.check_output(where, env=environment, text=True).count(str(tmp_path / "site")) == 2
    command = [
        sys.executable,
        tmp_path / "site/bin/geocosim",
        "run",
        "office-gshp",
        "-o",
        "out",
        "--set",
        "study.days=2",
    ]
    subprocess.run(command, env=environment, check=True, capture_output=True)
    assert json.loads((tmp_path / "out/summary.json").read_text())["overall"]["hours"] == 48
