"""The graded against the uniform SNR split, and the drift that each causes: SUB 7.3."""

from dataclasses import dataclass, replace
from functools import partial

from sbvc.decoder.output import crop
from sbvc.decoder.profile import Frame
from sbvc.decoder.profiles import profile_of
from sbvc.dispatch import decode
from sbvc.encoder.option_values import DEFAULT_QP
from sbvc.encoder.options import Options
from sbvc.encoder.report import Report
from sbvc.studies.bench import Bench, Clip
from sbvc.studies.coders import encoded, low_band
from sbvc.studies.results import (
    CLIP,
    Column,
    Plot,
    StudyResult,
    Table,
    clip_table,
    decibels,
    judge,
    percent,
)
from sbvc.syntax.events import CodedPicture, SequenceStart, strictly
from sbvc.syntax.walk import Walk
from sbvc.tools.picture_order import ReferenceMemory
from sbvc.video.picture import Picture
from sbvc.video.quality import psnr, squared_error

METHOD = (
    "Subband, paper preset, at quantiser {qp}. The graded split aims at half the rate and the "
    "uniform one at the share that the graded one reached; the full pictures are the same. PSNR is "
    "that of the base layer against the low band of the source. Drift is what a picture loses "
    "against the same base levels added to the encoder's own prediction."
)
_PUBLISHED = "+0.4 to +0.5"


@dataclass(frozen=True)
class _Coding:
    """Squared luma errors by picture: as decoded, and if nothing drifted."""

    report: Report
    samples: int
    decoded: list[int]
    without_drift: list[int]

    def psnr(self, pictures: slice = slice(None)) -> float:
        return self._psnr(self.decoded[pictures])

    def drift(self, pictures: slice = slice(None)) -> float:
        if self.without_drift[pictures] == self.decoded[pictures]:
            return 0.0
        return self._psnr(self.without_drift[pictures]) - self.psnr(pictures)

    def _psnr(self, errors: list[int]) -> float:
        return psnr(sum(errors), self.samples * len(errors))


def study(bench: Bench, *, qp: int = DEFAULT_QP) -> StudyResult:
    options, clips = Options(qp=qp), bench.progressive().clips
    graded = bench.run({name: partial(_code, clip, options) for name, clip in clips.items()})
    alike = {
        name: replace(options, split="uniform", base_share=coding.report.base_share)
        for name, coding in graded.items()
    }
    uniform = bench.run({name: partial(_code, clips[name], alike[name]) for name in clips})
    splits = {"graded": graded, "uniform": uniform}

    gains = {name: graded[name].psnr() - uniform[name].psnr() for name in clips}
    quality, causes = {}, {}
    for split, codings in splits.items():
        quality[decibels(split)] = {name: each.psnr() for name, each in codings.items()}
        causes[decibels(f"{split}: drift")] = {name: each.drift() for name, each in codings.items()}
        shares = {name: 100 * each.report.base_share for name, each in codings.items()}
        causes[percent(f"{split}: share", ".1f")] = shares
    quality[decibels("gain", "+.2f")] = gains

    rows, panels = [], {name: dict[str, list[tuple[float, float]]]() for name in clips}
    for name in clips:
        for split, codings in splits.items():
            coding = codings[name]
            drifts = [coding.drift(slice(n, n + 1)) for n in range(len(coding.decoded))]
            panels[name][split] = list(enumerate(drifts))
            rows += [
                (name, split, n, picture.type, coding.psnr(slice(n, n + 1)), drifts[n])
                for n, picture in enumerate(coding.report.pictures)
            ]
    columns = (*map(Column, ("split", "picture", "type")), decibels("PSNR"), decibels("drift"))
    return StudyResult(
        METHOD.format(qp=qp),
        [
            clip_table("psnr", "Base-layer PSNR", quality, ("published", "", "", _PUBLISHED)),
            clip_table("drift", "Drift over the clip, and base shares reached", causes),
            Table("pictures", "Drift per picture", (CLIP, *columns), rows, details=True),
        ],
        [Plot("drift", "Drift in the base layer", "picture", "PSNR lost (dB)", panels)],
        [
            judge("Grading improves the base layer", gains, "dB", f"{_PUBLISHED} dB", above=0),
            judge("It gains as much as published", gains, "dB", f"{_PUBLISHED} dB", least=0.4),
        ],
    )


def base_without_drift(stream: bytes) -> list[Picture]:
    """The base output if each picture were predicted from refined pictures, as in the encoder."""
    pictures = {}
    for event in strictly(Walk(stream)):
        if isinstance(event, SequenceStart) and event.is_first:
            sequence, profile = event.header, profile_of(event.header)
            memory = ReferenceMemory[Frame](sequence.references, sequence.hierarchical)
        elif isinstance(event, CodedPicture) and event.syntax is not None:
            references = memory.references(event.slot)
            alone = profile.reconstruct(replace(event.syntax, enhancement=None), references, "base")
            pictures[event.slot.number] = crop(alone.samples("base"), sequence.format.halved())
            memory.store(event.slot, profile.reconstruct(event.syntax, references, "base-refined"))
    return [pictures[number] for number in sorted(pictures)]


def _code(clip: Clip, options: Options) -> _Coding:
    stream, report = encoded(clip, options)
    source = low_band(clip).pictures
    decoded, without_drift = (
        [squared_error(a[0], b[0]) for a, b in zip(source, pictures, strict=True)]
        for pictures in (decode(stream, "base").pictures, base_without_drift(stream))
    )
    return _Coding(report, source[0][0].size, decoded, without_drift)
