"""Packets (3.1, 3.2), and codes and groups (6.1 to 6.6)."""

from functools import cache

from scalar.tables import FIRST_TABLE, START, WIDTH

SEQUENCE_HEADER, BASE, BASE_DIGEST, END, BUFFER = None, 0, 1, 2, 3
ENHANCEMENT, ENHANCEMENT_DIGEST = 8, 9


def crc(data):
    """(3-1)."""
    value = 0xFFFF
    for byte in data:
        value ^= byte << 8
        for _ in range(8):
            value = ((value << 1) ^ (0x1021 if value & 0x8000 else 0)) & 0xFFFF
    return value


def packets(stream):
    """3.1: each packet's kind, payload and size."""
    at = 0
    while at < len(stream):
        start = at
        if stream[at : at + 5] == b"SBVC\x01":
            kind, at = SEQUENCE_HEADER, at + 5
        else:
            assert stream[at] >> 4 == 0xB, "3-R1"
            kind, at = stream[at] - 0xB0, at + 1
        length = 0
        for shift in (0, 7, 14, 21):
            length += (stream[at] & 0x7F) << shift
            at += 1
            if stream[at - 1] < 0x80:
                break
        assert stream[at] == crc(stream[start:at]) & 0xFF, "3-R1"
        end = at + 1 + length
        assert 256 * stream[end] + stream[end + 1] == crc(stream[start:end]), "3-R3"
        yield kind, stream[at + 1 : end], end + 2 - start
        at = end + 2


@cache
def codewords(lengths):
    """6.3: the symbol of each (length, codeword)."""
    symbols, code = {}, 0
    for n in range(1, 16):
        for s, length in enumerate(lengths):
            if length == n:
                symbols[n, code] = s
                code += 1
        code <<= 1
    return symbols


class Payload:
    """Reads descriptors. `code_lengths` are the sequence's tables by table_id."""

    def __init__(self, data, code_lengths=None):
        self.data, self.position, self.code_lengths = data, 0, code_lengths

    def trailing_bits(self):
        assert self.u(-self.position % 8) == 0, "6-R3"
        assert self.position == 8 * len(self.data), "6-R3"

    def u(self, n):
        value = 0
        for _ in range(n):
            value = 2 * value + (self.data[self.position >> 3] >> (7 - self.position % 8) & 1)
            self.position += 1
        return value

    def un(self):
        zeros = 0
        while not self.u(1):
            zeros += 1
        return zeros

    def ue(self):
        zeros = self.un()
        return (1 << zeros) - 1 + self.u(zeros)

    def symbol(self, lengths):
        """6.3."""
        table, n, code = codewords(lengths), 0, 0
        while (n, code) not in table:
            n, code = n + 1, 2 * code + self.u(1)
        return table[n, code]

    def symbols(self, family, count):
        """6.4."""
        if count == 0:
            return []
        lengths = tuple(self.code_lengths[FIRST_TABLE[family] + self.u(3)])
        found = []
        while count:
            found.append(self.symbol(lengths))
            count -= found[-1] >= {"run": 64, "pair": 128}.get(family, 0)
        return found

    def numbers(self, count):
        """(6-1)."""
        return [START[k] + self.u(WIDTH[k]) for k in self.symbols("number", count)]

    def signed(self, count):
        """(6-2)."""
        return [-(n >> 1) - 1 if n & 1 else n >> 1 for n in self.numbers(count)]

    def flags(self, count):
        """6.6."""
        if count == 0:
            return []
        usual = self.u(1)
        flag, place = [usual] * count, -1
        for run in self.numbers(self.ue()):
            place += run + 1
            flag[place] = 1 - usual
        return flag
