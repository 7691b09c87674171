"""Random banks and streams of the filterbank profile, for tests."""

import numpy as np

from sbvc.encoder.band_plan import parse_split
from sbvc.syntax.band_levels import CodedBand
from sbvc.syntax.elements import LayerSyntax, PictureHeader, PictureSyntax, SequenceHeader
from sbvc.syntax.lattice_bank import sides_in
from sbvc.syntax.picture import end_packet, picture_packets
from sbvc.syntax.sequence_header import sequence_packet
from sbvc.tools.band_split import LatticeBank, paths_of
from sbvc.tools.interpolation import Interpolation
from sbvc.tools.lattice import Lattice, Stage
from sbvc.tools.motion import Macroblocks
from sbvc.tools.picture_order import PictureType

SPLITS = ("uniform", "cascaded", "wavelet", "2", "2(4,1,2)", "4(1,2(1,4))", "2(2(2(2(2))))")


def random_bank(rng, text, extreme=False):
    """With `extreme`, there are eight stages and every coefficient is at an end of its range."""

    def coefficients(limit, count):
        drawn = rng.integers(-limit, limit, count)
        return tuple((np.where(drawn < 0, -limit, limit - 1) if extreme else drawn).tolist())

    def lattice(side):
        crosses = coefficients(512, 8 if extreme else rng.integers(1, 9))
        shears = 3 * (side == 4)
        return Lattice(
            side, tuple(Stage(c, rng.random() < 0.5, coefficients(2048, shears)) for c in crosses)
        )

    split = parse_split(text)
    weights = rng.choice([0, 1, 700, 1024, 65535], len(list(paths_of(split))))
    return LatticeBank(split, tuple(map(lattice, sides_in(split))), tuple(weights.tolist()))


def _random_band(rng, shape, bits):
    is_set = rng.random(shape) < rng.choice([0, 0.03, 0.37, 0.5, 0.63, 0.95])
    levels = rng.integers(-(1 << bits), 1 << bits, shape) >> rng.integers(0, bits, shape)
    thresholds = rng.choice([0, 5, 40, 40, 300, 2**32 - 2], rng.integers(4))
    return CodedBand((levels * is_set).astype(np.int32), tuple(thresholds.tolist()))


def random_stream(seed, video, split="2(4,1,2)", bits=31, qps=(1, 2, 255)):
    """An I picture for each quantiser, with levels of up to so many bits."""
    rng = np.random.default_rng(seed)
    bank = random_bank(rng, split)
    sequence = SequenceHeader(video, "filterbank", has_enhancement=False, lattice_bank=bank)
    macroblocks, stream = Macroblocks.all_intra(sequence.base_layer.grid.shape), b""
    for number, qp in enumerate(qps):
        bands = tuple(
            tuple(_random_band(rng, shape, bits) for shape in bank.band_shapes(plane))
            for plane in video.plane_shapes
        )
        layer = LayerSyntax.of_bands(macroblocks, qp, bands, Interpolation.BILINEAR)
        picture = PictureSyntax(PictureHeader(number, PictureType.I, 0), layer)
        stream += sequence_packet(sequence) + picture_packets(sequence, picture)
    return stream + end_packet(len(qps) - 1)
