"""Parameters as CasADi symbols, and CasADi functions called on NumPy arrays without copies."""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from types import SimpleNamespace
from typing import Any

import casadi as ca
import numpy as np
from pydantic import BaseModel

from forageflow.models.control.parameters import Parameters
from forageflow.support.arrays import Floats


def _numbers(part: BaseModel) -> Iterator[float]:
    for name in type(part).model_fields:
        value = getattr(part, name)
        if isinstance(value, BaseModel):
            yield from _numbers(value)
        elif not isinstance(value, str):
            yield np.nan if value is None else value


def _mirror(part: BaseModel, symbols: Iterator[ca.SX]) -> SimpleNamespace:
    values = {name: getattr(part, name) for name in type(part).model_fields}
    return SimpleNamespace(
        **{
            name: _mirror(value, symbols) if isinstance(value, BaseModel) else next(symbols)
            for name, value in values.items()
            if not isinstance(value, str)
        }
    )


@lru_cache(maxsize=16)
def parameter_vector(parameters: Parameters) -> Floats:
    """List every number in `parameters`."""
    return np.fromiter(_numbers(parameters), np.float64)


@cache
def symbolic_parameters() -> tuple[Any, ca.SX]:
    """Return symbols named as in `Parameters`, and the same in the order of `parameter_vector`."""
    vector = ca.SX.sym("p", len(parameter_vector(Parameters())))
    return _mirror(Parameters(), iter(ca.vertsplit(vector))), vector


def hoist_constants(expression: ca.SX) -> tuple[ca.SX, ca.SX, ca.Function]:
    """Take out of an expression all that depends on the parameters alone, to compute it once.

    Return what is left, the symbols that stand for the constants in it, and the function from
    `parameter_vector` to their values.
    """
    _, vector = symbolic_parameters()
    rest, symbols, values = ca.extract_parametric(
        ca.cse(expression), vector, {"extract_trivial": True}
    )
    return rest, ca.vcat(symbols), ca.Function("constants", [vector], [ca.vcat(values)])


def call(function: ca.Function, arguments: Sequence[Floats]) -> tuple[list[Floats], dict[str, Any]]:
    """Return a dense function's outputs and statistics. Rows of arrays are columns in CasADi."""
    buffer: Any  # CasADi's type stubs describe the C++ buffer, and not the Python one.
    buffer, run = function.buffer()
    inputs = [np.require(argument, np.float64, ["C", "W"]) for argument in arguments]
    outputs = [np.empty(function.size_out(i)[::-1]) for i in range(function.n_out())]
    for i, array in enumerate(inputs):
        buffer.set_arg(i, array.data)
    for i, array in enumerate(outputs):
        buffer.set_res(i, array.data)
    run()
    return outputs, buffer.stats()


def evaluate(function: ca.Function, *arguments: Floats) -> list[Floats]:
    """Return a dense function's outputs."""
    return call(function, arguments)[0]
