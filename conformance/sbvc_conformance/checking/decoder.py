"""Checking a decoder against a vector set."""

import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import sbvc
from sbvc.video.picture import VideoFormat
from sbvc_conformance.checking.command import Command
from sbvc_conformance.checking.keeping import keep, locate_command, validate_command, video_suffix
from sbvc_conformance.checking.process import Ending, Outcome, Runner
from sbvc_conformance.checking.results import Result, Verdict
from sbvc_conformance.checking.samples import (
    find_mismatch,
    output_limit,
    picture_bytes,
    read_written,
)
from sbvc_conformance.checking.selection import Case, control
from sbvc_conformance.manifest import Output, VectorSet, md5
from sbvc_conformance.vector import OVERFLOW


def run_decoder(
    command: Command, runner: Runner, name: str, stream: bytes, layer: str, expected_bytes: int
) -> tuple[Outcome, bytes]:
    """Decode a copy of a stream in a folder of its own, so that no mistake can harm the vectors."""
    with TemporaryDirectory(prefix="sbvc-", ignore_cleanup_errors=True) as temporary:
        folder = Path(temporary)
        source, output = folder / re.sub(r"[^\w.+-]", "_", name), folder / "output.yuv"
        source.write_bytes(stream)
        arguments = command.filled({"input": source, "output": output, "layer": layer})
        outcome = runner.run(arguments, folder, output_limit(expected_bytes))
        return outcome, b"" if outcome.ending is Ending.TOO_MUCH_OUTPUT else read_written(output)


@dataclass(frozen=True)
class DecoderCheck:
    """`keep_in` is an existing folder for the outputs of failed runs."""

    command: Command
    runner: Runner
    vectors: VectorSet
    keep_in: Path | None = None

    def run(self, cases: Sequence[Case], on_result: Callable[[], None]) -> list[Result]:
        for case in cases:  # Damage to the set is to stop the run before it has begun.
            self._files(case)
        results = self.runner.map(self._check, cases, on_result)
        runs = list(zip(cases, results, strict=True))
        for profile in dict.fromkeys(case.vector.profile for case in cases):
            self._confirm_rejections(profile, [r for r in runs if r[0].vector.profile == profile])
        return results

    def _confirm_rejections(self, profile: str, runs: list[tuple[Case, Result]]) -> None:
        """Withdraw the passes of a decoder that may fail on every stream, valid or not."""
        rejections = [r for case, r in runs if case.is_invalid and r.verdict is Verdict.PASS]
        rejections = [r for r in rejections if r.exit_status]  # An overflow may pass by decoding.
        valid = [r for case, r in runs if not case.is_invalid and case.layer == "full"]
        if not rejections or any(map(_has_decoded, valid)):
            return
        if (case := control(self.vectors.vectors, profile)) is None:
            reason = f"the set has no valid {profile} vector to compare with"
        elif _has_decoded(probe := self.runner.map(self._check, [case])[0]):
            return
        else:
            reason = f"the decoder fails on the valid vector {probe.name} too ({probe.verdict})"
        for result in rejections:
            result.verdict = Verdict.NOT_RUN
            result.detail += f" is no rejection: {reason}"

    def _files(self, case: Case) -> tuple[bytes, bytes]:
        """The stream and what it must decode to."""
        output = case.vector.outputs.get(case.layer)
        stream = self.vectors.read(case.vector.stream, case.vector.md5)
        return stream, b"" if output is None else self.vectors.read(output.file, output.md5)

    def _check(self, case: Case) -> Result:
        vector, layer = case.vector, case.layer
        stream, expected = self._files(case)
        path = self.vectors.folder / vector.stream
        outcome, data = run_decoder(
            self.command, self.runner, path.name, stream, layer, len(expected)
        )
        group = f"{vector.profile}.{vector.family}"
        result = Result.of(vector.name, group, layer, vector.purpose, outcome)
        if case.is_invalid:
            _judge_rejection(result, outcome, vector.requirement, path)
        elif outcome.ending is Ending.SUCCESS and data:
            output = vector.outputs[layer]
            format = VideoFormat(output.width, output.height, chroma=output.chroma)
            pictures = _pictures(expected, output, format, stream, layer)
            result.record(find_mismatch(data, pictures, format))
        if result.verdict is not Verdict.PASS and data:
            self._keep(result, data, path)
        return result

    def _keep(self, result: Result, data: bytes, stream: Path) -> None:
        stem, suffix = f"{result.name}.{result.layer}", video_suffix(data)
        if self.keep_in is None:
            kept, first = Path("failed", stem + suffix), "add --keep failed, then "
        else:
            kept, first = keep(self.keep_in, stem, suffix, data), ""
            result.kept = str(kept)
        if result.verdict is Verdict.WRONG_OUTPUT:
            result.hint = first + locate_command(stream, kept, result.layer)


def _has_decoded(result: Result) -> bool:
    return result.exit_status == 0 and result.verdict in (Verdict.PASS, Verdict.WRONG_OUTPUT)


def _judge_rejection(result: Result, outcome: Outcome, requirement: str | None, path: Path) -> None:
    may_decode = requirement == OVERFLOW
    if outcome.ending is Ending.ERROR or (may_decode and outcome.ending is Ending.SUCCESS):
        result.verdict = Verdict.PASS
    elif outcome.ending is Ending.SUCCESS:
        fault = f"breaks requirement {requirement}" if requirement else "uses a reserved value"
        result.verdict = Verdict.ACCEPTED_INVALID
        result.detail = f"{outcome.description}, but the stream {fault}"
        result.hint = validate_command(path)


def _pictures(
    samples: bytes, output: Output, first: VideoFormat, stream: bytes, layer: str
) -> list[bytes]:
    """Cut an expected output into pictures. Only the stream tells where their size changes."""
    size = picture_bytes(first)
    pictures = [samples[start : start + size] for start in range(0, len(samples), size)]
    if list(map(md5, pictures)) == output.picture_md5:
        return pictures
    file = io.BytesIO(samples)
    pictures = [
        file.read(picture_bytes(format)) for format, _ in sbvc.decode_pictures(stream, layer)
    ]
    return [*pictures, rest] if (rest := file.read()) else pictures
