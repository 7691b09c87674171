"""A vector set in the layout of fluster: a suite for each profile and layer."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePath

from sbvc.video.raw import PIXEL_FORMATS
from sbvc_conformance.checking.selection import Case, cases, control
from sbvc_conformance.manifest import Vector, VectorSet, md5
from sbvc_conformance.vector import OVERFLOW

LAUNCHER = "run_fluster.py"
#: What the launcher returns in place of an output's MD5 when a stream is rejected. Fluster's own
#: negative tests would count any output as a rejection, and an error as none.
REJECTED = md5(b"rejected")


def export(whole: VectorSet, vectors: Sequence[Vector]) -> Iterator[tuple[str, bytes]]:
    """Every file with its path. The suites in suites/layers need a decoder that takes {layer}."""
    suites: dict[str, list[Case]] = {}
    # Fluster allows one result, and an overflow may be decoded or refused.
    for case in cases([vector for vector in vectors if vector.requirement != OVERFLOW]):
        part = "invalid" if case.is_invalid else case.layer
        suites.setdefault(f"sbvc-{case.vector.profile}-{part}", []).append(case)
    for name, members in suites.items():
        first = members[0]
        probe = control(whole.vectors, first.vector.profile) if first.is_invalid else None
        for case in [*members, *filter(None, [probe])]:
            stream = whole.read(case.vector.stream, case.vector.md5)
            yield f"resources/{name}/{_file(case.vector)}", stream
        what = "streams to reject" if first.is_invalid else f"the {first.layer} output"
        suite = {
            "name": name,
            "codec": "Dummy",  # Fluster's list of codecs is closed.
            "description": f"sbvc, {first.vector.profile} profile: {what}",
            "test_vectors": [_entry(whole, case, probe) for case in members],
        }
        folder = "full" if first.layer == "full" else "layers"
        yield f"suites/{folder}/{name}.json", (json.dumps(suite, indent=1) + "\n").encode()
    yield LAUNCHER, Path(__file__).with_name(LAUNCHER).read_bytes()


def _file(vector: Vector) -> str:
    return vector.name + PurePath(vector.stream).suffix


def _entry(whole: VectorSet, case: Case, probe: Case | None) -> dict[str, object]:
    """Fluster refuses unknown keys and profiles, so what is sbvc's goes in optional_params."""
    vector = case.vector
    parameters: dict[str, object] = {"layer": case.layer}
    if case.is_invalid:
        pixel_format, result = "Unknown", REJECTED
        parameters["control"] = probe and _file(probe.vector)
    else:
        output = vector.outputs[case.layer]
        formats = (name for name, (chroma, _) in PIXEL_FORMATS.items() if chroma == output.chroma)
        pixel_format, result = next(formats, "yuv420p"), output.md5
        parameters["format"] = {key: getattr(output, key) for key in ("width", "height", "chroma")}
        parameters["bytes"] = len(whole.read(output.file, output.md5))
    return {
        "name": f"{vector.family}-{vector.name}",
        "source": vector.stream,
        "source_checksum": vector.md5,
        "input_file": _file(vector),
        "output_format": pixel_format,
        "result": result,
        "optional_params": parameters,
    }
