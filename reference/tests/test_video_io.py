import gzip
import io
import warnings
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clips import as_raw, as_y4m, clip
from sbvc.errors import InputError, SbvcError, SbvcWarning, UnsupportedError
from sbvc.video.io import VideoWriter, read_video, write_video
from sbvc.video.picture import CHROMA_SHIFTS, Video, VideoFormat
from sbvc.video.raw import parse_frame_rate

pytestmark = pytest.mark.filterwarnings("error::sbvc.errors.SbvcWarning")

HEADER = b"YUV4MPEG2 W2 H2 F25:1"
PICTURE = b"FRAME\nabcdef"


def read(data, **options):
    video = read_video(io.BytesIO(data), **options)
    return Video(video.format, list(video.pictures))


class Trickle(io.RawIOBase):
    """A pipe that delivers three bytes at a time."""

    def __init__(self, data):
        self.source = io.BytesIO(data)

    def readinto(self, buffer):
        return self.source.readinto(memoryview(buffer)[:3])


@pytest.mark.parametrize("chroma", CHROMA_SHIFTS)
@pytest.mark.parametrize("size", [(1, 1), (5, 3), (16, 9)])
def test_y4m_round_trip(size, chroma):
    fields = {"frame_rate": (50, 2), "aspect": (16, 15), "tags": b"Xa=\xff Zed"}
    video = clip(*size, chroma=chroma, field_order="bottom-first", colour_range="full", **fields)
    back = read(as_y4m(video))
    assert back.format == video.format
    assert as_raw(back) == as_raw(video)


def test_real_files_round_trip_byte_for_byte(shared):
    paths = [path for path in shared.glob("*/*.y4m") if "p10" not in path.name]
    assert paths
    assert [path.name for path in paths if as_y4m(read_video(path)) != path.read_bytes()] == []


@pytest.mark.parametrize("pix_fmt", ["yuv420p", "yuv422p", "yuv444p", "gray"])
def test_ffmpeg_agrees_on_odd_sizes(ffmpeg, tmp_path, pix_fmt):
    source = ("-f", "lavfi", "-i", "testsrc=35x19:30000/1001", "-frames:v", 3, "-pix_fmt", pix_fmt)
    samples = ffmpeg(*source, "-f", "rawvideo", "-").stdout
    video = read(ffmpeg(*source, "-f", "yuv4mpegpipe", "-").stdout)
    assert video.format.frame_rate == (30000, 1001)
    assert as_raw(video) == samples
    write_video(tmp_path / "ours.y4m", read(samples, size="35x19", pix_fmt=pix_fmt))
    assert ffmpeg("-i", tmp_path / "ours.y4m", "-f", "rawvideo", "-").stdout == samples


@pytest.mark.parametrize(
    ("tags", "fields"),
    [
        (b"", {}),
        (b" C420", {}),
        (b"  It   W2 ", {"field_order": "top-first"}),
        (b" I? A1:1", {"field_order": "unknown", "aspect": (1, 1)}),
        (b" XYSCSS=420PALDV", {"chroma": "420paldv", "tags": b"XYSCSS=420PALDV"}),
        (b" XCOLORRANGE=LIMITED Q7 Xb", {"colour_range": "limited", "tags": b"Q7 Xb"}),
        (b" X" + b"y" * 1022, {"tags": b"X" + b"y" * 1022}),
        (b" A20000000000:10000000000", {"aspect": (2, 1)}),
    ],
)
def test_headers_as_people_have_them(tags, fields):
    video = read(HEADER + tags + b"\n" + PICTURE + b"FRAME Itii Xk=v\nghijkl")
    assert video.format == VideoFormat(2, 2, **fields)
    assert as_raw(video) == b"abcdefghijkl"


@pytest.mark.parametrize(
    ("header", "message", "fields"),
    [
        (b"YUV4MPEG2 W2 H2", "25 is assumed", {}),
        (b"YUV4MPEG2 W2 H2 F0:0", "25 is assumed", {}),
        (HEADER + b" Im", "Im", {"field_order": "unknown"}),
        (HEADER + b" Xa X" + b"y" * 70000 + b" Xb", "dropped", {"tags": b"Xa Xb"}),
        (HEADER + b" X\x1b[2J", r"X\\x1b", {}),
    ],
    ids=["no rate", "unknown rate", "mixed fields", "long tag", "control character"],
)
def test_headers_that_earn_a_warning(header, message, fields):
    with pytest.warns(SbvcWarning, match=message):
        assert read(header + b"\n" + PICTURE).format == VideoFormat(2, 2, **fields)


BAD_INPUT = {
    "empty": b"",
    "header is cut off": HEADER,
    "bytes long": HEADER + b" " * 2**21 + b"\n",
    "no pictures": HEADER + b"\n",
    "no whole picture": HEADER + b"\nFRAME\nabc",
    "no height": b"YUV4MPEG2 W2\n",
    "not a usable number": b"YUV4MPEG2 W" + b"9" * 5000 + b" H2\n",
    "beyond the limit": b"YUV4MPEG2 W99999999 H99999999 F1:1\n",
    "both 'W2' and 'W4'": HEADER + b" W4\n",
    "not a ratio": b"YUV4MPEG2 W2 H2 F29.97:1\n",
    "none of Ip": HEADER + b" Ix\n",
    "chroma format 'rgb'": HEADER + b" Crgb\n",
    "binary mode": HEADER + b"\r\n",
    "saved as text": (HEADER + b"\n").decode().encode("utf-16"),
    "picture 1 does not start with a FRAME": HEADER + b"\n" + PICTURE + b"g" + PICTURE,
    "--size": bytes(range(16, 200)),
    "MP4.*\n  ffmpeg -i": b"\0\0\0\x20ftypisom" + bytes(64),
    "H.264": b"\0\0\0\1\x67" + bytes(64),
    "unpack": gzip.compress(HEADER),
    "git lfs pull": b"version https://git-lfs.github.com/spec/v1\n",
}


@pytest.mark.parametrize("message", BAD_INPUT)
def test_bad_input_names_its_cause(message):
    with pytest.raises(InputError, match=message):
        read(BAD_INPUT[message])


@pytest.mark.parametrize("tag", [b"C420p10", b"Cmono16", b"XYSCSS=422P12", b"C411", b"C444alpha"])
def test_other_sample_formats_get_the_ffmpeg_remedy(tag):
    with pytest.raises(UnsupportedError, match=r"ffmpeg .* -pix_fmt yuv420p"):
        read(HEADER + b" " + tag + b"\n" + PICTURE)


@pytest.mark.parametrize("suffix", ["mp4", "mkv", "avi", "mpg", "ts", "nut"])
def test_real_containers_are_recognised(ffmpeg, tmp_path, suffix):
    path = tmp_path / f"my clip.{suffix}"
    ffmpeg("-f", "lavfi", "-i", "testsrc=32x32", "-frames:v", 1, "-c:v", "mpeg2video", path)
    with pytest.raises(InputError, match=f"ffmpeg -i '.*my clip.{suffix}' "):
        read_video(path)


@settings(deadline=None, derandomize=True)
@given(st.integers(0, 60), st.integers(0, 8), st.binary(max_size=8))
def test_a_damaged_file_gives_whole_pictures_or_a_message(start, length, replacement):
    data = HEADER + b" Ip A1:1 C420jpeg\n" + 2 * PICTURE
    try:
        with warnings.catch_warnings(action="ignore", category=SbvcWarning):
            video = read(data[:start] + replacement + data[start + length :])
    except SbvcError:
        return
    assert {tuple(p.shape for p in picture) for picture in video.pictures} == {
        video.format.plane_shapes
    }


@pytest.mark.parametrize("kept", range(1, len(PICTURE)))
def test_a_cut_off_last_picture_is_reported(kept):
    with pytest.warns(SbvcWarning, match="picture 2 is cut off"):
        video = read(HEADER + b"\n" + 2 * PICTURE + PICTURE[:kept])
    assert len(video.pictures) == 2


def test_joined_files_are_read_on_unless_the_format_changes():
    assert len(read(2 * as_y4m(clip(count=2))).pictures) == 4
    with pytest.raises(UnsupportedError, match="at picture 3"):
        read(as_y4m(clip()) + as_y4m(clip(width=8)))


def test_a_pipe_is_read_in_pieces_and_only_as_needed():
    video = clip(8, 8)
    pipe = Trickle(as_y4m(video))
    pictures = iter(read_video(pipe).pictures)
    first = next(pictures)
    assert pipe.source.tell() == len(as_y4m(clip(8, 8, count=1)))
    assert as_raw(Video(video.format, [first, *pictures])) == as_raw(video)


def test_raw_input_from_a_file_a_pipe_and_a_decompressor(tmp_path):
    video = clip(5, 3, chroma="422", frame_rate=(30000, 1001))
    assert write_video(tmp_path / "a.yuv", video) == 3
    assert (tmp_path / "a.yuv").read_bytes() == as_raw(video)
    (tmp_path / "a.gz").write_bytes(gzip.compress(as_raw(video)))
    with gzip.open(tmp_path / "a.gz") as unpacked:
        for source in (tmp_path / "a.yuv", Trickle(as_raw(video)), unpacked):
            back = read_video(source, size=(5, 3), fps="29.97", pix_fmt="yuv422p")
            assert as_y4m(back) == as_y4m(video)


def test_a_raw_size_must_divide_the_file(tmp_path):
    (tmp_path / "a.yuv").write_bytes(bytes(20))
    with pytest.raises(InputError, match=r"a\.yuv: .* 6 bytes, which does not divide .* 20"):
        read_video(tmp_path / "a.yuv", size="2x2")
    with pytest.warns(SbvcWarning, match="picture 3 is cut off"):
        read(bytes(20), size="2x2")


def test_dark_raw_video_is_not_taken_for_a_stream():
    assert len(read(b"\0\0\0\1\x67\0", size="2x2").pictures) == 1


@pytest.mark.parametrize(
    ("fps", "ratio"),
    [
        (25, (25, 1)),
        ("7.5", (15, 2)),
        ("60:2", (60, 2)),
        (Fraction(5, 3), (5, 3)),
        ((4, 2), (4, 2)),
    ],
)
def test_frame_rates(fps, ratio):
    assert parse_frame_rate(fps) == ratio
    assert read(b"YUV4MPEG2 W2 H2\n" + PICTURE, fps=fps).format.frame_rate == ratio


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": "2"}, "WIDTHxHEIGHT"),
        ({"size": "4x4"}, "does not scale"),
        ({"pix_fmt": "yuv444p"}, "does not convert"),
        ({"pix_fmt": "nv12"}, "none of"),
        ({"pix_fmt": "yuv420p10le"}, "10 bits"),
        *(({"fps": fps}, "frame rate") for fps in ("0", "-1", "1/0", "nan", "1e999999999", "2,5")),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(SbvcError, match=message):
        read(HEADER + b"\n" + PICTURE, **options)


def test_tags_cannot_contradict_the_header():
    video = clip(tags=b"W7 Xa XCOLORRANGE=FULL")
    assert read(as_y4m(video)).format == VideoFormat(48, 32, tags=b"Xa")


def test_only_raw_output_can_change_format():
    first, second = VideoFormat(2, 2), VideoFormat(4, 2)
    writer = VideoWriter(io.BytesIO(), first, raw=True)
    writer.change_format(second)
    assert writer.format == second
    with pytest.raises(UnsupportedError, match=r"W2 .*W4 .*raw"):
        VideoWriter(io.BytesIO(), first).change_format(second)


def test_a_wrong_picture_is_not_written(tmp_path):
    with pytest.raises(InputError, match="shape"):
        write_video(tmp_path / "a.y4m", Video(VideoFormat(2, 2), clip().pictures))
    assert list(tmp_path.iterdir()) == []
