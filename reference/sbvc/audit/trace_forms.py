"""A trace as text and as JSON, written piece by piece."""

import json
from collections.abc import Callable, Iterable

from sbvc.audit.framing import LENGTH
from sbvc.audit.trace import TracedPacket
from sbvc.bits.packets import Damage
from sbvc.bits.reader import Element
from sbvc.errors import StreamError

FORMAT = "sbvc trace 1"
#: The descriptor of a group of fixed-length codes whose widths differ.
VARYING = "u(v)"

Write = Callable[[str], object]


def descriptor_of(element: Element) -> str:
    if element.descriptor not in ("u", LENGTH):
        return element.descriptor
    width = element.widths[0]
    return f"{element.descriptor}({width})" if (element.widths == width).all() else VARYING


def violation_fields(error: StreamError) -> dict[str, object]:
    names = ("requirement", "picture", "layer", "bit", "problem")
    return {name: getattr(error, name) for name in names}


class TextForm:
    """A heading for each packet, and a line for each syntax element."""

    def __init__(self, write: Write) -> None:
        self._write = write
        write(f"{'byte.bit':>11}  {'element':30} {'code':9} {'value':>10}  bits\n")

    def packet(self, traced: TracedPacket, elements: Iterable[Element]) -> None:
        picture = "" if traced.picture is None else f", picture {traced.picture}"
        self._write(f"# {traced.name} {traced.noun}{picture}, {traced.packet.size} bytes\n")
        for element in elements:
            bit, lines, values = element.bit, [], element.values.tolist()
            for index, bits in enumerate(traced.bits_of(element)):
                name = f"{element.name}[{index}]" if len(values) > 1 else element.name
                code = f"u({len(bits)})" if element.descriptor == "u" else element.descriptor
                line = f"{bit >> 3:9}.{bit & 7}  {name:30} {code:9} {values[index]:10}  {bits}"
                lines.append(line.rstrip() + "\n")
                bit += len(bits)
            self._write("".join(lines))

    def violation(self, error: StreamError) -> None:
        self._write(f"! {error} (requirement {error.requirement})\n")

    def close(self, is_complete: bool) -> None:
        """Text needs no ending."""


class JsonForm:
    """One JSON object with a line for each group of elements, its value near the front."""

    def __init__(self, write: Write) -> None:
        self._write = write
        self._separator = ""
        write(f'{{"format": "{FORMAT}", "packets": [')

    def packet(self, traced: TracedPacket, elements: Iterable[Element]) -> None:
        packet = traced.packet
        head = {traced.noun: traced.name, "picture": traced.picture, "layer": packet.layer}
        self._begin(json.dumps(head | {"offset": packet.offset})[:-1] + ', "elements": [')
        for index, element in enumerate(elements):
            values, descriptor = element.values.tolist(), descriptor_of(element)
            fields = {
                "name": element.name,
                "value": values if len(values) > 1 else values[0],
                "descriptor": descriptor,
                **({"widths": element.widths.tolist()} if descriptor == VARYING else {}),
                "bit": element.bit,
                "bits": " ".join(traced.bits_of(element)).strip(),
            }
            self._write(f"{',' if index else ''}\n  {json.dumps(fields)}")
        self._write("\n ]}")

    def violation(self, error: StreamError) -> None:
        key = "damage" if isinstance(error, Damage) else "violation"
        self._begin(json.dumps({key: violation_fields(error)}))

    def close(self, is_complete: bool) -> None:
        self._write(f'\n], "complete": {json.dumps(is_complete)}}}\n')

    def _begin(self, text: str) -> None:
        self._write(f"{self._separator}\n {text}")
        self._separator = ","
