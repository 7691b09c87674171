"""What the encoder tells about the stream that it wrote."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PictureReport:
    """`bits` counts all of the picture's packets, and the sequence header before an I picture.

    `qp` is the mean over the macroblocks; a skipped picture has that of the picture it repeats.
    `buffer_bits` is what waits for the channel one picture period later; None without a rate.
    """

    number: int
    type: str
    bits: int
    base_bits: int
    qp: float
    psnr_y: float
    skipped: bool
    buffer_bits: int | None = None


@dataclass(frozen=True)
class Report:
    """`size` is in bytes and `bitrate` in bit/s; `pictures` are in display order."""

    size: int
    bitrate: float
    base_share: float
    psnr_y: float
    pictures: list[PictureReport]
