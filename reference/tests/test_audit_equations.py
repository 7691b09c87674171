import json
import pkgutil
from pathlib import Path

import pytest

from sbvc.audit.equation_index import FILE_NAME, index_text, read_index
from sbvc.audit.equations import Checkout
from sbvc.audit.source_equations import TITLES

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def checkout():
    return Checkout(ROOT)


def project(root, marks, test_marks):
    files = {
        "reference/sbvc/design/a.py": '@implements("A.6", "LTM-2.6")\ndef g(): ...',
        "reference/sbvc/tools/a.py": f"class A:\n  @implements({marks})\n  def f(self): ...",
        "reference/tests/test_a.py": f"@pytest.mark.equation({test_marks})\ndef test_f(): ...",
        "spec/a.md": "## 7.3 Scaling\n## A.6 Search\n",
        "vectors/manifest.json": json.dumps(
            {
                "vectors": [
                    {"name": "a", "family": "tools", "clauses": ["7.3"]},
                    {"name": "b", "family": "tools", "clauses": ["7.30"]},
                    {"name": "c", "family": "invalid", "clauses": ["7.3"]},
                ]
            }
        ),
    }
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return Checkout(root)


def test_the_marks_are_sound(checkout):
    assert list(checkout.problems()) == []


def test_the_index_is_fresh(checkout):
    written = (ROOT / "spec" / FILE_NAME).read_text(encoding="utf-8")
    assert written == index_text(checkout.equations()), "run `sbvc equations --write-index`"


def test_the_functions_exist(checkout):
    names = [each.function for each in checkout.equations() if each.function]
    assert names
    assert all(map(pkgutil.resolve_name, names))


def test_the_ids_are_those_of_the_sources(shared):
    rows = (shared / "sources/equations.tsv").read_text(encoding="utf-8").splitlines()[1:]
    assert list(TITLES) == [row.split("\t")[0] for row in rows]


def test_an_equation_is_tied_together_and_survives_the_index(tmp_path):
    small = project(tmp_path, '"7.3", "LTM-2.6"', '"LTM-2.6"')
    (built,) = (each for each in small.equations() if each.function)
    assert (built.id, built.clause, built.function) == ("LTM-2.6", "7.3", "sbvc.tools.a.A.f")
    assert built.other_functions == ["sbvc.design.a.g"]
    assert (built.tests, built.vectors) == (["reference/tests/test_a.py::test_f"], ["a"])
    assert list(small.problems()) == []
    assert read_index(index_text(small.equations())) == small.equations()


@pytest.mark.parametrize(
    ("marks", "test_marks", "words"),
    [
        ('"7.4"', '"LTM-2.6"', "names 7.4"),
        ('"7.3", "LTM-9.9"', '"LTM-2.6"', "names LTM-9.9"),
        ('"LTM-2.6"', '"LTM-2.6"', "names no clause"),
        ('"7.3", "AVC-1"', '"LTM-2.6"', "AVC-1 is built, but no test"),
        ('"7.3"', '"LTM-2.6", "7.3"', "test_f names 7.3"),
    ],
)
def test_a_wrong_mark_is_found(tmp_path, marks, test_marks, words):
    (problem,) = project(tmp_path, marks, test_marks).problems()
    assert words in problem


def test_the_command_says_the_same_without_a_checkout(cli, checkout, tmp_path, monkeypatch):
    listed = json.loads(cli("equations", "--json").out)
    assert len(listed) == 105
    (tmp_path / "spec").mkdir()
    (tmp_path / "spec" / FILE_NAME).write_text(index_text(checkout.equations()), encoding="utf-8")
    monkeypatch.setattr("sbvc.cli.equations.spec_folder", lambda: tmp_path / "spec")
    assert json.loads(cli("equations", "--json").out) == listed
    one = cli("equations", "sub-5.9").out
    assert "synthesis_taps" in one
    assert "vectors   intra-dc, low-band, " in one
    assert len(json.loads(cli("equations", "AVC", "--json").out)) == 4
    assert cli("equations", "SUB-5.99").status == cli("equations", "--write-index").status == 2
