"""Training the default Huffman tables on streams.

Every group of codewords in the streams gives a histogram. Each histogram joins the table that
codes it shortest, each table becomes the Huffman code of its histograms, and so on in turn.
"""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from sbvc.bits.packets import Stream
from sbvc.bits.reader import Element
from sbvc.design.huffman import code_lengths
from sbvc.syntax.code_tables import default_tables
from sbvc.syntax.events import strictly
from sbvc.syntax.walk import Walk
from sbvc.tools.arrays import Ints

ROUNDS = 30
#: Each table is trained as if it had also seen this many symbols of its whole family, so that
#: no codeword is needlessly long for what the training streams happen to lack.
PRIOR_SYMBOLS = 50


def group_histograms(streams: Iterable[Stream]) -> dict[str, Ints]:
    """For each family, (groups, symbols): how often each symbol occurs in each group."""
    families = default_tables()
    found: dict[str, list[Ints]] = defaultdict(list)
    elements: list[Element] = []
    for stream in streams:
        for _ in strictly(Walk(stream, tracer=lambda _: elements)):
            for element in elements:
                family = element.descriptor.partition(".")[0]
                if family in families:
                    symbols = len(families[family][0].lengths)
                    found[family].append(np.bincount(element.values, minlength=symbols))
            elements.clear()
    return {family: np.stack(histograms) for family, histograms in found.items()}


def train_family(histograms: Ints, count: int) -> Ints:
    """(count, symbols): the codeword lengths of `count` tables for these groups."""
    overall = histograms.sum(axis=0) + 1
    prior = 1000 * PRIOR_SYMBOLS * overall // overall.sum() + 1
    # To begin with, the groups are sorted by their mean symbol.
    means = histograms @ np.arange(histograms.shape[1]) / histograms.sum(axis=1)
    members = np.argsort(np.argsort(means, kind="stable")) * count // len(histograms)
    for _ in range(ROUNDS):
        sums = [histograms[members == table].sum(axis=0) for table in range(count)]
        lengths = np.stack([code_lengths(1000 * each + prior) for each in sums])
        members = np.argmin(histograms @ lengths.T, axis=1)
    return lengths


def train_tables(streams: Iterable[Stream]) -> dict[str, tuple[str, ...]]:
    """Tables in the form of DEFAULT_LENGTHS, for the families that the streams use."""
    return {
        family: tuple(
            "".join(f"{length:x}" for length in lengths)
            for lengths in train_family(histograms, len(default_tables()[family]))
        )
        for family, histograms in group_histograms(streams).items()
    }
