"""Teaches numba a number with a value for each design, so that plain arithmetic runs on the processor's vector unit.

A comparison gives a mask, which `where` takes in place of an `if`. Left to vectorise loops by itself, the compiler
gives up on some of them without a word.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, lower_cast, models, register_model, type_callable

from ...kernel.state.addressing import reader_of
from .lanes import LANES, Block, Vector, dtype_of

_DOUBLES, _INDEX = ir.VectorType(ir.DoubleType(), LANES), ir.IntType(32)
_COMPARISONS = {operator.lt: "<", operator.le: "<=", operator.eq: "==", operator.ge: ">=", operator.gt: ">"}


class _VectorType(types.Type):
    pass


class _MaskType(types.Type):
    pass


def _held_as(kind: type, value_type: Any) -> None:
    register_model(kind)(lambda manager, own: models.PrimitiveModel(manager, own, value_type))


_held_as(_VectorType, _DOUBLES)
_held_as(_MaskType, ir.VectorType(ir.IntType(1), LANES))
_VECTOR, _MASK = _VectorType("Vector"), _MaskType("Mask")


def _spread(builder: Any, value: Any) -> Any:
    """A plain number is the same for every design."""
    if isinstance(value.type, ir.VectorType):
        return value
    first = builder.insert_element(_DOUBLES(None), value, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, LANES)(None))


def _define(function: Any, result: Any, build: Callable[[Any, Any, Any], Any], operand: Any = _VECTOR) -> None:
    """For two operands, one of which may be a plain number."""

    def typed(one: Any, other: Any) -> Any:
        return result if operand in (one, other) and {one, other} <= {operand, types.float64} else None

    def lowered(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return build(builder, *(_spread(builder, value) for value in arguments))

    type_callable(function)(lambda _: typed)
    for kinds in ((operand, operand), (operand, types.float64), (types.float64, operand)):
        lower_builtin(function, *kinds)(lowered)


def _comparing(sign: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, one, other: builder.fcmp_ordered(sign, one, other)


def _choosing(sign: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, one, other: builder.select(builder.fcmp_ordered(sign, other, one), other, one)


for _function, _build in {
    operator.add: ir.IRBuilder.fadd,
    operator.iadd: ir.IRBuilder.fadd,
    operator.sub: ir.IRBuilder.fsub,
    operator.isub: ir.IRBuilder.fsub,
    operator.mul: ir.IRBuilder.fmul,
    operator.truediv: ir.IRBuilder.fdiv,
    min: _choosing("<"),
    max: _choosing(">"),
}.items():
    _define(_function, _VECTOR, _build)
for _function, _sign in _COMPARISONS.items():
    _define(_function, _MASK, _comparing(_sign))
_define(operator.and_, _MASK, ir.IRBuilder.and_, _MASK)
_define(operator.or_, _MASK, ir.IRBuilder.or_, _MASK)
type_callable(operator.neg)(lambda _: lambda value: _VECTOR if value == _VECTOR else None)
lower_builtin(operator.neg, _VECTOR)(lambda context, builder, signature, arguments: builder.fneg(arguments[0]))


@intrinsic
def _where(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(*(_spread(builder, value) for value in arguments))

    return _VECTOR(mask, chosen, otherwise), generate


@intrinsic
def _in_any(_: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(arguments[0], ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(mask), generate


@lower_cast(types.float64, _VECTOR)
def _as_vector(context: Any, builder: Any, given: Any, wanted: Any, value: Any) -> Any:
    return _spread(builder, value)


where: Any = _where
in_any: Any = _in_any
"""Whether a comparison holds for any design, so that work which none needs can be skipped."""
block_at = reader_of(Block, dtype_of, {Vector: _VECTOR})
