"""Teaches numba to read a row of addresses and lengths as a plant, such as that of `tables.py`."""

import operator
from collections.abc import Callable
from typing import Any, get_args

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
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

from .records import Counts, dtype_of
from .tables import Plant

_WORD, _INDEX = ir.IntType(64), ir.IntType(32)


class _PlantType(types.Type):
    def __init__(self, name: str, members: dict[str, Any]) -> None:
        self.members = members
        super().__init__(name)


class _CursorType(types.SimpleIteratorType):
    def __init__(self, item: Any) -> None:
        super().__init__(f"Cursor({item})", item)


class _TableType(types.SimpleIterableType):
    def __init__(self, item: Any) -> None:
        self.item = item
        super().__init__(f"Table({item})", _CursorType(item))


class _RecordType(types.Type):
    def __init__(self, name: str, layout: np.dtype[np.void], fields: dict[str, Any]) -> None:
        self.layout, self.fields = layout, fields
        super().__init__(name)


@register_model(_PlantType)
class _PlantModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@register_model(_RecordType)
class _RecordModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, cgutils.voidptr_t)


@register_model(_TableType)
class _TableModel(models.StructModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, [("start", types.voidptr), ("length", types.int64)])


@register_model(_CursorType)
class _CursorModel(models.StructModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, [("next", types.EphemeralPointer(types.voidptr)), ("end", types.voidptr)])


def reader_of(plant: type, layout_of: Callable[[type], np.dtype[np.void]], field_types: dict[Any, Any]) -> Any:
    """`field_types` has numba's type for each annotation of a field that is no plain number."""
    known = {int: types.int64, float: types.float64} | field_types

    def type_of(declared: Any) -> Any:
        if declared in known:
            return known[declared]
        if get_args(declared):
            return _TableType(type_of(get_args(declared)[0]))
        return _RecordType(declared.__name__, layout_of(declared), types_in(declared))

    def types_in(record: type) -> dict[str, Any]:
        return {name: type_of(declared) for name, declared in record.__annotations__.items()}

    plant_type = _PlantType(plant.__name__, types_in(plant))

    def typed(_: Any, address: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.inttoptr(arguments[0], _WORD.as_pointer())

        return plant_type(types.int64), generate

    return intrinsic(typed)


plant_at = reader_of(Plant, dtype_of, {Counts: _TableType(types.float64)})
"""The plant whose row of addresses and lengths starts at an address."""


@infer_getattr
class _PlantMembers(AttributeTemplate):
    key = _PlantType

    def generic_resolve(self, plant: Any, name: str) -> Any:
        return plant.members.get(name)


@lower_getattr_generic(_PlantType)
def _member(context: Any, builder: Any, kind: Any, plant: Any, name: str) -> Any:
    def word(offset: int, as_type: Any) -> Any:
        place = builder.gep(plant, [_INDEX(2 * list(kind.members).index(name) + offset)])
        value = builder.load(builder.bitcast(place, as_type.as_pointer()))
        # The row never changes during a call, so the compiler need not read it again after every write.
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    member, start = kind.members[name], word(0, cgutils.voidptr_t)
    if isinstance(member, _TableType):
        return cgutils.make_anonymous_struct(builder, [start, word(1, _WORD)])
    return builder.bitcast(start, context.get_value_type(member))


@infer_getattr
class _RecordFields(AttributeTemplate):
    key = _RecordType

    def generic_resolve(self, record: _RecordType, name: str) -> Any:
        return record.fields.get(name)


def _apart(builder: Any, access: Any, name: str) -> Any:
    """Tell the optimiser that only an access of the same name can touch the same memory."""
    module = builder.module
    kind = module.add_metadata([name, module.add_metadata(["plant"]), _WORD(0)])
    access.set_metadata("tbaa", module.add_metadata([kind, kind, _WORD(0)]))
    return access


def _field_address(builder: Any, record: Any, start: Any, name: str) -> Any:
    return builder.gep(start, [_WORD(record.layout.fields[name][1])], inbounds=True)


@lower_getattr_generic(_RecordType)
def _field(context: Any, builder: Any, record: Any, start: Any, name: str) -> Any:
    address, kind = _field_address(builder, record, start, name), record.fields[name]
    if isinstance(kind, _TableType):
        return cgutils.make_anonymous_struct(builder, [address, _WORD(record.layout[name].shape[0])])
    value = builder.load(builder.bitcast(address, context.get_value_type(kind).as_pointer()))
    return _apart(builder, value, f"{record}.{name}")


@lower_setattr_generic(_RecordType)
def _set_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    (record, given), (start, value) = signature.args, arguments
    value = context.cast(builder, value, given, record.fields[name])
    address = builder.bitcast(_field_address(builder, record, start, name), value.type.as_pointer())
    _apart(builder, builder.store(value, address), f"{record}.{name}")


def _after(builder: Any, item: Any, start: Any, count: Any) -> Any:
    size = item.layout.itemsize if isinstance(item, _RecordType) else 8
    return builder.gep(start, [builder.mul(count, _WORD(size))], inbounds=True)


def _item_at(context: Any, builder: Any, item: Any, address: Any) -> Any:
    if isinstance(item, _RecordType):
        return address
    return _apart(builder, builder.load(builder.bitcast(address, context.get_value_type(item).as_pointer())), str(item))


@type_callable(len)
def _type_length(_: Any) -> Any:
    return lambda table: types.int64 if isinstance(table, _TableType) else None


@lower_builtin(len, _TableType)
def _length(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.extract_value(arguments[0], 1)


@type_callable(operator.getitem)
def _type_item(_: Any) -> Any:
    def typed(table: Any, index: Any) -> Any:
        if not isinstance(table, _TableType):
            return None
        return table if isinstance(index, types.SliceType) else table.item

    return typed


@lower_builtin(operator.getitem, _TableType, types.Integer)
def _item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    item, (table, index) = signature.args[0].item, arguments
    return _item_at(context, builder, item, _after(builder, item, builder.extract_value(table, 0), index))


@lower_builtin(operator.getitem, _TableType, types.SliceType)
def _stretch(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The end must be given."""
    table, bounds = arguments
    first, end = builder.extract_value(bounds, 0), builder.extract_value(bounds, 1)
    start = _after(builder, signature.args[0].item, builder.extract_value(table, 0), first)
    return cgutils.make_anonymous_struct(builder, [start, builder.sub(end, first)])


@type_callable(operator.setitem)
def _type_assignment(_: Any) -> Any:
    return lambda table, index, value: types.none if isinstance(table, _TableType) else None


@lower_builtin(operator.setitem, _TableType, types.Integer, types.Number)
def _assign(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    item, (table, index, value) = signature.args[0].item, arguments
    address = _after(builder, item, builder.extract_value(table, 0), index)
    value = context.cast(builder, value, signature.args[2], item)
    _apart(builder, builder.store(value, builder.bitcast(address, value.type.as_pointer())), str(item))
    return context.get_dummy_value()


@lower_builtin("getiter", _TableType)
def _cursor(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    start, length = builder.extract_value(arguments[0], 0), builder.extract_value(arguments[0], 1)
    end = _after(builder, signature.args[0].item, start, length)
    return cgutils.make_anonymous_struct(builder, [cgutils.alloca_once_value(builder, start), end])


@lower_builtin("iternext", _CursorType)
@iternext_impl(RefType.UNTRACKED)
def _next(context: Any, builder: Any, signature: Any, arguments: Any, result: Any) -> None:
    item, slot = signature.args[0].yield_type, builder.extract_value(arguments[0], 0)
    address = builder.load(slot)
    is_valid = builder.icmp_unsigned("<", address, builder.extract_value(arguments[0], 1))
    result.set_valid(is_valid)
    with builder.if_then(is_valid):
        result.yield_(_item_at(context, builder, item, address))
        builder.store(_after(builder, item, address, _WORD(1)), slot)


@intrinsic
def _prefetch(_: Any, table: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.gep(builder.extract_value(arguments[0], 0), [builder.mul(arguments[1], _WORD(8))])
        kind = ir.FunctionType(ir.VoidType(), [address.type, _INDEX, _INDEX, _INDEX])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for_writing, to_keep, of_data = _INDEX(1), _INDEX(3), _INDEX(1)
        builder.call(function, [address, for_writing, to_keep, of_data])
        return context.get_dummy_value()

    return types.none(table, types.int64), generate


prefetch: Any = _prefetch
"""Ask the processor to fetch a number of a table. The index may lie beyond its end."""
