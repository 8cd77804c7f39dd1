"""Put an FMU together."""

import hashlib
import io
import json
import re
import uuid
import zipfile
from html import escape

from fmu.export.build import libraries
from fmu.export.description import describe, model_description
from fmu.export.unit import Unit

ROLES = "extra/org.geocosim/variables.json"
"""What the standard has no place for: each variable's sign in the energy balance, and its role in the summary."""
_SYSTEMS = {"linux": "Linux on x86-64", "windows": "Windows on x86-64", "macos": "macOS on ARM"}
_HEADINGS = {"input": "Inputs", "output": "Outputs", "parameter": "Parameters", "constant": "Fixed at export"}


def identifier_for(stem: str) -> str:
    """Return the model identifier for a file of this name. It must be a name in C."""
    identifier = re.sub(r"\W", "_", stem, flags=re.ASCII)
    return identifier if identifier[:1].isalpha() else f"fmu_{identifier}"


def archive(
    unit: Unit, version: int, identifier: str, settings: object, documents: dict[str, str], systems: list[str]
) -> bytes:
    """Return the FMU. `settings` are shown on its page, and `documents` go beside that page."""
    order = list(_HEADINGS)
    unit.ports.sort(key=lambda port: order.index(port.kind))
    content = repr((version, unit.functions, unit.ports)).encode() + unit.memory
    token = f"{{{uuid.UUID(bytes=hashlib.sha256(content).digest()[:16])}}}"
    roles = {port.name: {"energy": port.variable.energy, "role": port.variable.role} for port in unit.ports}
    files = {
        "modelDescription.xml": model_description(unit, version, identifier, token),
        **libraries(unit, version, identifier, token, systems),
        f"documentation/{'_main' if version == 1 else 'index'}.html": _page(unit, settings, systems).encode(),
        **{f"documentation/{name}": text.encode() for name, text in documents.items()},
        ROLES: json.dumps(roles).encode(),
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as zipped:
        # EnergyPlus unpacks a file only into a folder that the archive has listed before it.
        folders = {name[: match.end()]: b"" for name in files for match in re.finditer("/", name)}
        for name, data in sorted((folders | files).items()):
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o40755 if name in folders else 0o100755 if "binaries" in name else 0o100644) << 16
            zipped.writestr(entry, data, zipfile.ZIP_DEFLATED if data else zipfile.ZIP_STORED)
    return buffer.getvalue()


def _page(unit: Unit, settings: object, systems: list[str]) -> str:
    tables = []
    for kind, heading in _HEADINGS.items():
        rows = [
            (port.name, port.variable.unit, f"{unit.value(port):g}", describe(port))
            for port in unit.ports
            if port.kind == kind
        ]
        cells = "".join("<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>" for row in rows)
        if rows:
            tables.append(f"<h2>{heading}</h2><table><tr><th>Name<th>Unit<th>Start<th>Meaning</tr>{cells}</table>")
    return f"""<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><title>{escape(unit.name)}</title>
<style>body {{ font: 15px/1.45 sans-serif; max-width: 60em; margin: 2em auto }} th {{ text-align: left }}
td, th {{ padding: 2px 16px 2px 0; vertical-align: top }}</style>
<h1>{escape(unit.name)}</h1><p>{escape(unit.description)}</p>
<p>A co-simulation FMU from geocosim, for {", ".join(_SYSTEMS[name] for name in systems)}. It needs no Python. It takes
steps of any size from any start time. Inputs are held during a step, and outputs are those at its end. Temperatures are
in degrees Celsius. Each warning goes to the host's log once.</p>
{"".join(tables)}
<h2>Settings at export</h2><pre>{escape(json.dumps(settings, indent=2, ensure_ascii=False))}</pre></html>
"""
