"""Syntax of the levels of the filterbank profile: an entropy coder for each band (BANK 2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sbvc.bits.reader import BitReader
from sbvc.bits.writer import BitWriter
from sbvc.marks import implements
from sbvc.syntax.mark_groups import read_marks, write_marks
from sbvc.tools.arrays import Ints
from sbvc.tools.band_prediction import Activity, contexts_of

MAX_THRESHOLDS = 3
#: The width of the suffix of each class of magnitudes, and the first in it (6-11).
SUFFIX_WIDTHS = np.maximum(np.arange(63) // 2 - 1, 0)
CLASS_STARTS = np.cumsum(1 << SUFFIX_WIDTHS) - (1 << SUFFIX_WIDTHS)
#: A suffix is sent in two parts, of which the low one has at most so many bits.
LOW_BITS = 16


@dataclass(frozen=True)
class CodedBand:
    """The (height, width) int32 levels of a band, and the thresholds between its contexts."""

    levels: Ints
    thresholds: tuple[int, ...] = ()


def magnitudes_of(levels: Ints) -> Ints:
    return np.abs(levels, dtype=np.int64)


def classes_of(magnitudes: Ints) -> Ints:
    return np.searchsorted(CLASS_STARTS, magnitudes, side="right") - 1


@implements("6.12")
def _by_context(activity: Activity, count: int, thresholds: tuple[int, ...]) -> list[Ints]:
    """The places of each context's levels."""
    if not thresholds:
        return [np.arange(count)]
    contexts = contexts_of(activity.around().ravel(), thresholds)
    return [np.flatnonzero(contexts == context) for context in range(len(thresholds) + 1)]


@implements("4.16", "6.12")
def _read_band(reader: BitReader, shape: tuple[int, int], activity: Activity) -> CodedBand:
    levels = np.zeros(shape[0] * shape[1], np.int64)
    if not reader.unsigned("band_coded", 1):
        return CodedBand(np.zeros(shape, np.int32))
    count = reader.unsigned("threshold_count", 2)
    thresholds = tuple(reader.exp_golomb("threshold") for _ in range(count))
    classes = np.zeros(len(levels), np.int8)
    for places in _by_context(activity, len(levels), thresholds):
        for next_class in range(1, len(CLASS_STARTS)):
            if len(places) == 0:
                break
            places = places[read_marks(reader, len(places))]
            classes[places] = next_class

    places = np.flatnonzero(classes)
    magnitudes, widths = CLASS_STARTS[classes[places]], SUFFIX_WIDTHS[classes[places]]
    long, wide = np.flatnonzero(widths > LOW_BITS), np.flatnonzero(widths)
    if len(wide):
        magnitudes[long] += reader.fields("suffix_high", widths[long] - LOW_BITS) << LOW_BITS
        magnitudes[wide] += reader.fields("suffix_low", np.minimum(widths[wide], LOW_BITS))
    levels[places] = magnitudes
    activity.add(levels.reshape(shape))
    levels[places[reader.bits("sign", len(places)) == 1]] *= -1
    return CodedBand(levels.astype(np.int32).reshape(shape), thresholds)


def _write_band(writer: BitWriter, band: CodedBand, activity: Activity) -> None:
    levels = band.levels.ravel()
    writer.unsigned(is_coded := bool(levels.any()), 1)
    if not is_coded:
        return
    writer.unsigned(len(band.thresholds), 2)
    for threshold in band.thresholds:
        writer.exp_golomb(threshold)
    magnitudes = magnitudes_of(levels)
    classes = classes_of(magnitudes)
    for places in _by_context(activity, len(levels), band.thresholds):
        left = classes[places]
        for next_class in range(1, len(CLASS_STARTS)):
            if len(left) == 0:
                break
            write_marks(writer, marks := left >= next_class)
            left = left[marks]

    wide = np.flatnonzero(SUFFIX_WIDTHS[classes])
    suffixes, widths = magnitudes[wide] - CLASS_STARTS[classes[wide]], SUFFIX_WIDTHS[classes[wide]]
    writer.fields(suffixes >> LOW_BITS, np.maximum(widths - LOW_BITS, 0))
    writer.fields(suffixes, np.minimum(widths, LOW_BITS))
    writer.flags(levels[levels != 0] < 0)
    activity.add(magnitudes.reshape(band.levels.shape))


@implements("4.16", "6.12")
def read_bands(reader: BitReader, shapes: Sequence[tuple[int, int]]) -> tuple[CodedBand, ...]:
    """The bands of one plane."""
    activity, bands = Activity(), []
    for shape in shapes:
        activity.move_to(shape)
        bands.append(_read_band(reader, shape, activity))
    return tuple(bands)


def write_bands(writer: BitWriter, bands: Sequence[CodedBand]) -> list[int]:
    """Write what `read_bands` reads. Return the bits that each band took."""
    activity, sizes = Activity(), []
    for band in bands:
        own = BitWriter()
        activity.move_to((len(band.levels), band.levels.shape[1]))
        _write_band(own, band, activity)
        sizes.append(len(own))
        writer.flags(own.bits())
    return sizes
