"""The unmutated decoder on one case: its verdict, the lines that it runs, and their cost."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from types import FrameType
from typing import Any

from sbvc_conformance.mutants.cases import Case, Verdict, judge
from sbvc_conformance.mutants.faults import Line
from sbvc_conformance.mutants.isolation import isolated
from sbvc_conformance.mutants.scopes import source_files

#: About so many output samples take as long as one line of the decoder.
_SAMPLES_PER_LINE = 25


@dataclass(frozen=True)
class Survey:
    """`cost` is like `seconds`, but the same on every run."""

    verdict: Verdict
    lines: frozenset[Line] = frozenset()
    cost: int = 0
    seconds: float = 0


def survey(case: Case) -> Survey:
    found, timed_out = isolated(lambda: [_traced(case)])
    return found[0] if found else Survey(Verdict.HANG if timed_out else Verdict.CRASH)


def _traced(case: Case) -> Survey:
    modules = {str(path): module for module, path in source_files().items()}
    lines: list[Line] = []

    def note(frame: FrameType, event: str, _: object) -> Callable[..., Any] | None:
        module = modules.get(frame.f_code.co_filename)
        if module is None:
            return None
        if event == "line":
            lines.append((module, frame.f_lineno))
        return note

    start = time.process_time()
    sys.settrace(note)
    verdict = judge(case)
    sys.settrace(None)
    output = case.output
    samples = output.width * output.height * len(output.picture_md5) if output else 0
    cost = len(lines) + samples // _SAMPLES_PER_LINE
    return Survey(verdict, frozenset(lines), cost, time.process_time() - start)
