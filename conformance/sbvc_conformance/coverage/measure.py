"""Decoding each vector with the instrumented decoder, and tallying what it reaches."""

import io
import re
import warnings
from collections import deque
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass

from sbvc.audit.validate import validate
from sbvc.errors import InputError, SbvcError, SbvcWarning, StreamError, UnsupportedError
from sbvc_conformance.coverage import spec_items, tables
from sbvc_conformance.instrument import Check, Instrumented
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


class Meter:
    """Measures one vector at a time."""

    def __init__(self) -> None:
        self._decoder = Instrumented()
        self._api = self._decoder.module("sbvc.decoder.decode")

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
            "requirements": spec_items.requirements(),
            "checks": [str(check.site) for check in self._decoder.checks],
            "branches": [str(branch) for branch in self._decoder.branches],
        }

    def not_counted(self) -> dict[str, str]:
        """What no vector can be asked to reach, and why."""
        reason = "refuses a foreign file or an output that does not exist"
        refusals = {
            f"the branch at {branch.module}:{branch.line}": reason
            for branch in self._decoder.refusals
        }
        return spec_items.NOT_COUNTED | tables.NOT_COUNTED | refusals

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
        if is_valid:
            self._watch_first_picture(stream)
        else:
            self._conceal(stream)
        return reached | {"branches": self._taken()}

    def _taken(self) -> list[str]:
        return [str(self._decoder.branches[index]) for index in self._decoder.taken]

    def _valid(self, vector: Vector, stream: bytes) -> dict[str, Iterable[str]]:
        """Elements and table entries count only here, where there is an output to compare."""
        probes = tables.Probes()
        self._decoder.watchers = probes.watchers()
        try:
            for layer in vector.outputs:
                self._decode(stream, layer)
        except SbvcError as error:
            raise SbvcError(f"{vector.stream} does not decode: {error}") from error
        finally:
            self._decoder.watchers = {}
        lines = {line for name in probes.elements for line in _element_lines(name)}
        return {"syntax elements": lines, "table entries": probes.reached}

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
