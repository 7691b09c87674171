"""Keeping the figures for the report, and warning of what it shows to be missed."""

import warnings
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from sbvc.encoder.report import PictureReport, Report
from sbvc.errors import InputError, SbvcWarning
from sbvc.syntax.extract import RATE_TOLERANCE
from sbvc.video.quality import psnr, squared_error


class Ledger:
    """`pictures` are those written so far, in coding order."""

    def __init__(self) -> None:
        self.pictures: list[PictureReport] = []
        self._error = self._samples = 0

    def measure(self, source: NDArray[np.uint8], reconstruction: NDArray[np.uint8]) -> float:
        """Count the error of a luma plane, and give its PSNR."""
        error = squared_error(source, reconstruction)
        self._error += error
        self._samples += source.size
        return psnr(error, source.size)

    def final_count(self) -> int:
        if not self.pictures:
            raise InputError("the video has no pictures")
        return len(self.pictures)

    def report(self, size: int, pictures_per_second: float) -> Report:
        """Of a stream of `size` bytes. What belongs to no picture counts as base layer."""
        bits = 8 * size
        enhancement_bits = sum(each.bits - each.base_bits for each in self.pictures)
        return Report(
            size=size,
            bitrate=bits * pictures_per_second / len(self.pictures),
            base_share=(bits - enhancement_bits) / bits,
            psnr_y=psnr(self._error, self._samples),
            pictures=sorted(self.pictures, key=lambda picture: picture.number),
        )


def missed_rate(report: Report, rate: int, tolerance: float = RATE_TOLERANCE) -> Iterator[str]:
    if abs(report.bitrate - rate) > tolerance * rate:
        yield (
            f"{rate} bit/s cannot be met on this clip; "
            f"the nearest reached is {report.bitrate:.0f} bit/s"
        )


def warn_of(misses: Iterable[str]) -> None:
    """Called by a profile's `encode`; the warnings name the caller of `sbvc.encode`."""
    for message in misses:
        warnings.warn(message, SbvcWarning, stacklevel=4)
