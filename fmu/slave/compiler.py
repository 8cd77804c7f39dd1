"""Compile a plain Python function with Numba into a self-contained LLVM module with one C entry point.

Numba's own C wrapper is not used: it needs the interpreter, and it turns an exception into a return value of zero.
"""

import dis
import re
import types
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.extending import register_jitable

from fmu.slave import wide
from fmu.slave.contract import RAISED, Argument

# Numba would optimise each helper again with each of its callers. `optimise` does it once for all.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "_dbg_optnone": True}
_registered: set[types.FunctionType] = wide.register(_OPTIONS)


def llvm_module(function: Callable[..., int], arguments: Sequence[Argument], entry: str) -> Any:
    """Return a module that exports `int entry(...)`. A dtype among `arguments` stands for a pointer to one record."""
    _register_helpers(function)
    returns_status = _returns_a_value(function)
    signature = (numba.int64 if returns_status else numba.void)(
        *(numba.from_dtype(np.dtype(argument)) for argument in arguments)
    )
    dispatcher = numba.njit(signature, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    inner = dispatcher.overloads[signature.args].fndesc.mangled_name
    module = llvm.parse_assembly(re.sub(r"(?m)^attributes .*", _optimisable, dispatcher.inspect_llvm(signature.args)))

    kinds = ["i64" if argument is int else "double" if argument is float else "ptr" for argument in arguments]
    passed = ", ".join(f"{kind} %a{index}" for index, kind in enumerate(kinds))
    wrapper = llvm.parse_assembly(f"""
        declare i32 @"{inner}"(ptr, ptr, {passed})
        define i32 @"{entry}"({passed}) {{
            %result = alloca i64
            %exception = alloca ptr
            %raised = call i32 @"{inner}"(ptr %result, ptr %exception, {passed})
            %value = load i64, ptr %result
            %status = trunc i64 {"%value" if returns_status else 0} to i32
            %returned = icmp eq i32 %raised, 0
            %answer = select i1 %returned, i32 %status, i32 {RAISED}
            ret i32 %answer
        }}""")
    wrapper.triple, wrapper.data_layout = module.triple, module.data_layout
    module.link_in(wrapper)
    for symbol in [*module.functions, *module.global_variables]:
        if not symbol.is_declaration and symbol.name != entry:
            symbol.linkage = "internal"
    for helper in module.functions:
        if not helper.is_declaration and helper.name != entry:
            helper.add_function_attribute("alwaysinline")
    return module


def _optimisable(attributes: re.Match[str]) -> str:
    return re.sub(r" (noinline|optnone)\b", "", attributes[0]).replace("{ }", '{ "plain" }')


def optimise(module: Any, machine: Any) -> list[str]:
    """Optimise `module` for `machine`, and return the outside symbols that it needs."""
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.slp_vectorization = True
    builder = llvm.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(module, builder)
    symbols = [*module.functions, *module.global_variables]
    return [symbol.name for symbol in symbols if symbol.is_declaration and not symbol.name.startswith("llvm.")]


def _returns_a_value(function: Callable[..., Any]) -> bool:
    """Say whether a function returns anything but None. A step that returns nothing always succeeds."""
    return any(
        (step.opname == "RETURN_VALUE" and (before.opname, before.argval) != ("LOAD_CONST", None))
        or (step.opname == "RETURN_CONST" and step.argval is not None)
        for before, step in pairwise(dis.get_instructions(function))
    )


def _register_helpers(function: Callable[..., Any]) -> None:
    """Make the plain functions that `function` calls by name compilable, so that models need no decorators."""
    for name in function.__code__.co_names:
        helper: Any = function.__globals__.get(name)
        plain = isinstance(helper, types.FunctionType) and not helper.__module__.startswith(("numba.", "numpy"))
        if plain and helper not in _registered:
            _registered.add(helper)
            register_jitable(**_OPTIONS)(helper)
            _register_helpers(helper)
