"""Decoding each vector with the instrumented decoder, and tallying what it reaches."""

import io
import linecache
import re
import warnings
from collections import deque
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from sbvc.avc.bits.units import NalUnit, read_units
from sbvc.avc.syntax.extension_reader import is_extension
from sbvc.dispatch import validate
from sbvc.errors import InputError, SbvcError, SbvcWarning, StreamError, UnsupportedError
from sbvc_conformance.coverage import avc_tools, spec_items, tables
from sbvc_conformance.decoding_path import file_of
from sbvc_conformance.instrument import Branch, Check, Instrumented
from sbvc_conformance.manifest import Vector
from sbvc_conformance.vector import OVERFLOW

#: For each kind of item, such as "clauses", the names of items.
Items = Mapping[str, Iterable[str]]


@dataclass(frozen=True)
class Tally:
    """The items of one kind, each with the vectors that reach it."""

    vectors: dict[str, list[str]]

    @property
    def missed(self) -> list[str]:
        return [item for item, vectors in self.vectors.items() if not vectors]


def _element_lines(name: str) -> set[str]:
    """The lines of the syntax that a read stands for: "dc_class" is "dc" and "name_class"."""
    lines = {name}
    while match := re.fullmatch(r"(.+)_(class|suffix|usual|exceptions|run)", name):
        name = match[1]
        lines |= {name, f"name_{match[2]}"}
    return lines


def _is_too_far(branch: Branch) -> bool:
    """Whether it is the avc decoder's giving up the search for a header."""
    line = linecache.getline(str(file_of(branch.module)), branch.line)
    return branch.way == "true" and "_BYTES_AHEAD" in line


class Meter:
    """Measures one vector at a time."""

    def __init__(self) -> None:
        self._decoder = Instrumented()
        self._api = self._decoder.module("sbvc.dispatch")

    def items(self) -> Items:
        """All that there is to reach."""
        entries = tables.entries()
        return {
            "clauses": spec_items.clauses(),
            "syntax elements": spec_items.syntax_elements(),
            "table entries": [
                f"{table}: {entry}"
                for table in spec_items.tables()
                for entry in entries.get(table, ["no probe in coverage/tables.py"])
            ],
            "avc tools": avc_tools.tools(),
            "requirements": spec_items.requirements(),
            "checks": [str(check.site) for check in self._decoder.checks],
            "branches": [str(each) for each in self._decoder.branches if not _is_too_far(each)],
        }

    def not_counted(self) -> dict[str, str]:
        """What no vector can be asked to reach, and why."""
        reason = "refuses a foreign file or an output that does not exist"
        refusals = {
            f"the branch at {branch.module}:{branch.line}": reason
            for branch in self._decoder.refusals
        }
        too_far = {
            f"the branch at {branch.module}:{branch.line}": "needs a stream of 64 MiB"
            for branch in filter(_is_too_far, self._decoder.branches)
        }
        return spec_items.NOT_COUNTED | tables.NOT_COUNTED | refusals | too_far

    def reached_by(self, vector: Vector, stream: bytes) -> Items:
        """What a strict decode reaches, and for "branches" what the other ways of decoding add.

        Beside the kinds of `items` there are "strict branches", and the functions "off the path"
        that the strict decode ran.
        """
        decoder, is_valid = self._decoder, vector.family != "invalid"
        decoder.reset()
        reached = self._valid(vector, stream) if is_valid else self._invalid(vector, stream)
        reached |= {
            "clauses": decoder.clauses(),
            "strict branches": self._taken(),
            "off the path": sorted(decoder.strays),
        }
        if vector.requirement == OVERFLOW and _overflows(stream):
            reached |= {"requirements": [OVERFLOW], "clauses": [*reached["clauses"], "12.4"]}
        if not is_valid:
            self._conceal(stream)
        elif vector.profile == "avc":
            self._trace_slices(stream)
        else:
            self._watch_first_picture(stream)
        if vector.profile == "avc":
            self._validate_extension_alone(stream)
        return reached | {"branches": self._taken()}

    def _taken(self) -> list[str]:
        return [str(self._decoder.branches[index]) for index in self._decoder.taken]

    def _valid(self, vector: Vector, stream: bytes) -> dict[str, Iterable[str]]:
        """Elements and table entries count only here, where there is an output to compare."""
        probes, avc = tables.Probes(), avc_tools.AvcProbes()
        self._decoder.watchers = probes.watchers() | avc.watchers()
        try:
            for layer in vector.outputs:
                self._decode(stream, layer)
        except SbvcError as error:
            raise SbvcError(f"{vector.stream} does not decode: {error}") from error
        finally:
            self._decoder.watchers = {}
        lines = {line for name in probes.elements for line in _element_lines(name)}
        return {
            "syntax elements": lines | avc.elements,
            "table entries": probes.reached | avc.reached,
            "avc tools": avc.reached,
        }

    def _decode(self, stream: bytes, layer: str) -> None:
        try:
            _drain(self._api.decode(io.BytesIO(stream), layer).pictures)
        except UnsupportedError:  # The format changes between sequences.
            _drain(self._api.decode_pictures(stream, layer))

    def _invalid(self, vector: Vector, stream: bytes) -> dict[str, Iterable[str]]:
        """Only the first violation counts, and only if it is the one that the vector names."""
        try:
            with suppress(InputError, UnsupportedError):
                _drain(self._api.decode_pictures(stream))
        except StreamError as error:
            if isinstance(check := error.requirement, Check) and check == vector.requirement:
                return {"requirements": [str(check)], "checks": [str(check.site)]}
        return {}

    def _watch_first_picture(self, stream: bytes) -> None:
        """Use the hooks for traces and for stages."""
        walk = self._decoder.module("sbvc.syntax.stream").DecoderWalk
        next(iter(walk(stream, tracer=lambda _: [])))
        with self._decoder.module("sbvc.decoder.observation").observing(lambda _: None):
            next(self._api.decode_pictures(stream, "base"))

    def _trace_slices(self, stream: bytes) -> None:
        """Use the avc profile's hook for traces, on the first picture of each layer."""
        part = next(self._decoder.module("sbvc.avc.syntax.extension_stream").parts(stream))
        parser = self._decoder.module("sbvc.avc.syntax.extension_slices").SliceParser
        pictures = (each for each in getattr(part, "events", ()) if hasattr(each, "extensions"))
        for picture in islice(pictures, 2):
            _drain(parser(part.walk, picture.layer).parse(picture, lambda _: []))

    def _validate_extension_alone(self, stream: bytes) -> None:
        """The extracted enhancement layer (14.8)."""
        units = (each for each in read_units(stream) if isinstance(each, NalUnit))
        alone = b"".join(b"\0\0\1" + each.data for each in units if is_extension(each))
        decoding = self._decoder.module("sbvc.avc.decoder.profile").Decoding
        with suppress(SbvcError):
            _drain(decoding(alone, needs_base=False))

    def _conceal(self, stream: bytes) -> None:
        """Go on past the first violation."""
        for layer in ("base", "full"):
            with (
                suppress(SbvcError),
                warnings.catch_warnings(action="ignore", category=SbvcWarning),
            ):
                _drain(self._api.decode_pictures(stream, layer, conceal=True))


def _overflows(stream: bytes) -> bool:
    """Decoding does not run the buffer model, so validation is asked."""
    with suppress(InputError, UnsupportedError):
        return [error.requirement for error in validate(stream)[:1]] == [OVERFLOW]
    return False


def _drain(pictures: Iterable[object]) -> None:
    deque(pictures, maxlen=0)


def tally(items: Items, reached: Mapping[str, Items]) -> dict[str, Tally]:
    """For each kind of item, which of the named vectors reach it."""
    tallies = {kind: Tally({name: [] for name in names}) for kind, names in items.items()}
    for vector, found in reached.items():
        for kind, each in tallies.items():
            for name in each.vectors.keys() & found.get(kind, ()):
                each.vectors[name].append(vector)
    return tallies
