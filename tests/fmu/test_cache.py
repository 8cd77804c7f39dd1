import subprocess
import sys

import grimp

from fmu.slave.cache import cached, source_files
from support import FIELD, ROOT


def test_entries_are_reused_by_key_and_made_anew_when_damaged(tmp_path, monkeypatch):
    monkeypatch.setenv("GEOCOSIM_CACHE", str(tmp_path))
    assert cached("test", 1, lambda: "first") == "first"
    assert cached("test", 1, lambda: "second") == "first"
    (entry,) = (tmp_path / "test").iterdir()
    entry.write_bytes(entry.read_bytes().replace(b"first", b"wrong"))
    assert cached("test", 1, lambda: "third") == "third"
    assert cached("test", 2, lambda: "fourth") == "fourth"


def test_a_cache_that_cannot_be_written_does_no_harm(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("GEOCOSIM_CACHE", str(tmp_path / "file"))
    assert cached("test", 1, lambda: "value") == "value"


def test_a_modules_key_holds_all_that_it_imports_and_no_other_slave():
    """Against import-linter's graph of the imports."""
    graph = grimp.build_graph("cosim", "energyplus_models", "fmu", cache_dir=None)

    def modules(name):
        paths = [path.relative_to(ROOT).with_suffix("") for path in source_files(name)]
        return {".".join(path.parts).removesuffix(".__init__") for path in paths}

    for module in graph.modules:
        if ROOT.joinpath(*module.split(".")).with_suffix(".py").is_file():
            assert modules(module) >= graph.find_upstream_modules(module) - {"fmu"}, module
    assert "fmu.ground.modes" in modules("fmu.ground.borefield")
    assert "fmu.hydronics.fan_coil" not in modules("fmu.hydronics.pump")


def test_a_warm_start_imports_no_slow_library():
    script = (
        "import sys; from fmu.ground import Borefield; from fmu.slave import Instance;"
        f"Instance(Borefield(**{FIELD})).step(60, imposed_heat=1, mass_flow=1);"
        "print(sorted({'numba', 'pygfunction', 'scipy'} & set(sys.modules)))"
    )
    runs = [
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True) for _ in range(2)
    ]
    assert runs[1].stdout.strip() == "[]"
