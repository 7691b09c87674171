"""A small vector set of its own, and shell scripts that play a decoder."""

import hashlib
import io
import json
import shlex
import sys
from functools import cache

import sbvc
from sbvc_conformance.cli import main

SBVC = f"{shlex.quote(sys.executable)} -m sbvc"
#: Right, because it looks the answers up. `$n` is the stream's name, and `$set` its folder.
RIGHT = 'case $n in bad) exit 1;; *) cp "$set/$n.$layer.yuv" "$out";; esac'


def md5(data):
    return hashlib.md5(data).hexdigest()


def coded(width, height, count):
    stream = io.BytesIO()
    video = sbvc.synthetic_video(sbvc.VideoFormat(width, height), count)
    sbvc.encode(video, stream, sbvc.Options(base_share="natural"))
    return stream.getvalue()


@cache
def files():
    """The vector "joined" has two pictures of 16x16, then three of 32x16."""
    plain = coded(16, 16, 3)
    streams = {
        ("plain", "tools"): plain,
        ("joined", "boundaries"): coded(16, 16, 2) + coded(32, 16, 3),
        ("bad", "invalid"): plain[:-3],
    }
    contents, entries = {}, []
    for (name, family), stream in streams.items():
        contents[f"{name}.sbvc"] = stream
        outputs = {}
        for layer in () if family == "invalid" else ("base", "full"):
            formats, decoded = zip(*sbvc.decode_pictures(stream, layer), strict=True)
            pictures = [b"".join(plane.tobytes() for plane in each) for each in decoded]
            contents[f"{name}.{layer}.yuv"] = b"".join(pictures)
            outputs[layer] = {
                "file": f"{name}.{layer}.yuv",
                **{key: getattr(formats[0], key) for key in ("width", "height", "chroma")},
                "md5": md5(b"".join(pictures)),
                "picture_md5": [md5(picture) for picture in pictures],
            }
        entries.append(
            {
                "name": name,
                "family": family,
                "profile": "subband",
                "purpose": f"A <{name}> stream.",
                "stream": f"{name}.sbvc",
                "size": len(stream),
                "md5": md5(stream),
                "outputs": outputs,
                "clauses": [],
                "requirement": "3-R1" if family == "invalid" else None,
            }
        )
    return {**contents, "manifest.json": json.dumps({"version": 1, "vectors": entries}).encode()}


def write_set(folder):
    folder.mkdir()
    for name, data in files().items():
        (folder / name).write_bytes(data)
    return folder


def decoder(folder, body, *, layers=False):
    """A command whose `body` runs first. If that does not exit, the decoder goes on rightly."""
    script = folder.parent / "a decoder.sh"
    script.write_text(
        f"set={shlex.quote(str(folder))}\n"
        'n=$(basename "$1" .sbvc) out=$2 layer=${3:-full}\n'
        f"{body}\n{RIGHT}\n"
    )
    return f"sh {shlex.quote(str(script))} {{input}} {{output}}" + " {layer}" * layers


def kit(capfd, *arguments):
    """The status, standard output and standard error of `sbvc-conformance`."""
    status = main([str(argument) for argument in arguments])
    return status, *capfd.readouterr()
