"""What a run of faults has shown, as data and as text."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from sbvc.cli.reports import counted, table
from sbvc_conformance.mutants.campaign import Result
from sbvc_conformance.mutants.cases import Verdict
from sbvc_conformance.mutants.ledger import PATH
from sbvc_conformance.mutants.operators import OPERATORS

_OUTCOMES = ("caught", "equivalent", "survived")


@dataclass(frozen=True)
class Summary:
    """The results of some of the `generated` faults, and the ledger's entries that are stale."""

    generated: int
    results: list[Result]
    stale: list[str]

    @property
    def passed(self) -> bool:
        return not (self.stale or any(r.is_gap or r.is_wrongly_listed for r in self.results))

    def as_data(self) -> dict[str, object]:
        outcomes = Counter(map(_outcome, self.results))
        return {
            "passed": self.passed,
            "generated": self.generated,
            "tried": len(self.results),
            **{outcome: outcomes[outcome] for outcome in _OUTCOMES},
            "caught_as": self._verdicts(),
            "wrongly_listed": sum(result.is_wrongly_listed for result in self.results),
            "stale": self.stale,
            "mutants": [
                {
                    "in": result.fault.scope,
                    "line": result.fault.line,
                    "kind": result.fault.kind,
                    "fault": result.fault.change,
                    "outcome": _outcome(result),
                    "verdict": result.verdict,
                    "caught_by": result.caught_by,
                    "reason": result.reason,
                }
                for result in self.results
            ],
        }

    def lines(self) -> Iterator[str]:
        groups = {kind: [r for r in self.results if r.fault.kind == kind] for kind in OPERATORS}
        rows = [
            (kind, len(group), *(sum(_outcome(r) == each for r in group) for each in _OUTCOMES))
            for kind, group in {**groups, "all": self.results}.items()
            if group
        ]
        yield table(("fault", "mutants", *_OUTCOMES), rows) + "\n"
        yield table(("caught as", "mutants"), self._verdicts().items()) + "\n"
        for result in self.results:
            place = f"{result.fault.scope}, line {result.fault.line}: {result.fault.change}"
            if result.is_gap:
                yield f"survived: {place}"
            elif result.is_wrongly_listed:
                yield f"listed as equivalent, but caught by {result.caught_by}: {place}"
        yield from (f"listed, but not in the decoder: {entry}" for entry in self.stale)
        tried = f"{len(self.results)} of {counted(self.generated, 'mutant')} tried"
        if self.passed:
            yield f"passed: {tried}; each is caught or listed as equivalent"
        else:
            yield f"FAILED: {tried}; add vectors that catch survivors, or correct {PATH}"

    def _verdicts(self) -> dict[str, int]:
        counts = Counter(result.verdict for result in self.results)
        return {verdict.value: counts[verdict] for verdict in Verdict if verdict != Verdict.PASSED}


def _outcome(result: Result) -> str:
    return "caught" if result.caught_by else "survived" if result.is_gap else "equivalent"
