"""Trying faults on cases. This runs in a worker that never decodes, but forks to do so."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sbvc_conformance.mutants.cases import Case, Verdict, judge
from sbvc_conformance.mutants.faults import Fault
from sbvc_conformance.mutants.injection import injector
from sbvc_conformance.mutants.isolation import allow, isolated
from sbvc_conformance.mutants.survey import Survey

#: A mutant hangs if it takes this many times as long as the decoder, and the grace on top.
_SLOWER, _GRACE_SECONDS = 5, 0.3


@dataclass(frozen=True)
class Outcome:
    """The verdict, and the name of the case that did not pass."""

    verdict: Verdict = Verdict.PASSED
    case: str | None = None


class Bench:
    """Tries faults on the cases that reach them, and learns which cases tend to catch."""

    def __init__(self, cases: Sequence[Case], surveys: Sequence[Survey]) -> None:
        self._cases = {case.name: case for case in cases}
        self._surveys = dict(zip(self._cases, surveys, strict=True))
        #: By case, and by function, module or "" for the whole decoder.
        self._tries: Counter[tuple[str, str]] = Counter()
        self._catches: Counter[tuple[str, str]] = Counter()

    def unmutated(self) -> Outcome:
        return self._run([], list(self._cases))

    def alone(self, fault: Fault) -> Outcome:
        order = sorted(self._reaching([fault]), key=lambda case: self._cost_of_catch(case, fault))
        outcome = self._run([fault], order)
        if outcome.case is not None:
            for place in ("", fault.module, fault.scope):
                self._catches[outcome.case, place] += 1
                self._tries.update((case, place) for case in order[: order.index(outcome.case) + 1])
        return outcome

    def together(self, faults: Sequence[Fault]) -> list[Outcome]:
        """For faults that should all pass: many at once, since each needs every case."""
        outcomes: dict[Fault, Outcome] = {}
        while waiting := [fault for fault in faults if fault not in outcomes]:
            outcomes |= self._try_group(_apart(waiting))
        return [outcomes[fault] for fault in faults]

    def _try_group(self, group: list[Fault]) -> dict[Fault, Outcome]:
        """A fault with which the group fails leaves it; it is caught only if it fails alone."""
        cases, caught = self._reaching(group), {}
        while group and (case := self._run(group, cases).case) is not None:
            culprit = group.pop(self._first_to_fail(group, case))
            if (outcome := self._run([culprit], [case])).case is not None:
                caught[culprit] = outcome
            # The cases before come again, since the culprit may have hidden another fault.
            cases = cases[cases.index(case) :] + cases[: cases.index(case)]
        return dict.fromkeys(group, Outcome()) | caught

    def _first_to_fail(self, group: list[Fault], case: str) -> int:
        def fails_up_to(index: int) -> bool:
            return self._run(group[: index + 1], [case]).case is not None

        return bisect_left(range(len(group) - 1), True, key=fails_up_to)

    def _reaching(self, faults: Sequence[Fault]) -> list[str]:
        """The cases that run any of the faults, cheapest first."""
        lines = {line for fault in faults for line in fault.reached_by}
        found = (case for case, each in self._surveys.items() if not lines.isdisjoint(each.lines))
        return sorted(found, key=lambda case: self._surveys[case].cost)

    def _cost_of_catch(self, case: str, fault: Fault) -> float:
        """The case's cost over its chance, for which the nearest earlier faults count most."""
        chance = 0.2 if self._cases[case].layer == "full" else 0.02
        for place in ("", fault.module, fault.scope):
            chance = (self._catches[case, place] + 2 * chance) / (self._tries[case, place] + 2)
        return self._surveys[case].cost / chance

    def _run(self, faults: Sequence[Fault], cases: list[str]) -> Outcome:
        """Stop at the first case that does not pass."""
        inject = injector(faults)

        def verdicts() -> Iterator[Verdict]:
            inject()
            for case in cases:
                allow(_GRACE_SECONDS + _SLOWER * self._surveys[case].seconds)
                yield (verdict := judge(self._cases[case]))
                if verdict != Verdict.PASSED:
                    return

        found, timed_out = isolated(verdicts)
        passed = found.count(Verdict.PASSED)
        if passed == len(cases):
            return Outcome()
        silent = Verdict.HANG if timed_out else Verdict.CRASH
        return Outcome(found[-1] if passed < len(found) else silent, cases[passed])


def _apart(faults: list[Fault]) -> list[Fault]:
    """One fault of each statement: closer ones could make up for each other."""
    return list({(fault.scope, fault.reached_by): fault for fault in faults}.values())
