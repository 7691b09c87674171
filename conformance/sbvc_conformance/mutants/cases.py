"""One decode of one vector, and the verdict on it."""

from dataclasses import dataclass
from enum import StrEnum
from importlib import import_module

from sbvc.errors import SbvcError, StreamError, UnsupportedError
from sbvc_conformance.manifest import Output, VectorSet, md5
from sbvc_conformance.vector import OVERFLOW

DECODER = "sbvc.dispatch"


class Verdict(StrEnum):
    WRONG_OUTPUT = "wrong output"
    REJECTED = "valid vector rejected"
    ACCEPTED = "invalid vector accepted"
    OTHER_REQUIREMENT = "rejected for another requirement"
    CRASH = "crash"
    HANG = "hang"
    PASSED = "passed"


@dataclass(frozen=True)
class Case:
    """A stream and its `output` for `layer`. Without one, it is rejected for `requirement`."""

    name: str
    stream: bytes
    layer: str
    output: Output | None
    requirement: str | None


def cases_of(vectors: VectorSet) -> list[Case]:
    cases = []
    for vector in vectors.vectors:
        name, stream = f"{vector.family}/{vector.name}", vectors.read(vector.stream, vector.md5)
        for layer, output in vector.outputs.items():
            cases.append(Case(f"{name} ({layer})", stream, layer, output, None))
        if not vector.outputs and vector.requirement != OVERFLOW:
            cases.append(Case(name, stream, "full", None, vector.requirement))
    return cases


def judge(case: Case) -> Verdict:
    """Decode with whatever decoder this process has now, up to the first wrong picture."""
    expected = iter(case.output.picture_md5 if case.output else ())
    try:
        for _, picture in import_module(DECODER).decode_pictures(case.stream, case.layer):
            samples = b"".join(plane.tobytes() for plane in picture)
            if case.output and md5(samples) != next(expected, None):
                return Verdict.WRONG_OUTPUT
    except SbvcError as error:
        if case.output:
            return Verdict.REJECTED
        return Verdict.PASSED if _names(error, case.requirement) else Verdict.OTHER_REQUIREMENT
    if case.output is None:
        return Verdict.ACCEPTED
    return Verdict.WRONG_OUTPUT if next(expected, None) else Verdict.PASSED


def _names(error: SbvcError, requirement: str | None) -> bool:
    if isinstance(error, StreamError):
        return error.requirement == requirement
    return isinstance(error, UnsupportedError) and requirement is None
