"""libx264 as an anchor, and ffmpeg's H.264 decoder as a witness."""

import tempfile
from pathlib import Path

from sbvc.studies.bench import Clip
from sbvc.studies.coders import Point
from sbvc.studies.ffmpeg import run_ffmpeg
from sbvc.video.io import read_video, write_video
from sbvc.video.picture import Video
from sbvc.video.quality import compare

_RAW = ("-f", "rawvideo", "-pix_fmt", "yuv420p")


def _decoded(folder: Path, stream: str) -> bytes:
    """Every picture once, and in its own colour range."""
    run_ffmpeg(folder, "-i", stream, "-vsync", "passthrough", "-f", "rawvideo", "out.yuv")
    return (folder / "out.yuv").read_bytes()


def ffmpeg_decodes(stream: bytes) -> bytes:
    """The raw YUV of a file whose name does not tell its format."""
    with tempfile.TemporaryDirectory(prefix="sbvc-") as name:
        (Path(name) / "stream").write_bytes(stream)
        return _decoded(Path(name), "stream")


def code_x264(clip: Clip, qp: int, gop: int, bframes: int) -> Point:
    """With fixed picture types. The note of its settings that x264 writes is not counted."""
    size = f"{clip.format.width}x{clip.format.height}"
    with tempfile.TemporaryDirectory(prefix="sbvc-") as name:
        folder = Path(name)
        write_video(folder / "in.yuv", clip.video)
        run_ffmpeg(
            folder,
            *(*_RAW, "-video_size", size, "-i", "in.yuv", "-threads", "1"),
            *("-c:v", "libx264", "-preset", "medium", "-tune", "psnr", "-qp", str(qp)),
            *("-x264-params", f"keyint={gop}:bframes={bframes}:b-adapt=0:scenecut=0"),
            *("-bsf:v", "filter_units=remove_types=6", "out.264"),
        )
        _decoded(folder, "out.264")
        decoded = Video(clip.format, read_video(folder / "out.yuv", size=size).pictures)
        psnr_y, coded = compare(clip.video, decoded).psnr["Y"], (folder / "out.264").stat().st_size
    return Point(qp, coded, 8 * coded / clip.seconds, psnr_y)
