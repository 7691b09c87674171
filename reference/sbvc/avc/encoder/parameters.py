"""The sequence parameter set of a layer, with its level."""

from dataclasses import dataclass
from fractions import Fraction

from sbvc.avc.encoder.order import is_reference, pyramid, stride_of
from sbvc.avc.syntax.elements import Sps, Vui
from sbvc.errors import UnsupportedError
from sbvc.marks import implements
from sbvc.video.picture import VideoFormat

_MAIN_CONSTRAINTS = 0x40
_MAX_FRAMES = 16
#: Figure E-1.
_CHROMA_SITES = {"420mpeg2": 0, "420jpeg": 1, "420paldv": 2}


@dataclass(frozen=True)
class Level:
    """A row of H.264's table A-1. Sizes are in macroblocks, and `reach` is in samples."""

    level_idc: int
    macroblock_rate: int
    frame_size: int
    memory: int
    kbit_rate: int
    reach: int

    @property
    def sub_types(self) -> int:
        """From level 3.1, two macroblocks have at most 16 vectors, so 4x4 partitions are unused."""
        return 4 if self.level_idc <= 30 else 3

    def holds(self, columns: int, rows: int, frames: int) -> bool:
        size, side = columns * rows, max(columns, rows)
        return max(8 * size, side * side) <= 8 * self.frame_size and frames * size <= self.memory


LEVELS = (
    Level(11, 3000, 396, 900, 192, 128),
    Level(12, 6000, 396, 2376, 384, 128),
    Level(13, 11880, 396, 2376, 768, 128),
    Level(20, 11880, 396, 2376, 2000, 128),
    Level(21, 19800, 792, 4752, 4000, 256),
    Level(22, 20250, 1620, 8100, 4000, 256),
    Level(30, 40500, 1620, 8100, 10000, 256),
    Level(31, 108000, 3600, 18000, 14000, 512),
    Level(32, 216000, 5120, 20480, 20000, 512),
    Level(40, 245760, 8192, 32768, 20000, 512),
    Level(41, 245760, 8192, 32768, 50000, 512),
    Level(42, 522240, 8704, 34816, 50000, 512),
    Level(50, 589824, 22080, 110400, 135000, 512),
    Level(51, 983040, 36864, 184320, 240000, 512),
    Level(52, 2073600, 36864, 184320, 240000, 512),
    Level(60, 4177920, 139264, 696320, 240000, 512),
    Level(61, 8355840, 139264, 696320, 480000, 512),
    Level(62, 16711680, 139264, 696320, 800000, 512),
)


@implements("H.264 A.3.1")
def _level(columns: int, rows: int, frames: int, rate: Fraction, bitrate: float) -> Level:
    """The lowest that serves; the highest if only the rates are beyond all."""
    fitting = [level for level in LEVELS if level.holds(columns, rows, frames)]
    if not fitting:
        raise UnsupportedError(
            f"no level of H.264 holds {frames} reference pictures of {16 * columns}x{16 * rows}: "
            "give fewer refs or bframes, or scale the video"
        )
    for level in fitting:
        if columns * rows * rate <= level.macroblock_rate and bitrate <= 1000 * level.kbit_rate:
            return level
    return fitting[-1]


def _ratio(ratio: Fraction, limit: int) -> tuple[int, int]:
    """The nearest positive ratio whose terms are within the limit."""
    if ratio > 1:
        return _ratio(1 / ratio, limit)[::-1]
    near = max(ratio.limit_denominator(limit), Fraction(1, limit))
    return near.numerator, near.denominator


def sequence_parameters(
    video: VideoFormat, spacing: int, bframes: int, refs: int, bitrate: float
) -> tuple[Sps, Level]:
    """For a layer with every `spacing`th picture. `video` has its size but the input's rate."""
    between = [s for s in pyramid(0, bframes + 1, stride_of(bframes)) if s.number % spacing == 0]
    kept = sum(is_reference(slot, spacing) for slot in between)
    # The sliding window must hold an anchor until the last B picture of the next group.
    frames = min(max(refs + bool(between), 2 * kept + 2 if between else 0), _MAX_FRAMES)
    columns, rows = -(-video.width // 16), -(-video.height // 16)
    rate = Fraction(*video.frame_rate) / spacing
    level = _level(columns, rows, frames, rate, bitrate)
    vui = Vui(
        _ratio(Fraction(*video.aspect), 2**16 - 1) if all(video.aspect) else None,
        {"full": True, "limited": False}.get(video.colour_range),
        _CHROMA_SITES[video.chroma],
        _ratio(1 / (2 * rate), 2**32 - 1),
        max_num_reorder_frames=max((slot.level for slot in between), default=0),
        max_dec_frame_buffering=frames,
    )
    sps = Sps(
        columns,
        rows,
        constraint_flags=_MAIN_CONSTRAINTS,
        level_idc=level.level_idc,
        log2_max_frame_num=max(4, frames.bit_length()),
        max_num_ref_frames=frames,
        frame_crop=(0, -video.width % 16 // 2, 0, -video.height % 16 // 2),
        vui=vui,
    )
    return sps, level
