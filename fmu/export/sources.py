"""The two C headers that are written for each FMU: its tables, and the entry points that it does not support."""

import math
import re
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from fmu.export.unit import Port, Unit

C_FOLDER = Path(__file__).parent / "c"


def standard_headers() -> Path:
    """Return the folder of the standard's own headers, in the installed FMPy."""
    spec = find_spec("fmpy")
    return Path(spec.origin if spec and spec.origin else "fmpy/").parent / "c-code"


def model_header(unit: Unit, identifier: str, token: str) -> str:
    """Return model.h. Names and messages enter it only as string literals."""
    words = np.frombuffer(unit.memory, np.uint64)
    outputs = [index for index, port in enumerate(unit.ports) if port.kind == "output"]
    variables = [f"{{{_literal(port.name)}, {port.kind.upper()}, {port.word}, {_range(port)}}}" for port in unit.ports]
    messages = [f"{{{word}, {status}, {_literal(text)}}}" for word, status, text in unit.messages]
    links = [f"words[{word}].pointer = words + {target};" for word, target in unit.pointers.items()]
    links += [f"words[{word}].pointer = (void *)function{index};" for word, index in unit.function_pointers.items()]
    signatures = {unit.entry: "void *, " * len(unit.arguments)}
    lines = [
        f"#define TOKEN {_literal(token)}",
        f"#define NAME(function) {identifier}_fmi##function",
        f"enum {{ WORDS = {len(words)}, STATE_WORDS = {unit.state_words}, VARIABLE_COUNT = {len(variables)},",
        f"       MESSAGE_COUNT = {len(messages)}, FIRST_OUTPUT = {outputs[0]}, END_OUTPUT = {outputs[-1] + 1} }};",
        f"static const uint64_t IMAGE[] = {{{', '.join(f'{word:#x}u' for word in words.tolist())}}};",
        f"static const Variable VARIABLES[] = {{{', '.join(variables)}}};",
        f"static const Message MESSAGES[] = {{{', '.join(messages)}}};",
        *(
            f"int function{index}({signatures.get(index, 'void *, ' * 4)}double);"
            for index in range(len(unit.functions))
        ),
        f"static void link_words(Word *words) {{ {' '.join(links)} }}",
        "static int advance(Word *words, double dt) {",
        f"    return function{unit.entry}({''.join(f'words + {word}, ' for word in unit.arguments)}dt);",
        "}",
    ]
    return "\n".join(lines) + "\n"


def rest_header(version: int) -> str:
    """Return rest.h, from the standard's own prototypes: hosts expect every function to be there."""
    written = (C_FOLDER / f"fmi{version}.c").read_text(encoding="utf-8")
    header = standard_headers() / ("fmi1Functions.h" if version == 1 else f"fmi{version}FunctionTypes.h")
    prototypes = re.sub(r"(?s)/\*.*?\*/", "", header.read_text(encoding="utf-8"))
    functions = []
    for name, parameters in re.findall(
        rf"typedef\s+fmi{version}Status\s+fmi{version}(\w+)TYPE\s*\(([^)]*)\)", prototypes
    ):
        full_name = f"NAME({name})" if version == 1 else f"fmi{version}{name}"
        if f"{full_name}(" in written:
            continue
        instance = parameters.split(",")[0].split()[-1]
        # Asking for no variables of a type is no error, and some hosts do it.
        count = re.search(r"\b(nvr|nValueReferences)\b", parameters)
        check = f'{f"{count[1]} == 0 || " if count else ""}refuse({instance}, "{name}", "is not supported.")'
        export = "EXPORT " if version == 1 else ""
        functions.append(f"{export}fmi{version}Status {full_name}({parameters}) {{ return STATUS({check}); }}\n")
    return "".join(functions)


def _literal(text: str) -> str:
    return '"' + "".join(chr(byte) if bytes([byte]).isalnum() else f"\\{byte:03o}" for byte in text.encode()) + '"'


def _range(port: Port) -> str:
    limits, largest = port.limits, float(np.finfo(float).max)
    lowest = math.nextafter(limits["gt"], math.inf) if "gt" in limits else limits.get("ge", -largest)
    highest = math.nextafter(limits["lt"], -math.inf) if "lt" in limits else limits.get("le", largest)
    return f"{float(lowest).hex()}, {float(highest).hex()}"
