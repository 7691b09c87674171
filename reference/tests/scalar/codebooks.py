"""Codebooks (4.12, 5.10), and the motion parameters that they code (4.13, 6.9, 6.10)."""

from scalar.conventions import clip3, median3


class Book:
    def __init__(self, payload, width):
        self.width, self.entry_count = width, payload.u(8)
        self.entry = payload.signed(self.entry_count * width)
        self.code_length = tuple(payload.u(4) for _ in range(self.entry_count + 1))
        assert self.entry_count >= 1, "5-R10"
        assert sum(32768 >> length for length in self.code_length) == 32768, "5-R10"

    def entries(self, payload, count):
        """6.9."""
        width, symbols = self.width, [payload.symbol(self.code_length) for _ in range(count)]
        escape = iter(payload.signed(width * symbols.count(self.entry_count)))
        return [
            [
                self.entry[s * width + k] if s < self.entry_count else next(escape)
                for k in range(width)
            ]
            for s in symbols
        ]


def codebooks(payload, header):
    """4.12: VectorBook and StateBook."""
    joint = payload.u(1)
    vector_books = [] if joint else [Book(payload, 1), Book(payload, 1)]
    count = 1 if header.state_rule == "NONE" else header.references
    return vector_books, [Book(payload, 3 if joint else 1) for _ in range(count)]


def motion_parameters(payload, header, geometry, senders):
    """6.10: each sender's first difference and TimeDifference, and Followed if there are states."""
    values = {u: [] for u in senders}
    books = header.vector_books + (header.state_books if header.state_rule == "NONE" else [])
    for book in books:
        for u, entry in zip(senders, book.entries(payload, len(senders)), strict=True):
            values[u] += entry
    if header.state_rule == "NONE":
        return values, None
    followed, previous, cols = [], 0, geometry.unit_cols
    for u in range(geometry.unit_count):
        expected = followed[u - 1] if u % cols > 0 else 0
        if u >= cols:
            d = followed[u - cols + 1] if u % cols < cols - 1 else 0
            expected = median3(expected, followed[u - cols], d)
        followed.append(expected)
        if u in values:
            state = previous if header.state_rule == "PREVIOUS" else expected
            values[u] += header.state_books[state].entries(payload, 1)[0]
            followed[u] = previous = clip3(0, header.references - 1, values[u][2])
            values[u][2] = followed[u] - expected
    return values, followed
