"""A vector of `LANES` single-precision numbers that compiled code keeps in the processor's registers.

The compiler does not vectorise so short a loop by itself, and most of the pricing's time goes here.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

LANES = 32

_VECTOR = ir.VectorType(ir.FloatType(), LANES)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES = _Lanes()


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.bitcast(builder.gep(array.data, [arguments[1]]), _VECTOR.as_pointer())


@intrinsic
def load(_context: Any, table: Any, first: Any) -> Any:
    """`table[first : first + LANES]`, which must lie within the table."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return _LANES(table, types.intp), generate


@intrinsic
def store(_context: Any, table: Any, first: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)

    return types.void(table, types.intp, _LANES), generate


@intrinsic
def add(_context: Any, lanes: Any, other: Any) -> Any:
    """Other lanes, or one number to each lane."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        second = arguments[1]
        if other != _LANES:
            lone = builder.insert_element(_VECTOR(ir.Undefined), second, ir.IntType(32)(0))
            second = builder.shuffle_vector(lone, lone, ir.VectorType(ir.IntType(32), LANES)(None))
        return builder.fadd(arguments[0], second)

    return _LANES(_LANES, _LANES if other == _LANES else types.float32), generate


@intrinsic
def lesser(_context: Any, lanes: Any, other: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *arguments), *arguments)

    return _LANES(_LANES, _LANES), generate
