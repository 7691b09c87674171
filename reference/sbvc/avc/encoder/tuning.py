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


INTRA = Role("intra", -3, 0.085)
PREDICTED = Role("predicted", 0, 0.11)
REFERENCE_B = Role("reference B", 3, 0.15)
LEAF_B = Role("leaf B", 5, 0.2)
#: The base layer's multiplier is so many times that of the same picture at full size.
BASE_FACTOR = 1.5
#: The Hadamard error that a bit is worth, in square roots of the squared error that it is worth.
MOTION_FACTOR = 2.0


@dataclass(frozen=True)
class Effort:
    """How hard a preset searches."""

    #: Of refinement by quarter samples.
    rounds: int
    #: Intra modes are tried where their estimated error is below so many times the inter one.
    intra_margin: float


EFFORTS = {"paper": Effort(1, 1.2), "best": Effort(3, 2.0)}


def role_of(slot: Slot) -> Role:
    if slot.type == PictureType.B:
        return REFERENCE_B if is_reference(slot) else LEAF_B
    return INTRA if slot.type == PictureType.I else PREDICTED
