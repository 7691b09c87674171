"""sbvc design filters"""

from argparse import ArgumentParser, Namespace

from sbvc.cli import arguments as shared
from sbvc.cli.designing import add_measuring_arguments, run_measuring
from sbvc.design.signals import Pairs
from sbvc.encoder.filter_bank_file import bank_line
from sbvc.encoder.matrices_file import read_matrices
from sbvc.encoder.options import Options
from sbvc.studies.bench import Bench
from sbvc.studies.filter_design import design_filters
from sbvc.studies.results import StudyResult
from sbvc.tools.matrices import SUBBAND_MATRICES


def add_arguments(parser: ArgumentParser) -> None:
    add_measuring_arguments(parser, "the best bank", frames=2)
    parser.add_argument(
        "--finalists",
        type=shared.positive,
        default=48,
        metavar="N",
        help="code the N best banks of the estimate with the real coder; default %(default)s",
    )
    parser.add_argument(
        "--matrices", metavar="FILE", help="the weights to code with, as for encode"
    )


def run(arguments: Namespace) -> int:
    def design(bench: Bench, pairs: Pairs) -> tuple[str, StudyResult]:
        matrices = SUBBAND_MATRICES
        if arguments.matrices is not None:
            matrices = read_matrices(arguments.matrices)
            Options(matrices=matrices)  # which refuses those of other profiles
        bank, result = design_filters(bench, pairs, matrices, arguments.finalists)
        return bank_line(bank), result

    return run_measuring(arguments, design, arguments.matrices)
