# mypy: ignore-errors
# Numba's extension API has no types to check against.
"""Importing this teaches Numba the functions of `bitsets`, on LLVM integers of any number of words."""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_jitable, register_model

from takeapart import bitsets

WORD = ir.IntType(64)
_LOOSE = {"strict": False}  # A lambda cannot repeat the annotations of the function it stands for.


class Bits(types.Type):
    def __init__(self, words: int) -> None:
        self.words = words
        super().__init__(name=f"Bits({words})")


@register_model(Bits)
class _BitsModel(models.PrimitiveModel):
    def __init__(self, manager: Any, bits: Bits) -> None:
        super().__init__(manager, bits, ir.IntType(64 * bits.words))


def _binary(operation: Any, emit: Any, result: Any = None) -> None:
    @intrinsic
    def lowered(typing: Any, a: Any, b: Any) -> Any:
        return (result or a)(a, b), lambda context, builder, signature, args: emit(builder, *args)

    @overload(operation, **_LOOSE)
    def typed(a: Any, b: Any) -> Any:
        if isinstance(a, Bits) and a == b:
            return lambda a, b: lowered(a, b)
        return None


_binary(operator.and_, ir.IRBuilder.and_)
_binary(operator.or_, ir.IRBuilder.or_)
_binary(operator.xor, ir.IRBuilder.xor)
_binary(operator.eq, lambda builder, a, b: builder.icmp_unsigned("==", a, b), types.boolean)
_binary(operator.ne, lambda builder, a, b: builder.icmp_unsigned("!=", a, b), types.boolean)


def _word(builder: Any, value: Any) -> Any:
    return value if value.type == WORD else builder.trunc(value, WORD)


def _cell(context: Any, builder: Any, table_type: Any, table: Any, index: Any, integer: Any) -> Any:
    data = context.make_array(table_type)(context, builder, table).data
    start = builder.gep(data, [builder.mul(index, WORD(integer.width // 64))])
    return builder.bitcast(start, integer.as_pointer())


@intrinsic
def _no_bits(typing: Any, width: Any) -> Any:
    return Bits(len(width))(width), lambda *_: ir.IntType(64 * len(width))(0)


@intrinsic
def _load(typing: Any, table: Any, index: Any, like: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_cell(context, builder, table, args[0], args[1], args[2].type), align=8)

    return like(table, types.int64, like), emit


@intrinsic
def _store(typing: Any, table: Any, index: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _cell(context, builder, table, args[0], args[1], args[2].type), align=8)
        return context.get_dummy_value()

    return types.none(table, types.int64, mask), emit


@intrinsic
def _lowest(typing: Any, mask: Any) -> Any:
    return types.int64(mask), lambda _, builder, __, args: _word(builder, builder.cttz(args[0], ir.IntType(1)(1)))


@intrinsic
def _lowest_bit(typing: Any, mask: Any) -> Any:
    return mask(mask), lambda _, builder, __, args: builder.and_(args[0], builder.neg(args[0]))


@intrinsic
def _hash_bits(typing: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        mixed = WORD(0)
        for word in range(mask.words):
            mixed = builder.xor(mixed, _word(builder, builder.lshr(args[0], args[0].type(64 * word))))
            for _ in range(2):
                mixed = builder.mul(mixed, WORD(0x2545F4914F6CDD1D))
                mixed = builder.xor(mixed, builder.lshr(mixed, WORD(32)))
        return builder.lshr(mixed, WORD(33))

    return types.int64(mask), emit


overload(bitsets.no_bits, **_LOOSE)(lambda width: lambda width: _no_bits(width))
overload(bitsets.load, **_LOOSE)(lambda table, at, like: lambda table, at, like: _load(table, at, like))
overload(bitsets.store, **_LOOSE)(lambda table, at, mask: lambda table, at, mask: _store(table, at, mask))
overload(bitsets.lowest, **_LOOSE)(lambda mask: lambda mask: _lowest(mask))
overload(bitsets.lowest_bit, **_LOOSE)(lambda mask: lambda mask: _lowest_bit(mask))
overload(bitsets.hash_bits, **_LOOSE)(lambda mask: lambda mask: _hash_bits(mask))
register_jitable(forceinline=True, _nrt=False)(bitsets.connected_to)
