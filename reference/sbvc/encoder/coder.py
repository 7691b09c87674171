"""Coding pictures one after the other, each with the aims that rate control gives it."""

from collections.abc import Iterator
from dataclasses import dataclass

from sbvc.decoder.output import crop, digest
from sbvc.decoder.profile import Frame
from sbvc.encoder.aims import Aims
from sbvc.encoder.draft import DIGEST_BITS, Draft, leading_bytes
from sbvc.encoder.order import Task
from sbvc.encoder.profile import ProfileEncoder
from sbvc.encoder.pyramid import PyramidEncoder
from sbvc.encoder.rate import RateControl, Spent
from sbvc.encoder.setup import Setup
from sbvc.encoder.single import SingleEncoder, TwoStageEncoder
from sbvc.encoder.subband import SubbandEncoder, TwoLoopSubbandEncoder
from sbvc.tools.picture_order import ReferenceMemory
from sbvc.video.picture import Picture

#: By profile and second_stage.
_ENCODERS: dict[tuple[str, bool], type[ProfileEncoder]] = {
    ("subband", False): SubbandEncoder,
    ("subband", True): TwoLoopSubbandEncoder,
    ("single", False): SingleEncoder,
    ("single", True): TwoStageEncoder,
    ("simulcast", False): PyramidEncoder,
    ("pyramid", False): PyramidEncoder,
}


@dataclass(frozen=True)
class Coded:
    draft: Draft
    reconstruction: Picture


class Coder:
    """Holds the reference memory, and takes pictures in coding order."""

    def __init__(self, setup: Setup, rate: RateControl, md5: bool) -> None:
        self._sequence = sequence = setup.sequence
        self._rate = rate
        # The encoder does not run the loop of a base layer that drifts.
        outputs = ("base-refined", "full") if sequence.has_enhancement else ("base",)
        self._digested = outputs if md5 else ()
        self._profile = _ENCODERS[sequence.profile, sequence.second_stage](setup)
        self._memory = ReferenceMemory[Frame](sequence.references, sequence.hierarchical)

    def code(self, task: Task, aims: Aims) -> Coded:
        slot, sequence = task.slot, self._sequence
        leading = 8 * len(leading_bytes(sequence, slot))
        aims.base.overhead += leading
        aims.whole.overhead += leading + DIGEST_BITS * len(self._digested)
        layers, frame = self._profile.code(task, self._memory.references(slot), aims)
        self._memory.store(slot, frame)

        def output(layer: str) -> Picture:
            return crop(frame.samples(layer), sequence.output_format(layer))

        draft = Draft(
            sequence, slot, layers, {each: digest(output(each)) for each in self._digested}
        )
        self._rate.learn(slot, aims, Spent(draft.bits, draft.base_bits, draft.side_bits))
        return Coded(draft, output("full"))


def rehearse(coder: Coder, rate: RateControl, ahead: list[Task], is_ending: bool) -> None:
    """Let rate control see the first picture of each kind, coded with a spare coder."""
    slots = [task.slot for task in ahead]
    first = rate.aims(slots, is_ending, 0, Spent(0, 0))
    rate.forget()
    coder.code(ahead[0], first)
    for task in _first_of_each_kind(ahead[1:]):
        coder.code(task, rate.steady(task.slot, first))


def _first_of_each_kind(tasks: list[Task]) -> Iterator[Task]:
    """The second anchor, and as many of its B pictures as go on to a deeper level."""
    level = -1
    for task in tasks:
        if task.slot.level <= level:
            return
        level = task.slot.level
        yield task
