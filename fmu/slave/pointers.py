"""What compiled code needs to follow raw addresses. Importing this imports Numba, so only kernels do."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic


def _as_pointer(context: Any, address: Any) -> Any:
    """`as_pointer(address)`: an integer address as the pointer that `numba.carray` takes."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.inttoptr(values[0], context.get_value_type(types.voidptr))

    return types.voidptr(types.int64), generate


def _caller(returns: Any, llvm_type: Any) -> Any:
    def call(context: Any, address: Any, arguments: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            passed = [builder.extract_value(values[1], index) for index in range(len(arguments))]
            function = ir.FunctionType(llvm_type, [value.type for value in passed])
            return builder.call(builder.inttoptr(values[0], function.as_pointer()), passed)

        return returns(types.int64, arguments), generate

    return intrinsic(call)


as_pointer = intrinsic(_as_pointer)
call_int = _caller(types.int32, ir.IntType(32))
"""`call_int(address, (a, b, ...))` calls a C function that returns an int or nothing. Pointers go as integers."""
call_float = _caller(types.float64, ir.DoubleType())
"""`call_float(address, (a, b, ...))` calls a C function that returns a double."""
