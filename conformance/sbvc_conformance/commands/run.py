"""sbvc-conformance run"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from sbvc.cli.messages import Progress
from sbvc.cli.reports import counted, table
from sbvc.errors import InputError
from sbvc.syntax.elements import LAYERS
from sbvc_conformance.checking.command import Command, parse_command
from sbvc_conformance.checking.decoder import DecoderCheck
from sbvc_conformance.checking.process import Runner
from sbvc_conformance.checking.results import Result
from sbvc_conformance.checking.selection import Case, cases
from sbvc_conformance.commands import checks


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--decoder",
        required=True,
        metavar="COMMAND",
        help="such as './decoder {input} {output} {layer}'; it writes raw YUV or Y4M, "
        "and without {layer} only the full output is checked",
    )
    parser.add_argument(
        "--layer",
        type=checks.words,
        action="extend",
        default=[],
        help=f"only these outputs: {', '.join(LAYERS)}",
    )
    checks.add_running(parser)
    checks.add_selection(parser)


def run(arguments: Namespace) -> int:
    command = parse_command(arguments.decoder, optional=["layer"])
    whole, vectors = checks.selected(arguments)
    chosen = _of_layers(cases(vectors), arguments.layer, command)
    left_out = len(cases(whole.vectors)) - len(chosen)
    check = DecoderCheck(command, Runner(arguments.timeout, arguments.jobs), whole, arguments.keep)
    with checks.reporting(arguments, [whole.folder / "manifest.json"]) as report:
        with Progress("runs", len(chosen), quiet=arguments.quiet) as progress:
            results = check.run(chosen, progress.advance)
        facts = {"decoder": arguments.decoder, "vectors": str(whole.folder), "left_out": left_out}
        report(results, facts)
    notes = []
    if not command.has("layer"):
        notes.append("the command has no {layer}, so only the full output was checked")
    if left_out:
        notes.append(f"{counted(left_out, 'check')} of the set left out")
    return checks.conclude(arguments, results, _table(results), notes)


def _of_layers(candidates: list[Case], layers: Sequence[str], command: Command) -> list[Case]:
    for layer in layers:
        if layer not in LAYERS:
            raise InputError(f"--layer {layer!r} is none of {', '.join(LAYERS)}")
        if layer != "full" and not command.has("layer"):
            raise InputError(f"--layer {layer} needs {{layer}} in the command")
        if not any(case.layer == layer for case in candidates):
            raise InputError(f"--layer {layer} matches none of the chosen vectors")
    wanted = layers or (LAYERS if command.has("layer") else ("full",))
    if chosen := [case for case in candidates if case.layer in wanted]:
        return chosen
    raise InputError("none of the chosen vectors has a full output: put {layer} in the command")


def _table(results: Sequence[Result]) -> str:
    layers = [layer for layer in LAYERS if any(result.layer == layer for result in results)]
    rows: dict[tuple[str, str], dict[str, str]] = {}
    for result in results:
        rows.setdefault((result.name, result.group), {})[result.layer] = result.verdict
    return table(
        ("vector", "group", *layers),
        [(*key, *(row.get(layer, "-") for layer in layers)) for key, row in rows.items()],
    )
