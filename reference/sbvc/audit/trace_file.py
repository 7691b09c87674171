"""Reading a JSON trace that someone may have edited."""

import json
import re
from collections import Counter
from dataclasses import dataclass
from typing import Any, BinaryIO

from sbvc.audit.trace_forms import FORMAT
from sbvc.errors import InputError, UnsupportedError

MAX_BYTES = 1 << 28
_PACKET_KEYS = {"packet", "picture", "layer", "offset", "elements"}
_ELEMENT_KEYS = {"name", "value", "descriptor", "widths", "bit", "bits"}


@dataclass(frozen=True)
class Given:
    """A group of elements. `place` names it in messages."""

    name: str
    values: list[int]
    descriptor: str
    widths: list[int] | None
    place: str

    def error(self, problem: str, index: int | None = None) -> InputError:
        subscript = f"[{index}]" if index is not None and len(self.values) > 1 else ""
        return InputError(f"{self.place}: {self.name}{subscript} {problem}")


@dataclass(frozen=True)
class GivenPacket:
    elements: list[Given]
    place: str


def read_trace(file: BinaryIO) -> list[GivenPacket]:
    """The packets of a whole trace."""
    document = _load(file)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'this is not what `sbvc trace --json` writes: "format" is not "{FORMAT}"')
    entries = document.get("packets")
    if isinstance(entries, list) and any(isinstance(e, dict) and "unit" in e for e in entries):
        raise UnsupportedError("this is a trace of H.264's NAL units, which cannot be assembled")
    if document.get("complete") is not True:
        raise InputError(
            "the trace is filtered or stops early, so it lacks part of its stream: "
            "trace without --picture, --layer and --element"
        )
    if not isinstance(entries, list):
        raise InputError('"packets" is missing or no list')
    packets = [
        _packet(entry, f"packets[{index}]")
        for index, entry in enumerate(entries)
        if not (isinstance(entry, dict) and set(entry) == {"violation"})
    ]
    if not packets:
        raise InputError("the trace holds no packet")
    return packets


def _load(file: BinaryIO) -> object:
    data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError(f"the trace has over {MAX_BYTES >> 20} MiB: trace a shorter stream")
    if data.startswith(b"SBVC"):
        raise InputError("this is a stream, not the JSON that `sbvc trace --json` makes of one")
    try:
        return json.loads(data, object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno} column {error.colno}"
        raise InputError(f"{place}: not the JSON of `sbvc trace --json`: {error.msg}") from error
    except UnicodeDecodeError as error:
        raise InputError(f"byte {error.start} is not text: save the trace as UTF-8") from error
    except (ValueError, RecursionError) as error:
        raise InputError("the JSON is nested too deeply or has too long a number") from error


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {_shown(key)} stands twice in one object")
    return fields


def _shown(value: object) -> str:
    return "a list or object" if isinstance(value, list | dict) else json.dumps(value)[:40]


def _fields(entry: object, known: set[str], place: str) -> dict[str, Any]:
    if not isinstance(entry, dict):
        raise InputError(f"{place} is no object")
    if unknown := sorted(set(entry) - known):
        keys = ", ".join(sorted(known))
        raise InputError(f"{place} has the unknown key {_shown(unknown[0])}; the keys are {keys}")
    return entry


def _packet(entry: object, place: str) -> GivenPacket:
    if isinstance(entry, dict) and "damage" in entry:
        raise InputError(
            f"{place} stands for damaged bytes, which a trace does not hold: "
            "delete it to assemble the stream without them"
        )
    fields = _fields(entry, _PACKET_KEYS, place)
    if isinstance(picture := fields.get("picture"), int):
        place += f", picture {picture}"
    elements = fields.get("elements")
    if not isinstance(elements, list):
        raise InputError(f'{place}: "elements" is missing or no list')
    return GivenPacket([_element(each, place, n) for n, each in enumerate(elements)], place)


def _element(entry: object, packet: str, index: int) -> Given:
    place = f"{packet}, elements[{index}]"
    fields = _fields(entry, _ELEMENT_KEYS, place)
    name, descriptor = fields.get("name"), fields.get("descriptor", "")
    if not (isinstance(name, str) and re.fullmatch(r"\w{1,80}", name) and "value" in fields):
        raise InputError(f'{place} needs the "name" of a syntax element and a "value"')
    if not isinstance(descriptor, str):
        raise InputError(f"{place}: the descriptor of {name} is no string")
    if isinstance(bit := fields.get("bit"), int):
        place = f'{packet}, "bit": {bit}'
    values = _numbers(fields["value"], f"{place}: {name}")
    widths = (
        _numbers(fields["widths"], f"{place}: a width of {name}") if "widths" in fields else None
    )
    return Given(name, values, descriptor, widths, place)


def _numbers(value: object, what: str) -> list[int]:
    numbers = []
    for each in value if isinstance(value, list) else [value]:
        if not (type(each) is int or (isinstance(each, float) and each.is_integer())):
            raise InputError(f"{what} is {_shown(each)}, which is not a whole number")
        numbers.append(int(each))
    return numbers
