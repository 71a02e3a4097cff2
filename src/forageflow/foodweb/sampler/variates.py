"""Random variates that compile into the search loop.

Numba reaches a NumPy generator through a function pointer for every number, which doubles its
cost. These step the state of NumPy's SFC64 in place, and give its bits exactly.
"""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from forageflow.support.arrays import Floats
from forageflow.support.compiled import kernel

State: TypeAlias = NDArray[np.uint64]

# These kernels allocate nothing, and counting references to their arrays would be most of the cost.
helper = kernel(_nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)
inlined = kernel(_nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True)

_LAYERS, _TAIL = 256, 3.6541528853610088
"""Marsaglia and Tsang's ziggurat: its number of layers, and where the normal's tail starts."""


def _layer_widths() -> Floats:
    """Stack layers of equal area under exp(-x²/2). The lowest includes the tail."""
    floor = math.exp(-(_TAIL**2) / 2)
    area = _TAIL * floor + math.sqrt(math.pi / 2) * math.erfc(_TAIL / math.sqrt(2))
    widths = [area / floor, _TAIL]
    while len(widths) < _LAYERS:
        widths.append(
            math.sqrt(-2 * math.log(area / widths[-1] + math.exp(-(widths[-1] ** 2) / 2)))
        )
    return np.array([*widths, 0.0])


_WIDTHS = _layer_widths()
_HEIGHTS = np.exp(-(_WIDTHS**2) / 2)


def new_state(sequence: np.random.SeedSequence) -> State:
    """Start a stream."""
    return np.random.SFC64(sequence).state["state"]["state"]


@inlined
def _bits(state: State) -> np.int64:
    a, b, c, counter = state[0], state[1], state[2], state[3]
    result = a + b + counter
    state[0] = b ^ (b >> np.uint64(11))
    state[1] = c + (c << np.uint64(3))
    state[2] = ((c << np.uint64(24)) | (c >> np.uint64(40))) + result
    state[3] = counter + np.uint64(1)
    return np.int64(result)


@inlined
def uniform(state: State) -> float:
    """Draw from [0, 1)."""
    return float((_bits(state) >> 11) & (2**53 - 1)) * 2.0**-53


@helper
def exponential(state: State) -> float:
    """Draw from the exponential distribution with mean 1."""
    return -math.log(1 - uniform(state))


@inlined
def normal(state: State) -> float:
    """Draw from the standard normal distribution."""
    while True:
        bits = _bits(state)
        layer = bits & (_LAYERS - 1)
        x = float(bits >> 11) * 2.0**-52 * _WIDTHS[layer]
        if abs(x) < _WIDTHS[layer + 1]:
            return x
        x = _ragged_edge(state, layer, x)
        if not math.isnan(x):
            return x


@helper
def _ragged_edge(state: State, layer: int, x: float) -> float:
    """Settle a point in the part of a layer that the density cuts through. NaN rejects it."""
    if layer > 0:
        height = _HEIGHTS[layer] + uniform(state) * (_HEIGHTS[layer + 1] - _HEIGHTS[layer])
        return x if height < math.exp(-x * x / 2) else math.nan
    while True:
        beyond = exponential(state) / _TAIL
        if 2 * exponential(state) > beyond * beyond:
            return math.copysign(_TAIL + beyond, x)


@inlined
def _large_gamma(state: State, shape: float) -> float:
    """Marsaglia and Tsang's method, for a shape of 1 or more."""
    d = shape - 1 / 3
    c = 1 / math.sqrt(9 * d)
    while True:
        x, u = normal(state), uniform(state)
        root = 1 + c * x
        cube = root * root * root
        # The first test is a cheap lower bound on the second, and is tight for large shapes.
        near = min(root, 1.0)
        if root > 0 and (
            (1 - u) * near * 108 * d > (x * x) ** 2
            or math.log(u) < x * x / 2 + d * (1 - cube + math.log(cube))
        ):
            return d * cube


@inlined
def gamma(state: State, shape: float) -> float:
    """Draw from the gamma distribution with scale 1. A shape of 0 gives 0."""
    if shape == 0:
        return 0.0
    value = _large_gamma(state, shape if shape >= 1 else shape + 1)
    return value if shape >= 1 else value * math.exp(-exponential(state) / shape)


@helper
def log_gamma(state: State, shape: float) -> float:
    """Draw the logarithm of a gamma variate, which does not underflow however small the shape."""
    value = math.log(gamma(state, shape if shape >= 1 else shape + 1))
    return value if shape >= 1 else value - exponential(state) / shape
