"""Levels and their bit planes: 4.8, 5.6 and 6.7."""

from scalar.conventions import INTRA, SKIPPED, sign
from scalar.tables import CONTEXTS, RANK

LOW, HIGH = (0,), (1, 2, 3)


def dropped(geometry, cut, m):
    """(7-1)."""
    return (cut + RANK[m // geometry.mb_cols & 3][m % geometry.mb_cols & 3]) >> 4


class LevelSet:
    """Reads levels(set). `level[band, b]` has the 64 levels of a block."""

    def __init__(self, payload, geometry, types, bands):
        self.geometry, self.types, self.bands = geometry, types, bands
        self.planes = payload.u(4)
        self.level = {(band, b): [0] * 64 for band in bands for b in range(len(geometry.blocks))}
        self.cut = 16 * self.planes
        self.more_levels(payload)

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
        if self.bands == LOW and self.types[m] == SKIPPED:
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
            own_dc = self.bands == LOW and self.types[self.geometry.blocks[b].mb] == INTRA
            candidates = [k for k in range(own_dc, 64) if k not in significant[band, b]]
            place = -1
            for run_end, negative in pairs:
                place += (run_end & 63) + 1
                self.level[band, b][candidates[place]] = (1 - 2 * negative) << p
                if run_end >= 64:
                    break
