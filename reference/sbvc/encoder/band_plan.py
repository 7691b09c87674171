"""From a user's choice of bands to the bank that a filterbank stream carries."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from numbers import Real

import numpy as np

from sbvc.errors import InputError
from sbvc.syntax.lattice_bank import WEIGHT_WIDTH, sides_in
from sbvc.tools.band_split import (
    MAX_BANDS,
    MAX_DECIMATION,
    WEIGHT_BITS,
    LatticeBank,
    Split,
    paths_of,
    split_text,
)
from sbvc.tools.lattice import MAX_STAGES, Lattice, Stage, synthesise_columns

#: BANK figure 2.11: 16 equal bands in one stage and in two, and the 10 bands of the wavelet.
NAMED_SPLITS = {"uniform": "4", "cascaded": "2(2,2,2,2)", "wavelet": "2(2(2))"}
DEFAULT_BANDS = "uniform"
#: From `sbvc design lattice`: wavelet with 6 taps, and uniform with 8 (annex K.3).
DEFAULT_LATTICES = (
    Lattice(2, (Stage(240), Stage(-43), Stage(0))),
    Lattice(4, (Stage(-31, False, (72, 78, -153)), Stage(0, False, (-449, 382, -351)))),
)
LEAST_STEP, GREATEST_STEP = 0.125, 16
_IMPULSE = 1 << 14


@dataclass(frozen=True)
class BandPlan:
    """`steps` are those of the bands as they appear in the picture, in multiples of `qp`."""

    split: Split
    lattices: tuple[Lattice, ...] = DEFAULT_LATTICES
    steps: Sequence[float] | None = None

    def bank(self) -> LatticeBank:
        self._check()
        lattices = tuple(each for each in self.lattices if each.bands in sides_in(self.split))
        gains = synthesis_gains(LatticeBank(self.split, lattices, ()))
        weights = (1 << WEIGHT_BITS) * np.divide(self.steps or 1, gains)
        limited = np.rint(weights).clip(1, (1 << WEIGHT_WIDTH) - 1).astype(int)
        return LatticeBank(self.split, lattices, tuple(limited.tolist()))

    def _check(self) -> None:
        split, count = f"the split {split_text(self.split)}", len(list(paths_of(self.split)))
        for side in sides_in(self.split):
            if all(each.bands != side for each in self.lattices):
                raise InputError(
                    f"{split} needs a lattice of {side} bands, and the filter bank has none: "
                    "give this split to `sbvc design lattice --bands`"
                )
        if self.steps is not None and len(self.steps) != count:
            raise InputError(f"{split} has {count} bands, but the steps are for {len(self.steps)}")
        for step in self.steps or ():
            is_number = isinstance(step, Real) and not isinstance(step, bool)
            if not (is_number and LEAST_STEP <= step <= GREATEST_STEP):
                raise InputError(
                    f"a step must be from {LEAST_STEP} to {GREATEST_STEP}, not {step!r:.40}"
                )


def synthesis_gains(bank: LatticeBank) -> list[float]:
    """For each band, the root of the energy that a sample of 1 has in the picture."""

    @cache
    def along(*path: tuple[int, int]) -> float:
        samples = np.zeros((4 * MAX_STAGES, 1), np.int32)
        samples[2 * MAX_STAGES] = _IMPULSE
        for side, index in reversed(path):
            bands = [samples * (index == each) for each in range(side)]
            samples = synthesise_columns(bands, bank.lattice(side))
        return math.sqrt(math.fsum(samples.ravel().astype(float) ** 2)) / _IMPULSE

    return [
        along(*((side, y) for side, y, _ in path)) * along(*((side, x) for side, _, x in path))
        for path in paths_of(bank.split)
    ]


def parse_split(text: str) -> Split:
    """A name, or 2 or 4 with the splits of its parts in brackets; 1 is a band."""
    wrong = InputError(
        f"{text!r:.60} is not a band split; choose from {', '.join(NAMED_SPLITS)}, or write one "
        "such as 2(4,1,2): 2x2 or 4x4 parts, and in brackets how the first of them are split"
    )

    def parse(tokens: Iterator[str], decimation: int) -> tuple[Split, str]:
        """A split, and the token after it."""
        token, after = next(tokens, ""), next(tokens, "")
        if token not in ("1", "2", "4"):
            raise wrong
        side = int(token)
        parts: list[Split] = []
        if side * decimation > MAX_DECIMATION:
            raise InputError(f"a band split may decimate by at most {MAX_DECIMATION}")
        if after == "(" and side > 1:
            while after == ("," if parts else "(") and len(parts) < side * side:
                part, after = parse(tokens, side * decimation)
                parts.append(part)
            if after != ")":
                raise wrong
            after = next(tokens, "")
        return (*parts, *[()] * (side * side - len(parts))) if side > 1 else (), after

    if not isinstance(text, str):
        raise wrong
    split, rest = parse(iter(re.findall(r"\d+|\S", NAMED_SPLITS.get(text, text))), 1)
    if rest or not split:
        raise wrong
    if (count := len(list(paths_of(split)))) > MAX_BANDS:
        raise InputError(f"a band split has at most {MAX_BANDS} bands, not {count}")
    return split
