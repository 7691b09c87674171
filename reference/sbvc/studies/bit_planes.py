"""Bit planes against run-level coding: SUB table 7.1."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from sbvc.encoder.options import Options
from sbvc.errors import InputError
from sbvc.studies.bench import Bench, Clip
from sbvc.studies.coders import encoded, low_band
from sbvc.studies.results import (
    CLIP,
    Column,
    Plot,
    StudyResult,
    Table,
    judge,
    mean,
    percent,
)
from sbvc.syntax.events import CodedPicture, SequenceStart, strictly
from sbvc.syntax.picture import picture_packets
from sbvc.syntax.walk import Walk

METHOD = (
    "The low band of each clip is coded by the single profile with the paper preset, at SUB's "
    "quantisers unless others are given. The stream is parsed and the same levels are written as "
    "bit planes, so the pictures are equal. Both codes use this project's tables, not MPEG's."
)

#: Bits per picture by quantiser: run-level and bit planes for Bus, then for Basketball.
PUBLISHED = {
    12: ((139030, 130748), (186610, 171777)),
    16: ((100106, 94701), (136420, 126730)),
    20: ((82457, 78275), (112553, 105361)),
    24: ((70519, 67074), (95790, 90283)),
    28: ((61896, 58888), (83748, 79258)),
    32: ((54546, 51990), (73048, 69447)),
    36: ((49823, 47507), (66053, 62988)),
    40: ((46046, 43964), (60491, 57855)),
}


def study(bench: Bench, *, quantisers: Sequence[int] = tuple(PUBLISHED)) -> StudyResult:
    if not quantisers:
        raise InputError("the study needs at least one quantiser")
    quantisers = sorted(set(quantisers))
    clips = {name: low_band(clip) for name, clip in bench.progressive().clips.items()}
    bits = bench.run(
        {
            (name, qp): partial(bits_both_ways, clip, Options(profile="single", qp=qp))
            for name, clip in clips.items()
            for qp in quantisers
        }
    )
    savings = {name: [_saving(*bits[name, qp]) for qp in quantisers] for name in clips}
    sizes = (Column(name, "bit/picture", ".0f") for name in ("run-level", "bit planes"))
    table = Table(
        "bits",
        "Table 7.1",
        (CLIP, Column("QP"), *sizes, percent("saving"), percent("published: Bus, Basketball")),
        [(name, qp, *both, _saving(*both), _published(qp)) for (name, qp), both in bits.items()],
    )
    panels = {
        name: {
            "ours": list(zip(quantisers, savings[name], strict=True)),
            "SUB, Bus": [(qp, _saving(*both[0])) for qp, both in PUBLISHED.items()],
            "SUB, Basketball": [(qp, _saving(*both[1])) for qp, both in PUBLISHED.items()],
        }
        for name in clips
    }
    means = {name: mean(each) for name, each in savings.items()}
    least = {name: min(each) for name, each in savings.items()}
    return StudyResult(
        METHOD,
        [table],
        [Plot("saving", "Bit planes against run-level coding", "QP", "saving (%)", panels)],
        [
            judge("Bit planes save bits on average", means, "%", "+4.4 to +7.9 %", above=0),
            judge("They save bits even at the worst QP", least, "%", "+4.4 to +4.5 %", above=0),
        ],
    )


def bits_both_ways(clip: Clip, options: Options) -> tuple[float, float]:
    """Bits per picture of a run-level stream, and of the same stream with bit planes."""
    stream, _ = encoded(clip, replace(options, coding="run-level"))
    growth = 0
    for event in strictly(Walk(stream)):
        if isinstance(event, SequenceStart):
            sequence = replace(event.header, run_level=False)
        elif isinstance(event, CodedPicture) and event.syntax is not None:
            growth += len(picture_packets(sequence, event.syntax))
            growth -= sum(packet.size for packet in event.packets)
    count = len(clip.pictures)
    return 8 * len(stream) / count, 8 * (len(stream) + growth) / count


def _saving(run_level: float, bit_planes: float) -> float:
    return 100 * (1 - bit_planes / run_level)


def _published(qp: int) -> str:
    return ", ".join(f"{_saving(*both):+.1f}" for both in PUBLISHED.get(qp, ()))
