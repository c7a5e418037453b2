"""`Lanes`, a numba type for eight uint64 words side by side, with the usual operators.

It is an LLVM vector, which LLVM splits to fit any CPU. Writing the vectors out keeps a kernel vectorised even when its
loop ends on a condition over all lanes, which the automatic vectoriser cannot handle.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 8

Lanes = Any
"""For annotations: the type exists only inside kernels."""

_WORD = ir.IntType(64)
_INDEX = ir.IntType(32)
_VECTOR = ir.VectorType(_WORD, LANES)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Lanes")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes_type: Any) -> None:
        super().__init__(manager, lanes_type, _VECTOR)


_lanes = _LanesType()
register_model(_LanesType)(_LanesModel)
_OPERANDS = [(_lanes, _lanes), (_lanes, types.uint64), (types.uint64, _lanes)]


def _intrinsic(signature: Callable[..., Any]) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Make a kernel function of `emit(context, builder, types, *values)`, typed by `signature(*argument types)`."""

    def define(emit: Callable[..., Any]) -> Callable[..., Any]:
        def typer(_: Any, *arguments: Any) -> Any:
            def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
                return emit(context, builder, arguments, *cgutils.unpack_tuple(builder, values[0]))

            return signature(*arguments)(types.StarArgTuple.from_types(arguments)), generate

        typer.__name__ = emit.__name__
        defined: Callable[..., Any] = intrinsic(typer)
        return defined

    return define


def _as_vector(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(_VECTOR(ir.Undefined), value, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, LANES)(None))


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), _VECTOR.as_pointer())


def _call_llvm(builder: Any, name: str, result: Any, vector: Any) -> Any:
    kind = ir.FunctionType(result, [_VECTOR])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}i64"), [vector])


@_intrinsic(lambda word: _lanes)
def repeated(context: Any, builder: Any, kinds: Any, word: Any) -> Any:
    """One word in every lane."""
    return _as_vector(builder, word)


@_intrinsic(lambda word: _lanes)
def counting_from(context: Any, builder: Any, kinds: Any, word: Any) -> Any:
    """word, word + 1, … word + 7."""
    return builder.add(_as_vector(builder, word), _VECTOR(list(range(LANES))))


@_intrinsic(lambda words, index: _lanes)
def load(context: Any, builder: Any, kinds: Any, words: Any, index: Any) -> Any:
    """words[index : index + 8] of a contiguous uint64 array, with no check of bounds."""
    return builder.load(_address(context, builder, kinds[0], words, index), align=8)


@_intrinsic(lambda words, index, value: types.void)
def store(context: Any, builder: Any, kinds: Any, words: Any, index: Any, value: Any) -> Any:
    """words[index : index + 8] = value, with no check of bounds."""
    builder.store(value, _address(context, builder, kinds[0], words, index), align=8)
    return context.get_dummy_value()


@_intrinsic(lambda value: types.boolean)
def any_bit(context: Any, builder: Any, kinds: Any, value: Any) -> Any:
    nonzero = builder.bitcast(builder.icmp_unsigned("!=", value, _VECTOR(None)), ir.IntType(LANES))
    return builder.icmp_unsigned("!=", nonzero, nonzero.type(0))


@_intrinsic(lambda value: _lanes)
def bit_counts(context: Any, builder: Any, kinds: Any, value: Any) -> Any:
    """The number of set bits in each lane."""
    return _call_llvm(builder, "ctpop", _VECTOR, value)


@_intrinsic(lambda value: types.int64)
def total(context: Any, builder: Any, kinds: Any, value: Any) -> Any:
    """The sum of the lanes."""
    return _call_llvm(builder, "vector.reduce.add", _WORD, value)


def _define_operator(instruction: str, *operators: Any) -> None:
    """Lowered directly: an `overload` would compile a function of its own for each operator, and take seconds."""

    def typer(context: Any) -> Any:
        return lambda left, right: _lanes if (left, right) in _OPERANDS else None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return getattr(builder, instruction)(*(_as_vector(builder, value) for value in values))

    for python_operator in operators:
        type_callable(python_operator)(typer)
        for operands in _OPERANDS:
            lower_builtin(python_operator, *operands)(emit)


_define_operator("and_", operator.and_, operator.iand)
_define_operator("or_", operator.or_, operator.ior)
_define_operator("xor", operator.xor, operator.ixor)
_define_operator("add", operator.add, operator.iadd)
_define_operator("sub", operator.sub)
_define_operator("mul", operator.mul)
_define_operator("shl", operator.lshift)
_define_operator("lshr", operator.rshift)
