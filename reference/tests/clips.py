"""Small clips for tests."""

import io

from sbvc.video.io import write_video
from sbvc.video.picture import VideoFormat
from sbvc.video.synthetic import synthetic_video


def clip(width=48, height=32, count=3, seed=0, **fields):
    return synthetic_video(VideoFormat(width, height, **fields), count, seed)


def as_y4m(video):
    file = io.BytesIO()
    write_video(file, video)
    return file.getvalue()


def as_raw(video):
    return b"".join(plane.tobytes() for picture in video.pictures for plane in picture)
