"""sbvc info"""

from argparse import ArgumentParser, Namespace
from collections import Counter

from sbvc.cli import arguments as shared
from sbvc.cli.reports import counted, rate, table, to_json
from sbvc.cli.streams import explaining
from sbvc.dispatch import info
from sbvc.syntax.info import BufferInfo, SequenceInfo
from sbvc.video.files import input_name, open_input, printable


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_stream_input(parser)
    parser.add_argument("--pictures", action="store_true", help="list the pictures in coding order")
    shared.add_json(parser)


def run(arguments: Namespace) -> int:
    with open_input(arguments.input) as stream, explaining(arguments.input):
        report = info(stream)
    if arguments.json:
        print(to_json(report))
        return 0
    sequences = counted(len(report.sequences), "sequence")
    print(f"{input_name(arguments.input)}: {report.size} bytes, {sequences}")
    for sequence in report.sequences:
        facts = _facts(sequence)
        width = max(map(len, facts))
        print("", *(f"{name:{width}}  {value}" for name, value in facts.items() if value), sep="\n")
        if arguments.pictures:
            header = ("picture", "type", "offset", "base bytes", "enhancement bytes")
            rows = [
                (p.number, p.type, p.offset, p.base_size, p.enhancement_size)
                for p in sequence.pictures
            ]
            print("", table(header, rows), sep="\n")
    return 0


def _facts(sequence: SequenceInfo) -> dict[str, str]:
    format = sequence.format
    types = Counter(picture.type for picture in sequence.pictures)
    kinds = ", ".join(f"{count} {kind}" for kind, count in types.items())
    return {
        "profile": sequence.profile,
        "layers": ", ".join(sequence.layers),
        "size": f"{format.width}x{format.height}",
        "chroma": format.chroma,
        "frame rate": "{}:{}".format(*format.frame_rate),
        "aspect ratio": "{}:{}".format(*format.aspect) if all(format.aspect) else "unknown",
        "field order": format.field_order,
        "colour range": format.colour_range,
        "tags": printable(format.tags.decode(errors="surrogateescape")),
        "pictures": f"{sequence.picture_count} ({kinds or 'none coded'})",
        "bytes": f"{sequence.size} ({100 * sequence.base_size / sequence.size:.1f} % base layer)",
        "bit rate": rate(sequence.bitrate),
        "buffer": _buffer(sequence.buffers) if sequence.buffers else "",
        **{name.replace("_", " "): _setting(value) for name, value in sequence.tools.items()},
    }


def _buffer(buffers: list[BufferInfo]) -> str:
    sizes, rates = _span([each.size for each in buffers]), _span([each.rate for each in buffers])
    start = f", from picture {buffers[0].picture}" if buffers[0].picture else ""
    changes = f" ({counted(len(buffers) - 1, 'change')})" if len(buffers) > 1 else ""
    return f"{sizes} bits at {rates} bit/s{start}{changes}"


def _span(values: list[int]) -> str:
    return " to ".join(map(str, sorted({min(values), max(values)})))


def _setting(value: str | int | bool) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return str(value)
