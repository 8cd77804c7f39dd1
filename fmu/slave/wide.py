"""The compiled forms of `vectors.py`. Left to itself, LLVM takes such short loops one number at a time.

The order of the sums is fixed here, so every processor gives the same digits.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload

from fmu.slave import vectors


def _load(context: Any, builder: Any, kind: Any, array: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.load(builder.bitcast(data, ir.VectorType(ir.DoubleType(), kind.nitems).as_pointer()), align=8)


def _pick(builder: Any, vector: Any, places: Any) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(ir.IntType(32), len(places)), list(places)))


def _weigh(typing: Any, weights: Any, values: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        terms = builder.fmul(_load(context, builder, weights, given[0]), _load(context, builder, values, given[1]))
        while (count := terms.type.count) > 1:
            width = 8 if count > 8 and count % 8 == 0 else count // 2 if count % 2 == 0 else 1
            terms, *others = (_pick(builder, terms, range(first, first + width)) for first in range(0, count, width))
            for other in others:
                terms = builder.fadd(terms, other)
        return builder.extract_element(terms, ir.IntType(32)(0))

    return types.float64(weights, values), generate


def _approach(typing: Any, values: Any, target: Any, shares: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        old, share = _load(context, builder, values, given[0]), _load(context, builder, shares, given[2])
        targets = _pick(builder, builder.insert_element(old, given[1], ir.IntType(32)(0)), [0] * values.nitems)
        builder.store(builder.fadd(old, builder.fmul(share, builder.fsub(targets, old))), old.operands[0], align=8)
        return context.get_dummy_value()

    return types.void(values, types.float64, shares), generate


def register(options: dict[str, Any]) -> set[Any]:
    """Tell Numba of these forms, and return the plain functions that they stand for."""
    weigh, approach = intrinsic(_weigh), intrinsic(_approach)
    forms: dict[Any, Any] = {
        vectors.weigh: lambda weights, values: lambda weights, values: weigh(weights, values),
        vectors.approach: lambda values, target, shares: (
            lambda values, target, shares: approach(values, target, shares)
        ),
    }
    for plain, form in forms.items():
        overload(plain, jit_options=options)(form)
    return set(forms)
