"""How a picture gets its quantisers: from a plan over those in sight, or from a controller."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

from sbvc.encoder.aims import Aims
from sbvc.encoder.buffer import Buffer
from sbvc.encoder.coder import Coder
from sbvc.encoder.draft import Draft, Layers
from sbvc.encoder.loop import Scales
from sbvc.encoder.order import Task
from sbvc.encoder.profile import Prepared
from sbvc.encoder.rate import RateControl, Spent
from sbvc.encoder.setup import Setup


@dataclass(frozen=True)
class Proposal:
    """A picture whose macroblocks are quantised at `spread` times the scale of `aims`."""

    task: Task
    aims: Aims
    spread: Scales
    prepared: Prepared
    layers: Layers

    @classmethod
    def settled(cls, coder: Coder, task: Task, aims: Aims, spread: Scales) -> "Proposal":
        prepared = coder.prepare(task, aims)
        return cls(task, aims, spread, prepared, prepared.settle(aims.whole, spread))

    def coarser(self, coder: Coder, task: Task, factor: float) -> "Proposal":
        """Predicted again as well, since vectors must then be cheaper too."""
        return self.settled(coder, task, self.aims.coarser(factor), self.spread)


class Steering(ABC):
    #: How many pictures it wants to see after the present one.
    lookahead: int

    @abstractmethod
    def propose(
        self, coder: Coder, ahead: list[Task], is_ending: bool, spent: Spent
    ) -> Proposal | None:
        """The quantisers of `ahead[0]`; None to skip it."""

    @abstractmethod
    def learn(self, proposal: Proposal, draft: Draft) -> None:
        """Take note of what the picture came to in the end."""


class Planning(Steering):
    """A fixed quantiser, or TM5."""

    def __init__(
        self, setup: Setup, samples: int, buffer: Buffer | None, lookahead: int, md5: bool
    ) -> None:
        self._setup, self._md5 = setup, md5
        self._rate = RateControl(setup.targets, samples, buffer)
        self._count = 0
        self.lookahead = lookahead if self._rate.looks_ahead else 0

    def propose(self, coder: Coder, ahead: list[Task], is_ending: bool, spent: Spent) -> Proposal:
        for _ in range(self._rate.rehearsals if self._count == 0 else 0):
            self._rehearse(ahead, is_ending)
        aims = self._rate.aims([task.slot for task in ahead], is_ending, self._count, spent)
        self._count += 1
        return Proposal.settled(coder, ahead[0], aims, self._setup.spread)

    def learn(self, proposal: Proposal, draft: Draft) -> None:
        spent = Spent(draft.bits, draft.base_bits, draft.side_bits)
        self._rate.learn(draft.slot, proposal.aims, spent)

    def _rehearse(self, ahead: list[Task], is_ending: bool) -> None:
        """Let rate control see the first picture of each kind, coded with a spare coder."""
        coder, rate = Coder(self._setup, self._md5), self._rate
        first = rate.aims([task.slot for task in ahead], is_ending, 0, Spent(0, 0))
        rate.forget()
        for task in (ahead[0], *_first_of_each_kind(ahead[1:])):
            aims = first if task is ahead[0] else rate.steady(task.slot, first)
            proposal = Proposal.settled(coder, task, aims, self._setup.spread)
            coded = coder.finish(task, proposal.prepared, proposal.layers)
            coder.keep(coded)
            self.learn(proposal, coded.draft)


def _first_of_each_kind(tasks: list[Task]) -> Iterator[Task]:
    """The second anchor, and as many of its B pictures as go on to a deeper level."""
    level = -1
    for task in tasks:
        if task.slot.level <= level:
            return
        level = task.slot.level
        yield task
