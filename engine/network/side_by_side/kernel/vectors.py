"""Teaches numba a number with a value for each design, so that plain arithmetic runs on the processor's vector unit.

A comparison gives a mask, which `where` takes in place of an `if`. Left to vectorise loops by itself, the compiler
gives up on some of them without a word.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
)

from .lanes import LANES, PlantLanes, PortLanes

_DOUBLES, _INDEX = ir.VectorType(ir.DoubleType(), LANES), ir.IntType(32)


class _VectorType(types.Type):
    pass


class _MaskType(types.Type):
    pass


class _RecordType(types.Type):
    def __init__(self, record: type) -> None:
        self.names = list(record.__annotations__)
        super().__init__(record.__name__)


def _held_as(kind: type, value_type: Any) -> None:
    register_model(kind)(lambda manager, own: models.PrimitiveModel(manager, own, value_type))


_held_as(_VectorType, _DOUBLES)
_held_as(_MaskType, ir.VectorType(ir.IntType(1), LANES))
_held_as(_RecordType, _DOUBLES.as_pointer())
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
for _function, _sign in {operator.lt: "<", operator.gt: ">", operator.ge: ">="}.items():
    _define(_function, _MASK, _comparing(_sign))
_define(operator.and_, _MASK, ir.IRBuilder.and_, _MASK)


@intrinsic
def _where(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(*(_spread(builder, value) for value in arguments))

    return _VECTOR(mask, chosen, otherwise), generate


def _record_at(record: type) -> Any:
    def typed(_: Any, address: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.inttoptr(arguments[0], _DOUBLES.as_pointer())

        return _RecordType(record)(types.int64), generate

    return intrinsic(typed)


where: Any = _where
plant_at, port_at = _record_at(PlantLanes), _record_at(PortLanes)


@infer_getattr
class _Fields(AttributeTemplate):
    key = _RecordType

    def generic_resolve(self, record: _RecordType, name: str) -> Any:
        return _VECTOR if name in record.names else None


@lower_getattr_generic(_RecordType)
def _field(context: Any, builder: Any, record: _RecordType, start: Any, name: str) -> Any:
    return builder.load(builder.gep(start, [_INDEX(record.names.index(name))]), align=8)


@lower_setattr_generic(_RecordType)
def _set_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    start, value = arguments
    builder.store(value, builder.gep(start, [_INDEX(signature.args[0].names.index(name))]), align=8)
