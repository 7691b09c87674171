"""The limits of the filterbank profile: splits, lattices, levels, marks, steps and formats.

A sample that is clipped hides how it came about. So extreme levels are those of an analysed
picture, which only exact arithmetic brings back into range.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from sbvc.syntax.band_levels import CLASS_STARTS, SUFFIX_WIDTHS, CodedBand
from sbvc.syntax.elements import LAYERS
from sbvc.tools.band_split import LOSSLESS, LatticeBank
from sbvc.tools.lattice import MAX_STAGES, Lattice, Stage
from sbvc.tools.picture_order import PictureType
from sbvc_conformance.draws import Draws
from sbvc_conformance.editing import u, ue, with_bits, with_digests
from sbvc_conformance.families.band_shaping import (
    HAAR,
    PROFILE,
    after_grey,
    banked,
    levels_of,
    showing,
    weighted,
)
from sbvc_conformance.random_bands import drawn_bank, halves, quarters, with_thresholds
from sbvc_conformance.random_syntax import Style, random_sequence
from sbvc_conformance.vector import Recipe

#: 256 bands, and the two deepest cascades.
FULLEST = quarters(*[quarters()] * 16)
DEEPEST = halves(halves(halves(halves(halves())))), quarters((), halves((), (), quarters()))
_MIXED = halves((), quarters(), halves(), halves((), (), (), halves()))


def _noise(draws: Draws, bank: LatticeBank, width: int, height: int) -> bytes:
    return showing(banked(bank, width, height), [draws.integers(0, 255, (height, width))])


def _filterbank_splits() -> bytes:
    """Cascades of both lattices to the greatest depth, splits of high bands, and 256 bands."""
    draws = Draws("splits")
    sizes = (33, 65), (64, 31), (21, 27), (16, 17)
    return b"".join(
        _noise(draws, drawn_bank(draws, split), *size)
        for split, size in zip((*DEEPEST, _MIXED, FULLEST), sizes, strict=True)
    )


def _filterbank_lattices() -> bytes:
    """From 1 to 8 stages with reversals, and coefficients at their limits, which wrap 32 bits."""
    draws, split = Draws("lattices"), halves(quarters())
    banks = [
        drawn_bank(draws, split, (count, MAX_STAGES + 1 - count), 511)
        for count in range(1, MAX_STAGES + 1)
    ]
    for cross, shear in ((-512, 2047), (511, -2048)):
        two, four = Stage(cross), Stage(cross, shears=(shear, -1 - shear, shear))
        lattices = Lattice(2, (two,) * MAX_STAGES), Lattice(4, (four,) * MAX_STAGES)
        banks.append(replace(banks[0], lattices=lattices))
    return b"".join(_noise(draws, bank, 24, 16) for bank in banks)


def _every_class() -> bytes:
    """One column, in which the padding beside each sample makes up for a huge difference."""
    draws, spans = Draws("classes"), 1 << SUFFIX_WIDTHS
    suffixes = np.stack([0 * spans, spans - 1, draws.integers(0, 1 << 30, spans.shape) % spans])
    wanted = (CLASS_STARTS + suffixes).reshape(-1, 1)
    wanted *= draws.signed(1, wanted.shape)
    shown = draws.integers(-100, 100, wanted.shape)
    error = np.hstack([shown, shown - wanted]).repeat(2, axis=0)
    low, _, *others = levels_of(HAAR, error, LOSSLESS, PictureType.P)
    bands = [CodedBand(each) for each in (low, wanted, *others)]
    return after_grey(banked(HAAR, 1, len(error)), bands, qp=LOSSLESS)


def _steps() -> bytes:
    """Weights of 0 and 65535, steps that round at a half, and products that wrap."""
    draws, streams = Draws("steps"), []
    for weights, qp in (((0, 15, 48, 80), 2), ((65535, 32767, 1, 40000), 255)):
        bank = weighted(HAAR, *weights)
        # A step's odd part has an inverse modulo 2**32, whose multiples give small coefficients.
        factors = [pow(step // (step & -step), -1, 1 << 32) for step in bank.steps(qp)]
        levels = (draws.integers(-300, 300, (4, 4)) * each for each in factors)
        bands = [CodedBand(each.astype(np.int32)) for each in levels]
        streams.append(after_grey(banked(bank, 8, 8), bands, qp=qp))
    return b"".join(streams)


def _wrapping_sum(qp: int) -> bytes:
    """Errors just below 2**31, on either side of where (11-8) wraps from white to black."""
    errors = (1 << 31) - np.array([[1, 8, 9], [128, 129, 1 << 16]])
    bands = [CodedBand(errors, (1 << 31, (1 << 32) - 2)), *[CodedBand(0 * errors)] * 3]
    return after_grey(banked(weighted(HAAR, 0), 6, 4), bands, qp=qp)


def _filterbank_levels() -> bytes:
    """Both ends of every class of magnitudes, extreme steps and thresholds, and sums that wrap."""
    return _every_class() + _steps() + _wrapping_sum(LOSSLESS) + _wrapping_sum(2)


def with_marks(bits: str, side: int = 4) -> bytes:
    """A P picture whose lowest band, of `side` x `side` levels, has `bits` after its thresholds."""
    empty = [CodedBand(np.zeros((side, side), np.int32))] * 4
    stream = after_grey(banked(HAAR, 2 * side, 2 * side), empty)
    return with_bits(stream, 2, "band_coded", u(1, 1) + u(2, 0) + bits)


def _filterbank_marks() -> bytes:
    """Groups of every density and method, some longer than they need be; and their contexts."""
    draws, pictures = Draws("marks"), []
    for percents in ((1, 3, 8, 20), (30, 37, 50, 63), (75, 90, 98, 100)):
        levels = (draws.chance(n / 100, (11, 13)) * draws.signed(2, (11, 13)) for n in percents)
        pictures.append([CodedBand(each) for each in levels])
    bank = weighted(drawn_bank(draws, _MIXED), 30)
    busy = [
        [
            with_thresholds(draws, draws.signed(31, shape) * draws.chance(0.6, shape))
            for shape in bank.band_shapes((32, 32))
        ]
        for _ in range(2)
    ]
    none, signs = u(1, 1) + ue(0), u(16, 0x9C53)
    wasteful = (
        none,  # A coded band without levels.
        u(1, 1) + ue(16) + "1" * 16 + none + signs,  # Runs of 0, whose divisor is raised to 1.
        u(3, 3) + ue(16) + "1" * 16,  # The same, inverted.
        u(3, 1) + "1111" * 6 + none + signs,  # The last triple sets marks beyond the group.
    )
    return (
        after_grey(banked(HAAR, 26, 22), *pictures, qp=7)
        + after_grey(banked(bank, 32, 32), *busy)
        + b"".join(map(with_marks, wasteful))
    )


def _filterbank_formats() -> bytes:
    """Sizes from 1x1, each chroma format and flag, odd and unpaired fields, repeats and digests."""
    sized = partial(banked, drawn_bank(Draws("formats"), halves(halves())))
    fields = partial(sized, field_rate=True, references=2)
    mild = Style(largest_level=4, largest_dc=50)
    far, lossless = replace(mild, largest_difference=4095), replace(mild, qp=(1, 1))
    unused = {"run_level": True, "uniform_steps": True, "flat_matrices": True, "hierarchical": True}
    sequences = (
        (sized(1, 1, "420jpeg", **unused), "IP", mild),
        (sized(33, 35, "420mpeg2", quarter_sample=True, base_overlap=True), "IPSP", mild),
        (sized(47, 17, "422", field_order="top-first", references=3), "IPPP", lossless),
        (sized(40, 24, quarter_sample=True, full_overlap=False), "IP", far),
        (sized(17, 19, "444"), "IP", Style(largest_level=500, qp=(200, 255))),
        (fields(34, 21, "420jpeg", field_order="bottom-first", base_overlap=True), "IPPSP", mild),
        (fields(19, 35, "422", field_order="top-first", quarter_sample=True), "IPPI", mild),
        (fields(17, 18, "420paldv", field_order="top-first"), "IPP", far),
        (fields(1, 1, "444", field_order="bottom-first"), "IP", mild),
    )
    return b"".join(
        with_digests(random_sequence(f"bands {index}", *each), LAYERS[: 1 + index % 3])
        for index, each in enumerate(sequences)
    )


RECIPES = [
    Recipe.of(each, PROFILE)
    for each in (
        _filterbank_splits,
        _filterbank_lattices,
        _filterbank_levels,
        _filterbank_marks,
        _filterbank_formats,
    )
]
