"""sbvc-conformance mutants"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from sbvc.cli import arguments as shared
from sbvc.cli.messages import Progress, say
from sbvc.cli.reports import to_json
from sbvc.errors import InputError
from sbvc_conformance import manifest
from sbvc_conformance.mutants import ledger
from sbvc_conformance.mutants.campaign import run_faults
from sbvc_conformance.mutants.faults import Fault, generate, seeded_choice
from sbvc_conformance.mutants.summary import Summary


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--sample", type=shared.positive, metavar="N", help="try N mutants instead of all")
    add("--seed", type=int, metavar="S", help="chooses the sample (default 0)")
    add(
        "--only",
        action="append",
        metavar="MODULE",
        help="a folder, module or function, such as tools, tools.quantiser or "
        "tools.quantiser:scale; may be repeated",
    )
    add(
        "--thorough",
        action="store_true",
        help="try the mutants listed as equivalent one by one, not together; much slower",
    )
    add("--vectors", type=Path, metavar="DIR", help="a vector set other than the standard one")
    add("--jobs", type=shared.positive, default=1, metavar="N", help="processes (default 1)")
    shared.add_json(parser)
    shared.add_quiet(parser)


def run(arguments: Namespace) -> int:
    if arguments.seed is not None and arguments.sample is None:
        raise InputError("--seed chooses a sample: give --sample too")
    vectors, listed = manifest.load(arguments.vectors), ledger.load()
    faults = generate(listed.exempt)
    chosen = _inside(faults, arguments.only) if arguments.only else faults
    chosen = seeded_choice(chosen, arguments.sample or len(chosen), arguments.seed or 0)
    if not arguments.quiet:
        say("trying the unmutated decoder and the listed equivalents first, on every vector")
    results = []
    with Progress("mutants", len(chosen), quiet=arguments.quiet) as progress:
        for result in run_faults(chosen, vectors, listed, arguments.jobs, arguments.thorough):
            results.append(result)
            progress.advance()
    summary = Summary(len(faults), results, listed.stale_entries(faults))
    print(to_json(summary.as_data()) if arguments.json else "\n".join(summary.lines()))
    return int(not summary.passed)


def _inside(faults: list[Fault], names: list[str]) -> list[Fault]:
    chosen = set()
    for name in names:
        prefix = name.removeprefix("sbvc.").replace(":", ".") + "."
        found = {each for each in faults if f"{each.scope}.".replace(":", ".").startswith(prefix)}
        if not found:
            modules = ", ".join(dict.fromkeys(each.scope.partition(":")[0] for each in faults))
            raise InputError(f"--only {name!r} names nothing with mutants; modules are {modules}")
        chosen |= found
    return [fault for fault in faults if fault in chosen]
