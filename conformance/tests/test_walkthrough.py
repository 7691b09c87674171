"""The failure that the manual shows is the one that the kit reports."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from small_set import kit

ROOT = Path(__file__).parents[2]
TRUNCATING_DECODER = """
import sys
from sbvc.cli.main import main
from sbvc.tools import interpolation

right = interpolation.round_shift

def truncating(values, bits, out=None):
    is_sum_of_taps = out is not None  # The other call rounds a vector.
    return values >> bits if is_sum_of_taps else right(values, bits)

interpolation.round_shift = truncating
stream, output, *options = sys.argv[1:]
sys.exit(main(["decode", "-q", stream, "-o", output, *options]))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="the decoder is a shell script")
def test_the_transcripts_are_real(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    Path("vectors").symlink_to(ROOT / "vectors")
    command = shlex.join([sys.executable, "-c", TRUNCATING_DECODER])
    Path("decoder").write_text(f'#!/bin/sh\nexec {command} "$@"\n')
    Path("decoder").chmod(0o755)
    manual = (ROOT / "conformance/README.md").read_text(encoding="utf-8")
    steps = re.findall(r"^\$ (.*)\n((?:(?!\$ |```).*\n)*)", manual.replace("\\\n", ""), re.M)
    assert len(steps) == 4
    for line, shown in steps:
        program, *arguments = shlex.split(line)
        if program == "./decoder":
            subprocess.run([program, *arguments], check=True)
            continue
        status, out, _ = kit(capfd, *arguments)
        assert status == 1
        for passage in re.split(r"^ *\.\.\.\n", shown, flags=re.M):
            assert passage in out
