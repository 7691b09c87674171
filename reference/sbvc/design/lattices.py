"""The lattices of least rate in the equivalent system (BANK 2.2, which names no method).

Evolution on the spectral model finds the reversals and rough coefficients, several times over.
The equivalent system picks among these finds, and a compass search in it has the last word.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from sbvc.design.equivalent_system import EquivalentSystem
from sbvc.design.lattice_model import Reals, SpectralModel
from sbvc.encoder.band_plan import BandPlan
from sbvc.errors import InputError
from sbvc.marks import implements
from sbvc.tools.lattice import CROSS_BITS, MAX_STAGES, SHEAR_BITS, Lattice, Stage

FINDS, GENERATIONS, POPULATION, ELITE = 32, 50, 64, 12
#: The compass search moves by these strides, each in at most so many sweeps.
STRIDES, SWEEPS = (48, 24, 12, 6), 4
#: The greatest magnitudes of a stage's values. The first one reverses where it is positive.
_LIMITS = np.array([256, (1 << CROSS_BITS - 1) - 1, *[(1 << SHEAR_BITS - 1) - 1] * 3])
_SPREADS = np.array([128, 96, 256, 256, 256])


@dataclass(frozen=True)
class _Space:
    """Lays out lattices as one vector. `stages` is by the number of bands."""

    plan: BandPlan
    stages: Mapping[int, int]

    def tiled(self, values: Reals) -> Reals:
        """For every stage. The last one's reversal and cross only scale bands, and stay 0."""
        parts = [
            np.tile(values[: 5 if bands == 4 else 2], (count, 1))
            for bands, count in self.stages.items()
        ]
        for part in parts:
            part[-1, :2] = 0
        return np.concatenate([part.ravel() for part in parts])

    def unpacked(self, vectors: Reals) -> dict[int, Reals]:
        limits, lattices = self.tiled(_LIMITS), {}
        rest = vectors.clip(-limits, limits)
        for bands, count in self.stages.items():
            own, rest = np.hsplit(rest, [count * (5 if bands == 4 else 2)])
            lattices[bands] = own.reshape(len(vectors), count, -1)
            lattices[bands][..., 0] = lattices[bands][..., 0] > 0
        return lattices

    def plan_of(self, vector: Reals) -> BandPlan:
        lattices = []
        for bands, (values,) in self.unpacked(vector[None]).items():
            rows = np.rint(values).astype(int).tolist()
            stages = (Stage(cross, bool(flag), tuple(shears)) for flag, cross, *shears in rows)
            lattices.append(Lattice(bands, tuple(stages)))
        return replace(self.plan, lattices=tuple(lattices))


def untrained(plan: BandPlan, taps: int | None) -> BandPlan:
    """The plan with all coefficients 0, in lattices of `taps` taps or of their own lengths."""
    lattices = []
    for lattice in plan.bank().lattices:
        bands = lattice.bands
        if taps is not None and (taps % bands or not 1 <= taps // bands <= MAX_STAGES):
            raise InputError(
                f"the split has a lattice of {bands} bands, whose taps are a multiple of {bands} "
                f"up to {bands * MAX_STAGES}, not {taps}"
            )
        count = len(lattice.stages) if taps is None else taps // bands
        lattices.append(Lattice(bands, (Stage(0, False, (0, 0, 0) if bands == 4 else ()),) * count))
    return replace(plan, lattices=tuple(lattices))


@implements("K.2")
def optimise(system: EquivalentSystem, start: BandPlan) -> BandPlan:
    """The best lattices found of the lengths that `start` has, for its split and steps."""
    space = _Space(start, {each.bands: len(each.stages) for each in start.lattices})
    fair_rate, model = system.fair_rate(start), SpectralModel(system, start)
    finds = [space.tiled(np.zeros(5)), *(_evolved(model, space, seed) for seed in range(FINDS))]
    best = min(finds, key=lambda vector: fair_rate(space.plan_of(vector)))
    fair_rate = system.fair_rate(space.plan_of(best))
    # Reversals are no matter of small moves.
    moves = np.diag(space.tiled(np.array([0.0, 1, 1, 1, 1])))
    moves = moves[moves.any(axis=1)]
    return space.plan_of(_polished(lambda vector: fair_rate(space.plan_of(vector)), best, moves))


def _evolved(model: SpectralModel, space: _Space, seed: int) -> Reals:
    """Draw from a Gaussian, and move its mean and covariance towards the best draws."""
    random, spreads = np.random.default_rng(seed), space.tiled(_SPREADS)
    mean = spreads * random.standard_normal(len(spreads)) * (seed / FINDS)
    if seed % 2:  # Left to itself, evolution drops reversals before it has learnt their use.
        mean += space.tiled(np.array([1e4, 0, 0, 0, 0])) * random.choice([-1, 1], len(mean))
    covariance = np.diag(np.square(spreads, dtype=float))
    for _ in range(GENERATIONS):
        root = np.linalg.cholesky(covariance + np.eye(len(mean)))
        offsets = random.standard_normal((POPULATION, len(mean))) @ root.T
        elite = offsets[np.argsort(model.rates(space.unpacked(mean + offsets)))[:ELITE]]
        mean = mean + elite.mean(axis=0)
        covariance += 0.3 * (elite.T @ elite / ELITE - covariance)
    return mean


def _polished(cost: Callable[[Reals], float], best: Reals, moves: Reals) -> Reals:
    least = cost(best)
    for stride in STRIDES:
        for _ in range(SWEEPS):
            before = least
            for move, sign in product(moves, (1, -1)):
                if (tried := cost(moved := best + sign * stride * move)) < least:
                    best, least = moved, tried
            if least == before:
                break
    return best
