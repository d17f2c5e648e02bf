"""Typed records and tables that Python and compiled code share.

A record class lists its fields as annotations. Python builds the records and reads a table as a numpy array.
Compiled code gets a pointer, so passing the whole engine to a function costs one word.
`native.py` tells numba how.
"""

from collections.abc import Iterable, Iterator, Sequence
from inspect import get_annotations
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Self, TypeVar, get_args, get_origin, overload

import numpy as np

T = TypeVar("T")
if TYPE_CHECKING:
    Long = int
else:
    Long = np.int64  # an integer field of 64 bits; a plain one has 32

SCALARS: dict[Any, str] = {float: "f8", int: "i4", bool: "?", Long: "i8", np.uint64: "u8"}
CLASSES: dict[str, type["Record"]] = {}
_CACHE_LINE = 64  # bytes


class Table(Generic[T]):
    """A one-dimensional array. Compiled code can index, slice and iterate it, without negative indices."""

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> "Table[T]": ...
    @overload
    def __getitem__(self, index: str | np.ndarray) -> Any: ...
    def __getitem__(self, index: Any) -> Any:
        raise NotImplementedError

    def __setitem__(self, index: Any, value: Any) -> None:
        raise NotImplementedError

    def __iter__(self) -> Iterator[T]:
        raise NotImplementedError

    def __len__(self) -> int:
        raise NotImplementedError


class Matrix(Generic[T]):
    """A two-dimensional array, read row by row."""

    def __getitem__(self, row: int) -> Table[T]:
        raise NotImplementedError


class Lists(Generic[T]):
    """Rows of different lengths, stored end to end. Row `k` is `items[offsets[k]:offsets[k + 1]]`."""

    def __init__(self, kind: type[T], rows: Iterable[Sequence[Any]]) -> None:
        listed = list(rows)
        self.items = np.array([item for row in listed for item in row], dtype_of(kind))
        self.offsets = np.cumsum([0, *map(len, listed)], dtype=np.int32)

    def __getitem__(self, row: int) -> Table[T]:
        return self.items[self.offsets[row] : self.offsets[row + 1]]  # type: ignore[return-value]


class Record:
    """Numbers start at 0 and may change. Tables and other records are given once, to the constructor."""

    kinds: ClassVar[dict[str, Any]]
    dtype: ClassVar[np.dtype]
    _row: np.ndarray

    def __init_subclass__(cls) -> None:
        assert cls.__name__ not in CLASSES, "compiled code knows a record by its name"
        CLASSES[cls.__name__], cls.kinds = cls, get_annotations(cls)
        # Whatever is no number is two words: its address, and its length, its width or its offsets' address.
        cls.dtype = np.dtype(
            [(name, SCALARS.get(kind, "2i8")) for name, kind in cls.kinds.items()], align=True
        )

    def __init__(self, **fields: Any) -> None:
        self.__dict__["_row"] = aligned_zeros(1, self.dtype)
        for name, kind in self.kinds.items():
            if kind not in SCALARS:
                self._refer(name, kind, fields.pop(name))
        for name, value in fields.items():
            setattr(self, name, value)

    @classmethod
    def table(cls, length: int, **columns: Any) -> Table[Self]:
        table = aligned_zeros(length, cls.dtype)
        for name, column in columns.items():
            table[name] = column
        return table  # type: ignore[return-value]

    @property
    def address(self) -> int:
        return self._row.ctypes.data

    def fields(self) -> dict[str, Any]:
        """As the constructor takes them. Tables are shared, not copied."""
        return {name: getattr(self, name) for name in self.kinds}

    def _refer(self, name: str, kind: Any, value: Any) -> None:
        if isinstance(value, Record):
            words = value.address, 0
        elif isinstance(value, Lists):
            words = value.items.ctypes.data, value.offsets.ctypes.data
        else:
            value = np.ascontiguousarray(value, dtype_of(get_args(kind)[0]))
            assert value.ndim == (2 if get_origin(kind) is Matrix else 1), name
            words = value.ctypes.data, value.shape[-1]
        self.__dict__[name], self._row[name] = value, words


def _number(record: Record, name: str) -> Any:
    if name not in record.kinds:
        raise AttributeError(name)
    return record._row[name].item()


def _set_number(record: Record, name: str, value: Any) -> None:
    assert record.kinds[name] in SCALARS, name
    record._row[name] = value


# Outside the class, so that a type checker still refuses a misspelt field.
Record.__getattr__, Record.__setattr__ = _number, _set_number  # type: ignore[attr-defined, method-assign, assignment]


def assign(target: Record, source: Record) -> None:
    """Copies every field of a record that holds only numbers."""
    target._row[:] = source._row


def dtype_of(kind: Any) -> np.dtype:
    return np.dtype(SCALARS[kind]) if kind in SCALARS else kind.dtype


def aligned_zeros(length: int, dtype: np.dtype) -> np.ndarray:
    """On cache lines of its own, so that two threads never write to the same one."""
    size = length * dtype.itemsize
    memory = np.zeros(size + 2 * _CACHE_LINE, np.uint8)
    first = -memory.ctypes.data % _CACHE_LINE
    return memory[first : first + size].view(dtype)


def as_bytes(table: Any) -> np.ndarray:
    """A view with one row for each item. numpy copies it far faster than it copies field by field."""
    return table.view(np.uint8).reshape(len(table), table.itemsize)
