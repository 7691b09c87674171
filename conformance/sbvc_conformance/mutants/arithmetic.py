"""The wrong arithmetic that faults call. Each keeps the type of its operand."""

from typing import Any

import numpy as np


def _floor(values: Any, shift: Any) -> Any:
    return values >> shift


def _nearest(values: Any, shift: Any) -> Any:
    return (values + (1 << shift >> 1)) >> shift


def _half_down(values: Any, shift: Any) -> Any:
    return -_nearest(-values, shift)


def _half_away(values: Any, shift: Any) -> Any:
    return _signed_like(values, _nearest(abs(values), shift))


def _towards_zero(values: Any, shift: Any) -> Any:
    return _signed_like(values, abs(values) >> shift)


def _int16(values: Any) -> Any:
    if isinstance(values, int):
        return (values + 32768) % 65536 - 32768
    return values.astype(np.int16).astype(values.dtype)


def _signed_like(values: Any, magnitudes: Any) -> Any:
    return magnitudes - 2 * (magnitudes * (values < 0))


FUNCTIONS = {
    function.__name__: function
    for function in (_floor, _nearest, _half_down, _half_away, _towards_zero, _int16)
}
