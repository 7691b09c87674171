"""Vectors that go through the tables: every codeword, weight, phase and rank."""

from dataclasses import replace

import numpy as np

from sbvc.syntax.elements import SequenceHeader
from sbvc.syntax.groups import CLASS_STARTS, SUFFIX_WIDTHS
from sbvc.syntax.macroblocks import SIZES
from sbvc.tools.arrays import Ints
from sbvc.tools.bit_planes import CUTS_PER_PLANE, Levels
from sbvc.tools.interpolation import Interpolation
from sbvc.tools.motion import VECTOR_COUNTS, Macroblocks, MacroblockType
from sbvc_conformance.assembly import assemble, lay_out
from sbvc_conformance.draws import Draws
from sbvc_conformance.random_syntax import Style, random_pictures
from sbvc_conformance.shaping import blank, changed, flat, header, moving_by
from sbvc_conformance.vector import Recipe

TABLES = range(8)
_TEXTURED = Style(largest_level=3, qp=(30, 50), largest_dc=30, splits=False, truncates=False)


def _run_and_number_codes() -> bytes:
    """Every legal codeword of the default tables of runs and numbers, a table to a picture."""
    sequence = header(352, 16, "mono")
    grid, draws, pictures = sequence.base_layer.grid, Draws("runs"), []
    single = np.eye(64, dtype=np.int64)
    high = np.zeros((3 * grid.block_count, 64), np.int64)
    high[:127] = np.concatenate([single, single[:-1] + single[1:]])
    qp = np.full(grid.shape, 80)
    qp[0, 0] = 8
    for table, place in zip(TABLES, lay_out(sequence, "I" * len(TABLES)), strict=True):
        classes = np.resize(np.arange(len(CLASS_STARTS)), grid.block_count)
        suffixes = draws.integers(0, 1023, classes.shape) % (1 << SUFFIX_WIDTHS[classes])
        numbers = CLASS_STARTS[classes] + suffixes
        signs = np.where(draws.chance(0.5, high.shape), -1, 1)
        pictures.append(
            flat(
                grid,
                replace(place, table_index=table),
                qp=qp,
                dc_differences=np.where(numbers & 1, -(numbers >> 1) - 1, numbers >> 1),
                high=Levels.whole((high * signs).reshape(3, -1, 64)),
            )
        )
    return assemble(sequence, pictures)


def _every_size(draws: Draws, shape: tuple[int, int]) -> Macroblocks:
    """Macroblocks of every type, whose differences have every pair of sizes."""
    types = np.full(shape, MacroblockType.BOTH_SPLIT)
    types.flat[: len(MacroblockType)] = list(MacroblockType)
    counts = VECTOR_COUNTS[:, types, None, None]
    sent = np.arange(4).reshape(2, 2) < counts
    sizes = np.stack(np.divmod(np.arange(sent.sum()) % SIZES**2, SIZES), axis=-1)
    least = 1 << sizes >> 1
    magnitudes = least + draws.integers(0, 4095, sizes.shape) % np.maximum(least, 1)
    differences = np.zeros((*sent.shape, 2), np.int64)
    differences[sent] = np.where(draws.chance(0.5, sizes.shape), -magnitudes, magnitudes)
    differences = np.where(counts[..., None] == 4, differences, differences[..., :1, :1, :])
    return Macroblocks(types, differences, np.zeros(shape, np.int64))


def _vector_and_type_codes() -> bytes:
    """Every codeword of the default tables of vectors and types, a table to a B picture."""
    sequence = header(960, 8, "mono", full_overlap=False)
    pattern, draws = f"I{'B' * len(TABLES)}P", Draws("sizes")
    pictures = random_pictures("sizes", sequence, pattern, _TEXTURED)[:2]
    for table, place in zip(TABLES, list(lay_out(sequence, pattern))[2:], strict=True):
        macroblocks = _every_size(draws, sequence.base_layer.grid.shape)
        pictures.append(
            flat(
                sequence.base_layer.grid, replace(place, table_index=table), macroblocks=macroblocks
            )
        )
    return assemble(sequence, pictures)


def every_weight(sequence: SequenceHeader) -> bytes:
    """For a base layer of 64 blocks: each weight in one, large enough to show an error."""
    grid, pictures = sequence.base_layer.grid, []
    for kind, place in enumerate(lay_out(sequence, "IP")):
        values: Ints = np.eye(64, dtype=np.int64) * (1500 // sequence.weights[:, kind, None])
        values[0, 0, 0] *= kind
        values *= 1 - 2 * kind
        dc = 20 * (1 - kind) * (np.arange(grid.block_count) == 0)
        low = Levels.whole(values[:1])
        high = Levels.whole(values[1:] // 2) if len(values) > 1 else None
        qp = np.full(grid.shape, 4)
        pictures.append(blank(sequence, place, levels=low, high=high, qp=qp, dc_differences=dc))
    return assemble(sequence, pictures)


def _weights() -> bytes:
    """Every scan position and weight alone in a block: those of SUB, and then the flat ones."""
    return b"".join(
        every_weight(header(128, 128, "mono", flat_matrices=on)) for on in (False, True)
    )


def _phases() -> bytes:
    """Every pair of phases, to the eighths of the low band, with each interpolation filter."""
    sequence = header(128, 128, quarter_sample=True, full_overlap=False)
    pictures = random_pictures("phases", sequence, "I", _TEXTURED)
    phases = np.indices((8, 8)).transpose(1, 2, 0).reshape(1, 4, 4, 2, 2, 2)
    for interpolation, place in zip(
        Interpolation, list(lay_out(sequence, "IPPP"))[1:], strict=True
    ):
        vectors = phases + 8 * Draws(interpolation.name).integers(-2, 1, phases.shape)
        pictures.append(
            flat(
                sequence.base_layer.grid,
                place,
                macroblocks=moving_by(vectors),
                interpolation=interpolation,
            )
        )
    return assemble(sequence, pictures)


def _cuts() -> bytes:
    """Each sixteenth of a cut over macroblocks of every rank, and cuts that leave nothing."""
    sequence = header(104, 104, "mono")
    grid, style = (
        sequence.base_layer.grid,
        replace(_TEXTURED, low_blocks=1, high_blocks=0.3, qp=(20, 30)),
    )
    pictures = random_pictures("cuts", sequence, "I" * 6, replace(style, largest_level=7))
    for index, (place, picture) in enumerate(pictures):
        assert picture.base is not None
        assert picture.enhancement is not None
        cut = 3 * index + 1
        refined = picture.base.levels.cut_at(cut, grid)
        base = refined.cut_at(CUTS_PER_PLANE + cut + 1 if index < 5 else refined.deepest_cut, grid)
        high = picture.enhancement.levels
        high = high.cut_at(cut + 2 if index < 5 else high.deepest_cut, grid)
        pictures[index] = changed((place, picture), levels=base, refined=refined, high=high)
    return assemble(sequence, pictures)


RECIPES = [
    *map(Recipe.of, (_run_and_number_codes, _vector_and_type_codes, _weights, _phases, _cuts))
]
