"""The proof that each equation's tests catch a wrong function, on a sample."""

import os
import subprocess
import sys

import pytest

import equation_mutants
from equation_faults import mutants_for
from sbvc.audit.equations import Checkout

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork()")


def run(code):
    script = f"import sys, equation_mutants as m; {code}"
    folder = equation_mutants.LEDGER.parent
    return subprocess.run(
        [sys.executable, "-c", script], cwd=folder, capture_output=True, text=True
    )


def test_an_equivalent_mutant_is_reported_unless_it_is_listed():
    listed = run("sys.exit(m.main(['RATE-2']))")
    assert (listed.returncode, "1 equivalent, 0 uncaught" in listed.stdout) == (0, True)
    unlisted = run("m.EQUIVALENTS.clear(); sys.exit(m.main(['RATE-2']))")
    assert (unlisted.returncode, "weights -> quantisers" in unlisted.stdout) == (1, True)


def test_an_unknown_equation_is_refused(capsys):
    assert equation_mutants.main(["RATE-9"]) == 2
    assert "RATE-9 is no equation" in capsys.readouterr().err


def test_every_equation_has_mutants():
    equations = Checkout(equation_mutants.ROOT).equations()
    assert [each.id for each in equations if not mutants_for(each)] == []
