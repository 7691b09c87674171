"""The syntax of a stream as plain data: what the parser gives and the writer takes."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from sbvc.bits.huffman import HuffmanCode
from sbvc.marks import implements
from sbvc.syntax.band_levels import CodedBand
from sbvc.syntax.code_tables import CodeTables, with_transmitted
from sbvc.syntax.codebooks import Codebooks, StateRule
from sbvc.tools.arrays import Ints, Mask
from sbvc.tools.band_split import LatticeBank
from sbvc.tools.bit_planes import Levels
from sbvc.tools.filter_bank import FILTER_BANKS, FilterBank
from sbvc.tools.grid import Grid, grid_for
from sbvc.tools.interpolation import Interpolation
from sbvc.tools.matrices import (
    FLAT_MATRICES,
    FLAT_SUBBAND_MATRICES,
    MPEG2_MATRICES,
    SUBBAND_MATRICES,
    by_band,
)
from sbvc.tools.motion import Macroblocks
from sbvc.tools.motion_prediction import Prediction, Predictor
from sbvc.tools.picture_order import PictureType
from sbvc.video.picture import VideoFormat

#: The outputs of a decoder.
LAYERS = ("base", "base-refined", "full")
#: In the order of the syntax element profile.
PROFILES = ("subband", "single", "simulcast", "pyramid", "filterbank")
ALL_LEVELS = 7


@dataclass(frozen=True)
class LayerParts:
    """Which parts a layer of a picture sends (table 4-1). It inherits the rest from the base."""

    grid: Grid
    bands: int = 1
    interpolation: bool = True
    macroblocks: bool = True
    blends: bool = False
    quantisers: bool = True
    fine_motion: bool = False

    @property
    def macroblock_shape(self) -> tuple[int, int]:
        """With fine motion, types and vectors are sent for each quarter of a macroblock."""
        return self.grid.rows << self.fine_motion, self.grid.columns << self.fine_motion


@dataclass(frozen=True, eq=False)
class SequenceHeader:
    """Clause 5.1. `matrices` is None unless they are transmitted."""

    format: VideoFormat
    profile: str = "subband"
    has_base: bool = True
    has_enhancement: bool = True
    top_level: int = ALL_LEVELS
    hierarchical: bool = False
    references: int = 1
    field_rate: bool = False
    second_stage: bool = False
    quarter_sample: bool = False
    fine_motion: bool = False
    base_overlap: bool = False
    full_overlap: bool = True
    run_level: bool = False
    uniform_steps: bool = False
    flat_matrices: bool = False
    filter_bank: FilterBank = FILTER_BANKS["optimised"]
    matrices: Ints | None = None
    transmitted_tables: tuple[HuffmanCode, ...] = ()
    predictor: Predictor = Predictor.MEDIAN3
    predictor_weights: Ints | None = None
    codebooks: Codebooks | None = None
    #: In the filterbank profile, in place of `filter_bank` and `matrices`.
    lattice_bank: LatticeBank | None = None

    @cached_property
    def prediction(self) -> Prediction:
        """How the motion parameters of P pictures are predicted."""
        finite_state = self.codebooks is not None and self.codebooks.rule != StateRule.NONE
        return Prediction(self.predictor, self.predictor_weights, self.references, finite_state)

    @cached_property
    def tables(self) -> CodeTables:
        return with_transmitted(self.transmitted_tables)

    @cached_property
    @implements("7.5")
    def weights(self) -> Ints:
        """(bands, intra and non-intra, 64)."""
        if self.matrices is not None:
            return by_band(self.matrices)
        if self.profile == "subband":
            return by_band(FLAT_SUBBAND_MATRICES if self.flat_matrices else SUBBAND_MATRICES)
        return by_band(FLAT_MATRICES if self.flat_matrices else MPEG2_MATRICES)

    @cached_property
    def base_layer(self) -> LayerParts:
        return LayerParts(_grid_over(self.output_format("base")), fine_motion=self.fine_motion)

    @cached_property
    @implements("4.5")
    def enhancement_layer(self) -> LayerParts | None:
        """None where the base layer is all there is."""
        grid, second = self.base_layer.grid, self.second_stage
        return {
            "subband": LayerParts(
                grid, 3 + second, macroblocks=False, blends=second, quantisers=second
            ),
            "single": LayerParts(grid, interpolation=False, macroblocks=False) if second else None,
            "simulcast": LayerParts(_grid_over(self.format)),
            "pyramid": LayerParts(_grid_over(self.format), blends=True),
            "filterbank": None,
        }[self.profile]

    @property
    def coded_rate(self) -> float:
        """Coded pictures per second."""
        return self.format.pictures_per_second * (1 + self.field_rate)

    def output_count(self, coded: int) -> int:
        """The number of output pictures that so many coded ones give."""
        return (coded + self.field_rate) >> self.field_rate

    @implements("1.1")
    def output_format(self, layer: str) -> VideoFormat:
        is_whole = layer == "full" or self.profile in ("single", "filterbank")
        return self.format if is_whole else self.format.halved()

    @property
    def codes_fields(self) -> bool:
        """Whether a coded picture is one field, and not a de-interlaced picture or a frame."""
        return self.field_rate and self.profile == "filterbank"

    @implements("11.13")
    def coded_format(self, layer: str) -> VideoFormat:
        """The part of a coded picture that is not padding."""
        video = self.output_format(layer)
        return replace(video, height=(video.height + 1) // 2) if self.codes_fields else video


def _grid_over(video: VideoFormat) -> Grid:
    return grid_for(video.height, video.width, video.plane_shifts)


@dataclass(frozen=True)
class PictureHeader:
    """Clause 5.2. `number` is the display number modulo 256."""

    number: int
    type: PictureType
    b_count: int = 0


@dataclass(frozen=True)
class LayerSyntax:
    """One layer of one picture, with the parts that it inherits filled in.

    `blends` and `qp` are (rows, columns). `dc_differences` has an entry for each block, zero
    unless it has a DC level of its own. `levels` are zero where the stream has no place for them.
    The filterbank profile has `bands` in place of both, for each plane.
    """

    macroblocks: Macroblocks
    blends: Mask
    qp: Ints
    dc_differences: Ints
    levels: Levels
    interpolation: Interpolation = Interpolation.BILINEAR
    bands: tuple[tuple[CodedBand, ...], ...] = ()

    @classmethod
    def of_bands(
        cls,
        macroblocks: Macroblocks,
        qp: int,
        bands: tuple[tuple[CodedBand, ...], ...],
        interpolation: Interpolation,
    ) -> "LayerSyntax":
        shape, nothing = macroblocks.types.shape, np.zeros((0, 0, 64), np.int16)
        blends, every_qp = np.zeros(shape, bool), np.full(shape, qp)
        return cls(macroblocks, blends, every_qp, nothing, Levels(nothing, 0), interpolation, bands)


@dataclass(frozen=True)
class PictureSyntax:
    """A whole picture. A skipped one has neither layer.

    `refined` are the base layer's levels as the enhancement packet leaves them; None where it
    leaves them as they are. `digests` maps outputs to MD5s.
    """

    header: PictureHeader
    base: LayerSyntax | None = None
    enhancement: LayerSyntax | None = None
    refined: Levels | None = None
    digests: dict[str, bytes] = field(default_factory=dict)
