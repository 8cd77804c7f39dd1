"""Load machine code for a Python function and hand out its address.

The code is cached on disk and loaded with llvmlite alone, so a warm start does not pay a second for Numba. Numba's own
cache would also miss a change to a helper in another file.
"""

import ctypes
import functools
import itertools
import pkgutil
from collections.abc import Callable, Sequence
from typing import Any

import llvmlite
import llvmlite.binding as llvm
import numpy as np

from fmu.slave.cache import cached, library_stamp, source_digest
from fmu.slave.contract import Argument, Array

ENTRY = "entry"
_engines: list[Any] = []
_serial = itertools.count()


@functools.cache
def load(name: str, arguments: tuple[Argument, ...]) -> int:
    """Return the address of our own function `module:qualified.name`. The module is imported only to compile it."""
    return _link(*cached("code", _key(name, arguments), lambda: _machine_code(*own_code(name, arguments))))


def call(name: str, *arguments: int | float | Array) -> None:
    """Call one of our own functions, compiled. An array goes as its address."""
    assert all(item.flags.c_contiguous and item.dtype == float for item in arguments if isinstance(item, np.ndarray))
    passed = [item.ctypes.data if isinstance(item, np.ndarray) else item for item in arguments]
    kinds = tuple(float if isinstance(item, float) else int for item in passed)
    prototype = ctypes.CFUNCTYPE(
        ctypes.c_int, *(ctypes.c_double if kind is float else ctypes.c_int64 for kind in kinds)
    )
    if prototype(load(name, kinds))(*passed):
        raise ArithmeticError(f"{name} failed")


def _key(name: str, arguments: tuple[Argument, ...]) -> object:
    """Return all that the compiled code of one of our own functions depends on."""
    sources = source_digest(name.partition(":")[0], __name__)
    return name, arguments, sources, library_stamp("numba"), llvmlite.__version__, _processor()


def own_code(name: str, arguments: tuple[Argument, ...]) -> tuple[str, list[str]]:
    """Return `optimised_code` of one of our own functions. Runs and exports share it."""
    return cached("llvm", _key(name, arguments), lambda: optimised_code(pkgutil.resolve_name(name), arguments))


def optimised_code(function: Callable[..., int], arguments: Sequence[Argument]) -> tuple[str, list[str]]:
    """Return the LLVM text of a function, which exports `ENTRY`, and the outside symbols that it needs."""
    from fmu.slave import compiler

    machine = _machine()
    module = compiler.llvm_module(function, arguments, ENTRY)
    needed = compiler.optimise(module, machine)
    return str(module), needed


@functools.cache
def load_uncached(function: Callable[..., int], arguments: tuple[Argument, ...]) -> int:
    """Return the address of a user's function, which is compiled anew because its sources are not known."""
    return _link(*_machine_code(*optimised_code(function, arguments)))


def bind(address: int, integers: Sequence[int]) -> int:
    """Return the address of a `void callback(void *)` that calls `address` with these pointers or integers."""
    name = f"bound{next(_serial)}"
    passed = ", ".join(f"i64 {integer}" for integer in integers)
    module = llvm.parse_assembly(f"""
        define void @{name}(ptr %ignored) {{
            %target = inttoptr i64 {address} to ptr
            %status = call i32 %target({passed})
            ret void
        }}""")
    return _finish(llvm.create_mcjit_compiler(module, _machine()), name)


def _machine_code(code: str, needed: list[str]) -> tuple[bytes, list[str]]:
    return _machine().emit_object(llvm.parse_assembly(code)), needed


def _link(code: bytes, needed: list[str]) -> int:
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
    if not all(llvm.address_of_symbol(symbol) for symbol in needed):
        # Numba registers its helpers, and on some systems the C maths library, when its context is made.
        from numba.core.registry import cpu_target

        cpu_target.target_context.refresh()
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    return _finish(engine, ENTRY)


def _finish(engine: Any, name: str) -> int:
    engine.finalize_object()
    _engines.append(engine)  # The code lives as long as its engine.
    return int(engine.get_function_address(name))


@functools.cache
def _processor() -> tuple[str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()


def _machine() -> Any:
    """Return a new target machine: an execution engine takes ownership of the one it is given."""
    cpu, features = _processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(cpu, features, opt=3, reloc=relocation, codemodel="jitdefault", jit=True)
