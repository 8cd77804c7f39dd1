"""Expand HVACTemplate objects with the engine's own program."""

import re
import subprocess
import tempfile
from pathlib import Path

from energyplus_models import installation
from energyplus_models.errors import ModelError
from energyplus_models.objects import Object, without_comments
from energyplus_models.opening.reading import read_objects
from energyplus_models.schema import ENGINE


def expand_templates(objects: list[Object], name: str) -> list[Object]:
    """Return a model with the objects that its templates stand for. Those have no line in the user's file."""
    if not any(item.kind.startswith("HVACTemplate:") for item in objects):
        return objects
    lines = {_content(item): item.line for item in objects}
    expanded = read_objects(_run_program("".join(item.text() for item in objects), name), name, ENGINE)
    for item in expanded:
        item.line = lines.get(_content(item), 0)
    return expanded


def _content(item: Object) -> str:
    return ",".join([item.kind, *item.values]).rstrip(",")


def _run_program(text: str, name: str) -> str:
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
