"""The arguments and reports that `run`, `check-encoder` and `export-fluster` share."""

import math
import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from sbvc.cli import arguments as shared
from sbvc.cli.reports import to_json
from sbvc.errors import InputError
from sbvc.video.files import Outputs, input_name, printable
from sbvc_conformance import manifest
from sbvc_conformance.checking.junit import junit_bytes
from sbvc_conformance.checking.results import Result, Verdict, all_passed, tally
from sbvc_conformance.checking.selection import select

_DETAILED_FAILURES = 5
_LOG_LINES = 5

Reporter = Callable[[Sequence[Result], Mapping[str, object]], None]


def add_selection(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("vectors", "each filter takes a list such as a,b")
    group.add_argument(
        "--vectors", type=Path, metavar="DIR", help="a set from generate; default the standard set"
    )
    for name, summary in (
        ("profile", "only this profile"),
        ("family", f"only this family: {', '.join(manifest.FAMILIES)}"),
        ("name", "only this vector; * and ? are wildcards"),
    ):
        group.add_argument(f"--{name}", type=words, action="extend", default=[], help=summary)


def selected(arguments: Namespace) -> tuple[manifest.VectorSet, list[manifest.Vector]]:
    """The set and the vectors that the arguments of `add_selection` choose."""
    whole = manifest.load(arguments.vectors)
    return whole, select(whole.vectors, arguments.profile, arguments.family, arguments.name)


def words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",")]


def add_running(parser: ArgumentParser) -> None:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    parser.add_argument(
        "-j",
        "--jobs",
        type=shared.positive,
        default=cores or 1,
        metavar="N",
        help="programs at a time; default the number of cores",
    )
    parser.add_argument(
        "--timeout", type=_seconds, default=60.0, metavar="S", help="seconds for a run; default 60"
    )
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the files of failed runs")
    parser.add_argument(
        "--json", nargs="?", const="-", metavar="FILE", help="write JSON; default standard output"
    )
    parser.add_argument("--junit", metavar="FILE", help="write JUnit XML; - is standard output")
    shared.add_quiet(parser)


@contextmanager
def reporting(arguments: Namespace, inputs: Sequence[Path] = ()) -> Iterator[Reporter]:
    """Open what `add_running` names, so that a bad name is found before the work is done."""
    with Outputs(inputs) as outputs:
        if arguments.keep is not None:
            if arguments.keep.exists() and not arguments.keep.is_dir():
                raise InputError(f"{input_name(arguments.keep)}: --keep needs a directory")
            arguments.keep.mkdir(parents=True, exist_ok=True)
        json, junit = (
            None if name is None else outputs.open(name, text=True)
            for name in (arguments.json, arguments.junit)
        )

        def report(results: Sequence[Result], facts: Mapping[str, object]) -> None:
            if json is not None:
                totals = {"passed": all_passed(results), "counts": tally(results)}
                json.write(to_json({**totals, **facts, "results": results}).encode() + b"\n")
            if junit is not None:
                junit.write(junit_bytes(results))

        yield report


def conclude(
    arguments: Namespace, results: Sequence[Result], overview: str, notes: Sequence[str]
) -> int:
    """Print the table, the first failures and the totals, and return the exit status."""
    if "-" not in (arguments.json, arguments.junit):
        failures = [result for result in results if result.verdict is not Verdict.PASS]
        parts = [overview, *map(_failure, failures[:_DETAILED_FAILURES])]
        if (rest := len(failures) - _DETAILED_FAILURES) > 0:
            parts.append(f"and {rest} more; --json describes them all")
        counts = tally(results)
        passes = f"{counts.pop(Verdict.PASS, 0)} of {len(results)} passed"
        totals = ", ".join([passes, *(f"{count} {verdict}" for verdict, count in counts.items())])
        parts.append("\n".join([*notes, f"{'FAILED' if failures else 'PASSED'}: {totals}"]))
        print("\n\n".join(parts))
    return 0 if all_passed(results) else 1


def _failure(result: Result) -> str:
    lines = [
        f"{result.name}, {result.layer}: {result.verdict}",
        *result.detail.splitlines(),
        f"purpose: {result.purpose}",
        *(f"| {line[:200]}" for line in result.log.splitlines()[-_LOG_LINES:]),
    ]
    if result.kept is not None and result.hint is None:
        lines.append(f"kept: {result.kept}")
    if result.hint is not None:
        lines.append(f"look closer: {result.hint}")
    return "\n  ".join(map(printable, lines))


def _seconds(text: str) -> float:
    try:
        value = float(text.removesuffix("s"))
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise ArgumentTypeError(f"{text!r} is not a number of seconds above 0")
    return value
