"""Running faults against a vector set in worker processes."""

import gc
import os
import signal
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from multiprocessing import get_context

from sbvc.errors import SbvcError, UnsupportedError
from sbvc_conformance.manifest import VectorSet
from sbvc_conformance.mutants.cases import DECODER, Case, Verdict, cases_of
from sbvc_conformance.mutants.faults import Fault
from sbvc_conformance.mutants.ledger import Ledger
from sbvc_conformance.mutants.survey import Survey, survey
from sbvc_conformance.mutants.trials import Bench, Outcome

#: In a worker, its bench.
_bench = Bench([], [])


@dataclass(frozen=True)
class Result:
    """`caught_by` names a case, unless the fault passed. `reason` is the ledger's, if any."""

    fault: Fault
    verdict: Verdict
    caught_by: str | None
    reason: str | None

    @property
    def is_gap(self) -> bool:
        return self.caught_by is None and self.reason is None

    @property
    def is_wrongly_listed(self) -> bool:
        return self.caught_by is not None and self.reason is not None


def run_faults(
    faults: list[Fault], vectors: VectorSet, ledger: Ledger, jobs: int = 1, thorough: bool = False
) -> Iterator[Result]:
    """The result of each fault, once the unmutated decoder has passed every vector.

    Unless `thorough`, the faults that the ledger lists are tried together, and come last.
    """
    if not hasattr(os, "fork"):
        raise UnsupportedError("mutants needs fork(): run it on Linux, macOS or WSL")
    cases = cases_of(vectors)
    with _workers(jobs, [], []) as pool:
        surveys = list(pool.map(survey, cases))
    for case, found in zip(cases, surveys, strict=True):
        _require_pass(Outcome(found.verdict, case.name))
    listed = [] if thorough else [fault for fault in faults if fault.key in ledger.equivalent]
    others = [fault for fault in faults if fault not in listed]
    with _workers(jobs, cases, surveys) as pool:
        _require_pass(pool.submit(_unmutated).result())
        together = pool.submit(_together, listed)

        def outcomes() -> Iterator[Outcome]:
            yield from pool.map(_alone, others)
            yield from together.result()

        for fault, outcome in zip(others + listed, outcomes(), strict=True):
            yield Result(fault, outcome.verdict, outcome.case, ledger.equivalent.get(fault.key))


def _require_pass(outcome: Outcome) -> None:
    if outcome.verdict != Verdict.PASSED:
        raise SbvcError(
            f"the unmutated decoder fails {outcome.case}: {outcome.verdict}; "
            "if the decoder is right, generate the vectors again"
        )


@contextmanager
def _workers(jobs: int, cases: list[Case], surveys: list[Survey]) -> Iterator[Executor]:
    """Spawned workers have the decoder's caches empty, whatever this process has decoded."""
    count = min(jobs, os.cpu_count() or 1)
    pool = ProcessPoolExecutor(count, get_context("spawn"), _prepare, (cases, surveys))
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _prepare(cases: list[Case], surveys: list[Survey]) -> None:
    global _bench
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends it and its child without a word.
    _bench = Bench(cases, surveys)
    for module in (DECODER, "sbvc.decoder.decode", "sbvc.avc.decoder.profile"):
        import_module(module)
    gc.freeze()  # The collector would make each child copy all pages.


def _unmutated() -> Outcome:
    return _bench.unmutated()


def _alone(fault: Fault) -> Outcome:
    return _bench.alone(fault)


def _together(faults: list[Fault]) -> list[Outcome]:
    return _bench.together(faults)
