"""Designing Huffman codes from histograms."""

import numpy as np

from sbvc.bits.huffman import MAX_LENGTH
from sbvc.tools.arrays import Ints


def code_lengths(counts: Ints) -> Ints:
    """The optimal complete code with no codeword above MAX_LENGTH bits, by package-merge."""
    symbols = len(counts)
    order = np.argsort(counts, kind="stable")
    leaf_weights, leaves = counts[order], np.eye(symbols, dtype=np.int64)[order]
    weights, members = leaf_weights, leaves
    for _ in range(MAX_LENGTH - 1):
        end = len(weights) // 2 * 2
        weights = np.concatenate([leaf_weights, weights[:end:2] + weights[1:end:2]])
        members = np.concatenate([leaves, members[:end:2] + members[1:end:2]])
        cheapest = np.argsort(weights, kind="stable")
        weights, members = weights[cheapest], members[cheapest]
    lengths: Ints = members[: 2 * symbols - 2].sum(axis=0)
    return lengths
