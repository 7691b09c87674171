"""Long-term memory: every predictor and kind of codebook, the history, and their limits.

The differences are chosen so that the vectors stay inside textured pictures, where a wrong
prediction shows.
"""

from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from sbvc.syntax.code_tables import default_tables
from sbvc.syntax.codebooks import MAX_ENTRIES, StateRule
from sbvc.syntax.elements import LayerSyntax, SequenceHeader
from sbvc.tools.arrays import Ints
from sbvc.tools.motion import VECTOR_COUNTS
from sbvc.tools.motion import MacroblockType as Type
from sbvc.tools.motion_prediction import SUPPORT, VECTOR_BITS, Predictor
from sbvc.tools.picture_order import MAX_REFERENCES, PictureType
from sbvc_conformance.assembly import assemble
from sbvc_conformance.draws import Draws
from sbvc_conformance.editing import codewords, with_bits
from sbvc_conformance.families.random_streams import shuffled_table
from sbvc_conformance.motion_models import random_codebooks, random_weights
from sbvc_conformance.random_syntax import Style, random_pictures
from sbvc_conformance.shaping import Pictures, changed, header, steered
from sbvc_conformance.vector import Recipe

_TEXTURED = Style(
    types=(*Type, *[Type.FORWARD] * 4, Type.FORWARD_SPLIT),
    largest_level=3,
    largest_dc=40,
    low_blocks=0.9,
    high_blocks=0.2,
    splits=False,
    truncates=False,
)
_PERIOD = 1 << VECTOR_BITS

#: A state rule, and whether the books are joint.
Books = tuple[StateRule, bool]
EVERY_BOOKS: list[Books] = list(product(StateRule, (False, True)))


@dataclass(frozen=True)
class Aim:
    """What the motion parameters of P pictures are, and the books that they are sent with."""

    books: Books | None = None
    book_size: int = 12
    #: By how much a time may pass either end of the memory before it is clipped.
    time_excess: int = 0
    #: The chance of a vector from the range `far`, and of a difference that wraps many times.
    extremes: float = 0
    far: tuple[int, int] = (-_PERIOD // 2, _PERIOD // 2 - 1)
    style: Style = _TEXTURED


def _targets(draws: Draws, aim: Aim, shape: tuple[int, ...], memory: int) -> Ints:
    quarters = (1, *shape, 2, 2)
    far = draws.integers(*aim.far, (*quarters, 2))
    near = draws.integers(-12, 12, far.shape)
    vectors = np.where(draws.chance(aim.extremes, (*quarters, 1)), far, near)
    times = draws.integers(-aim.time_excess, memory - 1 + aim.time_excess, (*shape, 1, 1, 1))
    return np.concatenate([vectors, np.broadcast_to(times, (*quarters, 1))], axis=-1)


class _Steering:
    """Gives the P pictures of one layer their parameters, and notes what a book could hold."""

    def __init__(self, draws: Draws, aim: Aim, sequence: SequenceHeader) -> None:
        self._draws, self._aim = draws, aim
        has_states = aim.books is not None and aim.books[0] != StateRule.NONE
        self._prediction = replace(sequence.prediction, finite_state=has_states)
        self._history: Ints | None = None
        self.pool: list[Ints] = []

    def steer(self, kind: PictureType, layer: LayerSyntax) -> LayerSyntax:
        if kind == PictureType.I:
            self._history = None
        if kind != PictureType.P:
            return layer
        draws, aim, types = self._draws, self._aim, layer.macroblocks.types
        targets = _targets(draws, aim, types.shape, self._prediction.memory)
        found, self._history = steered(types, targets, self._prediction, self._history)
        sent = VECTOR_COUNTS[0, types] > 0
        shape = (*types.shape, 3)
        laps = _PERIOD * draws.signed(500, shape) * draws.chance(aim.extremes, shape)
        found.times[sent] += laps[sent, 2]
        if aim.books is not None:
            whole = types == Type.FORWARD
            found.differences[0, whole] += laps[whole, None, None, :2]
        times = targets[0, ..., 0, 0, 2] if self._prediction.finite_state else found.times
        self.pool.append(np.column_stack([found.differences[0, sent, 0, 0], times[sent]]))
        return replace(layer, macroblocks=found)


def aimed(seed: str, sequence: SequenceHeader, pattern: str, aim: Aim) -> bytes:
    """A sequence whose books hold some of what it sends; the rest are escapes."""
    draws, parts = Draws(f"{seed} motion"), sequence.enhancement_layer
    if sequence.predictor == Predictor.LINEAR and sequence.predictor_weights is None:
        sequence = replace(sequence, predictor_weights=random_weights(draws))
    below, above = (_Steering(draws, aim, sequence) for _ in range(2))
    pictures: Pictures = []
    for place, picture in random_pictures(seed, sequence, pattern, aim.style):
        kind, base, enhancement = place.header.type, picture.base, picture.enhancement
        if enhancement and parts and parts.macroblocks:
            enhancement = above.steer(kind, enhancement)
        base = base and below.steer(kind, base)
        pictures.append((place, replace(picture, base=base, enhancement=enhancement)))
    if aim.books is not None:
        pool = np.concatenate([*below.pool, *above.pool, np.zeros((1, 3), np.int64)])
        books = random_codebooks(draws, pool, *aim.books, sequence.references, aim.book_size)
        sequence = replace(sequence, codebooks=books)
    return assemble(sequence, pictures)


def _single(width: int = 64, height: int = 48, **tools: Any) -> SequenceHeader:
    return header(width, height, "mono", profile="single", **tools)


def _motion_models() -> bytes:
    """Each predictor with each kind of codebook, and times that are clipped at both ends."""
    return b"".join(
        aimed(
            f"models {index}",
            _single(references=2 + index % 3, predictor=predictor),
            "IPPPP",
            Aim(books, time_excess=index % 2),
        )
        for index, (predictor, books) in enumerate(product(Predictor, [None, *EVERY_BOOKS]))
    )


def _history(profile: str, **tools: Any) -> bytes:
    """The median of five, and then the linear predictor with books."""
    sized = partial(header, 64, 64, "mono", profile=profile, references=3)
    pattern, books = "IPBPSPPBIPP", (StateRule.PREDICTED, True)
    first, second = sized(predictor=Predictor.MEDIAN5), sized(predictor=Predictor.LINEAR, **tools)
    return aimed("five", first, pattern, Aim()) + aimed("linear", second, pattern, Aim(books))


def _time_steps() -> bytes:
    """Sums on each side of where a time wraps, and then a step of 0 that is sent."""
    sequence, forward = _single(16, 16, references=2), replace(_TEXTURED, types=(Type.FORWARD,))
    steps = (0, 2047, 2048, -2048, -2049, 1)
    intra, *predicted = random_pictures("steps", sequence, "I" + "P" * len(steps), forward)
    pictures = [intra]
    for (place, picture), step in zip(predicted, steps, strict=True):
        assert picture.base is not None
        timed = replace(picture.base.macroblocks, times=np.full((1, 1), step))
        pictures.append(changed((replace(place, table_index=0), picture), macroblocks=timed))
    zero = codewords("number.0", 0)
    return with_bits(assemble(sequence, pictures), len(pictures), "time_step_class", zero)


def _motion_limits() -> bytes:
    """Extreme weights, sums that wrap, books of 1 and of 255 entries, and replaced tables."""
    weights = np.where(Draws("weights").chance(0.5, (3, SUPPORT)), -128, 127)
    linear = _single(80, 64, references=4, predictor=Predictor.LINEAR, predictor_weights=weights)
    three, extreme = _single(80, 64, references=3), partial(Aim, time_excess=1, extremes=0.2)
    unsent = replace(_TEXTURED, types=(Type.SKIPPED, Type.INHERITED, Type.INTRA))
    widest = replace(linear, predictor_weights=np.repeat([[-128], [127], [-128]], SUPPORT, axis=1))
    forward = replace(_TEXTURED, types=(Type.FORWARD,))
    numbers = tuple(shuffled_table(Draws("numbers"), code) for code in default_tables()["number"])
    cases = [
        (linear, "IPPPP", extreme()),
        (linear, "IPPPP", extreme((StateRule.NONE, True))),
        (three, "IPPPP", extreme((StateRule.PREVIOUS, False))),
        (three, "IPPPP", extreme((StateRule.PREDICTED, True))),
        (three, "IPPP", Aim((StateRule.NONE, False), book_size=1)),
        (three, "IP", Aim((StateRule.NONE, False), style=unsent)),
        (_single(), "IPP", extreme((StateRule.PREVIOUS, True))),
        (_single(16, 64, references=3), "IPPPP", Aim((StateRule.PREDICTED, False))),
        (_single(references=3), "IPPP", Aim((StateRule.NONE, True), book_size=MAX_ENTRIES)),
        (widest, "IPPPP", Aim(extremes=0.8, far=(-2048, -2040), style=forward)),
        (_single(predictor=Predictor.MEDIAN5), "IPPPP", Aim()),
        (_single(references=2, transmitted_tables=numbers), "IPP", Aim((StateRule.NONE, True))),
    ]
    streams = (aimed(f"limits {index}", *case) for index, case in enumerate(cases))
    return b"".join([*streams, _time_steps()])


def _most_states() -> bytes:
    """Fifty references with a book for each, as the memory fills and overflows."""
    sequence = _single(48, 32, references=MAX_REFERENCES)
    aim = Aim((StateRule.PREVIOUS, False), time_excess=3)
    return aimed("states", sequence, "I" + "P" * (MAX_REFERENCES + 3), aim)


_HISTORY = "The history across B, skipped and I pictures, "

RECIPES = [
    *(Recipe.of(each, "single") for each in (_motion_models, _motion_limits, _most_states)),
    *(
        Recipe(
            f"{profile}-history", _HISTORY + purpose, partial(_history, profile, **tools), profile
        )
        for profile, purpose, tools in (
            ("subband", "and with fine motion.", {"fine_motion": True, "second_stage": True}),
            ("single", "and with a second stage.", {"second_stage": True}),
            ("pyramid", "which each loop has of its own.", {}),
        )
    ),
]
