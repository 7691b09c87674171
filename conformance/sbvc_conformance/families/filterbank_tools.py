"""The filterbank profile, a step at a time."""

from dataclasses import replace

import numpy as np

from sbvc.syntax.elements import SequenceHeader
from sbvc.tools.arrays import Ints
from sbvc_conformance.draws import Draws
from sbvc_conformance.families.band_shaping import PROFILE, banked, showing, weighted
from sbvc_conformance.families.tools import MOVING, SIZE
from sbvc_conformance.random_bands import drawn_bank, halves, quarters
from sbvc_conformance.random_syntax import random_sequence
from sbvc_conformance.vector import Recipe

_WAVELET = drawn_bank(Draws("wavelet"), halves(halves(halves())))
_UNIFORM = drawn_bank(Draws("uniform"), quarters())
_SIZE = SIZE.width, SIZE.height, SIZE.chroma


def _scene(sequence: SequenceHeader) -> list[Ints]:
    """A slope with a noisy disc on it, whose levels cluster as those of a real picture do."""
    draws, planes = Draws("scene"), []
    for height, width in sequence.format.plane_shapes:
        y, x = np.indices((height, width))
        disc = (2 * y - height) ** 2 + (2 * x - width) ** 2 < height**2 // 2
        planes.append(30 + x + y + disc * draws.integers(20, 60, y.shape))
    return planes


def _filterbank_lossless() -> bytes:
    """An I picture in the 10 bands of the wavelet split, with every step 1."""
    sequence = banked(_WAVELET, *_SIZE)
    return showing(sequence, _scene(sequence))


def _filterbank_intra() -> bytes:
    """An I picture in the 16 bands of a four-band lattice, with steps that differ by band."""
    sequence = banked(weighted(_UNIFORM, 256, 500, 700, 1000, 600), *_SIZE)
    return showing(sequence, _scene(sequence), qp=9)


def _filterbank_motion() -> bytes:
    """P pictures with half-sample vectors and every macroblock type, in 16 cascaded bands."""
    bank = drawn_bank(Draws("cascaded"), halves(*[halves()] * 4))
    return random_sequence("motion", banked(bank, *_SIZE), "IPPP", replace(MOVING, low_blocks=0.5))


def _filterbank_fields() -> bytes:
    """Fields, top one first, that are predicted from either of the two before."""
    sequence = banked(_UNIFORM, *_SIZE, field_order="top-first", field_rate=True, references=2)
    return random_sequence("fields", sequence, "IPPP", replace(MOVING, low_blocks=0.5))


RECIPES = [
    Recipe.of(each, PROFILE)
    for each in (_filterbank_lossless, _filterbank_intra, _filterbank_motion, _filterbank_fields)
]
