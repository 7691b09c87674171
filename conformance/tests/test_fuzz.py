import sys
from random import Random

import numpy as np
import pytest

import sbvc
from sbvc.syntax.events import SequenceStart
from sbvc.syntax.walk import Walk
from sbvc_conformance import fuzz
from sbvc_conformance.manifest import shipped_folder

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the fuzzer needs Linux")


@pytest.fixture
def folder(tmp_path):
    with (tmp_path / "a.sbvc").open("wb") as file:
        video = sbvc.synthetic_video(sbvc.VideoFormat(8, 8), 1)
        sbvc.encode(video, file, sbvc.Options(base_share="natural"))
    return tmp_path


def test_a_sample_reaches_the_parsers_and_breaks_none():
    result = fuzz.fuzz(300, 0, shipped_folder())
    assert result.failures == []
    in_payloads = [n for verdict, n in result.verdicts.items() if verdict[:2] in ("5-", "6-")]
    assert len(in_payloads) >= 6
    assert sum(in_payloads) > 60


def test_one_profile_can_be_chosen():
    mutator = fuzz.Mutator(shipped_folder(), "filterbank")
    headers = (next(iter(Walk(mutator.stream(Random(n)))), None) for n in range(20))
    assert {each.header.profile for each in headers if isinstance(each, SequenceStart)} == {
        "filterbank"
    }


def test_a_seed_gives_the_same_streams(folder):
    first, second = ([fuzz.Mutator(folder).stream(Random(n)) for n in range(9)] for _ in "ab")
    assert first == second
    assert len(set(first)) > 5


def spin(_):
    while True:
        pass


@pytest.mark.parametrize(
    ("fault", "name"),
    [
        (lambda _: [][0], "IndexError"),
        (spin, "HangError"),
        (lambda _: np.zeros(1 << 30, np.uint8), "MemoryError"),
    ],
)
def test_a_fault_is_reported(fault, name, folder, monkeypatch, capsys):
    monkeypatch.setattr(sbvc, "validate", fault, raising=False)
    monkeypatch.setattr(fuzz, "CPU_SECONDS", 0.2)
    assert fuzz.main(["--count", "1", "--vectors", str(folder)]) == 1
    out = capsys.readouterr().out
    assert "stream 0 fails in validate" in out
    assert name in out
