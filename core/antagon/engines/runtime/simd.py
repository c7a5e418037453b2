"""Vectors and single machine instructions that numba does not offer.

`Lanes` is a numba type with the usual operators: eight uint64 words side by side, or sixteen float32. It is an LLVM
vector, which LLVM splits to fit any CPU. Writing the vectors out keeps a kernel vectorised even when its loop ends on a
condition over all lanes, which the automatic vectoriser cannot handle. Floats may be fused, so their rounding varies
with the CPU: use them to screen candidates, never for a result.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import config, types
from numba.core import cgutils, codegen
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WORD_LANES, FLOAT_LANES = 8, 16

HAS_AVX512 = "avx512" in config.CPU_NAME if config.CPU_NAME else "+avx512dq" in codegen.get_host_cpu_features()
"""Of the host, or by the name in NUMBA_CPU_NAME. numba keys its cache by both. Use it for speed, never for a result."""

Lanes = Any
"""For annotations: the type exists only inside kernels."""

_WORD, _INDEX = ir.IntType(64), ir.IntType(32)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any, vector: Any) -> None:
        self.element, self.vector = element, vector
        super().__init__(name=f"Lanes({element})")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, kind.vector)


_WORDS = _LanesType(types.uint64, ir.VectorType(_WORD, WORD_LANES))
_FLOATS = _LanesType(types.float32, ir.VectorType(ir.FloatType(), FLOAT_LANES))
_FLOAT_BITS = _LanesType(types.uint32, ir.VectorType(_INDEX, FLOAT_LANES))
_LANES_OF = {kind.element: kind for kind in (_WORDS, _FLOATS, _FLOAT_BITS)}


def _intrinsic(result: Callable[..., Any]) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Make a kernel function of `emit(context, builder, types, *values)`, which returns `result(*types)`."""

    def define(emit: Callable[..., Any]) -> Callable[..., Any]:
        def typer(_: Any, *arguments: Any) -> Any:
            def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
                return emit(context, builder, arguments, *cgutils.unpack_tuple(builder, values[0]))

            return result(*arguments)(types.StarArgTuple.from_types(arguments)), generate

        typer.__name__ = emit.__name__
        defined: Callable[..., Any] = intrinsic(typer)
        return defined

    return define


def _broadcast(builder: Any, value: Any, kind: _LanesType) -> Any:
    if value.type == kind.vector:
        return value
    first = builder.insert_element(kind.vector(ir.Undefined), value, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, kind.vector.count)(None))


def _data(context: Any, builder: Any, kind: Any, array: Any) -> Any:
    return array if isinstance(kind, types.CPointer) else context.make_array(kind)(context, builder, array).data


def _address(context: Any, builder: Any, kinds: Any, array: Any, index: Any, pointer_type: Any) -> Any:
    offset = context.cast(builder, index, kinds[1], types.intp)
    return builder.bitcast(builder.gep(_data(context, builder, kinds[0], array), [offset]), pointer_type)


def _call_llvm(builder: Any, name: str, result: Any, *values: Any) -> Any:
    kind = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}"), values)


@_intrinsic(lambda array: types.CPointer(array.dtype))
def pointer(context: Any, builder: Any, kinds: Any, array: Any) -> Any:
    """A bare pointer to an array that the caller keeps alive: no reference counts, no test for negative indices."""
    return _data(context, builder, kinds[0], array)


@_intrinsic(lambda array, index: _LANES_OF[array.dtype])
def load(context: Any, builder: Any, kinds: Any, array: Any, index: Any) -> Any:
    """The lanes from `index` on, of a contiguous array or a bare pointer, with no check of bounds."""
    lanes = _LANES_OF[kinds[0].dtype]
    address = _address(context, builder, kinds, array, index, lanes.vector.as_pointer())
    return builder.load(address, align=lanes.element.bitwidth // 8)


@_intrinsic(lambda array, index, lanes: types.void)
def store(context: Any, builder: Any, kinds: Any, array: Any, index: Any, lanes: Any) -> Any:
    address = _address(context, builder, kinds, array, index, lanes.type.as_pointer())
    builder.store(lanes, address, align=kinds[2].element.bitwidth // 8)
    return context.get_dummy_value()


@_intrinsic(lambda array, index: types.void)
def prefetch(context: Any, builder: Any, kinds: Any, array: Any, index: Any) -> Any:
    """Start to bring array[index] into the cache, without waiting for it."""
    address = _address(context, builder, kinds, array, index, cgutils.voidptr_t)
    for_reading, keep_close, as_data = _INDEX(0), _INDEX(3), _INDEX(1)
    _call_llvm(builder, "prefetch.p0", ir.VoidType(), address, for_reading, keep_close, as_data)
    return context.get_dummy_value()


@_intrinsic(lambda word: types.int64)
def lowest_bit(context: Any, builder: Any, kinds: Any, word: Any) -> Any:
    """The position of the lowest set bit of a 64-bit word that is not zero."""
    return builder.cttz(word, ir.IntType(1)(1))


@_intrinsic(lambda word: word)
def without_lowest_bit(context: Any, builder: Any, kinds: Any, word: Any) -> Any:
    """`word & (word - 1)`, which numba would leave undefined for a signed word with its top bit alone."""
    return builder.and_(word, builder.sub(word, word.type(1)))


@_intrinsic(lambda word: types.int64)
def bit_count(context: Any, builder: Any, kinds: Any, word: Any) -> Any:
    return builder.ctpop(word)


@_intrinsic(lambda word: _WORDS)
def broadcast(context: Any, builder: Any, kinds: Any, word: Any) -> Any:
    """One word in every lane."""
    return _broadcast(builder, word, _WORDS)


@_intrinsic(lambda word: _WORDS)
def counting_from(context: Any, builder: Any, kinds: Any, word: Any) -> Any:
    """word, word + 1, … word + 7."""
    return builder.add(_broadcast(builder, word, _WORDS), _WORDS.vector(list(range(WORD_LANES))))


def _nonzero(builder: Any, words: Any) -> Any:
    return builder.bitcast(builder.icmp_unsigned("!=", words, words.type(None)), ir.IntType(WORD_LANES))


@_intrinsic(lambda words: types.boolean)
def any_bit(context: Any, builder: Any, kinds: Any, words: Any) -> Any:
    return builder.icmp_unsigned("!=", _nonzero(builder, words), ir.IntType(WORD_LANES)(0))


@_intrinsic(lambda words: types.int64)
def nonzero_lanes(context: Any, builder: Any, kinds: Any, words: Any) -> Any:
    """An integer with bit i set where lane i is not 0."""
    return builder.zext(_nonzero(builder, words), _WORD)


@_intrinsic(lambda words: _WORDS)
def bit_counts(context: Any, builder: Any, kinds: Any, words: Any) -> Any:
    """The number of set bits in each lane."""
    return _call_llvm(builder, f"ctpop.v{WORD_LANES}i64", words.type, words)


@_intrinsic(lambda words: types.int64)
def total(context: Any, builder: Any, kinds: Any, words: Any) -> Any:
    """The sum of the lanes."""
    return _call_llvm(builder, f"vector.reduce.add.v{WORD_LANES}i64", _WORD, words)


@_intrinsic(lambda number: _FLOATS)
def broadcast_float(context: Any, builder: Any, kinds: Any, number: Any) -> Any:
    """One number in every lane, as float32."""
    return _broadcast(builder, context.cast(builder, number, kinds[0], types.float32), _FLOATS)


@_intrinsic(lambda floats: _FLOATS)
def magnitude_root(context: Any, builder: Any, kinds: Any, floats: Any) -> Any:
    """√|x|."""
    for name in ("fabs", "sqrt"):
        floats = _call_llvm(builder, f"{name}.v{FLOAT_LANES}f32", floats.type, floats)
    return floats


@_intrinsic(lambda a, b: types.int64)
def below(context: Any, builder: Any, kinds: Any, a: Any, b: Any) -> Any:
    """An integer with bit i set where a[i] < b[i], for floats."""
    return builder.zext(builder.bitcast(builder.fcmp_ordered("<", a, b), ir.IntType(FLOAT_LANES)), _WORD)


def _define_operator(kind: _LanesType, instruction: str, *operators: Any, **options: Any) -> None:
    """Lowered directly: an `overload` would compile a function of its own for each operator, and take seconds."""
    operands = [(kind, kind), (kind, kind.element), (kind.element, kind)]

    def typer(context: Any) -> Any:
        return lambda left, right: kind if (left, right) in operands else None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return getattr(builder, instruction)(*(_broadcast(builder, value, kind) for value in values), **options)

    for python_operator in operators:
        type_callable(python_operator)(typer)
        for pair in operands:
            lower_builtin(python_operator, *pair)(emit)


_define_operator(_WORDS, "and_", operator.and_, operator.iand)
_define_operator(_WORDS, "or_", operator.or_, operator.ior)
_define_operator(_WORDS, "xor", operator.xor, operator.ixor)
_define_operator(_WORDS, "add", operator.add, operator.iadd)
_define_operator(_WORDS, "sub", operator.sub)
_define_operator(_WORDS, "mul", operator.mul)
_define_operator(_WORDS, "shl", operator.lshift)
_define_operator(_WORDS, "lshr", operator.rshift)
for _name in ("add", "sub", "mul", "truediv"):
    _define_operator(_FLOATS, "f" + _name.removeprefix("true"), getattr(operator, _name), flags=["contract"])
_define_operator(_FLOAT_BITS, "add", operator.add, operator.iadd)
_define_operator(_FLOAT_BITS, "lshr", operator.rshift)


@_intrinsic(lambda floats: _FLOAT_BITS)
def float_bits(context: Any, builder: Any, kinds: Any, floats: Any) -> Any:
    """The same bits, as lanes of uint32."""
    return builder.bitcast(floats, _FLOAT_BITS.vector)


@_intrinsic(lambda a, b: _FLOATS)
def least_positive(context: Any, builder: Any, kinds: Any, a: Any, b: Any) -> Any:
    """The lesser in each lane, where negative floats count as greater than all others."""
    a, b = (builder.bitcast(floats, _FLOAT_BITS.vector) for floats in (a, b))
    return builder.bitcast(builder.select(builder.icmp_unsigned("<", a, b), a, b), _FLOATS.vector)


@_intrinsic(lambda first, second: _FLOATS)
def floats_of(context: Any, builder: Any, kinds: Any, first: Any, second: Any) -> Any:
    """Two vectors of words below 2^31, as one of floats."""
    both = builder.shuffle_vector(first, second, _FLOAT_BITS.vector(list(range(FLOAT_LANES))))
    return builder.sitofp(builder.trunc(both, _FLOAT_BITS.vector), _FLOATS.vector)
