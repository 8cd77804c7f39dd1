"""Step functions as LLVM text that any system can build, and that needs only the C maths library."""

import ast
import inspect
import pkgutil
import re
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm

from fmu.slave import native
from fmu.slave.contract import Argument, Slave
from fmu.slave.entry import own_name

_MATHS = re.compile(
    r"(a?(sin|cos|tan)h?|atan2|exp|exp2|expm1|log|log2|log10|log1p|pow|sqrt|cbrt|hypot|erfc?|fabs|fmod|floor|ceil|"
    r"trunc|rint|round|copysign|nextafter|ldexp)f?|mem(cpy|move|set)"
)


class ExportError(ValueError):
    """Something that cannot be built into an FMU. The message says why."""


def function_code(name: str, arguments: tuple[Argument, ...]) -> str:
    """Return the code of our own function `module:qualified.name`."""
    return _portable(lambda: pkgutil.resolve_name(name), *native.own_code(name, arguments))


def step_code(slave: Slave, dtypes: tuple[Any, ...]) -> str:
    """Return the code of a slave's step on records of these types. A user's slave need not be marked as compiled."""
    arguments = (*dtypes, float)
    if name := own_name(slave):
        return function_code(name, arguments)
    try:
        return _portable(lambda: slave.step, *native.optimised_code(slave.step, arguments))
    except ExportError:
        raise
    except Exception as error:  # Numba's errors have no common base.
        text = re.sub(r"\x1b\[\d+m", "", str(error))
        file = re.escape(Path(slave.step.__code__.co_filename).name)
        lines = re.findall(rf'File "[^"]*{file}", line (\d+)', text) or re.findall(rf"{file} \((\d+)\)", text)
        reason = next((line for line in text.splitlines() if line.strip() and not line.startswith("Failed in")), "")
        if "NRT required" in text or "returning of array" in text:
            reason = "it allocates memory"
        raise _refusal(slave.step, int(lines[0]) if lines else None, reason.strip()[:200]) from None


def _portable(function: Callable[[], Callable[..., int]], code: str, needed: list[str]) -> str:
    """`function` is asked for only to word a refusal, since some of ours import Numba."""
    if foreign := [symbol for symbol in needed if not _MATHS.fullmatch(symbol)]:
        raise _refusal(function(), None, f"it needs Python's or Numba's runtime ({', '.join(foreign[:3])})")
    # Hidden, so that two FMUs in one process cannot end up calling each other's step.
    module = llvm.parse_assembly(code)
    module.get_function(native.ENTRY).visibility = "hidden"
    text = re.sub(r"(?m)^(target (triple|datalayout)|source_filename|; ModuleID).*\n", "", str(module))
    return re.sub(r' "(target-cpu|target-features|tune-cpu)"="[^"]*"', "", text)


def _refusal(function: Callable[..., int], line: int | None, reason: str) -> ExportError:
    path = Path(function.__code__.co_filename)
    line = line or _first_foreign_call(function) or function.__code__.co_firstlineno
    source = path.read_text(encoding="utf-8", errors="replace").splitlines()[line - 1].strip() if path.is_file() else ""
    return ExportError(
        f"{path.name}, line {line}, cannot be built natively: {reason.rstrip('.')}.\n    {source}\n"
        "An exported step may use numbers, its records, `math` and plain functions. Move other work into `prepare`."
    )


def _first_foreign_call(function: Callable[..., int]) -> int | None:
    """Return the first line that calls something other than `math`, a numeric built-in or a function of that file."""
    try:
        lines, first = inspect.getsourcelines(function)
    except OSError:
        return None
    calls = [node for node in ast.walk(ast.parse(textwrap.dedent("".join(lines)))) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda node: node.lineno):
        name = ast.unparse(call.func)
        helper = function.__globals__.get(name)
        if inspect.isfunction(helper) and helper.__module__ == function.__module__:
            if helper is not function and (line := _first_foreign_call(helper)):
                return line
        elif not re.fullmatch(r"math\.\w+|abs|min|max|range|len|int|float|bool", name):
            return first + call.lineno - 1
    return None
