"""What became of one run of a decoder or an encoder."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Self

from sbvc_conformance.checking.process import Ending, Outcome
from sbvc_conformance.checking.samples import Mismatch


class Verdict(StrEnum):
    PASS = "pass"
    WRONG_OUTPUT = "wrong-output"
    NO_OUTPUT = "no-output"
    #: The program ended with an error status, although its input was valid.
    REFUSED = "refused"
    ACCEPTED_INVALID = "accepted-invalid"
    INVALID_STREAM = "invalid-stream"
    CRASH = "crash"
    TIMEOUT = "timeout"
    NOT_RUN = "not-run"


_VERDICTS = {
    Ending.ERROR: Verdict.REFUSED,
    Ending.CRASH: Verdict.CRASH,
    Ending.TIMEOUT: Verdict.TIMEOUT,
    Ending.TOO_MUCH_OUTPUT: Verdict.WRONG_OUTPUT,
    Ending.NOT_STARTED: Verdict.NOT_RUN,
}


@dataclass
class Result:
    """`group` is a vector's profile and family, as in "subband.tools", or else "encoder"."""

    name: str
    group: str
    layer: str
    purpose: str
    verdict: Verdict
    detail: str
    exit_status: int | None
    seconds: float
    log: str
    first_wrong_picture: int | None = None
    kept: str | None = None
    hint: str | None = None

    @classmethod
    def of(cls, name: str, group: str, layer: str, purpose: str, outcome: Outcome) -> Self:
        """The result as far as the program's ending tells it: no pass, until a check says so."""
        verdict = _VERDICTS.get(outcome.ending, Verdict.NO_OUTPUT)
        detail = outcome.description
        if outcome.ending is Ending.SUCCESS:
            detail += ", but {output} is missing or empty"
        seconds = round(outcome.seconds, 3)
        return cls(
            name, group, layer, purpose, verdict, detail, outcome.status, seconds, outcome.log
        )

    def record(self, mismatch: Mismatch | None) -> None:
        """Take the verdict from a comparison of pictures."""
        if mismatch is None:
            self.verdict, self.detail = Verdict.PASS, ""
        else:
            self.verdict, self.detail = Verdict.WRONG_OUTPUT, mismatch.description
            self.first_wrong_picture = mismatch.picture


def tally(results: Sequence[Result]) -> dict[Verdict, int]:
    counts = Counter(result.verdict for result in results)
    return {verdict: counts[verdict] for verdict in Verdict if counts[verdict]}


def all_passed(results: Sequence[Result]) -> bool:
    return tally(results).keys() == {Verdict.PASS}
