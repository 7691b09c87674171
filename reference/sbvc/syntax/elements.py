"""The syntax of a stream as plain data: what the parser gives and the writer takes."""

from dataclasses import dataclass, field
from functools import cached_property

from sbvc.bits.huffman import HuffmanCode
from sbvc.marks import implements
from sbvc.syntax.code_tables import CodeTables, with_transmitted
from sbvc.tools.arrays import Ints
from sbvc.tools.bit_planes import Levels
from sbvc.tools.filter_bank import FILTER_BANKS, FilterBank
from sbvc.tools.grid import Grid, grid_for
from sbvc.tools.interpolation import Interpolation
from sbvc.tools.matrices import by_band, default_weights
from sbvc.tools.motion import Macroblocks
from sbvc.tools.picture_order import PictureType
from sbvc.video.picture import VideoFormat

#: The outputs of a decoder.
LAYERS = ("base", "base-refined", "full")
#: In the order of the syntax element profile.
PROFILES = ("subband",)
ALL_LEVELS = 7


@dataclass(frozen=True, eq=False)
class SequenceHeader:
    """Clause 5.1. `matrices` is None for the profile's defaults."""

    format: VideoFormat
    profile: str = "subband"
    has_base: bool = True
    has_enhancement: bool = True
    top_level: int = ALL_LEVELS
    hierarchical: bool = False
    references: int = 1
    base_overlap: bool = False
    full_overlap: bool = True
    filter_bank: FilterBank = FILTER_BANKS["optimised"]
    matrices: Ints | None = None
    transmitted_tables: tuple[HuffmanCode, ...] = ()

    @cached_property
    def tables(self) -> CodeTables:
        return with_transmitted(self.transmitted_tables)

    @cached_property
    def weights(self) -> Ints:
        """(4 bands, intra and non-intra, 64)."""
        return default_weights() if self.matrices is None else by_band(self.matrices)

    @cached_property
    def grid(self) -> Grid:
        """The macroblocks of the base layer, which are those of each band."""
        base = self.format.halved()
        return grid_for(base.height, base.width, base.plane_shifts)

    @implements("1.1")
    def output_format(self, layer: str) -> VideoFormat:
        return self.format if layer == "full" else self.format.halved()


@dataclass(frozen=True)
class PictureHeader:
    """Clause 5.2. `number` is the display number modulo 256."""

    number: int
    type: PictureType
    b_count: int = 0


@dataclass(frozen=True)
class HybridSyntax:
    """One picture of a hybrid DCT coder, such as the base layer.

    `qp` is (rows, columns). `dc_differences` has an entry for each block, zero unless it is
    intra. `levels` has one band, with zeros in skipped macroblocks and for intra DC.
    """

    macroblocks: Macroblocks
    qp: Ints
    dc_differences: Ints
    levels: Levels
    interpolation: Interpolation = Interpolation.EIGHT_TAP


@dataclass(frozen=True)
class SubbandEnhancement:
    """The enhancement layer of one picture: the low band's refined levels, and the high bands."""

    refined: Levels
    high: Levels
    interpolation: Interpolation = Interpolation.BILINEAR


@dataclass(frozen=True)
class PictureSyntax:
    """A whole picture. A skipped one has neither layer. `digests` maps outputs to MD5s."""

    header: PictureHeader
    base: HybridSyntax | None = None
    enhancement: SubbandEnhancement | None = None
    digests: dict[str, bytes] = field(default_factory=dict)
