"""What all commands share: usage, values, messages and progress."""

import io
import json
import math
import sys
from argparse import ArgumentTypeError

import numpy as np
import pytest

import sbvc
from sbvc.cli.arguments import bitrate
from sbvc.cli.main import COMMANDS, SUBCOMMANDS
from sbvc.cli.messages import Progress, say
from sbvc.cli.reports import table, to_json

EVERY_COMMAND = [*COMMANDS, *(f"{a} {b}" for a, names in SUBCOMMANDS.items() for b in names)]


@pytest.mark.parametrize("command", EVERY_COMMAND)
def test_help(cli, command):
    result = cli(*command.split(), "--help")
    assert result.status == 0
    assert result.out.startswith(f"usage: sbvc {command}")


def test_version(cli):
    assert cli("--version").out == f"sbvc {sbvc.__version__}\n"


@pytest.mark.parametrize(
    ("command", "message"),
    [("", "encode"), ("study", "speed"), ("play", "invalid choice"), ("compare a", "required: B")],
)
def test_wrong_usage(cli, command, message):
    result = cli(*command.split())
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_file_names_cannot_control_the_terminal(cli):
    result = cli("compare", "a\x1b[2J\n\udcff.y4m", "b")
    assert result.status == 2
    assert result.err.startswith(r"a\x1b[2J\n\xff.y4m: cannot read")


@pytest.mark.parametrize("text", ["1500000", "1500k", "1500K", "1.5M", "1.5 Mbit/s", "1.5mbps"])
def test_bit_rates(text):
    assert bitrate(text) == 1_500_000


@pytest.mark.parametrize("text", ["", "0", "-3M", "1,5M", "3MB", "inf", "M"])
def test_bad_bit_rates(text):
    with pytest.raises(ArgumentTypeError):
        bitrate(text)


def test_json_is_strict():
    report = {"a": (math.inf, np.float32("nan"), np.int64(3), b"\xff")}
    assert json.loads(to_json(report)) == {"a": [None, None, 3, r"\xff"]}


def test_table():
    assert table(("a", "bb"), [("ccc", 1)]) == "a    bb\nccc   1"


def progress_text(monkeypatch, seconds, *, terminal=False, quiet=False, then=None):
    stderr = io.StringIO()
    stderr.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stderr)
    with Progress("pictures", quiet=quiet, clock=iter(range(seconds + 1)).__next__) as progress:
        for _ in range(seconds):
            progress.advance()
        if then:
            say(then)
    return stderr.getvalue()


def test_progress_in_a_log_is_sparse_and_plain(monkeypatch):
    assert progress_text(monkeypatch, 9) == ""
    assert progress_text(monkeypatch, 25, quiet=True) == ""
    lines = ["10 pictures in 10 s (1.0/s)", "20 pictures in 20 s (1.0/s)"]
    assert progress_text(monkeypatch, 25).splitlines() == lines


def test_progress_on_a_terminal_is_erased(monkeypatch):
    line = "\r\x1b[K1 pictures in 1 s (1.0/s)\r\x1b[K"
    assert progress_text(monkeypatch, 1, terminal=True) == line
    assert progress_text(monkeypatch, 1, terminal=True, then="note") == line + "note\n"
