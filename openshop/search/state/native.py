"""Teaches numba the types of `records.py`, through its extension interface.

A record is a pointer, and a table a pointer and a length. Each field has its own alias class, so LLVM knows
that writing one leaves the others unchanged. With `NUMBA_BOUNDSCHECK=1`, every index is checked.
"""

import hashlib
import operator
import time
from importlib.resources import files
from typing import Any, get_args, get_origin

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl, lower_getattr_generic, lower_setattr_generic
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    models,
    register_model,
    type_callable,
    typeof_impl,
    unbox,
)

from openshop.search.state.records import CLASSES, SCALARS, Lists, Matrix, Record, Table, assign, dtype_of

_BYTE, _WORD = ir.IntType(8), ir.IntType(64)
_POINTER = _BYTE.as_pointer()
_STORED = {"f8": ir.DoubleType(), "i4": ir.IntType(32), "?": _BYTE, "i8": _WORD, "u8": _WORD}
_NUMBERS = {kind.__name__: kind for kind in SCALARS}


def _digest() -> str:
    folders = (files("openshop.search") / name for name in ("state", "rules", "engine"))
    sources = (
        file.read_bytes() for folder in folders for file in folder.iterdir() if file.name.endswith(".py")
    )
    beside = ((files("openshop.search") / name).read_bytes() for name in ("parameters.py", "break_times.py"))
    return hashlib.sha256(b"".join(sorted([*beside, *sources]))).hexdigest()[:16]


# numba's cache notices a change in a function's signature, but not in the functions that it calls.
_SOURCE_DIGEST = _digest()


class RecordType(types.Type):
    def __init__(self, record: str) -> None:
        self.record = record
        super().__init__(f"{record}@{_SOURCE_DIGEST}")


class TableType(types.IterableType):
    def __init__(self, item: str) -> None:
        self.item = item
        super().__init__(f"Table[{item}]")

    @property
    def iterator_type(self) -> "CursorType":
        return CursorType(self.item)


class CursorType(types.SimpleIteratorType):
    def __init__(self, item: str) -> None:
        self.item = item
        super().__init__(f"Cursor[{item}]", numba_type(_kind(item)))


class RowsType(types.Type):
    """A `Matrix`, or `Lists` where it is `ragged`."""

    def __init__(self, item: str, ragged: bool) -> None:
        self.item, self.ragged = item, ragged
        super().__init__(f"{'Lists' if ragged else 'Matrix'}[{item}]")


def _kind(name: str) -> Any:
    return _NUMBERS.get(name) or CLASSES[name]


def numba_type(kind: Any) -> types.Type:
    """Integers are widened as they are read, so that no function is compiled for two widths."""
    if kind in SCALARS:
        return types.int64 if kind is int else from_dtype(np.dtype(SCALARS[kind]))
    if (container := get_origin(kind)) in (Table, Matrix, Lists):
        item = get_args(kind)[0].__name__
        return TableType(item) if container is Table else RowsType(item, ragged=container is Lists)
    return RecordType(kind.__name__)


register_model(RecordType)(models.OpaqueModel)


@register_model(TableType)
@register_model(RowsType)
class _TwoWords(models.StructModel):
    def __init__(self, manager: Any, kind: types.Type) -> None:
        super().__init__(manager, kind, [("data", types.voidptr), ("extent", types.int64)])


@register_model(CursorType)
class _Cursor(models.StructModel):
    def __init__(self, manager: Any, kind: CursorType) -> None:
        members = [("table", TableType(kind.item)), ("index", types.EphemeralPointer(types.int64))]
        super().__init__(manager, kind, members)


@typeof_impl.register(Record)
def _type_of(record: Record, _: Any) -> RecordType:
    return RecordType(type(record).__name__)


@unbox(RecordType)
def _unbox(_: RecordType, record: Any, call: Any) -> NativeValue:
    address = call.pyapi.object_getattr_string(record, "address")
    pointer = call.pyapi.long_as_voidptr(address)
    call.pyapi.decref(address)
    return NativeValue(pointer)


# Reading and writing memory.


def _at(builder: Any, pointer: Any, offset: Any) -> Any:
    return builder.gep(pointer, [_WORD(offset) if isinstance(offset, int) else offset], inbounds=True)


def _in_alias_class(builder: Any, instruction: Any, name: str) -> Any:
    add = builder.module.add_metadata
    kind = add([name, add(["openshop"]), _WORD(0)])
    instruction.set_metadata("tbaa", add([kind, kind, _WORD(0)]))
    return instruction


def _load(builder: Any, address: Any, stored: Any, alias: str) -> Any:
    return _in_alias_class(builder, builder.load(builder.bitcast(address, stored.as_pointer())), alias)


def _read(builder: Any, kind: Any, address: Any, alias: str) -> Any:
    value = _load(builder, address, _STORED[SCALARS[kind]], alias)
    if kind is bool:
        return builder.icmp_unsigned("!=", value, _BYTE(0))
    return builder.sext(value, _WORD) if kind is int else value


def _write(builder: Any, kind: Any, address: Any, value: Any, alias: str) -> None:
    stored = _STORED[SCALARS[kind]]
    if kind is bool:
        value = builder.zext(value, stored)
    elif kind is int:
        value = builder.trunc(value, stored)
    _in_alias_class(builder, builder.store(value, builder.bitcast(address, stored.as_pointer())), alias)


def _copy(builder: Any, kind: Any, target: Any, source: Any) -> None:
    cgutils.raw_memmove(builder, target, source, _WORD(1), kind.dtype.itemsize)


def _two_words(builder: Any, data: Any, extent: Any) -> Any:
    return cgutils.make_anonymous_struct(builder, [data, extent])


# Records.


@infer_getattr
class _Fields(AttributeTemplate):
    key = RecordType

    def generic_resolve(self, record: RecordType, name: str) -> types.Type | None:
        kinds = CLASSES[record.record].kinds
        return numba_type(kinds[name]) if name in kinds else None


def _field(builder: Any, record: RecordType, pointer: Any, name: str) -> tuple[Any, Any]:
    """Its kind and its address."""
    kind: Any = CLASSES[record.record]
    return kind.kinds[name], _at(builder, pointer, kind.dtype.fields[name][1])


@lower_getattr_generic(RecordType)
def _get_field(context: Any, builder: Any, record: RecordType, pointer: Any, name: str) -> Any:
    kind, address = _field(builder, record, pointer, name)
    if kind in SCALARS:
        return _read(builder, kind, address, f"{record.record}.{name}")
    words = [_load(builder, address, _POINTER, "reference")]
    if get_origin(kind):
        words.append(_load(builder, _at(builder, address, 8), _WORD, "reference"))
    for word in words:
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
    return _two_words(builder, *words) if get_origin(kind) else words[0]


@lower_setattr_generic(RecordType)
def _set_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    record = signature.args[0]
    kind, address = _field(builder, record, arguments[0], name)
    value = context.cast(builder, arguments[1], signature.args[1], numba_type(kind))
    _write(builder, kind, address, value, f"{record.record}.{name}")


@type_callable(assign)
def _type_assign(_: Any) -> Any:
    return lambda target, source: types.none if target == source else None


@lower_builtin(assign, RecordType, RecordType)
def _assign(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    _copy(builder, CLASSES[signature.args[0].record], *arguments)
    return context.get_dummy_value()


# Tables.


@type_callable(operator.getitem)
def _type_item(_: Any) -> Any:
    def typer(table: Any, index: Any) -> Any:
        if isinstance(table, RowsType) and isinstance(index, types.Integer):
            return TableType(table.item)
        if isinstance(table, TableType) and isinstance(index, types.Integer):
            return numba_type(_kind(table.item))
        return table if isinstance(table, TableType) and index == types.slice2_type else None

    return typer


@type_callable(operator.setitem)
def _type_set_item(_: Any) -> Any:
    return lambda table, index, value: types.none if isinstance(table, TableType) else None


@type_callable(len)
def _type_length(_: Any) -> Any:
    return lambda table: types.int64 if isinstance(table, TableType) else None


def _address(builder: Any, item: str, table: Any, index: Any) -> Any:
    size = _WORD(dtype_of(_kind(item)).itemsize)
    return _at(builder, builder.extract_value(table, 0), builder.mul(index, size, flags=["nsw"]))


def _checked(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The address of `table[index]`."""
    table, index = arguments[0], context.cast(builder, arguments[1], signature.args[1], types.int64)
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, index, builder.extract_value(table, 1))
    return _address(builder, signature.args[0].item, table, index)


def _item_at(builder: Any, item: str, address: Any) -> Any:
    return _read(builder, _kind(item), address, item) if item in _NUMBERS else address


@lower_builtin(operator.getitem, TableType, types.Integer)
def _get_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _item_at(builder, signature.args[0].item, _checked(context, builder, signature, arguments))


@lower_builtin(operator.setitem, TableType, types.Integer, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    item, address = signature.args[0].item, _checked(context, builder, signature, arguments)
    value = context.cast(builder, arguments[2], signature.args[2], numba_type(_kind(item)))
    if item in _NUMBERS:
        _write(builder, _kind(item), address, value, item)
    else:
        _copy(builder, _kind(item), address, value)
    return context.get_dummy_value()


@lower_builtin(operator.getitem, TableType, types.SliceType)
def _get_slice(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table, span = arguments[0], context.make_helper(builder, signature.args[1], arguments[1])
    length = builder.extract_value(table, 1)
    stop = builder.select(builder.icmp_signed("<", span.stop, length), span.stop, length)
    start = builder.select(builder.icmp_signed("<", span.start, stop), span.start, stop)
    return _two_words(
        builder, _address(builder, signature.args[0].item, table, start), builder.sub(stop, start)
    )


@lower_builtin(operator.getitem, RowsType, types.Integer)
def _get_row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    rows, extent = signature.args[0], builder.extract_value(arguments[0], 1)
    row = context.cast(builder, arguments[1], signature.args[1], types.int64)
    if rows.ragged:
        offset = _at(builder, builder.inttoptr(extent, _POINTER), builder.mul(row, _WORD(4)))
        first, end = (_read(builder, int, _at(builder, offset, step), "offset") for step in (0, 4))
        length = builder.sub(end, first)
    else:
        first, length = builder.mul(row, extent), extent
    return _two_words(builder, _address(builder, rows.item, arguments[0], first), length)


@lower_builtin(len, TableType)
def _length(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.extract_value(arguments[0], 1)


@lower_builtin("getiter", TableType)
def _begin(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    cursor = context.make_helper(builder, signature.return_type)
    cursor.table, cursor.index = arguments[0], cgutils.alloca_once_value(builder, _WORD(0))
    return cursor._getvalue()


@lower_builtin("iternext", CursorType)
@iternext_impl(RefType.UNTRACKED)
def _advance(context: Any, builder: Any, signature: Any, arguments: Any, result: Any) -> None:
    item, cursor = signature.args[0].item, context.make_helper(builder, signature.args[0], arguments[0])
    index = builder.load(cursor.index)
    remains = builder.icmp_signed("<", index, builder.extract_value(cursor.table, 1))
    result.set_valid(remains)
    with builder.if_then(remains):
        result.yield_(_item_at(builder, item, _address(builder, item, cursor.table, index)))
        builder.store(builder.add(index, _WORD(1), flags=["nsw"]), cursor.index)


# The clock.


def now() -> float:
    """Seconds on a clock that compiled code can read too."""
    return time.clock_gettime(time.CLOCK_MONOTONIC)


@type_callable(now)
def _type_now(_: Any) -> Any:
    return lambda: types.float64


@lower_builtin(now)
def _now(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    number, real = ir.IntType(32), ir.DoubleType()
    moment = cgutils.alloca_once(builder, ir.LiteralStructType([_WORD, _WORD]))
    kind = ir.FunctionType(number, [number, moment.type])
    read = cgutils.get_or_insert_function(builder.module, kind, "clock_gettime")
    builder.call(read, [number(time.CLOCK_MONOTONIC), moment])
    seconds, nanoseconds = (
        builder.sitofp(builder.extract_value(builder.load(moment), k), real) for k in (0, 1)
    )
    return builder.fadd(seconds, builder.fmul(nanoseconds, real(1e-9)))
