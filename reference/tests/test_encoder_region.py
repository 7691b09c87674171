import numpy as np
import pytest

from sbvc.encoder.region import check_region, macroblock_weights, read_roi
from sbvc.errors import InputError
from sbvc.video.picture import VideoFormat


@pytest.fixture
def read(tmp_path):
    def read(data):
        (tmp_path / "map").write_bytes(data)
        return read_roi(tmp_path / "map")

    return read


@pytest.mark.parametrize(
    "data",
    [
        b"10 0 2\n3 4 32\n",
        b"# face\r\n10,0,2,\r\n3, 4, 3.2e1,\r\n",
        "sep=;\n10,000;0;2,0\n;;\n3;4;32".encode("utf-16"),
        b"P2\n# made by hand\n3 2\n32\n10 0 2 3\n4 32\n",
        b"P5 3 2 255\n\n\0\2\3\4 ",
        b"P5\r\n3 2\r\n255\r\n\n\0\2\3\4 ",
        b"P5 3 2 1023\n\0\n\0\0\0\2\0\3\0\4\0 ",
    ],
)
def test_formats(read, data):
    assert read(data).tolist() == [[10, 0, 2], [3, 4, 32]]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"1 2\n3", "line 2: found 1 numbers, but line 1 has 2"),
        (b"1,,2\n1,2,3", "line 1: a cell is empty"),
        (b"1 2\n3 -4", "line 2: '-4' is negative"),
        (b"x x\n1 2", "line 1: 'x' is not a number"),
        (b"1;1.500", "line 1: '1.500' may mean"),
        (b"0 0", "0 everywhere"),
        (b"", "no grid"),
        (b"\x89PNG\r\n", "ffmpeg -i"),
        (b"P5 2 2 255\n123", "found 3 samples"),
        (b"P5 2", "header"),
        (b"P2 1 1 9\n10", "above 9"),
        (b"P2 1 1 9\n#\n-1", "line 3"),
    ],
)
def test_what_cannot_be_read_is_named(read, data, message):
    with pytest.raises(InputError, match=f"map: .*{message}"):
        read(data)


@pytest.mark.parametrize(
    "region", ["map", [1], [[]], [[1], [1, 2]], [["1"]], [[1j]], [[np.nan]], [[1, -1]], [[False]]]
)
def test_wrong_regions(region):
    with pytest.raises(InputError, match="region"):
        check_region(region)


@pytest.mark.parametrize("side", [16, 32])
@pytest.mark.parametrize("size", [(1, 1), (2, 7), (5, 3), (40, 70), (53, 91), (3, 5), (2, 3)])
def test_weights_are_means_over_a_painted_picture(side, size):
    region = np.random.default_rng(1).random(size) ** 4
    shape = (-(-40 // side), -(-70 // side))
    if pitch := {(3, 5): 16, shape: side}.get(size):
        painted, down, across = np.kron(region, np.ones((pitch, pitch)))[:40, :70], side, side
    else:
        painted, down, across = np.kron(region, np.ones((40, 70))), side * size[0], side * size[1]
    means = [painted[y * down :, x * across :][:down, :across].mean() for y, x in np.ndindex(shape)]
    expected = np.maximum(np.reshape(means, shape) / max(means), 1 / 9)
    found = macroblock_weights(region * 1e300, VideoFormat(70, 40), shape, side)
    np.testing.assert_allclose(found, expected, rtol=1e-5)


def test_a_mask_gives_the_extreme_weights():
    mask = np.array([[True, False]])
    check_region(mask)
    assert macroblock_weights(mask, VideoFormat(32, 16), (2, 2), 16).tolist() == [[1, 1 / 9]] * 2
