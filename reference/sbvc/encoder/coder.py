"""Coding pictures one after the other, at a fixed quantiser or under rate control."""

from collections.abc import Iterator
from dataclasses import dataclass

from sbvc.decoder.output import crop, digest
from sbvc.decoder.subband import Frame
from sbvc.encoder.draft import Draft
from sbvc.encoder.order import Task
from sbvc.encoder.presets import Preset
from sbvc.encoder.rate import Plan, RateControl
from sbvc.encoder.subband import SubbandEncoder
from sbvc.syntax.elements import SequenceHeader, SubbandEnhancement
from sbvc.tools.picture_order import PictureType, ReferenceMemory
from sbvc.video.picture import Picture


@dataclass(frozen=True)
class Coded:
    draft: Draft
    reconstruction: Picture
    scale: float


class Coder:
    """Holds the reference memory, and takes pictures in coding order."""

    def __init__(self, sequence: SequenceHeader, preset: Preset, md5: bool = False) -> None:
        self._sequence = sequence
        self._preset = preset
        self._md5 = md5
        self._profile = SubbandEncoder(sequence, preset)
        self._memory = ReferenceMemory[Frame](sequence.references, sequence.hierarchical)

    def code(self, task: Task, aim: float | Plan) -> Coded:
        """Code a picture at a given scale, or at the one that a plan settles on."""
        slot, factor = task.slot, self._preset.qp_factors[task.slot.type]
        scale = aim.first_scale if isinstance(aim, Plan) else aim
        predicted = self._profile.predict(
            task.picture, self._memory.references(slot), factor * scale
        )

        def attempt(scale: float) -> tuple[tuple[Draft, SubbandEnhancement], int]:
            base, enhancement = self._profile.quantise(predicted, factor * scale)
            draft = Draft(self._sequence, slot, base, enhancement, self._md5)
            return (draft, enhancement), draft.bits

        if isinstance(aim, Plan):
            (draft, enhancement), scale = aim.settle(attempt)
        else:
            (draft, enhancement), _ = attempt(scale)
        frame = self._profile.finish(predicted, draft.base, enhancement)
        self._memory.store(slot, frame)
        picture = crop(frame.samples(), self._sequence.format)
        if self._md5:
            refined = crop(Frame(frame.low).samples(), self._sequence.format.halved())
            draft.digests.update({"base-refined": digest(refined), "full": digest(picture)})
        return Coded(draft, picture, scale)


def rehearse(coder: Coder, rate: RateControl, ahead: list[Task], is_ending: bool) -> None:
    """Measure the complexity of each picture type on the first pictures, with a spare coder."""
    slots = [task.slot for task in ahead]
    scale = rate.plan(slots, is_ending, 0).first_scale
    for task in _first_of_each_type(ahead):
        coded = coder.code(task, rate.plan(slots, is_ending, 0) if task is ahead[0] else scale)
        scale = coded.scale
        rate.learn(task.slot.type, coded.draft.bits, scale)


def _first_of_each_type(tasks: list[Task]) -> Iterator[Task]:
    yield from tasks[:2]
    if len(tasks) > 2 and tasks[2].slot.type == PictureType.B:
        yield tasks[2]
