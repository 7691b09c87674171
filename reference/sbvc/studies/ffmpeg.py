"""Running ffmpeg, the outside witness of the studies."""

import re
import shutil
import subprocess
from pathlib import Path

from sbvc.errors import InputError, SbvcError


def find_ffmpeg() -> str:
    """The path of the ffmpeg program."""
    path = shutil.which("ffmpeg")
    if path is None:
        raise InputError(
            "this study needs ffmpeg, which is not on PATH: "
            "install it, for example with apt install ffmpeg or brew install ffmpeg"
        )
    return path


def run_ffmpeg(folder: Path, *arguments: str) -> float:
    """Run ffmpeg in `folder`, and return the processor time that it reports."""
    common = ("-nostdin", "-hide_banner", "-nostats", "-benchmark", "-loglevel", "level+info")
    done = subprocess.run(
        [Path(find_ffmpeg()).absolute(), *common, *arguments],
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    times = re.search(r"bench: utime=([\d.]+)s stime=([\d.]+)s", done.stderr)
    if done.returncode != 0 or times is None:
        problems = re.findall(r"\[(?:error|fatal)\] (.*)", done.stderr)
        reason = problems[0] if problems else "it gave no reason"
        raise SbvcError(f"ffmpeg failed with status {done.returncode}: {reason}")
    return float(times[1]) + float(times[2])
