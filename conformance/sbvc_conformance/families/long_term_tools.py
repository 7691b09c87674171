"""The tools of long-term memory prediction, one at a time."""

from sbvc.syntax.codebooks import StateRule
from sbvc.tools.motion_prediction import Predictor
from sbvc_conformance.families.long_term import EVERY_BOOKS, Aim, aimed
from sbvc_conformance.families.tools import SIZE
from sbvc_conformance.shaping import header
from sbvc_conformance.vector import Recipe

_PATTERN = "IPPPP"


def _long_term_memory() -> bytes:
    """Three references, and a time for each macroblock that both layers share."""
    return aimed("memory", header(SIZE.width, SIZE.height, references=3), _PATTERN, Aim())


def _with(aim: Aim, predictor: Predictor = Predictor.MEDIAN3) -> bytes:
    sequence = header(64, 48, profile="single", references=3, predictor=predictor)
    return aimed(f"tool {predictor.name}", sequence, _PATTERN, aim)


def _motion_predictors() -> bytes:
    """A sequence without prediction of vectors and times, one by the median of five, one linear."""
    return b"".join(_with(Aim(), each) for each in Predictor if each != Predictor.MEDIAN3)


def _codebooks() -> bytes:
    """A sequence with separate codebooks and one with a joint one, both with escapes."""
    return b"".join(_with(Aim((StateRule.NONE, joint))) for joint in (False, True))


def _finite_state() -> bytes:
    """Each state rule, with separate and then with joint codebooks."""
    return b"".join(_with(Aim(books)) for books in EVERY_BOOKS if books[0] != StateRule.NONE)


RECIPES = [
    Recipe.of(_long_term_memory),
    *(Recipe.of(each, "single") for each in (_motion_predictors, _codebooks, _finite_state)),
]
