"""A Numba type that holds one number for each web of a block, in SIMD registers.

Code written with it reads like code for one web. Every lane goes through the same instructions
and no operation mixes lanes, so a web's result does not depend on its neighbours or its place.
LLVM splits the vectors to suit the processor.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import (
    intrinsic,
    lower_builtin,
    models,
    register_model,
    type_callable,
)

from forageflow.models.ecosim.layout import LANES
from forageflow.support.arrays import Floats

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_BITS = ir.VectorType(ir.IntType(64), LANES)

LOG_LIMIT = 69.0
"""`exp` holds its argument within this of 0, and so its result within 1e-30 and 1e30."""

_ROUNDER = 1.5 * 2.0**52
_LOG2 = math.log(2.0)
_SERIES = tuple(1.0 / math.factorial(power) for power in range(11, -1, -1))
_ATANH_SERIES = tuple(2.0 / power for power in range(15, 0, -2))
_POWER_TERMS, _EXPONENTS = 16, 2048

# Numba's annotations know neither these options nor how an intrinsic is called.
_njit: Any = njit
_intrinsic: Any = intrinsic

inner = _njit(error_model="numpy", _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)
"""Marks a function that only kernels call. Python cannot call it."""

Lanes = Any
"""How annotations name a value with one number for each lane."""
Rows = Any
"""How annotations name a block's rows, which are read and written as `Lanes`."""


class _LanesType(types.Type):
    pass


class _RowsType(types.Type):
    pass


_lanes, _rows = _LanesType("forageflow.Lanes"), _RowsType("forageflow.Rows")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))
register_model(_RowsType)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR.as_pointer())
)


def _vectors(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    """Copy each plain number among `values` into all lanes."""
    vectors = []
    for kind, value in zip(kinds, values, strict=True):
        if kind != _lanes:
            number = context.cast(builder, value, kind, types.float64)
            first = builder.insert_element(_VECTOR(ir.Undefined), number, ir.IntType(32)(0))
            value = builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))
        vectors.append(value)
    return vectors


def _lanewise(emit: Callable[..., Any], *kinds: Any) -> Any:
    """Describe an intrinsic that `emit(builder, *vectors)` writes."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return emit(builder, *_vectors(context, builder, kinds, values))

    return _lanes(*kinds), generate


def _define_arithmetic(symbol: Any, instruction: str) -> None:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = _vectors(context, builder, signature.args, values)
        return getattr(builder, instruction)(*operands, flags=["contract"])

    type_callable(symbol)(lambda _: lambda a, b: _lanes if _lanes in (a, b) else None)
    for kinds in ((_lanes, _lanes), (_lanes, types.Number), (types.Number, _lanes)):
        lower_builtin(symbol, *kinds)(emit)


for _name in ("add", "sub", "mul", "truediv"):
    for _symbol in (_name, f"i{_name}"):
        _define_arithmetic(getattr(operator, _symbol), f"f{_name.removeprefix('true')}")

type_callable(operator.getitem)(lambda _: lambda rows, _row: _lanes if rows == _rows else None)
type_callable(operator.setitem)(
    lambda _: lambda rows, _row, _value: types.none if rows == _rows else None
)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.gep(values[0], [row], inbounds=True)


@lower_builtin(operator.getitem, _rows, types.Integer)
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_address(context, builder, signature, values), align=8)


@lower_builtin(operator.setitem, _rows, types.Integer, types.Any)
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    (vector,) = _vectors(context, builder, signature.args[2:], values[2:])
    builder.store(vector, _address(context, builder, signature, values), align=8)
    return context.get_dummy_value()


@_intrinsic
def rows_of(_: Any, array: Any, block: Any) -> Any:
    """Point at one block of a (blocks, rows, LANES) array. Rows are not bounds-checked."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        view = context.make_array(array)(context, builder, values[0])
        rows = cgutils.unpack_tuple(builder, view.shape)[1]
        first = builder.mul(context.cast(builder, values[1], block, types.intp), rows)
        return builder.gep(builder.bitcast(view.data, _VECTOR.as_pointer()), [first])

    laid_out = (array.dtype, array.ndim, array.layout) == (types.float64, 3, "C")
    return (_rows(array, block), generate) if laid_out else None


@_intrinsic
def where_less(_: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """Choose lane by lane. NaN chooses `otherwise`."""

    def emit(builder: Any, x: Any, y: Any, *choices: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", x, y), *choices)

    return _lanewise(emit, a, b, then, otherwise)


@_intrinsic
def spread(_: Any, number: Any) -> Any:
    """Copy a number into all lanes."""
    return _lanewise(lambda _, vector: vector, number)


@_intrinsic
def _power_of_two(_: Any, rounded: Any) -> Any:
    """Return 2**k from k + `_ROUNDER`, whose lowest bits are k."""

    def emit(builder: Any, vector: Any) -> Any:
        exponent = builder.add(builder.bitcast(vector, _BITS), _BITS([1023] * LANES))
        return builder.bitcast(builder.shl(exponent, _BITS([52] * LANES)), _VECTOR)

    return _lanewise(emit, rounded)


@_intrinsic
def _exponent(_: Any, positive: Any) -> Any:
    """Return floor(log2(x)) + 1023 + `_ROUNDER`."""

    def emit(builder: Any, vector: Any) -> Any:
        biased = builder.lshr(builder.bitcast(vector, _BITS), _BITS([52] * LANES))
        rounder = builder.bitcast(_VECTOR([_ROUNDER] * LANES), _BITS)
        return builder.bitcast(builder.or_(biased, rounder), _VECTOR)

    return _lanewise(emit, positive)


@_intrinsic
def _mantissa(_: Any, positive: Any) -> Any:
    """Return x over the power of two below it."""

    def emit(builder: Any, vector: Any) -> Any:
        fraction = builder.and_(builder.bitcast(vector, _BITS), _BITS([2**52 - 1] * LANES))
        return builder.bitcast(builder.or_(fraction, _BITS([1023 << 52] * LANES)), _VECTOR)

    return _lanewise(emit, positive)


@_intrinsic
def _by_exponent(_: Any, table: Any, value: Any) -> Any:
    """Look up each lane's exponent bits in a contiguous table of `_EXPONENTS` numbers."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        start = context.make_array(table)(context, builder, values[0]).data
        bits = builder.lshr(builder.bitcast(values[1], _BITS), _BITS([52] * LANES))
        places, found = builder.and_(bits, _BITS([_EXPONENTS - 1] * LANES)), _VECTOR(ir.Undefined)
        for lane in map(ir.IntType(32), range(LANES)):
            entry = builder.load(builder.gep(start, [builder.extract_element(places, lane)]))
            found = builder.insert_element(found, entry, lane)
        return found

    return _lanes(table, value), generate


@inner
def _polynomial(coefficients: Any, terms: int, x: Lanes) -> Lanes:
    """Evaluate four coefficients at a time, highest power first, so that few steps must wait."""
    square, total = x * x, spread(0.0)
    for k in range(0, terms, 4):
        high = coefficients[k] * x + coefficients[k + 1]
        low = coefficients[k + 2] * x + coefficients[k + 3]
        total = total * (square * square) + (high * square + low)
    return total


@inner
def exp(power: Lanes) -> Lanes:
    """Exponentiate to 2e-14, and exactly at 0. The C library would do it one lane at a time."""
    power = where_less(power, -LOG_LIMIT, -LOG_LIMIT, power)
    power = where_less(LOG_LIMIT, power, LOG_LIMIT, power)
    rounded = power * (1.0 / _LOG2) + _ROUNDER
    rest = power - (rounded - _ROUNDER) * _LOG2
    return _polynomial(_SERIES, len(_SERIES), rest) * _power_of_two(rounded)


@inner
def log(value: Lanes) -> Lanes:
    """Take the logarithm to 2e-14. Values below 1e-300 count as that."""
    value = where_less(value, 1e-300, 1e-300, value)
    rounded = _exponent(value * math.sqrt(2.0)) - 1023.0
    rest = value * _power_of_two(2.0 * _ROUNDER - rounded)
    ratio = (rest - 1.0) / (rest + 1.0)
    series = _polynomial(_ATANH_SERIES, len(_ATANH_SERIES), ratio * ratio)
    return series * ratio + (rounded - _ROUNDER) * _LOG2


def power_table(exponent: float) -> Floats:
    """Prepare `raised` for an exponent from 0 to 1: a series for the mantissa, then powers of 2."""
    nodes = np.polynomial.chebyshev.chebpts1(_POWER_TERMS)
    series = np.linalg.solve(np.vander(nodes), (1.5 + nodes / 2) ** exponent)
    return np.r_[series, np.exp2(exponent * (np.arange(_EXPONENTS) - 1023))]


@inner
def raised(value: Lanes, table: Floats) -> Lanes:
    """Raise to the exponent of a `power_table`, to 2e-14, in half the time of `exp` of `log`."""
    series = _polynomial(table, _POWER_TERMS, 2.0 * _mantissa(value) - 3.0)
    return series * _by_exponent(table[_POWER_TERMS:], value)
