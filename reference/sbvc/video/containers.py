"""Recognising files that are not uncompressed video, so that the message can name the remedy."""

import re
import shlex

from sbvc.errors import InputError

#: How many leading bytes the signatures need.
SIGNATURE_BYTES = 32

# Long enough that the samples of a raw picture will not spell them by chance.
_CERTAIN = {
    rb"\x00...(ftyp|moov|mdat)": "an MP4 or QuickTime file",
    rb"\x1a\x45\xdf\xa3": "a Matroska or WebM file",
    rb"RIFF....(AVI |WEBP)": "an AVI or WebP file",
    rb"DKIF\x00": "an IVF file",
    rb"OggS\x00": "an Ogg file",
    rb"FLV\x01": "a Flash video file",
    rb"\x06\x0e\x2b\x34": "an MXF file",
    rb"\x30\x26\xb2\x75\x8e": "a Windows Media file",
    rb"nut/multimedia": "a NUT file",
    rb"\x89PNG\r\n": "a PNG picture",
    rb"GIF8[79]a": "a GIF picture",
    rb"\xff\xd8\xff...(JFIF|Exif)": "a JPEG picture",
}
# A dark or grey raw picture can begin like these.
_LIKELY = {
    rb"\x00\x00\x01[\xb0\xb3\xba]": "an MPEG stream",
    rb"\x00?\x00\x00\x01[\x06\x09\x27\x40\x46\x47\x67]": "an H.264 or H.265 stream",
    rb"\x47\x40[\x00\x11][\x10-\x3f]\x00": "an MPEG transport stream",
}
_OTHERS = {
    rb"SBVC[\x00-\x0f]": "this is a coded stream, not video: run sbvc decode on it first",
    rb"\x1f\x8b\x08|\xfd7zXZ\x00|\x28\xb5\x2f\xfd|BZh.1AY|PK\x03\x04": (
        "this is a compressed archive: unpack it first, or pipe its content to sbvc as -"
    ),
    rb"\xff\xfeY\x00U\x00V\x00|\xfe\xff\x00Y\x00U\x00V|\xef\xbb\xbfYUV4": (
        "this Y4M file was saved as text (as PowerShell's > does), which damages the pictures: "
        "let the program that made it write the file itself"
    ),
    rb"version https://git-lfs": "this is a Git LFS pointer, not the video: run git lfs pull",
}


def refuse_other_formats(head: bytes, path: str | None, *, may_be_raw: bool) -> None:
    """Raise InputError if the first bytes of a file show that it is neither Y4M nor raw YUV."""
    for pattern, message in _OTHERS.items():
        if re.match(pattern, head, re.DOTALL):
            raise InputError(message)
    for pattern, kind in (_CERTAIN if may_be_raw else _CERTAIN | _LIKELY).items():
        if re.match(pattern, head, re.DOTALL):
            source = shlex.quote(path) if path and path.isprintable() else "INPUT"
            raise InputError(
                f"this is {kind}, and sbvc reads Y4M and raw YUV; let ffmpeg convert it:\n"
                f"  ffmpeg -i {source} -pix_fmt yuv420p -f yuv4mpegpipe - "
                "| sbvc encode - -o OUT.sbvc"
            )
