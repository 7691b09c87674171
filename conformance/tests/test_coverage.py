"""The vectors reach everything, and the measurement can tell when they do not."""

import ast
import json
from fnmatch import fnmatchcase

import pytest

from sbvc.marks import MARKS
from sbvc.syntax.requirements import REQUIREMENTS
from sbvc_conformance import decoding_path, instrument, manifest
from sbvc_conformance.cli import main
from sbvc_conformance.coverage import spec_items
from sbvc_conformance.coverage.measure import Meter, tally

STORED = manifest.load()


@pytest.fixture(scope="module")
def measured():
    meter = Meter()
    return meter.items(), {
        vector.name: meter.reached_by(vector, (STORED.folder / vector.stream).read_bytes())
        for vector in STORED.vectors
    }


def missed(measured, *removed):
    items, reached = measured
    kept = {name: found for name, found in reached.items() if name not in removed}
    return {kind: each.missed for kind, each in tally(items, kept).items() if each.missed}


def test_the_vectors_reach_everything(measured):
    assert missed(measured) == {}


def test_removing_vectors_lowers_the_coverage(measured):
    reached = measured[1]
    without = missed(measured, "5-R9-backward")
    assert without["requirements"] == ["5-R9"]
    assert len(without["checks"]) == 1
    without = missed(measured, "vector-and-type-codes")
    assert "F-1: vector.0 symbol 12" in without["table entries"]
    assert "F-1: pair.0 symbol 126" in missed(measured, "pair-codes")["table entries"]
    assert missed(measured, "descriptions")["syntax elements"] == ["tag_byte"]
    overlapping = [name for name in reached if "9.5" in reached[name]["clauses"]]
    invalid = [vector.name for vector in STORED.vectors if vector.family == "invalid"]
    without = missed(measured, *overlapping, *invalid)
    assert "9.5" in without["clauses"]
    assert any("_compensate_overlapped" in branch for branch in without["branches"])


def test_nothing_off_the_path_runs_in_a_strict_decode(measured):
    assert {name for found in measured[1].values() for name in found["off the path"]} == set()


def test_each_pattern_off_the_path_names_a_function():
    names = [
        f"{module.removeprefix('sbvc.')}:{function.name}"
        for module, path in decoding_path.source_files().items()
        for function in decoding_path.functions_in(module, ast.parse(path.read_bytes()))
    ]
    patterns = [each for listed in decoding_path.OFF_PATH.values() for each in listed]
    assert [each for each in patterns if not any(fnmatchcase(n, each) for n in names)] == []
    assert decoding_path.is_on_path("sbvc.tools.new_tool", "anything")


def test_the_items_come_from_the_specification():
    assert set(spec_items.requirements()) == set(REQUIREMENTS)
    assert {"1.1", "9.5", "12.2"} <= set(spec_items.clauses())
    assert not {"1.3", "3.7", "11.7"} & set(spec_items.clauses())
    assert {"profile", "md5_byte", "sign", "table_index"} <= set(spec_items.syntax_elements())
    assert spec_items.word_bounds()["(8-2)"] == 131000 * 15303


SAMPLE = """
def f(values):
    for value in values:
        if value > 5:
            break
    return [1 if value else 2 for value in values if value >= 0]

def write_it():
    return 0
"""


def test_each_way_of_each_kind_of_branch_is_told_apart(tmp_path, monkeypatch):
    (tmp_path / "sample.py").write_text(SAMPLE)
    files = {"sbvc.syntax.sample": tmp_path / "sample.py"}
    monkeypatch.setattr(instrument, "source_files", lambda: files)
    copy = instrument.Instrumented()
    sample = copy.module("sbvc.syntax.sample")

    def ways(values, result):
        copy.reset()
        assert sample.f(values) == result
        return sorted((copy.branches[n].line, copy.branches[n].way) for n in copy.taken)

    assert len(copy.branches) == 9
    assert ways([], []) == [(2, "entered"), (3, "exhausted")]
    assert ways([6], [1]) == [(2, "entered"), (3, "looped"), (4, "true"), (6, "true"), (6, "true")]
    assert ways([0], [2])[-3:] == [(4, "false"), (6, "false"), (6, "true")]
    assert copy.strays == set()
    sample.write_it()
    assert copy.strays == {"sbvc.syntax.sample:write_it"}


def test_the_copy_adds_no_marks():
    before = dict(MARKS)
    Meter()
    assert before == MARKS


def test_the_command_fails_below_full_coverage(tmp_path, capsys):
    one = "--random", "1", "--size", "8x8", "--profile", "single"
    assert main(["generate", "-o", str(tmp_path), *one]) == 0
    [vector] = manifest.load(tmp_path).vectors
    assert main(["coverage", "--vectors", str(tmp_path), "--json"]) == 1
    report = json.loads(capsys.readouterr().out)
    assert report["complete"] is False
    assert report["clauses"]["vectors"]["8.1"] == [vector.name]
    assert report["requirements"]["reached"] == 0
    assert main(["coverage", "--vectors", str(tmp_path), "--show", "8.1"]) == 1
    text = capsys.readouterr().out
    assert "requirements not reached:\n  3-R1" in text
    assert f"8.1: {vector.name}" in text
    assert main(["coverage", "--vectors", str(tmp_path), "--show", "no such item"]) == 2
