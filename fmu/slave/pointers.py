"""What compiled code needs to follow raw addresses. Importing this imports Numba, so only kernels do."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numba.np.arrayobj import make_array, populate_array

_UNBOUNDED = 1 << 40


def _view(context: Any, builder: Any, kind: Any, address: Any, shape: list[Any]) -> Any:
    """Generate an array over memory that it does not own. `numba.carray` would need Numba's runtime for that."""
    array = make_array(kind)(context, builder)
    size = context.get_constant(types.intp, context.get_abi_sizeof(context.get_data_type(kind.dtype)))
    strides = [size] if len(shape) == 1 else [builder.mul(shape[1], size), size]
    populate_array(array, builder.inttoptr(address, array.data.type), shape, strides, size, meminfo=None)
    return array._getvalue()


def _array_at(context: Any, address: Any, dtype: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _view(context, builder, signature.return_type, values[0], [context.get_constant(types.intp, _UNBOUNDED)])

    return types.Array(dtype.dtype, 1, "C")(types.int64, dtype), generate


def _table_at(context: Any, address: Any, rows: Any, columns: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _view(context, builder, signature.return_type, values[0], list(values[1:]))

    return types.Array(types.float64, 2, "C")(types.int64, types.int64, types.int64), generate


def _caller(returns: Any, llvm_type: Any) -> Any:
    def call(context: Any, address: Any, arguments: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            passed = [builder.extract_value(values[1], index) for index in range(len(arguments))]
            function = ir.FunctionType(llvm_type, [value.type for value in passed])
            return builder.call(builder.inttoptr(values[0], function.as_pointer()), passed)

        return returns(types.int64, arguments), generate

    return intrinsic(call)


array_at = intrinsic(_array_at)
"""`array_at(address, dtype)` is the array that starts there. Its length is the caller's to know."""
table_at = intrinsic(_table_at)
"""`table_at(address, rows, columns)` is a table of doubles."""
call_int = _caller(types.int32, ir.IntType(32))
"""`call_int(address, (a, b, ...))` calls a C function that returns an int or nothing. Pointers go as integers."""
call_float = _caller(types.float64, ir.DoubleType())
"""`call_float(address, (a, b, ...))` calls a C function that returns a double."""
