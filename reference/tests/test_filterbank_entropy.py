"""The entropy coder of a band, against the entropy of what it codes."""

import numpy as np
import pytest

from sbvc.bits.reader import BitReader
from sbvc.bits.writer import BitWriter
from sbvc.encoder.band_quantiser import quantise_bands
from sbvc.syntax.band_levels import read_bands, write_bands
from sbvc.syntax.mark_groups import write_marks
from scalar.band_levels import marks
from scalar.parsing import Payload

SHAPE = 256, 256
SOURCES = {
    "laplacian": lambda rng, scale, shape: rng.laplace(0, scale, shape),
    "gaussian": lambda rng, scale, shape: rng.normal(0, scale, shape),
    "sparse": lambda rng, density, shape: (
        rng.choice([-1, 1], shape) * (rng.random(shape) < density)
    ),
}
SWEEPS = {
    "laplacian": np.geomspace(0.08, 60, 24),
    "gaussian": np.geomspace(0.16, 60, 24),
    "sparse": np.geomspace(0.001, 0.99, 40),
}


def entropy(levels):
    _, counts = np.unique(levels, return_counts=True)
    return -float(counts @ np.log2(counts / levels.size))


def coded_sizes(bands):
    """The bits of each band, with the encoder's thresholds. The bands must read back."""
    coded = quantise_bands(bands, [1] * len(bands), [0] * len(bands), is_intra=False)
    sizes = write_bands(writer := BitWriter(), coded)
    read = read_bands(BitReader(writer.payload()), [band.shape for band in bands])
    assert all(np.array_equal(a.levels, b) for a, b in zip(read, bands, strict=True))
    return sizes


def excess(source, parameter, shape=SHAPE, seed=0):
    """The greater share by which two such bands pass their entropy; the second has contexts."""
    bands = np.rint(SOURCES[source](np.random.default_rng(seed), parameter, (2, *shape)))
    bands = list(bands.astype(np.int32))
    return max(size / entropy(b) for size, b in zip(coded_sizes(bands), bands, strict=True)) - 1


@pytest.mark.parametrize("source", SOURCES)
def test_a_band_takes_at_most_three_per_cent_more_than_its_entropy(source):
    assert -0.03 < max(excess(source, parameter) for parameter in SWEEPS[source]) < 0.03


@pytest.mark.parametrize("count", [0, 1, 2, 5, 20])
def test_a_nearly_empty_band_takes_a_few_bits_more_than_its_entropy(count):
    band = np.zeros(SHAPE, np.int32)
    band.flat[np.random.default_rng(count).choice(band.size, count, replace=False)] = 1
    band[::2] *= -1
    assert coded_sizes([band])[0] <= (entropy(band) + 24 if count else 1)


def test_contexts_take_a_band_below_its_entropy_where_an_earlier_one_foretells_it():
    scales = np.where(np.arange(SHAPE[1]) < 64, 6, 0.15)
    bands = np.rint(np.random.default_rng(0).laplace(0, scales, (2, *SHAPE))).astype(np.int32)
    assert coded_sizes(list(bands))[1] < 0.8 * entropy(bands[1])


def test_an_empty_band_between_two_others_changes_nothing():
    scales = np.geomspace(0.1, 20, SHAPE[1])
    first, last = np.rint(np.random.default_rng(0).laplace(0, scales, (2, *SHAPE))).astype(np.int32)
    assert coded_sizes([first, *[0 * first] * 6, last])[-1] == coded_sizes([first, last])[-1]


def test_marks_of_every_density_are_what_the_text_reads():
    rng, methods = np.random.default_rng(0), set()
    for count in (1, 2, 3, 4, 50, 601):
        for density in np.linspace(0, 1, 17):
            write_marks(writer := BitWriter(), marked := rng.random(count) < density)
            payload = Payload(writer.payload())
            assert (marks(payload, count), payload.position) == (marked.tolist(), len(writer))
            methods.add(min(payload.data[0] >> 5, 4))
    assert methods == set(range(5))
