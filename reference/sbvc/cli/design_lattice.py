"""sbvc design lattice"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from sbvc.cli import arguments as shared
from sbvc.cli.designing import add_measuring_arguments, run_measuring
from sbvc.design.lattices import untrained
from sbvc.design.signals import Pairs
from sbvc.encoder.band_plan import DEFAULT_BANDS, NAMED_SPLITS, BandPlan, parse_split
from sbvc.encoder.lattice_file import plan_line
from sbvc.errors import InputError
from sbvc.studies.bench import Bench
from sbvc.studies.lattice_design import design_lattices
from sbvc.studies.results import StudyResult
from sbvc.tools.band_split import LOSSLESS
from sbvc.tools.quantiser import MAX_QP


def _steps(text: str) -> tuple[float, ...]:
    try:
        return tuple(map(float, text.split(",")))
    except ValueError:
        raise ArgumentTypeError(f"{text!r:.60} is not a list of numbers such as 1,1.5,2") from None


def add_arguments(parser: ArgumentParser) -> None:
    add_measuring_arguments(parser, "the split, lattices and steps", frames=2)
    parser.add_argument(
        "--bands",
        default=DEFAULT_BANDS,
        metavar="SPLIT",
        help=f"{', '.join(NAMED_SPLITS)}, or a cascade such as '2(4,2)'; default %(default)s",
    )
    parser.add_argument(
        "--taps",
        type=shared.positive,
        metavar="L",
        help="the length of the filters; by default that of the encoder's own lattices",
    )
    parser.add_argument(
        "--qp",
        type=shared.positive,
        default=12,
        metavar="N",
        help="the quantiser to design for; default %(default)s",
    )
    parser.add_argument(
        "--steps",
        type=_steps,
        metavar="LIST",
        help="each band's step in the picture, in multiples of the quantiser; default all 1",
    )


def run(arguments: Namespace) -> int:
    if not LOSSLESS < arguments.qp <= MAX_QP:
        raise InputError(f"--qp must be from {LOSSLESS + 1} to {MAX_QP}, not {arguments.qp}")
    start = untrained(BandPlan(parse_split(arguments.bands), steps=arguments.steps), arguments.taps)

    def design(bench: Bench, pairs: Pairs) -> tuple[str, StudyResult]:
        plan, result = design_lattices(bench, pairs, start, arguments.qp)
        return plan_line(plan), result

    return run_measuring(arguments, design, None)
