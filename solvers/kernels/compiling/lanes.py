"""The LLVM instructions behind `solvers.kernels.simd`."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from solvers.kernels import simd
from solvers.kernels.simd import LANES, PANEL

Emitter = Callable[[Any, Any, Any, Any], Any]  # context, builder, signature, arguments


class _Lanes(types.Type):
    def __init__(self, dtype: Any, count: int = LANES) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(name=f"Lanes({dtype}, {count})")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        element = manager.lookup(numba_type.dtype).get_value_type()
        super().__init__(manager, numba_type, ir.VectorType(element, numba_type.count))


def _stands_for(function: Any, signature_of: Any, *kinds: Any) -> Callable[[Emitter], Emitter]:
    type_callable(function)(lambda _: signature_of)
    return lower_builtin(function, *kinds or [types.VarArg(types.Any)])


def _pointer(context: Any, builder: Any, kind: Any, place: Any, to: Any) -> Any:
    array, at = place
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [at]), to.as_pointer())


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    vector = context.get_value_type(_Lanes(signature.args[0].dtype))
    return _pointer(context, builder, signature.args[0], arguments[:2], to=vector)


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order)
    return builder.shuffle_vector(vector, vector, mask)


def _call_llvm(builder: Any, name: str, kind: Any, arguments: Any) -> Any:
    suffix = f"v{LANES}f{kind.dtype.bitwidth}" if isinstance(kind, _Lanes) else f"f{kind.bitwidth}"
    shape = ir.FunctionType(arguments[0].type, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(builder.module, shape, f"llvm.{name}.{suffix}")
    return builder.call(function, arguments)


@_stands_for(simd.load, lambda array, at: _Lanes(array.dtype)(array, types.intp))
def _load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address = _address(context, builder, signature, arguments)
    return builder.load(address, align=signature.args[0].dtype.bitwidth // 8)


@_stands_for(
    simd.store, lambda array, at, value: types.void(array, types.intp, _Lanes(array.dtype))
)
def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address = _address(context, builder, signature, arguments)
    builder.store(arguments[2], address, align=signature.args[0].dtype.bitwidth // 8)
    return context.get_dummy_value()


@_stands_for(simd.splat, lambda scalar: _Lanes(types.float64)(types.float64))
@_stands_for(simd.splat_single, lambda scalar: _Lanes(types.float32)(types.float32))
def _splat(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    empty = context.get_value_type(signature.return_type)(ir.Undefined)
    first = builder.insert_element(empty, arguments[0], ir.IntType(32)(0))
    return _shuffle(builder, first, [0] * LANES)


@_stands_for(simd.fma, lambda a, b, c: a(a, a, a))
def _fma(_: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _call_llvm(builder, "fmuladd", signature.return_type, arguments)


@_stands_for(simd.product_error, lambda a, b, product: a(a, a, a))
def _product_error(_: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    a, b, product = arguments
    return _call_llvm(builder, "fma", signature.return_type, [a, b, builder.fneg(product)])


@_stands_for(simd.halves, lambda words: types.UniTuple(_Lanes(types.float32), 2)(words))
def _halves(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    singles = context.get_value_type(_Lanes(types.float32))
    shifted = builder.shl(arguments[0], ir.Constant(arguments[0].type, [16] * LANES))
    both = [builder.sitofp(words, singles) for words in (arguments[0], shifted)]
    return context.make_tuple(builder, signature.return_type, both)


@_stands_for(simd.if_greater, lambda a, b, then, otherwise: a(a, a, a, a))
def _if_greater(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", *arguments[:2]), *arguments[2:])


@_stands_for(simd.greater_bits, lambda a, b: types.int64(a, a))
def _greater_bits(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    bits = builder.bitcast(builder.fcmp_ordered(">", *arguments), ir.IntType(LANES))
    return builder.zext(bits, ir.IntType(64))


@_stands_for(simd.lowest_bit, lambda bits: types.int64(types.int64))
def _lowest_bit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return builder.cttz(arguments[0], ir.IntType(1)(0))


_SUMS = _Lanes(types.int32, PANEL)


@_stands_for(simd.no_sums, lambda: _SUMS())
def _no_sums(context: Any, _builder: Any, _signature: Any, _arguments: Any) -> Any:
    return context.get_value_type(_SUMS)(None)


@_stands_for(
    simd.add_pair_products,
    lambda sums, shorts, at, factors, of: _SUMS(_SUMS, shorts, types.intp, factors, types.intp),
)
def _add_pair_products(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Spelt so that LLVM finds in it x86's pmaddwd or vpdpwssd."""
    word, shorts = ir.IntType(32), ir.VectorType(ir.IntType(16), 2 * PANEL)
    own = _pointer(context, builder, signature.args[1], arguments[1:3], to=shorts)
    pair = builder.load(
        _pointer(context, builder, signature.args[3], arguments[3:], to=word), align=2
    )
    repeated = _shuffle(
        builder, builder.insert_element(arguments[0].type(ir.Undefined), pair, word(0)), [0] * PANEL
    )
    both = builder.load(own, align=2), builder.bitcast(repeated, shorts)
    products = builder.mul(*(builder.sext(one, ir.VectorType(word, 2 * PANEL)) for one in both))
    even, odd = (_shuffle(builder, products, [*range(first, 2 * PANEL, 2)]) for first in (0, 1))
    return builder.add(arguments[0], builder.add(even, odd))


@_stands_for(simd.store_sums, lambda singles, at, sums: types.void(singles, types.intp, _SUMS))
def _store_sums(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    singles = ir.VectorType(ir.FloatType(), PANEL)
    address = _pointer(context, builder, signature.args[0], arguments[:2], to=singles)
    builder.store(builder.sitofp(arguments[2], singles), address, align=4)
    return context.get_dummy_value()


def _define_reduction(function: Any, merge: Callable[[Any, Any, Any], Any]) -> None:
    @_stands_for(function, lambda lanes: lanes.dtype(lanes))
    def _(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        vector, width = arguments[0], LANES
        while width := width // 2:
            low = _shuffle(builder, vector, list(range(width)))
            high = _shuffle(builder, vector, list(range(width, 2 * width)))
            vector = merge(builder, low, high)
        return builder.extract_element(vector, ir.IntType(32)(0))


def _define_operator(symbol: Any, instruction: str) -> None:
    def signature_of(a: Any, b: Any) -> Any:
        return a(a, a) if a == b and isinstance(a, _Lanes) else None

    @_stands_for(symbol, signature_of, _Lanes, _Lanes)
    def _(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments)


def _smaller(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), left, right)


_define_reduction(simd.lane_sum, lambda builder, low, high: builder.fadd(low, high))
_define_reduction(simd.lane_min, _smaller)
_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")
