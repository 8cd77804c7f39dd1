import subprocess
import sys

from fmu.slave.cache import cached
from support import FIELD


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
