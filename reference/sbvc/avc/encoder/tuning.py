"""The constants of the decisions, tuned on bus, foreman and carphone (annex L)."""

from dataclasses import dataclass

from sbvc.avc.encoder.order import is_reference
from sbvc.tools.picture_order import PictureType, Slot


@dataclass(frozen=True)
class Role:
    """How a picture is coded, by how much later ones depend on it."""

    name: str
    #: From the QP of P pictures.
    qp_offset: int
    #: The squared error that a bit is worth, in squared quantiser steps.
    multiplier: float
    #: In the base layer of two, it is worth so many times as much.
    base_factor: float


INTRA = Role("intra", -3, 0.11, 1.5)
PREDICTED = Role("predicted", 0, 0.11, 3.0)
REFERENCE_B = Role("reference B", 2, 0.11, 4.0)
LEAF_B = Role("leaf B", 3, 0.115, 4.0)
#: The Hadamard error that a bit is worth, in square roots of the squared error that it is worth.
MOTION_FACTOR = 2.0


@dataclass(frozen=True)
class Effort:
    """How hard a preset searches."""

    #: Of refinement by quarter samples.
    rounds: int
    #: Intra modes are tried where their estimated error is below so many times the inter one.
    intra_margin: float
    #: Whether the first picture of each role is coded on trial, to learn what bins cost.
    rehearses: bool


EFFORTS = {"paper": Effort(1, 1.0, False), "best": Effort(2, 2.0, True)}


def role_of(slot: Slot) -> Role:
    if slot.type == PictureType.B:
        return REFERENCE_B if is_reference(slot) else LEAF_B
    return INTRA if slot.type == PictureType.I else PREDICTED
