"""Coding pictures one after the other, in steps between which rate control decides."""

from dataclasses import dataclass

from sbvc.decoder.output import crop, digest
from sbvc.decoder.profile import Frame
from sbvc.encoder.aims import Aims
from sbvc.encoder.draft import DIGEST_BITS, Draft, Layers, leading_bytes
from sbvc.encoder.filterbank import FilterbankEncoder
from sbvc.encoder.order import Task
from sbvc.encoder.profile import Prepared, ProfileEncoder
from sbvc.encoder.pyramid import PyramidEncoder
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
    ("filterbank", False): FilterbankEncoder,
}


@dataclass(frozen=True)
class Coded:
    draft: Draft
    frame: Frame
    reconstruction: Picture


class Coder:
    """Holds the reference memory. A picture can be coded many times before one result is kept."""

    def __init__(self, setup: Setup, md5: bool) -> None:
        self._sequence = sequence = setup.sequence
        # The encoder does not run the loop of a base layer that drifts.
        outputs = ("base-refined", "full") if sequence.has_enhancement else ("base",)
        self._digested = outputs if md5 else ()
        self._profile = _ENCODERS[sequence.profile, sequence.second_stage](setup)
        self._memory = ReferenceMemory[Frame](sequence.references, sequence.hierarchical)

    def prepare(self, task: Task, aims: Aims) -> Prepared:
        """Also tells the aims what the picture takes besides its layers."""
        leading = 8 * len(leading_bytes(self._sequence, task.slot))
        aims.base.overhead += leading
        aims.whole.overhead += leading + DIGEST_BITS * len(self._digested)
        return self._profile.prepare(task, self._memory.references(task.slot), aims)

    def finish(self, task: Task, prepared: Prepared, layers: Layers) -> Coded:
        frame, sequence = prepared.reconstruct(layers), self._sequence

        def output(layer: str) -> Picture:
            return crop(frame.samples(layer), sequence.coded_format(layer))

        digests = {each: digest(output(each)) for each in self._digested}
        return Coded(Draft(sequence, task.slot, layers, digests), frame, output("full"))

    def keep(self, coded: Coded) -> None:
        self._memory.store(coded.draft.slot, coded.frame)
