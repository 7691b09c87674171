"""The encoder's bytes are pinned, so that any platform or NumPy version that differs shows.

`.ci/run` repeats this under the oldest NumPy, and without its optional CPU features.
"""

import hashlib
import io

import pytest

import sbvc

pytestmark = pytest.mark.filterwarnings("ignore::sbvc.SbvcWarning")

LOW_DELAY = {"bitrate": 150_000, "buffer": 0.1, "roi": [[1, 3], [0, 1]]}
SETTINGS = {
    "subband": {"bitrate": 300_000},
    "subband best": {"preset": "best", "md5": True},
    "single two-stage": {"profile": "single", "two_stage": True},
    "single memory": {"profile": "single", "refs": 3, "bframes": 0, "motion_prediction": "linear"},
    "simulcast": {"profile": "simulcast", "qp": 5},
    "pyramid best": {"profile": "pyramid", "preset": "best", "bitrate": 200_000},
    "filterbank": {"profile": "filterbank", "bitrate": 300_000},
    "filterbank lossless": {"profile": "filterbank", "qp": 1, "bands": "wavelet"},
    "avc": {"profile": "avc", "qp": 24},
    "avc single": {"profile": "avc", "layers": "single", "bitrate": 200_000, "bframes": 1},
    **{
        name: {"rate_control": name, **LOW_DELAY} for name in ("tm5", "tmn8", "m4", "m4mb", "flexr")
    },
}


def fingerprint(video, options):
    stream = io.BytesIO()
    sbvc.encode(video, stream, sbvc.Options(**options))
    decoded = sbvc.decode(stream.getvalue()).pictures
    samples = b"".join(plane.tobytes() for picture in decoded for plane in picture)
    return " ".join(hashlib.md5(each).hexdigest()[:16] for each in (stream.getvalue(), samples))


def test_streams_and_their_samples_are_pinned(data_regression):
    video = sbvc.synthetic_video(sbvc.VideoFormat(96, 64), 5)
    found = {name: fingerprint(video, options) for name, options in SETTINGS.items()}
    fields = sbvc.synthetic_video(sbvc.VideoFormat(96, 64, field_order="top-first"), 2)
    for profile in ("subband", "filterbank"):
        found[f"{profile} interlaced"] = fingerprint(fields, {"profile": profile})
    data_regression.check(found)
