"""Levels: as bit planes (4.8, 6.7), or as runs and magnitudes (4.11, 6.8)."""

from copy import copy

from scalar.conventions import sign
from scalar.tables import CONTEXTS, RANK


def dropped(geometry, cut, m):
    """(7-1)."""
    return (cut + RANK[m // geometry.mb_cols & 3][m % geometry.mb_cols & 3]) >> 4


class Levels:
    """5.6: reads a layer's levels. `level[band, b]` has the 64 of a block."""

    def __init__(self, payload, layer):
        self.geometry, self.empty, self.own_dc = layer.geometry, layer.empty, layer.own_dc
        blocks = range(len(self.geometry.blocks))
        self.level = {(band, b): [0] * 64 for band in layer.bands for b in blocks}
        if layer.header.run_level:
            self.cut = 0
            self._run_levels(payload)
        else:
            self.planes = payload.u(4)
            self.cut = 16 * self.planes
            self.more_levels(payload)

    def refined(self, payload):
        """5.7: a copy with the further bit planes of an enhancement packet."""
        refined = copy(self)
        refined.level = {block: list(levels) for block, levels in self.level.items()}
        refined.more_levels(payload)
        return refined

    def more_levels(self, payload):
        cut = payload.ue()
        assert cut <= self.cut, "5-R12"
        for p in reversed(range(self.planes)):
            members = [block for block in self.level if self._is_member(block[1], cut, p)]
            significant = {
                block: [k for k in range(64) if abs(levels[k]) >= 2 << p]
                for block, levels in self.level.items()
            }
            for least, greatest in CONTEXTS:
                blocks = [b for b in members if least <= self._activity(significant, b) <= greatest]
                flags = payload.flags(len(blocks))
                active = [block for block, flag in zip(blocks, flags, strict=True) if flag]
                self._new_levels(payload, active, significant, p)
            for block in members:
                for k in significant[block]:
                    self.level[block][k] += sign(self.level[block][k]) * payload.u(1) << p  # (6-5)
        self.cut = cut

    def _is_member(self, b, cut, p):
        m = self.geometry.blocks[b].mb
        if self.empty[b]:
            return False
        return dropped(self.geometry, cut, m) <= p < dropped(self.geometry, self.cut, m)

    def _activity(self, significant, block):
        """(6-3)."""
        band, b = block
        c, _, row, col = self.geometry.blocks[b]
        activity = 2 * len(significant[block])
        for y, x in ((row - 1, col), (row + 1, col), (row, col - 1), (row, col + 1)):
            activity += len(significant[band, self.geometry.block_at.get((c, y, x), b)])
        return activity

    def _new_levels(self, payload, active, significant, p):
        """(6-4)."""
        run_ends = payload.symbols("run", len(active))
        pairs = iter([(run_end, payload.u(1)) for run_end in run_ends])
        for band, b in active:
            candidates = [k for k in range(self.own_dc[b], 64) if k not in significant[band, b]]
            place = -1
            for run_end, negative in pairs:
                place += (run_end & 63) + 1
                self.level[band, b][candidates[place]] = (1 - 2 * negative) << p
                if run_end >= 64:
                    break

    def _run_levels(self, payload):
        """(6-6)."""
        for first in (1, 0):
            members = [
                (band, b) for band, b in self.level if not self.empty[b] and self.own_dc[b] == first
            ]
            flags = payload.flags(len(members))
            pairs = payload.symbols("pair", sum(flags))
            more_run = iter(payload.numbers(sum(pair >> 3 == 15 for pair in pairs)))
            more_level = iter(payload.numbers(sum(pair & 7 == 7 for pair in pairs)))
            signs = iter([payload.u(1) for pair in pairs if pair < 128])
            pairs = iter(pairs)
            for block, coded in zip(members, flags, strict=True):
                place = first - 1
                while coded and (pair := next(pairs)) != 128:
                    run, magnitude = pair >> 3, (pair & 7) + 1
                    run += next(more_run) if run == 15 else 0
                    magnitude += next(more_level) if magnitude == 8 else 0
                    place += run + 1
                    self.level[block][place] = (1 - 2 * next(signs)) * magnitude
