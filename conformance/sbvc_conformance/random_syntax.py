"""Legal syntax drawn at random, which no sensible encoder would write."""

from dataclasses import dataclass, replace
from itertools import starmap

import numpy as np

from sbvc.syntax.band_levels import CodedBand
from sbvc.syntax.elements import LayerSyntax, PictureSyntax, SequenceHeader
from sbvc.syntax.layer import coverage_of
from sbvc.syntax.levels import Coverage
from sbvc.tools.arrays import Ints
from sbvc.tools.band_prediction import differences_of
from sbvc.tools.band_split import fraction_bits
from sbvc.tools.bit_planes import Levels
from sbvc.tools.dc_prediction import dc_differences
from sbvc.tools.grid import Grid
from sbvc.tools.interpolation import Interpolation
from sbvc.tools.motion import VECTOR_COUNTS, Macroblocks, MacroblockType
from sbvc.tools.picture_order import PictureType
from sbvc_conformance.assembly import Place, assemble, lay_out
from sbvc_conformance.draws import Draws
from sbvc_conformance.random_bands import with_thresholds


@dataclass(frozen=True)
class Style:
    """What is drawn. The defaults use every tool, at values that seldom saturate a sample."""

    types: tuple[MacroblockType, ...] = tuple(MacroblockType)
    largest_difference: int = 15
    #: Vector differences are multiples of this.
    vector_step: int = 1
    qp: tuple[int, int] = (8, 24)
    qp_changes: float = 0.3
    largest_dc: int = 100
    largest_level: int = 12
    #: The chance that a block of the base and of the enhancement layer has levels, and that a
    #: level of such a block is not zero. A band of the filterbank profile counts as a low block.
    low_blocks: float = 0.7
    high_blocks: float = 0.4
    density: float = 0.15
    blends: float = 0.5
    #: Whether the base levels are split between the layers, and the enhancement layer cut.
    splits: bool = True
    truncates: bool = True
    interpolations: tuple[Interpolation, ...] = tuple(Interpolation)


def _macroblocks(
    draws: Draws, style: Style, cells: tuple[int, int], kind: PictureType, references: int
) -> Macroblocks:
    if kind == PictureType.I:
        return Macroblocks.all_intra(cells)
    allowed = [each for each in style.types if kind == PictureType.B or not VECTOR_COUNTS[1, each]]
    allowed = allowed or [MacroblockType.FORWARD]
    types = np.array(allowed)[draws.integers(0, len(allowed) - 1, cells)]
    counts = VECTOR_COUNTS[:kind, types, None, None, None]
    shape = (kind, *cells, 2, 2, 2)
    drawn = style.vector_step * draws.signed(style.largest_difference, shape)
    drawn *= draws.chance(0.85, shape) & (counts > 0)
    differences = np.where(counts == 4, drawn, drawn[..., :1, :1, :])
    reach = (references - 1) * (kind == PictureType.P)
    times = draws.integers(-reach, reach, cells) * (VECTOR_COUNTS[0, types] > 0)
    return Macroblocks(types, differences, times)


def _quantisers(draws: Draws, style: Style, grid: Grid) -> Ints:
    count = grid.rows * grid.columns
    last_change = np.maximum.accumulate(np.arange(count) * draws.chance(style.qp_changes, (count,)))
    qp: Ints = draws.integers(*style.qp, (count,))[last_change].reshape(grid.shape)
    return qp


def _levels(draws: Draws, style: Style, coverage: Coverage, coded_blocks: float) -> Levels:
    shape = len(coverage.coded), 64
    coded = coverage.coded & draws.chance(coded_blocks, shape[:1])
    values = draws.signed(style.largest_level, shape)
    values *= coded[:, None] & draws.chance(style.density, shape)
    values[coverage.own_dc, 0] = 0
    return Levels.whole(values.reshape(coverage.bands, -1, 64))


def _cut(draws: Draws, levels: Levels, grid: Grid, chance: float) -> Levels:
    cut = draws.integer(levels.cut, levels.deepest_cut) * int(draws.chance(chance, (1,))[0])
    return levels.cut_at(cut, grid)


def _layer(
    draws: Draws,
    style: Style,
    sequence: SequenceHeader,
    kind: PictureType,
    base: LayerSyntax | None = None,
) -> LayerSyntax:
    """The base layer, or given that the other one, with whole levels."""
    parts = sequence.enhancement_layer if base else sequence.base_layer
    assert parts is not None
    grid, dc = parts.grid, np.zeros(parts.grid.block_count, np.int64)
    if base and not parts.macroblocks:
        macroblocks = base.macroblocks
    else:
        macroblocks = _macroblocks(draws, style, parts.macroblock_shape, kind, sequence.references)
    blends = draws.chance(style.blends * parts.blends, grid.shape)
    qp = base.qp if base and not parts.quantisers else _quantisers(draws, style, grid)
    coverage = coverage_of(parts, macroblocks, blends)
    if parts.macroblocks:
        wanted = draws.integers(-style.largest_dc, style.largest_dc, dc.shape)
        dc = dc_differences(wanted, coverage.own_dc, grid)
    levels = _levels(draws, style, coverage, style.high_blocks if base else style.low_blocks)
    filters = style.interpolations if parts.interpolation else (Interpolation.BILINEAR,)
    return LayerSyntax(macroblocks, blends, qp, dc, levels, draws.choice(filters))


def _layer_of_bands(
    draws: Draws, style: Style, sequence: SequenceHeader, kind: PictureType
) -> LayerSyntax:
    """The only layer of the filterbank profile."""
    bank, qp = sequence.lattice_bank, draws.integer(*style.qp)
    assert bank is not None

    def band(index: int, shape: tuple[int, int]) -> CodedBand:
        levels = draws.signed(style.largest_level, shape) * draws.chance(style.density, shape)
        levels *= draws.chance(style.low_blocks, (1,))
        if index == 0 and kind == PictureType.I:
            # The band's gain depends on the lattices, so grey is analysed to find it.
            grey = np.full(np.multiply(shape, bank.decimations[0]), 128 << fraction_bits(qp))
            wanted = 128 + draws.integers(-style.largest_dc, style.largest_dc, shape)
            levels = differences_of(bank.analyse(grey)[0] * wanted // (128 * bank.steps(qp)[0]))
        return with_thresholds(draws, levels)

    planes = map(bank.band_shapes, sequence.coded_format("full").plane_shapes)
    bands = tuple(tuple(starmap(band, enumerate(shapes))) for shapes in planes)
    cells = sequence.base_layer.macroblock_shape
    macroblocks = _macroblocks(draws, style, cells, kind, sequence.references)
    return LayerSyntax.of_bands(macroblocks, qp, bands, draws.choice(style.interpolations))


def random_picture(
    draws: Draws, style: Style, sequence: SequenceHeader, place: Place
) -> PictureSyntax:
    if place.header.type == PictureType.SKIPPED:
        return PictureSyntax(place.header)
    if sequence.lattice_bank is not None:
        base = _layer_of_bands(draws, style, sequence, place.header.type)
        return PictureSyntax(place.header, base)
    if sequence.run_level:
        style = replace(style, splits=False, truncates=False)
    grid, parts = sequence.base_layer.grid, sequence.enhancement_layer
    whole = _layer(draws, style, sequence, place.header.type)
    refined = _cut(draws, whole.levels, grid, 0.3 * (style.splits and style.truncates))
    base = replace(whole, levels=_cut(draws, refined, grid, 0.8 * style.splits))
    if parts is None or not sequence.has_enhancement:
        return PictureSyntax(place.header, base)
    enhancement = _layer(draws, style, sequence, place.header.type, base)
    levels = _cut(draws, enhancement.levels, parts.grid, 0.3 * style.truncates)
    return PictureSyntax(place.header, base, replace(enhancement, levels=levels), refined)


def random_pictures(
    seed: int | str, sequence: SequenceHeader, pattern: str, style: Style, first: int = 0
) -> list[tuple[Place, PictureSyntax]]:
    """In coding order, pictures of the types in `pattern`, as `lay_out` reads it."""
    draws = Draws(seed)
    places = lay_out(sequence, pattern, first)
    return [(place, random_picture(draws, style, sequence, place)) for place in places]


def random_sequence(
    seed: int | str, sequence: SequenceHeader, pattern: str, style: Style, first: int = 0
) -> bytes:
    """The stream of `random_pictures`."""
    return assemble(sequence, random_pictures(seed, sequence, pattern, style, first))
