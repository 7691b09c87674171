"""H.264 streams from libx264 and from random syntax, and what ffmpeg makes of them."""

from dataclasses import replace

import numpy as np

from sbvc.avc.bits.writer import nal_unit
from sbvc.avc.decoder.decode import decode_pictures
from sbvc.avc.syntax.elements import SliceType
from sbvc.avc.syntax.macroblock_types import MB_TYPES, SUB_MB_TYPES
from sbvc.avc.syntax.parameter_writer import pps_rbsp, sps_rbsp
from sbvc.avc.syntax.picture import blank_picture
from sbvc.avc.syntax.slice_writer import slice_rbsps, slice_unit
from sbvc.avc.tools.macroblocks import PARTITIONS, SUB_PARTITIONS, MbType, by_macroblock

MOVING = "testsrc2=size=176x144:rate=25,scroll=h=0.011:v=0.007,noise=alls=6:allf=t"


def x264(ffmpeg, parameters="", *options, size="80:64", count=10, filters="null", source=None):
    """A Main-profile stream, unless `options` say otherwise."""
    source = ("-i", source) if source else ("-f", "lavfi", "-i", MOVING)
    return ffmpeg(
        *(*source, "-frames:v", count, "-vf", f"scale={size},{filters}", "-pix_fmt", "yuv420p"),
        *("-c:v", "libx264", "-profile:v", "main", *options),
        *("-x264-params", f"threads=1:{parameters}", "-f", "h264", "-"),
    ).stdout


def by_ffmpeg(ffmpeg, folder, stream):
    path = folder / "stream.264"
    path.write_bytes(stream)
    options = "-threads", 1, "-flags", "unaligned", "-f", "h264"
    return ffmpeg(*options, "-i", path, "-vsync", "passthrough", "-f", "rawvideo", "-").stdout


def by_sbvc(stream):
    return b"".join(plane.tobytes() for each in decode_pictures(stream) for plane in each.planes)


def written(pictures):
    """The stream of these PictureSyntax, with the parameter sets of the first."""
    first = pictures[0].slices[0]
    units = [nal_unit(3, 7, sps_rbsp(first.sps)), nal_unit(3, 8, pps_rbsp(first.pps))]
    for picture in pictures:
        units += map(slice_unit, picture.slices, slice_rbsps(picture))
    return b"".join(units)


def random_picture(rng, header, starts=(0,)):
    """Noise as I_PCM in an I picture; otherwise every inter type, and no residual."""
    picture = blank_picture(tuple(replace(header, first_mb_in_slice=each) for each in starts))
    for index, start in enumerate(starts):
        picture.slice_index.flat[start:] = index
    if header.slice_type == SliceType.I:
        picture.mb_type[:] = MbType.I_PCM
        for samples in (picture.luma, picture.chroma):
            samples[:] = rng.integers(100, 140, samples.shape)
        return picture
    for place in np.ndindex(picture.mb_type.shape):
        _random_macroblock(rng, picture, header, place)
    return picture


def _random_macroblock(rng, picture, header, place):
    is_b = header.slice_type == SliceType.B
    if rng.random() < 0.3:
        picture.mb_type[place] = MbType.B_SKIP if is_b else MbType.P_SKIP
        return
    number = min(rng.integers(32), 22) if is_b else rng.integers(4)
    row = MB_TYPES[header.slice_type][number]
    picture.mb_type[place] = row.kind
    for index, (top, left, height, width) in enumerate(PARTITIONS.get(row.kind, ())):
        quarters = np.s_[top // 2 : (top + height) // 2, left // 2 : (left + width) // 2]
        if row.kind == MbType.INTER_8X8:
            types = SUB_MB_TYPES[header.slice_type]
            shape, lists = types[rng.integers(len(types))]
            by_macroblock(picture.sub_type, 2)[place][quarters] = shape
            pieces = SUB_PARTITIONS.get(shape, ())
        else:
            lists, pieces = row.lists[index], [(0, 0, height, width)]
        for which in (each for each in (0, 1) if lists >> each & 1):
            ref_idx = rng.integers(header.num_ref_idx_active[which])
            by_macroblock(picture.ref_idx[which], 2)[place][quarters] = ref_idx
            mvd = by_macroblock(picture.mvd[which], 4)[place][top:, left:]
            for y, x, down, across in pieces:
                reach = rng.choice([1, 1, 1, 1, 1, 6, 6, 200])
                mvd[y : y + down, x : x + across] = rng.integers(-reach, reach + 1, 2)
