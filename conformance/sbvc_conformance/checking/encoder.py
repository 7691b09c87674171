"""Checking an encoder: its streams must conform, and decode to its own reconstruction."""

from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from sbvc.dispatch import decode, validation
from sbvc.errors import SbvcError
from sbvc.video.io import write_video
from sbvc.video.picture import Video
from sbvc.video.quality import compare
from sbvc.video.raw import PIXEL_FORMATS
from sbvc_conformance.checking.clips import Clip
from sbvc_conformance.checking.command import Command
from sbvc_conformance.checking.keeping import keep, locate_command, validate_command, video_suffix
from sbvc_conformance.checking.process import Ending, Runner
from sbvc_conformance.checking.results import Result, Verdict
from sbvc_conformance.checking.samples import (
    find_mismatch,
    output_limit,
    picture_bytes,
    read_written,
    shape_text,
)

PLACEHOLDERS = ("recon", "width", "height", "pix_fmt", "frames")
_LISTED_VIOLATIONS = 10


@dataclass
class EncoderResult(Result):
    """`psnr_y` is that of the reference decode against the clip, and decides nothing."""

    stream_bytes: int | None = None
    psnr_y: float | None = None


@dataclass(frozen=True)
class EncoderCheck:
    """With `raw`, the clips are raw YUV instead of Y4M. `keep_in` is an existing folder."""

    command: Command
    runner: Runner
    raw: bool = False
    keep_in: Path | None = None

    def check(self, clip: Clip) -> EncoderResult:
        format = clip.format
        video = Video(format, clip.draw(format, clip.count))
        with TemporaryDirectory(prefix="sbvc-", ignore_cleanup_errors=True) as temporary:
            folder = Path(temporary)
            source = folder / f"{clip.name}.{'yuv' if self.raw else 'y4m'}"
            files = {"input": source, "output": folder / "out.sbvc", "recon": folder / "recon.yuv"}
            write_video(source, video)
            clip_data = source.read_bytes()
            pix_fmt = next(n for n, (chroma, _) in PIXEL_FORMATS.items() if chroma == format.chroma)
            facts = {"width": format.width, "height": format.height, "frames": clip.count}
            arguments = self.command.filled({**files, **facts, "pix_fmt": pix_fmt})
            limit = output_limit(clip.count * picture_bytes(format))
            outcome = self.runner.run(arguments, folder, limit)
            stream = recon = b""
            if outcome.ending is not Ending.TOO_MUCH_OUTPUT:
                stream, recon = read_written(files["output"]), read_written(files["recon"])
        result = EncoderResult.of(clip.name, "encoder", "full", clip.purpose, outcome)
        if outcome.ending is Ending.SUCCESS and stream:
            result.stream_bytes = len(stream)
            self._judge(result, video, clip.count, stream, recon)
        if result.verdict is not Verdict.PASS:
            self._keep(result, clip_data, stream, recon)
        return result

    def _judge(
        self, result: EncoderResult, source: Video, count: int, stream: bytes, recon: bytes
    ) -> None:
        if violations := _violations(stream):
            result.verdict, result.detail = Verdict.INVALID_STREAM, "\n".join(violations)
            return
        try:
            decoded = _decode_like(source, count, stream)
        except SbvcError as error:
            result.verdict, result.detail = Verdict.WRONG_OUTPUT, str(error)
            return
        result.psnr_y = compare(source, decoded).psnr["Y"]
        if not self.command.has("recon"):
            result.record(None)
        elif not recon:
            result.verdict, result.detail = Verdict.NO_OUTPUT, "{recon} is missing or empty"
        else:
            pictures = [b"".join(plane.tobytes() for plane in each) for each in decoded.pictures]
            result.record(find_mismatch(recon, pictures, source.format))
            if result.verdict is not Verdict.PASS:
                result.detail = f"the reconstruction is not the reference decode: {result.detail}"

    def _keep(self, result: Result, clip: bytes, stream: bytes, recon: bytes) -> None:
        if self.keep_in is None:
            result.hint = "add --keep DIR for the clip, the stream and the reconstruction"
            return
        result.kept = str(keep(self.keep_in, result.name, video_suffix(clip), clip))
        if not stream:
            return
        stream_path = keep(self.keep_in, result.name, ".sbvc", stream)
        result.kept = str(stream_path)
        if result.verdict is Verdict.INVALID_STREAM:
            result.hint = validate_command(stream_path)
        if recon:
            recon_path = keep(self.keep_in, f"{result.name}.recon", video_suffix(recon), recon)
            if result.first_wrong_picture is not None:
                result.hint = locate_command(stream_path, recon_path, "full")


def _violations(stream: bytes) -> list[str]:
    found = []
    try:
        for error in islice(validation(stream), _LISTED_VIOLATIONS):
            found.append(f"{error} (requirement {error.requirement})")
    except SbvcError as error:
        found.append(str(error))
    return found


def _decode_like(source: Video, count: int, stream: bytes) -> Video:
    """The full output, which must have the size of the source and `count` pictures."""
    decoded = decode(stream)
    found, wanted = shape_text(decoded.format), shape_text(source.format)
    if found != wanted:
        raise SbvcError(f"the stream holds {found} video, and the clip is {wanted}")
    pictures = list(islice(decoded.pictures, count + 1))
    if len(pictures) != count:
        number = "more" if len(pictures) > count else len(pictures)
        raise SbvcError(f"the clip has {count} pictures, and the stream has {number}")
    return Video(decoded.format, pictures)
