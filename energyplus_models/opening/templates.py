"""Expand HVACTemplate objects with the engine's own program."""

import re
import subprocess
import tempfile
from pathlib import Path

from energyplus_models import installation
from energyplus_models.errors import ModelError
from energyplus_models.objects import without_comments


def expand_templates(text: str, name: str) -> str:
    """Return a model with the objects that its templates stand for."""
    with tempfile.TemporaryDirectory(prefix="geocosim-") as temporary:
        folder = Path(temporary)
        (folder / "in.idf").write_text(text, encoding="utf-8")
        (folder / "Energy+.idd").write_bytes(installation.data_dictionary().read_bytes())
        finished = subprocess.run([installation.expand_objects()], cwd=folder, capture_output=True, check=False)
        log, expanded = folder / "expandedidf.err", folder / "expanded.idf"
        problems = log.read_text(encoding="utf-8", errors="replace").strip() if log.exists() else ""
        result = expanded.read_text(encoding="utf-8", errors="replace") if expanded.exists() else ""
    # The program reports an error by writing it into its result as an object.
    errors = re.findall(
        r"(?is)Output:PreprocessorMessage\s*,[^,]*,\s*(?:Severe|Fatal)\s*,([^;]*);", without_comments(result)
    )
    if finished.returncode or errors or not result:
        details = "\n".join(f"  {' '.join(error.replace(',', ' ').split())}" for error in errors) or problems
        raise ModelError(
            f"{name}: its HVACTemplate objects cannot be expanded. Mend what ExpandObjects says:\n{details}"
        )
    return result
