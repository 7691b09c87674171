"""What the shape of a difference suggests. Each clue is a measurement, not a proof."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import comb

import numpy as np
from numpy.typing import NDArray

from sbvc.decoder.output import digest
from sbvc.decoder.stages import Finished, Stage
from sbvc.decoder.subband import Subband
from sbvc.syntax.elements import SequenceHeader
from sbvc.tools.arrays import Ints, Mask, Planes
from sbvc.tools.filter_bank import BANDS
from sbvc.tools.grid import MACROBLOCK, Grid
from sbvc.tools.motion import MacroblockType
from sbvc.tools.samples import SUBBAND
from sbvc.tools.transform import forward_dct
from sbvc.video.picture import PLANE_NAMES
from sbvc_conformance.locating.outputs import Mismatch
from sbvc_conformance.locating.sites import Syntax

#: The share of the difference's energy from which one band or frequency is said to hold it.
_DOMINANT = 0.85
#: A kind of macroblock is named if chance would confine the difference to it less often.
_CHANCE = 0.01
#: A macroblock with less than this share of another's energy may only border on a fault.
_SPILL = 0.25
#: Each high-pass of 10.2 has gain 2, which would make its band look more wrong than it is.
_BAND_GAINS = 1 << np.sum(BANDS, axis=1)


@dataclass(frozen=True)
class Clue:
    text: str
    clauses: tuple[str, ...] = ()


def output_clues(mismatch: Mismatch, digests: dict[bytes, int]) -> Iterator[Clue]:
    """Mistakes that move right samples to a wrong place."""
    expected, found = mismatch.expected, mismatch.found
    if (md5 := digest(found)) in digests:
        yield Clue(f"it equals picture {digests[md5]} of the right output", ("3.4", "11.6"))
    elif len(found) == 3 and all(map(np.array_equal, expected, (found[0], found[2], found[1]))):
        yield Clue("Cb and Cr have changed places", ("11.6",))


def sample_clues(differences: Planes) -> Iterator[Clue]:
    wrong = [name for name, plane in zip(PLANE_NAMES, differences, strict=False) if plane.any()]
    if len(wrong) < len(differences):
        yield Clue(f"only {' and '.join(wrong)} {'differs' if len(wrong) == 1 else 'differ'}")
    values = np.concatenate([plane[plane != 0] for plane in differences])
    if np.abs(values).max() == 1:
        way = {1: "too high", -1: "too low", 0: "off"}[int(values.min() + values.max()) // 2]
        yield Clue(f"every wrong sample is {way} by 1, as from a wrong rounding", ("2.2",))


def clipping_clues(mismatch: Mismatch) -> Iterator[Clue]:
    pairs = zip(mismatch.expected, mismatch.own, strict=True)
    due = np.concatenate([expected[expected != found] for expected, found in pairs])
    if np.isin(due, (0, 255)).all():
        yield Clue("every wrong sample should be 0 or 255, as after a clip", ("10.3", "11.6"))


def signal_clues(picture: Finished, stages: dict[str, Stage], found: Planes) -> Iterator[Clue]:
    """Analyse the difference as an encoder would: into bands, blocks and frequencies."""
    assert picture.planes is not None
    syntax = Syntax(stages)
    bands = _band_differences(picture, syntax.grid, found)
    energies = np.square(bands, dtype=np.int64).sum(axis=(2, 3))
    if not energies.any():
        return
    energies = energies / np.square(_BAND_GAINS[: len(bands), None])
    # With every other line unseen, or in a profile without a DCT, frequencies mislead.
    if not picture.sequence.field_rate and picture.sequence.lattice_bank is None:
        yield from _frequency_clues(bands, energies.sum(axis=1) / energies.sum())
    by_macroblock = np.bincount(syntax.grid.macroblock_of_block, energies.sum(axis=0))
    yield from _macroblock_clues(by_macroblock, syntax, picture.sequence)


def _frequency_clues(bands: Ints, shares: NDArray[np.float64]) -> Iterator[Clue]:
    band = int(shares.argmax())
    if len(bands) > 1:
        listed = ", ".join(f"{share:.0%}" for share in shares)
        text = f"bands 0 to {len(bands) - 1} hold {listed} of the difference's energy"
        if shares[0] >= _DOMINANT:
            yield Clue(f"{text}: check --layer base and base-refined first", ("11.4",))
        elif shares[0] <= 1 - _DOMINANT and np.abs(bands).max() > 8:
            yield Clue(f"{text}: the low band is probably right", ("10.4", "11.5"))
        else:
            yield Clue(text)
    spectrum = np.square(forward_dct(bands[band], SUBBAND.fraction_bits), dtype=np.int64).sum(0)
    if shares[band] >= _DOMINANT and spectrum.max() >= _DOMINANT * spectrum.sum() > 0:
        j, i = divmod(int(spectrum.argmax()), 8)
        share = spectrum.max() / spectrum.sum()
        text = f"frequency j {j}, i {i} holds {share:.0%} of the difference in band {band}"
        yield Clue(text, ("7.3", "7.4") if band == j == i == 0 else ("7.1", "7.3", "7.5"))


def _band_differences(picture: Finished, grid: Grid, found: Planes) -> Ints:
    """(bands, blocks, 8, 8) in subband samples. A picture that is not synthesised is one band."""
    expected = picture.planes or ()
    if len(found[0]) > MACROBLOCK * grid.rows:
        to_bands = Subband(picture.sequence).to_bands
        return to_bands(found).astype(np.int32) - to_bands(expected)
    return (grid.split(found).astype(np.int32) - grid.split(expected))[None] << 2


def _macroblock_clues(energies: Ints, syntax: Syntax, sequence: SequenceHeader) -> Iterator[Clue]:
    total = len(energies)
    for kind, members, clauses in _kinds(syntax, sequence):
        # The macroblocks that are far worse than every one of another kind.
        count = int((_SPILL * energies > energies[~members].max(initial=0)).sum())
        size = int(members.sum())
        if 2 * size <= total and comb(size, count) / comb(total, count) < _CHANCE:
            text = f"the worst macroblocks ({count} of {total}) are all among the {size} {kind}"
            yield Clue(text, clauses)


def _kinds_of_residual(
    syntax: Syntax, sequence: SequenceHeader
) -> Iterator[tuple[str, Mask, tuple[str, ...]]]:
    yield "that blend", syntax.blends, ("11.11" if sequence.profile == "pyramid" else "11.8",)
    coefficients = [
        s.layout.flat() for n, s in syntax.stages.items() if n.startswith("coefficients")
    ]
    coded = np.any(coefficients, axis=0).reshape(-1, 64).any(axis=1)
    has_residual = np.bincount(syntax.grid.macroblock_of_block, coded) > 0
    yield "that have coefficients", has_residual, ("6.7", "7.3", "8.1")
    yield "that have no coefficients", ~has_residual, ("11.3",)
    yield "whose quantiser is not the first", syntax.quantisers != syntax.quantisers[0], ("5.5",)


def _kinds(syntax: Syntax, sequence: SequenceHeader) -> Iterator[tuple[str, Mask, tuple[str, ...]]]:
    """Kinds of macroblock, each with its members and the clauses that set it apart."""
    grid, intra = syntax.grid, (syntax.types == MacroblockType.INTRA).all(axis=1)
    has_blocks = sequence.lattice_bank is None
    unpredicted = ("7.3", "7.4", "11.3") if has_blocks else ("11.13",)
    for each in MacroblockType:
        clauses = unpredicted if each == MacroblockType.INTRA else ("5.4", "9.1", "9.2")
        yield f"of type {each.name}", (syntax.types == each).any(axis=1), clauses
    yield "that are not INTRA", ~intra, ("7.3", "9.3") if has_blocks else ("9.3",)
    if has_blocks:
        yield from _kinds_of_residual(syntax, sequence)
    at_edge = np.ones(grid.shape, bool)
    at_edge[1:-1, 1:-1] = False
    yield "at the picture's edge", at_edge.ravel(), ("2.4", "9.3", "10.1" if has_blocks else "13.2")
    if syntax.hypotheses:
        cells = np.concatenate(syntax.hypotheses, axis=1).reshape(len(intra), -1, 3)
        vectors = cells[..., 1:]
        # The loop with the most vector units to a sample: in the subband profile, the low band's.
        fractions = vectors % (2 << sequence.quarter_sample << (sequence.profile == "subband"))
        yield "with a fractional vector", fractions.max(axis=(1, 2)) > 0, ("9.3",)
        yield "with a negative vector component", vectors.min(axis=(1, 2)) < 0, ("2.2", "9.3")
        if len(syntax.hypotheses) == 1:
            yield "that use an older reference", cells[..., 0].max(axis=1) > 0, ("5.4", "11.2")
