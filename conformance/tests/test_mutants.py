"""The vectors catch mutants of the decoder, and the harness that says so can fail."""

import json
import shutil
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from sbvc.errors import SbvcError
from sbvc_conformance import manifest
from sbvc_conformance.cli import main
from sbvc_conformance.mutants import arithmetic, ledger
from sbvc_conformance.mutants.campaign import run_faults
from sbvc_conformance.mutants.cases import Verdict
from sbvc_conformance.mutants.faults import generate, seeded_choice
from sbvc_conformance.mutants.operators import OPERATORS
from sbvc_conformance.mutants.summary import Summary

NOTHING_LISTED = ledger.Ledger({}, {})


@pytest.fixture(scope="module")
def faults():
    return generate(ledger.load().exempt)


def pick(faults, scope, part):
    return next(each for each in faults if each.scope == scope and part in each.change)


def only(wanted):
    whole = manifest.load()
    return replace(whole, vectors=[vector for vector in whole.vectors if wanted(vector)])


def quick_part():
    """One output of each vector: the last of a short one, and the first of a long one."""

    def thinned(vector):
        outputs = list(vector.outputs.items())
        is_long = any(len(output.picture_md5) > 6 for _, output in outputs)
        return replace(vector, outputs=dict(outputs[:1] if is_long else outputs[-1:]))

    whole = only(lambda each: each.family != "random")
    return replace(whole, vectors=list(map(thinned, whole.vectors)))


def test_a_seeded_sample_is_caught(faults):
    listed = ledger.load()
    assert listed.stale_entries(faults) == []
    left = seeded_choice([each for each in faults if each.key not in listed.equivalent], 40, 1)
    for vectors in (quick_part(), manifest.load()):
        left = left and [each.fault for each in run_faults(left, vectors, listed) if each.is_gap]
    assert [fault.key for fault in left] == []


def test_the_command_reports_each_outcome(tmp_path, capsys):
    few = only(lambda each: each.requirement == "5-R5")
    shutil.copytree(few.folder / "invalid", tmp_path / "invalid")
    (tmp_path / "manifest.json").write_bytes(manifest.manifest_bytes(few.vectors))
    scopes = ("syntax.sequence_header:_read_matrices", "syntax.sequence_header:_read_ratio")
    options = ["--vectors", str(tmp_path), "--only", scopes[0], "--only", scopes[1], "--json"]
    assert main(["mutants", *options]) == 1
    report = json.loads(capsys.readouterr().out)
    outcomes = Counter(each["outcome"] for each in report["mutants"])
    assert outcomes == {key: report[key] for key in ("caught", "equivalent", "survived")}
    assert {each["in"] for each in report["mutants"]} == set(scopes)
    assert sum(report["caught_as"].values()) == report["caught"]


def test_faults_are_many_and_of_every_kind(faults):
    kinds = Counter(fault.kind for fault in faults)
    assert len({fault.key for fault in faults}) == len(faults) >= 300
    assert all(kinds[kind] >= 10 for kind in OPERATORS)
    scopes = {fault.scope for fault in faults}
    assert {"tools.transform:BASIS", "syntax.default_tables:DEFAULT_LENGTHS"} <= scopes
    assert not any("write" in scope for scope in scopes)


def test_a_sample_follows_its_seed(faults):
    assert seeded_choice(faults, 9, 1) == seeded_choice(faults, 9, 1) != seeded_choice(faults, 9, 2)


def test_a_weakened_set_lets_a_mutant_survive(faults):
    fault = pick(faults, "syntax.sequence_header:_read_matrices", "-> pass")
    (caught,) = run_faults([fault], only(lambda each: each.requirement == "5-R5"), NOTHING_LISTED)
    weakened = only(lambda each: each.name == "dc-limits")
    (missed,) = run_faults([fault], weakened, NOTHING_LISTED)
    assert caught.verdict == Verdict.ACCEPTED
    assert missed.is_gap
    assert Summary(1, [caught], []).passed
    assert not Summary(1, [missed], []).passed


def test_ways_of_being_caught_are_told_apart(faults):
    site = pick(faults, "tools.samples:SampleKind.grey", "{128 -> 129}")
    texts = {
        "128": Verdict.PASSED,
        "129": Verdict.WRONG_OUTPUT,
        "(1 // 0)": Verdict.CRASH,
        "__import__('os').abort()": Verdict.CRASH,
        "len(bytearray(1 << 40))": Verdict.CRASH,
        "sum(0 for _ in iter(int, 1))": Verdict.HANG,
    }
    trials = {replace(site, text=text): verdict for text, verdict in texts.items()}
    trials[pick(faults, "bits.packets:MARKER", "{11 -> 12}")] = Verdict.REJECTED
    results = run_faults(list(trials), only(lambda each: each.name == "intra-dc"), NOTHING_LISTED)
    assert {result.fault: result.verdict for result in results} == trials


def test_a_listed_mutant_that_is_caught_fails(faults):
    fault = pick(faults, "bits.packets:_take_packet", "len(data) {< -> >=}")
    listed = ledger.Ledger({}, {fault.key: "not true"})
    (result,) = run_faults([fault], only(lambda each: each.requirement == "3-R3"), listed)
    assert result.verdict == Verdict.OTHER_REQUIREMENT
    summary = Summary(1, [result], [])
    assert not summary.passed
    assert "listed as equivalent, but caught by invalid/" in "\n".join(summary.lines())


def test_stale_entries_fail(faults):
    listed = ledger.Ledger({"bits.reader:GONE": "?"}, {("tools.quantiser:scale", "{9 -> 10}"): "?"})
    stale = listed.stale_entries(faults)
    assert stale == ["bits.reader:GONE", "tools.quantiser:scale {9 -> 10}"]
    assert not Summary(1, [], stale).passed


def test_the_unmutated_decoder_must_pass(faults):
    vectors = only(lambda each: each.requirement == "5-R5")
    vectors.vectors[0] = replace(vectors.vectors[0], requirement="5-R4")
    with pytest.raises(SbvcError, match="the unmutated decoder fails invalid/"):
        list(run_faults(faults[:1], vectors, NOTHING_LISTED))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("_floor", [-2, -2, -1, 0, 1, 1]),
        ("_nearest", [-1, -1, 0, 0, 1, 2]),
        ("_half_down", [-2, -1, 0, 0, 1, 1]),
        ("_half_away", [-2, -1, 0, 0, 1, 2]),
        ("_towards_zero", [-1, -1, 0, 0, 1, 1]),
    ],
)
def test_wrong_roundings_of_quarters(name, expected):
    rounded = arithmetic.FUNCTIONS[name](np.array([-6, -5, -1, 1, 5, 6], np.int16), 2)
    assert (rounded.tolist(), rounded.dtype) == (expected, np.int16)


@pytest.mark.parametrize(
    ("options", "message"),
    [(["--only", "tools.quant"], "tools.quantiser"), (["--seed", "3"], "give --sample too")],
)
def test_wrong_usage(capsys, options, message):
    assert main(["mutants", *options]) == 2
    assert message in capsys.readouterr().err
