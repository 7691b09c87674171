"""The arithmetic encoder (H.264 9.3.4)."""

from collections.abc import Iterable

from sbvc.avc.bits.contexts import AFTER_LPS, AFTER_MPS, RANGE_TAB_LPS
from sbvc.marks import implements

#: The ctxIdx of a terminating bin, and one that stands for bypass coding.
TERMINATE, BYPASS = 276, 277
_CHUNK_BYTES = 16
_CHUNK_BITS = 8 * _CHUNK_BYTES


def _flush(chunks: list[int], low: int, bits: int) -> bytes:
    """`low` has so many bits; it and each chunk may carry into the chunk before."""
    size = (bits + 7) // 8
    carry, rest = divmod(low << -bits % 8, 1 << 8 * size)
    parts = [rest.to_bytes(size, "big")]
    for chunk in reversed(chunks):
        carry, rest = divmod(chunk + carry, 1 << _CHUNK_BITS)
        parts.append(rest.to_bytes(_CHUNK_BYTES, "big"))
    return b"".join(reversed(parts))


@implements("H.264 9.3.4")
def encode_bins(bins: Iterable[int], states: list[int], samples: Iterable[bytes] = ()) -> bytes:
    """Code bins of the form 2 * ctxIdx + binVal, up to and with the stop bit.

    `states` are 2 * pStateIdx + valMPS. Each terminating 1 is followed by the next of `samples`.
    """
    states, pending, out = list(states), iter(samples), bytearray()
    chunks: list[int] = []
    low, width, bits = 0, 510, 9
    for each in bins:
        context = each >> 1
        if context < TERMINATE:
            state = states[context]
            lesser = RANGE_TAB_LPS[state >> 1][width >> 6 & 3]
            width -= lesser
            if (each ^ state) & 1:
                low, width = low + width, lesser
                states[context] = AFTER_LPS[state]
            else:
                states[context] = AFTER_MPS[state]
        elif context == BYPASS:
            low, bits = 2 * low + (each & 1) * width, bits + 1
        elif each & 1:
            out += _flush(chunks, low + width - 2 | 1, bits) + next(pending, b"")
            chunks, low, width, bits = [], 0, 510, 9
        else:
            width -= 2
        if width < 256:
            shift = 9 - width.bit_length()
            low, width, bits = low << shift, width << shift, bits + shift
            if bits > 2 * _CHUNK_BITS:
                bits -= _CHUNK_BITS
                chunk, low = divmod(low, 1 << bits)
                chunks.append(chunk)
    return bytes(out)
