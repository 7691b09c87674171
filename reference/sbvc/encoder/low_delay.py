"""Steering by a rate controller, which sees each picture only as it comes."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from sbvc.encoder.aims import GREATEST_SCALE, LEAST_SCALE, Aim, Aims, Budget, limited
from sbvc.encoder.analysis import analyse
from sbvc.encoder.buffer import Buffer
from sbvc.encoder.coder import Coder
from sbvc.encoder.control.interface import BufferState, PictureAnalysis, RateController
from sbvc.encoder.draft import Draft, Layers
from sbvc.encoder.matching import Costs
from sbvc.encoder.order import Task
from sbvc.encoder.presets import factor_of
from sbvc.encoder.rate import USUAL_COMPLEXITIES, Spent
from sbvc.encoder.setup import Setup
from sbvc.encoder.steering import Proposal, Steering
from sbvc.errors import InputError
from sbvc.tools.picture_order import PictureType

#: An I picture is tried at the bits of so many periods, and at most this part of the room.
INTRA_PERIODS, INTRA_ROOM = 5, 0.9
#: The end of the clip is announced so many seconds ahead.
NOTICE = 1


class LowDelay(Steering):
    """Each picture is predicted and tried at the quantiser of those before it."""

    def __init__(
        self, setup: Setup, samples: int, buffer: Buffer, lookahead: int, controller: RateController
    ) -> None:
        self._setup, self._samples = setup, samples
        self._buffer = buffer
        self._controller = controller
        self._level = 1.0
        self._analysis: PictureAnalysis | None = None
        self.lookahead = min(lookahead, math.ceil(NOTICE / buffer.period))

    def propose(
        self, coder: Coder, ahead: list[Task], is_ending: bool, spent: Spent
    ) -> Proposal | None:
        task, state = ahead[0], self._buffer.state(len(ahead) if is_ending else None)
        if task.slot.type == PictureType.P and self._controller.skips(state):
            return None
        aims = self._aims(task, state, spent)
        trial = Proposal.settled(coder, task, aims, self._setup.spread)
        shape = trial.layers.top.qp.shape

        @lru_cache(maxsize=1)
        def written(scales: tuple[float, ...]) -> Layers:
            return trial.prepared.quantise(np.reshape(scales, shape))

        def written_bits(quantisers: ArrayLike) -> int:
            return written(_checked(quantisers, shape)).bits + trial.aims.whole.overhead

        self._analysis = analysis = analyse(trial, state, self._setup.weights, written_bits)
        scales = _checked(self._controller.quantisers(analysis), shape)
        level = _typical(np.divide(scales, analysis.spread), analysis)
        spread = np.reshape(scales, shape) / level
        aims = replace(aims, whole=Aim(level, 1))
        return Proposal(task, aims, spread, trial.prepared, written(scales))

    def learn(self, proposal: Proposal, draft: Draft) -> None:
        assert self._analysis is not None
        level = limited(proposal.aims.whole.level)
        is_intra = draft.slot.type == PictureType.I
        self._level = level if is_intra else math.sqrt(level * self._level)
        self._controller.learn(self._analysis, np.ravel(proposal.spread) * level, draft.bits)

    def _aims(self, task: Task, state: BufferState, spent: Spent) -> Aims:
        whole, targets = Aim(self._level, 1), self._setup.targets
        bits = state.drain
        if task.slot.type == PictureType.I:
            periods = min(self._setup.gop, state.pictures_left or math.inf)
            repayable = (periods + 1) / 2 * state.drain - state.excess
            bits = min(INTRA_PERIODS * bits, repayable, INTRA_ROOM * state.room)
            whole.budget = Budget(bits, 0)
            whole.level = whole.budget.scale_for(USUAL_COMPLEXITIES[PictureType.I] * self._samples)
        base = Aim(whole.level, factor_of(targets.base_factors, task.slot))
        if targets.share is not None:
            base.budget = Budget(targets.share * (spent.bits + bits) - spent.base_bits, 0)
        return Aims(whole, base)


def _checked(answer: ArrayLike, shape: tuple[int, ...]) -> tuple[float, ...]:
    """A controller's quantisers, with one for each macroblock."""
    count = math.prod(shape)
    try:
        scales = np.array(answer, float).ravel()
    except (TypeError, ValueError):
        scales = np.zeros(0)
    if scales.size not in (1, count) or not (scales > 0).all():
        raise InputError(
            "the rate controller must give one quantiser above 0, "
            f"or one for each of the {count} macroblocks, not {answer!r:.60}"
        )
    return tuple(np.broadcast_to(scales, count).clip(LEAST_SCALE, GREATEST_SCALE).tolist())


def _typical(levels: Costs, analysis: PictureAnalysis) -> float:
    """The mean of the macroblocks' levels, in which the busy ones count most."""
    weights = analysis.deviations + 1
    return math.fsum(weights) / math.fsum(weights / levels)
