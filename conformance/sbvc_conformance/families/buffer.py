"""Streams that fill the buffer of 12.4 to its limit, and the same with one bit less of buffer."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from sbvc.audit.buffer import BufferModel
from sbvc.bits.packets import pack
from sbvc.syntax.buffer import MAX_DECLARED, Declaration
from sbvc.syntax.elements import SequenceHeader
from sbvc.syntax.walk import Walk
from sbvc_conformance.editing import split, with_buffers, with_digests
from sbvc_conformance.random_syntax import Style, random_sequence
from sbvc_conformance.shaping import header
from sbvc_conformance.vector import OVERFLOW, Recipe

_STYLE = Style(largest_level=1, density=0.05, splits=False, truncates=False)


def _ntsc(sequence: SequenceHeader) -> SequenceHeader:
    return replace(sequence, format=replace(sequence.format, frame_rate=(30000, 1001)))


def _least_sizes(stream: bytes) -> dict[int, int]:
    """For each declared rate, the least size that holds what the buffer is filled with."""
    walk, sizes = Walk(stream, "header"), dict[int, int]()
    model = BufferModel(walk)
    for event in walk:
        model.take(event)
        if model.declared:
            rate = model.declared.rate
            sizes[rate] = max(sizes.get(rate, 0), math.ceil(model.fullness))
    return sizes


def _tight(stream: bytes, rates: Mapping[int, int], lack: int) -> bytes:
    """Declare `rates` as `with_buffers` does, each with its least size, the last `lack` smaller."""

    def declaring(sizes: Mapping[int, int]) -> bytes:
        return with_buffers(stream, {n: Declaration(r, sizes[r]) for n, r in rates.items()})

    sizes = dict.fromkeys(rates.values(), 0)
    while (least := _least_sizes(declaring(sizes))) != sizes:  # A size has bits of its own.
        sizes = least
    sizes[rates[max(rates)]] -= lack
    return declaring(sizes)


def _fraction(lack: int) -> bytes:
    """Six periods drain 333 2/3 bits each; headers and digests count, a reserved packet not."""
    stream = random_sequence("fraction", _ntsc(header(32, 32)), "IPPIPP", _STYLE)
    first, *rest = split(with_digests(stream, ["base", "full"]))
    return _tight(b"".join([first, pack(4, b"free"), *rest]), {0: 10_000, 3: 10_000}, lack)


def _emptied(lack: int) -> bytes:
    """Skipped pictures leave the channel idle, which gives the pictures after them no credit."""
    stream = random_sequence("emptied", header(32, 32), "ISSSSSSSSIII", _STYLE)
    return _tight(stream, {0: 8000}, lack)


def _fields(lack: int) -> bytes:
    """At field rate a period is half a frame's. The fullness ends on a fraction of a bit."""
    sequence = _ntsc(header(32, 32, field_order="top-first", field_rate=True))
    return _tight(random_sequence("fields", sequence, "IPPP", _STYLE), {0: 5000}, lack)


def _order(lack: int) -> bytes:
    """Leading, B, dropped and skipped pictures each take a period, in coding order."""
    sequence = header(32, 32, hierarchical=True, top_level=1)
    return _tight(random_sequence("order", sequence, "BBBIBBBPSBBBI", _STYLE), {0: 1000}, lack)


def _changes(lack: int) -> bytes:
    """A second sequence has at first no model; then rate and size change, also at a B picture."""
    first = _tight(random_sequence("first", header(32, 32), "IP", _STYLE), {0: 25}, 0)
    second = random_sequence("second", header(32, 32), "IPPSBPP", _STYLE)
    return first + _tight(second, {1: MAX_DECLARED, 2: 0, 3: 10_000, 5: 2000}, lack)


_CASES = (_fraction, _emptied, _fields, _order, _changes)


def _buffer_limits() -> bytes:
    """Buffers that are filled to the last bit, in each of the ways of the vectors 12-R3-*."""
    return b"".join(case(0) for case in _CASES)


RECIPES = [Recipe.of(_buffer_limits)]
OVERFLOWS = [
    Recipe.breaking(
        OVERFLOW,
        case.__name__.strip("_"),
        f"The buffer is one bit too small. {case.__doc__}",
        partial(case, 1),
    )
    for case in _CASES
]
