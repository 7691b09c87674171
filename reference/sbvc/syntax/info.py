"""What a stream holds, found without decoding it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from sbvc.bits.packets import Packet, Stream
from sbvc.syntax.buffer import Declaration
from sbvc.syntax.elements import SequenceHeader
from sbvc.syntax.events import CodedPicture, SequenceEnd, SequenceStart, strictly
from sbvc.syntax.sequence_header import TOOL_FLAGS
from sbvc.syntax.walk import Walk
from sbvc.tools.band_split import split_text
from sbvc.tools.filter_bank import FILTER_BANKS
from sbvc.video.picture import VideoFormat


@dataclass(frozen=True)
class PictureInfo:
    """`number` counts in display order through the stream. Sizes are in bytes.

    In an enhancement layer alone, `type` is inferred from the order of the numbers.
    """

    number: int
    type: str
    offset: int
    base_size: int
    enhancement_size: int


@dataclass(frozen=True)
class BufferInfo:
    """The `rate` in bit/s and the `size` in bits that are declared from `picture` on."""

    picture: int
    rate: int
    size: int


@dataclass(frozen=True)
class SequenceInfo:
    """`picture_count` is the number of output pictures; `pictures` are those in the stream.

    `buffers` are the first declaration and each change, in coding order.
    """

    profile: str
    format: VideoFormat
    layers: tuple[str, ...]
    tools: dict[str, str | int | bool]
    picture_count: int
    size: int
    base_size: int
    bitrate: float
    buffers: list[BufferInfo]
    pictures: list[PictureInfo]


@dataclass(frozen=True)
class StreamInfo:
    size: int
    sequences: list[SequenceInfo]


def _size(packets: Iterable[Packet], layer: str) -> int:
    return sum(packet.size for packet in packets if packet.layer == layer)


def _transform(header: SequenceHeader) -> dict[str, str | int | bool]:
    if (bank := header.lattice_bank) is not None:
        lengths = (
            f"{each.bands * len(each.stages)} taps in {each.bands} bands" for each in bank.lattices
        )
        return {
            "split": split_text(bank.split),
            "bands": len(bank.weights),
            "filter_lengths": ", ".join(lengths),
        }
    banks = {bank: name for name, bank in FILTER_BANKS.items()}
    return {
        "filter_bank": banks.get(header.filter_bank, "transmitted"),
        "matrices": "default" if header.matrices is None else "transmitted",
    }


def _tools(header: SequenceHeader) -> dict[str, str | int | bool]:
    books = header.codebooks
    return {
        **_transform(header),
        "transmitted_tables": len(header.transmitted_tables),
        "references": header.references,
        "predictor": header.predictor.name.lower(),
        "codebooks": "none" if books is None else "separate" if books.separate else "joint",
        "state_rule": "none" if books is None else books.rule.name.lower(),
        "top_level": header.top_level,
        **{name: getattr(header, name) for name in TOOL_FLAGS},
    }


@dataclass
class _Tally:
    """The sums of a sequence so far."""

    sizes: dict[str, int] = field(default_factory=lambda: {"base": 0, "enhancement": 0})
    pictures: list[PictureInfo] = field(default_factory=list)
    buffers: list[BufferInfo] = field(default_factory=list)

    def declare(self, number: int, declared: Declaration) -> None:
        last = self.buffers[-1] if self.buffers else None
        if last is None or Declaration(last.rate, last.size) != declared:
            self.buffers.append(BufferInfo(number, declared.rate, declared.size))

    def summary(self, header: SequenceHeader, count: int) -> SequenceInfo:
        size = sum(self.sizes.values())
        held = {"base": header.has_base, "enhancement": header.has_enhancement}
        return SequenceInfo(
            profile=header.profile,
            format=header.format,
            layers=tuple(layer for layer, is_held in held.items() if is_held),
            tools=_tools(header),
            picture_count=header.output_count(count),
            size=size,
            base_size=self.sizes["base"] if header.has_base else 0,
            bitrate=8 * size * header.coded_rate / count,
            buffers=self.buffers,
            pictures=self.pictures,
        )


def info(stream: Stream) -> StreamInfo:
    """Describe a stream. Its packets and their order are checked, their content is not."""
    walk, sequences, tally = Walk(stream, "header"), [], _Tally()
    for event in strictly(walk):
        packets = event.packets if isinstance(event, CodedPicture) else (event.packet,)
        for packet in packets:
            tally.sizes[packet.layer] += packet.size
        if isinstance(event, SequenceStart):
            header = event.header
        elif isinstance(event, SequenceEnd):
            sequences.append(tally.summary(header, event.picture_count))
            tally = _Tally()
        elif packets:
            sizes = _size(packets, "base"), _size(packets, "enhancement")
            number, kind = walk.picture_index(event.slot), event.slot.type.name
            tally.pictures.append(PictureInfo(number, kind, packets[0].offset, *sizes))
            if event.buffer:
                tally.declare(number, event.buffer)
    return StreamInfo(walk.offset, sequences)
