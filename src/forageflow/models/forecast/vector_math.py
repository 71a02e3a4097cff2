"""Single-precision exp and log that compile to vector instructions, as the C library's do not."""

import numpy as np

from forageflow.support.compiled import kernel

FAST = {"contract", "nnan", "ninf", "nsz"}
"""Fused multiply-add and plain min and max. Sums are never reordered."""
ZERO, HALF, ONE = np.float32(0), np.float32(0.5), np.float32(1)
_LN2, _LOG2E, _LEAST = np.float32(np.log(2)), np.float32(1 / np.log(2)), np.float32(-80)
_EXP_SERIES = tuple(np.float32(1 / term) for term in (720, 120, 24, 6, 2, 1, 1))
_LOG_SERIES = tuple(np.float32(2 / term) for term in (7, 5, 3, 1))
_ROOT_HALF_BITS = np.float32(np.sqrt(0.5)).view(np.int32)


@kernel(fastmath=FAST, forceinline=True)
def exp(value: np.float32) -> np.float32:
    """Return exp(value) for values up to 80, by a series around the nearest power of two."""
    value = max(value, _LEAST)
    twos = np.floor(value * _LOG2E + HALF)
    rest, total = value - twos * _LN2, ZERO
    for coefficient in _EXP_SERIES:
        total = total * rest + coefficient
    return total * np.int32((np.int32(twos) + 127) << 23).view(np.float32)


@kernel(fastmath=FAST, forceinline=True)
def log(value: np.float32) -> np.float32:
    """Return ln(value) for positive values, by the series of artanh on the mantissa."""
    bits = np.float32(value).view(np.int32)
    twos = np.int32(np.int32(bits - _ROOT_HALF_BITS) >> 23)
    mantissa = np.int32(bits - (twos << 23)).view(np.float32)
    ratio, total = (mantissa - ONE) / (mantissa + ONE), ZERO
    for coefficient in _LOG_SERIES:
        total = total * (ratio * ratio) + coefficient
    return total * ratio + np.float32(twos) * _LN2
