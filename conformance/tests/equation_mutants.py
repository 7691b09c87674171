"""Show that the tests of each equation fail when its function is wrong. No file is changed.

    python conformance/tests/equation_mutants.py [ID or SOURCE ...]

Each mutant meets only the tests that carry its equation's mark. It must fail one, unless
equation_equivalents.toml gives the reason why it cannot. A crash proves little, so some mutant of
each equation must also fail an assertion.
"""

import gc
import sys
import time
import tomllib
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

from equation_faults import mutants_for
from sbvc.audit.equations import Checkout
from sbvc_conformance.mutants.isolation import allow, isolated

ROOT = Path(__file__).resolve().parents[2]
LEDGER = Path(__file__).with_name("equation_equivalents.toml")
EQUIVALENTS = tomllib.loads(LEDGER.read_text(encoding="utf-8"))["equivalent"]


def is_equivalent(mutant, equation):
    """An entry with `only` holds for those equations, which use only a part of the function."""
    return any(
        entry["in"] == mutant.scope.title
        and mutant.change in entry["mutants"]
        and equation.id in entry.get("only", [equation.id])
        for entry in EQUIVALENTS
    )


class Campaign:
    """A pytest plugin that runs the collected tests in forked processes, with a mutant in each."""

    def __init__(self, equations):
        self._equations = equations
        self._items, self._seconds, self._errors = {}, {}, []
        self._outcome = cache(self._run)
        self.gaps = 0

    def pytest_configure(self, config):
        config.option.tbstyle = "no"

    def pytest_runtest_makereport(self, call):
        if call.excinfo:
            self._errors.append(call.excinfo.type)

    def pytest_runtestloop(self, session):
        for item in session.items:
            self._items.setdefault(item.nodeid.partition("[")[0], []).append(item)
        gc.freeze()
        for test in dict.fromkeys(test for each in self._equations for test in each.tests):
            verdict, self._seconds[test] = self._outcome(None, test)
            if verdict != "passed":
                pytest.exit(f"{test} does not pass without a mutant", returncode=2)
        for equation in self._equations:
            self._try(equation)
        return True

    def _run(self, mutant, test):
        """The verdict on the first case of the test that fails, and the processor time."""

        def work():
            if mutant:
                mutant.inject()
                allow(1 + 5 * self._seconds[test])
            start, items = time.process_time(), self._items[test]
            yield "crash", 0  # which stands if the process ends here
            for item, following in zip(items, [*items[1:], None], strict=True):
                item.ihook.pytest_runtest_protocol(item=item, nextitem=following)
                if self._errors:
                    is_wrong = issubclass(self._errors[0], AssertionError | pytest.fail.Exception)
                    yield "wrong" if is_wrong else "crash", 0
                    return
            yield "passed", time.process_time() - start

        results, _ = isolated(work)
        if not results:
            pytest.exit(f"{test} could not be started with {mutant}", returncode=2)
        return results[-1]

    def _verdict(self, mutant, tests):
        verdicts = (self._outcome(mutant, test)[0] for test in tests)
        return next((each for each in verdicts if each != "passed"), "passed")

    def _try(self, equation):
        mutants = mutants_for(equation)
        tried = [each for each in mutants if not is_equivalent(each, equation)]
        tests = sorted(equation.tests, key=self._seconds.get)
        verdicts = {each: self._verdict(each, tests) for each in tried}
        counts = Counter(verdicts.values())
        print(
            f"{equation.id:<10} {counts['wrong']} fail an assertion, {counts['crash']} crash, "
            f"{len(mutants) - len(tried)} equivalent, {counts['passed']} uncaught"
        )
        for each in tried:
            if verdicts[each] == "passed":
                print(f"  {each.scope.title}, line {each.site.node.lineno}: {each.change}")
        sys.stdout.flush()
        self.gaps += counts["passed"] + (not counts["wrong"])


def main(names):
    equations = Checkout(ROOT).equations()
    keys = {each.id: {each.id, each.id.partition("-")[0]} for each in equations}
    if unknown := set(names).difference(*keys.values()):
        print(f"{min(unknown)} is no equation and no source; see `sbvc equations`", file=sys.stderr)
        return 2
    chosen = [each for each in equations if not names or keys[each.id] & set(names)]
    files = sorted({str(ROOT / test.partition("::")[0]) for each in chosen for test in each.tests})
    campaign = Campaign(chosen)
    options = ["-o", "addopts=--import-mode=importlib", "-p", "no:terminal", "-p", "no:xdist"]
    status = pytest.main([*options, "-p", "no:cacheprovider", "-s", *files], [campaign])
    return int(status) or int(campaign.gaps > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
