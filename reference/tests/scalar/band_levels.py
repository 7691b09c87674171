"""The levels of the filterbank profile: 4.16, 6.11 and 6.12."""

from itertools import product

from scalar.conventions import clip3, word, wrap32
from scalar.tables import TRIPLE_LENGTHS


def marks(payload, count):
    """6.11."""
    sparse = payload.u(1)
    method = None if sparse else payload.u(2)
    inverted = int(method in (2, 3))
    if sparse or method == 3:
        return runs(payload, count, inverted)
    if method == 0:
        return [payload.u(1) for _ in range(count)]
    triples = [payload.symbol(TRIPLE_LENGTHS) for _ in range((count + 2) // 3)]
    return [((triples[k // 3] >> (2 - k % 3)) & 1) ^ inverted for k in range(count)]


def runs(payload, count, inverted):
    mark_count = payload.ue()
    divisor = max(1, word(11 * count + 3 * mark_count + 14) // (16 * mark_count + 16))  # (6-9)
    bits = divisor.bit_length() - 1
    first_long = (2 << bits) - divisor
    quotients = [payload.un() for _ in range(mark_count)]
    remainders = [payload.u(bits) for _ in range(mark_count)]
    marked, place = [inverted] * count, -1
    for quotient, remainder in zip(quotients, remainders, strict=True):
        rest = 2 * remainder + payload.u(1) - first_long if remainder >= first_long else remainder
        place += quotient * divisor + rest + 1
        marked[place] = 1 - inverted
    return marked


def activity(busy, y, x):
    """(6-10)."""
    rows, cols = len(busy), len(busy[0])
    return sum(
        (2 - abs(v)) * (2 - abs(h)) * busy[clip3(0, rows - 1, y + v)][clip3(0, cols - 1, x + h)]
        for v, h in product((-1, 0, 1), repeat=2)
    )


def band(payload, busy):
    """band(): the levels that are not 0, by place. It brings `busy` up to date."""
    thresholds = [payload.ue() for _ in range(payload.u(2))]
    samples = list(product(range(len(busy)), range(len(busy[0]))))
    context = {at: sum(each < activity(busy, *at) for each in thresholds) for at in samples}
    classes = dict.fromkeys(samples, 0)
    for own in range(len(thresholds) + 1):
        places = [at for at in samples if context[at] == own]
        for reached in range(1, 63):
            if not places:
                break
            marked = marks(payload, len(places))
            places = [at for at, mark in zip(places, marked, strict=True) if mark]
            classes.update(dict.fromkeys(places, reached))
    bits = {at: max(0, classes[at] // 2 - 1) for at in samples}
    high = {at: payload.u(max(bits[at] - 16, 0)) for at in samples}
    low = {at: payload.u(min(bits[at], 16)) for at in samples}
    levels = {}
    for (y, x), own in classes.items():
        first = own if own < 2 else (2 + (own & 1)) << bits[y, x]
        magnitude = first + (high[y, x] << 16) + low[y, x]  # (6-11)
        if own:
            levels[y, x] = wrap32(-magnitude if payload.u(1) else magnitude)
        busy[y][x] += 4 * min(magnitude, 15) - (busy[y][x] >> 2)  # (6-12)
    return levels


def component_levels(payload, sizes):
    """6.12: BandLevel of one component, whose bands have these rows and columns."""
    busy, bands = [[0]], []
    for rows, cols in sizes:
        busy = [
            [busy[y * len(busy) // rows][x * len(busy[0]) // cols] for x in range(cols)]
            for y in range(rows)
        ]
        levels = band(payload, busy) if payload.u(1) else {}
        bands.append([[levels.get((y, x), 0) for x in range(cols)] for y in range(rows)])
    return bands
