"""Imports run one way, and each system stays at home. `lint-imports` checks the layers."""

import graphlib
import re
import subprocess
import sys

import grimp

from support import ROOT

PACKAGES = ("cosim", "energyplus_models", "fmu")


def test_no_files_import_each_other_in_a_ring():
    """Imports inside functions count, and so do those for the type checker."""
    graph = grimp.build_graph(*PACKAGES, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert "fmu.slave.compiler" in imports["fmu.slave.native"]
    assert set(graphlib.TopologicalSorter(imports).static_order()) == graph.modules


def test_only_its_registration_and_its_released_roles_mention_the_station_elsewhere():
    words = re.compile(r"(?i)(?<![a-z])station|gas[ _](line|heat\b|supply|valve)|line[ _]?heater|expander|hydrate")
    homes = ("cosim/systems/station/", "fmu/station/")
    files = [path.relative_to(ROOT).as_posix() for package in PACKAGES for path in (ROOT / package).rglob("*.py")]
    mentions = {
        (file, line.strip())
        for file in files
        if not file.startswith(homes)
        for line in (ROOT / file).read_text(encoding="utf-8").splitlines()
        if words.search(line.replace("Pressure at the station", ""))  # That one is a weather station.
    }
    assert mentions == {
        ("cosim/extension/system.py", '_BUILT_IN = ("ground", "solar", "hybrid", "fuel", "station")'),
        ("fmu/slave/contract.py", '"gas_heat",'),
        ("fmu/slave/contract.py", '"hydrate_margin",'),
    }


def test_a_warm_run_imports_no_slow_library_and_no_slaves_that_it_does_not_use():
    unwanted = {"fmu.station", "fmu.electric", "numba", "pandas", "pygfunction", "scipy"}
    script = (
        "import sys, cosim; cosim.run('borefield-sizing', 'out', overrides={'study.days': 1});"
        f"print(sorted({unwanted} & set(sys.modules)))"
    )
    for _ in range(2):
        printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert printed.strip() == "[]"
